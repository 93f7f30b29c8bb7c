"""`fwbrules measure`: from quote logs to rates, verdicts and ratings."""

import gc
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from fwbrules.cli.evidence import Evidence, keeping
from fwbrules.cli.options import Output, day_option, iso_day
from fwbrules.cli.parameters import several
from fwbrules.cli.xetra.measure_options import LogOptions, reads_logs
from fwbrules.errors import InputError
from fwbrules.output import refuse_to_replace

_NOT_FOR_WHY = ("config", "by", "since", "form", "output", "evidence", "scheduler")


@reads_logs
def measure(
    ctx: typer.Context,
    by: Annotated[
        Literal["day", "month", "quarter"], typer.Option("--by", help="What one row covers.")
    ] = "month",
    obligations: Annotated[
        list[str] | None,
        typer.Option("--obligation", metavar="ID", help="Only this obligation."),
    ] = None,
    why: Annotated[
        tuple[str, str] | None,
        typer.Option(
            "--why", metavar="ISIN DATE", help="List that day's stretches without a valid quote."
        ),
    ] = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Show each month before and after the drafts.")
    ] = False,
    since: Annotated[str | None, day_option("--since", "The first day to measure.")] = None,
    until: Annotated[
        str | None,
        typer.Option(
            "--until",
            metavar="WHEN",
            help="The last day to measure, or a moment of it such as 2021-03-02T10:30.",
            callback=iso_day,
        ),
    ] = None,
    form: Annotated[
        Literal["text", "csv", "csv-de", "csv-as-input", "json", "html", "xlsx"],
        typer.Option(
            "--format",
            metavar="FORM",
            help="text, html, json, xlsx, csv, csv-de (German), or csv-as-input (as the quotes).",
        ),
    ] = "text",
    output: Output = None,
    evidence: Evidence = None,
    *,
    logs: LogOptions,
) -> None:
    """Measure a book's obligations in quote logs: the figures, the verdicts, and what is needed.

    It needs the `frames` extra. The exit status is 1 if a month, or the month so far, fails an
    obligation, and 3 if that is undetermined. With --compare it is 1 if an answer turns.

    Example: `fwbrules measure quotes.csv --instruments instruments.csv --phases phases.csv`
    """
    from fwbrules.cli.xetra.measure_output import Writer
    from fwbrules.measuring.what_if import WhatIf
    from fwbrules.measuring.why import why as find_losses

    gc.freeze()  # the collector would otherwise search all that Polars loads, again and again
    run = logs.start(form, output)
    if output:
        refuse_to_replace(output, run.inputs)
    if compare and (why or by != "month" or not logs.book.drafts):
        raise InputError("--compare needs a draft (--with), and takes neither --by nor --why")
    if compare and (pipes := [f for f in logs.files if f == "-" or Path(f).is_fifo()]):
        raise InputError("--compare reads each table more than once, so it needs a file", pipes[0])
    if why and form == "html":
        raise InputError("--why writes text, csv, json or xlsx, not html")
    request = replace(logs.request, obligations=obligations or (), since=since, until=until)
    logs, write = replace(logs, request=request), Writer(run, request)
    with keeping(evidence, ctx, run):
        if compare:
            both = WhatIf(logs.book, logs.under)
            run.warn(*both.old.warnings, *both.new.warnings)
            write.comparison(both)
        elif why:
            found = find_losses(request, *why)
            run.warn(*found.warnings)
            write.why(found)
        else:
            is_read = form == "text" or evidence is not None  # whose page holds the text
            lost_time = form == "html" or (is_read and by == "month")
            write.measurement(logs.measure(run, lost_time=lost_time), by, [*_command(ctx)])
        run.exit()


def _command(ctx: typer.Context) -> Iterator[str]:
    """As it was typed, as far as `--why` needs it."""
    yield from ("fwbrules", "measure")
    for each in sorted(ctx.command.params, key=lambda each: each.name != "quotes"):
        given = ctx.params.get(each.name or "")
        if given and given != each.default and each.name not in _NOT_FOR_WHY:
            flag = [] if each.name == "quotes" else each.opts[:1]
            for value in several(given):
                yield from flag if value is True else (*flag, str(value))
