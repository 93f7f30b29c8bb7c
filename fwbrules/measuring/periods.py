"""One obligation in one instrument over a day or a month: its figures, and the book's answers."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.inference import what_rules_give
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.measuring import gaps, thresholds
from fwbrules.measuring.gaps import Guess
from fwbrules.measuring.listings import Listing
from fwbrules.measuring.means import mean, shortened
from fwbrules.measuring.resolution import SECOND
from fwbrules.measuring.terms import QuotingTerms, settled
from fwbrules.measuring.timetable import Rest
from fwbrules.measuring.totals import Totals, added, percent
from fwbrules.model.inputs import Input
from fwbrules.model.obligation import MONTH_FIGURES, Assessment, Feed, Obligation
from fwbrules.plurals import counted, some
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE, UNITS

Fed: TypeAlias = "Quantity | bool | Unknown | None"
"""A figure on its way to an input. None: there is no such thing, as no rate without auctions."""

AUCTION_RATES = {
    "auction_rate": "auctions",
    "opening_auction_rate": "opening_auctions",
    "volatility_rate": "volatility_interruptions",
}
"""The count of `Totals` of which each is the quoted share."""
_AUCTION_FIGURES = AUCTION_RATES | {
    name: kind for kind in AUCTION_RATES.values() for name in (kind, f"{kind}_quoted")
}
_OF_TRADES = ("traded_shares", "passive_value")
_OF_HOURS = ("effective_trading_time", "excused_time", "whole_month")
_OF_STRESS = ("stressed_time", "stressed_quoting_time", "stressed_rate")
_UNITS = {name: UNITS.get(f.unit, BARE) for name, f in MONTH_FIGURES.items() if f.unit != "shares"}

_NO_TRADES = Caveat(gaps.NO_TRADES, "there is no trades table, so no trade is counted")
_ROLE_CHANGED = Caveat(
    "role_changed", "its role changes within the month, and each role is judged on its own days"
)
_NEVER_QUOTED = Caveat(
    "never_quoted", "it is listed, but has no two-sided quote in the month that counts"
)


class Measured:
    """A day or a month of one obligation in one instrument. Answers are worked out when read."""

    date: date
    """The last day measured."""
    terms: QuotingTerms
    rules: Rules
    totals: Totals
    market_passive_value: Fraction | None
    doubt: str | None
    """Why the validity of some quote or auction is undetermined."""
    rest: Rest | None
    """Of its last day, if that is measured only up to a moment."""
    excuses: tuple[str, ...]
    """The reasons of the exclusions that touch it."""

    @property
    def assessment(self) -> Assessment:
        raise NotImplementedError

    @property
    def continuous_rate(self) -> Fraction | None:
        raise NotImplementedError

    @property
    def passive_share(self) -> Fraction | None:
        raise NotImplementedError

    @property
    def grounds(self) -> tuple[Caveat, ...]:
        """The caveats of its figures, the gaps in the data among them."""
        raise NotImplementedError

    def filled_in(self, guess: Guess, codes: Collection[str]) -> Self:
        """The same with a guess in the gaps that have these codes."""
        raise NotImplementedError

    def _fed(self, feed: Feed) -> Fed:
        return self.measured(feed.name)

    @property
    def listing(self) -> Listing:
        return self.terms.listing

    @property
    def isin(self) -> str:
        return self.terms.isin

    @property
    def obligation(self) -> Obligation:
        return self.terms.obligation

    @property
    def fingerprint(self) -> str:
        return self.rules.fingerprint

    @property
    def remaining_time(self) -> Fraction | None:
        return Fraction(self.rest.trading_ns, SECOND) if self.rest else None

    def figure(self, name: str) -> Fraction | int | None:
        """A figure by the name of its column: times in seconds, rates in per cent."""
        is_own = name in ("continuous_rate", "passive_share", "whole_month")
        return getattr(self if is_own else self.totals, name)  # type: ignore[no-any-return]

    def measured(self, name: str) -> Fed:
        """A figure as a rule may be given it. Without a trades table, nothing was traded."""
        if reason := self._why_unknown(name):
            return Unknown(reason)
        figure = self.figure(name)
        if figure is None:
            return Quantity(Fraction(0), BARE) if name in _OF_TRADES else None
        if isinstance(figure, bool):
            return figure
        return Quantity.of(Fraction(figure), _UNITS.get(name, BARE))

    def _why_unknown(self, name: str) -> str | None:
        totals = self.totals
        if kind := _AUCTION_FIGURES.get(name):
            held, quoted = totals.counts(kind)
            if held is None:
                return "without a phases table the volatility interruptions are unknown"
            if quoted is None and name != kind:
                return self.doubt or "the obligation has no rule for taking part in an auction"
            return None
        if name == "passive_share":
            return None if totals.trading else "there is no trades table"
        if name in _OF_TRADES or name in _OF_HOURS:
            return None
        if name in _OF_STRESS and totals.stressed_ns is None:
            return "the phases do not say when markets were stressed"
        if totals.quoting_ns is None and name != "stressed_time":
            return self.doubt or "some quotes cannot be judged"
        if name == "spread_ratio" and totals.ratio_sum is None:
            return "the limit of the spread is not known"
        return None

    @cached_property
    def inputs(self) -> Mapping[str, Value]:
        """The inputs that the obligation fills, as its rules are given them."""
        feeds = self.assessment.inputs.items()
        return {name: self._as_input(name, feed) for name, feed in feeds}

    def declared(self, name: str) -> Input:
        """One of those inputs."""
        book = self.rules.book
        for rule in self.assessment.asked:
            if declared := self.rules.version.signature(rule).inputs.get(name):
                return declared
        return book.inputs.get(name) or next(t.inputs[name] for t in book.texts if name in t.inputs)

    def _as_input(self, name: str, feed: Feed) -> Value:
        declared, fed = self.declared(name), self._fed(feed)
        if fed is None and not declared.nullable:
            return Unknown(self._why_none(feed.name))
        if isinstance(fed, Quantity):
            fed = Quantity(shortened(Fraction(fed.amount)), fed.unit)
        try:
            return declared.parse(fed)
        except InputError as error:
            return Unknown(error.message if self.totals.trading_ns else self._why_none(feed.name))

    def _why_none(self, name: str) -> str:
        if name == "passive_share":
            return "the market's passive value is 0 or not given"
        if name in AUCTION_RATES:
            return "there was no such auction"
        if not self.totals.trading_ns:
            return "there was no continuous trading"
        return f"there is no {name} to measure"

    def ask(self, rule: str, /, **figures: object) -> Answer:
        """Any rule of its day, for this instrument."""
        return ask(self.rules, rule, self.terms.inputs, **figures)

    def at_its_word(self, rule: str) -> Answer:
        """A rule of its day on the figures as they are, whatever gaps the data has."""
        return self._with(rule, {})

    def judged(self, rule: str) -> Answer:
        """A rule of its day on the figures, unless a gap in the data could change the answer."""
        answer = self.at_its_word(rule)
        if self.inputs.keys().isdisjoint(self.rules.version.signature(rule).inputs):
            return answer
        answer = replace(answer, caveats=tuple(dict.fromkeys((*answer.caveats, *self.grounds))))
        if answer.reason or answer.outcome == "not in force" or not self.decides(rule):
            return answer
        if self.terms.doubt:
            return Answer(caveats=answer.caveats, reason=self.terms.doubt)
        codes = frozenset(gap.code for gap in self.open_gaps)
        if not codes or not self._could_change(rule, answer, codes):
            return answer
        alone = {code for code in codes if self._could_change(rule, answer, frozenset([code]))}
        return gaps.withheld(answer, [g for g in self.open_gaps if g.code in (alone or codes)])

    def decides(self, rule: str) -> bool:
        """A verdict, a grade or an amount owed does. A rate or a time is just a figure."""
        gives = what_rules_give(self.rules.version)[rule]
        return not any(kind is UNITS["%"] or kind is UNITS["s"] for kind in gives)

    @cached_property
    def open_gaps(self) -> list[Caveat]:
        """The gaps in its data that the caller has not accepted."""
        accepted = self.rules.accept
        return [c for c in self.grounds if c.code in gaps.REMEDIES and c.code not in accepted]

    def _could_change(self, rule: str, answer: Answer, codes: frozenset[str]) -> bool:
        if codes == {gaps.NO_TRADES}:
            # Mostly the rule answers without a look at the trades, which is quicker to see.
            unseen = dict.fromkeys(self._fed_by_trades(), Unknown())
            if self._with(rule, unseen).exact == answer.exact:
                return False
        return any(each.at_its_word(rule).exact != answer.exact for each in self.guesses(codes))

    def _fed_by_trades(self) -> list[str]:
        """The inputs that trades may move, if only through one of the day's answers."""
        feeds = self.assessment.inputs.items()
        return [name for name, f in feeds if f.name in _OF_TRADES or f.name not in MONTH_FIGURES]

    def _with(self, rule: str, replaced: Mapping[str, Value]) -> Answer:
        given = {**self.terms.inputs, **self.inputs, **replaced}
        return ask(self.rules, rule, dict(settled(self.rules, rule, given)))

    def guesses(self, codes: frozenset[str]) -> list[Self]:
        """The same with these gaps filled in each extreme way."""
        if codes not in self._guesses:
            ways = [Guess.FLAWLESS] if codes == {gaps.NO_TRADES} else list(Guess)
            self._guesses[codes] = [self.filled_in(guess, codes) for guess in ways]
        return self._guesses[codes]

    @cached_property
    def _guesses(self) -> dict[frozenset[str], list[Self]]:
        return {}

    @cached_property
    def answers(self) -> Mapping[str, Answer]:
        """By rule, each answer that the obligation asks for."""
        return {rule: self.judged(rule) for rule in self.assessment.asked}

    @cached_property
    def verdicts(self) -> list[str]:
        """The rules among them that say whether the obligation is kept."""
        return thresholds.verdicts_of(self.rules, self.assessment)

    @cached_property
    def caveats(self) -> tuple[Caveat, ...]:
        of_answers = (caveat for each in self.answers.values() for caveat in each.caveats)
        return tuple(dict.fromkeys((*self.grounds, *of_answers)))

    @property
    def unknown_inputs(self) -> tuple[str, ...]:
        """The inputs from whose cells no verdict may be worked out again."""
        if self.terms.doubt:
            return tuple(self.inputs)
        unknown = {name for name, value in self.inputs.items() if isinstance(value, Unknown)}
        empty = (rule for rule, answer in self.answers.items() if answer.reason)
        if any(not self.at_its_word(rule).reason for rule in empty):
            unknown.update(self._open_inputs())
        return tuple(name for name in self.inputs if name in unknown)

    def _open_inputs(self) -> Iterator[str]:
        """Those that could have been otherwise, and for which an answer is withheld."""
        for guess in self.guesses(frozenset(gap.code for gap in self.open_gaps)):
            yield from (name for name, value in self.inputs.items() if guess.inputs[name] != value)


