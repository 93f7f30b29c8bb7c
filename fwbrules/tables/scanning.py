"""A table as frames of canonical columns, a batch of bounded size at a time. Needs Polars.

Polars cuts the plain lines of a CSV file into cells, and `columns` reads those and Parquet's. The
row reader fills in each odd line, and reads workbooks and JSON. So the frames hold what iterating
the table gives, and an error reads the same in a file of any size.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import dropwhile, islice
from typing import IO

import polars as pl

from fwbrules import ceilings
from fwbrules.errors import InputError
from fwbrules.tables import parquet
from fwbrules.tables.columns import PLAIN_NUMBERS, NumberStyle, as_numbers, read_column, text_of
from fwbrules.tables.delimited import numbered_lines
from fwbrules.tables.records import Record
from fwbrules.tables.table import Row, Table
from fwbrules.tables.threads import on_threads

CHUNK_BYTES = 6 * 2**20
CHUNK_CELLS = 1_000_000
CHUNK_ROWS = 20_000
"""Of the row reader, whose rows are Python objects."""

# Without these, any reader cuts a line at each delimiter. EF begins a byte order mark.
_TELLTALES = (b'"', b"\xef")
_TIME_OF_DAY = r"^(?:0D|0 days )?[0-9][0-9]?:"  # as kdb+ and pandas write it, too
_MIDNIGHT = r"[T ]00:00(:00(\.0+)?)?$"


@dataclass(frozen=True)
class Batch:
    """Some rows of a table, in its order."""

    table: Table
    lines: pl.Series
    values: pl.DataFrame
    """A column for each of the table's `positions`, unless a Parquet file of a folder lacks it.

    It holds canonical text, or else numbers or datetimes that mean exactly the same.
    """
    cells: pl.DataFrame
    """The rows that are not `odd`, as the file has them. Each column is named by its place."""
    odd: Mapping[int, Row]
    """By line, the rows that the row reader has read. Every row with an error is among them."""
    plain_places: Collection[int] = ()
    """The columns of `cells` that hold only plain numbers or words."""

    def __len__(self) -> int:
        return len(self.lines)

    def frame(self) -> pl.DataFrame:
        """`line`, `error` and the `values`."""
        faults = {line: row.error.message for line, row in self.odd.items() if row.error}
        errors = self.lines.replace_strict(faults, default=None, return_dtype=pl.String)
        return pl.DataFrame([self.lines, errors.alias("error"), *self.values])

    def filter(self, wanted: pl.Series) -> "Batch":
        if wanted.all():
            return self
        lines = self.lines.filter(wanted)
        odd = {line: self.odd[line] for line in lines.filter(lines.is_in(list(self.odd)))}
        values, cells = self.values.filter(wanted), self.cells.filter(wanted)
        return replace(self, lines=lines, values=values, cells=cells, odd=odd)

    def column(self, place: int) -> pl.Series:
        """One of `cells`; an empty one if the file lacks it."""
        return _column(self.cells, place)

    def rows(self) -> Iterator[Row]:
        """The rows, as iterating the table gives them."""
        plain = self.filter(~self.lines.is_in(list(self.odd)))
        read = self.table.rows_of(_records(self.table, plain.lines, plain.cells))
        return (self.odd.get(line) or next(read) for line in self.lines)


def _column(cells: pl.DataFrame, place: int) -> pl.Series:
    if str(place) in cells:
        return cells[str(place)]
    return pl.repeat(None, len(cells), dtype=pl.String, eager=True).alias(str(place))


def _records(table: Table, lines: pl.Series, cells: pl.DataFrame) -> Iterator[Record]:
    numbers = frozenset(
        int(place)
        for place, kind in cells.schema.items()
        if kind.is_numeric() or kind == pl.Duration
    )
    omitted = frozenset(place for place in range(len(table.header)) if str(place) not in cells)
    columns = (text_of(_column(cells, place)) for place in range(len(table.header)))
    texts = pl.DataFrame(columns).fill_null("")
    for line, row in zip(lines, texts.iter_rows(), strict=True):
        yield Record(line, list(row), None, numbers, omitted)


def batches(table: Table) -> Iterator[Batch]:
    """All rows of a table. A fault of the file is raised after the rows that stand before it.

    >>> from fwbrules.tables import Column, open_table
    >>> path = getfixture("tmp_path") / "bids.csv"
    >>> _ = path.write_text("isin;bid\\nDE000EXAMP10;21,50\\n\\nDE000EXAMP28;n/a\\n")
    >>> with open_table(path, [Column("bid", "number")]) as table:
    ...     [batch.frame().rows() for batch in batches(table)]
    [[(2, None, 21.5), (4, 'bid must be a number (got n/a)', None)]]
    """
    if table.source.format == "parquet":
        found = _of_parquet(table)
    elif table.delimiter and table.delimiter.isascii():
        found = _of_csv(table)
    else:
        found = _of_rows(table, iter(table))
    return (batch for batch in found if len(batch))


def _of_rows(table: Table, rows: Iterator[Row]) -> Iterator[Batch]:
    while True:
        some, fault = _until_a_fault(islice(rows, CHUNK_ROWS))
        lines = pl.Series("line", [row.line for row in some], pl.UInt32)
        values = [_values_of(some, name) for name in table.positions]
        yield _batch(table, lines, values, pl.DataFrame(height=len(some)), some)
        if fault:
            raise fault
        if len(some) < CHUNK_ROWS:
            return


def _until_a_fault(rows: Iterator[Row]) -> tuple[list[Row], InputError | None]:
    found: list[Row] = []
    try:
        found.extend(rows)
    except InputError as fault:
        return found, fault
    return found, None


def _values_of(rows: list[Row], name: str) -> pl.Series:
    return pl.Series(name, [row.values.get(name) for row in rows], pl.String)


def _batch(
    table: Table, lines: pl.Series, values: list[pl.Series], cells: pl.DataFrame, odd: list[Row]
) -> Batch:
    numbers = {reader.column.name for reader in table.readers if reader.column.kind == "number"}
    values = [as_numbers(column) if column.name in numbers else column for column in values]
    frame = pl.DataFrame(values) if values else pl.DataFrame(height=len(lines))
    return Batch(table, lines, frame, cells, {row.line: row for row in odd})


def _of_cells(
    table: Table, cells: pl.DataFrame, first: int, style: NumberStyle, chunk: bytes | None = None
) -> Iterator[Batch]:
    """The batch of some lines, from the line `first` on. A CSV file's come with their `chunk`."""
    lines = pl.int_range(first, first + len(cells), dtype=pl.UInt32, eager=True).alias("line")
    values, is_odd, plain_places = _values(table, cells, lines, style)
    if not is_odd.any():
        yield replace(_batch(table, lines, values, cells, []), plain_places=plain_places)
        return
    for reader in table.readers:  # it must meet each odd cell anew, to note its line
        reader.known.clear()
    places = is_odd.arg_true()
    if chunk is None:
        rows = table.rows_of(_records(table, lines.filter(is_odd), cells.filter(is_odd)))
    else:
        texts = chunk.split(b"\n", places[-1] + 1)
        rows = table.rows_in(
            (first + at, texts[at].decode().removesuffix("\r") + "\n") for at in places
        )
    odd, fault = _until_a_fault(rows)
    filled = pl.Series([row.line - first for row in odd], dtype=pl.UInt32)
    values = [
        column.clone().scatter(filled, _values_of(odd, column.name))
        if column.dtype == pl.String
        else column
        for column in values
    ]
    is_row = (~is_odd).scatter(filled, True)
    if fault and fault.line:
        is_row &= lines < fault.line
    yield _batch(table, lines, values, cells, odd).filter(is_row)
    if fault:
        raise fault


