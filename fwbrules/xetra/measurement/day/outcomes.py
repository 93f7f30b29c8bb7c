"""Measuring one day. This is the unit of work that an executor is given."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple, cast

import polars as pl

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError
from fwbrules.measuring.reading.layouts import AUCTION_KINDS
from fwbrules.measuring.reading.validating import joined
from fwbrules.xetra.measurement.day import auctions, quoting
from fwbrules.xetra.measurement.day.demands import Terms
from fwbrules.xetra.measurement.day.job import DayJob, Stray, numbered, read_quotes
from fwbrules.xetra.measurement.day.stretches import stretches, with_validity
from fwbrules.xetra.measurement.day.trading import trading
from fwbrules.xetra.measurement.day.trading_day import Timeline
from fwbrules.xetra.measurement.facts import Rest
from fwbrules.xetra.measurement.totals import Totals, Trading

_TIMES = ("trading_ns", "stressed_ns", "excused_ns")
_NO_TRADE = Trading()


class Outcome(NamedTuple):
    totals: Totals
    doubt: str | None
    excuses: tuple[str, ...]
    caveats: tuple[Caveat, ...]
    rest: Rest | None


class Hours(NamedTuple):
    """When the day's first and last quote came, and when its phases begin and end."""

    first_quote: int
    last_quote: int
    opens: int
    closes: int


class DayResult(NamedTuple):
    outcomes: dict[str, Outcome]
    twins: dict[str, Outcome]
    """Those under the Market Maker's rules, if the job asks for them."""
    has_two_sided: bool
    hours: Hours | None
    warnings: list[InputError]
    stray_trades: list[Stray]
    stray_phases: list[Stray]


def measure_day(job: DayJob) -> DayResult:
    by_isin = job.timelines()
    isins, timelines = list(by_isin), list(by_isin.values())
    terms = [each for each in job.terms if each.isin in by_isin]
    quotes = read_quotes(job, isins)
    trades, strays = _trades(job, isins, timelines)
    outcomes, twins, hours = {}, {}, None
    if isins:
        cut = stretches(quotes.rows, timelines, terms, job.rules)
        shared = timelines, trades, job.doubts(quotes.rows, timelines)
        outcomes = dict(zip(isins, _outcomes(job, cut, terms, *shared), strict=True))
        if terms := [each for each in job.twins if each.isin in by_isin]:
            cut = with_validity(cut, terms, job.rules)
            twins = dict(zip(isins, _outcomes(job, cut, terms, *shared), strict=True))
        hours = _hours(quotes.rows, timelines, job.until)
    return DayResult(
        outcomes, twins, quotes.has_two_sided, hours, quotes.warnings, strays, job.stray_phases()
    )


def _outcomes(
    job: DayJob,
    cut: pl.DataFrame,
    terms: Sequence[Terms],
    timelines: Sequence[Timeline],
    trades: dict[int, Trading],
    doubted: Sequence[Caveat],
) -> Iterator[Outcome]:
    sums, doubts = quoting.sums(cut, terms), quoting.doubts(cut, terms, job.rules)
    quoted = set(cut["instrument"].filter(cut["stands"]).set_sorted().unique().to_list())
    lost = quoting.lost(cut, terms, job.rules) if job.lost_time else None
    unknown, unknown_trades = _unknown(job)
    judge, entries = auctions.Judge(job.rules), auctions.entries(cut, timelines)
    for number, (each, timeline) in enumerate(zip(terms, timelines, strict=True)):
        is_unsure, doubt = doubts.get(number, (False, None))
        judged = [judge(entry, each, doubt) for entry in islice(entries, len(timeline.auctions))]
        figures = next(sums)
        figures["lost"] = lost and lost[number]
        if is_unsure:
            figures = dict.fromkeys(("quoting_ns", "stressed_quoting_ns", "ratio_sum"))
        figures |= {name: getattr(timeline, name) for name in _TIMES}
        figures |= _auctions(timeline, judged) | unknown
        if job.trades is not None:
            figures["trading"] = trades.get(number, _NO_TRADE)._replace(**unknown_trades)
        reasons = [doubt if is_unsure else None, *(one.reason for one in judged)]
        caveats = job.caveats(each, timeline)
        more = (caveat for one in judged for caveat in one.caveats)
        yield Outcome(
            Totals(**figures, quoted_days=int(number in quoted)),
            next(filter(None, reasons), None),
            timeline.excuses,
            tuple(dict.fromkeys((*caveats, *more, *doubted))),
            timeline.rest,
        )


def _trades(
    job: DayJob, isins: list[str], timelines: Sequence[Timeline]
) -> tuple[dict[int, Trading], list[Stray]]:
    read = [numbered(job.so_far(piece), isins, piece.file) for piece in job.trades or ()]
    found = trading(joined([rows for rows, _ in read]), timelines) if read and isins else {}
    return found, [stray for _, stray in read if stray]


def _auctions(timeline: Timeline, judged: list[Answer]) -> dict[str, Any]:
    counts: dict[str, Any] = {"excused_auctions": len(timeline.calls) - len(timeline.auctions)}
    pairs = list(zip(timeline.auctions, judged, strict=True))
    for name, phases in AUCTION_KINDS.items():
        verdicts = [one.value for call, one in pairs if call.phase in phases]
        counts[name] = len(verdicts)
        counts[f"{name}_quoted"] = None if None in verdicts else verdicts.count(True)
    return counts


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


def _hours(quotes: pl.DataFrame, timelines: Sequence[Timeline], until: int) -> Hours | None:
    if quotes.is_empty():
        return None
    first, last = cast(tuple[int, int], (quotes["time"].min(), quotes["time"].max()))
    opens = min(each.rows[1].time for each in timelines)
    return Hours(first, last, opens, min(until, max(each.rows[-1].time for each in timelines)))
