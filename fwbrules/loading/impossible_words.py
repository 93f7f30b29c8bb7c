"""Words that an input can never equal. A slip like that would choose a wrong path in silence."""

from collections.abc import Iterator, Mapping

from fwbrules.errors import RulebookError, excerpt, suggestion
from fwbrules.model.comparisons import comparisons
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.values.literals import describe


def impossible_words(rule: Rule, shared: Mapping[str, Input]) -> Iterator[RulebookError]:
    for test, place, use in comparisons(rule.parts()):
        declared = rule.inputs.get(test.name) or shared.get(test.name)
        if not declared or declared.kind == "text":
            continue
        for word in (v for v in test.values if isinstance(v, str) and v not in declared.choices):
            hint = suggestion(word, map(describe, declared.choices))
            if declared.kind == "number" and use == "has the key":
                hint = "; a band starts with from, above, up to or below"
            yield place.fault(
                f"{rule.id} {use} '{excerpt(word)}', which {test.name} cannot take: "
                f"it is {declared.accepts}{hint}"
            )
