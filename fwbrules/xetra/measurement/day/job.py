"""All that is needed to measure one day, on any machine, and the reading of its rows."""

import sys
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple, cast

import polars as pl

from fwbrules.engine.answer import ask
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, Undetermined, excerpt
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
from fwbrules.xetra.measurement.reading.layouts import M_ACCOUNT
from fwbrules.xetra.measurement.reading.logs import Piece, Stored, portable
from fwbrules.xetra.measurement.reading.validating import joined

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
        return (*assumed, *terms.caveats[timeline.stressed_ns > 0], *left_out)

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
            return timeline(rows, exclusions, isin)

        isins = (terms.isin for terms in self.terms if common or terms.isin in own)
        return {isin: of(isin if isin in own or isin in excused else None) for isin in isins}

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
    frames, has_two_sided, warnings = [], False, []
    for number, piece in enumerate(job.quotes):
        rows = piece.read()
        is_priced = (rows["bid"] > 0) & (rows["ask"] > 0)
        is_sized = rows["bid_size"].is_not_null() & rows["ask_size"].is_not_null()
        is_standing = (is_priced & is_sized).fill_null(False)
        rows = rows.hstack([is_standing.alias("stands")])
        if not is_standing.all():  # any figures will do, and the rule is quicker without nulls
            rows = rows.with_columns(pl.when("stands").then(pl.col(QUOTE_INPUTS)).otherwise(1))
        has_two_sided |= is_standing.any()
        warnings += _unstated(rows, piece.file)
        rows, stray = numbered(_counting(rows, job.rules, piece.file), isins, piece.file)
        if stray:
            raise stray
        frames.append(rows.drop(*_COUNTS_IF_ABSENT).with_columns(piece=number))
    return Quotes(joined(frames or [NO_QUOTE.clear()]), has_two_sided, warnings)


def _unstated(rows: pl.DataFrame, file: str) -> list[InputError]:
    """A warning for each column that decides whether a quote counts, and is filled only in part."""
    return [
        InputError(f"{name} is empty, so the quote counts; so do others like it", file, lines[0])
        for name in _COUNTS_IF_ABSENT
        if 0 < rows[name].null_count() < len(rows)
        and len(lines := rows["line"].filter(rows[name].is_null() & rows["stands"]))
    ]


def _counting(rows: pl.DataFrame, rules: Rules, file: str) -> pl.DataFrame:
    names = [name for name in _COUNTS_IF_ABSENT if rows[name].null_count() < len(rows)]
    if not names:
        return rows
    for kind in rows.select(names).unique().iter_rows(named=True):
        stated = {name: value for name, value in kind.items() if value is not None}
        answer = ask(rules, "quote_counts", {}, **{**_COUNTS_IF_ABSENT, **stated})
        if answer.reason:
            raise Undetermined(excerpt(answer.reason, 400), file)
        if not answer.value:
            rows = rows.remove(pl.col(name).eq_missing(value) for name, value in kind.items())
    return rows
