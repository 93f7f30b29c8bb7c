"""Measuring a firm's logs: the days' results, gathered and checked against each other."""

import os
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import closing
from datetime import date
from functools import partial
from typing import Protocol, runtime_checkable

from fwbrules.engine import book as books
from fwbrules.engine.rules import Stance
from fwbrules.errors import InputError, excerpt, expect
from fwbrules.measuring.executing import on_executor, on_threads
from fwbrules.measuring.reading.sources import Given
from fwbrules.measuring.reading.times import clock
from fwbrules.measuring.resolution import SECOND
from fwbrules.tables import TableOptions
from fwbrules.values.moments import named_date
from fwbrules.values.numbers import number_text
from fwbrules.xetra.measurement.day.outcomes import DayResult, Hours, measure_day
from fwbrules.xetra.measurement.facts import Day, Role
from fwbrules.xetra.measurement.measurement import Measurement
from fwbrules.xetra.measurement.plan import Plan, Request, planned

Progress = Callable[[int, int], object]

_SHIFT = 30 * 60 * SECOND  # zones differ by more than this, and a desk's habits mostly by less


@runtime_checkable
class _Submitting(Protocol):
    """An `Executor`, or what acts like one."""

    submit: object


def measure(
    quotes: Given,
    instruments: Given,
    *,
    phases: Given = None,
    trades: Given = None,
    market: Given = None,
    exclusions: Given = None,
    role: Role | None = None,
    member: str | None = None,
    timezone: str | Mapping[str, str] | None = None,
    since: books.Day | None = None,
    until: books.Day | None = None,
    book: books.Book | str | os.PathLike[str] = "xetra",
    events: Mapping[str, books.Day] | None = None,
    strict: bool = False,
    known_on: books.Day | None = None,
    accept: Collection[str] = (),
    options: TableOptions | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    both_roles: bool = False,
    lost_time: bool = False,
) -> Measurement:
    """Measure quote logs by day, month and quarter, and put the figures to the rulebook.

    Each table is a file, a folder, a Polars or pandas frame, or a list of them. With `role`, every
    instrument is measured in that role; without, in that of its row or of the `member`'s mandate.
    `timezone` is that of times which state none, or maps tables' names to theirs. `since` and
    `until` narrow the days; `until` may be a moment, and the logs may then be growing. Each day is
    one job for `executor`, and `progress` is told how many of how many are done. With `both_roles`,
    a sponsor's instruments are measured under the Market Maker's rules too, as RPTMM001 needs.
    With `lost_time`, `totals.lost` has the time without a valid quote by cause.

    >>> from fwbrules import frames
    >>> logs = {name: f"examples/logs/{name}.csv" for name in ("quotes", "instruments", "phases")}
    >>> month = frames.measure(**logs).months[1]
    >>> month.isin, month.requirements_met.value, month.requirements_met.failures
    ('DE000EXAMP28', False, ('continuous', 'auctions', 'opening_auctions'))
    """
    expect("member", member, str | None, "a member ID")
    expect("timezone", timezone, str | Mapping | None, "a zone such as UTC or Europe/London")
    expect("executor", executor, _Submitting | None, "a concurrent.futures.Executor")
    expect("progress", progress, Callable | None, "a function")
    tables = quotes, instruments, phases, trades, market, exclusions
    stance = Stance(events=events, strict=strict, known_on=known_on, accept=accept)
    request = Request(*tables, role, member, timezone, book, stance, options)
    with planned(request, until) as plan:
        first = date.min if since is None else named_date("since", since, plan.book.timezone)
        if ":" in str(since).replace("00:00:00", ""):
            plan.warnings.append(f"since takes no time, so the whole day of {first} is measured")
        days = [day for day in plan.days() if first <= day <= plan.last]
        gathered = _Gathered(plan)
        report = progress or (lambda done, total: None)
        report(0, len(days))
        roles = {each.role for listings in plan.listings.by_isin.values() for each in listings}
        both_roles = "sponsor" in roles and (both_roles or "market_maker" in roles)
        jobs = (plan.job(day, both_roles, lost_time) for day in days)
        if executor is None:
            done = on_threads(measure_day, jobs)
        else:
            done = on_executor(executor, measure_day, (job.portable() for job in jobs))
        with closing(done):
            for count, day in enumerate(days, 1):
                with plan.explaining(day):
                    gathered.add(day, next(done))
                report(count, len(days))
        gathered.require_quotes(days)
        warnings = (*plan.warnings, *gathered.warnings(first, plan.last))
        return Measurement(
            plan.book, gathered.days, plan.listings.by_isin, warnings, plan.quotes.marks
        )


