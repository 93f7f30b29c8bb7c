"""Measuring a firm's logs: the days' results, gathered and checked against each other."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from datetime import date
from fractions import Fraction
from typing import TypeVar

from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.day.job import DayJob
from fwbrules.measuring.day.outcomes import DayOutcome, DayResult, measure_day
from fwbrules.measuring.executing import on_executor
from fwbrules.measuring.gaps import DAYS_MISSING
from fwbrules.measuring.periods import Day
from fwbrules.measuring.plan import Plan, Request, planned
from fwbrules.measuring.reading.guards import Hours, check_hours
from fwbrules.measuring.results import Performance
from fwbrules.measuring.terms import QuotingTerms
from fwbrules.measuring.totals import Totals
from fwbrules.tables.threads import on_threads
from fwbrules.values.numbers import number_text

Progress = Callable[[int, int], object]
"""Is told how many of how many days are done."""
Found = TypeVar("Found", bound=Performance)


def measured(
    request: Request,
    kind: type[Found],
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Found:
    """Each day is one job for `executor`. The result is of the `kind` given."""
    with planned(request) as plan:
        days, gathered = plan.days(), _Gathered(plan, request.accepted)
        report = progress or (lambda done, total: None)
        report(0, len(days))
        started: deque[DayJob] = deque()

        def jobs() -> Iterator[DayJob]:
            for day in days:
                started.append(plan.job(day))
                yield started[-1]

        if executor is None:
            done = on_threads(measure_day, jobs())
        else:
            done = on_executor(executor, measure_day, (job.portable() for job in jobs()))
        with closing(done):
            for count, day in enumerate(days, 1):
                with plan.explaining(day):
                    result = next(done)
                gathered.add(started.popleft(), result)
                report(count, len(days))
        gathered.require_quotes(days)
        warnings = (*plan.warnings, *gathered.warnings())
        marks, is_partial = plan.quotes.marks, bool(request.isins)
        return kind(plan.scope, plan.listings, gathered.days, warnings, marks, is_partial, plan.due)


class _Gathered:
    def __init__(self, plan: Plan, accepted: tuple[str, ...]) -> None:
        self.days: list[Day] = []
        self._plan, self._accepted = plan, accepted
        self._has_two_sided = False
        self._hours: dict[date, Hours] = {}
        self._bound: set[str] = set()
        self._warnings: dict[object, InputError] = {}

    def add(self, job: DayJob, result: DayResult) -> None:
        plan, day = self._plan, job.day
        self._has_two_sided |= result.has_two_sided
        if result.hours:
            self._hours[day] = result.hours
            self._bound.update(terms.isin for terms in job.terms)
        self._note_warnings(day, result)
        no_rows = Caveat(DAYS_MISSING, f"the quotes have no row at all on {day}")
        assumed = {each.id: plan.assumed_columns(job.rules, each) for each in job.obligations}
        for place, outcome in sorted(result.outcomes.items()):
            terms = job.terms[place]
            if not job.quotes and outcome.totals.trading_ns and not outcome.rest:
                outcome = outcome._replace(found=(*outcome.found, no_rows), logged=Totals())
            if caveats := assumed[terms.obligation.id]:
                outcome = outcome._replace(found=(*outcome.found, *caveats))
            market = self._market(day, terms, outcome)
            measured = outcome._asdict()
            measured.update(market_passive_value=market, accepted=self._accepted)
            self.days.append(Day(day, terms, job.rules, **measured))

    def _note_warnings(self, day: date, result: DayResult) -> None:
        plan = self._plan
        for warning in result.warnings:
            self._warnings.setdefault((warning.file, warning.message), warning)
        for stray in result.stray_trades:
            text = f"{plan.why_not(stray.isin, day)}; such trades are left out"
            self._warnings.setdefault(stray.file, InputError(text, stray.file, stray.line))
        for stray in result.stray_phases:
            if stray.isin not in plan.listings.by_isin:
                text = f"{plan.listings.why_not(stray.isin, day)}; such phases are left out"
                self._warnings.setdefault(stray.file, InputError(text, stray.file, stray.line))

    def _market(self, day: date, terms: QuotingTerms, outcome: DayOutcome) -> Fraction | None:
        """The market's passive value. That of a whole day says nothing of an unfinished one."""
        if outcome.rest or (market := self._plan.market.get((day, terms.isin))) is None:
            return None
        if market.value and (own := outcome.totals.passive_value or 0) > market.value:
            message = f"passive_value is below the firm's own, {number_text(own)}"
            raise InputError(f"{message}; it must cover all members", market.file, market.line)
        return market.value

    def require_quotes(self, days: list[date]) -> None:
        log = self._plan.quotes
        has_rows = not log.days or any(day in log.days for day in days)
        if has_rows and not self._has_two_sided and self._plan.moment is None:
            raise InputError(
                "no row has both a bid and an ask; each row must be a whole quote, not an order",
                log.files[0].name,
            )
        if all(day.terms.is_incidental for day in self.days):
            raise InputError(
                "no instrument is measured on any of the days asked for: "
                "none is listed then with phases and an obligation that applies to it"
            )

    def warnings(self) -> Iterator[str]:
        plan = self._plan
        yield from map(str, self._warnings.values())
        is_settled = all(log.zones.is_stated for log in (plan.quotes, plan.phases) if log)
        yield from check_hours(self._hours, is_settled)
        days = set(plan.logged_days())
        if plan.moment is not None and plan.last not in days:
            yield f"the logs have nothing on {plan.last}, so that day is not measured"
        traded = plan.trades.days if plan.trades else {}
        if idle := [d for d in sorted(traded) if d not in days and plan.first <= d <= plan.last]:
            piece = traded[idle[0]][0]
            text = f"{idle[0]} is not measured; the trades of such days are left out"
            yield str(InputError(text, piece.file, piece.read()["line"][0]))
        for isin in sorted(self._bound - {day.isin for day in self.days}):
            yield f"{excerpt(isin)} is listed, but is not measured: it has no phases"
