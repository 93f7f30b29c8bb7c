"""A column as an input of the compiler: numbers as scaled integers, all else by distinct value.

A number that does not fit its column's scale is left to the interpreter, and never rounded.
"""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import polars as pl

from fwbrules.columnar.expressions import Scaled
from fwbrules.engine.compiled import operators
from fwbrules.engine.compiled.alternatives import Stop, choose, known
from fwbrules.engine.compiled.operators import ABSENT, Given
from fwbrules.engine.compiled.tree import (
    FALSE,
    TRUE,
    ZERO,
    Node,
    Op,
    and_,
    equal,
    lookup,
    not_,
    or_,
)
from fwbrules.engine.empty_cells import is_refused_zero
from fwbrules.errors import InputError
from fwbrules.model.inputs import Input
from fwbrules.tables.distinct import POSITION, distinct, sample
from fwbrules.tables.inputs import MARKED_UNKNOWN
from fwbrules.tables.parquet import legible
from fwbrules.values.numbers import EXACT

# Two numbers of at most this many digits are never the same float, so a float that equals one of
# them has it as its shortest repr.
_FLOAT_DIGITS = 15
_PLACES = (6, 9, 12)
_MOST = 10**18


class Scaling(NamedTuple):
    """Where `exact` holds (everywhere, if it is None), a cell is `whole / 10**places`."""

    whole: pl.Expr
    places: int
    exact: pl.Expr | None
    least: int
    most: int


def is_scalable(series: pl.Series) -> bool:
    if series.null_count() == len(series):
        return False
    if series.dtype == pl.String:
        return _mostly_digits(series)
    return series.dtype == pl.Float64 or series.dtype.is_integer() or series.dtype.is_decimal()


def scale(series: pl.Series, whole_numbers: bool) -> Scaling:
    places = _places(series, whole_numbers)
    whole, exact = _scaled(series, places)
    least, most = _span(series, places)
    if series.has_nulls() or series.dtype == pl.String:
        whole = whole.fill_null(most)
    all_fit = series.dtype.is_integer() and max(-least, most) < _MOST
    return Scaling(whole, places, None if all_fit else exact.fill_null(False), least, most)


def _places(series: pl.Series, whole: bool) -> int:
    """The fewest decimal places that serve the most rows."""
    if series.dtype.is_integer():
        return 0
    if isinstance(series.dtype, pl.Decimal) and series.dtype.scale <= _PLACES[0]:
        return series.dtype.scale
    some, served = sample(series).to_frame(), {}
    for places in (0, *_PLACES) if whole else _PLACES:
        served[places] = some.select(_scaled(series, places)[1].sum()).item()
        if served[places] == len(some):
            break
    return max(served, key=served.__getitem__)


def _scaled(series: pl.Series, places: int) -> tuple[pl.Expr, pl.Expr]:
    """The column times `10**places` as an integer, and where that is exactly its value."""
    column, dtype = pl.col(series.name), series.dtype
    if dtype == pl.String:
        exact = column.str.contains(_digits(places))
        column = column.cast(pl.Float64, strict=False)
    elif dtype == pl.Float64:
        exact = (column.round(places) == column) & (column.abs() < 10 ** (_FLOAT_DIGITS - places))
    else:
        return _rescaled(column, dtype.scale if isinstance(dtype, pl.Decimal) else 0, places)
    return (column * 10**places).round().cast(pl.Int64, wrap_numerical=True), exact


