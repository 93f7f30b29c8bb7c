"""The rows of a file, of a Polars or pandas frame, or of a list of mappings."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, Undetermined
from fwbrules.tables import Column, TableOptions, open_table
from fwbrules.tables.options import or_detected


class GivenRow(NamedTuple):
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


def given_rows(
    table: object, columns: Sequence[Column], options: TableOptions | None
) -> Iterator[GivenRow]:
    """Each row, or the error of the first that cannot be read."""
    options = or_detected(options)
    if not isinstance(table, str | os.PathLike):
        options = replace(options, decimal=options.decimal or "point")
    with open_table(table, columns, options) as opened:
        for row in opened:
            if row.error:
                raise row.error
            yield GivenRow(row.values, opened.name, row.line)
        for text in opened.warnings:
            warnings.warn(text, stacklevel=2)
