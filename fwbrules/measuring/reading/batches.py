"""A log in batches of bounded size, each with the column `line`.

Text is canonical, as `fwbrules.tables` gives it. A file in which every cell is plain is scanned by
Polars. Any other raises `NotPlain`, for `fwbrules.tables` alone judges what is odd.
"""

from collections.abc import Iterator
from itertools import islice

import polars as pl

from fwbrules.columnar.scanning import NotPlain
from fwbrules.errors import InputError
from fwbrules.measuring.reading.layouts import Layout
from fwbrules.tables import Column, Row, Table, TableOptions
from fwbrules.tables.cells import CellReader

_BATCH_ROWS = 25_000
_SHORT_PRICE = 9  # characters: a float carries these exactly, and is scaled faster than text

_CLOCK = r"[0-2][0-9]:[0-5][0-9]:[0-5][0-9]"
_ISO_TIME = (
    rf"^[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}T{_CLOCK}(\.[0-9]{{1,9}})?([+-][01][0-9]:[0-5][0-9])?$"
)
_DOTTED_DATE = r"^([0-9]{2})\.([0-9]{2})\.([0-9]{4})"
_KDB_DATE = r"^([0-9]{4})\.([0-9]{2})\.([0-9]{2})[DT]"
FIX_DATE = r"^((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})-"
_FROM_EPOCH = r"^1[0-9]{9}(([0-9]{3}){0,3}|\.[0-9]{1,9})$"
_NUMBERS = {
    None: r"^[0-9]{1,15}$",
    ".": r"^[0-9]{1,15}(\.[0-9]{1,20})?$",
    ",": r"^([0-9]{1,15}|[1-9][0-9]{0,2}(\.[0-9]{3}){1,4})(,[0-9]{1,20})?$",
}


def read_batches(table: Table, rows: Iterator[Row]) -> Iterator[pl.DataFrame]:
    """Any table, row by row."""
    schema = dict.fromkeys(table.positions, pl.String)
    while batch := list(islice(rows, _BATCH_ROWS)):
        lines, _, cells, *_ = zip(*batch, strict=True)
        yield pl.DataFrame(cells, schema).with_columns(line=pl.Series(lines, dtype=pl.UInt32))


def plain(batch: pl.DataFrame, table: Table, layout: Layout, options: TableOptions) -> pl.DataFrame:
    """A batch that Polars scanned, as `read_batches` would give it. Raises `NotPlain`."""
    columns = [column for column in layout.columns if column.name in batch]
    if any(table.units.get(column.name, column.unit) != column.unit for column in columns):
        raise NotPlain
    batch = batch.with_columns(pl.col(pl.Binary).cast(pl.String))
    if "day" in batch and batch["time"].dtype in (pl.Time, pl.String):
        clocks = batch["time"]
        clocks = clocks.dt.to_string("%T%.f") if clocks.dtype == pl.Time else clocks
        if (clocks.str.slice(2, 1) == ":").all():
            batch = batch.with_columns(time=batch["day"].cast(pl.String) + "T" + clocks)
    if batch["time"].has_nulls():  # it may be a row of totals
        raise NotPlain
    return batch.with_columns(
        _plain(batch[column.name], column, table.decimal, options) for column in columns
    )


def is_native(kind: pl.DataType, column: Column) -> bool:
    """Whether a Parquet column's own type leaves nothing to be read from text."""
    if column.kind == "datetime":
        return isinstance(kind, pl.Datetime)
    if column.kind == "number":
        return kind.is_numeric() or kind == pl.Null
    return kind.is_integer() or kind in (pl.String, pl.Categorical, pl.Enum, pl.Boolean, pl.Null)


def _plain(cells: pl.Series, column: Column, mark: str | None, options: TableOptions) -> pl.Series:
    if is_native(cells.dtype, column):
        return cells.cast(pl.String) if column.kind == "text" else cells
    if cells.dtype.is_integer():
        cells = cells.cast(pl.String)
    if cells.dtype != pl.String:
        raise NotPlain
    cells = cells.replace("", None)
    if column.kind == "datetime":
        return _plain_times(cells, options.date_order)
    if column.unit == "shares":
        sizes = cells.cast(pl.UInt32, strict=False)
        if sizes.null_count() == cells.null_count():
            return sizes
    if not cells.str.contains(_NUMBERS[mark]).all():
        raise NotPlain
    if mark == ",":
        cells = cells.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True)
    is_short = column.unit != "shares" and (cells.str.len_bytes() <= _SHORT_PRICE).all()
    return cells.cast(pl.Float64) if is_short else cells


def _plain_times(cells: pl.Series, date_order: str | None) -> pl.Series:
    if cells.str.contains(_ISO_TIME).all():
        return cells
    if cells.str.contains(_FROM_EPOCH).all():
        digits = cells.str.replace(".", "", literal=True).str.pad_end(19, "0")
        return digits.cast(pl.Int64).cast(pl.Datetime("ns", "UTC"))
    cells = cells.str.replace_many([" ", ",", "Z"], ["T", ".", "+00:00"])
    cells = cells.str.replace(_KDB_DATE, "$1-$2-${3}T").str.replace(
        FIX_DATE + "([0-9:.]+)$", "$1-$2-${3}T$4+00:00"
    )
    if date_order in (None, "dmy") and (cells.str.slice(2, 1) == ".").any():
        cells = cells.str.replace(_DOTTED_DATE, "$3-$2-$1")
    if not cells.str.contains(_ISO_TIME).all():
        raise NotPlain
    return cells


def words(batch: pl.DataFrame, column: Column, file: str) -> pl.Series:
    """A column of words or truths in its canonical form, each spelling read once."""
    cells = batch[column.name]
    if cells.dtype == pl.Boolean and column.kind == "boolean":
        return cells
    cells = cells.cast(pl.String)
    reader = CellReader(column, 0, None, TableOptions(), NotImplemented)  # a word needs no evidence
    read = {}
    for cell in cells.unique(maintain_order=True).drop_nulls():
        try:
            read[cell] = reader.read(cell, 0) or None
        except InputError as error:
            raise InputError(str(error), file, batch["line"].filter(cells == cell)[0]) from None
    if any(cell != word for cell, word in read.items()):
        cells = cells.replace_strict(read, default=None, return_dtype=pl.String)
    return cells == "true" if column.kind == "boolean" else cells
