"""Measuring one day. This is the unit of work that an executor is given."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, cast

import polars as pl

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError
from fwbrules.xetra.measurement.day import auctions, quoting
from fwbrules.xetra.measurement.day.demands import Terms
from fwbrules.xetra.measurement.day.job import (
    DayJob,
    Stray,
    first_stray,
    numbered_instruments,
    read_quotes,
)
from fwbrules.xetra.measurement.day.quoting import Sums
from fwbrules.xetra.measurement.day.stretches import stretches
from fwbrules.xetra.measurement.day.trading import trading
from fwbrules.xetra.measurement.day.trading_day import Timeline
from fwbrules.xetra.measurement.reading.layouts import OPENING, SCHEDULED, VOLATILITY
from fwbrules.xetra.measurement.reading.validating import joined
from fwbrules.xetra.measurement.totals import Totals, Trading, added

_KINDS = {
    "auctions": SCHEDULED,
    "opening_auctions": (OPENING,),
    "volatility_interruptions": (VOLATILITY,),
}
_NO_TRADE = Trading()


class Outcome(NamedTuple):
    totals: Totals
    doubt: str | None
    excuses: tuple[str, ...]
    caveats: tuple[Caveat, ...]


class Hours(NamedTuple):
    """When the day's first and last quote came, and when its phases begin and end."""

    first_quote: int
    last_quote: int
    opens: int
    closes: int


class DayResult(NamedTuple):
    outcomes: dict[str, Outcome]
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
    outcomes, hours = {}, None
    if isins:
        cut = stretches(quotes.rows, timelines, terms, job.rules)
        outcomes = dict(zip(isins, _outcomes(job, cut, terms, timelines, trades), strict=True))
        hours = _hours(quotes.rows, timelines)
    return DayResult(
        outcomes, quotes.has_two_sided, hours, quotes.warnings, strays, job.stray_phases()
    )


def _outcomes(
    job: DayJob,
    cut: pl.DataFrame,
    terms: Sequence[Terms],
    timelines: Sequence[Timeline],
    trades: dict[int, Trading],
) -> Iterator[Outcome]:
    sums, doubts = quoting.sums(cut), quoting.doubts(cut, terms, job.rules)
    quoted = set(cut["instrument"].filter(cut["stands"]).set_sorted().unique().to_list())
    unknown, unknown_trades = _unknown(job)
    judge, entries = auctions.Judge(job.rules), defaultdict(list)
    for number, entry in auctions.entries(cut, timelines):
        entries[number].append(entry)
    for number, (each, timeline) in enumerate(zip(terms, timelines, strict=True)):
        is_unsure, doubt = doubts.get(number, (False, None))
        judged = [judge(entry, each, doubt) for entry in entries[number]]
        figures = _continuous(timeline, each, None if is_unsure else sums[number])
        figures |= _auctions(timeline, judged) | unknown
        if job.trades is not None:
            figures["trading"] = trades.get(number, _NO_TRADE)._replace(**unknown_trades)
        reasons = [doubt if is_unsure else None, *(one.reason for one in judged)]
        caveats = each.caveats[timeline.stressed_ns > 0]
        more = [caveat for one in judged for caveat in one.caveats if caveat not in caveats]
        yield Outcome(
            Totals(**figures, quoted_days=int(number in quoted)),
            next(filter(None, reasons), None),
            timeline.excuses,
            (*caveats, *dict.fromkeys(more)) if more else caveats,
        )


def _trades(
    job: DayJob, isins: list[str], timelines: Sequence[Timeline]
) -> tuple[dict[int, Trading], list[Stray]]:
    frames = []
    strays: list[Stray] = []
    for piece in job.trades or ():
        rows = numbered_instruments(piece.read(), isins)
        strays += filter(None, [first_stray(rows, piece.file)])
        frames.append(rows.drop_nulls("instrument").drop("isin"))
    return trading(joined(frames), timelines) if frames and isins else {}, strays


def _continuous(timeline: Timeline, terms: Terms, sums: list[Sums] | None) -> dict[str, Any]:
    figures: dict[str, Any] = {
        "trading_ns": timeline.trading_ns,
        "stressed_ns": timeline.stressed_ns,
        "excused_ns": timeline.excused_ns,
    }
    if sums is None:
        return {**figures, "quoting_ns": None, "stressed_quoting_ns": None, "ratio_sum": None}
    ratios = [_ratio(each, terms) for each in sums]
    return {
        **figures,
        "quoting_ns": sum(each.length for each in sums),
        "stressed_quoting_ns": sum(each.length for each in sums if each.stressed),
        "percent_sum": sum(each.percent for each in sums),
        "absolute_sum": sum(each.absolute for each in sums),
        "ratio_sum": ratios[0] if len(ratios) == 1 else added([Fraction(0), *ratios]),
        "bid_size_sum": sum(each.bid_size for each in sums),
        "ask_size_sum": sum(each.ask_size for each in sums),
    }


def _ratio(sums: Sums, terms: Terms) -> Fraction | None:
    limit = terms.limits[sums.stressed]
    if limit is None:
        return None
    return (sums.percent if limit.is_percentage else sums.absolute) / limit.size


def _auctions(timeline: Timeline, judged: list[Answer]) -> dict[str, Any]:
    counts: dict[str, Any] = {"excused_auctions": len(timeline.calls) - len(timeline.auctions)}
    pairs = list(zip(timeline.auctions, judged, strict=True))
    for name, phases in _KINDS.items():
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


def _hours(quotes: pl.DataFrame | None, timelines: Sequence[Timeline]) -> Hours | None:
    if quotes is None or quotes.is_empty():
        return None
    first, last = cast(tuple[int, int], (quotes["time"].min(), quotes["time"].max()))
    opens = min(each.rows[1].time for each in timelines)
    return Hours(first, last, opens, max(each.rows[-1].time for each in timelines))
