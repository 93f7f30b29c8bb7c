"""`fwbrules reconcile`: the exchange's reports against the rules, or against one's own."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from fwbrules.cli import options
from fwbrules.cli.options import reads_tables
from fwbrules.cli.results import Rows, write
from fwbrules.cli.run import Run
from fwbrules.cli.status import BAD_INPUT, FINDING, OK, UNDETERMINED, worst
from fwbrules.cli.xetra import instrument_options
from fwbrules.engine.answer import codes
from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import InputError, Undetermined, excerpt
from fwbrules.instruments import Instruments
from fwbrules.loading.books import load
from fwbrules.output import printable
from fwbrules.plurals import counted, some
from fwbrules.reports import Finding, Report, compare, layouts, read_report
from fwbrules.reports import reconcile as recompute
from fwbrules.tables import OpenFile, TableOptions, open_records
from fwbrules.tables.folders import files_in
from fwbrules.values.literals import for_json
from fwbrules.xetra import days_of_month
from fwbrules.xetra.instruments.reading import read_needed

_STATUS = {
    "agrees": OK,
    "disagreement": FINDING,
    "too_close": UNDETERMINED,
    "not_checkable": UNDETERMINED,
}
_HEADINGS = {
    "disagreement": "Disagreements",
    "too_close": "Too close to call",
    "not_checkable": "Not checkable",
}
_FIELDS = (
    "outcome",
    "file",
    "line",
    "isin",
    "column",
    "printed",
    "expected",
    "cause",
    "citation",
    "caveats",
)


@reads_tables
@options.takes_stance
def reconcile(
    files: Annotated[
        list[str],
        typer.Argument(metavar="REPORT", help="Reports or their folders; - is standard input."),
    ],
    instruments: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Your list of instruments, or T7 files or their folder."),
    ] = None,
    against: Annotated[
        list[str] | None,
        typer.Option(metavar="OTHER", help="Compare with this report or folder instead."),
    ] = None,
    book: instrument_options.BookOption = "xetra",
    drafts: options.Drafts = None,
    form: Annotated[Literal["text", "csv", "json"], options.FORMAT] = "text",
    output: options.Output = None,
    *,
    table_options: TableOptions,
    stance: Stance,
) -> None:
    """Recompute the flags and ratings of the exchange's reports, or compare two reports.

    Give all reports of a day together: what one lacks is taken from the others. The exit status is
    1 for a disagreement, and 3 if anything is too close to call or not checkable.

    Example: `fwbrules reconcile 51RPTDS00*.CSV --instruments instruments.csv`
    """
    errors: list[InputError] = []
    given, others = _paths(files), _paths(against or ())
    loaded = load(book, drafts)
    run = Run(form, output, loaded, stance, [*given, *others, *(instruments or ())])
    reports = _read(run, given, table_options, errors)
    if against:
        counterparts = _read(run, others, table_options, errors)
        findings = list(_compared(run, reports, counterparts, errors))
        if any(map(os.path.isdir, files)):  # whoever names single files has chosen among them
            findings += _unpaired(counterparts, reports)
    else:
        last_day = max((report.day for report in reports), default=None)
        run.name_drafts(last_day)
        known = _instruments(run, instruments or (), reports, loaded, table_options)
        run.rests_on(*_versions(reports, loaded, stance))
        findings = recompute(reports, known, book=loaded, **stance)
    for error in errors:
        run.remark(f"error: {error}")
    if reports and (findings or not errors):
        _write(run, reports, findings)
    statuses = [_STATUS[each.outcome] for each in findings] or [UNDETERMINED]
    status = BAD_INPUT if errors else worst(statuses)
    if (disagreements := statuses.count(FINDING)) and status != FINDING:
        found = counted(disagreements, "disagreement")
        run.warn(f"{found} found, although the exit status is {status} and not {FINDING}")
    run.found(status)
    run.exit()


def _paths(given: Sequence[str]) -> list[str]:
    """A folder stands for the files in it that are named as reports."""
    paths = []
    for path in given:
        if not os.path.isdir(path):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
            paths.append(path)
            continue
        found = [
            str(file)
            for file in sorted(Path(path).iterdir())
            if any(code in file.name.upper() for code in layouts())
            and not file.name.startswith((".", "~$"))
            and file.suffix.lower() != ".txt"  # the exchange's printable twin of each report
        ]
        if not found:
            raise InputError("no file here is named as a report, such as 51RPTDS001…CSV", path)
        paths += found
    return list(dict.fromkeys(paths))


def _read(
    run: Run, paths: Sequence[str], settings: TableOptions, errors: list[InputError]
) -> list[Report]:
    reports = []
    for path in paths:
        try:
            report = read_report(path, options=settings, skip_bad_rows=True)
        except InputError as error:
            errors.append(error)
        else:
            reports.append(report)
            errors += report.skipped
            run.warn(*report.warnings)
            if report.caveats:
                run.warn(f"{report.file} was written with caveats: {', '.join(report.caveats)}")
    return reports


def _instruments(
    run: Run, given: Sequence[str], reports: Sequence[Report], book: Book, settings: TableOptions
) -> list[Instruments]:
    """The files that serve the reports' months so far."""
    if not given or not reports:
        return []
    paths: list[str] = []
    for path in given:
        is_folder = os.path.isdir(path)  # noqa: PTH112 (unlike Path.is_dir, it never raises)
        paths += map(str, files_in(Path(path))) if is_folder else [path]
    last_days = {report.day for report in reports}
    days = {day for last in last_days for day in days_of_month(book, last) if day <= last}
    files = read_needed([partial(_opened, path, settings) for path in paths], book, days)
    for file in files:
        run.warn(*file.warnings)
    return files


