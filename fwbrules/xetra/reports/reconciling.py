"""Checking reports against the rules of their day, against themselves and against each other."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from functools import cache
from itertools import chain

from fwbrules.engine.book import Book, Day
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, Undetermined, expect
from fwbrules.loading.load import as_book
from fwbrules.xetra import require_book
from fwbrules.xetra.instruments import Instruments
from fwbrules.xetra.reports.case import PROPERTIES, Case
from fwbrules.xetra.reports.consistency import against_days, between_cells, within_row
from fwbrules.xetra.reports.content import Report
from fwbrules.xetra.reports.findings import Finding, finding
from fwbrules.xetra.reports.printed import Figures, rows_of
from fwbrules.xetra.reports.verdicts import recomputed


def reconcile(
    reports: Iterable[Report],
    instruments: Instruments | None = None,
    *,
    book: Book | str = "xetra",
    events: Mapping[str, Day] | None = None,
    strict: bool = False,
    known_on: Day | None = None,
    accept: Collection[str] = (),
) -> list[Finding]:
    """The outcome of every check. What one report lacks is taken from the others.

    >>> from fwbrules import read_report
    >>> report = read_report("examples/reports/51RPTDS003XYZFR20210331.CSV")
    >>> [(f.isin, f.column) for f in reconcile([report]) if f.outcome == "disagreement"]
    [('DE000EXAMP36', 'VIOL_INCENTIVES')]
    """
    expect("reports", reports, Iterable, "a list of what read_report returns")
    expect("instruments", instruments, Instruments | None, "what read_instruments returns")
    reports = list(reports)
    for report in reports:
        expect("each report", report, Report, "what read_report returns")
    loaded = as_book(book)
    require_book(loaded, "reconciling", PROPERTIES)
    if (calendar := loaded.calendar) is None:
        raise InputError(f"the book {loaded.name} names no calendar, which reconciling needs")

    @cache
    def rules_on(day: date) -> Rules:
        return loaded.on(day, events=events, strict=strict, known_on=known_on, accept=accept)

    @cache
    def month_to(day: date) -> list[Rules]:
        return list(map(rules_on, calendar.between(day.replace(day=1), day)))

    def by_the_rules(printed: Figures) -> Iterator[Finding]:
        day = _day_of(printed)
        try:
            case = Case(printed, rules_on(day), month_to(day), instruments)
        except Undetermined as error:
            ruled = (cell for cell in printed.cells if cell.column.figure.rule)
            return iter([finding("not_checkable", cell, error.message) for cell in ruled])
        return chain(against_days(printed, case.days), recomputed(case))

    rows = rows_of(reports)
    checked = [[*within_row(printed), *by_the_rules(printed)] for printed in rows]
    refuted = {each.place for row in checked for each in row if each.outcome == "disagreement"}
    findings = [each for report in reports for each in _missing_verdicts(report)]
    for printed, row in zip(rows, checked, strict=True):
        clashes = list(between_cells(printed, refuted))
        replaced = {each.place for each in clashes}
        findings += [*(each for each in row if each.place not in replaced), *clashes]
    return findings


def _day_of(printed: Figures) -> date:
    """An instrument that was given up earlier in the month is judged as on its last day."""
    last = printed.report.day
    day: date = printed.row.get("TRADING_DAY") or last
    return day if last.replace(day=1) <= day <= last else last


def _missing_verdicts(report: Report) -> Iterator[Finding]:
    for column in report.layout.columns:
        if column.figure.is_verdict and column not in report.columns:
            cause = "the report lacks this column"
            yield Finding("not_checkable", report.file, None, None, column.key, cause=cause)
