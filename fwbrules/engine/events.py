"""A rule that waits for an undated event: it is answered if every date gives the same answer."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from datetime import date
from typing import TYPE_CHECKING, Any

from fwbrules import ceilings
from fwbrules.engine.evaluation import Evaluation, Start
from fwbrules.errors import Error, InputError, NotInForce, Undetermined
from fwbrules.values.literals import unit_of

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules

_REFUSALS = (InputError, NotInForce, Undetermined)


def find_sides(rules: "Rules", rule: str) -> list["Rules"]:
    """The rules under each dating of the events that `rule` awaits, where that changes its texts.

    An event may never have happened, may have happened today, or may have come before any later
    change to the rule. If there are too many datings the list is empty, and whatever reads an
    awaited text is then undetermined.
    """
    book, open_sides, found = rules.book, [rules], {}
    for count, side in enumerate(open_sides):  # the list grows while an event is left to date
        if count > ceilings.EVENT_DATINGS:
            return []
        version = side.version
        if awaited := version.awaited(rule):
            event = str(awaited[0].change.effective.event)
            earlier_days = [day for day in book.days(side.events) if day < side.on]
            by_version = {}
            for day in (date.max, *earlier_days, side.on):
                dated = book.on(side.on, **rules.stance | {"events": {**side.events, event: day}})
                by_version[dated.version] = dated
            open_sides += by_version.values()
        else:
            names = (rule, *version.signature(rule).rules)
            found[tuple(version.texts.get(name) or version.absent[name] for name in names)] = side
    return list(found.values())


def unparsed_inputs(
    sides: Sequence["Rules"], rule: str, inputs: Mapping[str, object]
) -> dict[str, Any]:
    """A copy of the inputs that some side declares. Raises `InputError` if all refuse them.

    They stay as they were given, since each side may declare them differently.
    """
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


def agreed(rules: "Rules", rule: str, inputs: Mapping[str, object], start: Start) -> Evaluation:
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
            return start(rules.version, rule, rules.parse_as_in_force(rule, inputs))
        refusals = (f" (on one side, {e.message})" for e in errors if isinstance(e, InputError))
        raise Undetermined(rules.version.awaited(rule)[0].reason + next(refusals, ""))
    if errors:
        raise errors[-1]
    latest = evaluations.pop()
    for other in evaluations:
        latest.caveats |= other.caveats
    latest.other_sides = evaluations
    return latest
