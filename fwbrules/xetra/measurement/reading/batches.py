"""A log in batches of bounded size, each with the column `line`.

Text is canonical, as `fwbrules.tables` gives it. A file in which every cell is plain is scanned by
Polars. Any other raises `NotPlain`, for `fwbrules.tables` alone judges what is odd.
"""

from collections.abc import Iterator, Mapping
from itertools import islice

import polars as pl

from fwbrules.errors import InputError
from fwbrules.tables import Column, Table, TableOptions, ceilings
from fwbrules.tables.cells import CellReader
from fwbrules.xetra.measurement.reading.layouts import Layout

BATCH_BYTES = 8 * 2**20
BATCH_ROWS = 100_000

_CLOCK = r"[0-2][0-9]:[0-5][0-9]:[0-5][0-9]"
_ISO_TIME = (
    rf"^[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}T{_CLOCK}(\.[0-9]{{1,9}})?([+-][01][0-9]:[0-5][0-9])?$"
)
_DOTTED_DATE = r"^([0-9]{2})\.([0-9]{2})\.([0-9]{4})"
_NUMBERS = {
    None: r"^[0-9]{1,15}$",
    ".": r"^[0-9]{1,15}(\.[0-9]{1,20})?$",
    ",": r"^([0-9]{1,15}|[1-9][0-9]{0,2}(\.[0-9]{3}){1,4})(,[0-9]{1,20})?$",
}


class NotPlain(Exception):
    """The file has something that only `fwbrules.tables` may read or refuse."""


def read_batches(table: Table) -> Iterator[pl.DataFrame]:
    """Any table, row by row."""
    schema = dict.fromkeys(table.positions, pl.String)
    rows = iter(table)
    while True:
        lines, cells = [], []
        for line, _, values, error in islice(rows, BATCH_ROWS // 4):
            if error:
                raise error
            lines.append(line)
            cells.append(values)
        if not lines:
            return
        yield pl.DataFrame(cells, schema).with_columns(line=pl.Series(lines, dtype=pl.UInt32))


def scan_parquet(path: str, positions: Mapping[str, int]) -> pl.LazyFrame:
    columns = [pl.nth(place).alias(name) for name, place in positions.items()]
    return pl.scan_parquet(path, glob=False, hive_partitioning=False).select(columns)


def numbered(rows: pl.LazyFrame, start: int, count: int) -> pl.DataFrame:
    return rows.slice(start, count).collect().with_row_index("line", start + 1)


def scanned_batches(table: Table, layout: Layout, options: TableOptions) -> Iterator[pl.DataFrame]:
    """A plain CSV or Parquet file. Raises `NotPlain` as soon as it proves to be neither."""
    units = {column.name: column.unit for column in layout.columns}
    if any(units[name] != unit for name, unit in table.units.items()):
        raise NotPlain
    try:
        for batch in _parquet(table) if table.source.format == "parquet" else _csv(table):
            columns = [column for column in layout.columns if column.name in batch]
            yield batch.with_columns(
                _plain(batch[column.name], column, table.decimal, options) for column in columns
            )
    except pl.exceptions.PolarsError:
        raise NotPlain from None


def _parquet(table: Table) -> Iterator[pl.DataFrame]:
    rows = scan_parquet(str(table.source.path), table.positions)
    step = 4 * BATCH_ROWS
    for start in range(0, rows.select(pl.len()).collect().item(), step):
        yield _without_empty_rows(numbered(rows, start, step))


def _without_empty_rows(batch: pl.DataFrame) -> pl.DataFrame:
    return batch.filter(pl.any_horizontal(pl.exclude("line").is_not_null()))


def _csv(table: Table) -> Iterator[pl.DataFrame]:
    mark = table.delimiter
    if table.source.format != "csv" or table.source.encoding not in ("utf-8", "cp1252"):
        raise NotPlain
    if not mark or not mark.isascii():
        raise NotPlain
    names = {place: name for name, place in table.positions.items()}
    schema = {names.get(place, str(place)): pl.String for place in range(table.width)}
    with table.source.path.open("rb") as stream:
        above = b"".join(stream.readline(ceilings.ROW_LENGTH) for _ in range(table.header_line))
        line = _count_lines(above) + 1
        while chunk := stream.read(BATCH_BYTES):
            chunk += stream.readline(ceilings.ROW_LENGTH)
            if not chunk.endswith(b"\n") and not stream.peek(1):
                chunk += b"\n"
            if table.source.encoding != "utf-8":
                chunk = chunk.decode(table.source.encoding).encode()
            count = _count_lines(chunk)
            # Polars takes the number of columns from the first line, which may be an empty one.
            header = mark.join(schema).encode() + b"\n"
            batch = pl.read_csv(header + chunk, separator=mark, schema=schema)
            rows = _without_empty_rows(batch.with_row_index("line", line))
            # A quoted line break, or a row that is too short, would otherwise pass unseen.
            widths = {len(rows) * (table.width - 1), count * (table.width - 1)}
            if len(batch) != count or chunk.count(mark.encode()) not in widths:
                raise NotPlain
            yield rows.select("line", *table.positions)
            line += count


def _count_lines(chunk: bytes) -> int:
    has_lone_return = b"\r" in chunk and chunk.count(b"\r") != chunk.count(b"\r\n")
    if has_lone_return or not chunk.endswith(b"\n"):
        raise NotPlain
    return chunk.count(b"\n")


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
    if cells.dtype != pl.String:
        raise NotPlain
    cells = cells.replace("", None)
    if column.kind == "datetime":
        return _plain_times(cells, options.date_order)
    if not cells.str.contains(_NUMBERS[mark]).all():
        raise NotPlain
    if mark == ",":
        return cells.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True)
    return cells


def _plain_times(cells: pl.Series, date_order: str | None) -> pl.Series:
    if cells.str.contains(_ISO_TIME).all():
        return cells
    cells = cells.str.replace_many([" ", ",", "Z"], ["T", ".", "+00:00"])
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
