"""The columns of the tables that a measurement reads."""

from typing import NamedTuple

from fwbrules.tables import Column

OPENING, CONTINUOUS, VOLATILITY = "opening_auction", "continuous", "volatility_interruption"
SUSPENDED, CLOSED = "suspended", "closed"
INTRADAY, CLOSING = "intraday_auction", "closing_auction"
SCHEDULED = (OPENING, INTRADAY, CLOSING)
AUCTION_KINDS = {
    "auctions": SCHEDULED,
    "opening_auctions": (OPENING,),
    "volatility_interruptions": (VOLATILITY,),
}
"""The phases that each count of `Totals` covers."""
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
# Without an optional column a row counts, and for every instrument. So each also goes by the other
# names that it is likely to have: a wrong guess is an error or a warning, a missed one is silent.
_ONLY_FOR = Column(
    "isin",
    aliases=("isin_code", "instrument", "instrument_id", "security", "symbol", "mnemonic", "wkn"),
)
_ACCOUNT = Column(
    "account",
    "word",
    aliases=("account_type",),
    choices=(M_ACCOUNT, "A", "P", "other"),
    synonyms={f"{k}{n}": f"M{n}" if k == "M" else k for k in "MAP" for n in range(1, 10)},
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
        Column(
            "liquidity_provision_flag",
            "boolean",
            aliases=("liquidity_provision_indicator", "liquidity_provision", "lp_flag"),
        ),
    ),
    filled=("time", "isin"),
)
_SIDES = {"buy": ("bid", "b", "1", "kauf"), "sell": ("ask", "offer", "s", "a", "2", "verkauf")}
_SIDE = Column(
    "side",
    "word",
    required=True,
    choices=tuple(_SIDES),
    synonyms={word: side for side, words in _SIDES.items() for word in words},
)
SIDES = Layout(
    "quotes",
    (_TIME, _ISIN, _SIDE, _amount("price", "EUR"), _amount("size", "shares"), *QUOTES.columns[-2:]),
    filled=("time", "isin", "side"),
)
PHASES = Layout(
    "phases",
    (
        _TIME,
        _ONLY_FOR,
        Column(
            "phase",
            "word",
            required=True,
            choices=(*SCHEDULED, CONTINUOUS, VOLATILITY, SUSPENDED, CLOSED),
        ),
        Column("stressed", "boolean", aliases=("stressed_market", "smc")),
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
        _ONLY_FOR,
    ),
    filled=("from", "to", "reason"),
)