def _values(
    table: Table, cells: pl.DataFrame, lines: pl.Series, style: NumberStyle
) -> tuple[list[pl.Series], pl.Series, list[int]]:
    """The canonical columns, the lines that the row reader must read, and the plain places."""
    values, plain_places = [], []
    is_odd = pl.repeat(False, len(cells), eager=True)
    is_blank = ~is_odd
    for reader in table.readers:
        name, column = reader.column.name, cells.get_column(str(reader.place), default=None)
        if column is None:
            continue
        is_clock = reader.column.kind == "datetime" and reader.column.required
        if is_clock and str(table.day_place) in cells:
            column = _dated(column, cells[str(table.day_place)])
        read = read_column(reader, column, lines, table.units.get(name), style)
        values.append(read.values.alias(name))
        if read.is_plain and not is_clock:
            plain_places.append(reader.place)
        is_odd |= read.unreadable
        is_blank &= read.values.is_null()
    for column in cells:
        place = int(column.name)
        if place >= len(table.header):
            is_odd |= column.is_not_null()
        elif column.dtype == pl.String and table.delimiter is None:
            is_odd |= (column.str.len_bytes() > ceilings.CELL_LENGTH).fill_null(False)
        elif column.dtype == pl.String and place == 0:  # the header may be repeated
            is_odd |= column.eq_missing(table.header[0])
    return values, is_odd | is_blank, plain_places


