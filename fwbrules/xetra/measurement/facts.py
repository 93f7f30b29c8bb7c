"""An instrument's listing and excused time, its measured day, and what days share with months."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.measuring.resolution import SECOND
from fwbrules.values.literals import Unknown, Value, describe, unit_of
from fwbrules.xetra.measurement.totals import Totals, percent

Role = Literal["sponsor", "market_maker"]

_REQUIREMENTS = {
    "sponsor": "sponsor_requirements_met",
    "market_maker": "market_maker_requirements_met",
}
MINIMUM_RATES = {"sponsor": "min_continuous_rate", "market_maker": "min_market_maker_rate"}
_NO_PHASES = "without a phases table the volatility interruptions are unknown"


@dataclass(frozen=True, eq=False)
class Listing:
    """An instrument as the instrument files describe it from `first` to `last`."""

    isin: str
    role: Role
    inputs: Mapping[str, Value]
    """The book's inputs, validated. One that the files leave out is `Unknown`."""
    first: date = date.min
    last: date = date.max
    name: str | None = None
    mnemonic: str | None = None
    currency: str | None = None
    caveats: tuple[Caveat, ...] = ()

    @cached_property
    def as_market_maker(self) -> "Listing":
        return replace(self, role="market_maker")

    @property
    def product(self) -> str | None:
        return self._word("product")

    @property
    def liquidity_class(self) -> str | None:
        return self._word("liquidity_class")

    def _word(self, name: str) -> str | None:
        value = self.inputs.get(name)
        return None if value is None or isinstance(value, Unknown) else describe(value)


class Exclusion(NamedTuple):
    """Excused time from `start` up to `end`, in one instrument or, without `isin`, in all."""

    start: int
    end: int
    reason: str
    isin: str | None


class Rest(NamedTuple):
    """What is still to come of a day: continuous trading, and the phase of each auction."""

    trading_ns: int
    auctions: tuple[str, ...]


class Period:
    """A day or a month of one instrument. Its verdicts are worked out when they are read."""

    listing: Listing
    rules: Rules
    totals: Totals
    market_passive_value: Fraction | None
    doubt: str | None
    """Why the validity of some quote or auction is undetermined."""
    rest: Rest | None
    """Of its last day, if that is measured only up to a moment."""

    @property
    def continuous_rate(self) -> Fraction | None:
        raise NotImplementedError

    @property
    def passive_share(self) -> Fraction | None:
        raise NotImplementedError

    @property
    def isin(self) -> str:
        return self.listing.isin

    @property
    def fingerprint(self) -> str:
        return self.rules.fingerprint

    @cached_property
    def spread_unit(self) -> str | None:
        """`%` or `EUR`, as the maximum spread is stated."""
        return unit_of(self.ask("max_spread").exact)

    @cached_property
    def requirements_met(self) -> Answer:
        """The minimum requirements of its role. A day is held to the month's thresholds."""
        return self.judged(_REQUIREMENTS[self.listing.role])

    @cached_property
    def fee_reimbursed(self) -> Answer:
        return self.judged_as_sponsor("fee_reimbursed")

    @property
    def remaining_time(self) -> Fraction | None:
        return Fraction(self.rest.trading_ns, SECOND) if self.rest else None

    def _time_missable(self, days: Sequence["Day"]) -> Fraction | None:
        """The seconds that the last day may yet lose, for the days' mean to reach the minimum."""
        *earlier, today = days
        left, totals = self.remaining_time, today.totals
        if left is None or totals.quoting_time is None or self.totals.quoting_ns is None:
            return None
        if self.judged_as_sponsor("requirements_waived").value:
            return left
        if (minimum := self.ask(MINIMUM_RATES[self.listing.role]).figure) is None:
            return None
        rates = [day.continuous_rate for day in earlier if day.continuous_rate is not None]
        rate = minimum * (len(rates) + 1) - sum(rates)
        lacking = rate / 100 * (totals.effective_trading_time + left) - totals.quoting_time
        return left - max(lacking, Fraction(0))

    def ask(self, rule: str, /, **figures: object) -> Answer:
        """Any rule of its day, for this instrument."""
        return ask(self.rules, rule, self.listing.inputs, **figures)

    def judged(self, rule: str) -> Answer:
        """A rule of its day, on the measured figures."""
        return ask(self.rules, rule, self._inputs)

    def judged_as_sponsor(self, rule: str) -> Answer:
        return self.judged(rule) if self.listing.role == "sponsor" else Answer()

    @cached_property
    def _inputs(self) -> dict[str, Value]:
        declared = self.rules.book.inputs
        figures = {
            name: declared[name].parse(figure)
            for name, figure in self._figures().items()
            if name in declared
        }
        return {**self.listing.inputs, **figures}

    def _figures(self) -> Mapping[str, object]:
        return self.rates

    @cached_property
    def rates(self) -> dict[str, Fraction | Unknown | None]:
        """The rates as the rules take them: None is "there was no such auction"."""
        totals = self.totals
        counted = {
            "continuous_rate": (totals.quoting_ns, self.continuous_rate),
            "auction_rate": (totals.auctions_quoted, totals.auction_rate),
            "opening_auction_rate": (totals.opening_auctions_quoted, totals.opening_auction_rate),
            "volatility_rate": (totals.volatility_interruptions_quoted, totals.volatility_rate),
        }
        doubt = Unknown(self.doubt or "")
        rates = {name: doubt if count is None else rate for name, (count, rate) in counted.items()}
        if totals.volatility_interruptions is None:
            rates["volatility_rate"] = Unknown(_NO_PHASES)
        if rates["continuous_rate"] is None:
            rates["continuous_rate"] = Unknown("there was no continuous trading")
        lack = "the market's passive value is 0 or not given"
        unknown = Unknown(lack if totals.trading else "there is no trades table")
        return rates | {
            "passive_share": unknown if self.passive_share is None else self.passive_share
        }


@dataclass(frozen=True, eq=False, repr=False)
class Day(Period):
    """One instrument on one day."""

    date: date
    listing: Listing
    rules: Rules
    totals: Totals
    market_passive_value: Fraction | None = None
    doubt: str | None = None
    excuses: tuple[str, ...] = ()
    """The reasons of the exclusions that touch it."""
    caveats: tuple[Caveat, ...] = ()
    as_market_maker: "Day | None" = None
    """A sponsor's day under the Market Maker's rules, if it was measured so too."""
    rest: Rest | None = None

    @property
    def time_missable(self) -> Fraction | None:
        return self._time_missable([self])

    @property
    def continuous_rate(self) -> Fraction | None:
        return self.totals.time_rate

    @property
    def passive_share(self) -> Fraction | None:
        return percent(self.totals.passive_value, self.market_passive_value)

    @cached_property
    def bonus_time(self) -> Answer:
        return self.ask("bonus_time", traded_shares=self.totals.traded_shares or 0)

    def __repr__(self) -> str:
        return f"<Day {self.date} of {self.isin}>"
