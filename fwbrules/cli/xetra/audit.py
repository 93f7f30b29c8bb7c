"""`fwbrules audit`: the exchange's instrument file against the rules of its day."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from fwbrules.cli import options
from fwbrules.cli.grounds import caveat_lines
from fwbrules.cli.options import reads_tables
from fwbrules.cli.results import write
from fwbrules.cli.run import Run
from fwbrules.cli.status import BAD_INPUT, FINDING, UNDETERMINED
from fwbrules.cli.xetra import instrument_options
from fwbrules.cli.xetra.instrument_options import read_files, required_day
from fwbrules.engine.rules import Rules, Stance
from fwbrules.loading.books import load
from fwbrules.tables import TableOptions
from fwbrules.values.literals import for_json
from fwbrules.xetra.instruments import audit as auditing
from fwbrules.xetra.instruments.audit import Audit

_ROWS_SHOWN = 10


@reads_tables
@options.takes_stance
def audit(
    file: instrument_options.File,
    on: instrument_options.On = None,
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
    instruments, prices, day = read_files(run, file, closes, on, loaded, table_options)
    auditing.require_auditable(instruments)
    rules = loaded.on(required_day(day, instruments), **stance)
    report = auditing.audit(instruments, rules, prices.prices)
    about = report, instruments.file, rules
    run.rests_on(rules)
    run.carry(report.caveats)
    write(run, document=_lines(*about), data=lambda: _data(*about), shows_caveats=True)
    statuses = {
        BAD_INPUT: report.unreadable or prices.errors,
        UNDETERMINED: report.undetermined or not report.checked,
        FINDING: report.findings or report.tick_findings,
    }
    run.found(*(status for status, applies in statuses.items() if applies))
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
        "price_checked": report.price_checked,
        "ticks_checked": report.ticks_checked,
        "skipped": len(report.skipped),
        "findings": [
            {"isin": row.isin, "line": row.line, "name": row.name, **for_json(row)}
            | {"close": close, "reason": reason}
            for row, close, reason in report.findings + report.tick_findings
        ],
        "skipped_rows": [row._asdict() for row in report.skipped],
        "caveats": [caveat._asdict() for caveat in report.caveats],
    }


def _lines(report: Audit, file: str, rules: Rules) -> Iterator[str]:
    yield f"{file} against {rules.book.name} on {rules.when}"
    faulty = len(report.findings)
    yield f"Checked {report.checked:,}: {report.consistent:,} consistent, {faulty:,} not"
    yield f"  {report.price_checked:,} against their close"
    yield f"  {report.checked - report.price_checked:,} against any price, which is a weak test"
    yield f"Skipped {len(report.skipped):,}"
    for reason, count in Counter(row.reason for row in report.not_covered).most_common():
        yield f"  {count:,}: {reason}"
    for what, rows in (("undetermined", report.undetermined), ("unreadable", report.unreadable)):
        yield from [f"  {len(rows):,}: {what}"] if rows else ()
        for line, isin, reason in rows[:_ROWS_SHOWN]:
            yield f"    line {line}{f', {isin}' if isin else ''}: {reason}"
        if more := rows[_ROWS_SHOWN:]:
            yield f"    and {len(more):,} more, which --format json lists"
    if tables := report.ticks_checked:
        faulty = len(report.tick_findings)
        yield f"Tick tables {tables:,}: {tables - faulty:,} as in RTS 11, {faulty:,} not"
    findings = report.findings + report.tick_findings
    yield from ["Findings"] if findings else ()
    for row, _, reason in findings:
        yield f"  line {row.line}, {row.isin}{f' ({row.name})' if row.name else ''}: {reason}"
    yield from caveat_lines(report.caveats)
