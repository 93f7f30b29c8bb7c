"""`fwbrules draft`: the rules that a circular changes, ready to edit."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from fwbrules.cli import options
from fwbrules.cli.results import destination
from fwbrules.cli.run import Run
from fwbrules.engine.rules import Stance
from fwbrules.errors import Error, InputError
from fwbrules.loading.books import load
from fwbrules.review.draft import scaffold
from fwbrules.values.moments import named_date


@options.takes_knowledge
def draft(
    book: options.BookName,
    rules: Annotated[
        list[str],
        typer.Argument(
            metavar="RULE...", help="The rules that change.", autocompletion=options.complete_rule
        ),
    ],
    effective: Annotated[str, options.day_option("--effective", "The day from which they do.")],
    source: Annotated[str, typer.Option(metavar="TITLE", help="The title of the circular.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="The draft; never an edited one."),
    ] = None,
    *,
    stance: Stance,
) -> None:
    """Write a draft that restates rules as they are in force, ready to edit.

    Example: `fwbrules draft xetra max_spread --effective 2026-03-02 --source "Circular 900/26"`
    """
    if not source.strip():
        raise InputError("--source must be the title of the circular")
    loaded = load(book)
    text = scaffold(
        loaded.on(named_date("--effective", effective, loaded.timezone), **stance), rules, source
    )
    if output and output.is_file() and not _is_untouched(output, book, stance):
        raise InputError("this file holds other work; delete it, or name another", str(output))
    with destination(Run(output=output, book=loaded, stance=stance)) as stream:
        stream.write(text)


def _is_untouched(file: Path, book: str, stance: Stance) -> bool:
    with suppress(Error):
        drafted = load(book, file)
        change = next(change for change in drafted.changes if change.draft)
        rules = load(book).on(change.effective.start({}), **stance)
        written = scaffold(rules, change.rules, change.source.title)
        return written == drafted.origin.texts[change.place.file]
    return file.stat().st_size == 0
