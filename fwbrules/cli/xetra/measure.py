"""`fwbrules measure`: from quote logs to rates, verdicts and ratings."""

import gc
from typing import Annotated, Literal

import typer

from fwbrules.cli.evidence_option import keeps_evidence
from fwbrules.cli.options import Output, day_option, iso_day
from fwbrules.cli.table_options import print_warnings
from fwbrules.cli.xetra.measure_options import LogOptions, reads_logs
from fwbrules.errors import InputError
from fwbrules.output import refuse_to_replace


@keeps_evidence
@reads_logs
def measure(
    by: Annotated[
        Literal["day", "month", "quarter"], typer.Option("--by", help="What one row covers.")
    ] = "month",
    why: Annotated[
        tuple[str, str] | None,
        typer.Option(
            "--why", metavar="ISIN DATE", help="List that day's stretches without a valid quote."
        ),
    ] = None,
    since: Annotated[str | None, day_option("--since", "Leave out earlier days.")] = None,
    until: Annotated[
        str | None,
        typer.Option(
            "--until", metavar="WHEN", help="The last day, or a moment of it.", callback=iso_day
        ),
    ] = None,
    form: Annotated[
        Literal["text", "csv", "json", "html"], typer.Option("--format", help="The output's form.")
    ] = "text",
    output: Output = None,
    *,
    logs: LogOptions,
) -> None:
    """Measure quote logs: participation, spreads, verdicts, rating, and what is still needed.

    It needs the `frames` extra. The exit status is 1 if a month misses the minimum requirements,
    and 3 if that is undetermined.
    """
    from fwbrules.cli.xetra import measure_output
    from fwbrules.xetra.measurement.why import why as find_losses

    gc.freeze()  # the collector would otherwise search all that Polars loads, again and again
    if output:
        refuse_to_replace(output, logs.files)
    if why:
        if form == "html":
            raise InputError("--why writes text, csv or json, not html")
        found = find_losses(logs.request, *why, until)
        print_warnings(found.warnings)
        measure_output.write_why(found, form, output, logs.files)
        raise typer.Exit(measure_output.why_status(found, logs.request))
    measurement = logs.measure(since=since, until=until)
    measure_output.write(measurement, by, form, output, logs.files)
    raise typer.Exit(measure_output.status(measurement, by, logs.request))
