"""Two reports of one kind, figure by figure."""

from collections import Counter
from collections.abc import Iterator, Mapping

from fwbrules.errors import InputError, expect
from fwbrules.reports.findings import Finding, Outcome, draft_caveat, finding, reading_between
from fwbrules.reports.layout import ReportColumn
from fwbrules.reports.printed import Cell, PrintedFigures, cells_of
from fwbrules.reports.report import Report


def compare(report: Report, other: Report) -> list[Finding]:
    """Each figure against that of `other`, to the precision printed; names are not compared.

    >>> from fwbrules import read_report
    >>> report = read_report("examples/reports/51RPTDS003XYZFR20210331.CSV")
    >>> {each.outcome for each in compare(report, report)}
    {'agrees'}
    """
    expect("report", report, Report, "what read_report returns")
    expect("other", other, Report, "what read_report returns")
    if report.code != other.code:
        message = f"this is {other.code}, and cannot be compared with {report.code}"
        raise InputError(message, other.file)
    counts = Counter(row.isin for row in report.rows) | Counter(row.isin for row in other.rows)
    repeated = {isin for isin, count in counts.items() if count > 1}
    ours, theirs = _by_instrument(report, repeated), _by_instrument(other, repeated)
    findings = [*_missing(ours, theirs, other), *_missing(theirs, ours, report)]
    compared = []
    for column in report.layout.columns:
        if column.figure.kind == "text":
            continue
        lacking = [each for each in (report, other) if not _has(each, column)]
        if not lacking:
            compared.append(column.key)
        elif (len(lacking) == 1 or column.figure.is_verdict) and ours.keys() & theirs.keys():
            cause = f"nothing to compare with in {_name(lacking[0])}"
            findings.append(
                Finding("not_checkable", report.file, None, None, column.key, cause=cause)
            )
    for instrument, cells in ours.items():
        if counterpart := theirs.get(instrument):
            rows = [
                PrintedFigures(report, cells["ISIN"].row, cells),
                PrintedFigures(other, counterpart["ISIN"].row, counterpart),
            ]
            findings += [_compared(cells[k], counterpart[k], rows) for k in compared]
    drafts = [draft_caveat(each) for each in (report, other) if each.draft]
    return [each._replace(caveats=(*each.caveats, *drafts)) for each in findings]


_Rows = Mapping[tuple[str, str | None, int], Mapping[str, Cell]]


def _by_instrument(report: Report, repeated: set[str]) -> _Rows:
    """An ISIN that has several rows is matched by licence, then in the order of its currencies."""
    seen: Counter[tuple[str, str | None]] = Counter()
    rows = list(zip(report.rows, cells_of(report), strict=True))
    found = []
    for row, cells in sorted(rows, key=lambda pair: pair[0].get("TRAD_CRNCY") or ""):
        listing = row.isin, report.role(row) if row.isin in repeated else None
        seen[listing] += 1
        found.append((row.line or 0, (*listing, seen[listing]), cells))
    return {key: cells for _, key, cells in sorted(found, key=lambda entry: entry[0])}


def _has(report: Report, column: ReportColumn) -> bool:
    """A column that is empty throughout was not measured, unless that is its way to say "fine"."""
    if column not in report.columns:
        return False
    return column.figure.is_verdict or any(row[column.key] is not None for row in report.rows)


def _name(report: Report) -> str:
    return report.file or report.code


def _missing(rows: _Rows, others: _Rows, other: Report) -> Iterator[Finding]:
    for instrument, cells in rows.items():
        if instrument not in others:
            # The row may be one of those that could not be read.
            outcome: Outcome = "not_checkable" if other.skipped else "disagreement"
            found = finding(outcome, cells["ISIN"], f"it is missing from {_name(other)}")
            yield found._replace(column=None, printed=None)


def _compared(cell: Cell, other: Cell, rows: list[PrintedFigures]) -> Finding:
    for each in (cell, other):
        if each.is_undetermined:
            return finding("not_checkable", cell, f"{_name(each.report)} leaves it undetermined")
    reading, cause = reading_between(cell, other, rows), f"{other.place} has {other.text}"
    if cell.agrees(other):
        return finding("agrees", cell, caveats=filter(None, [reading]))
    if reading:
        return finding("not_checkable", cell, f"{cause}; {reading.text}", caveats=[reading])
    return finding("disagreement", cell, cause, [other.text])