class _Gathered:
    def __init__(self, plan: Plan) -> None:
        self.days: list[Day] = []
        self._plan = plan
        self._has_two_sided = False
        self._hours: dict[date, Hours] = {}
        self._warnings: dict[object, InputError] = {}

    def add(self, day: date, result: DayResult) -> None:
        plan, rules = self._plan, self._plan.rules(day)
        self._has_two_sided |= result.has_two_sided
        if result.hours:
            self._hours[day] = result.hours
        for warning in result.warnings:
            self._warnings.setdefault((warning.file, warning.message), warning)
        for stray in result.stray_trades:
            text = f"{plan.why_not(stray.isin, day)}; such trades are left out"
            self._warnings.setdefault(stray.file, InputError(text, stray.file, stray.line))
        for stray in result.stray_phases:
            if stray.isin not in plan.listings.by_isin:
                text = f"{plan.listings.why_not(stray.isin, day)}; such phases are left out"
                self._warnings.setdefault(stray.file, InputError(text, stray.file, stray.line))
        for listing in plan.listings.on(day):
            if listing.isin not in result.outcomes:
                continue
            outcome, twin = result.outcomes[listing.isin], result.twins.get(listing.isin)
            market = None if outcome.rest else plan.market.get((day, listing.isin))
            if (
                market
                and market.value
                and (own := outcome.totals.passive_value or 0) > market.value
            ):
                message = f"passive_value is below the firm's own, {number_text(own)}"
                raise InputError(f"{message}; it must cover all members", market.file, market.line)
            of = partial(Day, day, rules=rules, market_passive_value=market and market.value)
            second = twin and of(listing.as_market_maker, **twin._asdict())
            self.days.append(of(listing, **outcome._asdict(), as_market_maker=second))

    def require_quotes(self, days: list[date]) -> None:
        log, may_lack = self._plan.quotes, self._plan.moment is not None
        if not (self._has_two_sided or may_lack) and (
            not log.days or any(day in log.days for day in days)
        ):
            raise InputError(
                "no row has both a bid and an ask; each row must be a whole quote, not an order",
                log.files[0].name,
            )
        if not self.days:
            raise InputError("no instrument is measured on any of the days asked for")

    def warnings(self, first: date, last: date) -> Iterator[str]:
        plan = self._plan
        yield from map(str, self._warnings.values())
        shifted = [day for day, hours in self._hours.items() if _is_shifted(hours)]
        if 2 * len(shifted) > len(self._hours):
            quoted_from, quoted_to, opens, closes = (clock(t)[:5] for t in self._hours[shifted[0]])
            yield (
                f"the quotes look shifted against the phases: on {shifted[0]} they run from "
                f"{quoted_from} to {quoted_to} and the phases from {opens} to {closes}; "
                "is --timezone right? --timezone quotes=UTC names the zone of one table"
            )
        days, measured = set(plan.days()), {day.isin for day in self.days}
        if plan.moment is not None and last not in days:
            yield f"the logs have nothing on {last}, so that day is not measured"
        traded = plan.trades.days if plan.trades else {}
        if idle := [day for day in sorted(traded) if day not in days and first <= day <= last]:
            piece = traded[idle[0]][0]
            text = f"{idle[0]} is not measured; the trades of such days are left out"
            yield str(InputError(text, piece.file, piece.read()["line"][0]))
        listed = {each.isin for day in self._hours for each in plan.listings.on(day)}
        for isin in sorted(listed - measured):
            yield f"{excerpt(isin)} is listed, but is not measured: it has no phases"


def _is_shifted(hours: Hours) -> bool:
    """Whether quotes that span most of a trading day both begin and end early, or both late."""
    shifts = (hours.first_quote - hours.opens, hours.last_quote - hours.closes)
    is_long = 2 * (hours.last_quote - hours.first_quote) > hours.closes - hours.opens
    return is_long and (min(shifts) >= _SHIFT or max(shifts) <= -_SHIFT)
