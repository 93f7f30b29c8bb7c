"""The seven bodies that a rule can have, and the bands that serve as a table's keys."""

import ast
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from operator import eq, ge, gt, le, lt
from typing import NamedTuple, TypeAlias, assert_never

from fwbrules.model.formula import Formula
from fwbrules.model.source import Citation, Place
from fwbrules.values import operations
from fwbrules.values.literals import Value, describe
from fwbrules.values.numbers import Number
from fwbrules.values.operations import equal
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import Unit

# The test of each side of a bound: on bare amounts, on any values, and as a formula's operator.
ON_AMOUNTS = {"from": ge, "above": gt, "up to": le, "below": lt}
SIDES = {side: operations.ordering(holds) for side, holds in ON_AMOUNTS.items()}
_OPERATORS = {"from": ast.GtE, "above": ast.Gt, "up to": ast.LtE, "below": ast.Lt}


@dataclass(frozen=True)
class Band:
    """All values on one `side` of `bound`; the side `otherwise` is all values.

    >>> from fwbrules.values.literals import parse_literal
    >>> Band("from", parse_literal("8.00 EUR")).fits(parse_literal("8 EUR"))
    True
    """

    side: str
    bound: Value = None

    @property
    def is_lower(self) -> bool:
        """Whether the bound is the band's lower end."""
        return self.side in ("from", "above")

    @property
    def includes_bound(self) -> bool:
        return self.side in ("from", "up to")

    @property
    def operator(self) -> type[ast.cmpop]:
        """The comparison with the bound, as a formula would write it."""
        return _OPERATORS[self.side]

    def fits(self, value: Value) -> bool:
        return self.bound is None or SIDES[self.side](value, self.bound)

    def __str__(self) -> str:
        return self.side if self.bound is None else f"{self.side} {describe(self.bound)}"


OTHERWISE = Band("otherwise")


Key: TypeAlias = "Band | Value"


class Grounds(NamedTuple):
    """Why a rule, a case or a condition says what it does."""

    citation: Citation
    basis: str = "stated"
    """`stated`, `external` or `inferred`."""
    note: str | None = None


@dataclass(frozen=True)
class Literal:
    """A figure, word or structure as it stands."""

    value: Value


@dataclass(frozen=True)
class Axis:
    """The rows or the columns of a table: the name that is read, and the keys in order."""

    name: str
    keys: tuple[Key, ...]
    places: tuple[Place, ...] = field(compare=False, repr=False)

    def find(self, value: Value) -> int | None:
        """The position of the first key that fits."""
        if type(value) is Quantity and value.unit is self._unit:  # the usual case: only amounts
            for position, fits, bound in self._amounts:
                if fits(value.amount, bound):
                    return position
        for position, key in enumerate(self.keys):
            if key.fits(value) if isinstance(key, Band) else equal(key, value):
                return position
        return None

    @cached_property
    def _unit(self) -> Unit | None:
        bound = bound_of(self.keys[0])
        return bound.unit if isinstance(bound, Quantity) else None

    @cached_property
    def _amounts(self) -> list[tuple[int, Callable[[Number, Number], bool], Number]]:
        """The position, test and bound of each leading key that is in the unit of the first."""
        tests: list[tuple[int, Callable[[Number, Number], bool], Number]] = []
        for position, key in enumerate(self.keys):
            bound = bound_of(key)
            if not (isinstance(bound, Quantity) and bound.unit is self._unit):
                break
            fits = ON_AMOUNTS[key.side] if isinstance(key, Band) else eq
            tests.append((position, fits, bound.amount))
        return tests


def bound_of(key: Key) -> Value:
    """The value that a key names: a band's bound, or else the key itself."""
    return key.bound if isinstance(key, Band) else key


@dataclass(frozen=True)
class LookupTable:
    """`cells[row][column]`; without `columns`, each row has one cell."""

    rows: Axis
    columns: Axis | None
    cells: tuple[tuple[Value, ...], ...]
    place: Place

    @property
    def axes(self) -> tuple[Axis, ...]:
        return (self.rows, self.columns) if self.columns else (self.rows,)


class Case(NamedTuple):
    """One of a rule's `cases`. The last has no `when`."""

    when: Formula | None
    body: Literal | LookupTable | Formula
    grounds: Grounds
    """Its own basis and note; the rule's apply as well."""


@dataclass(frozen=True)
class Cases:
    """The first case that applies decides."""

    cases: tuple[Case, ...]


class Condition(NamedTuple):
    """One named test of an `all_of`."""

    name: str
    formula: Formula
    grounds: Grounds
    """Its own basis and note; the rule's apply as well."""


@dataclass(frozen=True)
class AllOf:
    """Holds if every condition does, or if `unless` does."""

    conditions: tuple[Condition, ...]
    unless: Formula | None


@dataclass(frozen=True)
class Procedure:
    """A registered algorithm."""

    name: str
    arguments: Mapping[str, Formula]
    """A formula for every parameter but `calendar`."""


@dataclass(frozen=True)
class Duty:
    """An obligation in words, which computes nothing."""

    text: str


Body: TypeAlias = Literal | LookupTable | Formula | Cases | AllOf | Procedure | Duty


def parts(body: Body) -> Iterator[Literal | LookupTable | Formula]:
    """Every literal, table and formula within a body, in the order in which they are read."""
    match body:
        case Literal() | LookupTable() | Formula():
            yield body
        case Cases():
            for case in body.cases:
                if case.when:
                    yield case.when
                yield case.body
        case AllOf():
            if body.unless:
                yield body.unless
            yield from (condition.formula for condition in body.conditions)
        case Procedure():
            yield from body.arguments.values()
        case Duty():
            pass
        case _:
            assert_never(body)


def grounded(body: Body) -> tuple[Case | Condition, ...]:
    """The cases or conditions of a body, each of which has grounds of its own."""
    match body:
        case Cases():
            return body.cases
        case AllOf():
            return body.conditions
        case Literal() | LookupTable() | Formula() | Procedure() | Duty():
            return ()
    assert_never(body)
