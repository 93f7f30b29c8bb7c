"""An instrument's trading day: its phases, its auctions, and what is excused.

Times are nanoseconds from midnight.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime
from operator import attrgetter
from typing import NamedTuple

from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, excerpt
from fwbrules.loading.books import load
from fwbrules.measuring.reading.layouts import (
    CLOSED,
    CLOSING,
    CONTINUOUS,
    INTRADAY,
    OPENING,
    SCHEDULED,
    SUSPENDED,
    VOLATILITY,
)
from fwbrules.measuring.reading.times import since_midnight
from fwbrules.measuring.resolution import DAY
from fwbrules.xetra.measurement.facts import Exclusion, Rest

NIGHT = -1
"""When the day's first segment begins: before any quote, so that none stands overnight."""
TIMETABLE = {
    "opening_call_start": OPENING,
    "continuous_trading_start": CONTINUOUS,
    "intraday_call_start": INTRADAY,
    "intraday_call_end": CONTINUOUS,
    "closing_call_start": CLOSING,
    "closing_call_end": CLOSED,
}
"""The rule for the start of each phase that is assumed when none are given."""


class PhaseRow(NamedTuple):
    time: int
    phase: str
    stressed: bool = False
    file: str | None = None
    line: int | None = None
    is_own: bool = False
    """It names the instrument, and is not one for all."""


class Segment(NamedTuple):
    """It lasts until the next. `is_measured`: continuous trading that is not excused."""

    start: int
    is_measured: bool
    stressed: bool


class Auction(NamedTuple):
    """From the start of its call to its price determination."""

    phase: str
    start: int
    end: int


class Timeline(NamedTuple):
    rows: list[PhaseRow]
    segments: list[Segment]
    calls: list[Auction]
    """Every auction and volatility interruption."""
    auctions: list[Auction]
    """Those of them that are not excused."""
    trading_ns: int
    stressed_ns: int
    excused_ns: int
    excuses: tuple[str, ...]
    leaves_out: bool
    """Whether time is suspended or excused between the opening and the closing auction."""
    closes: int
    """When continuous trading ends."""
    rest: Rest | None


def having(rules: Rules, rule: str) -> Rules:
    """A user's copy of the book may lack a rule. The shipped book then answers."""
    return rules if rule in rules else load("xetra").on(rules.on)


def default_schedule(rules: Rules) -> list[PhaseRow]:
    return [
        PhaseRow(since_midnight(datetime.combine(rules.on, start), rules.book.timezone), phase)
        for rule, phase in TIMETABLE.items()
        for start in [having(rules, rule).evaluate(rule, trading_day=rules.on).value]
    ]


def timeline(
    rows: Sequence[PhaseRow], exclusions: Sequence[Exclusion], isin: str | None, until: int
) -> Timeline:
    """`rows` are in the order of their files; of equal times the later wins."""
    latest = {row.time: row for row in _in_effect(rows)}
    phases = list(latest.values())
    if (last := phases[-1]).phase != CLOSED:
        day = f"the day of {excerpt(isin)}" if isin else "this day"
        message = f"{day} ends in {last.phase}; its last phase must be closed"
        raise InputError(message, last.file, last.line)
    opens = min((row.time for row in rows if row.phase == CONTINUOUS), default=0)
    closes = min((row.time for row in rows if row.phase == CLOSING), default=last.time)
    segments, leaves_out = [], False
    trading = stressed = excused = to_come = 0
    for start, end, row in _cut(phases, exclusions, until):
        is_excused = any(each.start <= start < each.end for each in exclusions)
        is_measured = row.phase == CONTINUOUS and not is_excused
        segments.append(Segment(start, is_measured and start < until, row.stressed))
        if start >= until:
            to_come += (end - start) * is_measured
            continue
        leaves_out |= (is_excused or row.phase == SUSPENDED) and opens < end and start < closes
        trading += (end - start) * is_measured
        stressed += (end - start) * (is_measured and row.stressed)
        excused += (end - start) * (row.phase == CONTINUOUS and is_excused)
    calls = list(_calls(phases))
    auctions = [
        call
        for call in calls
        if not any(each.start < call.end and call.start < each.end for each in exclusions)
    ]
    coming = tuple(call.phase for call in auctions if call.end > until)
    rest = Rest(to_come, coming) if until < last.time else None
    calls, auctions = ([call for call in each if call.end <= until] for each in (calls, auctions))
    excuses = tuple(dict.fromkeys(each.reason for each in exclusions))
    return Timeline(
        phases,
        segments,
        calls,
        auctions,
        trading,
        stressed,
        excused,
        excuses,
        leaves_out,
        closes,
        rest,
    )


def _in_effect(rows: Sequence[PhaseRow]) -> Iterator[PhaseRow]:
    """In time order. Of the rows for all, only the close ends an instrument's own suspension."""
    ordered, is_suspended = sorted((PhaseRow(NIGHT, CLOSED), *rows), key=attrgetter("time")), False
    close = max(row.time for row in ordered if not row.is_own)
    for row in ordered:
        if row.is_own or not is_suspended or (row.time, row.phase) == (close, CLOSED):
            is_suspended = row.is_own and row.phase == SUSPENDED
            yield row


def _cut(
    phases: list[PhaseRow], exclusions: Sequence[Exclusion], until: int
) -> Iterator[tuple[int, int, PhaseRow]]:
    """The day, cut wherever a phase or an exclusion begins or ends."""
    times = [row.time for row in phases]
    edges = (edge for each in exclusions for edge in (each.start, each.end))
    starts = sorted({*times, *edges, until} - {DAY})
    for start, end in zip(starts, [*starts[1:], DAY], strict=True):
        yield start, end, phases[bisect_right(times, start) - 1]


def _calls(phases: list[PhaseRow]) -> Iterator[Auction]:
    call = None
    for row in phases:
        # Guide §4.4: a volatility interruption in a call only extends that call.
        if call and row.phase not in (call.phase, VOLATILITY):
            yield Auction(call.phase, call.time, row.time)
            call = None
        if call is None and row.phase in (*SCHEDULED, VOLATILITY):
            call = row
