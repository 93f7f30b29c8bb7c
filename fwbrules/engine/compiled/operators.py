"""The operators and functions of a formula, applied to alternatives; and inputs as alternatives.

Known values go through the interpreter's own functions, for each case that can arise. Only
arithmetic on open numbers is restated here, and even its units come from those functions.
"""

import ast
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import product
from math import prod
from typing import Any, NamedTuple

from fwbrules.engine.compiled import tree
from fwbrules.engine.compiled.alternatives import (
    STUCK,
    Alternatives,
    Pick,
    Ratio,
    Stop,
    Term,
    branch,
    certain,
    combine,
    holds,
    known,
    picked,
    positions,
    truth,
)
from fwbrules.engine.compiled.tree import (
    FALSE,
    ONE,
    ZERO,
    Node,
    Op,
    and_,
    if_,
    lookup,
    multiply,
    not_,
    or_,
)
from fwbrules.errors import Error
from fwbrules.model.bodies import Band
from fwbrules.model.inputs import Input
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Unknown
from fwbrules.values.operations import OPERATORS
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import BARE, Unit, common

Function = Callable[..., Any]

_MOST_CASES = 1_024
_TELL_KINDS_APART = {OPERATORS[op] for op in (ast.Is, ast.IsNot, ast.Eq, ast.NotEq)}


def apply(function: Function, *operands: Alternatives) -> Alternatives:
    """`function` takes values, as those of `OPERATORS` and `FUNCTIONS` do."""
    return combine(operands, partial(_on_terms, function))


def fits(band: Band, value: Alternatives) -> Alternatives:
    if band.bound is None:
        return known(True)
    return apply(OPERATORS[band.operator], value, known(band.bound))


def _on_terms(function: Function, *terms: Term) -> Alternatives:
    picks = [term for term in terms if isinstance(term, Pick)]
    if len(picks) == len(terms) and (outcome := _tabulated(function, picks)):
        return outcome
    return combine([by_unit(term) for term in terms], partial(_on_numbers, function))


