"""`fwbrules pack`: a book as one file."""

from pathlib import Path
from typing import Annotated

import typer

from fwbrules.cli import options
from fwbrules.cli.results import destination
from fwbrules.cli.run import Run
from fwbrules.errors import InputError
from fwbrules.loading.books import load
from fwbrules.loading.packs import packed, procedures_remark


def pack(
    book: options.BookName,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE.fwbook", help="The file to write.")
    ],
    drafts: options.Drafts = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace another pack of that name.")
    ] = False,
) -> None:
    """Pin a book and its drafts in one file, which every command takes as a book.

    Example: `fwbrules pack xetra -o xetra-2026.fwbook`
    """
    if output.suffix.lower() != ".fwbook":
        raise InputError("the name of a pack must end in .fwbook", str(output))
    loaded = load(book, drafts)
    run = Run(output=output, book=loaded)
    text = packed(loaded)
    with destination(run) as stream:
        # After an upgrade, an earlier pack may be all that is left of its book.
        if output.is_file() and output.read_bytes() != text.encode() and not force:
            message = "this file holds another pack; name a new file, or replace it with --force"
            raise InputError(message, str(output))
        stream.write(text)
    if words := procedures_remark(loaded):
        run.remark(words)
