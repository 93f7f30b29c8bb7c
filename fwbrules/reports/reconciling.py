"""Checking reports against the rules of their day, against themselves and against each other."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

from fwbrules.engine.book import Book, Day
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, Undetermined, expect
from fwbrules.instruments import Instruments
from fwbrules.loading.books import as_book
from fwbrules.reports.findings import Finding, finding, with_draft_caveats
from fwbrules.reports.printed import ALL, Cell, Interval, PrintedFigures, rows_of
from fwbrules.reports.report import QuotedDays, Report, as_printed, cell_text
from fwbrules.reports.row_inputs import PROPERTIES, RowInputs
from fwbrules.reports.verdicts import recomputed
from fwbrules.xetra import require_book

_CITATION = "Report description, {}"


def reconcile(
    reports: Iterable[Report],
    instruments: Instruments | Sequence[Instruments] | None = None,
    *,
    book: Book | str = "xetra",
    events: Mapping[str, Day] | None = None,
    strict: bool = False,
    known_on: Day | None = None,
    accept: Collection[str] = (),
) -> list[Finding]:
    """The outcome of every check. What one report lacks is taken from the others.

    `instruments` is a list of one's own, or T7 files. A rating needs one for each week.

    >>> from fwbrules import read_report
    >>> report = read_report("examples/reports/51RPTDS003XYZFR20210331.CSV")
    >>> [(f.isin, f.column) for f in reconcile([report]) if f.outcome == "disagreement"]
    [('DE000EXAMP36', 'VIOL_INCENTIVES')]
    """
    expect("reports", reports, Iterable, "a list of what read_report returns")
    files = _instrument_files(instruments)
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

    def by_the_rules(printed: PrintedFigures) -> list[Finding]:
        day = _day_of(printed)
        try:
            inputs = RowInputs(printed, rules_on(day), month_to(day), files)
        except Undetermined as error:
            ruled = (cell for cell in printed.cells if cell.column.figure.rule)
            return [finding("not_checkable", cell, error.message) for cell in ruled]
        return [*_against_days(printed, inputs.days), *recomputed(inputs)]

    rows = rows_of(reports)
    checked = [[*_within_row(printed), *by_the_rules(printed)] for printed in rows]
    refuted = {each.place for row in checked for each in row if each.outcome == "disagreement"}
    findings = [each for report in reports for each in _missing_verdicts(report)]
    for printed, row in zip(rows, checked, strict=True):
        clashes = list(_between_cells(printed, refuted))
        replaced = {each.place for each in clashes}
        findings += [*(each for each in row if each.place not in replaced), *clashes]
    return with_draft_caveats(findings, reports)


def _instrument_files(given: Instruments | Sequence[Instruments] | None) -> list[Instruments]:
    if given is None:
        return []
    files: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    for file in files:
        expect("instruments", file, Instruments, "what read_instruments returns")
    own = [file for file in files if not file.published]
    if own and len(files) > 1:
        message = (
            "a list of your own must be the only instrument file; only T7 files may be several"
        )
        raise InputError(message, own[0].file)
    return files


def _day_of(printed: PrintedFigures) -> date:
    """An instrument that was given up earlier in the month is judged as on its last day."""
    last = printed.report.day
    day: date = printed.row.get("TRADING_DAY") or last
    return day if last.replace(day=1) <= day <= last else last


def _missing_verdicts(report: Report) -> Iterator[Finding]:
    for column in report.layout.columns:
        if column.figure.is_verdict and column not in report.columns:
            cause = "the report lacks this column"
            yield Finding("not_checkable", report.file, None, None, column.key, cause=cause)


def _within_row(printed: PrintedFigures) -> Iterator[Finding]:
    """A finding for each cell that the rest of its row says something about. No rule is needed."""
    for cell in printed.cells:
        citation = _CITATION.format(printed.report.code)
        ratio = printed.ratio(cell.column.address)
        if cause := next(_impossibilities(printed, cell), None):
            yield finding("disagreement", cell, cause, citation=citation)
        elif ratio and cell.span and cell.span.meets(ratio):
            yield finding("agrees", cell)
        elif ratio and (terms := printed.terms(cell.column.address)):
            cause = " over ".join(f"{term.column.name} {term.text}" for term in terms)
            yield finding("disagreement", cell, f"it is {cause}", [_middle(cell, ratio)], citation)


def _against_days(printed: PrintedFigures, days: Sequence[date]) -> Iterator[Finding]:
    """The month's sums and means against the daily reports, where all were given."""
    for cell in printed.cells:
        figure = cell.column.figure
        if cell.span and cell.column.period == "month":
            if (daily := printed.from_days(figure.name, days)) and cell.span.meets(daily):
                yield finding("agrees", cell)
            elif daily:
                cause = f"it is the {'mean' if figure.mean else 'sum'} of the daily reports"
                yield finding("disagreement", cell, cause, [_middle(cell, daily)])


