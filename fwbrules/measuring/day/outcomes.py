"""Measuring one day. This is the unit of work that an executor is given."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import polars as pl

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError
from fwbrules.measuring.auctions import AuctionJudge, auction_counts
from fwbrules.measuring.clock import wall_clock
from fwbrules.measuring.day import quoting
from fwbrules.measuring.day.auctions import participations
from fwbrules.measuring.day.job import Cohort, DayJob, Stray
from fwbrules.measuring.day.rows import DayQuotes, DayRows, counted_trades
from fwbrules.measuring.day.stretches import stretches
from fwbrules.measuring.day.trades import trading
from fwbrules.measuring.gaps import LOG_ENDS_EARLY
from fwbrules.measuring.reading.guards import Hours, refuse_scaled_prices
from fwbrules.measuring.resolution import SECOND
from fwbrules.measuring.timetable import Rest, TradingDay
from fwbrules.measuring.totals import Totals, Trading

_NO_TRADE = Trading()
_MINUTE = 60 * SECOND
_BUSY_MINUTES, _LONG_MINUTES, _USUAL_PAUSES = 10, 30, 5


class DayOutcome(NamedTuple):
    """What is found for one obligation in one instrument. Its fields are those of `Day`."""

    totals: Totals
    doubt: str | None
    excuses: tuple[str, ...]
    found: tuple[Caveat, ...]
    rest: Rest | None
    logged: Totals | None = None


class DayResult(NamedTuple):
    outcomes: dict[int, DayOutcome]
    """By the position of their terms in the job."""
    has_two_sided: bool
    hours: Hours | None
    warnings: list[InputError]
    stray_trades: list[Stray]
    stray_phases: list[Stray]


def measure_day(job: DayJob) -> DayResult:
    quotes, trades = DayQuotes(job), _read_trades(job)
    outcomes = _outcomes(job, quotes, trades)
    if (last := _falls_silent(job, quotes)) is not None:
        silence = _silence(job, last)
        before = replace(job, until=last, trades=None, lost_time=False)
        for place, logged in _outcomes(before, quotes, None).items():
            whole = outcomes[place]
            outcomes[place] = whole._replace(found=(*whole.found, silence), logged=logged.totals)
    return DayResult(
        outcomes,
        quotes.has_two_sided,
        _hours(job, quotes),
        quotes.warnings,
        stray_trades=list(trades.strays(only_counting=False)) if trades else [],
        stray_phases=job.stray_phases(),
    )


def _read_trades(job: DayJob) -> DayRows | None:
    if job.trades is None:
        return None
    trades = DayRows(job, list({terms.isin: None for each in job.cohorts for terms in each.terms}))
    for piece in job.trades:
        rows = job.so_far(piece)
        refuse_scaled_prices(rows, job.reference_prices, piece.file)
        trades.add(rows, piece.file)
    return trades


def _outcomes(job: DayJob, quotes: DayQuotes, trades: DayRows | None) -> dict[int, DayOutcome]:
    found: dict[int, DayOutcome] = {}
    for cohort in job.cohorts:
        traded = None
        if trades is not None:
            rows = counted_trades(trades, cohort)
            traded = {} if rows is None else trading(rows, cohort.days)
        cut = stretches(quotes.of(cohort), cohort)
        found.update(zip(cohort.places, _of_cohort(job, cohort, cut, traded), strict=True))
    return found


def _of_cohort(
    job: DayJob, cohort: Cohort, cut: pl.DataFrame, traded: dict[int, Trading] | None
) -> Iterator[DayOutcome]:
    sums, unjudged = quoting.sums(cut, cohort), quoting.unjudged(cut, cohort)
    quoted = set(cut["instrument"].filter(cut["stands"]).set_sorted().unique().to_list())
    lost = quoting.lost(cut, cohort) if job.lost_time else None
    values = quoting.values(cut) if job.lost_time else {}
    unknown, unknown_trades = _unknown(job)
    judge, entries = AuctionJudge(job.rules), participations(cut, cohort)
    for number, (terms, day) in enumerate(zip(cohort.terms, cohort.days, strict=True)):
        is_unsure, doubt = unjudged.get(number, (False, None))
        judged = [judge(entry, terms, doubt) for entry in islice(entries, len(day.auctions))]
        figures = next(sums)
        figures |= values.get(number, {})
        figures["lost"] = lost and lost[number]
        if is_unsure:
            figures = dict.fromkeys(("quoting_ns", "stressed_quoting_ns", "ratio_sum"))
        figures |= _of_hours(day, judged) | unknown
        if traded is not None:
            figures["trading"] = traded.get(number, _NO_TRADE)._replace(**unknown_trades)
        reasons = [doubt if is_unsure else None, *(each.reason for each in judged)]
        of_auctions = (caveat for each in judged for caveat in each.caveats)
        yield DayOutcome(
            Totals(**figures, quoted_days=int(number in quoted)),
            next(filter(None, reasons), None),
            day.excuses,
            tuple(dict.fromkeys((*job.caveats(terms, day), *of_auctions))),
            day.rest,
        )


def _of_hours(day: TradingDay, judged: Sequence[Answer]) -> dict[str, Any]:
    """The fields of `Totals` for the time that is measured, and for the auctions."""
    return {
        "trading_ns": day.trading_ns,
        "stressed_ns": day.stressed_ns,
        "excused_ns": day.excused_ns,
        "excused_auctions": day.excused_auctions,
        **auction_counts(day.auctions, judged),
    }


def _unknown(job: DayJob) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fields of `Totals` and of `Trading` that no table tells. That is not the same as 0."""
    totals, trades = [], []
    if job.phases is None:
        totals += ["volatility_interruptions", "volatility_interruptions_quoted"]
        trades += ["volatility_interruptions"]
    if not job.knows_stress:
        totals += ["stressed_ns", "stressed_quoting_ns"]
        trades += ["stressed"]
    return dict.fromkeys(totals), dict.fromkeys(trades)


def _falls_silent(job: DayJob, quotes: DayQuotes) -> int | None:
    """The time of a busy log's last row, if that is long before the close, with a quote standing.

    Long is half an hour, and also far longer than the log usually pauses.
    """
    if not job.cohorts or quotes.span is None:
        return None
    first, last = quotes.span
    end = min(job.until, max(day.closes for each in job.cohorts for day in each.days))
    if end - last < _LONG_MINUTES * _MINUTE:
        return None
    minutes = (pl.concat(quotes.times) // _MINUTE).n_unique()
    if minutes < _BUSY_MINUTES or end - last <= _USUAL_PAUSES * ((last - first) // minutes):
        return None
    for cohort in job.cohorts:
        rows = quotes.of(cohort).sort("time", maintain_order=True)
        quote = ["instrument", "lane"] if "lane" in rows else ["instrument"]
        if rows.unique(quote, keep="last")["stands"].any():
            return last
    return None


def _silence(job: DayJob, last: int) -> Caveat:
    shown = wall_clock(last, job.day, job.rules.book.timezone)[:8]
    text = f"on {job.day} the log falls silent for all instruments at {shown}, with quotes standing"
    return Caveat(LOG_ENDS_EARLY, text)


def _hours(job: DayJob, quotes: DayQuotes) -> Hours | None:
    days = {id(day): day for each in job.cohorts for day in each.days}.values()
    if not days or quotes.span is None:
        return None
    opens, closes = min(day.rows[1].time for day in days), max(day.rows[-1].time for day in days)
    return Hours(*quotes.span, opens, min(job.until, closes))
