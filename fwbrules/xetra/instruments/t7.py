"""Deutsche Börse's published instrument file, in the terms of the books `xetra` and `mifid`."""

import re
from collections.abc import Collection, Iterator, Mapping
from datetime import date
from decimal import Decimal

from fwbrules.errors import InputError, excerpt
from fwbrules.tables import Column, Row, Table, name_key
from fwbrules.tables.dates import read_moment
from fwbrules.tables.options import is_total
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Unknown
from fwbrules.xetra import shipped
from fwbrules.xetra.instruments.instrument import HOME_CURRENCY, TICK_HEADERS, Instrument, Skipped

_BAND, _LARGE = "liquidity_band", "large_in_scale_threshold"
_NUMBERS = {"spread_percent": "%", "spread_absolute": None, "min_quote_size": "shares"}
_NUMBERS[_LARGE] = None
_LAYOUT = shipped("fwbrules.xetra.instruments", "t7.yaml")
_HEADERS = _LAYOUT["columns"] | {header: header for header in TICK_HEADERS}


def header_of(field: str) -> str:
    """The published name of one of the fields in t7.yaml."""
    return str(_LAYOUT["columns"][field])


def is_domestic(isin: str) -> bool:
    return isin.startswith(_LAYOUT["domestic_country"])


def limit_headers() -> list[str]:
    """The columns of the spread, whose names no list of a user's own would have."""
    return [header_of("spread_percent"), header_of("spread_absolute")]


def columns(declared: Collection[str]) -> list[Column]:
    return [
        Column(
            header,
            "number" if field in _NUMBERS else "text",
            required=field in ("isin", "type"),
            unit=_NUMBERS.get(field),
            bare=True,
        )
        for field, header in _HEADERS.items()
        if field in declared or field != _LARGE  # a bad one must cost no other book the row
    ]


def stated_day(table: Table, date_order: str | None) -> date | None:
    """The day in the lines above the header, if the file still has them."""
    for line, text in _stated(table, "date_label"):
        try:
            (day,) = set(read_moment(text, date_order).readings.values())
        except ValueError:
            message = f"the file's date is unclear (got {excerpt(text)}); try --date-order"
            raise InputError(message, table.name, line) from None
        return date.fromisoformat(day)
    return None


def _stated(table: Table, label: str) -> Iterator[tuple[int, str]]:
    for line, cells, _ in table.preamble:
        if len(cells) > 1 and name_key(cells[0]) == name_key(_LAYOUT[label]):
            yield line, cells[1]


def _check_market(market: str, file: str, line: int) -> None:
    if market.strip().upper() not in ("", _LAYOUT["market"]):
        message = f"the market is {excerpt(market)}, and Xetra's is {_LAYOUT['market']}"
        raise InputError(message, file, line)


def instruments(table: Table, declared: Collection[str]) -> Iterator[Instrument | Skipped]:
    for line, market in _stated(table, "market_label"):
        _check_market(market, table.name, line)
    headers = _HEADERS.items()
    wanted = {*declared, *(() if _BAND in declared else _LAYOUT["xetra_inputs"])}
    for row in table:
        cells = {field: row.values[header] for field, header in headers if header in row.values}
        try:
            _check_shapes(cells)
            if row.error:
                raise row.error
            _check_market(cells.get("market", ""), table.name, row.line)
            yield _instrument(cells, row.line, wanted)
        except InputError as error:
            yield Skipped(row.line, _isin_anywhere(row), error.message)


def _check_shapes(cells: Mapping[str, str]) -> None:
    for field, shape in _LAYOUT["shapes"].items():
        if field in cells and not re.fullmatch(shape, cells[field]):
            got = excerpt(cells[field])
            raise InputError(f"the cells look shifted: {header_of(field)} is {got}")


def _isin_anywhere(row: Row) -> str | None:
    """The ISIN of a row that cannot be read, which a shift may have moved to another cell."""
    shape = _LAYOUT["shapes"]["isin"]
    cells = (row.values.get(header_of("isin"), ""), *(cell.strip() for cell in row.cells))
    named = [cell for cell in cells if re.fullmatch(shape, cell) or is_total(cell)]
    return min(named, key=is_total).upper() if named else None


def _instrument(cells: Mapping[str, str], line: int, wanted: set[str]) -> Instrument:
    for field in ("isin", "type"):
        if field not in cells:
            raise InputError(f"{header_of(field)} is empty")
    isin = cells["isin"].upper()
    currency = cells.get("currency", cells.get("settlement_currency", "")).upper() or None
    # Leaving an unlisted product out would let the book's default make it an equity.
    product = _LAYOUT["products"].get(cells["type"].upper()) or Unknown(
        f"the book has no product for the instrument type {excerpt(cells['type'])}"
    )
    segments = {_code(code): segment for code, segment in _LAYOUT["segments"].items()}
    band = _code(_LAYOUT["bands"].get(cells.get(_BAND, "").upper()))
    inputs = {
        "product": product,
        "segment": segments.get(_code(cells.get("segment"))) if product == "equity" else None,
        "domestic": is_domestic(isin),
        "liquidity_class": _code(cells.get("liquidity_class")),
        "max_spread": _spread(cells, currency),
        "min_quote_size": Decimal(cells["min_quote_size"]) if "min_quote_size" in cells else None,
        _BAND: band,
        _LARGE: Decimal(f"{Decimal(cells[_LARGE]).normalize():f}") if _LARGE in cells else None,
        "liquid_market": {"Y": True, "N": False}.get(cells.get("liquid_market", "").upper()),
    }
    sponsors, market_makers = (_mandates(cells.get(f, "")) for f in ("sponsors", "market_makers"))
    is_active = cells.get("status", "").lower() == _LAYOUT["active"]
    return Instrument(
        isin,
        line,
        FrozenDict({name: v for name, v in inputs.items() if v is not None and name in wanted}),
        name=cells.get("name"),
        mnemonic=cells.get("mnemonic"),
        currency=currency,
        sponsors=tuple(member for each in sponsors for member in each),
        market_makers=tuple(member for each in market_makers for member in each),
        agencies=tuple((each[0], each[-1]) for each in sponsors + market_makers if each[1:]),
        status=None if is_active else cells.get("status"),
        tick_cells=tuple(cells.get(header, "") for header in TICK_HEADERS),
        tick_band=band,
    )


def _code(cell: str | None) -> int | None:
    """A numeric code, which saving the file again may have turned from 003 into 3 or 3.0."""
    return int(re.split("[.,]", cell)[0]) if cell else None


def _spread(cells: Mapping[str, str], currency: str | None) -> str | None:
    percent, absolute = cells.get("spread_percent"), cells.get("spread_absolute")
    if percent and absolute:
        names = f"{header_of('spread_percent')} and {header_of('spread_absolute')}"
        raise InputError(f"{names} are both filled")
    if percent:
        is_placeholder = Decimal(percent) == Decimal(_LAYOUT["placeholder_spread"])
        return None if is_placeholder else f"{percent} %"
    return f"{absolute} {currency or HOME_CURRENCY}" if absolute else None


def _mandates(cell: str) -> list[list[str]]:
    """Each is a member, or a principal and its agent."""
    entries = filter(str.strip, cell.upper().split("#"))
    return [[each.strip() for each in entry.split(_LAYOUT["agency_mark"])] for entry in entries]
