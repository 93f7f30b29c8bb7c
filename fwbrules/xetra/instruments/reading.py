"""Reading instrument files, whether the exchange's or a user's own, and closing prices."""

import os
from collections.abc import Callable, Collection, Container, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt
from fwbrules.instruments import Instruments, file_on, read_list
from fwbrules.instruments.lists import CLOSE_HEADERS, ISIN
from fwbrules.loading.books import as_book
from fwbrules.model.inputs import Input
from fwbrules.tables import Column, OpenFile, TableOptions, open_records, open_table
from fwbrules.values.literals import Value
from fwbrules.xetra.instruments import t7

Opener = Callable[[], AbstractContextManager[tuple[OpenFile, TableOptions]]]
"""Opens one file, and gives it with the options to read it by."""

_CLOSE_COLUMNS = (
    ISIN,
    Column("close", "number", required=True, aliases=("reference_price", *CLOSE_HEADERS, "price")),
)


def read_instruments(
    path: str | os.PathLike[str],
    *,
    book: Book | str | os.PathLike[str] = "xetra",
    options: TableOptions | None = None,
) -> Instruments:
    """By ISIN, each instrument's inputs to `book`.

    The file is Deutsche Börse's T7 instrument file as published, or a table with the column `isin`
    and columns named as the inputs. A row that cannot be read is never guessed at: it is named in
    `.warnings`, and listed in `.skipped` with its line and the reason.

    >>> import fwbrules
    >>> instruments = fwbrules.read_instruments("examples/t7-instruments.csv")
    >>> share = instruments.find("DE000EXAMP28", "2021-07-30")
    >>> share.name, share["max_spread"]
    ('EXAMPLE TWO AG', '3 %')
    >>> rules = fwbrules.in_force("xetra", on="2021-07-30")
    >>> quote = dict(bid="21.20", ask="21.60", bid_size=349, ask_size=349)
    >>> rules.evaluate("valid_sponsor_quote", **share, **quote).value
    True
    """
    loaded, options = as_book(book), options or TableOptions()
    with open_records(path, options) as source:
        if stated := t7.masthead(source, loaded, options):
            return t7.read_rows(source, stated, loaded, options)
        return read_list(source, loaded, options)


def read_needed(openers: Sequence[Opener], book: Book, days: Collection[date]) -> list[Instruments]:
    """Every list of the user's own, and those T7 files that serve one of `days`.

    Of any other T7 file only the first lines are read. Without days, all are needed.
    """
    found = []
    dated: list[tuple[t7.Masthead, OpenFile, TableOptions]] = []
    with ExitStack() as stack:  # a pipe cannot be opened twice
        for opener in openers:
            source, options = stack.enter_context(opener())
            stated = t7.masthead(source, book, options)
            if stated is None:
                found.append(read_list(source, book, options))
            elif stated.on is None or not days:
                found.append(t7.read_rows(source, stated, book, options))
            else:
                dated.append((stated, source, options))
        mastheads = [stated for stated, _, _ in dated]
        needed = {file_on(mastheads, day) for day in days} if dated else set()
        for stated, source, options in dated:
            if stated in needed:
                found.append(t7.read_rows(source, stated, book, options))
    return found


class Closes(NamedTuple):
    """The close of each ISIN as canonical text, and the rows that could not be read."""

    prices: Mapping[str, str]
    errors: tuple[InputError, ...] = ()
    warnings: tuple[str, ...] = ()


def read_closes(
    path: str | os.PathLike[str], price: Input, known: Container[str], options: TableOptions
) -> Closes:
    """The closes of a file, each valid as `price`. One for an ISIN not `known` gets a warning."""
    parse = replace(price, name="close").parse
    prices: dict[str, str] = {}
    first: dict[str, tuple[int, Value]] = {}
    errors = []
    with open_table(path, _CLOSE_COLUMNS, options) as table:
        for row in table:
            isin, close = row.values.get("isin", "").upper(), row.values.get("close")
            try:
                if row.error:
                    raise row.error
                if close is None:
                    continue
                if not isin:
                    raise InputError("isin is empty")
                value = parse(close)
                first_line, first_value = first.setdefault(isin, (row.line, value))
                if first_line == row.line:
                    prices[isin] = close
                elif value != first_value:
                    prices.pop(isin, None)
                    message = f"{excerpt(isin)} has another close on line {first_line}; keep one"
                    raise InputError(message)
            except InputError as fault:
                errors.append(InputError(fault.message, table.name, row.line))
        warnings = table.warnings
    if not prices and not errors:
        raise InputError("the file has no close", table.name)
    if unknown := [isin for isin in prices if isin not in known]:
        message = f"{excerpt(unknown[0])} is not among the instruments that were read"
        if len(unknown) > 1:
            message += f", nor are {len(unknown) - 1} more"
        line, _ = first[unknown[0]]
        warnings.append(str(InputError(message, table.name, line)))
    return Closes(prices, tuple(errors), tuple(warnings))
