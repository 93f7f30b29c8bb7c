"""A log cut into days, so that no more than a day of it is ever in memory.

A Parquet file in time order is read in place, a day's rows at a time. Any other file is parsed
once, and its rows are put aside by day in scratch files.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import cast

import polars as pl

from fwbrules.columnar import scanning
from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.executing import on_threads
from fwbrules.measuring.reading import batches
from fwbrules.measuring.reading.layouts import QUOTES, SIDES, Layout
from fwbrules.measuring.reading.sources import File, Given, Inputs
from fwbrules.measuring.reading.times import (
    Zones,
    day_of,
    exchange_times,
    midnight,
    number_of,
    per_second,
)
from fwbrules.measuring.reading.validating import joined, typed
from fwbrules.measuring.resolution import DAY, SECOND
from fwbrules.tables import OpenFile, Table, TableOptions
from fwbrules.tables.parquet import as_input_error

_SCANNED_FROM_BYTES = 2**16
_BUCKET_SECONDS = 900  # every zone's days and clock changes begin on a quarter of an hour
_MOST_REREADING = 2
_ISINS = pl.col("^isin$").cast(pl.String).cast(pl.Categorical)  # if there is such a column


@dataclass(frozen=True)
class Stored:
    """Typed rows in Arrow's stream format, in scratch files or carried in memory."""

    file: str
    blocks: list[Path | bytes]

    def read(self) -> pl.DataFrame:
        return joined([pl.read_ipc_stream(block) for block in self.blocks])


@dataclass(frozen=True)
class _InPlace:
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
        with as_input_error(self.file):
            scan = scanning.parquet_columns(self.source.path, self.positions).with_columns(_ISINS)
            rows = scanning.numbered(scan, self.first, self.last - self.first + 1)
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
        rows = rows if is_today.all() else rows.filter(is_today)
        return typed(rows, self.layout, self.file, self.zones)


Piece = Stored | _InPlace
"""One file's rows of one day. `read` types them, and counts `time` from midnight."""


def portable(piece: Piece) -> Piece:
    """The same for another process, which cannot see the scratch folder."""
    if isinstance(piece, _InPlace) and not piece.source.is_frame:
        return piece
    return Stored(piece.file, [piece.read().write_ipc_stream(None, compression="lz4").getvalue()])


class Log:
    """`days` holds each day's pieces in the order of the files. `columns` are those of any file."""

    def __init__(
        self, given: Given, layout: Layout, inputs: Inputs, zones: Zones, is_growing: bool = False
    ) -> None:
        self.days: dict[date, list[Piece]] = defaultdict(list)
        self.columns: set[str] = set()
        self.marks: tuple[str | None, str | None] = (None, None)
        """The delimiter and the decimal mark of the last file."""
        self.files = inputs.files(given, layout.name)
        self._zones, self._inputs = zones, inputs
        for file in map(inputs.whole_lines, self.files) if is_growing else self.files:
            with inputs.source(file, main=layout is QUOTES) as (source, options):
                self._layout, table = _table(inputs, source, layout, options)
                is_own_parquet = source.format == "parquet" and source.path == file.path
                pieces = self._in_place(file, table) if is_own_parquet else None
                for day, piece in (pieces or self._parsed(table, options)).items():
                    self.days[day].append(piece)
                self.marks = table.delimiter, table.decimal if table.delimiter else options.decimal
                self.columns.update(table.positions)
                inputs.warnings += (*table.warnings, *_unread_without_isin(table))
                inputs.warnings += () if zones.is_stated else _in_fix_form(table)
        self.days = dict(self.days)

    def isins(self) -> set[str]:
        pieces = (piece for each in self.days.values() for piece in each)
        return {isin.strip().upper() for p in pieces for isin in p.read()["isin"].unique()}

    def _in_place(self, file: File, table: Table) -> dict[date, Piece] | None:
        """The rows of each day, unless the file has something odd or its days are mingled."""
        file = file._replace(path=file.path.absolute())
        scan = scanning.parquet_columns(file.path, table.positions)
        try:
            schema = scan.collect_schema()
            columns = (column for column in self._layout.columns if column.name in schema)
            if not all(batches.is_native(schema[column.name], column) for column in columns):
                return None
            days = _rows_by_day(scan, schema["time"], self._zones)
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            return None
        rereading = (days["last"] - days["first"] + 1).sum()
        if days["day"].has_nulls() or rereading > _MOST_REREADING * days["rows"].sum():
            return None
        return {
            day: _InPlace(file, table.positions, self._layout, self._zones, day, first, last)
            for number, first, last, _ in days.iter_rows()
            for day in [day_of(number)]
        }

    def _parsed(self, table: Table, options: TableOptions) -> dict[date, Piece]:
        def scanned(batch: pl.DataFrame) -> dict[int, Path]:
            return self._put_aside(batches.plain(batch, table, self._layout, options), table.name)

        places = table.positions | ({} if table.day_place is None else {"day": table.day_place})
        if table.source.path.stat().st_size >= _SCANNED_FROM_BYTES:
            with suppress(scanning.NotPlain, pl.exceptions.ComputeError):
                return _stored(on_threads(scanned, scanning.scan(table, places)), table)
        read = batches.read_batches(table, self._inputs.readable(table, self._layout))
        return _stored((self._put_aside(batch, table.name) for batch in read), table)

    def _put_aside(self, batch: pl.DataFrame, file: str) -> dict[int, Path]:
        """A scratch file for each day of the batch. Packing it would cost more than it saves."""
        rows, time = typed(batch, self._layout, file, self._zones), pl.col("time")
        rows = rows.with_columns(_ISINS, day=time // DAY, time=time % DAY)
        paths = {}
        for (day,), of_day in rows.partition_by("day", as_dict=True, include_key=False).items():
            with NamedTemporaryFile(dir=self._inputs.scratch, delete=False) as stream:
                of_day.write_ipc_stream(stream.file)
            paths[day] = Path(stream.name)
        return paths


def _stored(put_aside: Iterable[dict[int, Path]], table: Table) -> dict[date, Piece]:
    blocks = defaultdict[int, list[Path | bytes]](list)
    for paths in put_aside:
        for day, path in paths.items():
            blocks[day].append(path)
    return {day_of(day): Stored(table.name, paths) for day, paths in blocks.items()}


def _table(
    inputs: Inputs, source: OpenFile, layout: Layout, options: TableOptions
) -> tuple[Layout, Table]:
    try:
        return layout, inputs.table(source, layout, options)
    except InputError:
        if layout is QUOTES:
            with suppress(InputError):
                return SIDES, inputs.table(source, SIDES, options)
        raise


def _in_fix_form(table: Table) -> Iterator[str]:
    if re.match(batches.FIX_DATE, table.first_cell("time")):
        text = "the times are in FIX's form, which is in UTC, but are read as the exchange's"
        yield str(InputError(f"{text}; give --timezone UTC", table.name))


def _unread_without_isin(table: Table) -> Iterator[str]:
    """Rows without an ISIN hold for all instruments, so a column that may hold one is named."""
    read = (*table.positions.values(), table.day_place)
    unread = [name for place, name in enumerate(table.header) if place not in read]
    if unread and "isin" not in table.positions:
        text = (
            f"there is no column isin, so every row holds for all instruments; "
            f"if '{excerpt(unread[0])}' or another column names one, call that column isin"
        )
        yield str(InputError(text, table.name, table.header_line))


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
