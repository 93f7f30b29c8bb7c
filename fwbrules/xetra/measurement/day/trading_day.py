"""An instrument's trading day: its phases, its auctions, and what is excused.

Times are nanoseconds from midnight.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import yaml

from fwbrules.errors import InputError, excerpt
from fwbrules.xetra.measurement.facts import Exclusion
from fwbrules.xetra.measurement.reading.layouts import CLOSED, CONTINUOUS, SCHEDULED, VOLATILITY
from fwbrules.xetra.measurement.totals import DAY, SECOND

NIGHT = -1
"""When the day's first segment begins: before any quote, so that none stands overnight."""


class PhaseRow(NamedTuple):
    time: int
    phase: str
    stressed: bool = False
    file: str | None = None
    line: int | None = None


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


@cache
def default_schedule() -> tuple[PhaseRow, ...]:
    text = files(__package__).joinpath("schedule.yaml").read_text(encoding="utf-8")
    return tuple(
        PhaseRow((int(time[:2]) * 60 + int(time[3:])) * 60 * SECOND, phase)
        for time, phase in yaml.load(text, yaml.BaseLoader).items()
    )


def timeline(
    rows: Sequence[PhaseRow], exclusions: Sequence[Exclusion], isin: str | None
) -> Timeline:
    """`rows` are in the order of their files; of equal times the later wins."""
    latest = {row.time: row for row in (PhaseRow(NIGHT, CLOSED), *rows)}
    phases = [latest[time] for time in sorted(latest)]
    if (last := phases[-1]).phase != CLOSED:
        day = f"the day of {excerpt(isin)}" if isin else "this day"
        message = f"{day} ends in {last.phase}; its last phase must be closed"
        raise InputError(message, last.file, last.line)
    segments = []
    trading = stressed = excused = 0
    for start, end, row in _cut(phases, exclusions):
        is_excused = any(each.start <= start < each.end for each in exclusions)
        is_measured = row.phase == CONTINUOUS and not is_excused
        segments.append(Segment(start, is_measured, row.stressed))
        trading += (end - start) * is_measured
        stressed += (end - start) * (is_measured and row.stressed)
        excused += (end - start) * (row.phase == CONTINUOUS and is_excused)
    calls = list(_calls(phases))
    auctions = [
        call
        for call in calls
        if not any(each.start < call.end and call.start < each.end for each in exclusions)
    ]
    excuses = tuple(dict.fromkeys(each.reason for each in exclusions))
    return Timeline(phases, segments, calls, auctions, trading, stressed, excused, excuses)


def _cut(
    phases: list[PhaseRow], exclusions: Sequence[Exclusion]
) -> Iterator[tuple[int, int, PhaseRow]]:
    """The day, cut wherever a phase or an exclusion begins or ends."""
    times = [row.time for row in phases]
    edges = (edge for each in exclusions for edge in (each.start, each.end))
    starts = sorted({*times, *edges} - {DAY})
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
