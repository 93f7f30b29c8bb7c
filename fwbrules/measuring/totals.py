"""What is counted in an instrument. Totals of days add up to those of a month.

Fields are integers (times in nanoseconds) or fractions. Properties are exact: times in seconds,
rates in per cent. `None` is a figure whose table was not given or whose rule is undetermined.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple, TypeVar

from fwbrules import ceilings
from fwbrules.measuring.resolution import PERCENT_DECIMALS, PRICE_DECIMALS, SECOND

NO_QUOTE_CAUSE, OTHER_CAUSE = "no_quote", "other"

Summed = TypeVar("Summed")


class Turnover(NamedTuple):
    """Trades: how many, their units, and their value in the trading currency."""

    trades: int = 0
    units: int = 0
    value: Fraction = Fraction(0)


class Trading(NamedTuple):
    """The firm's trades. All but `member` are only those that the obligation counts."""

    auctions: Turnover = Turnover()
    """Opening, intraday and closing."""
    opening_auctions: Turnover = Turnover()
    volatility_interruptions: Turnover | None = Turnover()
    continuous: Turnover = Turnover()
    stressed: Turnover | None = Turnover()
    """The part of `continuous` in a stressed market."""
    counted: Turnover = Turnover()
    passive: Turnover = Turnover()
    member: Turnover = Turnover()
    """All of them, whether they count or not."""


class Totals(NamedTuple):
    """The sums of one instrument over a day or several.

    >>> day = Totals(trading_ns=30_000 * SECOND, quoting_ns=27_000 * SECOND)
    >>> day.quoting_time, day.time_rate
    (Fraction(27000, 1), Fraction(90, 1))
    """

    trading_ns: int = 0
    quoting_ns: int | None = 0
    stressed_ns: int | None = 0
    stressed_quoting_ns: int | None = 0
    excused_ns: int = 0
    # Each of the next five is a sum of nanoseconds with a valid quote, times the quote's figure.
    percent_sum: int = 0
    absolute_sum: int = 0
    ratio_sum: Fraction | None = Fraction(0)
    bid_size_sum: int = 0
    ask_size_sum: int = 0
    bid_value_sum: int | None = None
    ask_value_sum: int | None = None
    """Likewise for price times size. Like `lost`, they are worked out only for a reader."""
    auctions: int = 0
    auctions_quoted: int | None = 0
    opening_auctions: int = 0
    opening_auctions_quoted: int | None = 0
    volatility_interruptions: int | None = 0
    volatility_interruptions_quoted: int | None = 0
    excused_auctions: int = 0
    quoted_days: int = 0
    """Days with a two-sided quote that counts, valid or not."""
    trading: Trading | None = None
    lost: Mapping[str, int] | None = None
    """If it was asked for: the nanoseconds without a valid quote, under the first cause that fits.

    The causes are `no_quote`, each condition of the rule for a quote, and `other`.
    """

    def counts(self, kind: str) -> tuple[int | None, int | None]:
        """How many auctions of a kind were held, and how many of them were quoted."""
        return getattr(self, kind), getattr(self, f"{kind}_quoted")

    @property
    def effective_trading_time(self) -> Fraction:
        return Fraction(self.trading_ns, SECOND)

    @property
    def quoting_time(self) -> Fraction | None:
        return ratio(self.quoting_ns, SECOND)

    @property
    def stressed_time(self) -> Fraction | None:
        return ratio(self.stressed_ns, SECOND)

    @property
    def stressed_quoting_time(self) -> Fraction | None:
        return ratio(self.stressed_quoting_ns, SECOND)

    @property
    def excused_time(self) -> Fraction:
        """The continuous trading that exclusions took out of the effective trading time."""
        return Fraction(self.excused_ns, SECOND)

    @property
    def time_rate(self) -> Fraction | None:
        """The ratio of the total times. A month is judged on the mean of its days' instead."""
        return percent(self.quoting_ns, self.trading_ns)

    @property
    def stressed_rate(self) -> Fraction | None:
        return percent(self.stressed_quoting_ns, self.stressed_ns)

    @property
    def auction_rate(self) -> Fraction | None:
        return percent(self.auctions_quoted, self.auctions)

    @property
    def opening_auction_rate(self) -> Fraction | None:
        return percent(self.opening_auctions_quoted, self.opening_auctions)

    @property
    def volatility_rate(self) -> Fraction | None:
        return percent(self.volatility_interruptions_quoted, self.volatility_interruptions)

    @property
    def spread_percent(self) -> Fraction | None:
        return ratio(self.percent_sum, (self.quoting_ns or 0) * 10**PERCENT_DECIMALS)

    @property
    def spread_absolute(self) -> Fraction | None:
        return ratio(self.absolute_sum, (self.quoting_ns or 0) * 10**PRICE_DECIMALS)

    @property
    def spread_ratio(self) -> Fraction | None:
        return percent(self.ratio_sum, self.quoting_ns)

    @property
    def average_bid_size(self) -> Fraction | None:
        return ratio(self.bid_size_sum, self.quoting_ns)

    @property
    def average_ask_size(self) -> Fraction | None:
        return ratio(self.ask_size_sum, self.quoting_ns)

    @property
    def average_bid_value(self) -> Fraction | None:
        return ratio(self.bid_value_sum, (self.quoting_ns or 0) * 10**PRICE_DECIMALS)

    @property
    def average_ask_value(self) -> Fraction | None:
        return ratio(self.ask_value_sum, (self.quoting_ns or 0) * 10**PRICE_DECIMALS)

    @property
    def traded_shares(self) -> int | None:
        return self.trading.counted.units if self.trading else None

    @property
    def passive_value(self) -> Fraction | None:
        return self.trading.passive.value if self.trading else None


def ratio(part: Fraction | int | None, whole: Fraction | int | None) -> Fraction | None:
    return Fraction(part, whole) if whole and part is not None else None


def percent(part: Fraction | int | None, whole: Fraction | int | None) -> Fraction | None:
    return None if part is None else ratio(100 * part, whole)


def added(parts: Sequence[Summed]) -> Summed:
    """The sum of numbers, or of totals field by field. What one part lacks, the sum lacks.

    >>> added([Turnover(1, 10), Turnover(2, 5)])
    Turnover(trades=3, units=15, value=Fraction(0, 1))
    """
    loose: Any = parts
    total: Any
    if type(None) in map(type, parts):
        total = None
    elif isinstance(loose[0], tuple):
        total = type(loose[0])(*map(added, zip(*loose, strict=True)))
    elif isinstance(loose[0], Mapping):
        keys = dict.fromkeys(key for part in loose for key in part)
        total = {key: sum(part.get(key, 0) for part in loose) for key in keys}
    else:
        total = sum(loose)
    return total  # type: ignore[no-any-return]


_STEPS = 10 ** (ceilings.NUMBER_DIGITS + ceilings.NUMBER_EXPONENT)  # finer than any threshold


def mean(figures: Sequence[Fraction | None]) -> Fraction | None:
    """The mean of the figures that exist."""
    known = [figure for figure in figures if figure is not None]
    return Fraction(sum(known), len(known)) if known else None


def shortened(figure: Fraction) -> Fraction:
    """A mean over many figures has more digits than a rule admits.

    Halfway between its two neighbours, it compares with every shorter threshold as it did before.
    """
    if figure.denominator < _STEPS:
        return figure
    return Fraction(floor(figure * _STEPS) + ceil(figure * _STEPS), 2 * _STEPS)
