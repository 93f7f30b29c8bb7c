"""Reading the exchange's instrument file, a list of the user's own, and closing prices."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from fwbrules.checking.input_columns import columns_for
from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt
from fwbrules.loading.books import as_book
from fwbrules.model.inputs import Input
from fwbrules.plurals import some
from fwbrules.tables import Column, OpenFile, Table, TableOptions, open_records, open_table
from fwbrules.tables.options import is_total
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value
from fwbrules.xetra.instruments import t7
from fwbrules.xetra.instruments.instrument import Instrument, Instruments, Skipped

_ISIN = Column("isin", required=True)
_DESCRIPTION = (
    _ISIN,
    Column("name"),
    Column("mnemonic"),
    Column("currency"),
    Column("valid_from", "date"),
    Column("valid_to", "date"),
    Column(
        "role",
        "word",
        choices=("sponsor", "market_maker"),
        synonyms={"DS": "sponsor", "designated sponsor": "sponsor", "MM": "market_maker"},
    ),
)
_PRICE_HEADERS = ("close", "closing price", "schlusskurs")
_CLOSE_COLUMNS = (
    _ISIN,
    Column("close", "number", required=True, aliases=("reference_price", *_PRICE_HEADERS, "price")),
)


def read_instruments(
    path: str | os.PathLike[str] | OpenFile,
    *,
    book: Book | str | os.PathLike[str] = "xetra",
    options: TableOptions | None = None,
) -> Instruments:
    """By ISIN, each instrument's inputs to `book`.

    The file is Deutsche Börse's T7 instrument file as published, or a table with the column `isin`
    and columns named as the inputs. A row that cannot be read is never guessed at: it is listed
    in `.skipped`, with its line and the reason.

    >>> import fwbrules
    >>> instruments = fwbrules.read_instruments("examples/t7-instruments.csv")
    >>> instruments["DE000EXAMP28"]["max_spread"]
    '3 %'
    >>> rules = fwbrules.in_force("xetra", on=instruments.on)
    >>> quote = dict(bid="21.20", ask="21.60", bid_size=349, ask_size=349)
    >>> rules.evaluate("valid_sponsor_quote", **instruments["DE000EXAMP28"], **quote).value
    True
    """
    options = options or TableOptions()
    declared = as_book(book).inputs
    with open_records(path, options) as source:
        marks = [_ISIN, Column(t7.header_of("type")), *(Column(h) for h in t7.limit_headers())]
        found = Table(source, marks, options).positions
        if t7.header_of("type") in found and any(h in found for h in t7.limit_headers()):
            table = Table(source, t7.columns(declared), options)
            day = t7.stated_day(table, options.date_order)
            return _gathered(table, t7.instruments(table, declared), published=True, on=day)
        inputs = [
            replace(column, aliases=_PRICE_HEADERS) if column.name == "reference_price" else column
            for column in columns_for(declared.values())
            if column.name != "isin"
        ]
        names = {column.name for column in inputs}
        described = [column for column in _DESCRIPTION if column.name not in names]
        table = Table(source, [*described, *inputs], options)
        return _gathered(table, _listed(table, names), published=False, on=None)


def _listed(table: Table, names: set[str]) -> Iterator[Instrument | Skipped]:
    for line, _, values, error in table:
        isin = values["isin"].upper() if "isin" in values else None
        if error or isin is None:
            yield Skipped(line, isin, error.message if error else "isin is empty")
            continue
        first, last = (
            date.fromisoformat(values[name]) if name in values else None
            for name in ("valid_from", "valid_to")
        )
        yield Instrument(
            isin,
            line,
            FrozenDict({name: value for name, value in values.items() if name in names}),
            name=values.get("name"),
            mnemonic=values.get("mnemonic"),
            currency=values.get("currency", "").upper() or None,
            valid_from=first,
            valid_to=last,
            role=values.get("role"),
        )


def _gathered(
    table: Table, entries: Iterable[Instrument | Skipped], *, published: bool, on: date | None
) -> Instruments:
    by_isin: dict[str, list[Instrument]] = {}
    skipped, remarks = [], []
    for entry in entries:
        if is_total(entry.isin):
            remarks.append(f"{table.name}:{entry.line}: this row is a total, and no instrument")
        elif isinstance(entry, Skipped):
            skipped.append(entry)
        else:
            by_isin.setdefault(entry.isin, []).append(entry)
    if not by_isin and not skipped:
        raise InputError("the file lists no instrument", table.name)
    unreadable = {entry.isin: entry.line for entry in skipped}
    kept = {}
    left_out: list[Skipped] = []
    for isin, rows in by_isin.items():
        rows.sort(key=lambda row: row.valid_from or date.min)
        if isin in unreadable:  # an earlier row must not stand in for a later one
            why = f"its row on line {unreadable[isin]} is unreadable"
            left_out += (Skipped(row.line, isin, why) for row in rows)
        elif reason := _contradiction(rows):
            skipped.extend(Skipped(row.line, isin, reason) for row in rows)
        else:
            kept[isin] = tuple(rows)
    by_line = attrgetter("line")
    if idle := [f"{r.isin} ({excerpt(r.status)})" for rs in kept.values() for r in rs if r.status]:
        remarks.append(f"{table.name}: not active: {some(idle)}")
    return Instruments(
        table.name,
        published,
        on,
        frozenset(table.positions),
        FrozenDict(kept),
        tuple(sorted(skipped + left_out, key=by_line)),
        (*table.warnings, *remarks),
        min(skipped, key=by_line, default=None),
    )


def _contradiction(rows: list[Instrument]) -> str | None:
    first: dict[object, Instrument] = {}
    for other in rows:
        one = first.setdefault((other.currency, other.valid_from), other)
        if (one.inputs, one.valid_to, one.role) != (other.inputs, other.valid_to, other.role):
            return f"lines {one.line} and {other.line} disagree on the same instrument and day"
    return None


class Closes(NamedTuple):
    """The close of each ISIN as canonical text, and the rows that could not be read."""

    prices: Mapping[str, str]
    errors: tuple[InputError, ...] = ()
    warnings: tuple[str, ...] = ()


def read_closes(
    path: str | os.PathLike[str], price: Input, known: Mapping[str, object], options: TableOptions
) -> Closes:
    """The closes of a file, each valid as `price`. One for an ISIN not `known` gets a warning."""
    parse = replace(price, name="close").parse
    prices: dict[str, str] = {}
    first: dict[str, tuple[int, Value]] = {}
    errors = []
    with open_table(path, _CLOSE_COLUMNS, options) as table:
        for line, _, values, error in table:
            isin, close = values.get("isin", "").upper(), values.get("close")
            try:
                if error:
                    raise error
                if close is None:
                    continue
                if not isin:
                    raise InputError("isin is empty")
                value = parse(close)
                first_line, first_value = first.setdefault(isin, (line, value))
                if first_line == line:
                    prices[isin] = close
                elif value != first_value:
                    prices.pop(isin, None)
                    message = f"{excerpt(isin)} has another close on line {first_line}; keep one"
                    raise InputError(message)
            except InputError as fault:
                errors.append(InputError(fault.message, table.name, line))
        warnings = table.warnings
    if not prices and not errors:
        raise InputError("the file has no close", table.name)
    if unknown := [isin for isin in prices if isin not in known]:
        more = f", nor are {len(unknown) - 1} more" if unknown[1:] else ""
        message = f"{excerpt(unknown[0])} is not among the instruments that were read{more}"
        warnings.append(str(InputError(message, table.name, first[unknown[0]][0])))
    return Closes(prices, tuple(errors), tuple(warnings))
