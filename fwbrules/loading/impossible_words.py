"""Words that an input can never equal. A slip like that would choose a wrong path in silence."""

import ast
from collections.abc import Iterator, Mapping

from fwbrules.errors import RulebookError, excerpt, suggestion
from fwbrules.model.bodies import Table
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.model.source import Place
from fwbrules.values.literals import describe


def impossible_words(rule: Rule, shared: Mapping[str, Input]) -> Iterator[RulebookError]:
    for name, word, place, use in _comparisons(rule):
        declared = rule.inputs.get(name) or shared.get(name)
        if not (declared and isinstance(word, str)) or declared.kind == "text":
            continue
        if word not in declared.choices:
            hint = suggestion(word, map(describe, declared.choices))
            if declared.kind == "number" and use == "has the key":
                hint = "; a band starts with from, above, up to or below"
            yield place.fault(
                f"{rule.id} {use} '{excerpt(word)}', which {name} cannot take: "
                f"it is {declared.accepts}{hint}"
            )


def _comparisons(rule: Rule) -> Iterator[tuple[str, object, Place, str]]:
    """Each name that the rule holds against a fixed value, with that value and the line."""
    for part in rule.parts():
        if isinstance(part, Table):
            for axis in part.axes:
                for key, place in zip(axis.keys, axis.places, strict=True):
                    yield axis.name, key, place, "has the key"
        elif isinstance(part, Formula):
            for node in ast.walk(part.tree):
                match node:
                    case (
                        ast.Compare(left=ast.Name(id=name), comparators=[ast.Constant(value=fixed)])
                        | ast.Compare(
                            left=ast.Constant(value=fixed), comparators=[ast.Name(id=name)]
                        )
                    ):
                        values: tuple[object, ...] = fixed if isinstance(fixed, tuple) else (fixed,)
                        yield from ((name, value, part.place, "compares with") for value in values)