def _middle(cell: Cell, span: Interval) -> str:
    figure = cell.column.figure
    return cell_text(figure, as_printed(figure, (span.low + span.high) / 2))


def _impossibilities(printed: PrintedFigures, cell: Cell) -> Iterator[str]:
    figure, value, day = cell.column.figure, cell.value, printed.report.day
    if value is None:
        return
    first = printed.own[cell.column.address]
    if first.value is not None and not first.agrees(cell):
        yield f"the first {first.column.name} of the row is {first.text}"
    if cell.span and figure.kind == "rate" and _exceeds(cell.span, ALL):
        yield "a rate cannot exceed 100 %"
    bound = printed.own.get(cell.column.beside(figure.at_most)) if figure.at_most else None
    if cell.span and bound and bound.span and _exceeds(cell.span, bound.span):
        yield f"it exceeds {bound.column.name} {bound.text}, of which it is a part"
    if cell.span and cell.column.period == "day" and figure.adds_up:
        for month in printed.printed(f"month.{figure.name}"):
            if month.span and _exceeds(cell.span, month.span):
                yield f"it exceeds the month's {month.column.name} {month.text} ({month.place})"
    if isinstance(value, QuotedDays) and value.quoted > value.trading:
        yield "more days are quoted than traded"
    is_other_day = figure.kind == "date" and not day.replace(day=1) <= value <= day
    if is_other_day or (figure.kind == "month" and value != f"{day:%Y-%m}"):
        yield f"the report covers the month up to {day}"


def _exceeds(part: Interval, whole: Interval) -> bool:
    return part.low > whole.high


def _between_cells(printed: PrintedFigures, refuted: set[tuple[object, ...]]) -> Iterator[Finding]:
    """Cells that should repeat one another. A pair of which one is `refuted` is passed over."""

    def stands(cell: Cell) -> bool:
        return not cell.is_undetermined and finding("agrees", cell).place not in refuted

    for address, cell in printed.own.items():
        if cell.column.figure.kind == "text" or not stands(cell):
            continue
        earlier = [peer.own[address] for peer in printed.earlier if address in peer.own]
        for other in filter(stands, earlier):
            if _contradict(cell, other):
                cause = f"{other.place} has {other.column.name} {other.text}"
                yield finding("disagreement", cell, cause)
                break
    plain, full = (printed.own.get(f"month.{name}") for name in ("rating_without_plus", "rating"))
    if plain and full and stands(plain) and stands(full):
        expected = full.text.replace("+", "")
        if plain.text != expected:
            cause = f"{full.column.name} is {full.text}"
            yield finding("disagreement", plain, cause, [expected], _CITATION.format("RPTDS002"))


def _contradict(cell: Cell, other: Cell) -> bool:
    """Whether two cells say different things. An empty one says something only as a verdict."""
    both_speak = cell.column.figure.is_verdict or None not in (cell.value, other.value)
    return both_speak and not cell.agrees(other)