def _tabulated(function: Function, picks: Sequence[Pick]) -> Alternatives | None:
    """The function worked out for every case; None if there are too many."""
    varying = [pick for pick in picks if len(pick.values) > 1] or picks[:1]
    position, size = varying[0].position, len(varying[0].values)
    cases: Iterator[tuple[Any, ...]]
    if all(pick.position is position and len(pick.values) == size for pick in varying):
        cases = zip(*(p.values * (size // len(p.values)) for p in picks), strict=True)
    else:
        distinct = [tuple({id(value): value for value in p.values}.values()) for p in picks]
        if prod(map(len, distinct)) > _MOST_CASES:
            return None
        cases, position = product(*distinct), tree.constant(0)
        for pick, values in zip(picks, distinct, strict=True):
            position = tree.pair(position, positions(pick, values), len(values))
    return picked(position, [_attempt(function, *case) for case in cases])


def _attempt(function: Function, *values: object) -> Any:
    try:
        return function(*values)
    except (Mismatch, ArithmeticError, Error):
        return Stop.STUCK


def by_unit(term: Term) -> Alternatives:
    """A pick's quantities as one `Ratio` for each unit, and its other values as they are."""
    if isinstance(term, Ratio):
        return certain(term)
    units = [value.unit if type(value) is Quantity else None for value in term.values]
    ratios = [_ratio(value) for value in term.values]
    branches = []
    for unit in dict.fromkeys(units):
        part: Term
        if unit:
            part = Ratio(unit, *(lookup(term.position, s) for s in zip(*ratios, strict=True)))
        else:
            other = term.values[units.index(None)]
            values = (other if type(value) is Quantity else value for value in term.values)
            part = Pick(term.position, tuple(values))
        branches.append((lookup(term.position, [u is unit for u in units]), certain(part)))
    return branch(branches)


def _ratio(value: object) -> tuple[Decimal, Decimal]:
    amount = value.amount if type(value) is Quantity else Decimal(0)
    if isinstance(amount, Decimal):
        return amount, Decimal(1)
    return Decimal(amount.numerator), Decimal(amount.denominator)


def _sample(number: Ratio, bare: int = 1) -> Quantity:
    """A value that shows what a function makes of this unit."""
    return Quantity(Decimal(bare if number.unit is BARE else 1), number.unit)


def _on_numbers(function: Function, *terms: Term) -> Alternatives:
    """The function as arithmetic of the tree. A sample shows whether the units go together."""
    numbers = [term for term in terms if isinstance(term, Ratio)]
    if len(numbers) < len(terms):
        if not numbers or function not in _TELL_KINDS_APART:
            return STUCK
        first = tree.constant(0)
        picks = [Pick(first, (_sample(t),)) if isinstance(t, Ratio) else t for t in terms]
        return _tabulated(function, picks) or STUCK
    sample = _attempt(function, *map(_sample, numbers))
    if sample is Stop.STUCK:  # of all bare numbers, only 0 goes with minutes
        sample = _attempt(function, *(_sample(number, bare=0) for number in numbers))
    if sample is Stop.STUCK or function not in _ARITHMETIC:
        return STUCK
    return _ARITHMETIC[function](getattr(sample, "unit", None), *numbers)


def _alike(a: Ratio, b: Ratio) -> tuple[Node, Node, Node]:
    """The two tops over one bottom, and that bottom."""
    if a.bottom is b.bottom:
        return a.top, b.top, a.bottom
    return multiply(a.top, b.bottom), multiply(b.top, a.bottom), multiply(a.bottom, b.bottom)


def _sharing_a_unit(term: Term, a: Ratio, b: Ratio) -> Alternatives:
    """As in `shared_unit`, only 0 may stand bare beside a scaled unit, and 1 beside a ratio."""
    unit = common(a.unit, b.unit) or BARE
    plain = [
        or_(tree.equal(n.top, ZERO), tree.equal(n.top, n.bottom if unit.kind == "ratio" else ZERO))
        for n in (a, b)
        if n.unit is BARE and not unit.is_base
    ]
    return certain(term).adding({Stop.STUCK: not_(and_(*plain))})


def _additive(op: Op, unit: Unit, a: Ratio, b: Ratio) -> Alternatives:
    left, right, bottom = _alike(a, b)
    return _sharing_a_unit(Ratio(unit, Node(op, left, right), bottom), a, b)


def _comparison(holds: Callable[[Node, Node], Node], _: None, a: Ratio, b: Ratio) -> Alternatives:
    left, right, _bottom = _alike(a, b)
    return _sharing_a_unit(truth(holds(left, right)), a, b)


def _multiply(unit: Unit, a: Ratio, b: Ratio) -> Alternatives:
    return certain(Ratio(unit, multiply(a.top, b.top), multiply(a.bottom, b.bottom)))


def _divide(unit: Unit, a: Ratio, b: Ratio) -> Alternatives:
    top, bottom, _ = _alike(a, b)
    negative = tree.less(b.top, ZERO)
    quotient = Ratio(unit, *(if_(negative, tree.negate(part), part) for part in (top, bottom)))
    return certain(quotient).adding({Stop.STUCK: tree.equal(b.top, ZERO)})


def _rounding(turn: Callable[[Node], Node], unit: Unit, a: Ratio) -> Alternatives:
    """Rounds down; or up, if `turn` negates."""
    scale = tree.constant(unit.scale)
    whole = Node(Op.FLOOR_DIVIDE, turn(a.top), multiply(a.bottom, scale))
    return certain(Ratio(unit, multiply(turn(whole), scale)))


def _multiple_of(_: None, a: Ratio, step: Ratio) -> Alternatives:
    left, right, _bottom = _alike(a, step)
    holds = tree.equal(multiply(Node(Op.FLOOR_DIVIDE, left, right), right), left)
    return _sharing_a_unit(truth(holds), a, step).adding({Stop.STUCK: tree.equal(step.top, ZERO)})


def _amount(unit: Unit, limit: Ratio, base: Ratio) -> Alternatives:
    return _multiply(unit, limit, base) if limit.unit.kind == "ratio" else certain(limit)


# Each takes the unit of the result, then the operands.
_ARITHMETIC: dict[Function, Callable[..., Alternatives]] = {
    OPERATORS[ast.Add]: partial(_additive, Op.ADD),
    OPERATORS[ast.Sub]: partial(_additive, Op.SUBTRACT),
    OPERATORS[ast.Mult]: _multiply,
    OPERATORS[ast.Div]: _divide,
    OPERATORS[ast.USub]: lambda _, a: certain(a._replace(top=tree.negate(a.top))),
    OPERATORS[ast.Lt]: partial(_comparison, tree.less),
    OPERATORS[ast.LtE]: partial(_comparison, tree.at_most),
    OPERATORS[ast.Gt]: partial(_comparison, lambda a, b: tree.less(b, a)),
    OPERATORS[ast.GtE]: partial(_comparison, lambda a, b: tree.at_most(b, a)),
    OPERATORS[ast.Eq]: partial(_comparison, tree.equal),
    OPERATORS[ast.NotEq]: partial(_comparison, lambda a, b: not_(tree.equal(a, b))),
    FUNCTIONS["min"].call: partial(_additive, Op.MIN),
    FUNCTIONS["max"].call: partial(_additive, Op.MAX),
    FUNCTIONS["abs"].call: lambda _, a: certain(a._replace(top=Node(Op.ABS, a.top))),
    FUNCTIONS["floor"].call: partial(_rounding, lambda node: node),
    FUNCTIONS["ceil"].call: partial(_rounding, tree.negate),
    FUNCTIONS["multiple_of"].call: _multiple_of,
    FUNCTIONS["amount"].call: _amount,
}


ABSENT = object()
"""Among the values of `one_of`: the input is not supplied."""


class Given(NamedTuple):
    """An input as a back end hands it to the front end.

    `absent` holds where it is not supplied. `invalid` holds where its value is refused, which
    counts even on a path that does not read it.
    """

    outcome: Alternatives
    absent: Node = FALSE
    invalid: Node = FALSE


def settled(value: object) -> Given:
    """A value that is known and validated."""
    return one_of(tree.constant(0), [value])


def one_of(position: Node, values: Sequence[object]) -> Given:
    """One of some validated values, where `Halt.STUCK` stands for one that was refused."""
    invalid = lookup(position, [value is Stop.STUCK for value in values])
    absent = lookup(position, [value is ABSENT for value in values])
    read = [_as_read(value) for value in values]
    return Given(picked(position, read).without(Stop.STUCK), absent, invalid)


def _as_read(value: object) -> object:
    """What a rule meets when it reads this value of an input."""
    if type(value) is Unknown:
        return Stop.UNDETERMINED
    return Stop.STUCK if value is ABSENT else value


def is_plain_number(declared: Input) -> bool:
    """Whether a bare number is a value of this input."""
    return declared.kind == "number" and len(declared.units) == 1


def plain_number(declared: Input, number: Node, *, whole: bool = False) -> Given:
    """A number in the input's one unit, yet to be validated. `whole` says that it is."""
    (unit,) = declared.units
    outcome = certain(Ratio(unit, tree.multiply(number, tree.constant(unit.scale))))
    invalid = FALSE
    if declared.whole and not whole:
        invalid = not_(tree.equal(Node(Op.FLOOR_DIVIDE, number, ONE), number))
    outside = (not_(holds(fits(band, outcome))) for band in declared.bounds_in(unit))
    return Given(outcome, invalid=or_(invalid, *outside))