def _dated(clocks: pl.Series, days: pl.Series) -> pl.Series:
    """Each time of day with its day before it."""
    if clocks.dtype == pl.Duration and clocks.is_between(timedelta(), timedelta(1), "left").all():
        clocks = clocks.dt.total_nanoseconds().cast(pl.Time)
    if clocks.dtype not in (pl.String, pl.Time):
        return clocks
    clock, day = pl.lit(text_of(clocks)), pl.lit(text_of(days)).str.replace(_MIDNIGHT, "")
    dated = day + " " + clock.str.strip_prefix("0D").str.strip_prefix("0 days ")
    either = pl.when(clock.str.contains(_TIME_OF_DAY)).then(dated).otherwise(clock)
    return pl.select(either.fill_null(clock)).to_series()


def _of_parquet(table: Table) -> Iterator[Batch]:
    places = {str(place): place for place in range(len(table.header))}
    step, line = max(CHUNK_CELLS // len(places), 1), 1
    with parquet.as_input_error(table.name):
        for part in parquet.parts(table.source.files, places):
            for start in range(0, part.select(pl.len()).collect().item(), step):
                cells = part.slice(start, step).collect()
                yield from _of_cells(table, cells, line, NumberStyle("."))
                line += len(cells)


class _NotPlain(Exception):
    """From here on, even the ends of the rows are in doubt."""


def _of_csv(table: Table) -> Iterator[Batch]:
    line = table.first_line
    if line is None:
        return
    style = _number_style(table, line)

    def split(chunk: bytes) -> tuple[bytes, pl.DataFrame]:
        return chunk, _cells(table, chunk, is_whole=style.is_uniform)

    try:
        for chunk, cells in on_threads(split, _chunks(table, line)):
            yield from _of_cells(table, cells, line, style, chunk)
            line += len(cells)
    except _NotPlain:
        lines = numbered_lines(table.source.path, table.name)
        yield from _of_rows(table, table.rows_in(dropwhile(lambda each: each[0] < line, lines)))


def _number_style(table: Table, first: int) -> NumberStyle:
    """What one pass over the file shows, which spares the row reader's slow survey of it."""
    mark = table.decimal or ("," if table.delimiter == ";" else ".")
    numbers = [reader for reader in table.readers if reader.column.kind == "number"]
    if not numbers or mark == table.delimiter:
        return NumberStyle(mark)

    def are_all(number: str) -> bool:
        pattern = _rows_pattern(table, {reader.place: number for reader in numbers})
        with suppress(_NotPlain, pl.exceptions.PolarsError):  # the pattern may be too large
            return all(on_threads(lambda chunk: _matches(chunk, pattern), _chunks(table, first)))
        return False

    plain = f'{PLAIN_NUMBERS[mark]}|"(?:{PLAIN_NUMBERS[mark]})?"'
    is_uniform = are_all(f"(?:{plain}|)")
    without_marks = rf'[^.,"\r\n{_delimiter(table)}]*'
    is_settled = bool(table.decimal) and (is_uniform or are_all(f"(?:{plain}|{without_marks})"))
    if is_settled:
        for reader in numbers:
            reader.settled_decimal = mark
    return NumberStyle(mark, is_uniform, is_settled)


def _chunks(table: Table, first: int) -> Iterator[bytes]:
    """The lines from `first` on, many at a time. Each is whole, and ends with a line feed."""
    with table.source.path.open("rb") as stream:
        above = b"".join(stream.readline(ceilings.ROW_LENGTH) for _ in range(first - 1))
        if len(above.splitlines()) != first - 1 or not above.endswith(b"\n"):
            raise _NotPlain
        while chunk := stream.read(_to_a_line_end(stream)):
            if not chunk.endswith(b"\n"):
                if stream.peek(1):
                    raise _NotPlain
                chunk += b"\n"
            yield chunk


def _to_a_line_end(stream: IO[bytes]) -> int:
    """The size of the next chunk. Knowing it beforehand saves copying the chunk."""
    start = stream.tell()
    stream.seek(start + CHUNK_BYTES)
    rest = stream.readline(ceilings.ROW_LENGTH)
    stream.seek(start)
    return CHUNK_BYTES + len(rest)


def _cells(table: Table, chunk: bytes, *, is_whole: bool) -> pl.DataFrame:
    """A row of text for each line. It is empty unless the line is sure to be one whole row."""
    step = ceilings.CELL_LENGTH // 2
    is_long = any(chunk.find(b"\n", at, at + step) < 0 for at in range(0, len(chunk), step))
    has_lone_return = b"\r" in chunk and chunk.count(b"\r") != chunk.count(b"\r\n")
    if is_long or has_lone_return or b"\x1a" in chunk:
        raise _NotPlain
    with suppress(pl.exceptions.PolarsError):
        cells = _split(table, chunk)
        # Polars refuses a row that is too long, and fills one that is too short with nulls.
        is_sure = not cells[:, -1].has_nulls() and not any(byte in chunk for byte in _TELLTALES)
        if is_whole or is_sure or _matches(chunk, _rows_pattern(table, {})):
            return cells
    try:
        return _split(table, _without_odd_lines(table, chunk))
    except pl.exceptions.PolarsError:
        raise _NotPlain from None


def _without_odd_lines(table: Table, chunk: bytes) -> bytes:
    lines = chunk.decode().split("\n")[:-1]
    are_whole = (pl.Series(lines) + "\n").str.contains(_rows_pattern(table, {}))
    for at, line in [(at, lines[at]) for at in (~are_whole).arg_true()]:
        # A cell whose quotation mark is open may take in the lines that follow.
        count = ceilings.ROW_LINES if '"' in line else 1
        if at + count > len(lines):
            raise _NotPlain
        lines[at : at + count] = [""] * count
    return "\n".join([*lines, ""]).encode()


def _split(table: Table, lines: bytes) -> pl.DataFrame:
    mark, schema = table.delimiter or ",", dict.fromkeys(map(str, range(table.width)), pl.String)
    # Polars takes the number of columns from the first line, which may be an empty one.
    header = mark.join(schema).encode() + b"\n"
    nulls = "" if b'"' in lines else None  # an empty cell without quotation marks is null anyway
    return pl.read_csv(header + lines, separator=mark, schema=schema, null_values=nulls)


def _rows_pattern(table: Table, special: Mapping[int, str]) -> str:
    """That of lines which are empty or have all their cells, plainly quoted.

    `special` has the pattern of the cells at some places.
    """
    mark, never = _delimiter(table), r'"\r\n\uFEFF'
    # In a line with a quotation mark, the row reader drops the spaces at the start of a cell.
    unquoted = f"[^ {never}{mark}][^{never}{mark}]*"
    cell = f'(?:{unquoted}|"(?:[^{never}]|"")*"|)'
    row = mark.join(special.get(place, cell) for place in range(table.width))
    return rf"^(?:(?:{row})?\r?\n)*$"


def _delimiter(table: Table) -> str:
    return rf"\x{ord(table.delimiter or ','):02x}"


def _matches(chunk: bytes, pattern: str) -> bool:
    return bool(pl.Series([chunk]).cast(pl.String).str.contains(pattern).item())
