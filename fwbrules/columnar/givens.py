"""A column as an input of the compiler: numbers as scaled integers, the rest by distinct value."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import polars as pl

from fwbrules.columnar.distinct import distinct
from fwbrules.columnar.expressions import Scaled
from fwbrules.columnar.scaling import is_scalable, scale
from fwbrules.engine.compiled import given
from fwbrules.engine.compiled.given import ABSENT, Given
from fwbrules.engine.compiled.outcome import Halt, choose, known
from fwbrules.engine.compiled.tree import FALSE, Node, Op, and_, lookup, not_, or_
from fwbrules.errors import InputError
from fwbrules.model.inputs import Input
from fwbrules.tables.dates import as_iso
from fwbrules.tables.parquet import legible
from fwbrules.values.numbers import EXACT


class Column(NamedTuple):
    """`series` is what the query reads; `cell` makes the caller's value of one of its entries."""

    series: pl.Series
    given: Given
    null: Node
    cell: Callable[[Any], object]


def read_column(declared: Input, series: pl.Series) -> Column:
    if series.dtype == pl.Float16:  # Polars cannot give its shortest repr
        raise InputError(f"{series.name} holds 16-bit floats, which are too coarse to judge")
    series = legible(series)
    if given.is_plain_number(declared):
        if series.dtype == pl.Float32:  # its own shortest repr, not that of the wider float
            series = series.cast(pl.String).cast(pl.Float64)
        if is_scalable(series):
            return _numbers(declared, series)
    positions, entries = distinct(series)
    cells = [_cell(declared, entry) for entry in entries]
    position = input_node(pl.col(series.name))
    read = given.one_of(position, [_parsed(declared, cell) for cell in cells])
    null = lookup(position, [entry is None for entry in entries])
    return Column(positions.alias(series.name), read, null, cells.__getitem__)


def scaled_column(declared: Input, series: pl.Series, places: int) -> Column:
    """A column of integers that stand for so many decimal places."""

    def cell(whole: int | None) -> object:
        return _cell(declared, whole if whole is None else EXACT.scaleb(whole, -places))

    if not is_scalable(series):
        return read_column(declared, series)
    return _numbers(declared, series, places)._replace(cell=cell)


def input_node(expr: pl.Expr) -> Node:
    """A truth or a position."""
    return Node(Op.INPUT, data=Scaled(expr))


def _cell(declared: Input, cell: object) -> object:
    if cell is None:
        return None if declared.nullable else ABSENT
    if declared.kind in ("date", "datetime"):
        return as_iso(cell)
    if declared.fields and isinstance(cell, list):
        return [_entry(declared, entry) for entry in cell]
    return cell


def _entry(declared: Input, entry: object) -> object:
    """A struct has all the fields of its column, so there too a null is one that is left out."""
    if not isinstance(entry, Mapping):
        return entry
    nullable = [name for name, field in declared.fields.items() if field.nullable]
    return {name: cell for name, cell in entry.items() if cell is not None or name in nullable}


def _parsed(declared: Input, cell: object) -> object:
    try:
        return cell if cell is ABSENT else declared.parse(cell)
    except InputError:
        return Halt.STUCK


def _numbers(declared: Input, series: pl.Series, implied: int = 0) -> Column:
    whole, places, exact, least, most = scale(series, declared.whole)
    places += implied
    span = EXACT.scaleb(least, -places), EXACT.scaleb(most, -places)
    number = Node(Op.INPUT, data=Scaled(whole, places, max(-least, most, 1)), span=span)
    outcome, _, invalid = given.plain_number(declared, number, whole=places == 0)
    if exact is not None:
        invalid = or_(not_(input_node(exact)), invalid)
    null = input_node(pl.col(series.name).is_null()) if series.has_nulls() else FALSE
    if declared.nullable:
        either = choose(null, lambda: known(None), lambda: outcome)
        read = Given(either, invalid=and_(not_(null), invalid))
    else:
        read = Given(outcome, null, invalid)
    return Column(series, read, null, lambda cell: _cell(declared, cell))
