"""The rows of a file, of a Polars or pandas frame, or of a list of mappings."""

import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from fwbrules.columnar import from_pandas
from fwbrules.engine.book import Book
from fwbrules.errors import InputError, Undetermined, excerpt
from fwbrules.tables import Column, TableOptions, open_table


class Entry(NamedTuple):
    """A row of a file or frame."""

    values: Mapping[str, str]
    file: str
    line: int

    def fault(self, message: str) -> InputError:
        return InputError(message, self.file, self.line)

    @property
    def isin(self) -> str | None:
        return self.values["isin"].upper() if "isin" in self.values else None

    def filled(self, name: str) -> str:
        """A cell that must be filled."""
        if name not in self.values:
            raise self.fault(f"{name} is empty")
        return self.values[name]


def is_closed(book: Book, day: date) -> bool:
    """Whether the exchange is known to be closed. An empty row of such a day is only filler."""
    try:
        return book.calendar is not None and not book.calendar.is_open(day)
    except Undetermined:
        return False


def entries(
    table: object, columns: Sequence[Column], options: TableOptions | None
) -> Iterator[Entry]:
    with ExitStack() as stack:
        if isinstance(table, str | os.PathLike):
            path, name = table, None
        else:  # by way of a file, so that a frame's cells are read by the same rules
            path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "frame")
            name = "<frame>"
            _write_frame(table, path)
            options = options or TableOptions()
            options = replace(options, decimal=options.decimal or "point")
        try:
            opened = stack.enter_context(open_table(path, columns, options))
            for row in opened:
                if row.error:
                    raise row.error
                yield Entry(row.values, name or opened.name, row.line)
            for text in opened.warnings:
                warnings.warn(text.replace(opened.name, name or opened.name, 1), stacklevel=2)
        except InputError as error:
            raise InputError(error.message, name or error.file, error.line or None) from None


def _write_frame(table: object, path: Path) -> None:
    try:
        _as_polars(table).write_parquet(path)
    except (TypeError, ValueError, pl.exceptions.PolarsError) as error:
        raise InputError(f"this is neither a file nor a frame ({excerpt(error)})") from None


def _as_polars(table: Any) -> pl.DataFrame:
    if from_pandas.is_pandas(table):
        return from_pandas.to_table(table)
    if isinstance(table, pl.LazyFrame):
        return table.collect()
    return pl.DataFrame(table, infer_schema_length=None, strict=False)
