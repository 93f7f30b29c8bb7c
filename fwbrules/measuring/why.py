"""Each stretch of a day without a valid quote, and each auction that was missed, with the cause."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import polars as pl

from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Day
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.measuring.assessing import has_duty_in_auctions
from fwbrules.measuring.auctions import AuctionJudge, auction_answer
from fwbrules.measuring.clock import wall_clock
from fwbrules.measuring.day import quoting
from fwbrules.measuring.day.auctions import participations
from fwbrules.measuring.day.job import Cohort
from fwbrules.measuring.day.outcomes import measure_day
from fwbrules.measuring.day.rows import DayQuotes
from fwbrules.measuring.day.stretches import stretches
from fwbrules.measuring.day.validity import ask_quote
from fwbrules.measuring.plan import Request, planned
from fwbrules.measuring.timetable import CONTINUOUS, TradingDay
from fwbrules.measuring.totals import NO_QUOTE_CAUSE, OTHER_CAUSE
from fwbrules.model.obligation import Obligation
from fwbrules.values.dates import named_date

UNDETERMINED = "undetermined"


class Loss(NamedTuple):
    """From `start` to `end`, in nanoseconds from midnight.

    `causes` are `no_quote`, `withdrawn`, `undetermined`, or the rule's conditions that fail. Where
    several quotes in a row fail alike, `detail` and the place are those of the first.
    """

    start: int
    end: int
    phase: str
    causes: tuple[str, ...]
    detail: str
    file: str | None = None
    line: int | None = None


class Losses(NamedTuple):
    """Those of a day under one obligation."""

    obligation: Obligation
    stretches: list[Loss]
    day: TradingDay
    caveats: tuple[Caveat, ...]

    @property
    def lost_ns(self) -> int:
        """In continuous trading."""
        return sum(loss.end - loss.start for loss in self.stretches if loss.phase == CONTINUOUS)


class Why(NamedTuple):
    isin: str
    day: date
    losses: list[Losses]
    rules: Rules
    warnings: list[str]
    marks: tuple[str | None, str | None]

    def clock(self, elapsed: int) -> str:
        return wall_clock(elapsed, self.day, self.rules.book.timezone)


def why(request: Request, isin: str, on: Day) -> Why:
    isin, day = isin.strip().upper(), named_date("the day of --why", on, request.book.timezone)
    with planned(replace(request, isins=[isin], since=day)) as plan:
        job = plan.job(day)
        job = replace(job, terms=[terms for terms in job.terms if not terms.is_incidental])
        if day not in plan.logged_days() or not job.cohorts:
            raise InputError(plan.why_not(isin, day))
        with plan.explaining(day):
            quotes, outcomes = DayQuotes(job), measure_day(job).outcomes
    found = []
    for cohort in job.cohorts:
        finder = _LossFinder(cohort, quotes)
        losses = finder.in_continuous_trading()
        if has_duty_in_auctions(cohort.obligation):
            losses += finder.in_auctions()
        caveats = outcomes[cohort.places[0]].found
        caveats += plan.assumed_columns(job.rules, cohort.obligation)
        found.append(Losses(cohort.obligation, sorted(losses), cohort.days[0], caveats))
    warnings = [*plan.warnings, *map(str, quotes.warnings)]
    return Why(isin, day, found, job.rules, warnings, plan.quotes.marks)


class _LossFinder:
    """For a cohort of one instrument."""

    def __init__(self, cohort: Cohort, quotes: DayQuotes) -> None:
        self._cohort, self._log = cohort, quotes
        self._quotes = quotes.of(cohort)
        self._stretches = stretches(self._quotes, cohort)

    def in_continuous_trading(self) -> list[Loss]:
        losses: list[Loss] = []
        lost = self._stretches.filter("is_measured", ~pl.col("valid").fill_null(False))
        for row in lost.iter_rows(named=True):
            start, end = row["key"], row["key"] + row["length"]
            causes, detail = self._causes(row)
            if losses and (losses[-1].end, losses[-1].causes) == (start, causes):
                losses[-1] = losses[-1]._replace(end=end)
            else:
                losses.append(Loss(start, end, CONTINUOUS, causes, detail, *self._place(row)))
        return losses

    def in_auctions(self) -> Iterator[Loss]:
        cohort, judge = self._cohort, AuctionJudge(self._cohort.rules)
        (terms,) = cohort.terms
        _, doubt = quoting.unjudged(self._stretches, cohort).get(0, (False, None))
        for entry in participations(self._stretches, cohort):
            judged = judge(entry, terms, doubt)
            if judged.value:
                continue
            phase, start, end = entry.auction
            row = self._stretch_at(start + entry.delay_ns if entry.held else end - 1)
            if judged.value is None:
                causes, detail = _failing(judged)
            elif entry.held:
                causes, detail = _failing(auction_answer(cohort.rules, terms, True, entry.delay_ns))
            else:
                causes, detail = self._causes(row)
            yield Loss(start, end, phase, causes, detail, *self._place(row))

    def _stretch_at(self, time: int) -> dict[str, Any]:
        return self._stretches.filter(pl.col("key") <= time).row(-1, named=True)

    def _causes(self, row: dict[str, Any]) -> tuple[tuple[str, ...], str]:
        if row["quote"] == len(self._quotes):
            return (NO_QUOTE_CAUSE,), "no quote that counts has been entered yet"
        if not row["stands"]:
            return ("withdrawn",), "a side is empty or has the price 0"
        return _failing(ask_quote(row, self._cohort))

    def _place(self, row: dict[str, Any]) -> tuple[str | None, int | None]:
        if row["quote"] == len(self._quotes):
            return None, None
        quote = self._quotes.row(row["quote"], named=True)
        return self._log.file_of(quote), quote["line"]


def _failing(answer: Answer) -> tuple[tuple[str, ...], str]:
    """The causes, and the same in words."""
    if answer.result is None or answer.value is not False:
        return (UNDETERMINED,), answer.reason or "a cell of the quote is empty"
    if not answer.failures:
        return (OTHER_CAUSE,), f"{answer.result.rule} does not hold"
    return answer.failures, "; ".join(map(str, answer.result.failures))
