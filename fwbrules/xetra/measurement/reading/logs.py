"""A log cut into days, so that no more than a day of it is ever in memory.

A Parquet file in time order is read in place, a day's rows at a time. Any other file is parsed
once, and its rows are put aside by day in a scratch file.
"""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import BinaryIO, Protocol

import polars as pl

from fwbrules.errors import InputError, excerpt
from fwbrules.tables import Table, TableOptions
from fwbrules.xetra.measurement.reading import batches
from fwbrules.xetra.measurement.reading.layouts import QUOTES, Layout
from fwbrules.xetra.measurement.reading.sources import File, Given, Inputs
from fwbrules.xetra.measurement.reading.times import (
    Zones,
    day_of,
    exchange_times,
    number_of,
    per_second,
)
from fwbrules.xetra.measurement.reading.validating import joined, typed
from fwbrules.xetra.measurement.totals import DAY, SECOND

SCANNED_FROM_BYTES = 2**16
_BUCKET_SECONDS = 900  # every zone's days and clock changes begin on a quarter of an hour
_MOST_REREADING = 2


class Piece(Protocol):
    """One file's rows of one day."""

    @property
    def file(self) -> str: ...

    def read(self) -> pl.DataFrame:
        """The typed rows in the file's order, with `time` counted from midnight."""

    def portable(self) -> "Piece":
        """The same for another process, which cannot see the scratch folder."""


def _packed(rows: pl.DataFrame) -> bytes:
    return rows.write_ipc_stream(None, compression="lz4").getvalue()


@dataclass(frozen=True)
class Carried:
    file: str
    blocks: list[bytes]

    def read(self) -> pl.DataFrame:
        return joined([pl.read_ipc_stream(io.BytesIO(block)) for block in self.blocks])

    def portable(self) -> "Carried":
        return self


@dataclass(frozen=True)
class _PutAside:
    file: str
    path: Path
    spans: list[tuple[int, int]] = field(default_factory=list)

    def read(self) -> pl.DataFrame:
        return self.portable().read()

    def portable(self) -> Carried:
        blocks = []
        with self.path.open("rb") as stream:
            for start, length in self.spans:
                stream.seek(start)
                blocks.append(stream.read(length))
        return Carried(self.file, blocks)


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
        try:
            scan = batches.scan_parquet(str(self.source.path), self.positions)
            if "isin" in self.positions:  # far cheaper within the scan than after it
                scan = scan.with_columns(pl.col("isin").cast(pl.String).cast(pl.Categorical))
            rows = batches.numbered(scan, self.first, self.last - self.first + 1)
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
            message = f"this is not a readable Parquet file ({excerpt(error)})"
            raise InputError(message, self.file) from None
        times = rows["time"]
        if self._is_local(times):
            times = times.to_physical() * (SECOND // per_second(times.dtype))
        else:
            times = exchange_times(times, self.zones)
        times -= number_of(self.day) * DAY
        rows = rows.with_columns(time=times)
        is_today = times.is_between(0, DAY - 1)
        rows = rows if is_today.all() else rows.filter(is_today)
        return typed(rows, self.layout, self.file, self.zones)

    def _is_local(self, times: pl.Series) -> bool:
        assert isinstance(times.dtype, pl.Datetime)
        return times.dtype.time_zone is None and self.zones.given == self.zones.exchange

    def portable(self) -> Piece:
        return Carried(self.file, [_packed(self.read())]) if self.source.is_frame else self


class Log:
    """`days` holds each day's pieces in the order of the files. `columns` are those of any file."""

    def __init__(self, given: Given, layout: Layout, inputs: Inputs, zones: Zones) -> None:
        self.days: dict[date, list[Piece]] = defaultdict(list)
        self.columns: set[str] = set()
        self.files = inputs.files(given, layout.name)
        self._layout, self._zones = layout, zones
        self._scratch = inputs.scratch / layout.name
        for file in self.files:
            with inputs.source(file, main=layout is QUOTES) as (source, options):
                table = inputs.table(source, layout, options)
                is_own_parquet = source.format == "parquet" and source.path == file.path
                pieces = self._in_place(file, table) if is_own_parquet else None
                if pieces is None:
                    is_large = source.path.stat().st_size >= SCANNED_FROM_BYTES
                    pieces = self._parsed(table, options, scan=is_large)
                for day, piece in pieces:
                    self.days[day].append(piece)
                self.columns.update(table.positions)
                inputs.warnings += (*table.warnings, *_unread_without_isin(table))
        self.days = dict(self.days)

    def isins(self) -> set[str]:
        pieces = (piece for each in self.days.values() for piece in each)
        return {isin.strip().upper() for p in pieces for isin in p.read()["isin"].unique()}

    def _in_place(self, file: File, table: Table) -> list[tuple[date, Piece]] | None:
        """The rows of each day, unless the file has something odd or its days are mingled."""
        file = file._replace(path=file.path.absolute())
        scan = batches.scan_parquet(str(file.path), table.positions)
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
        return [
            (day, _InPlace(file, table.positions, self._layout, self._zones, day, first, last))
            for number, first, last, _ in days.iter_rows()
            for day in [day_of(number)]
        ]

    def _parsed(self, table: Table, options: TableOptions, scan: bool) -> list[tuple[date, Piece]]:
        with self._scratch.open("ab") as stream:
            if scan:
                with suppress(batches.NotPlain):
                    plain = batches.scanned_batches(table, self._layout, options)
                    return list(self._put_aside(plain, table.name, stream))
            return list(self._put_aside(batches.read_batches(table), table.name, stream))

    def _put_aside(
        self, rows: Iterable[pl.DataFrame], file: str, stream: BinaryIO
    ) -> Iterator[tuple[date, Piece]]:
        pieces: dict[int, _PutAside] = {}
        for batch in rows:
            batch = typed(batch, self._layout, file, self._zones)
            batch = batch.with_columns(day=pl.col("time") // DAY, time=pl.col("time") % DAY)
            by_day = batch.partition_by("day", as_dict=True, include_key=False)
            for (day,), of_day in by_day.items():
                piece = pieces.setdefault(day, _PutAside(file, self._scratch))
                piece.spans.append((stream.tell(), stream.write(_packed(of_day))))
        return ((day_of(number), piece) for number, piece in pieces.items())


def _unread_without_isin(table: Table) -> Iterator[str]:
    """Rows without an ISIN hold for all instruments, so a column that may hold one is named."""
    read = table.positions.values()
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
