"""Rows numbered by their distinct values, so that Python sees each value only once."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

import polars as pl

POSITION = pl.UInt32

_FEW = 128
_DENSE = 2**16
_SAMPLE = 2_000
_BY_TEXT = (str, int, float, Decimal, date, datetime)


def distinct_rows(
    frame: pl.DataFrame, without: pl.Series, spare: bool
) -> tuple[pl.Series, list[tuple[int, ...]]]:
    """The distinct rows of integer columns, and each row's position. One left out is `()`.

    With `spare`, a few rows that do not occur may be among them, which saves a pass.
    """
    if without.any():
        frame = frame.select(pl.when(~without).then(pl.all()))
    positions, firsts = _of_integers(frame.to_series(0), _FEW if spare else 1)
    rows = [(first,) for first in firsts]
    for column in frame.get_columns()[1:]:
        others, values = _of_integers(column.fill_null(0))
        positions, pairs = _of_integers(positions.cast(pl.Int64) * len(values) + others)
        rows = [(*rows[pair // len(values)], values[pair % len(values)]) for pair in pairs]
    return positions, [() if row[0] is None else row for row in rows]


def distinct(column: pl.Series) -> tuple[pl.Series, list[Any]]:
    """Some values, and the position of each row's among them. A few of them may be unused."""
    dtype = column.dtype
    if dtype == pl.Object or dtype.is_nested():
        return _of_objects(column.to_list())
    if column.null_count() == len(column):
        return _of_nulls(column)
    if dtype == pl.Boolean:
        return _with_null(column.cast(POSITION), [False, True])
    if dtype.is_integer() or dtype == pl.Date:
        return _of_integers(column, few=_FEW)
    if isinstance(dtype, pl.Enum):
        return _with_null(column.to_physical().cast(POSITION), dtype.categories.to_list())
    if dtype == pl.String or isinstance(dtype, pl.Categorical):
        return _of_words(column)
    return _by_rank(column)


def tallied(positions: pl.Series) -> list[tuple[int, int]]:
    """Each position that occurs, in the order of the rows, with its number of rows."""
    return list(zip(positions.unique(maintain_order=True), positions.unique_counts(), strict=True))


def _of_words(column: pl.Series) -> tuple[pl.Series, list[Any]]:
    """A sample usually holds every word, and then one pass is enough."""

    def among(words: pl.Series) -> pl.Series:
        dtype = pl.Enum(words.unique().drop_nulls().cast(pl.String))
        return column.to_frame().lazy().cast(dtype, strict=False).collect().to_series()

    coded = among(sample(column))
    return distinct(coded if coded.null_count() == column.null_count() else among(column))


def sample(column: pl.Series) -> pl.Series:
    """Some cells from all over a column, without its nulls."""
    some = column.sample(min(len(column), _SAMPLE), with_replacement=True, seed=0)
    return (some if len(column) > _SAMPLE > 2 * some.null_count() else column).drop_nulls()


def _by_rank(column: pl.Series) -> tuple[pl.Series, list[Any]]:
    positions = (column.rank("dense") - 1).cast(POSITION)
    return _with_null(positions, _exactly(column.unique().drop_nulls().sort()))


def _of_nulls(column: pl.Series) -> tuple[pl.Series, list[Any]]:
    return pl.zeros(len(column), POSITION, eager=True), [None]


def _exactly(values: pl.Series) -> list[Any]:
    """As text where Python's own type would change the value."""
    if values.dtype == pl.Float32:
        return values.cast(pl.String).to_list()
    if isinstance(values.dtype, pl.Datetime) and (values.dt.nanosecond() % 1000 != 0).any():
        return values.dt.to_string("iso:strict").to_list()
    return values.to_list()


def _with_null(positions: pl.Series, values: list[Any]) -> tuple[pl.Series, list[Any]]:
    if positions.has_nulls():
        return positions.fill_null(len(values)), [*values, None]
    return positions, values


def _of_integers(column: pl.Series, few: int = 1) -> tuple[pl.Series, list[Any]]:
    """A range of at most `few` values is taken whole, without looking which of them are used."""
    if column.null_count() == len(column):
        return _of_nulls(column)
    numbers = column.cast(pl.Int32) if column.dtype in (pl.Int8, pl.Int16) else column.to_physical()
    least, most = int(numbers.min()), int(numbers.max())  # type: ignore[arg-type]
    if most - least >= _DENSE or numbers.dtype in (pl.Int128, pl.UInt128):
        return _by_rank(column)
    offsets = (numbers - least).cast(POSITION)
    if most - least < few:
        used = pl.Series(range(most - least + 1), dtype=POSITION)
    else:
        used = offsets.unique().drop_nulls()
        places = pl.zeros(most - least + 1, POSITION, eager=True)
        offsets = places.scatter(used, pl.Series(range(len(used)), dtype=POSITION)).gather(offsets)
    return _with_null(offsets, (used.cast(numbers.dtype) + least).cast(column.dtype).to_list())


def _of_objects(cells: list[Any]) -> tuple[pl.Series, list[Any]]:
    # By identity, or else by text: True equals 1, and a list has no hash.
    keys = [repr(cell) if type(cell) in _BY_TEXT else id(cell) for cell in cells]
    first = dict(zip(keys, cells, strict=True))
    place = {key: position for position, key in enumerate(first)}
    return pl.Series([place[key] for key in keys], dtype=POSITION), list(first.values())
