"""`fwbrules export`: a book for use outside Python."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from fwbrules.cli import options
from fwbrules.cli.results import destination, json_text
from fwbrules.cli.run import Run
from fwbrules.errors import InputError
from fwbrules.loading.books import load


def export(
    book: options.BookName,
    to: Annotated[
        Literal["json", "js"], typer.Option("--to", help="Figures and test vectors, or a module.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The file to write.")
    ] = None,
    drafts: options.Drafts = None,
    events: options.Events = None,
) -> None:
    """Write a book as JSON with test vectors, or as a JavaScript module that answers.

    Example: `fwbrules export xetra --to js -o xetra.mjs`
    """
    from fwbrules.exporting import javascript
    from fwbrules.exporting.figures import figures

    if events and to == "js":
        raise InputError("a module takes its events when it is asked; --event is for --to json")
    suffixes = ("", ".txt", f".{to}", ".mjs" * (to == "js"))
    if output and output.suffix.lower() not in suffixes:
        raise InputError(f"--to {to} cannot write {output.suffix}; use .{to}", str(output))
    loaded, dated = load(book, drafts), options.dated_events(events)
    with destination(Run(output=output, book=loaded)) as stream:
        print(javascript(loaded) if to == "js" else json_text(figures(loaded, dated)), file=stream)
