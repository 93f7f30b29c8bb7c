"""All that is needed to measure one day, on any machine, and the reading of its rows."""

import sys
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple, cast

import polars as pl

from fwbrules.engine.answer import ask
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, Undetermined, excerpt
from fwbrules.measuring.reading.layouts import CLOSED, CONTINUOUS, M_ACCOUNT
from fwbrules.measuring.reading.logs import Piece, Stored, portable
from fwbrules.measuring.reading.times import clock
from fwbrules.measuring.reading.validating import joined
from fwbrules.measuring.resolution import DAY
from fwbrules.xetra.measurement.day import plausibility
from fwbrules.xetra.measurement.day.demands import Terms
from fwbrules.xetra.measurement.day.stretches import NO_QUOTE
from fwbrules.xetra.measurement.day.trading_day import (
    PhaseRow,
    Timeline,
    default_schedule,
    having,
    timeline,
)
from fwbrules.xetra.measurement.day.validity import QUOTE_INPUTS
from fwbrules.xetra.measurement.facts import Exclusion

_LEFT_OUT = "excused_time_left_out"
_DEFAULT_SCHEDULE = Caveat(
    "default_schedule",
    "without a phases table the nominal trading hours are assumed, and volatility interruptions "
    "and stressed markets are unknown",
)
_COUNTS_IF_ABSENT = {"account": M_ACCOUNT, "liquidity_provision_flag": True}


class Stray(Exception):
    """The first row in an instrument that is not measured that day. The plan knows why not."""

    def __init__(self, isin: str, file: str | None, line: int | None) -> None:
        self.isin, self.file, self.line = isin, file, line


@dataclass(frozen=True)
class DayJob:
    """`phases` is None for the default schedule, and `trades` if there is no such table."""

    day: date
    rules: Rules
    terms: list[Terms]
    twins: list[Terms]
    """The same instruments as a Market Maker's, if they are to be measured so too."""
    quotes: list[Piece]
    phases: list[Piece] | None
    trades: list[Piece] | None
    exclusions: list[Exclusion]
    knows_stress: bool
    until: int = DAY
    """The moment up to which the day is measured."""
    lost_time: bool = False

    def so_far(self, piece: Piece) -> pl.DataFrame:
        rows = piece.read()
        return rows if self.until == DAY else rows.filter(pl.col("time") <= self.until)

    def portable(self) -> tuple["DayJob", int]:
        """The same for another process, and the bytes of the rows that it carries."""
        quotes = [*map(portable, self.quotes)]
        phases, trades = (log and [*map(portable, log)] for log in (self.phases, self.trades))
        stored = [p for p in (*quotes, *(phases or ()), *(trades or ())) if isinstance(p, Stored)]
        size = sum(sys.getsizeof(block) for piece in stored for block in piece.blocks)
        return replace(self, quotes=quotes, phases=phases, trades=trades), size

    def stray_phases(self) -> list[Stray]:
        """The first row of each instrument that has phases but is not listed on this day."""
        listed = {terms.isin for terms in self.terms}
        firsts = ((isin, rows[0][1]) for isin, rows in self._phase_rows[1].items())
        return [Stray(isin, row.file, row.line) for isin, row in firsts if isin not in listed]

    def caveats(self, terms: Terms, timeline: Timeline) -> tuple[Caveat, ...]:
        """What an instrument's day rests on, whatever its quotes."""
        assumed = (_DEFAULT_SCHEDULE,) if self.phases is None else ()
        left_out = self._left_out if timeline.leaves_out else ()
        found = (*assumed, *terms.caveats[timeline.stressed_ns > 0], *left_out)
        if timeline.rest:
            text = f"{self.day} is measured up to {clock(self.until)} only"
            found += (Caveat("day_unfinished", text),)
        return found

    def doubts(self, quotes: pl.DataFrame, timelines: Iterable[Timeline]) -> tuple[Caveat, ...]:
        end = min(self.until, max(each.closes for each in timelines))
        return tuple(plausibility.ending_early(quotes, self.day, end))

    @cached_property
    def _left_out(self) -> tuple[Caveat, ...]:
        if not (reading := having(self.rules, _LEFT_OUT).evaluate(_LEFT_OUT)):
            raise InputError(f"suspended or excused time can be measured only if {_LEFT_OUT}")
        return reading.caveats

    def timelines(self) -> dict[str, Timeline]:
        """By ISIN, for the listed instruments that have phases on this day."""
        common, own = self._phase_rows
        excused = {each.isin for each in self.exclusions}

        @cache
        def of(isin: str | None) -> Timeline:
            """Without an ISIN, that of all which have no rows or excuses of their own."""
            rows = [row for _, row in sorted(common + own.get(isin or "", []))]
            exclusions = [each for each in self.exclusions if each.isin in (None, isin)]
            return timeline([*rows, *self._to_come(rows)], exclusions, isin, self.until)

        isins = (terms.isin for terms in self.terms if common or terms.isin in own)
        return {isin: of(isin if isin in own or isin in excused else None) for isin in isins}

    def _to_come(self, rows: list[PhaseRow]) -> list[PhaseRow]:
        """Phases that are still being written go on by the timetable, from just after `until`."""
        last = max(reversed(rows), key=lambda row: row.time)
        has_closed = last.phase == CLOSED and any(row.phase != CLOSED for row in rows)
        if self.until == DAY or has_closed:
            return []
        start, usual = max(last.time, self.until) + 1, default_schedule(self.rules)
        if start > usual[-1].time and last.phase == CONTINUOUS:
            return []
        return [row._replace(time=max(row.time, start)) for row in usual]

    @cached_property
    def _phase_rows(
        self,
    ) -> tuple[list[tuple[int, PhaseRow]], dict[str, list[tuple[int, PhaseRow]]]]:
        """The rows for all instruments and those for one, each with its place in the files."""
        if self.phases is None:
            return list(enumerate(default_schedule(self.rules) if self._is_open else ())), {}
        by_isin = defaultdict(list)
        rows = (
            (isin, PhaseRow(time, phase, bool(stressed), piece.file, line))
            for piece in self.phases
            for line, time, isin, phase, stressed in piece.read().iter_rows()
        )
        for place, (cell, row) in enumerate(rows):
            isin = (cell or "").strip().upper()
            by_isin[isin].append((place, row._replace(is_own=bool(isin))))
        return by_isin.pop("", []), by_isin

    @property
    def _is_open(self) -> bool:
        calendar = self.rules.book.calendar
        return calendar is not None and calendar.is_open(self.day)


