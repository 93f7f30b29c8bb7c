"""Values that can reach a rule which has no place for them: a missing key, an untested none."""

import ast
from collections.abc import Iterable, Iterator
from contextlib import suppress

from fwbrules.analysis.leaves import Leaf, leaves, walkable
from fwbrules.analysis.names import Names, RuleInContext, known_names
from fwbrules.analysis.scales import Choices, OrderedScale, Pieces, known, reach
from fwbrules.analysis.space import Box, Space, TooIntricate
from fwbrules.engine.inference import read_first
from fwbrules.engine.rules import Rules
from fwbrules.errors import RulebookError
from fwbrules.linting.faults import KnownFaults
from fwbrules.model.bodies import Axis, LookupTable, Procedure, parts
from fwbrules.model.rule import Rule
from fwbrules.values.literals import describe
from fwbrules.values.quantity import Mismatch


def missing_values(rules: Rules, known_faults: KnownFaults) -> Iterator[RulebookError]:
    """Each table that lacks a key for a value that can arrive, and each untested none."""
    gives = reach(rules.version).gives
    for rule in (rules[name] for name in rules):
        with suppress(TooIntricate, Mismatch):  # keys without a common order are reported as such
            if any(isinstance(part, LookupTable) for part in parts(rule.body)):
                yield from _missing(rule, _names(rule, rules), known_faults)
            if any(None in gives.get(name, ()) for name in rule.reads):
                yield from _nones(rule, rules)


def _names(rule: Rule, rules: Rules) -> Names:
    """The names that a rule reads. What is computed for an input is trusted to be valid for it."""
    names = known_names(RuleInContext(rule, rules), RuleInContext(rule, rules))
    further = {n: known(v) if n in names.new else v for n, v in names.further.items()}
    return names._replace(further=further)


def _admitted(rule: Rule, space: Space) -> Iterator[tuple[Box, Leaf]]:
    """What the rule gives in each region that its requirements let through."""
    boxes: list[Box] = [{}]
    for requirement in rule.requires:
        halves = (half for box in boxes for half in leaves(space, requirement, box))
        boxes = [box for box, leaf in halves if leaf.value is not False and not leaf.halt]
    if not isinstance(rule.body, Procedure):
        yield from (each for box in boxes for each in leaves(space, walkable(rule.body), box))


def _nones(rule: Rule, rules: Rules) -> Iterator[RulebookError]:
    """Each use of another rule that may be none, where a value is needed.

    It is no fault behind a test that could bear on whether that rule gives none.
    """

    def beneath(names: Iterable[str]) -> set[str]:
        return {*names, *(read for text in read_first(rules, names) for read in text.reads)}

    space = Space((rule.body, *rule.requires), _names(rule, rules)._replace(halts={}))
    for box, leaf in _admitted(rule, space):
        if leaf.none and None in reach(rules.version).gives.get(leaf.none, ()):
            tested = {n for key in box.keys() - {leaf.none} for n in space.reads(key)}
            if beneath(tested).isdisjoint(beneath([leaf.none])):
                yield rule.reads[leaf.none].fault(
                    f"{rule.id} needs a value for {leaf.none}, which can be none "
                    f"({rules[leaf.none].place}); test '{leaf.none} is none' first"
                )


def _missing(rule: Rule, names: Names, known_faults: KnownFaults) -> Iterator[RulebookError]:
    space = Space((rule.body, *rule.requires), names)
    lacking: dict[int, tuple[Axis, Pieces]] = {}
    for box, leaf in _admitted(rule, space):
        if axis := leaf.lacking:
            _, pieces = lacking.get(id(axis), (axis, frozenset[int]()))
            lacking[id(axis)] = axis, pieces | box[axis.name]
    for axis, pieces in lacking.values():
        if not known_faults.lines.isdisjoint(axis.places) or axis.name in known_faults.unread:
            continue
        scale = space.scales[axis.name]
        nones = (
            pieces & scale.where(ast.Is, None)
            if isinstance(scale, Choices | OrderedScale)
            else pieces
        )
        if isinstance(scale, Choices) and not scale.open:
            values = [scale.values[piece] for piece in sorted(pieces)]
        else:
            values = [None] if nones else []
            if pieces - nones and axis.name in names.new:
                what = f"misses other values of {axis.name}; end it in 'otherwise'"
                yield _fault(rule, axis, what)
                continue
        if listed := ", ".join(map(describe, values)):
            yield _fault(rule, axis, f"misses {axis.name} {listed}; add it, if only as unknown")


def _fault(rule: Rule, axis: Axis, what: str) -> RulebookError:
    return axis.places[0].fault(f"the table of {rule.id} {what}")
