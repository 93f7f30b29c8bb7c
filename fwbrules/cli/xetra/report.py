"""`fwbrules report`: the exchange's reports, from a firm's own logs."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from fwbrules.cli.options import day_option
from fwbrules.cli.xetra.measure_options import LogOptions, reads_logs
from fwbrules.errors import InputError, excerpt
from fwbrules.output import printable, refuse_to_replace
from fwbrules.values.literals import for_caller
from fwbrules.values.moments import named_date
from fwbrules.xetra import require_book

_MEMBER_ID = re.compile(r"[A-Z0-9]{1,20}")


@reads_logs
def report(
    on: Annotated[str, day_option("--on", "The reports' day, as YYYY-MM-DD.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write to.")
    ],
    member_name: Annotated[
        str | None, typer.Option(metavar="NAME", help="For the header's MEMBER_NAME.")
    ] = None,
    add_id: Annotated[str | None, typer.Option(metavar="ID", help="For its ADD_ID.")] = None,
    min_stressed_rate: Annotated[
        str | None,
        typer.Option(metavar="PERCENT", help="The stress scheme's rate, as your RPTMS100 has it."),
    ] = None,
    *,
    logs: LogOptions,
) -> None:
    """Write those of the exchange's nine reports that apply, for a day and its month so far.

    It takes the inputs of `measure`, and needs `--member` and the `frames` extra. A column whose
    input is not given stays empty. The layout is unconfirmed, since no real report was available.

    Example: `fwbrules report quotes.csv --instruments instruments.csv --phases phases.csv
    --member XYZFR --on 2021-03-31 --output reports`
    """
    from fwbrules.reports import reports_from, write_report
    from fwbrules.reports.filling import caveats_of

    run = logs.start("csv", output)
    member, day = _member(logs.member), named_date("--on", on)
    minimum = None if min_stressed_rate is None else _percentage(min_stressed_rate, logs)
    months = logs.measure(run, since=day.replace(day=1), until=day, both_roles=True).months
    if not any(month.date == day for month in months):
        last = f"; the last day before it is {max(m.date for m in months)}" if months else ""
        raise InputError(f"nothing was measured on {day}{last}")
    reports = reports_from(
        months, member, day, add_id=add_id, member_name=member_name, min_stressed_rate=minimum
    )
    covered = {row.isin for each in reports for row in each.rows}
    left_out = sorted({month.isin for month in months if month.date == day} - covered)
    run.warn(*(f"{isin} is in no report, as its product is unknown" for isin in left_out))
    for each in reports:
        refuse_to_replace(output / each.layout.file_name(member, day), run.inputs)
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", str(output)) from None
    paths = [write_report(each, output, run.inputs) for each in reports]
    run.warn(*caveats_of(months))
    run.warn(*(warning for each in reports for warning in each.warnings))
    for path in paths:
        print(printable(str(path), keep_lines=False))


def _member(given: str | None) -> str:
    if given is None:
        raise InputError("--member must give your member ID, which names the reports")
    if not _MEMBER_ID.fullmatch(member := given.strip().upper()):
        raise InputError(f"--member must be letters and digits, as XYZFR (got {excerpt(given)})")
    return member


def _percentage(given: str, logs: LogOptions) -> Decimal:
    require_book(logs.book, "--min-stressed-rate", ["min_stressed_rate"])
    declared = logs.book.inputs["min_stressed_rate"]
    rate: Decimal = for_caller(declared.parse(given.replace(",", ".")))
    return rate
