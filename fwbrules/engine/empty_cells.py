"""`empty_fails`: a row of a table that leaves an input empty fails a condition, and is no error.

So a book reads a withdrawn quote, whose prices are empty or 0.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from decimal import Decimal

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.model.bodies import AllOf
from fwbrules.model.inputs import Input
from fwbrules.values.conversion import to_quantity


def failing_if_empty(rules: Rules, rule: str) -> dict[str, list[Input]]:
    """The conditions of `rule` that an empty cell fails, in its order, each with those inputs."""
    body = rules[rule].body if rule in rules else None
    if not isinstance(body, AllOf) or body.unless:
        return {}
    declared = rules.inputs(rule).values()
    found = {
        condition.name: [each for each in declared if each.empty_fails == condition.name]
        for condition in body.conditions
    }
    return {name: inputs for name, inputs in found.items() if inputs}


def is_refused_zero(declared: Input, cell: object) -> bool:
    """Whether the cell is 0, in any spelling, where the input takes no 0."""
    if cell and isinstance(cell, int | float | Decimal):  # nearly every cell of a frame
        return False
    with suppress(ValueError):
        if to_quantity(cell).number == 0:
            try:
                declared.parse(cell)
            except InputError:
                return True
    return False


def caveats_if_empty(rules: Rules, rule: str) -> tuple[Caveat, ...]:
    """Those of the day and of the rule's own text, since such a row reads no other."""
    return tuple(dict.fromkeys([*rules.common_caveats, *rules.version.texts[rule].caveats]))


def answer_if_empty(
    rules: Rules, rule: str, inputs: Mapping[str, object], columns: Collection[str]
) -> Answer | None:
    """The answer of a row in which one of `columns` is empty or 0; None for any other row.

    Raises `Undetermined` if the rules are strict about a caveat of that answer.
    """

    def is_empty(declared: Input) -> bool:
        if declared.name not in columns:
            return False
        if declared.name not in inputs:
            return not declared.has_default
        return is_refused_zero(declared, inputs[declared.name])

    failing = {
        declared.empty_fails
        for declared in rules.inputs(rule).values()
        if declared.empty_fails and is_empty(declared)
    }
    if not failing:
        return None
    failures = tuple(name for name in failing_if_empty(rules, rule) if name in failing)
    if not failures:
        return None
    caveats = caveats_if_empty(rules, rule)
    rules.insist(rule, caveats)
    verdict = rules.version.verdict(rule)
    return Answer(False, failures, caveats, fingerprint=rules.fingerprint, verdict=verdict)
