"""The columns of the tables that a measurement reads."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fwbrules.measuring import timetable
from fwbrules.tables import Column, name_key


class Layout(NamedTuple):
    name: str
    columns: tuple[Column, ...]
    filled: tuple[str, ...]
    """The columns in which no cell may be empty."""
    replaces: tuple[str, ...] = ()
    """A row replaces the one before it that has the same cells in these columns."""
    further: tuple[str, ...] = ()
    """The columns that only a book's rules read. They are passed on as canonical text or truths."""
    telltales: tuple[str, ...] = ()
    """The columns that are read only to tell a log of orders or cancellations."""


def _amount(name: str, unit: str | None, *aliases: str) -> Column:
    return Column(name, "number", required=True, unit=unit, bare=True, aliases=aliases)


_TIME = Column("time", "datetime", required=True)
_ISIN = Column("isin", required=True)
# Without an optional column a row counts, and for every instrument. So each also goes by the other
# names that it is likely to have: a wrong guess is an error or a warning, a missed one is silent.
_ONLY_FOR = Column(
    "isin",
    aliases=("isin_code", "instrument", "instrument_id", "security", "symbol", "mnemonic", "wkn"),
)
_ACCOUNT = Column("account", aliases=("account_type",))
_FURTHER_ALIASES = {
    "liquidity_provision_flag": ("liquidity_provision_indicator", "liquidity_provision", "lp_flag")
}
_SIDES = {"buy": ("bid", "b", "1", "kauf"), "sell": ("ask", "offer", "s", "a", "2", "verkauf")}
_SIDE = Column(
    "side",
    "word",
    required=True,
    choices=tuple(_SIDES),
    synonyms={word: side for side, words in _SIDES.items() for word in words},
)
_EVENTS = tuple(Column(name, is_sought=False) for name in ("action", "status", "event"))
_MAY_TELL = re.compile(
    "action|aktion|operation|status|state|event|type|msg|message|cancel+ed|deleted|active|live"
)
_ORDER_ID = Column(
    "order_id", aliases=("cl_ord_id", "order_no", "order_number", "order_ref"), is_sought=False
)


def quotes(currency: str | None, further: Sequence[Column] = ()) -> Layout:
    """A log with a whole quote in each row, and any `further` columns that a book reads."""
    columns = (
        _TIME,
        _ISIN,
        _amount("bid", currency),
        _amount("bid_size", "shares", "bid_quantity", "bid_qty"),
        _amount("ask", currency),
        _amount("ask_size", "shares", "ask_quantity", "ask_qty"),
        _ACCOUNT,
    )
    own = {column.name for column in columns}
    passed_on = tuple(
        replace(column, aliases=(*column.aliases, *_FURTHER_ALIASES.get(column.name, ())))
        for column in further
        if column.name not in own
    )
    layout = Layout(
        "quotes",
        columns + passed_on,
        filled=("time", "isin"),
        replaces=("isin", "account"),
        further=tuple(column.name for column in passed_on),
    )
    return _with_telltales(layout, _EVENTS)


def sides(whole: Layout) -> Layout:
    """The same log as `whole`, but with one side of a quote in each row."""
    currency = next(column.unit for column in whole.columns if column.name == "bid")
    columns = (
        _TIME,
        _ISIN,
        _SIDE,
        _amount("price", currency),
        _amount("size", "shares", "quantity", "qty"),
        _ACCOUNT,
    )
    further = tuple(name for name in whole.further if name not in ("side", "price", "size"))
    layout = Layout(
        whole.name,
        columns + tuple(column for column in whole.columns if column.name in further),
        filled=(*whole.filled, "side"),
        replaces=(*whole.replaces, "side"),
        further=further,
    )
    return _with_telltales(layout, (*_EVENTS, _ORDER_ID))


def trades(currency: str | None) -> Layout:
    columns = (
        _TIME,
        _ISIN,
        _amount("price", currency),
        _amount("quantity", "shares", "size", "qty"),
        Column("passive", "boolean", required=True),
        _ACCOUNT,
    )
    layout = Layout("trades", columns, filled=("time", "isin", "price", "quantity", "passive"))
    return _with_telltales(layout, _EVENTS)


def with_telltales_among(layout: Layout, unread: Iterable[str]) -> Layout:
    """Each firm has its own name for the column that marks a cancellation."""
    if not layout.telltales:
        return layout
    names = {re.sub(r"\W+", "_", header).strip("_").lower(): header for header in unread}
    own = {name_key(column.name) for column in layout.columns}
    found = [
        Column(name, aliases=(header,), is_sought=False)
        for name, header in names.items()
        if _MAY_TELL.search(name) and name_key(name) not in own
    ]
    return _with_telltales(layout, found)


def _with_telltales(layout: Layout, telltales: Sequence[Column]) -> Layout:
    """A column that a book's rule reads is the book's to judge, and is no telltale."""
    added = [column for column in telltales if column.name not in layout.further]
    names = tuple(column.name for column in added)
    return layout._replace(columns=(*layout.columns, *added), telltales=layout.telltales + names)


def market(currency: str | None) -> Layout:
    columns = (Column("date", "date", required=True), _ISIN, _amount("passive_value", currency))
    return Layout("market", columns, filled=("date", "isin"))


PHASES = Layout(
    "phases",
    (
        _TIME,
        _ONLY_FOR,
        Column(
            "phase",
            "word",
            required=True,
            choices=timetable.PHASES,
        ),
        Column("stressed", "boolean", aliases=("stressed_market", "smc")),
    ),
    filled=("time", "phase"),
    replaces=("isin",),
)
EXCLUSIONS = Layout(
    "exclusions",
    (
        Column("from", "datetime", required=True),
        Column("to", "datetime", required=True),
        Column("reason", required=True),
        _ONLY_FOR,
    ),
    filled=("from", "to", "reason"),
)