@contextmanager
def _opened(path: str, settings: TableOptions) -> Iterator[tuple[OpenFile, TableOptions]]:
    """The reports' options settle only what the file leaves open."""
    advised = TableOptions(fallback=settings)
    with open_records(path, advised) as source:
        yield source, advised


def _versions(reports: Sequence[Report], book: Book, stance: Stance) -> Iterator[Rules]:
    for day in {report.day for report in reports}:
        with suppress(Undetermined):  # each finding of such a day says so
            yield book.on(day, **stance)


def _compared(
    run: Run, reports: Sequence[Report], others: Sequence[Report], errors: list[InputError]
) -> Iterator[Finding]:
    """Each report with the other of its kind; where there are several, of its day and member."""
    for report in reports:
        alike = [other for other in others if other.code == report.code]
        same = [each for each in alike if (each.day, each.member) == (report.day, report.member)]
        if len(reports) == len(others) == 1 and not same:
            (other,) = others
            yield from compare(report, other)
            whose = f"{excerpt(other.member)} on {other.day}"
            run.warn(f"{other.file} is of another member or day: {whose}")
        elif len(same) > 1:
            message = f"both {same[0].file} and {same[1].file} could be its counterpart"
            errors.append(InputError(message, report.file))
        elif same:
            yield from compare(report, same[0])
        else:
            cause = f"--against has no {report.code} of the same member and day"
            yield Finding("not_checkable", report.file, None, None, None, cause=cause)


def _unpaired(others: Sequence[Report], reports: Sequence[Report]) -> Iterator[Finding]:
    """A kind of report that only `others` have for a day, as when a whole mandate is missing."""
    codes = defaultdict(set)
    for report in reports:
        codes[report.member, report.day].add(report.code)
    for other in others:
        if (given := codes.get((other.member, other.day))) and other.code not in given:
            cause = f"only --against has the {other.code} of this member and day"
            yield Finding("not_checkable", other.file, None, None, None, cause=cause)


def _write(run: Run, reports: Sequence[Report], findings: Sequence[Finding]) -> None:
    counts = Counter[str](each.outcome for each in findings)
    listed = [each for each in findings if each.outcome != "agrees"]
    for each in findings:
        run.carry(_noted_caveats(each))
    data = {
        "reports": [
            {"file": r.file, "report": r.code, "member": r.member, "day": r.day.isoformat()}
            for r in reports
        ],
        **for_json(run.stance),
        "counts": {outcome: counts[outcome] for outcome in _STATUS},
        "findings": [each.to_dict() for each in listed],
        "caveats": [caveat._asdict() for caveat in run.caveats],
    }
    # A table has no other place to say that an agreement rests on a draft.
    entries = (
        _entry(each) for each in findings if each.outcome != "agrees" or _noted_caveats(each)
    )
    cells = ([entry[name] for name in _FIELDS] for entry in entries)
    summary = _summary(len(reports), counts)
    rows = Rows(_FIELDS, cells, notes=[summary])
    lines = [*_lines(listed), summary]
    document = (printable(line, keep_lines=False) for line in lines)
    write(run, document=document, data=lambda: data, rows=rows)


def _noted_caveats(found: Finding) -> list[Caveat]:
    """A rule's reading matters where a cell is disputed. Any other caveat always does."""
    if found.outcome != "agrees":
        return list(found.caveats)
    return [each for each in found.caveats if each.code != "inferred" or each.rule is None]


def _entry(found: Finding) -> dict[str, object]:
    expected, caveats = " or ".join(found.expected), " ".join(codes(found.caveats))
    return found.to_dict() | {"expected": expected, "caveats": caveats}


def _lines(listed: Sequence[Finding]) -> Iterator[str]:
    for outcome, heading in _HEADINGS.items():
        found = [each for each in listed if each.outcome == outcome]
        if found:
            yield heading
            yield from _grouped(found) if outcome == "not_checkable" else _one_by_one(found)


def _summary(reports: int, counts: Counter[str]) -> str:
    return (
        f"{counted(reports, 'report')}, {counted(counts.total(), 'check')}: "
        f"{counts['agrees']:,} agree, {counts['disagreement']:,} disagree, "
        f"{counts['too_close']:,} too close to call, {counts['not_checkable']:,} not checkable"
    )


def _one_by_one(findings: Sequence[Finding]) -> Iterator[str]:
    for each in findings:
        claim = f" {each.column} is {each.printed}" if each.column else ""
        if each.expected and each.outcome == "disagreement":
            claim += f", expected {' or '.join(each.expected)}"
        yield f"  {each.file}:{each.line}: {each.isin}{claim}"
        yield f"    {_cause(each)}"


def _grouped(findings: Sequence[Finding]) -> Iterator[str]:
    """What keeps one cell from being checked usually keeps many."""
    isins: dict[tuple[str | None, str, str], list[str]] = {}
    for each in findings:
        key = each.file, _cause(each), each.column or ""
        isins.setdefault(key, []).extend(filter(None, [each.isin]))
    columns: dict[tuple[str | None, str, tuple[str, ...]], list[str]] = {}
    for (file, cause, column), those in isins.items():
        columns.setdefault((file, cause, tuple(those)), []).append(column)
    for (file, cause, who), names in columns.items():
        yield f"  {file}: {' of '.join(filter(None, map(some, (names, who))))}".rstrip()
        yield f"    {cause}"


def _cause(finding: Finding) -> str:
    return finding.cause + (f"  [{finding.citation}]" if finding.citation else "")