def _rescaled(column: pl.Expr, written: int, places: int) -> tuple[pl.Expr, pl.Expr]:
    whole, exact = column.to_physical(), pl.lit(True)
    if written > places:
        factor = pl.lit(10 ** (written - places), pl.Int128)
        whole, exact = whole // factor, whole % factor == 0
    up = 10 ** max(places - written, 0)
    narrow = whole.cast(pl.Int64, strict=False)
    exact &= narrow.is_between(-_MOST // up, _MOST // up)
    narrow = whole.cast(pl.Int64, wrap_numerical=True)
    return narrow * up if up > 1 else narrow, exact


def _span(series: pl.Series, places: int) -> tuple[int, int]:
    """The least and the most that a row can hold once it is scaled, if it is exact."""
    if series.dtype == pl.String:
        series = series.cast(pl.Float64, strict=False)
    ends = [Decimal(str(end)) for end in (series.min(), series.max())]
    ceiling = Decimal(10**_FLOAT_DIGITS if series.dtype == pl.Float64 else _MOST)
    scaled = [ceiling if end.is_nan() else EXACT.scaleb(end, places) for end in ends]
    least, most = (int(max(ceiling.copy_negate(), min(end, ceiling))) for end in scaled)
    return least, most


def _digits(places: int) -> str:
    fraction = f"[0-9]{{1,{places}}}0*" if places else "0+"
    return rf"^-?[0-9]{{1,{_FLOAT_DIGITS - places}}}(?:\.{fraction})?$"


def _mostly_digits(series: pl.Series) -> bool:
    """Otherwise units are written out, and it is quicker to parse each distinct text."""
    some = sample(series)
    return some.str.contains(r"^-?[0-9]+(?:\.[0-9]+)?$").sum() * 100 >= len(some) * 99


class InputColumn(NamedTuple):
    """`series` is what the query reads; `cell` makes the caller's value of one of its entries."""

    series: pl.Series
    given: Given
    null: Node
    cell: Callable[[Any], object]
    is_empty: Node = FALSE
    """Where the cell is empty, or a 0 that the input refuses, if it has `empty_fails`."""


def read_column(declared: Input, series: pl.Series) -> InputColumn:
    if series.dtype == pl.Float16:  # Polars cannot give its shortest repr
        raise InputError(f"{series.name} holds 16-bit floats, which are too coarse to judge")
    series = legible(series)
    if operators.is_plain_number(declared):
        if series.dtype == pl.Float32:  # its own shortest repr, not that of the wider float
            series = series.cast(pl.String).cast(pl.Float64)
        if is_scalable(series):
            return _numbers(declared, series)
    positions, entries = distinct(series)
    cells = [_cell(declared, entry) for entry in entries]
    position = input_node(pl.col(series.name))
    read = operators.one_of(position, [_parsed(declared, cell) for cell in cells])
    null = lookup(position, [entry is None for entry in entries])
    is_empty = lookup(position, [_is_empty(declared, cell) for cell in cells])
    return InputColumn(positions.alias(series.name), read, null, cells.__getitem__, is_empty)


def unknown_column(name: str, rows: int) -> InputColumn:
    """The column of an input that its rows mark as unknown."""
    series = pl.zeros(rows, POSITION, eager=True).alias(name)
    return InputColumn(series, operators.settled(MARKED_UNKNOWN), FALSE, lambda _: MARKED_UNKNOWN)


def _is_empty(declared: Input, cell: object) -> bool:
    if not declared.empty_fails:
        return False
    return not declared.has_default if cell is ABSENT else is_refused_zero(declared, cell)


def scaled_column(declared: Input, series: pl.Series, places: int) -> InputColumn:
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
        return Stop.STUCK


def _numbers(declared: Input, series: pl.Series, implied: int = 0) -> InputColumn:
    whole, places, exact, least, most = scale(series, declared.whole)
    places += implied
    span = EXACT.scaleb(least, -places), EXACT.scaleb(most, -places)
    number = Node(Op.INPUT, data=Scaled(whole, places, max(-least, most, 1)), span=span)
    outcome, _, invalid = operators.plain_number(declared, number, whole=places == 0)
    if exact is not None:
        invalid = or_(not_(input_node(exact)), invalid)
    null = input_node(pl.col(series.name).is_null()) if series.has_nulls() else FALSE
    if declared.nullable:
        either = choose(null, lambda: known(None), lambda: outcome)
        read = Given(either, invalid=and_(not_(null), invalid))
    else:
        read = Given(outcome, null, invalid)
    is_empty = null if _is_empty(declared, _cell(declared, None)) else FALSE
    if _is_empty(declared, 0):
        fits = TRUE if exact is None else input_node(exact)
        is_empty = or_(is_empty, and_(not_(null), fits, equal(number, ZERO)))
    return InputColumn(series, read, null, lambda cell: _cell(declared, cell), is_empty)
