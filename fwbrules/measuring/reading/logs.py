"""A log cut into days, so that no more than a day of it is ever in memory.

A Parquet file in time order is read in place, a day's rows at a time. Any other file is scanned
once, and its rows are put aside by day in scratch files.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import cast

import polars as pl

from fwbrules.errors import InputError
from fwbrules.measuring.clock import midnight
from fwbrules.measuring.reading import guards
from fwbrules.measuring.reading.layouts import Layout, sides, with_telltales_among
from fwbrules.measuring.reading.sources import File, Given, Inputs, headers_among
from fwbrules.measuring.reading.times import (
    Zones,
    day_of,
    exchange_times,
    number_of,
    per_second,
)
from fwbrules.measuring.reading.validating import joined, typed
from fwbrules.measuring.resolution import DAY, SECOND
from fwbrules.tables import Column, OpenFile, Table, TableOptions, parquet, scanning
from fwbrules.tables.cells import CellReader
from fwbrules.tables.columns import NumberStyle, read_column
from fwbrules.tables.folders import held_twice
from fwbrules.tables.threads import on_threads

_BUCKET_SECONDS = 900  # every zone's days and clock changes begin on a quarter of an hour
_MOST_REREADING = 2
_FIRST_ROWS = 100
_ISINS = pl.col("^isin$").cast(pl.String).cast(pl.Categorical)  # if there is such a column


@dataclass(frozen=True)
class Stored:
    """Typed rows in Arrow's stream format, in scratch files or carried in memory."""

    file: str
    layout: Layout
    blocks: list[Path | bytes]

    def read(self) -> pl.DataFrame:
        rows = joined([pl.read_ipc_stream(block) for block in self.blocks])
        guards.refuse_backward_ties(rows, self.layout, self.file)
        return rows

    def head(self) -> pl.DataFrame:
        return pl.read_ipc_stream(self.blocks[0]).head(_FIRST_ROWS)


