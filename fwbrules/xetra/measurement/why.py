"""Each stretch of a day without a valid quote, and each auction that was missed, with the cause."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import polars as pl

from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Day
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.measuring.reading.layouts import CONTINUOUS
from fwbrules.measuring.reading.times import clock, midnight, since_midnight
from fwbrules.measuring.resolution import SECOND
from fwbrules.values.moments import named_date
from fwbrules.xetra.measurement.day import auctions, quoting
from fwbrules.xetra.measurement.day.job import DayJob, read_quotes
from fwbrules.xetra.measurement.day.stretches import stretches
from fwbrules.xetra.measurement.day.trading_day import Timeline
from fwbrules.xetra.measurement.day.validity import ask_quote
from fwbrules.xetra.measurement.plan import Request, planned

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


class Why(NamedTuple):
    isin: str
    day: date
    losses: list[Loss]
    timeline: Timeline
    rules: Rules
    warnings: list[str]
    caveats: tuple[Caveat, ...]
    marks: tuple[str | None, str | None]

    def clock(self, elapsed: int) -> str:
        """What the exchange's clock showed so long after midnight."""
        zone = self.rules.book.timezone
        seconds, rest = divmod(midnight(self.day, zone) + elapsed, SECOND)
        shown = datetime.fromtimestamp(seconds, ZoneInfo(zone or "UTC"))
        return clock(since_midnight(shown, "UTC") + rest)

    @property
    def lost_ns(self) -> int:
        """In continuous trading."""
        return sum(loss.end - loss.start for loss in self.losses if loss.phase == CONTINUOUS)


def why(request: Request, isin: str, on: Day, until: Day | None = None) -> Why:
    isin = isin.strip().upper()
    with planned(request, until) as plan:
        day = named_date("the day of --why", on, plan.book.timezone)
        job = plan.job(day)
        timelines = job.timelines() if day in plan.days() else {}
        if isin not in timelines:
            raise InputError(plan.why_not(isin, day))
        with plan.explaining(day):
            read = read_quotes(job, list(timelines))
    quotes = read.rows.filter(instrument=list(timelines).index(isin))
    quotes = quotes.with_columns(instrument=pl.lit(0, pl.UInt32))
    (terms,) = (each for each in job.terms if each.isin == isin)
    timeline = timelines[isin]
    finder = _Finder(replace(job, terms=[terms]), timeline, quotes)
    losses = finder.in_continuous_trading()
    if terms.role == "sponsor":  # a Market Maker has no duty in auctions
        losses += finder.in_auctions()
    warnings = [*plan.warnings, *map(str, read.warnings)]
    caveats, marks = job.caveats(terms, timeline), plan.quotes.marks
    return Why(isin, day, sorted(losses), timeline, job.rules, warnings, caveats, marks)


class _Finder:
    def __init__(self, job: DayJob, timeline: Timeline, quotes: pl.DataFrame) -> None:
        self._job, self._timeline, self._quotes = job, timeline, quotes
        self._stretches = stretches(quotes, [timeline], job.terms, job.rules)

    def in_continuous_trading(self) -> list[Loss]:
        losses: list[Loss] = []
        lost = self._stretches.filter("is_measured", ~pl.col("valid").fill_null(False))
        for row in lost.iter_rows(named=True):
            start, end = row["key"], row["key"] + row["length"]
            causes, answer = self._causes(row)
            if losses and (losses[-1].end, losses[-1].causes) == (start, causes):
                losses[-1] = losses[-1]._replace(end=end)
            else:
                losses.append(
                    Loss(start, end, CONTINUOUS, causes, _detail(answer), *self._place(row))
                )
        return losses

    def in_auctions(self) -> Iterator[Loss]:
        (terms,), rules = self._job.terms, self._job.rules
        judge = auctions.Judge(rules)
        _, doubt = quoting.doubts(self._stretches, [terms], rules).get(0, (False, None))
        for entry in auctions.entries(self._stretches, [self._timeline]):
            judged = judge(entry, terms, doubt)
            if judged.value:
                continue
            phase, start, end = entry.auction
            row = self._stretch_at(start + entry.delay_ns if entry.held else end - 1)
            causes: tuple[str, ...]
            if judged.value is None:
                causes, answer = (UNDETERMINED,), judged
            elif entry.held:
                answer = judge.ask(entry.held, entry.delay_ns, terms.auction_inputs)
                causes = answer.failures
            else:
                causes, answer = self._causes(row)
            yield Loss(start, end, phase, causes, _detail(answer), *self._place(row))

    def _stretch_at(self, time: int) -> dict[str, Any]:
        return self._stretches.filter(pl.col("key") <= time).row(-1, named=True)

    def _causes(self, row: dict[str, Any]) -> tuple[tuple[str, ...], Answer]:
        if row["quote"] == len(self._quotes):
            return ("no_quote",), Answer(reason="no quote that counts has been entered yet")
        if not row["stands"]:
            return ("withdrawn",), Answer(reason="a side is empty or has the price 0")
        answer = ask_quote(row, self._job.terms[0], self._job.rules)
        return answer.failures or (UNDETERMINED,), answer

    def _place(self, row: dict[str, Any]) -> tuple[str | None, int | None]:
        if row["quote"] == len(self._quotes):
            return None, None
        piece, line = (self._quotes[name][row["quote"]] for name in ("piece", "line"))
        return self._job.quotes[piece].file, line


def _detail(answer: Answer) -> str:
    if answer.result is None:
        return answer.reason or ""
    return "; ".join(map(str, answer.result.failures))
