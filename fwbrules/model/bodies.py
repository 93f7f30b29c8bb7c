"""The seven bodies that a rule can have."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from fwbrules.model.bands import Band
from fwbrules.model.formula import Formula
from fwbrules.model.source import Citation, Place
from fwbrules.values.literals import Value
from fwbrules.values.operations import equal

Key: TypeAlias = "Band | Value"


class Grounds(NamedTuple):
    """Why a rule, a case or a condition says what it does."""

    citation: Citation
    basis: str = "stated"
    """`stated`, `external` or `inferred`."""
    note: str | None = None


@dataclass(frozen=True)
class Literal:
    value: Value


class Axis(NamedTuple):
    """The rows or the columns of a table: the name that is read, and the keys in order."""

    name: str
    keys: tuple[Key, ...]
    places: tuple[Place, ...]

    def find(self, value: Value) -> int | None:
        """The position of the first key that fits."""
        for position, key in enumerate(self.keys):
            if key.fits(value) if type(key) is Band else equal(key, value):  # type: ignore[arg-type]
                return position
        return None


class Table(NamedTuple):
    """`cells[row][column]`; without `columns`, each row has one cell."""

    rows: Axis
    columns: Axis | None
    cells: tuple[tuple[Value, ...], ...]
    place: Place

    @property
    def axes(self) -> tuple[Axis, ...]:
        return (self.rows, self.columns) if self.columns else (self.rows,)


class Case(NamedTuple):
    when: Formula | None
    body: Literal | Table | Formula
    grounds: Grounds
    """Its own basis and note; the rule's apply as well."""


class Cases(NamedTuple):
    cases: tuple[Case, ...]


class Condition(NamedTuple):
    name: str
    formula: Formula
    grounds: Grounds
    """Its own basis and note; the rule's apply as well."""


class AllOf(NamedTuple):
    conditions: tuple[Condition, ...]
    unless: Formula | None


@dataclass(frozen=True)
class Procedure:
    name: str
    arguments: Mapping[str, Formula] = field(default_factory=dict)
    """A formula for every parameter but `calendar`."""


@dataclass(frozen=True)
class Duty:
    text: str


Body: TypeAlias = Literal | Table | Formula | Cases | AllOf | Procedure | Duty


def parts(body: Body) -> Iterator[Literal | Table | Formula]:
    """Every literal, table and formula within a body, in the order in which they are read."""
    match body:
        case Literal() | Table() | Formula():
            yield body
        case Cases():
            for case in body.cases:
                yield from (case.when, case.body) if case.when else (case.body,)
        case AllOf():
            yield from (body.unless,) if body.unless else ()
            yield from (condition.formula for condition in body.conditions)
        case Procedure():
            yield from body.arguments.values()
