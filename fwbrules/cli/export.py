"""`fwbrules export`: a book for use outside Python."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from fwbrules.cli import options
from fwbrules.cli.results import destination
from fwbrules.loading.load import load


def export(
    book: options.BookName,
    to: Annotated[Literal["js"], typer.Option("--to", help="The form.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The file to write.")
    ] = None,
    drafts: options.Drafts = None,
) -> None:
    """Write a book as a JavaScript module that answers.

    Example: `fwbrules export xetra --to js -o xetra.mjs`
    """
    from fwbrules.exporting import javascript

    loaded = load(book, drafts)
    with destination(output, options.book_files(loaded)) as stream:
        stream.write(javascript(loaded))