@dataclass(frozen=True)
class _InPlace:
    """A day's rows in a Parquet file. They lie between the rows `first` and `last`, from 0."""

    source: File
    positions: dict[str, int]
    layout: Layout
    zones: Zones
    day: date
    first: int
    last: int

    @property
    def file(self) -> str:
        return self.source.name

    def read(self) -> pl.DataFrame:
        with parquet.as_input_error(self.file):
            (part,) = parquet.parts([self.source.path], self.positions)
            rows = part.with_columns(_ISINS).slice(self.first, self.last - self.first + 1).collect()
        rows = self._of_the_day(rows.with_row_index("line", self.first + 1))
        rows = rows.with_columns(
            _read_words(rows, column, self.file)
            for column in self.layout.columns
            if column.name in rows and _needs_reading(rows.schema[column.name], column)
        )
        rows = typed(rows, self.layout, self.file, self.zones)
        guards.refuse_backward_ties(rows, self.layout, self.file)
        return rows

    def _of_the_day(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Those rows that fall on the day, with their time counted from its midnight."""
        times, zone = rows["time"], self.zones.exchange
        start, end = (midnight(self.day + timedelta(days), zone) for days in (0, 1))
        nanoseconds = times.to_physical() * (SECOND // per_second(times.dtype))
        if cast(pl.Datetime, times.dtype).time_zone:
            times = nanoseconds - start
        elif self.zones.given == zone and end - start == 86_400 * SECOND:
            times = nanoseconds - midnight(self.day, "UTC")
        else:
            times = exchange_times(times, self.zones) - number_of(self.day) * DAY
        rows = rows.with_columns(time=times)
        is_today = times.is_between(0, end - start - 1)
        return rows if is_today.all() else rows.filter(is_today)

    def head(self) -> pl.DataFrame:
        return replace(self, last=min(self.last, self.first + _FIRST_ROWS - 1)).read()


def _is_native(kind: pl.DataType, column: Column) -> bool:
    """Whether a Parquet column can be read without the rest of its file."""
    if column.kind in ("date", "datetime"):
        return isinstance(kind, pl.Datetime)
    if column.kind == "number":
        return kind.is_numeric() or kind == pl.Null
    return kind.is_integer() or kind in (pl.String, pl.Categorical, pl.Enum, pl.Boolean, pl.Null)


def _needs_reading(kind: pl.DataType, column: Column) -> bool:
    if column.kind == "boolean":
        return kind != pl.Boolean
    return column.kind in ("word", "text") and column.name != "isin"


def _read_words(rows: pl.DataFrame, column: Column, file: str) -> pl.Series:
    """Words, truths or text in their canonical form, as in any table."""
    reader = CellReader(column, 0, None, TableOptions())
    cells, lines = rows[column.name], rows["line"]
    read = read_column(reader, cells, lines, None, NumberStyle("."))
    if read.unreadable.any():
        first = read.unreadable.arg_true()[0]
        try:
            reader.read(cells.cast(pl.String)[first], lines[first])
        except InputError as error:
            raise InputError(error.message, file, lines[first]) from None
    return read.values.alias(column.name)


Piece = Stored | _InPlace
"""One file's rows of one day. `read` types them, and counts `time` from midnight."""


def portable(piece: Piece) -> Piece:
    """The same for another process, which cannot see the scratch folder."""
    if isinstance(piece, _InPlace) and not piece.source.is_frame:
        return piece
    return Stored(
        piece.file,
        piece.layout,
        [piece.read().write_ipc_stream(None, compression="lz4").getvalue()],
    )


class Log:
    """`days` holds each day's pieces in the order of the files. `columns` are those of any file."""

    def __init__(self, given: Given, layout: Layout, inputs: Inputs, zones: Zones) -> None:
        self.days: dict[date, list[Piece]] = {}
        self.columns: set[str] = set()
        self.unread: list[str] = []
        """The headers of the columns that are not read. pandas' index has none."""
        self.marks: tuple[str | None, str | None] = (None, None)
        """The delimiter and the decimal mark of the last file."""
        self.files = inputs.files(given, layout.name)
        self.zones = zones
        self._inputs = inputs
        first_days = set()
        for file in self.files:
            pieces = self._read(file, layout)
            for day, piece in pieces.items():
                self.days.setdefault(day, []).append(piece)
            if pieces:
                first_days.add(min(pieces))
        for day in sorted(first_days):
            _refuse_copies(self.days[day])

    def _read(self, file: File, layout: Layout) -> dict[date, Piece]:
        inputs = self._inputs
        with inputs.source(file, main=layout.name == "quotes") as (source, options):
            self._layout, table = _table(inputs, source, layout, options)
            guards.refuse_orders(table, self._layout)
            is_own_parquet = source.format == "parquet" and source.files == [file.path]
            pieces = self._in_place(file, table) if is_own_parquet else None
            pieces = pieces or self._scanned(table)
            self.marks = table.delimiter, table.decimal if table.delimiter else options.decimal
            self.columns.update(table.positions.keys() - self._layout.telltales)
            read = {table.positions[name] for name in self.columns & table.positions.keys()}
            unread = {
                name: place
                for place, name in enumerate(table.header)
                if place not in read and place != table.day_place
            }
            self.unread += [name for name in unread if name and name not in self.unread]
            inputs.warnings += table.warnings + guards.check_without_isin(table, unread)
            return pieces

    def isins(self) -> set[str]:
        pieces = (piece for each in self.days.values() for piece in each)
        return {isin.strip().upper() for p in pieces for isin in p.read()["isin"].unique()}

    def _in_place(self, file: File, table: Table) -> dict[date, Piece] | None:
        """The rows of each day, unless the file has something odd or its days are mingled."""
        columns = [column for column in self._layout.columns if column.name in table.positions]
        if any(table.units.get(column.name, column.unit) != column.unit for column in columns):
            return None
        file = file._replace(path=file.path.absolute())
        try:
            (scan,) = parquet.parts([file.path], table.positions)
            schema = scan.collect_schema()
            if not all(_is_native(schema[column.name], column) for column in columns):
                return None
            days = _rows_by_day(scan, schema["time"], self.zones)
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            return None
        rereading = (days["last"] - days["first"] + 1).sum()
        if days["day"].has_nulls() or rereading > _MOST_REREADING * days["rows"].sum():
            return None
        piece = partial(_InPlace, file, table.positions, self._layout, self.zones)
        return {day_of(n): piece(day_of(n), first, last) for n, first, last, _ in days.iter_rows()}

    def _scanned(self, table: Table) -> dict[date, Piece]:
        blocks: dict[int, list[Path | bytes]] = defaultdict(list)
        for paths in on_threads(partial(self._put_aside, file=table.name), self._frames(table)):
            for day, path in paths.items():
                blocks[day].append(path)
        return {day_of(day): Stored(table.name, self._layout, each) for day, each in blocks.items()}

    def _frames(self, table: Table) -> Iterator[pl.DataFrame]:
        """`line` and the canonical columns, without totals. Raises for a row that is unreadable."""
        for batch in scanning.batches(table):
            faulty = [line for line, row in batch.odd.items() if row.error]
            if faulty or batch.values["time"].has_nulls():
                doubtful = batch.filter(batch.values["time"].is_null() | batch.lines.is_in(faulty))
                totals = [
                    row.line
                    for row in doubtful.rows()
                    if not self._inputs.is_wanted(row, table, self._layout)
                ]
                batch = batch.filter(~batch.lines.is_in(totals))
            if len(batch):
                yield batch.values.with_columns(batch.lines)

    def _put_aside(self, batch: pl.DataFrame, file: str) -> dict[int, Path]:
        """A scratch file for each day of the batch. Packing it would cost more than it saves."""
        rows = typed(batch, self._layout, file, self.zones).with_columns(_ISINS)
        paths = {}
        for day, of_day in _by_day(rows).items():
            with NamedTemporaryFile(dir=self._inputs.scratch, delete=False) as stream:
                of_day.with_columns(of_day["time"] - day * DAY).write_ipc_stream(stream.file)
            paths[day] = Path(stream.name)
        return paths


def _by_day(rows: pl.DataFrame) -> dict[int, pl.DataFrame]:
    days = rows["time"] // DAY
    if days.min() == days.max():
        return {days[0]: rows}
    return {day: of_day for (day,), of_day in rows.group_by(days.alias("day"), maintain_order=True)}


def _table(
    inputs: Inputs, source: OpenFile, layout: Layout, options: TableOptions
) -> tuple[Layout, Table]:
    """The table with its layout, which takes in any column that may mark a cancellation."""
    layout, table = _whole_or_by_side(inputs, source, layout, options)
    read = table.positions.values()
    unread = [header for place, header in enumerate(table.header) if place not in read]
    wider = with_telltales_among(layout, unread)
    return wider, table if wider == layout else inputs.table(source, wider, options)


def _whole_or_by_side(
    inputs: Inputs, source: OpenFile, layout: Layout, options: TableOptions
) -> tuple[Layout, Table]:
    """A log of quotes may have a row for each side."""
    try:
        return layout, inputs.table(source, layout, options)
    except InputError:
        if layout.name != "quotes":
            raise
        side, bid = (options.columns.get(name, name) for name in ("side", "bid"))
        if headers_among([side, bid], source, options) != {side}:
            raise
    return sides(layout), inputs.table(source, sides(layout), options)


def _refuse_copies(pieces: list[Piece]) -> None:
    """Two files hold one log if they begin a day with the same rows, whatever their forms."""
    if len(pieces) < 2:
        return
    by_first_row: dict[object, list[tuple[str, list[tuple[object, ...]]]]] = defaultdict(list)
    for piece in pieces:
        rows = piece.head().select(pl.exclude("line", "^fine_.*$")).rows()
        for file, earlier in by_first_row[rows[0]]:
            if rows[: len(earlier)] == earlier[: len(rows)]:
                raise held_twice(piece.file, file)
        by_first_row[rows[0]].append((piece.file, rows))


def _rows_by_day(scan: pl.LazyFrame, kind: pl.DataType, zones: Zones) -> pl.DataFrame:
    """`day`, its `first` and `last` row, and its count of `rows`. Only the times are read."""
    width = _BUCKET_SECONDS * per_second(kind)
    end = pl.col("len").cast(pl.Int64).cum_sum()
    buckets = (
        scan.select((pl.col("time").to_physical() // width).rle().struct.unnest())
        .select(bucket="value", rows="len", first=end - pl.col("len"), last=end - 1)
        .group_by("bucket")
        .agg(pl.min("first"), pl.max("last"), pl.sum("rows"))
        .collect(engine="streaming")
    )
    days = exchange_times((buckets["bucket"] * width).cast(kind), zones) // DAY
    return buckets.group_by(day=days).agg(pl.min("first"), pl.max("last"), pl.sum("rows"))
