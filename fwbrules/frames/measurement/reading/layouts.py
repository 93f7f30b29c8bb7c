"""The columns of the tables that a measurement reads."""

from typing import NamedTuple

from fwbrules.tables import Column

OPENING, CONTINUOUS, VOLATILITY = "opening_auction", "continuous", "volatility_interruption"
SUSPENDED, CLOSED = "suspended", "closed"
SCHEDULED = (OPENING, "intraday_auction", "closing_auction")
M_ACCOUNT = "M"


class Layout(NamedTuple):
    name: str
    columns: tuple[Column, ...]
    filled: tuple[str, ...]
    """The columns in which no cell may be empty."""


def _amount(name: str, unit: str) -> Column:
    return Column(name, "number", required=True, unit=unit, bare=True)


_TIME = Column("time", "datetime", required=True)
_ISIN = Column("isin", required=True)
_ACCOUNT = Column(
    "account",
    "word",
    choices=(M_ACCOUNT, "A", "P", "other"),
    synonyms={f"{kind}{number}": kind for kind in "MAP" for number in range(1, 10)},
)

QUOTES = Layout(
    "quotes",
    (
        _TIME,
        _ISIN,
        _amount("bid", "EUR"),
        _amount("bid_size", "shares"),
        _amount("ask", "EUR"),
        _amount("ask_size", "shares"),
        _ACCOUNT,
        Column("liquidity_provision_flag", "boolean"),
    ),
    filled=("time", "isin"),
)
PHASES = Layout(
    "phases",
    (
        _TIME,
        Column("isin"),
        Column(
            "phase",
            "word",
            required=True,
            choices=(*SCHEDULED, CONTINUOUS, VOLATILITY, SUSPENDED, CLOSED),
        ),
        Column("stressed", "boolean", aliases=("stressed_market",)),
    ),
    filled=("time", "phase"),
)
TRADES = Layout(
    "trades",
    (
        _TIME,
        _ISIN,
        _amount("price", "EUR"),
        _amount("quantity", "shares"),
        Column("passive", "boolean", required=True),
        _ACCOUNT,
    ),
    filled=("time", "isin", "price", "quantity", "passive"),
)
MARKET = Layout(
    "market",
    (Column("date", "date", required=True), _ISIN, _amount("passive_value", "EUR")),
    filled=("date", "isin"),
)
EXCLUSIONS = Layout(
    "exclusions",
    (
        Column("from", "datetime", required=True),
        Column("to", "datetime", required=True),
        Column("reason", required=True),
        Column("isin"),
    ),
    filled=("from", "to", "reason"),
)
