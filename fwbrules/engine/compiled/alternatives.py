"""All that an expression can come to while some inputs are still open."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from enum import Enum, auto
from itertools import product
from math import prod
from typing import Any, NamedTuple, TypeAlias

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.compiled import tree
from fwbrules.engine.compiled.tree import FALSE, ONE, TRUE, Node, Op, and_, if_, lookup, not_, or_
from fwbrules.values import numbers
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import Unit


class Pick(NamedTuple):
    """One of a few known values of any kind: a constant, a truth, a word, a table's cell."""

    position: Node
    values: tuple[Any, ...]

    def where(self, test: Callable[[Any], bool]) -> Node:
        return lookup(self.position, [test(value) for value in self.values])

    @property
    def is_truth(self) -> bool:
        return all(type(value) is bool for value in self.values)


class Ratio(NamedTuple):
    """`top / bottom`, in the base unit. `bottom` is above 0, so comparing needs no division."""

    unit: Unit
    top: Node
    bottom: Node = ONE

    def quantity(self, top: Decimal, bottom: Decimal) -> Quantity:
        """The value, once a back end has worked out the two nodes."""
        return Quantity(top if self.bottom is ONE else numbers.divide(top, bottom), self.unit)


Term: TypeAlias = Pick | Ratio


class Stop(Enum):
    """Why there is no value. Where both hold, `STUCK` counts."""

    STUCK = auto()  # an error, or something not compiled: ask the interpreter
    UNDETERMINED = auto()


class Met:
    """A caveat at one point of a rule. Paths may meet the same caveats in different orders."""

    def __init__(self, caveat: Caveat) -> None:
        self.caveat = caveat


Effect: TypeAlias = Stop | Met | Caveat | str
"""What happens on the way to a value; a string names a condition that fails."""


class Alternatives(NamedTuple):
    """Guarded alternatives: at most one `Pick`, and one `Ratio` for each unit.

    Unless a `Stop` is in effect, exactly one guard holds.
    """

    alternatives: tuple[tuple[Node, Term], ...] = ()
    effects: Mapping[Effect, Node] = {}

    def when(self, effect: Effect) -> Node:
        return self.effects.get(effect, FALSE)

    def adding(self, effects: Mapping[Effect, Node], guard: Node = TRUE) -> "Alternatives":
        """The same with more effects, as far as `guard` holds."""
        merged = dict(self.effects)
        for effect, when in effects.items():
            if (when := and_(guard, when)) is not FALSE:
                merged[effect] = or_(merged.get(effect, FALSE), when)
        return Alternatives(self.alternatives, merged)

    def without(self, effect: Effect) -> "Alternatives":
        return self._replace(effects={e: at for e, at in self.effects.items() if e is not effect})

    def then(self, later: "Alternatives") -> "Alternatives":
        """The value of `later`, which is reached only if this is determined."""
        both = self.adding(later.effects, not_(self.when(Stop.UNDETERMINED)))
        return Alternatives(later.alternatives, both.effects)


STUCK = Alternatives((), {Stop.STUCK: TRUE})
UNDETERMINED = Alternatives((), {Stop.UNDETERMINED: TRUE})
_FIRST = tree.constant(0)
_MOST_COMBINATIONS = 64


def certain(term: Term) -> Alternatives:
    return Alternatives(((TRUE, term),))


def known(value: object) -> Alternatives:
    return certain(Pick(_FIRST, (value,)))


def truth(test: Node) -> Pick:
    if test.op is Op.CONSTANT:
        return Pick(_FIRST, (test.data,))
    return Pick(Node(Op.FIRST, test), (True, False))


def picked(position: Node, values: Sequence[object]) -> Alternatives:
    """The value at a position; a `Stop` among `values` takes effect there."""
    halts: dict[Effect, Node] = {h: lookup(position, [v is h for v in values]) for h in Stop}
    real = [value for value in values if type(value) is not Stop]
    if not real:
        return Alternatives().adding(halts)
    # Any value will do where a halt is in effect; one like the others keeps the tree small.
    pick = Pick(position, tuple(real[0] if type(v) is Stop else v for v in values))
    if pick.is_truth:
        pick = truth(pick.where(bool))
    elif all(value is real[0] for value in real):
        pick = Pick(_FIRST, (real[0],))
    return certain(pick).adding(halts)


def branch(branches: Iterable[tuple[Node, Alternatives]]) -> Alternatives:
    """The outcome whose guard holds. The guards exclude each other."""
    effects = Alternatives()
    merged: dict[Unit | None, tuple[Node, Term]] = {}
    for guard, outcome in branches:
        effects = effects.adding(outcome.effects, guard)
        for inner, term in outcome.alternatives:
            if (when := and_(guard, inner)) is FALSE:
                continue
            kind = term.unit if isinstance(term, Ratio) else None
            if kind in merged:
                earlier, other = merged[kind]
                when, term = or_(earlier, when), _either(earlier, other, term)
            merged[kind] = when, term
    alternatives = tuple((when if len(merged) > 1 else TRUE, t) for when, t in merged.values())
    return Alternatives(alternatives, effects.effects)


def _either(test: Node, a: Term, b: Term) -> Term:
    if isinstance(a, Ratio) and isinstance(b, Ratio):
        return Ratio(a.unit, if_(test, a.top, b.top), if_(test, a.bottom, b.bottom))
    assert isinstance(a, Pick) and isinstance(b, Pick)
    if a.is_truth and b.is_truth:
        return truth(if_(test, a.where(bool), b.where(bool)))
    values = tuple({id(value): value for value in a.values + b.values}.values())
    return Pick(if_(test, positions(a, values), positions(b, values)), values)


def positions(pick: Pick, values: Sequence[object]) -> Node:
    """Where the value of `pick` stands among `values`."""
    place = {id(value): number for number, value in enumerate(values)}
    table = [place[id(value)] for value in pick.values]
    return pick.position if table == list(range(len(table))) else lookup(pick.position, table)


def choose(
    test: Node, then: Callable[[], Alternatives], otherwise: Callable[[], Alternatives]
) -> Alternatives:
    """One of two outcomes. A path that cannot be taken is not compiled."""
    paths = ((test, then), (not_(test), otherwise))
    return branch((guard, path()) for guard, path in paths if guard is not FALSE)


def combine(operands: Sequence[Alternatives], action: Callable[..., Alternatives]) -> Alternatives:
    """Works out the operands in turn, then `action` on each combination of their terms."""
    if prod(len(operand.alternatives) for operand in operands) > _MOST_COMBINATIONS:
        return STUCK
    before = Alternatives()
    for operand in operands:
        before = before.then(operand)
    return before.then(
        branch(
            (guard, action(*(term for _, term in terms)))
            for terms in product(*(operand.alternatives for operand in operands))
            if (guard := and_(*(when for when, _ in terms))) is not FALSE
        )
    )


def holds(outcome: Alternatives) -> Node:
    """Where the value is true."""
    picks = [(when, term) for when, term in outcome.alternatives if isinstance(term, Pick)]
    return or_(*(and_(when, pick.where(lambda value: value is True)) for when, pick in picks))
