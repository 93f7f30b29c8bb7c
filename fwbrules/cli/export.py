"""`fwbrules export`: a book for other programs."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from fwbrules.cli import options
from fwbrules.cli.progress import progress_bar
from fwbrules.cli.results import destination, json_text
from fwbrules.cli.run import Run
from fwbrules.errors import InputError
from fwbrules.loading.books import load

_SUFFIXES = {"json": [".json"], "js": [".js", ".mjs"], "python": [".py"], "dts": [".mts", ".ts"]}


def export(
    book: options.BookName,
    to: Annotated[
        Literal["json", "js", "python", "dts"],
        typer.Option(
            "--to",
            help="json: figures and test vectors. js: a module that answers. "
            "python: a typed module over this library. dts: the types of the js module.",
        ),
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The file to write.")
    ] = None,
    rules: Annotated[
        list[str] | None,
        typer.Option("--rule", metavar="RULE", help="Keep only this rule and what it reads."),
    ] = None,
    drafts: options.Drafts = None,
    events: options.Events = None,
) -> None:
    """Write a book as JSON with test vectors, as JavaScript, or as types for Python or TypeScript.

    Example: `fwbrules export xetra --to python -o xetra_rules.py`
    """
    from fwbrules.exporting import javascript
    from fwbrules.exporting.json_form import json_form
    from fwbrules.exporting.python_module import python_module
    from fwbrules.exporting.typescript import typescript

    if events and to != "json":
        raise InputError("a module takes its events when it is asked; --event is for --to json")
    if output and output.suffix.lower() not in ("", ".txt", *_SUFFIXES[to]):
        fitting = " or ".join(_SUFFIXES[to])
        raise InputError(f"--to {to} cannot write {output.suffix}; use {fitting}", str(output))
    loaded, only = load(book, drafts), rules or ()
    with destination(Run(output=output, book=loaded)) as stream:
        match to:
            case "json":
                with progress_bar("Reading the book", "Finding vectors for {} rules") as progress:
                    data = json_form(loaded, options.dated_events(events), only, progress)
                print(json_text(data), file=stream)
            case "js":
                print(javascript(loaded, only=only), file=stream)
            case "python":
                stream.write(python_module(loaded, output.parent if output else Path(), only))
            case "dts":
                stream.write(typescript(loaded, only))
