"""`fwbrules check`: one rule for each row of a file."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from fwbrules.checking import Judge, open_questions
from fwbrules.cli import options
from fwbrules.cli.check_output import Check, sheet, writers
from fwbrules.cli.evidence import Evidence, keeping
from fwbrules.cli.options import reads_tables
from fwbrules.cli.results import write
from fwbrules.cli.run import Run
from fwbrules.cli.status import BAD_INPUT, FINDING, OK, UNDETERMINED
from fwbrules.cli.xetra.instrument_options import read_beside
from fwbrules.engine.answer import Answer, Status
from fwbrules.engine.rules import Stance
from fwbrules.loading.books import load
from fwbrules.tables import TableOptions
from fwbrules.tables.folders import files_in

_STATUSES: dict[Status, int] = {
    "passed": OK,
    "answered": OK,
    "failed": FINDING,
    "undetermined": UNDETERMINED,
    "not in force": UNDETERMINED,
    "error": BAD_INPUT,
}


@reads_tables
@options.takes_stance
def check(
    ctx: typer.Context,
    book: options.BookName,
    rule: options.RuleName,
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="CSV, JSON, XLSX, ODS, Parquet or Arrow; - is standard input."
        ),
    ],
    on: Annotated[
        str | None, options.day_option("--on", "The day of each row that has no date.")
    ] = None,
    instruments: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE",
            help="An instrument file that fills in each isin's inputs, or a T7 file for each week.",
        ),
    ] = None,
    timezone: Annotated[
        str | None,
        typer.Option(metavar="ZONE", help="The zone of times that state none; else the book's."),
    ] = None,
    problems: Annotated[
        bool, typer.Option("--problems", help="Show only rows that fail or have no answer.")
    ] = False,
    drafts: options.Drafts = None,
    form: Annotated[
        Literal["text", "csv", "csv-as-input", "json", "xlsx"],
        typer.Option(
            "--format",
            metavar="FORM",
            help="text, csv, json, xlsx, or csv-as-input: the input's delimiter and decimal mark.",
        ),
    ] = "text",
    output: options.Output = None,
    evidence: Evidence = None,
    *,
    table_options: TableOptions,
    stance: Stance,
) -> None:
    """Judge each row of a file, under the rules of its own day.

    Columns are named as the rule's inputs, which `fwbrules show BOOK RULE` lists, and `date`.

    Example: `fwbrules check xetra valid_sponsor_quote quotes.csv --format csv`
    """
    loaded = load(book, drafts)
    judge = Judge(loaded, rule, **stance)
    table_options = replace(table_options, timezone=timezone)

    def shown(answer: Answer) -> bool:
        return not problems or _STATUSES[answer.outcome] != OK

    run = Run(form, output, loaded, stance, [file, *(instruments or ())])
    with keeping(evidence, ctx, run):
        files = _files(instruments or ())
        known = [read_beside(run, each, loaded, table_options) for each in files]
        with open_questions(
            file,
            [loaded],
            rule,
            on=on,
            instruments=known,
            options=table_options,
            known_on=[judge.latest.known_on],
            accept=judge.latest.accept,
            strict=judge.latest.strict,
        ) as questions:
            run.about += [("rule", rule), ("file", questions.table.name)]
            checked = Check(run, questions, judge, shown)
            rows = sheet(checked, is_whole=not problems) if form == "xlsx" else None
            write(run, rows=rows, own=writers(checked))
        run.remark(checked.totals)
        run.found(*(_STATUSES[outcome] for outcome in checked.counts))
        run.exit()


def _files(given: Iterable[str]) -> Iterator[str]:
    """Each file, and those of each folder. A folder of Parquet is one table."""
    for name in given:
        files = files_in(Path(name)) if os.path.isdir(name) else []  # noqa: PTH112 (never raises)
        if files and not any(file.suffix in (".parquet", ".arrow") for file in files):
            yield from map(str, files)
        else:
            yield name
