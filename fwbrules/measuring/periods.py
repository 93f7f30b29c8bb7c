"""One obligation in one instrument over a day, and over the month that its days add up to."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.measuring import gaps, thresholds
from fwbrules.measuring.assessing import Fed, Measured, all_met, reads_trades
from fwbrules.measuring.gaps import Guess
from fwbrules.measuring.terms import QuotingTerms
from fwbrules.measuring.timetable import Rest
from fwbrules.measuring.totals import Totals, added, mean, percent
from fwbrules.model.obligation import MONTH_FIGURES, Assessment, Feed
from fwbrules.plurals import counted, some
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE

_NO_TRADES = Caveat(gaps.NO_TRADES, "there is no trades table, so no trade is counted")
_ROLE_CHANGED = Caveat(
    "role_changed", "its role changes within the month, and each role is judged on its own days"
)
_NEVER_QUOTED = Caveat(
    "never_quoted", "it is listed, but has no two-sided quote in the month that counts"
)


@dataclass(frozen=True, eq=False, repr=False)
class Day(Measured):
    """One obligation in one instrument on one day."""

    date: date
    terms: QuotingTerms
    rules: Rules
    totals: Totals
    market_passive_value: Fraction | None = None
    doubt: str | None = None
    excuses: tuple[str, ...] = ()
    rest: Rest | None = None
    found: tuple[Caveat, ...] = ()
    """The caveats that measuring it has met."""
    logged: Totals | None = None
    """If the log ends early, or has no row that day: the totals of the part that it covers."""
    accepted: tuple[str, ...] = ()

    @property
    def assessment(self) -> Assessment:
        return self.obligation.day

    @property
    def continuous_rate(self) -> Fraction | None:
        return self.totals.time_rate

    @property
    def passive_share(self) -> Fraction | None:
        return percent(self.totals.passive_value, self.market_passive_value)

    @property
    def grounds(self) -> tuple[Caveat, ...]:
        if self.totals.trading is None and reads_trades(self.assessment):
            return (*self.found, _NO_TRADES)
        return self.found

    def at_its_word(self, rule: str) -> Answer:
        answer = super().at_its_word(rule)
        # A day without any time to measure is neither met nor missed.
        return Answer() if answer.reason and not self.totals.trading_ns else answer

    def towards_month(self, rule: str) -> Answer:
        """One of its answers, as a month adds them up. Days with equal figures share it."""
        if (answer := self.terms.answered.get(key := (rule, self._given))) is None:
            answer = self.terms.answered[key] = replace(self.at_its_word(rule), result=None)
        return answer

    @cached_property
    def _given(self) -> tuple[object, ...]:
        """All by which its answers can differ from those of another day on the same terms."""
        figures = (self.figure(feed.name) for feed in self.assessment.inputs.values())
        return self.doubt, self.totals.trading_ns > 0, *figures

    @cached_property
    def as_month(self) -> "Month":
        """This day alone, held to the month's thresholds."""
        return Month((self,), Coverage(exchange_days=1))

    @property
    def requirements_met(self) -> Answer:
        """Whether the obligation is kept. A day without a verdict of its own has the month's."""
        if self.verdicts:
            return all_met(self.answers[rule] for rule in self.verdicts)
        return all_met(self.as_month.judged(rule) for rule in self.as_month.verdicts)

    @property
    def unknown_inputs(self) -> tuple[str, ...]:
        """Where it has no verdict of its own, its figures may yet be put to the month's rules."""
        if self.verdicts or all(gap.code == gaps.NO_TRADES for gap in self.open_gaps):
            return super().unknown_inputs
        return tuple(dict.fromkeys((*super().unknown_inputs, *self.as_month.unknown_inputs)))

    @property
    def time_missable(self) -> Fraction | None:
        """The seconds that an unfinished day may yet lose, and still reach the minimum rate."""
        if self.rest is None:
            return None
        return self.missable_with(thresholds.daily_minimum_rate(self.rules, self.terms))

    def missable_with(
        self, minimum: Fraction | None, earlier_rates: Sequence[Fraction] = ()
    ) -> Fraction | None:
        quoted, measured = self.totals.quoting_time, self.totals.effective_trading_time
        if minimum is None or quoted is None or (to_come := self.remaining_time) is None:
            return None
        return thresholds.time_missable(minimum, quoted, measured, to_come, earlier_rates)

    def filled_in(self, guess: Guess, codes: Collection[str]) -> Self:
        totals, market = self.totals, self.market_passive_value
        own = {caveat.code for caveat in self.found}.intersection(codes)
        if gaps.STALE_LIMITS in own:
            totals = gaps.guessed_quoting(guess, totals, Totals())
        elif self.logged and own & {gaps.LOG_ENDS_EARLY, gaps.DAYS_MISSING}:
            totals = gaps.guessed_quoting(guess, totals, self.logged)
        if gaps.NO_TRADES in codes and guess is Guess.FLAWLESS and totals.trading is None:
            totals, market = totals._replace(trading=gaps.BUSY_TRADING), None
        if totals is self.totals:
            return self
        return replace(self, totals=totals, market_passive_value=market)

    def __repr__(self) -> str:
        return f"<Day {self.date} of {self.isin}>"


