"""A large table in frames of bounded size, in which each row has the number of its `line`.

Polars reads only what is plain, for `fwbrules.tables` alone judges what is odd. The cells are as
in the file, so the caller must still see that each is one which needs no further reading.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path

import polars as pl

from fwbrules import ceilings
from fwbrules.tables import Table, parquet

CHUNK_BYTES = 8 * 2**20
CHUNK_ROWS = 400_000

# Without these, a line is cut at each delimiter by any reader. EF begins a byte order mark.
_TELLTALES = (b'"', b"\r", b"\x1a", b"\xef")


class NotPlain(Exception):
    """From `line` on, only `fwbrules.tables` may read or refuse the file."""

    def __init__(self, line: int = 0) -> None:
        self.line = line


def scan(table: Table, places: Mapping[str, int]) -> Iterator[pl.DataFrame]:
    """`line`, and the column at each of the `places` under its name. Empty rows are left out.

    A Parquet file's columns keep their types. Those of a CSV file are text, and null if empty.
    """
    line = 0
    try:
        for rows in (_parquet if table.source.format == "parquet" else _csv)(table, places):
            yield rows
            line = rows["line"][-1] + 1 if len(rows) else line
    except (pl.exceptions.PolarsError, NotPlain):
        raise NotPlain(line) from None


def parquet_columns(path: Path, places: Mapping[str, int]) -> pl.LazyFrame:
    return parquet.scan(path).select(_named(places))


def numbered(rows: pl.LazyFrame, start: int, count: int) -> pl.DataFrame:
    return rows.slice(start, count).collect().with_row_index("line", start + 1)


def _named(places: Mapping[str, int]) -> list[pl.Expr]:
    return [pl.nth(place).alias(name) for name, place in places.items()]


def _parquet(table: Table, places: Mapping[str, int]) -> Iterator[pl.DataFrame]:
    if len(table.source.files) > 1:
        raise NotPlain
    rows = parquet_columns(table.source.files[0], places)
    for start in range(0, rows.select(pl.len()).collect().item(), CHUNK_ROWS):
        chunk = numbered(rows, start, CHUNK_ROWS)
        yield chunk.filter(pl.any_horizontal(pl.exclude("line").is_not_null()))


def _csv(table: Table, places: Mapping[str, int]) -> Iterator[pl.DataFrame]:
    line = table.header_line + 1
    for chunk in csv_chunks(table):
        cells = csv_cells(chunk, table)
        rows = cells.select(_named(places)).with_row_index("line", line)
        if cells[:, 0].has_nulls():
            rows = rows.filter(cells.select(pl.any_horizontal(pl.all().is_not_null()))[:, 0])
        yield rows
        line += len(cells)


def csv_chunks(table: Table) -> Iterator[bytes]:
    """The lines below the header, many at a time: whole, each with its line feed, in UTF-8."""
    mark = table.delimiter
    if not mark or not mark.isascii():
        raise NotPlain
    with table.source.path.open("rb") as stream:
        above = b"".join(stream.readline(ceilings.ROW_LENGTH) for _ in range(table.header_line))
        if len(above.splitlines()) != table.header_line or above.count(b'"') % 2:
            raise NotPlain
        while chunk := stream.read(CHUNK_BYTES):
            chunk += stream.readline(ceilings.ROW_LENGTH)
            if not chunk.endswith(b"\n"):
                if stream.peek(1):
                    raise NotPlain
                chunk += b"\n"
            yield chunk


def csv_cells(lines: bytes, table: Table) -> pl.DataFrame:
    """A row of text for each line. Raises `NotPlain` unless each is empty or has all its cells."""
    mark, schema = table.delimiter or "", dict.fromkeys(map(str, range(table.width)), pl.String)
    # Polars takes the number of columns from the first line, which may be an empty one.
    header = mark.join(schema).encode() + b"\n"
    try:
        cells = pl.read_csv(header + lines, separator=mark, schema=schema, null_values="")
        # Polars refuses a row that is too long, and fills one that is too short with nulls.
        is_sure = not (cells[:, -1].has_nulls() or any(byte in lines for byte in _TELLTALES))
        is_whole = is_sure or pl.Series([lines.decode()]).str.contains(whole_rows(table)).item()
    except pl.exceptions.PolarsError:
        raise NotPlain from None
    if not is_whole or any((each.str.len_bytes() > ceilings.CELL_LENGTH).any() for each in cells):
        raise NotPlain
    return cells


def whole_rows(table: Table) -> str:
    """The pattern, for Polars, of lines that are empty or have all their cells, plainly quoted."""
    mark, never = rf"\x{ord(table.delimiter or ','):02x}", r'"\r\n\x1a\uFEFF'
    cell = f'(?:[^{never}{mark}]*|"(?:[^{never}]|"")*")'
    return rf"^(?:(?:{cell}(?:{mark}{cell}){{{table.width - 1}}})?\r?(?:\n|$))*$"
