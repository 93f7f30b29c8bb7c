"""Parquet and Arrow files and frames, through Polars. A record's line is its row's number."""

import filecmp
import os
import re
import shutil
import threading
from base64 import b64decode
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import IO, Any

import polars as pl

from fwbrules.errors import InputError, excerpt
from fwbrules.output import writing_scratch
from fwbrules.tables import from_pandas
from fwbrules.tables.folders import held_twice, partition
from fwbrules.tables.records import Record

_BATCH_ROWS = 20_000
# Polars does not tell how a column is stored. In the footer, this begins an INT96 column's name.
_INT96 = rb"(?s)\x15\x06(?:\x15.\x15|\x25).\x18."
# And this is a column of the type INTERVAL, up to the mark that says so.
_INTERVAL = re.compile(rb"(?s)\x15\x0e\x15\x18\x15.\x18[\x01-\x7f]([^\0-\x1f]+)(\x25)\x2a")
_OFFSET = re.compile(rb"[\x03\x05\x06]\0\0\0[+-]\d\d|\x01\0\0\0Z\0")  # a zone in an Arrow schema
_ARROW_INTERVAL = ["months", "days", "nanoseconds"]
_SWITCHES = ("POLARS_IGNORE_TIMEZONE_PARSE_ERROR", "POLARS_IMPORT_INTERVAL_AS_STRUCT")
_SWITCHING = threading.Lock()


def saved(frame: Any, path: Path, name: str) -> Path:
    """A frame as a Parquet file, so that its cells are read by the same rules as a file's."""
    try:
        if from_pandas.is_pandas(frame):
            frame = from_pandas.to_table(frame)
        elif frame is None:
            raise TypeError("got None")
        elif is_arrow(frame):
            frame = scan_arrow(frame)
        elif not isinstance(frame, pl.DataFrame | pl.LazyFrame):
            frame = pl.DataFrame(frame, infer_schema_length=None, strict=False)
        with writing_scratch(path.parent):
            frame.lazy().sink_parquet(path, compression="lz4")
    except (pl.exceptions.PolarsError, TypeError, ValueError) as error:
        message = f"this is neither a file nor a frame that can be read ({excerpt(error, 200)})"
        raise InputError(message, name) from None
    return path


def is_arrow(frame: object) -> bool:
    return type(frame).__module__.startswith("pyarrow") and hasattr(frame, "schema")


def scan_arrow(table: Any) -> pl.LazyFrame:
    """A PyArrow table, batch or reader, in types that Polars knows."""
    has_interval = any("interval" in str(kind) for kind in table.schema.types)
    if not (has_interval or _OFFSET.search(table.schema.serialize().to_pybytes())):
        return pl.scan_arrow_c_stream(table)
    with _tolerating_odd_types():
        return _in_usual_types(pl.scan_arrow_c_stream(table).collect().lazy()).collect().lazy()


