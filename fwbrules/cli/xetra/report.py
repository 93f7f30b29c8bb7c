"""`fwbrules report`: the exchange's reports, from a firm's own logs."""

import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from fwbrules.cli.grounds import caveat_lines
from fwbrules.cli.options import day_option
from fwbrules.cli.results import write
from fwbrules.cli.status import UNDETERMINED
from fwbrules.cli.xetra.measure_options import LogOptions, reads_logs
from fwbrules.engine.result import adoptions
from fwbrules.errors import InputError, excerpt
from fwbrules.output import printable
from fwbrules.plurals import counted
from fwbrules.reports import Report, reports_from, write_report
from fwbrules.reports.files import target_of
from fwbrules.reports.filling import noted_caveats
from fwbrules.reports.report import UNDETERMINED_MARK
from fwbrules.values.dates import named_date
from fwbrules.values.literals import for_caller
from fwbrules.xetra import require_book

_MEMBER_ID = re.compile(r"[A-Z0-9]{1,20}")


@reads_logs
def report(
    on: Annotated[str, day_option("--on", "The day of the reports.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write to.")
    ],
    member_name: Annotated[
        str | None, typer.Option(metavar="NAME", help="For the header's MEMBER_NAME.")
    ] = None,
    add_id: Annotated[
        str | None, typer.Option(metavar="ID", help="For the header's ADD_ID.")
    ] = None,
    min_stressed_rate: Annotated[
        str | None,
        typer.Option(
            metavar="PERCENT", help="The minimum rate in stressed markets, as in your RPTMS100."
        ),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace reports of the same names in the folder.")
    ] = False,
    *,
    logs: LogOptions,
) -> None:
    """Write those of the exchange's nine reports that apply, for a day and its month so far.

    It takes the inputs of `measure`, and needs `--member` and the `frames` extra. A column whose
    input is not given stays empty. A flag or rating that is undetermined is written as ?, and the
    exit status is then 3. The layout is unconfirmed, since no real report was available.

    Example: `fwbrules report quotes.csv --instruments instruments.csv --phases phases.csv
    --member XYZFR --on 2021-03-31 --output reports`
    """
    run = logs.start("text", None)
    member, day = _member(logs.member), named_date("--on", on)
    minimum = None if min_stressed_rate is None else _percentage(min_stressed_rate, logs)
    months = logs.measure(run, since=day.replace(day=1), until=day, both_roles=True).months
    if not any(month.date == day for month in months):
        last = f"; the last day before it is {max(m.date for m in months)}" if months else ""
        raise InputError(f"nothing was measured on {day}{last}")
    reports = reports_from(
        months, member, day, add_id=add_id, member_name=member_name, min_stressed_rate=minimum
    )
    run.rests_on(*(month.rules for month in months))
    for month in months:
        run.carry(noted_caveats(month))
    covered = {row.isin for each in reports for row in each.rows}
    left_out = sorted({month.isin for month in months if month.date == day} - covered)
    run.warn(*(f"{isin} is in no report, as its product is unknown" for isin in left_out))
    for each in reports:  # so that all are written, or none
        target_of(each, output, run.inputs, force=force)
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", str(output)) from None
    paths = [write_report(each, output, run.inputs, force=force) for each in reports]
    run.warn(*(warning for each in reports for warning in each.warnings))

    flags, ratings = _verdicts(reports, "flag"), _verdicts(reports, "rating")
    if left_out or UNDETERMINED_MARK in flags + ratings:
        run.found(UNDETERMINED)
    if any(logs.request.refuses(month.caveats) for month in months):
        run.found(UNDETERMINED)
    # Standard output has nothing but the paths, for a script to read.
    run.name_drafts(day)
    summary = f"{counted(len(reports), 'report')}; {_counts(flags, ratings)}"
    write(
        run,
        document=[printable(str(path), keep_lines=False) for path in paths],
        remarks=[*adoptions(logs.book), *caveat_lines(run.caveats), summary],
        shows_caveats=True,
        shows_adopted=True,
    )
    run.exit()


def _verdicts(reports: Sequence[Report], kind: str) -> list[str | None]:
    return [
        row[column.key]
        for report in reports
        for column in report.columns
        if column.figure.kind == kind and column.figure.name != "rating_without_plus"
        for row in report.rows
    ]


def _counts(flags: list[str | None], ratings: list[str | None]) -> str:
    violated, open_flags = flags.count("V"), flags.count(UNDETERMINED_MARK)
    text = (
        f"{counted(len(flags), 'flag')}: {len(flags) - violated - open_flags:,} without a "
        f"violation, {violated:,} with one, {open_flags:,} undetermined"
    )
    if ratings:
        unrated, open_ratings = ratings.count(None), ratings.count(UNDETERMINED_MARK)
        text += (
            f"; {counted(len(ratings), 'rating')}: {len(ratings) - unrated - open_ratings:,} "
            f"given, {unrated:,} not, {open_ratings:,} undetermined"
        )
    return text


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