def numbered(rows: pl.DataFrame, isins: list[str], file: str) -> tuple[pl.DataFrame, Stray | None]:
    """The rows in one of `isins`, with its position as `instrument`; and the first in any other."""
    positions = _positions(rows["isin"], isins)
    if not positions.has_nulls():
        return rows.drop("isin").with_columns(instrument=positions), None
    tidy = rows["isin"].cast(pl.String).str.strip_chars().str.to_uppercase()
    rows = rows.with_columns(tidy, instrument=_positions(tidy, isins))
    stray = None
    for isin, line in rows.filter(pl.col("instrument").is_null())[:1, ["isin", "line"]].rows():
        if not isin:
            raise InputError("isin is empty", file, line)
        stray = Stray(isin, file, line)
    return rows.drop("isin").drop_nulls("instrument"), stray


def _positions(cells: pl.Series, isins: list[str]) -> pl.Series:
    # Looked up by code, since a cast from categories to an enum compares the text of every row.
    both = pl.Series(isins, dtype=pl.Categorical), cells.cast(pl.Categorical)
    known, codes = (each.to_physical() for each in both)
    size = 1 + max(cast(int, each.max() or 0) for each in (known, codes))
    table = pl.repeat(None, size, dtype=pl.UInt32, eager=True)
    return table.scatter(known, pl.int_range(len(isins), dtype=pl.UInt32, eager=True)).gather(codes)


class Quotes(NamedTuple):
    """The rows that count: `stands` is false if one withdraws the quote; `piece` is its file."""

    rows: pl.DataFrame
    has_two_sided: bool
    """Whether any row has both sides, whether it counts or not."""
    warnings: list[InputError]


def read_quotes(job: DayJob, isins: list[str]) -> Quotes:
    frames, has_two_sided, warnings = [], False, list[InputError]()
    for number, piece in enumerate(job.quotes):
        rows = job.so_far(piece)
        if "side" in rows:
            price, size = pl.col("^(fine_)?price$"), pl.col("size")
            prices = (price.name.replace("price", side) for side in ("bid", "ask"))
            rows = rows.with_columns(*prices, bid_size=size, ask_size=size)
        is_priced = (rows["bid"] > 0) & (rows["ask"] > 0)
        is_sized = rows["bid_size"].is_not_null() & rows["ask_size"].is_not_null()
        rows = rows.hstack([(is_priced & is_sized).fill_null(False).alias("stands")])
        has_two_sided |= "side" not in rows and rows["stands"].any()
        warnings += plausibility.of_file(rows, _COUNTS_IF_ABSENT, piece.file)
        rows, stray = numbered(_counting(_filled(rows), job.rules, piece.file), isins, piece.file)
        if stray:
            raise stray
        frames.append(rows.with_columns(piece=number))
    rows = joined(frames or [NO_QUOTE.clear()])
    warnings += plausibility.taking_turns(rows, [piece.file for piece in job.quotes])
    rows = _paired(rows) if "side" in rows else rows
    rows = rows.drop(*_COUNTS_IF_ABSENT, strict=False)
    return Quotes(rows, has_two_sided or rows["stands"].any(), warnings)


def _paired(rows: pl.DataFrame) -> pl.DataFrame:
    """Whole quotes, from rows of which each replaces one side and leaves the other."""
    rows = rows.sort("time", maintain_order=True).with_row_index()
    bid, ask = (
        pl.when(pl.col("side").ne_missing(other)).then("index").forward_fill().over("instrument")
        for other in ("sell", "buy")
    )
    stands = (pl.col("stands").gather(bid) & pl.col("stands").gather(ask)).fill_null(False)
    sides = pl.col("^(fine_)?bid.*$").gather(bid), pl.col("^(fine_)?ask.*$").gather(ask)
    return _filled(rows.with_columns(*sides, stands))


def _filled(rows: pl.DataFrame) -> pl.DataFrame:
    """Where no quote stands any figures will do, and the rule is quicker without nulls."""
    figures = pl.when("stands").then(pl.col(QUOTE_INPUTS)).otherwise(1)
    return rows if rows["stands"].all() else rows.with_columns(figures)


def _counting(rows: pl.DataFrame, rules: Rules, file: str) -> pl.DataFrame:
    names = [name for name in _COUNTS_IF_ABSENT if rows[name].null_count() < len(rows)]
    if not names:
        return rows
    for kind in rows.select(names).unique().iter_rows(named=True):
        stated = {name: value for name, value in kind.items() if value is not None}
        if "account" in stated:
            stated["account"] = stated["account"].rstrip("123456789").upper()
        answer = ask(rules, "quote_counts", {}, **{**_COUNTS_IF_ABSENT, **stated})
        if answer.reason:
            raise Undetermined(excerpt(answer.reason, 400), file)
        if not answer.value:
            rows = rows.remove(pl.col(name).eq_missing(value) for name, value in kind.items())
    return rows
