"""Tables that have no key for a value which can reach them."""

from collections.abc import Iterator

from fwbrules.analysis.leaves import Walkable, leaves, walkable
from fwbrules.analysis.names import Wording, known_names
from fwbrules.analysis.scales import Choices, Line, Pieces
from fwbrules.analysis.space import Box, Space, TooIntricate
from fwbrules.engine.rules import Rules
from fwbrules.errors import RulebookError
from fwbrules.linting.blame import Blame
from fwbrules.model.bodies import Axis, Procedure, Table, parts
from fwbrules.model.rule import Rule
from fwbrules.values.literals import describe
from fwbrules.values.quantity import Mismatch


def missing_values(rules: Rules, blame: Blame) -> Iterator[RulebookError]:
    for rule in (rules[name] for name in rules):
        has_table = any(isinstance(part, Table) for part in parts(rule.body))
        if has_table and not isinstance(rule.body, Procedure):
            try:
                yield from _missing(Wording(rule, rules), walkable(rule.body), blame)
            except (TooIntricate, Mismatch):  # keys without a common order are reported as such
                continue


def _missing(wording: Wording, body: Walkable, blame: Blame) -> Iterator[RulebookError]:
    """A value that an earlier case or a requirement keeps away from the table needs no key."""
    rule, names = wording.rule, known_names(wording, wording)
    space = Space((body, *rule.requires), names)
    admitted: list[Box] = [{}]
    for requirement in rule.requires:
        halves = (half for box in admitted for half in leaves(space, requirement, box))
        admitted = [box for box, leaf in halves if leaf.value is not False]
    lacking: dict[int, tuple[Axis, Pieces]] = {}
    for box, leaf in (each for region in admitted for each in leaves(space, body, region)):
        if axis := leaf.lacking:
            _, pieces = lacking.get(id(axis), (axis, frozenset[int]()))
            lacking[id(axis)] = axis, pieces | box[axis.name]
    for axis, pieces in lacking.values():
        if not blame.lines.isdisjoint(axis.places) or axis.name in blame.unread:
            continue
        scale = space.scales[axis.name]
        if isinstance(scale, Choices) and not scale.open:
            values = [scale.values[piece] for piece in sorted(pieces)]
            if listed := ", ".join(describe(value) for value in values if value is not None):
                yield _fault(rule, axis, f"misses {axis.name} {listed}; add it, if only as unknown")
        elif axis.name in names.new and (not isinstance(scale, Line) or any(scale.runs(pieces))):
            yield _fault(rule, axis, f"misses other values of {axis.name}; end it in 'otherwise'")


def _fault(rule: Rule, axis: Axis, what: str) -> RulebookError:
    return axis.places[0].fault(f"the table of {rule.id} {what}")
