"""Parquet files and frames, through Polars. A record's line is its row's number."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import polars as pl

from fwbrules.errors import InputError, excerpt
from fwbrules.tables import from_pandas
from fwbrules.tables.records import Exact, Record

_BATCH_ROWS = 20_000


def saved(frame: Any, path: Path, name: str) -> Path:
    """A frame as a Parquet file, so that its cells are read by the same rules as a file's."""
    try:
        if from_pandas.is_pandas(frame):
            frame = from_pandas.to_table(frame)
        elif frame is None:
            raise TypeError("got None")
        elif not isinstance(frame, pl.DataFrame | pl.LazyFrame):
            frame = pl.DataFrame(frame, infer_schema_length=None, strict=False)
        frame.lazy().sink_parquet(path, compression="lz4")
    except (pl.exceptions.PolarsError, TypeError, ValueError) as error:
        message = f"this is neither a file nor a frame that can be read ({excerpt(error, 200)})"
        raise InputError(message, name) from None
    return path


@contextmanager
def as_input_error(file: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError(f"this is not a readable Parquet file ({excerpt(error)})", file) from None


def parquet_records(path: Path, file: str) -> Iterator[Record]:
    with as_input_error(file):
        table = pl.scan_parquet(path, glob=False)
        schema = table.collect_schema()
        yield Record(0, schema.names())
        texts = [_as_text(position, kind) for position, kind in enumerate(schema.dtypes())]
        makers = [Exact if kind.is_numeric() else str for kind in schema.dtypes()]
        for start in count(0, _BATCH_ROWS):
            batch = table.slice(start, _BATCH_ROWS).select(texts).collect()
            if batch.is_empty():
                return
            for number, row in enumerate(batch.iter_rows(), start + 1):
                yield Record(number, [make(cell) for make, cell in zip(makers, row, strict=True)])


def _as_text(position: int, kind: pl.DataType) -> pl.Expr:
    column = pl.nth(position)
    if kind.is_nested():
        wrapped = pl.struct(v=column).struct.json_encode()  # Polars encodes only a struct
        column = pl.when(column.is_not_null()).then(wrapped.str.extract(r'^\{"v":(.*)\}$'))
    elif kind == pl.Binary:
        column = column.bin.encode("hex")
    elif kind == pl.Duration:
        column = column.dt.total_nanoseconds().cast(pl.String) + " ns"
    return column.cast(pl.String).fill_null("").alias(str(position))
