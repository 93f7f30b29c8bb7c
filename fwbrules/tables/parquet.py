"""Records from a Parquet file, through Polars. A record's line is its row's number."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from fwbrules.errors import InputError, excerpt
from fwbrules.tables.records import Exact, Record

_BATCH_ROWS = 20_000


def parquet_records(path: Path, file: str) -> Iterator[Record]:
    try:
        import polars as pl
    except ImportError:
        message = 'Parquet needs the frames extra: run pip install ".[frames]" in your clone'
        raise InputError(message, file) from None

    @contextmanager
    def as_input_error() -> Iterator[None]:
        try:
            yield
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
            raise InputError(
                f"this is not a readable Parquet file ({excerpt(error)})", file
            ) from None

    def as_text(position: int, kind: pl.DataType) -> pl.Expr:
        column = pl.nth(position)
        if kind.is_nested():
            wrapped = pl.struct(v=column).struct.json_encode()  # Polars encodes only a struct
            column = pl.when(column.is_not_null()).then(wrapped.str.extract(r'^\{"v":(.*)\}$'))
        elif kind == pl.Binary:
            column = column.bin.encode("hex")
        elif kind == pl.Duration:
            column = column.dt.total_nanoseconds().cast(pl.String) + " ns"
        return column.cast(pl.String).fill_null("").alias(str(position))

    with as_input_error():
        table = pl.scan_parquet(path, glob=False)
        schema = table.collect_schema()
    yield Record(0, schema.names())
    texts = [as_text(position, kind) for position, kind in enumerate(schema.dtypes())]
    makers = [Exact if kind.is_numeric() else str for kind in schema.dtypes()]
    for start in count(0, _BATCH_ROWS):
        with as_input_error():
            batch = table.slice(start, _BATCH_ROWS).select(texts).collect()
        if batch.is_empty():
            return
        for number, row in enumerate(batch.iter_rows(), start + 1):
            yield Record(number, [make(cell) for make, cell in zip(makers, row, strict=True)])
