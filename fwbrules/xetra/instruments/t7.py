"""Deutsche Börse's published instrument file, in the terms of the books `xetra` and `mifid`."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt
from fwbrules.instruments import Instrument, Instruments, Skipped, TickTable, Week
from fwbrules.instruments.lists import ISIN, gather
from fwbrules.loading.books import load
from fwbrules.tables import Column, OpenFile, Row, Table, TableOptions, name_key
from fwbrules.tables.numbers import read_number
from fwbrules.tables.options import is_total
from fwbrules.values.dates import read_moment
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.functions import WEEKDAYS
from fwbrules.values.literals import Unknown
from fwbrules.xetra import shipped

_LAYOUT = shipped("fwbrules.xetra.instruments", "t7.yaml")
_BAND, _LARGE_IN_SCALE = "liquidity_band", "large_in_scale_threshold"
_NUMBER_UNITS = {
    "spread_percent": "%",
    "spread_absolute": None,
    "min_quote_size": "shares",
    _LARGE_IN_SCALE: None,
}
_SHAPES = {field: re.compile(shape) for field, shape in _LAYOUT["shapes"].items()}
_SEGMENTS = {int(code): segment for code, segment in _LAYOUT["segments"].items()}
_TICKS = _LAYOUT["ticks"]
_TICK_HEADERS = [
    header.format(n=n)
    for n in range(1, int(_TICKS["pairs"]) + 1)
    for header in (_TICKS["tick"], _TICKS["first_limit" if n == 1 else "limit"])
]
_WEEK_RULE = "quote_parameters_weekday"


def header_of(field: str) -> str:
    """The published name of one of the fields in t7.yaml."""
    return str(_LAYOUT["columns"][field])


def is_domestic(isin: str) -> bool:
    return isin.startswith(_LAYOUT["domestic_country"])


class Masthead(NamedTuple):
    """What the first lines of a T7 file say, which tells whether its rows are needed."""

    on: date | None
    week: Week | None


def masthead(source: OpenFile, book: Book, options: TableOptions) -> Masthead | None:
    """That of a T7 file; None for any other table. No row is read."""
    kind = header_of("type")
    spreads = header_of("spread_percent"), header_of("spread_absolute")
    marks = [Column(header, is_sought=False) for header in (kind, *spreads)]
    table = Table(source, [ISIN, *marks], options)
    if kind not in table.positions or table.positions.keys().isdisjoint(spreads):
        return None
    for line, market in _stated(table, "market_label"):
        _check_market(market, table.name, line)
    day = _stated_day(table, options.date_order)
    return Masthead(day, week_of(day, book) if day else None)


def read_rows(source: OpenFile, stated: Masthead, book: Book, options: TableOptions) -> Instruments:
    """The instruments below a masthead."""
    table = Table(source, _columns(book.inputs), options)
    found = gather(table, _rows(table, book.inputs), book)
    return replace(
        found,
        published=True,
        on=stated.on,
        week=stated.week,
        weekly_inputs=tuple(_LAYOUT["weekly_inputs"]),
        currency=_LAYOUT["currency"],
    )


def week_of(day: date, book: Book) -> Week | None:
    """The days that share the limits of `day`.

    The exchange resets them whichever book they are read for, so `xetra` answers for one that
    does not say when.
    """
    if _WEEK_RULE not in book.rule_names:
        book = load("xetra")
    rules = book.on(max(day, book.first_day or day))
    if _WEEK_RULE not in rules:
        return None
    weekday = rules.evaluate(_WEEK_RULE)
    if weekday.value not in WEEKDAYS:
        raise InputError(f"{_WEEK_RULE} must name a day, such as Monday (got {weekday.text})")
    first = day - timedelta(days=(day.weekday() - WEEKDAYS.index(weekday.value)) % len(WEEKDAYS))
    last = first + timedelta(days=len(WEEKDAYS) - 1)
    return Week(first, last, str(weekday.citation))


def _stated(table: Table, label: str) -> Iterator[tuple[int, str]]:
    """The line and value of each entry above the header that has this label."""
    for record in table.preamble:
        if len(record.cells) > 1 and name_key(record.cells[0]) == name_key(_LAYOUT[label]):
            yield record.line, record.cells[1]


def _stated_day(table: Table, date_order: str | None) -> date | None:
    stated = next(_stated(table, "date_label"), None)
    if stated is None:
        return None
    line, text = stated
    try:
        (day,) = set(read_moment(text, date_order).readings.values())
    except ValueError:
        message = f"the file's date is unclear (got {excerpt(text)}); try --date-order"
        raise InputError(message, table.name, line) from None
    return date.fromisoformat(day[:10])


def _check_market(market: str, file: str, line: int) -> None:
    if market.strip().upper() not in ("", _LAYOUT["market"]):
        message = f"the market is {excerpt(market)}, and Xetra's is {_LAYOUT['market']}"
        raise InputError(message, file, line)


def _columns(declared: Collection[str]) -> list[Column]:
    fields = [
        Column(
            header,
            "number" if field in _NUMBER_UNITS else "text",
            required=field in ("isin", "type"),
            unit=_NUMBER_UNITS.get(field),
            bare=True,
            is_sought=False,  # the exchange's other columns have very similar names
        )
        for field, header in _LAYOUT["columns"].items()
        # A bad threshold must not cost the row in a book that never reads it.
        if field != _LARGE_IN_SCALE or field in declared
    ]
    return [*fields, *(Column(header, is_sought=False) for header in _TICK_HEADERS)]


def _rows(table: Table, declared: Collection[str]) -> Iterator[Instrument | Skipped]:
    wanted = set(declared)
    if _BAND not in declared:
        wanted.update(_LAYOUT["xetra_inputs"])
    headers = _LAYOUT["columns"].items()
    for row in table:
        cells = {field: row.values[header] for field, header in headers if header in row.values}
        try:
            _check_shapes(cells)
            if row.error:
                raise row.error
            _check_market(cells.get("market", ""), table.name, row.line)
            yield _instrument(cells, row, wanted)
        except InputError as error:
            yield Skipped(row.line, _isin_anywhere(row), error.message)


def _check_shapes(cells: Mapping[str, str]) -> None:
    for field, shape in _SHAPES.items():
        if field in cells and not shape.fullmatch(cells[field]):
            got = excerpt(cells[field])
            raise InputError(f"the cells look shifted: {header_of(field)} is {got}")


def _isin_anywhere(row: Row) -> str | None:
    """The ISIN of a row that cannot be read, which a shift may have moved to another cell."""
    cells = [row.values.get(header_of("isin"), ""), *(cell.strip() for cell in row.cells)]
    labels = [*filter(_SHAPES["isin"].fullmatch, cells), *filter(is_total, cells)]
    return labels[0].upper() if labels else None


def _instrument(cells: Mapping[str, str], row: Row, wanted: Collection[str]) -> Instrument:
    for field in ("isin", "type"):
        if field not in cells:
            raise InputError(f"{header_of(field)} is empty")
    isin = cells["isin"].upper()
    currency = cells.get("currency", cells.get("settlement_currency", "")).upper() or None
    inputs = _inputs(cells, isin, currency)
    mandates = {
        "sponsor": _mandates(cells.get("sponsors", "")),
        "market_maker": _mandates(cells.get("market_makers", "")),
    }
    members = {
        role: tuple(member for mandate in held for member in mandate)
        for role, held in mandates.items()
    }
    shared = (mandate for held in mandates.values() for mandate in held if len(mandate) > 1)
    is_active = name_key(cells.get("status", "")) == _LAYOUT["active"]
    tick_cells = tuple([row.values.get(header, "") for header in _TICK_HEADERS])
    return Instrument(
        isin,
        row.line,
        FrozenDict({name: value for name, value in inputs.items() if name in wanted}),
        name=cells.get("name"),
        mnemonic=cells.get("mnemonic"),
        currency=currency,
        members=FrozenDict(members),
        agencies=tuple((mandate[0], mandate[-1]) for mandate in shared),
        status=None if is_active else cells.get("status"),
        tick_table=_tick_table(tick_cells, inputs.get(_BAND)),
    )


def _inputs(cells: Mapping[str, str], isin: str, currency: str | None) -> dict[str, object]:
    """All that the row gives, for whichever book."""
    product = _LAYOUT["products"].get(cells["type"].upper())
    if product is None:  # left out, the book's default would make it an equity
        kind = excerpt(cells["type"])
        product = Unknown(f"the book has no product for the instrument type {kind}")
    size, threshold = cells.get("min_quote_size"), cells.get(_LARGE_IN_SCALE)
    inputs = {
        "product": product,
        "segment": _SEGMENTS.get(_code(cells.get("segment")) or 0) if product == "equity" else None,
        "domestic": is_domestic(isin),
        "liquidity_class": _code(cells.get("liquidity_class")),
        "max_spread": _spread(cells, currency),
        "min_quote_size": Decimal(size) if size else None,
        _BAND: _code(_LAYOUT["bands"].get(cells.get(_BAND, "").upper())),
        _LARGE_IN_SCALE: Decimal(f"{Decimal(threshold).normalize():f}") if threshold else None,
        "liquid_market": {"Y": True, "N": False}.get(cells.get("liquid_market", "").upper()),
    }
    return {name: value for name, value in inputs.items() if value is not None}


def _code(cell: str | None) -> int | None:
    """A numeric code, which saving the file again may have turned from 003 into 3 or 3.0."""
    return int(cell.replace(",", ".").partition(".")[0]) if cell else None


def _spread(cells: Mapping[str, str], currency: str | None) -> str | None:
    percent, absolute = cells.get("spread_percent"), cells.get("spread_absolute")
    if percent and absolute:
        names = f"{header_of('spread_percent')} and {header_of('spread_absolute')}"
        raise InputError(f"{names} are both filled")
    if absolute:
        return f"{absolute} {currency or _LAYOUT['currency']}"
    if percent and Decimal(percent) != Decimal(_LAYOUT["placeholder_spread"]):
        return f"{percent} %"
    return None


def _mandates(cell: str) -> list[list[str]]:
    """Each is a member, or a principal and its agent."""
    entries = filter(str.strip, cell.upper().split("#"))
    return [[each.strip() for each in entry.split(_LAYOUT["agency_mark"])] for entry in entries]


@lru_cache(maxsize=64)  # thousands of rows share a few tables
def _tick_table(cells: tuple[str, ...], band: int | None) -> TickTable | None:
    if not any(cells):
        return None
    try:
        return TickTable(FrozenDict(_ticks(cells)), band)
    except InputError as error:
        return TickTable(FrozenDict(), band, error.message)


def _ticks(cells: tuple[str, ...]) -> dict[Decimal, Decimal]:
    """From pairs of a tick and the price below which it holds."""
    mark = "," if "," in cells[0] else "."
    ticks, low = {}, Decimal(0)
    for place in range(0, len(cells), 2):
        tick, limit = (_positive(_TICK_HEADERS[at], cells[at], mark) for at in (place, place + 1))
        ticks[low] = tick
        if limit >= Decimal(_TICKS["no_limit"]) and not any(cells[place + 2 :]):
            return ticks
        if limit <= low:
            raise InputError(f"{_TICK_HEADERS[place + 1]} must be above {low} (got {limit})")
        low = limit
    raise InputError(f"the tick table ends at a price of {low}")


def _positive(header: str, cell: str, mark: str) -> Decimal:
    with suppress(KeyError, ValueError):
        if (number := Decimal(read_number(cell).readings[mark])) > 0:
            return number
    raise InputError(f"{header} must be a number above 0 (got {excerpt(cell or 'nothing')})")
