"""Putting measured figures to a book: what a day and a month have in common."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Self, TypeAlias

from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.caveat import Caveat, is_refused
from fwbrules.engine.inference import what_rules_give
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.measuring import gaps, thresholds
from fwbrules.measuring.gaps import Guess
from fwbrules.measuring.listings import Listing
from fwbrules.measuring.resolution import SECOND
from fwbrules.measuring.terms import QuotingTerms, settled
from fwbrules.measuring.timetable import Rest
from fwbrules.measuring.totals import Totals, shortened
from fwbrules.model.inputs import Input
from fwbrules.model.obligation import MONTH_FIGURES, Assessment, Feed, Obligation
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
    accepted: tuple[str, ...]
    """The codes that the caller accepts, among them those that only measuring knows."""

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
            return self.unless_refused(answer, answer.caveats)
        alone = {code for code in codes if self._could_change(rule, answer, frozenset([code]))}
        return gaps.withheld(answer, [g for g in self.open_gaps if g.code in (alone or codes)])

    def unless_refused(self, answer: Answer, caveats: Iterable[Caveat]) -> Answer:
        """Under `strict`, a caveat about the logs withholds an answer, as one about a rule does."""
        for caveat in caveats:
            if is_refused(caveat, self.rules.strict, self.accepted):
                reason = f"under --strict there is no answer without --accept {caveat.code}"
                return Answer(caveats=answer.caveats, reason=f"{caveat.text}; {reason}")
        return answer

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
    def private(self) -> frozenset[str]:
        """The rules that are the firm's own business, and stay out of a report for the issuer.

        They are the answers that are neither verdicts nor named `for_issuer`, and what only those
        read.
        """
        obligation, rules = self.obligation, self.rules

        def with_all_they_read(names: Iterable[str]) -> set[str]:
            return {each for name in names for each in (name, *rules.dependencies(name))}

        asked = {*obligation.day.asked, *obligation.month.asked}
        shown = [each.rule for each in obligation.mentions() if each.rule not in asked]
        shown += obligation.for_issuer
        for assessment in (obligation.day, obligation.month):
            shown += thresholds.verdicts_of(rules, assessment)
        return frozenset(with_all_they_read(asked) - with_all_they_read(shown))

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
            is_strict = self.unless_refused(Answer(), self.grounds).reason
            unknown.update(self.inputs if is_strict else self._open_inputs())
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


def has_duty_in_auctions(obligation: Obligation) -> bool:
    """Whether any of its rules is given a figure of the auctions."""
    feeds = (*obligation.day.inputs.values(), *obligation.month.inputs.values())
    return obligation.auction is not None and any(f.name in _AUCTION_FIGURES for f in feeds)


def reads_trades(assessment: Assessment) -> bool:
    return any(feed.name in _OF_TRADES for feed in assessment.inputs.values())
