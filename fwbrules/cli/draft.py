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
from fwbrules.output import atomic_file
from fwbrules.review.draft import SCHEMA_FILE, scaffold, schema


@options.takes_knowledge
def draft(
    book: options.BookName,
    rules: Annotated[
        list[str],
        typer.Argument(
            metavar="RULE...",
            help="The rules or obligations that change.",
            autocompletion=options.complete_rule,
        ),
    ],
    effective: Annotated[
        str, options.day_option("--effective", "The day on which the change takes effect.")
    ],
    source: Annotated[str, typer.Option(metavar="TITLE", help="The title of the circular.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The file to write. An edited draft is never replaced.",
        ),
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
    day = loaded.day(effective, "--effective")
    text = scaffold(loaded.on(day, **stance), rules, source)
    if output and output.is_file() and not _is_untouched(output, book, stance):
        raise InputError("this file holds other work; delete it, or name another", str(output))
    run = Run(output=output, book=loaded, stance=stance)
    with destination(run) as stream:
        stream.write(text)
    if output and output.is_file():
        _write_schema(run, output.with_name(SCHEMA_FILE))
    for name in rules:
        later = [each for each in loaded.history(name) if each.day and each.day > day]
        if later:
            run.warn(
                f"{later[0].source.title} changes {name} from {later[0].effective}, "
                "and this draft applies only until then"
            )


def _write_schema(run: Run, file: Path) -> None:
    """The draft's first line names this file, so that the two can be committed together."""
    if not file.exists():
        with atomic_file(file) as stream:
            stream.write(schema())
        run.remark(f"Wrote {file} for your editor; keep it beside the draft.")


def _is_untouched(file: Path, book: str, stance: Stance) -> bool:
    """Whether a file is empty, or just as this command wrote it."""
    with suppress(Error):
        base, drafted = load(book), load(book, file)
        change = next(c for c in drafted.changes if c.outside and c.place.file not in base.drafts)
        rules = base.on(change.effective.start({}), **stance)
        written = scaffold(rules, [*change.rules, *change.obligations], change.source.title)
        return written == drafted.origin.texts[change.place.file]
    return file.stat().st_size == 0