class Coverage(NamedTuple):
    """How the measured days of a month lie among its exchange days."""

    exchange_days: int
    whole_month: bool = True
    """Whether the obligation holds in the instrument on each of them."""
    remaining_days: int = 0
    """Those on which it holds, after the last day on which the firm was measured."""
    missing: tuple[date, ...] = ()
    """Those before, on which it holds and was not measured."""
    lapsed: tuple[date, ...] = ()
    """Those between two listings of the instrument."""
    closed: tuple[date, ...] = ()
    """The measured days that are no exchange days."""
    role_changes: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Month(Measured):
    """The measured `days` of a month, or of the month so far, under the rules of the last."""

    days: tuple[Day, ...]
    coverage: Coverage

    def __post_init__(self) -> None:
        last = self.days[-1]
        vars(self).update(date=last.date, terms=last.terms, rules=last.rules, rest=last.rest)
        vars(self).update(
            accepted=last.accepted,
            totals=added([day.totals for day in self.days]),
            market_passive_value=_market_total(self.days),
            doubt=next((f"on {day.date}, {day.doubt}" for day in self.days if day.doubt), None),
            excuses=tuple(dict.fromkeys(excuse for day in self.days for excuse in day.excuses)),
        )

    @property
    def month(self) -> str:
        return f"{self.date:%Y-%m}"

    @property
    def assessment(self) -> Assessment:
        return self.obligation.month

    @property
    def remaining_days(self) -> int:
        return self.coverage.remaining_days

    @property
    def whole_month(self) -> bool:
        return self.coverage.whole_month

    @cached_property
    def continuous_rate(self) -> Fraction | None:
        """The mean of the daily rates, and not the ratio of the total times."""
        return mean([day.continuous_rate for day in self.days])

    @cached_property
    def passive_share(self) -> Fraction | None:
        return mean([day.passive_share for day in self.days])

    def daily(self, name: str) -> list[Fed]:
        """A figure or an answer of each day that has it."""
        if name not in self.obligation.day.asked:
            return [each for day in self.days if (each := day.measured(name)) is not None]
        found: list[Fed] = []
        for day in (day for day in self.days if name in day.assessment.asked):
            answer = day.towards_month(name)
            if answer.reason:
                found.append(Unknown(f"on {day.date}, {answer.reason}"))
            elif isinstance(answer.exact, Quantity | bool):
                found.append(answer.exact)
        return found

    def _fed(self, feed: Feed) -> Fed:
        if feed.aggregate is None:
            return self.measured(feed.name)
        if feed.name not in self.obligation.day.asked:
            if reason := self._why_unknown(feed.name):
                return Unknown(reason)
            if _is_own_figure(feed):
                return self.measured(feed.name)
        daily = self.daily(feed.name)
        if unknown := next((each for each in daily if isinstance(each, Unknown)), None):
            return unknown
        if feed.aggregate == "count":
            return Quantity(Fraction(daily.count(True)), BARE)
        amounts = [Fraction(each.amount) for each in daily if isinstance(each, Quantity)]
        unit = next((each.unit for each in daily if isinstance(each, Quantity)), BARE)
        if feed.aggregate == "sum":
            return Quantity(Fraction(sum(amounts)), unit)
        return Quantity(Fraction(sum(amounts), len(amounts)), unit) if amounts else None

    def judged(self, rule: str) -> Answer:
        """Nor is a month failed for a count or a sum that its remaining days may still bring."""
        answer = super().judged(rule)
        if answer.reason or not (reachable := self._reachable) or not self.decides(rule):
            return answer
        if self._with(rule, reachable).exact == answer.exact:
            return answer
        reason = f"the month is not over, and {' and '.join(reachable)} may still reach the minimum"
        return Answer(caveats=answer.caveats, reason=reason)

    @cached_property
    def _reachable(self) -> dict[str, Value]:
        """Each count and sum that is below a minimum, at what the month can still bring it to."""
        found: dict[str, Value] = {}
        if not (self.remaining_days or self.rest):
            return found
        for name, feed in self.assessment.inputs.items():
            value = self.inputs[name]
            if feed.aggregate not in ("count", "sum") or not isinstance(value, Quantity):
                continue
            tests = (*self.verdicts, *self.assessment.incentives)
            limits = (thresholds.threshold(self.rules, self.terms, rule, name) for rule in tests)
            so_far = Fraction(value.number)
            if missed := [e.number for e in limits if e and e.is_minimum and not e.admits(so_far)]:
                is_count = feed.aggregate == "count"
                most = so_far + self.days_open(feed.name) if is_count else max(missed) + 1
                found[name] = Quantity.of(most, value.unit)
        return found

    def _open_inputs(self) -> Iterator[str]:
        yield from (*super()._open_inputs(), *self._reachable)

    def days_open(self, rule: str) -> int:
        """The days on which one of the day's answers may still come true."""
        if self.rest is None or (today := self.days[-1]).towards_month(rule).value is True:
            return self.remaining_days
        is_lost = today.verdicts == [rule] and (today.time_missable or 0) < 0
        return self.remaining_days if is_lost else self.remaining_days + 1

    @cached_property
    def requirements_met(self) -> Answer:
        """Whether the obligation is kept: by the month's verdicts, or else on each of its days."""
        if self.verdicts:
            return all_met(self.answers[rule] for rule in self.verdicts)
        answer = all_met(day.requirements_met for day in self.days if day.verdicts)
        missing = [gap for gap in self.open_gaps if gap.code == gaps.DAYS_MISSING]
        if missing and answer.passed:
            return gaps.withheld(answer, missing)
        return answer if answer.passed is None else self.unless_refused(answer, self.grounds)

    @property
    def time_missable(self) -> Fraction | None:
        """The seconds that its last day may yet lose, for the days so far to reach the minimum."""
        to_come, quoted = self.remaining_time, self.totals.quoting_time
        if to_come is None or quoted is None:
            return None
        *earlier, today = self.days
        of_month = self.rules, self.terms, self.assessment
        found = []
        if (minimum := thresholds.minimum_rate(*of_month)) is not None:
            rates = [rate for day in earlier if (rate := day.continuous_rate) is not None]
            found.append(today.missable_with(minimum, rates))
        if (minimum := thresholds.minimum_pooled_rate(*of_month)) is not None:
            measured = self.totals.effective_trading_time
            found.append(thresholds.time_missable(minimum, quoted, measured, to_come))
        return min((time for time in found if time is not None), default=today.time_missable)

    @cached_property
    def grounds(self) -> tuple[Caveat, ...]:
        found = dict.fromkeys(self._own_caveats())
        for day in self.days:
            found.update(dict.fromkeys(day.grounds))
            for rule in day.assessment.asked:
                found.update(dict.fromkeys(day.towards_month(rule).caveats))
        return tuple(found)

    def _own_caveats(self) -> Iterator[Caveat]:
        coverage = self.coverage
        if not self.totals.quoted_days:
            yield _NEVER_QUOTED
        if self.totals.trading is None and reads_trades(self.assessment):
            yield _NO_TRADES
        if coverage.missing:
            yield Caveat(gaps.DAYS_MISSING, f"not measured on {_some(coverage.missing)}")
        if coverage.lapsed:
            text = f"no row of the instruments holds on {_some(coverage.lapsed)}"
            yield Caveat("mandate_gap", f"{text}, which is read as a break in the mandate")
        if coverage.role_changes:
            yield _ROLE_CHANGED
        if coverage.closed:
            dates = some([*map(str, coverage.closed)])
            text = f"the phases open it on {dates}, when the calendar has the exchange closed"
            yield Caveat("closed_day", f"{text}; that time counts")
        if lacking := [day.date for day in self._without_market]:
            yield Caveat(gaps.MARKET_MISSING, f"the market table has no row for {_some(lacking)}")

    @property
    def _without_market(self) -> list[Day]:
        """The finished days that the market table lacks, if it has any of the month."""
        if all(day.market_passive_value is None for day in self.days):
            return []
        return [day for day in self.days if day.market_passive_value is None and not day.rest]

    def filled_in(self, guess: Guess, codes: Collection[str]) -> Self:
        lacking = self._without_market if gaps.MARKET_MISSING in codes else []
        days = []
        for day in self.days:
            if day in lacking:
                day = replace(day, market_passive_value=gaps.guessed_market(guess, day.totals))
            days.append(day.filled_in(guess, codes))
        if gaps.DAYS_MISSING in codes and self.coverage.missing:
            usual = max((day.totals for day in days), key=lambda totals: totals.trading_ns)
            totals = gaps.guessed_day(guess, usual)
            has_market = any(day.market_passive_value for day in days)
            market = gaps.BUSY_TRADING.passive.value if has_market else None
            # Any of them will do for all, and the last day must stay the last.
            made_up = Day(self.coverage.missing[0], self.terms, self.rules, totals, market)
            days = [made_up] * len(self.coverage.missing) + days
        return replace(self, days=tuple(days))

    def __repr__(self) -> str:
        return f"<Month {self.month} of {self.isin}, to {self.date}>"


def _is_own_figure(feed: Feed) -> bool:
    """Whether an aggregate is the month's own figure anyway, which is quicker to get."""
    if feed.aggregate == "mean":
        return feed.name in ("continuous_rate", "passive_share")
    return feed.aggregate == "sum" and MONTH_FIGURES[feed.name].unit in ("s", "count")


def _market_total(days: Sequence[Day]) -> Fraction | None:
    """A table may omit a day without passive trades, but not one on which the firm had some."""
    if any(day.market_passive_value is None and day.totals.passive_value for day in days):
        return None
    known = [day.market_passive_value for day in days if day.market_passive_value is not None]
    return added(known) if known else None


def _some(days: Sequence[date]) -> str:
    more = len(days) - 1
    return f"{days[0]} and {counted(more, 'more exchange day')}" if more else f"{days[0]}"
