"""Inputs as a back end hands them to the front end."""

from collections.abc import Sequence
from typing import NamedTuple

from fwbrules.engine.compiled import tree
from fwbrules.engine.compiled.operators import fits
from fwbrules.engine.compiled.outcome import Halt, Number, Outcome, certain, holds, picked
from fwbrules.engine.compiled.tree import FALSE, ONE, Node, Op, lookup, not_, or_
from fwbrules.model.inputs import Input
from fwbrules.values.literals import Unknown

ABSENT = object()
"""Among the values of `one_of`: the input is not supplied."""


class Given(NamedTuple):
    """An input. `invalid` counts even on a path that does not read it."""

    outcome: Outcome
    absent: Node = FALSE
    invalid: Node = FALSE


def settled(value: object) -> Given:
    """A value that is known and validated."""
    return one_of(tree.constant(0), [value])


def one_of(position: Node, values: Sequence[object]) -> Given:
    """One of some validated values, where `Halt.STUCK` stands for one that was refused."""
    invalid = lookup(position, [value is Halt.STUCK for value in values])
    absent = lookup(position, [value is ABSENT for value in values])
    read = [
        Halt.UNDETERMINED if type(value) is Unknown else Halt.STUCK if value is ABSENT else value
        for value in values
    ]
    return Given(picked(position, read).without(Halt.STUCK), absent, invalid)


def is_plain_number(declared: Input) -> bool:
    """Whether a bare number is a value of this input."""
    return declared.kind == "number" and len(declared.units) == 1


def plain_number(declared: Input, number: Node, *, whole: bool = False) -> Given:
    """A number in the input's one unit, yet to be validated. `whole` says that it is."""
    (unit,) = declared.units
    outcome = certain(Number(unit, tree.multiply(number, tree.constant(unit.scale))))
    invalid = FALSE
    if declared.whole and not whole:
        invalid = not_(tree.equal(Node(Op.FLOOR_DIVIDE, number, ONE), number))
    outside = (not_(holds(fits(band, outcome))) for band in declared.bounds_in(unit))
    return Given(outcome, invalid=or_(invalid, *outside))