def all_met(answers: Iterable[Answer]) -> Answer:
    """The first verdict that fails, else the first that is undetermined, else the first."""
    given = [each for each in answers if each.reason or each.passed is not None]
    ranks = {False: 0, None: 1, True: 2}
    return min(given, key=lambda each: ranks[each.passed], default=Answer())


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
        if self.totals.trading is None and _reads_trades(self.assessment):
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
            if (whole := self._of_totals(feed)) is not NotImplemented:
                return whole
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

    def _of_totals(self, feed: Feed) -> Fed:
        """The aggregates that are the month's own figure anyway, which is quicker to get."""
        is_mean = feed.aggregate == "mean" and feed.name in ("continuous_rate", "passive_share")
        is_sum = feed.aggregate == "sum" and MONTH_FIGURES[feed.name].unit in ("s", "count")
        return self.measured(feed.name) if is_mean or is_sum else NotImplemented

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
        """Each count and sum that is below a minimum, at the most that the month can still bring."""
        found: dict[str, Value] = {}
        for name, feed in (
            self.assessment.inputs.items() if self.remaining_days or self.rest else ()
        ):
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
        return gaps.withheld(answer, missing) if missing and answer.passed else answer

    @property
    def time_missable(self) -> Fraction | None:
        """The seconds that its last day may yet lose, for the days so far to reach the minimum."""
        if self.rest is None or self.totals.quoting_ns is None:
            return None
        *earlier, today = self.days
        if (minimum := thresholds.minimum_rate(self.rules, self.terms, self.assessment)) is None:
            return today.time_missable
        rates = [rate for day in earlier if (rate := day.continuous_rate) is not None]
        return today.missable_with(minimum, rates)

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
        if self.totals.trading is None and _reads_trades(self.assessment):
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
        lacking = [day.date for day in self.days if day.market_passive_value is None]
        if 0 < len(lacking) < len(self.days):
            yield Caveat("market_missing", f"the market table has no row for {_some(lacking)}")

    def filled_in(self, guess: Guess, codes: Collection[str]) -> Self:
        days = [day.filled_in(guess, codes) for day in self.days]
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


def has_duty_in_auctions(obligation: Obligation) -> bool:
    """Whether any of its rules is given a figure of the auctions."""
    feeds = (*obligation.day.inputs.values(), *obligation.month.inputs.values())
    return obligation.auction is not None and any(f.name in _AUCTION_FIGURES for f in feeds)


def _reads_trades(assessment: Assessment) -> bool:
    return any(feed.name in _OF_TRADES for feed in assessment.inputs.values())


def _market_total(days: Sequence[Day]) -> Fraction | None:
    """A table may omit a day without passive trades, but not one on which the firm had some."""
    if any(day.market_passive_value is None and day.totals.passive_value for day in days):
        return None
    known = [day.market_passive_value for day in days if day.market_passive_value is not None]
    return added(known) if known else None


def _some(days: Sequence[date]) -> str:
    more = len(days) - 1
    return f"{days[0]} and {counted(more, 'more exchange day')}" if more else f"{days[0]}"
