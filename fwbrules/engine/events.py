"""A rule that waits for an undated event: it is answered if every date gives the same answer."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from datetime import date
from typing import Any

from fwbrules import ceilings
from fwbrules.engine.evaluation import Evaluation, Start
from fwbrules.engine.standing import Standing
from fwbrules.errors import Error, InputError, NotInForce, Undetermined
from fwbrules.values.literals import unit_of

_REFUSALS = (InputError, NotInForce, Undetermined)


def find_sides(rules: Standing, rule: str, on: Callable[..., Standing]) -> list[Standing]:
    """Empty if there are too many: whatever reads an awaited text is then undetermined.

    Never and today are not all: an event may also have come before a later change to the rule.
    """
    book, open_sides, found = rules.version.book, [rules], {}
    for count, side in enumerate(open_sides):
        if count > ceilings.EVENT_DATINGS:
            return []
        version = side.version
        if awaited := version.awaited(rule):
            event = str(awaited[0].change.effective.event)
            days = (date.max, *(day for day in book.days(side.events) if day < side.on), side.on)
            dated = (on(side.on, events={**side.events, event: day}) for day in days)
            open_sides += {each.version: each for each in dated}.values()
        else:
            names = (rule, *version.signature(rule).rules)
            found[tuple(version.texts.get(n) or version.absent[n] for n in names)] = side
    return list(found.values())


def accepted(sides: Sequence[Standing], rule: str, inputs: Mapping[str, object]) -> dict[str, Any]:
    """The inputs unparsed, since each side may read them otherwise. Raises if all refuse them."""
    for side in sides[:-1]:
        try:
            side.parse(rule, inputs)
            break
        except InputError:
            continue
    else:
        sides[-1].parse(rule, inputs)
    declared = {name for side in sides for name in side.version.signature(rule).inputs}
    return {name: deepcopy(given) for name, given in inputs.items() if name in declared}


def agreed(rules: Standing, rule: str, inputs: Mapping[str, object], start: Start) -> Evaluation:
    """The evaluation under the latest text, with the caveats of all. Raises if they differ."""
    evaluations: list[Evaluation] = []
    errors: list[Error] = []
    found: list[object] = []
    for side in rules.sides(rule):
        try:
            evaluation = start(side.version, rule, side.parse(rule, inputs))
            value = evaluation.answer()
        except _REFUSALS as error:
            errors.append(error)
            found.append([isinstance(error, kind) for kind in _REFUSALS])
        else:
            evaluations.append(evaluation)
            found.append((value, unit_of(value), {c.name for c in evaluation.failed.get(rule, ())}))
    if any(each != found[0] for each in found):
        if rule in rules.version.texts:  # a definite failure may decide without the awaited text
            return start(rules.version, rule, Standing.parse(rules, rule, inputs))
        refusals = (f" (on one side, {e.message})" for e in errors if isinstance(e, InputError))
        raise Undetermined(rules.version.awaited(rule)[0].reason + next(refusals, ""))
    if errors:
        raise errors[-1]
    latest = evaluations.pop()
    for other in evaluations:
        latest.caveats |= other.caveats
    latest.other_sides = evaluations
    return latest
