"""`fwbrules site`: a book as web pages."""

from pathlib import Path
from typing import Annotated

import typer

from fwbrules.cli import options
from fwbrules.cli.results import remark
from fwbrules.loading.load import load
from fwbrules.site.standalone import build_site

_OUTPUT = typer.Option(
    "--output", "-o", metavar="DIR", help="A new or empty folder, or an earlier site to replace."
)


def site(
    book: options.BookName,
    output: Annotated[Path, _OUTPUT],
    events: options.Events = None,
    drafts: options.Drafts = None,
) -> None:
    """Build the web pages of a book, with a date picker and search. Needs the docs extra.

    Example: `fwbrules site xetra --output xetra-site`
    """
    count = build_site(load(book, drafts), output, options.dated_events(events))
    remark(f"Wrote {count} pages. Open {output / 'index.html'} in a browser.")
