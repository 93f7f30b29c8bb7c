"""An instrument's month, or its month so far."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import chain

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.plurals import counted, some
from fwbrules.values.literals import Unknown
from fwbrules.xetra.means import mean
from fwbrules.xetra.measurement.facts import Day, Listing
from fwbrules.xetra.measurement.months.needs import Unfinished
from fwbrules.xetra.measurement.totals import added

_NO_TRADES = Caveat("no_trades", "without a trades table the rating has no bonus")
_ROLE_CHANGED = Caveat(
    "role_changed", "its role changes within the month, and each role is judged on its own days"
)
_NEVER_QUOTED = Caveat(
    "never_quoted",
    "it is listed but has no quote in the month that counts (two-sided, on the M account, flagged)",
)


class Month(Unfinished):
    """The measured `days` of an instrument, role and month, under the last's rules and listing.

    `listings` are all that the instrument has, and `calendar` the month's exchange days. `through`
    is the day up to which the firm was measured.
    """

    as_market_maker: "Month | None" = None
    """All the instrument's days of the month under the Market Maker's rules, if so measured."""

    def __init__(
        self,
        days: Sequence[Day],
        listings: Sequence[Listing],
        calendar: Sequence[date],
        through: date,
    ) -> None:
        self.days = tuple(days)
        self.date = days[-1].date
        self.month = f"{self.date:%Y-%m}"
        self.listing = days[-1].listing
        self.rules, self.rest = days[-1].rules, days[-1].rest
        self.totals = added([day.totals for day in days])
        self.market_passive_value = _market_total(days)
        self.doubt = next((f"on {day.date}, {day.doubt}" for day in days if day.doubt), None)
        self.excuses = tuple(dict.fromkeys(excuse for day in days for excuse in day.excuses))
        self.exchange_days = len(calendar)
        listed = _listed(calendar, [each for each in listings if each.role == self.listing.role])
        self.supported_whole_period = len(listed) == len(calendar)
        self.remaining_days = sum(day > through for day in listed)
        span = (day for day in calendar if listings[0].first < day < listings[-1].last)
        in_any_role = _listed(calendar, listings)
        self._lapsed = [day for day in span if day not in in_any_role]
        self.role_changes = len(in_any_role) > len(listed)
        measured = {day.date for day in days}
        self._missing = [day for day in listed if day <= through and day not in measured]
        self._closed = sorted(measured.difference(calendar))

    @cached_property
    def continuous_rate(self) -> Fraction | None:
        return mean([day.continuous_rate for day in self.days])

    @cached_property
    def passive_share(self) -> Fraction | None:
        return mean([day.passive_share for day in self.days])

    @cached_property
    def _bonuses(self) -> list[Answer]:
        return [day.bonus_time for day in self.days if day.totals.traded_shares]

    @cached_property
    def bonus_time(self) -> Fraction | None:
        """The sum of the days' bonuses, each by that day's minimum size."""
        if self.listing.role != "sponsor":
            return None
        return added([Fraction(0), *(bonus.figure for bonus in self._bonuses)])

    def _figures(self) -> dict[str, object]:
        totals = self.totals
        doubt = self.doubt or next((each.reason for each in self._bonuses if each.reason), None)
        figures = {
            "quoting_time": totals.quoting_time,
            "spread_ratio": totals.spread_ratio,
            "bonus_time": self.bonus_time,
        }
        unknown = Unknown(doubt or "it could not be measured on every day")
        return {
            **self.rates,
            **{name: unknown if figure is None else figure for name, figure in figures.items()},
            "effective_trading_time": totals.effective_trading_time
            or Unknown("there was no continuous trading"),
            "supported_whole_period": self.supported_whole_period,
        }

    @cached_property
    def aqtb(self) -> Answer:
        return self.judged_as_sponsor("aqtb")

    @cached_property
    def atwsbs(self) -> Answer:
        return self.judged_as_sponsor("atwsbs")

    @cached_property
    def rated(self) -> Answer:
        """Whether the instrument is within the scope of the rating."""
        return self.judged_as_sponsor("rated")

    @cached_property
    def rating(self) -> Answer:
        return self.judged_as_sponsor("single_rating")

    @cached_property
    def caveats(self) -> tuple[Caveat, ...]:
        answers = (self.requirements_met, self.fee_reimbursed, self.aqtb, self.atwsbs, self.rating)
        found = [*(day.caveats for day in self.days), *(answer.caveats for answer in answers)]
        return tuple(dict.fromkeys((*self._own_caveats(), *chain(*found))))

    def _own_caveats(self) -> Iterator[Caveat]:
        if not self.totals.quoted_days:
            yield _NEVER_QUOTED
        if self.totals.trading is None and self.listing.role == "sponsor":
            yield _NO_TRADES
        if self._missing:
            yield Caveat("days_missing", f"not measured on {_some(self._missing)}")
        if self._lapsed:
            # Guide §5 rates only what was supported for the whole month.
            text = f"no row of the instruments holds on {_some(self._lapsed)}"
            yield Caveat("mandate_gap", f"{text}, which is read as a break in the mandate")
        if self.role_changes:
            yield _ROLE_CHANGED
        if self._closed:
            dates = some([*map(str, self._closed)])
            text = f"the phases open it on {dates}, when the calendar has the exchange closed"
            yield Caveat("closed_day", f"{text}; that time counts")
        lacking = [day.date for day in self.days if day.market_passive_value is None]
        if 0 < len(lacking) < len(self.days):
            yield Caveat("market_missing", f"the market table has no row for {_some(lacking)}")

    def __repr__(self) -> str:
        return f"<Month {self.month} of {self.isin}, to {self.date}>"


def _listed(calendar: Sequence[date], listings: Sequence[Listing]) -> list[date]:
    return [day for day in calendar if any(each.first <= day <= each.last for each in listings)]


def _market_total(days: Sequence[Day]) -> Fraction | None:
    """A table may omit a day without passive trades, but not one on which the firm had some."""
    if any(day.market_passive_value is None and day.totals.passive_value for day in days):
        return None
    known = [day.market_passive_value for day in days if day.market_passive_value is not None]
    return added(known) if known else None


def _some(days: Sequence[date]) -> str:
    more = len(days) - 1
    return f"{days[0]}" + (f" and {counted(more, 'more exchange day')}" if more else "")
