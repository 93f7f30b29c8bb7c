"""Parquet and Arrow files and frames, through Polars. A record's line is its row's number."""

import os
import re
from base64 import b64decode
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import polars as pl

from fwbrules.errors import InputError, excerpt
from fwbrules.output import writing_scratch
from fwbrules.tables import from_pandas
from fwbrules.tables.folders import partition
from fwbrules.tables.records import Record

_BATCH_ROWS = 20_000
# Polars does not tell how a column is stored. In the footer, this begins an INT96 column's name.
_INT96 = rb"(?s)\x15\x06(?:\x15.\x15|\x25).\x18."
_OFFSET = rb"[\x03\x05\x06]\0\0\0[+-]\d\d|\x01\0\0\0Z\0"  # a zone in an Arrow schema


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
    _allow_offsets(table.schema.serialize().to_pybytes())
    return pl.scan_arrow_c_stream(table)


@contextmanager
def as_input_error(file: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError(
            f"this is not a readable Parquet or Arrow file ({excerpt(error)})", file
        ) from None


def scan(path: Path) -> pl.LazyFrame:
    """One file, with the columns that folders name, and with zones that Polars knows."""
    rows, footer = _opened(path)
    schema = rows.collect_schema()
    instants = (
        pl.nth(place).dt.convert_time_zone("UTC")
        for place, (name, kind) in enumerate(schema.items())
        if isinstance(kind, pl.Datetime)
        if has_offset(kind) or re.search(_INT96 + re.escape(name.encode()), footer)
    )
    cells = {key: cell for key, cell in partition(path).items() if key not in schema}
    return rows.with_columns(*instants, *(pl.lit(c, pl.String).alias(k) for k, c in cells.items()))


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


def has_offset(kind: pl.Datetime) -> bool:
    return kind.time_zone == "Z" or str(kind.time_zone).startswith(("+", "-"))


def _opened(path: Path) -> tuple[pl.LazyFrame, bytes]:
    with path.open("rb") as stream:
        if (magic := stream.read(4)) != b"PAR1":
            _allow_offsets(stream.read(2**20))
            if magic == b"ARRO":
                return pl.scan_ipc(path, glob=False), b""
            return pl.read_ipc_stream(path).lazy(), b""
        end = stream.seek(-8, os.SEEK_END)
        stream.seek(max(end - int.from_bytes(stream.read(4), "little"), 0))
        footer = stream.read(2**20)
        stream.seek(0)
        _allow_offsets(b64decode(pl.read_parquet_metadata(stream).get("ARROW:schema", "")))
        return pl.scan_parquet(path, glob=False, hive_partitioning=False), footer


def _allow_offsets(schema: bytes) -> None:
    """Polars panics on a zone such as +05:30 or Z. Its switch must stay on while it reads."""
    if re.search(_OFFSET, schema):
        os.environ.setdefault("POLARS_IGNORE_TIMEZONE_PARSE_ERROR", "1")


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
    is_offset = isinstance(cells.dtype, pl.Datetime) and has_offset(cells.dtype)
    return cells.dt.convert_time_zone("UTC") if is_offset else cells


def _from_bytes(cell: bytes) -> str:
    """Older writers store text as bytes, which Parquet defines as UTF-8."""
    return cell.decode("utf-8", "backslashreplace")
