"""All that is needed to measure one day, and each instrument's trading day that follows from it."""

import sys
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import polars as pl

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.measuring.clock import wall_clock
from fwbrules.measuring.reading.logs import Piece, Stored, portable
from fwbrules.measuring.resolution import DAY
from fwbrules.measuring.terms import QuotingTerms
from fwbrules.measuring.timetable import (
    Exclusion,
    PhaseRow,
    Timetable,
    TradingDay,
    continued,
    trading_day,
)
from fwbrules.model.obligation import Obligation

_Placed = list[tuple[int, PhaseRow]]
"""Rows of the phases, each with its place in the files."""


class Stray(Exception):
    """The first row in an instrument that is not measured that day. The plan knows why not."""

    def __init__(self, isin: str, file: str | None, line: int | None) -> None:
        self.isin, self.file, self.line = isin, file, line


class Cohort(NamedTuple):
    """The instruments in which one obligation is measured on a day. A row's `instrument` is its
    position in these lists."""

    rules: Rules
    terms: list[QuotingTerms]
    days: list[TradingDay]
    places: list[int]
    """Of each in the job's `terms`."""

    @property
    def obligation(self) -> Obligation:
        return self.terms[0].obligation


@dataclass(frozen=True)
class DayJob:
    """`phases` is None where the book's hours serve, and `trades` if there is no such table."""

    day: date
    rules: Rules
    obligations: list[Obligation]
    terms: list[QuotingTerms]
    idle: list[str]
    """The listed instruments to which no obligation applies. Their quotes are no error."""
    only: frozenset[str]
    """If there are any, the rows of all other instruments are passed over."""
    reference_prices: Mapping[str, Fraction]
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

    @cached_property
    def cohorts(self) -> list[Cohort]:
        """An instrument that has no phases on this day is in none."""
        found: dict[str, Cohort] = {}
        for place, terms in enumerate(self.terms):
            if day := self._trading_day(terms):
                cohort = found.setdefault(terms.obligation.id, Cohort(self.rules, [], [], []))
                cohort.terms.append(terms)
                cohort.days.append(day)
                cohort.places.append(place)
        return list(found.values())

    def stray_phases(self) -> list[Stray]:
        """The first row of each instrument that has phases but is not listed on this day."""
        if self.only:
            return []
        listed = {*self.idle, *(terms.isin for terms in self.terms)}
        firsts = ((isin, rows[0][1]) for isin, rows in self._phase_rows[1].items())
        return [Stray(isin, row.file, row.line) for isin, row in firsts if isin not in listed]

    def caveats(self, terms: QuotingTerms, day: TradingDay) -> tuple[Caveat, ...]:
        """What an instrument's day rests on, whatever its quotes."""
        hours = self._timetable.hours(terms)
        assumed = hours.caveats_of_assumed if self.phases is None else ()
        found = (*assumed, *hours.caveats, *terms.caveats[day.stressed_ns > 0])
        if day.leaves_out:
            found += self._left_out
        if day.rest:
            until = wall_clock(self.until, self.day, self.rules.book.timezone)
            found += (Caveat("day_unfinished", f"{self.day} is measured up to {until} only"),)
        return found

    @cached_property
    def _timetable(self) -> Timetable:
        return Timetable(self.rules)

    @cached_property
    def _left_out(self) -> tuple[Caveat, ...]:
        return self._timetable.caveats_of_leaving_out()

    def _trading_day(self, terms: QuotingTerms) -> TradingDay | None:
        """All instruments that have no rows or excuses of their own share one."""
        common, own = self._phase_rows
        hours = self._timetable.hours(terms)
        isin = terms.isin if terms.isin in own or terms.isin in self._excused else None
        key = isin, terms.obligation.id, id(hours)
        if key not in self._trading_days:
            if self.phases is None:
                rows = list(self._timetable.without_phases(terms))
            else:
                rows = [row for _, row in sorted(common + own.get(terms.isin, []))]
                rows = rows and continued(rows, hours.assumed, self.until)
            exclusions = [each for each in self.exclusions if each.isin in (None, isin)]
            day = trading_day(rows, hours.window, exclusions, isin, self.until) if rows else None
            self._trading_days[key] = day
        return self._trading_days[key]

    @cached_property
    def _trading_days(self) -> dict[object, TradingDay | None]:
        return {}

    @cached_property
    def _excused(self) -> set[str | None]:
        return {each.isin for each in self.exclusions}

    @cached_property
    def _phase_rows(self) -> tuple[_Placed, dict[str, _Placed]]:
        """The rows for all instruments, and by ISIN those for one."""
        by_isin = defaultdict(list)
        rows = (
            (isin, PhaseRow(time, phase, bool(stressed), piece.file, line))
            for piece in self.phases or ()
            for line, time, isin, phase, stressed in piece.read().iter_rows()
        )
        for place, (cell, row) in enumerate(rows):
            isin = (cell or "").strip().upper()
            by_isin[isin].append((place, row._replace(is_own=bool(isin))))
        return by_isin.pop("", []), dict(by_isin)
