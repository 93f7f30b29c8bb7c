"""A day's auctions and volatility interruptions: how each was quoted, and the verdict on that."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from fwbrules.engine.answer import Answer
from fwbrules.engine.compiled.bound import Bound
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.measuring.day.job import Cohort
from fwbrules.measuring.day.stretches import SLOT
from fwbrules.measuring.terms import QuotingTerms, Settled, auction_answer, auction_figures
from fwbrules.measuring.timetable import AuctionCall


class Participation(NamedTuple):
    """How an auction was quoted. `held` is None if the last quote's validity is undetermined."""

    auction: AuctionCall
    held: bool | None
    delay_ns: int
    least_delay_ns: int
    """The delay if every undetermined quote was valid."""


def participations(stretches: pl.DataFrame, cohort: Cohort) -> Iterator[Participation]:
    """Each instrument's auctions in turn, judged from the moments at which validity changes."""
    auctions = [(number, call) for number, day in enumerate(cohort.days) for call in day.auctions]
    if not auctions:
        return
    moments = pl.Series([n * SLOT + call.end - 1 for n, call in auctions], dtype=pl.Int64)
    keys, valid = stretches["key"], stretches["valid"]
    held = valid.gather(keys.search_sorted(moments, "right") - 1).to_list()
    surely = perhaps = _unchanged_since(keys, valid.fill_null(False), moments)
    if valid.has_nulls():
        perhaps = _unchanged_since(keys, valid.fill_null(True), moments)
    for (number, call), is_held, late, early in zip(auctions, held, surely, perhaps, strict=True):
        start = number * SLOT + call.start if is_held else late
        yield Participation(call, is_held, max(0, late - start), max(0, early - start))


def _unchanged_since(keys: pl.Series, valid: pl.Series, moments: pl.Series) -> list[int]:
    changes = keys.filter(valid.ne_missing(valid.shift(1)))
    return changes.gather(changes.search_sorted(moments, "right") - 1).to_list()


class AuctionJudge:
    """One obligation's rule of one day, bound once for all instruments that it treats alike."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._bound: dict[Settled, tuple[Bound, Answer]] = {}
        self._answers: dict[object, Answer] = {}

    def __call__(self, entry: Participation, terms: QuotingTerms, doubt: str | None) -> Answer:
        """There is no verdict if it hangs on a quote that is undetermined, for `doubt`."""
        if terms.obligation.auction is None:
            return Answer()
        if entry.held is None:
            return Answer(reason=doubt)
        judged = self._judged(terms, entry.held, entry.delay_ns)
        if entry.least_delay_ns == entry.delay_ns:
            return judged
        at_best = self._judged(terms, entry.held, entry.least_delay_ns)
        return judged if judged.value == at_best.value else Answer(reason=doubt)

    def _judged(self, terms: QuotingTerms, held: bool, delay_ns: int) -> Answer:
        key = terms.auction_inputs, held, delay_ns
        # Most auctions are quoted from their start, or not at their end.
        if (answer := self._answers.get(key)) is None:
            answer = self._answers[key] = self._judge(terms, held, delay_ns)
        return answer

    def _judge(self, terms: QuotingTerms, held: bool, delay_ns: int) -> Answer:
        test, inputs = terms.obligation.auction, terms.auction_inputs
        assert test
        try:
            if inputs not in self._bound:
                usual = auction_answer(self._rules, terms, True, 0)
                self._bound[inputs] = self._rules.bind(test.valid, **dict(inputs)), usual
            bound, usual = self._bound[inputs]
            return Answer(bound(**auction_figures(terms, held, delay_ns)), caveats=usual.caveats)
        except Error:  # the single evaluator says why
            return auction_answer(self._rules, terms, held, delay_ns)
