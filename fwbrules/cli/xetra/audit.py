"""`fwbrules audit`: the exchange's instrument file against the rules of its day."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from fwbrules.cli import options
from fwbrules.cli.options import reads_tables
from fwbrules.cli.results import write
from fwbrules.cli.run import Run
from fwbrules.cli.status import BAD_INPUT, FINDING, UNDETERMINED
from fwbrules.cli.xetra import instrument_options
from fwbrules.cli.xetra.instrument_options import given_day, read_files
from fwbrules.engine.answer import codes
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import InputError
from fwbrules.instruments import Skipped
from fwbrules.loading.books import load
from fwbrules.plurals import counted
from fwbrules.tables import TableOptions
from fwbrules.values.literals import for_json
from fwbrules.xetra.instruments.audit import Audit, Discrepancy, audit_file, require_auditable

_ROWS_SHOWN = 10


@reads_tables
@options.takes_stance
def audit(
    file: instrument_options.File,
    on: Annotated[
        str | None, options.day_option("--on", "The day, if the file does not state it.")
    ] = None,
    closes: instrument_options.ClosesFile = None,
    book: instrument_options.BookOption = "xetra",
    drafts: options.Drafts = None,
    form: options.TextOrJson = "text",
    output: options.Output = None,
    *,
    table_options: TableOptions,
    stance: Stance,
) -> None:
    """Check the limits in Deutsche Börse's T7 instrument file against the rules of its day.

    An equity is consistent if its close gives both its published spread and its size. Without a
    close it is enough that some price does, which is a weak test. The tick table of each
    ESMA band must be that of RTS 11.

    Example: `fwbrules audit t7-xetr-allTradableInstruments.csv --closes closes.csv`
    """
    loaded = load(book, drafts)
    run = Run(form, output, loaded, stance, [file, closes])
    instruments, prices = read_files(run, file, closes, loaded, table_options)
    require_auditable(instruments)
    given = given_day(on, loaded)
    if (day := instruments.on or given) is None:
        raise InputError("the file does not state its day; name it with --on", instruments.file)
    if given and given != day:
        run.warn(f"{instruments.file} is of {day}, so --on {given} is not used")
    run.name_drafts(day)
    rules = loaded.on(day, **stance)
    report = audit_file(instruments, rules, prices.prices)
    run.rests_on(rules)
    for caveat, rows in report.caveats.items():
        run.carry([caveat], rows)
    if report.unreadable or prices.errors:
        run.found(BAD_INPUT)
    if report.undetermined or report.ticks_undetermined or not report.checked:
        run.found(UNDETERMINED)
    if report.findings or report.tick_findings:
        run.found(FINDING)
    about = report, instruments.file, rules
    write(run, document=_lines(*about), data=lambda: _data(*about))
    run.exit()


def _data(report: Audit, file: str, rules: Rules) -> dict[str, Any]:
    return {
        "file": file,
        "book": rules.book.name,
        "on": rules.on.isoformat(),
        "known_on": for_json(rules.known_on),
        "fingerprint": rules.fingerprint,
        "checked": report.checked,
        "consistent": report.consistent,
        "inconsistent": len(report.findings),
        "undetermined": len(report.undetermined),
        "price_checked": report.price_checked,
        "ticks_checked": report.ticks_checked,
        "ticks_undetermined": [row._asdict() for row in report.ticks_undetermined],
        "skipped": len(report.skipped),
        "findings": [_finding(each) for each in report.findings + report.tick_findings],
        "skipped_rows": [row._asdict() for row in report.skipped],
        "caveats": [caveat._asdict() for caveat in report.caveats],
    }


def _finding(found: Discrepancy) -> dict[str, Any]:
    row = found.instrument
    return {
        "isin": row.isin,
        "line": row.line,
        "name": row.name,
        **for_json(row),
        "close": found.close,
        "reason": found.reason,
        "caveats": list(codes(found.caveats)),
    }


def _lines(report: Audit, file: str, rules: Rules) -> Iterator[str]:
    yield f"{file} against {rules.book.name} on {rules.when}"
    yield (
        f"Limits of {counted(report.checked + len(report.undetermined), 'row')}: "
        f"{report.consistent:,} consistent, {len(report.findings):,} not, "
        f"{len(report.undetermined):,} undetermined"
    )
    yield f"  {report.price_checked:,} against their close"
    yield f"  {report.checked - report.price_checked:,} against any price, which is a weak test"
    yield from _some_rows("undetermined", report.undetermined)
    yield f"Skipped {len(report.not_covered) + len(report.unreadable):,}"
    for reason, count in Counter(row.reason for row in report.not_covered).most_common():
        yield f"  {count:,}: {reason}"
    yield from _some_rows("unreadable", report.unreadable)
    if tables := report.ticks_checked + len(report.ticks_undetermined):
        faulty = len(report.tick_findings)
        yield (
            f"Tick tables {tables:,}: {report.ticks_checked - faulty:,} as in RTS 11, "
            f"{faulty:,} not, {len(report.ticks_undetermined):,} undetermined"
        )
        yield from _some_rows("undetermined", report.ticks_undetermined)
    if findings := report.findings + report.tick_findings:
        yield "Findings"
    for found in findings:
        row = found.instrument
        label = f"{row.isin} ({row.name})" if row.name else row.isin
        caveats = f"  (caveat: {', '.join(codes(found.caveats))})" if found.caveats else ""
        yield f"  line {row.line}, {label}: {found.reason}{caveats}"


def _some_rows(what: str, rows: Sequence[Skipped]) -> Iterator[str]:
    if rows:
        yield f"  {len(rows):,}: {what}"
    for row in rows[:_ROWS_SHOWN]:
        place = f"line {row.line}, {row.isin}" if row.isin else f"line {row.line}"
        yield f"    {place}: {row.reason}"
    if len(rows) > _ROWS_SHOWN:
        yield f"    and {len(rows) - _ROWS_SHOWN:,} more, which --format json lists"