@contextmanager
def as_input_error(file: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError(
            f"this is not a readable Parquet or Arrow file ({excerpt(error)})", file
        ) from None


def readable(path: Path, scratch: Callable[[], Path]) -> Path:
    """The file itself, or a copy without the types on which Polars panics.

    Those are intervals, and zones such as +05:30 or Z. `scratch` names a new temporary file.
    """
    footer, original = _footer(path), path
    intervals = [found[1].decode(errors="replace") for found in _INTERVAL.finditer(footer)]
    if intervals:
        path = _with_intervals_as_bytes(path, footer, scratch())
    elif footer:
        with path.open("rb") as stream:
            arrow_schema = b64decode(pl.read_parquet_metadata(stream).get("ARROW:schema", ""))
        if not _OFFSET.search(arrow_schema):
            return path
    with _tolerating_odd_types():
        rows = _with_partition(_opened(path), original)
        if not intervals and not any(map(_is_odd, rows.collect_schema().dtypes())):
            return path
        unpacked = (
            pl.col(name)
            .bin.reinterpret(dtype=pl.Array(pl.UInt32, 3))
            .arr.to_struct(_ARROW_INTERVAL)
            .struct.with_fields(nanoseconds=pl.field("nanoseconds").cast(pl.Int64) * 10**6)
            for name in intervals
            if name in rows.collect_schema()
        )
        copy = scratch()
        with writing_scratch(copy.parent):
            _in_usual_types(rows.with_columns(unpacked)).sink_parquet(copy, compression="lz4")
    return copy


@contextmanager
def _tolerating_odd_types() -> Iterator[None]:
    """Polars has switches for these types only in the environment, which is put back as it was."""
    with _SWITCHING:
        unset = [name for name in _SWITCHES if name not in os.environ]
        os.environ.update(dict.fromkeys(unset, "1"))
        pl.Config.reload_env_vars()
        try:
            yield
        finally:
            for name in unset:
                del os.environ[name]
            pl.Config.reload_env_vars()


def _with_intervals_as_bytes(path: Path, footer: bytes, copy: Path) -> Path:
    """Not even its switch lets Polars read Parquet's INTERVAL, so the copy does not declare it."""
    undeclared = bytearray(footer)
    for found in _INTERVAL.finditer(footer):
        undeclared[found.start(2)] = 0x55  # what follows is now the field's id, and not its type
    with writing_scratch(copy.parent):
        shutil.copyfile(path, copy)
        with copy.open("r+b") as stream:
            _seek_footer(stream)
            stream.write(undeclared)
    return copy


def _is_interval(kind: pl.DataType) -> bool:
    return isinstance(kind, pl.Struct) and [field.name for field in kind.fields] == _ARROW_INTERVAL


def _is_odd(kind: pl.DataType) -> bool:
    return _is_interval(kind) or has_offset(kind)


def _in_usual_types(rows: pl.LazyFrame) -> pl.LazyFrame:
    """Times with a fixed offset are put in UTC, and intervals become durations."""
    usual = []
    for place, (name, kind) in enumerate(rows.collect_schema().items()):
        if has_offset(kind):
            usual.append(pl.nth(place).dt.convert_time_zone("UTC"))
        elif _is_interval(kind):
            months, days, nanoseconds = (pl.nth(place).struct.field(f) for f in _ARROW_INTERVAL)
            length = pl.duration(days=days, nanoseconds=nanoseconds.cast(pl.Int64), time_unit="ns")
            if rows.select((months != 0).any()).collect().item():  # a month has no fixed length
                in_words = months.cast(pl.String) + " months and " + in_seconds(length)
                length = pl.when(months != 0).then(in_words).otherwise(in_seconds(length))
            usual.append(length.alias(name))
    return rows.with_columns(usual)


def scan(path: Path) -> pl.LazyFrame:
    """One `readable` file, with the columns that its folders name."""
    return _with_partition(_opened(path), path)


def _with_partition(rows: pl.LazyFrame, path: Path) -> pl.LazyFrame:
    schema = rows.collect_schema()
    return rows.with_columns(
        pl.lit(cell, pl.String).alias(name)
        for name, cell in partition(path).items()
        if name not in schema
    )


def _opened(path: Path) -> pl.LazyFrame:
    with path.open("rb") as stream:
        magic = stream.read(4)
    if magic == b"ARRO":
        return pl.scan_ipc(path, glob=False)
    if magic != b"PAR1":
        return pl.read_ipc_stream(path).lazy()
    rows, footer = pl.scan_parquet(path, glob=False, hive_partitioning=False), _footer(path)
    # An INT96 time is in UTC, but Polars reads it without a zone.
    return rows.with_columns(
        pl.nth(place).dt.convert_time_zone("UTC")
        for place, (name, kind) in enumerate(rows.collect_schema().items())
        if isinstance(kind, pl.Datetime) and re.search(_INT96 + re.escape(name.encode()), footer)
    )


def _footer(path: Path) -> bytes:
    """The start of a Parquet file's footer, which declares the columns. An Arrow file has none."""
    with path.open("rb") as stream:
        if stream.read(4) != b"PAR1":
            return b""
        _seek_footer(stream)
        return stream.read(2**20)


def _seek_footer(stream: IO[bytes]) -> None:
    end = stream.seek(-8, os.SEEK_END)
    length = int.from_bytes(stream.read(4), "little")
    stream.seek(max(end - length, 0))


def refuse_copies(files: Sequence[Path], originals: Sequence[Path]) -> None:
    """Two `readable` files with the same rows, and the same partition, would count twice."""
    alike: dict[object, list[Path]] = defaultdict(list)
    for file, original in zip(files, originals, strict=True):
        key = original.stat().st_size, hash(_footer(original)), *partition(original).items()
        for other in alike[key]:
            is_copy = filecmp.cmp(original, other, shallow=False)
            if is_copy and not scan(file).head(1).collect().is_empty():
                raise held_twice(str(original), str(other))
        alike[key].append(original)


def column_names(files: Sequence[Path]) -> list[str]:
    """Those of all the files, in order of appearance."""
    return list(dict.fromkeys(name for file in files for name in scan(file).collect_schema()))


def parts(files: Sequence[Path], places: Mapping[str, int]) -> Iterator[pl.LazyFrame]:
    """Each file in its own types, with those of the columns at `places` that it has, renamed."""
    names = column_names(files)
    for file in files:
        rows = scan(file)
        own = rows.collect_schema().names()
        yield rows.select(
            pl.nth(own.index(names[place])).alias(name)
            for name, place in places.items()
            if names[place] in own
        )


def has_offset(kind: pl.DataType) -> bool:
    if not isinstance(kind, pl.Datetime):
        return False
    return kind.time_zone == "Z" or str(kind.time_zone).startswith(("+", "-"))


def records(files: Sequence[Path], name: str) -> Iterator[Record]:
    """The header, then the rows of one file after the other."""
    with as_input_error(name):
        header = column_names(files)
        yield Record(0, header)
        lines = count(1)
        for file in files:
            yield from _records(scan(file), header, lines)


def _records(rows: pl.LazyFrame, header: list[str], lines: Iterator[int]) -> Iterator[Record]:
    schema = rows.collect_schema()
    texts = [
        as_text(pl.nth(at), kind).alias(name) for at, (name, kind) in enumerate(schema.items())
    ]
    omitted = frozenset(place for place, name in enumerate(header) if name not in schema)
    numbers = frozenset(
        header.index(name)
        for name, kind in schema.items()
        if kind.is_numeric() or kind == pl.Duration
    )
    for start in count(0, _BATCH_ROWS):
        batch = rows.slice(start, _BATCH_ROWS).select(texts).collect()
        if batch.is_empty():
            return
        empty = [""] * len(batch)
        columns = [
            batch[name].fill_null("").to_list() if name in batch else empty for name in header
        ]
        for cells in zip(*columns, strict=True):
            yield Record(next(lines), list(cells), None, numbers, omitted)


def as_text(column: pl.Expr, kind: pl.DataType) -> pl.Expr:
    """A column of any type as the text that its cells would have in a CSV file."""
    if kind == pl.Binary:
        return column.map_elements(_from_bytes, pl.String)
    if kind.is_nested():
        wrapped = pl.struct(v=column).struct.json_encode()  # Polars encodes only a struct
        column = pl.when(column.is_not_null()).then(wrapped.str.extract(r'^\{"v":(.*)\}$'))
    elif kind == pl.Time:  # a cast would drop the fraction
        column = column.dt.to_string("%H:%M:%S%.f")
    elif kind == pl.Duration:
        column = in_seconds(column)
    return column.cast(pl.String)


def in_seconds(durations: pl.Expr) -> pl.Expr:
    seconds = durations.dt.total_nanoseconds().cast(pl.Decimal(38, 9)) / 10**9
    return seconds.cast(pl.String).str.replace(r"\.?0*$", " s")


def legible(cells: pl.Series) -> pl.Series:
    """A frame's durations, bytes and fixed-offset times, in forms that an input can read."""
    if cells.dtype == pl.Duration:
        return pl.select(in_seconds(pl.lit(cells))).to_series()
    if cells.dtype == pl.Binary:
        return cells.map_elements(_from_bytes, pl.String)
    return cells.dt.convert_time_zone("UTC") if has_offset(cells.dtype) else cells


def _from_bytes(cell: bytes) -> str:
    """Older writers store text as bytes, which Parquet defines as UTF-8."""
    return cell.decode("utf-8", "backslashreplace")
