"""All the inputs that an answer still waits for.

The interpreter says what is known. Where it cannot tell which way a test goes, both ways count.
"""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, assert_never

from fwbrules import ceilings
from fwbrules.engine.evaluation import Evaluation, MissingInput
from fwbrules.engine.standing import Standing
from fwbrules.engine.version import Version
from fwbrules.errors import Error, InputError, NotInForce, Undetermined
from fwbrules.model.bodies import AllOf, Body, Cases, Duty, Literal, LookupTable, Procedure, parts
from fwbrules.model.formula import Formula
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.quantity import Mismatch

Need = tuple[str, tuple[str, ...]]
"""An input, and the rules on the way to it that may be supplied instead, innermost first."""

OPEN = Unknown("it is open")
"""In place of an input that is not missing, yet has no one value."""


def needs(rules: Standing, rule: str, values: Mapping[str, Value]) -> list[Need]:
    """In the order in which the rule reads them; an input stands once for each way to it."""
    found = []
    for side in rules.sides(rule) or [rules]:
        with suppress(InputError, RecursionError):
            parsed = values if side is rules else side.parse(rule, values)
            found += _Search(side.version, rule, parsed).of_name(rule)
    return found


def naming_all(error: Error, rules: Standing, rule: str, values: Mapping[str, Value]) -> Error:
    """In place of the error for the first input that is missing."""
    if not (found := needs(rules, rule, values)):
        return error
    signatures = (side.version.signature(rule) for side in rules.sides(rule) or [rules])
    declared = {name: it for signature in signatures for name, it in signature.inputs.items()}
    first, *others = (
        f"{name} ({it.title or name}: {it.accepts})" if (it := declared.get(name)) else name
        for name in dict(found)
    )
    instead = {r: dict(need for need in found if r in need[1]) for _, way in found for r in way}
    text = f"{rule} needs the input {first}"
    text += f"; also missing: {', '.join(others)}" if others else ""
    ways = (f"{r} (for {', '.join(names)})" if others else r for r, names in instead.items())
    return MissingInput(f"{text}; or supply {' or '.join(ways)}" if instead else text)


class _Search(Evaluation):
    def __init__(self, version: Version, rule: str, supplied: Mapping[str, Value]) -> None:
        super().__init__(version, rule, supplied)
        self.found: dict[str, list[Need]] = {}
        self.budget = iter(range(ceilings.RULE_APPLICATIONS))

    def read(self, name: str) -> Value:
        if self.supplied.get(name) is OPEN:
            raise MissingInput(name)
        return super().read(name)

    def known(self, node: ast.expr) -> Any:
        self.applications.clear()
        with suppress(Error, Mismatch, ArithmeticError):
            return self._eval(node)
        return OPEN

    def of_name(self, name: str) -> list[Need]:
        if name not in self.found:
            self.found[name] = [] if name in self.supplied else self.of_unsupplied(name)
        return self.found[name]

    def of_unsupplied(self, name: str) -> list[Need]:
        text, instead = self.version.texts.get(name), name in self.declared and name != self.rule
        bodies = (*text.rule.requires, text.rule.body) if text else ()
        inner = (need for body in bodies for need in self.of_body(body))
        itself: Need = name, ()
        self.applications.clear()
        with suppress(Error):  # `evaluate` names any other fault, and no input would mend it
            try:
                self.read(name)
            except MissingInput:
                ways = ((need, way + (name,) * instead) for need, way in inner)
                return list(dict.fromkeys(ways if text else [itself]))
            except (Undetermined, NotInForce):
                found = [itself] if instead else list(dict.fromkeys(inner))
                # More inputs help only if one of them stands in for a rule that has no answer.
                return found if self.version.book.rule_names & dict(found).keys() else []
        return []

    def of_body(self, body: Body) -> Iterator[Need]:
        match body:
            case Formula():
                yield from self.of_node(body.tree)
            case LookupTable():
                yield from (need for axis in body.axes for need in self.of_name(axis.name))
            case Cases():
                for when, then, _ in body.cases:
                    taken = self.known(when.tree) if when else True
                    yield from self.of_body(when) if when else ()
                    yield from self.of_body(then) if taken is not False else ()
                    if taken is True:
                        break
            case AllOf() if body.unless and self.known(body.unless.tree) is True:
                pass
            case AllOf() | Procedure() | Literal() | Duty():
                yield from (n for f in parts(body) if type(f) is Formula for n in self.of_body(f))
            case _:
                assert_never(body)

    def of_node(self, node: ast.AST) -> Iterator[Need]:
        children = list(ast.iter_child_nodes(node))
        match node:
            case ast.Name():
                yield from self.of_name(node.id)
            case ast.BoolOp():
                decides = [self.known(v) is isinstance(node.op, ast.Or) for v in node.values]
                children = [*node.values[: [*decides, True].index(True) + 1]]
            case ast.IfExp() if isinstance(taken := self.known(node.test), bool):
                children = [node.body if taken else node.orelse]
            case ast.Call():
                children = [*node.args, *node.keywords]
        for child in children:
            yield from self.of_node(child)
        if isinstance(node, ast.Call) and node.keywords and next(self.budget, None) is not None:
            rule = ast.unparse(node.func)
            others = {name: value for name, value in self.supplied.items() if name != rule}
            inner = self.branch(others | {str(k.arg): self.known(k.value) for k in node.keywords})
            inner.budget = self.budget
            yield from inner.of_name(rule)
