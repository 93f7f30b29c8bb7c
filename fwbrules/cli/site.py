"""`fwbrules site`: a book as web pages."""

from pathlib import Path
from typing import Annotated

import typer

from fwbrules.cli import options
from fwbrules.cli.run import Run
from fwbrules.engine.rules import Stance
from fwbrules.loading.books import load
from fwbrules.site.build import build_site

_OUTPUT = typer.Option(
    "--output", "-o", metavar="DIR", help="A new or empty folder, or an earlier site to replace."
)


@options.takes_knowledge
def site(
    book: options.BookName,
    output: Annotated[Path, _OUTPUT],
    drafts: options.Drafts = None,
    *,
    stance: Stance,
) -> None:
    """Build the web pages of a book, with a date picker and search. Needs the docs extra.

    Example: `fwbrules site xetra --output xetra-site`
    """
    loaded = load(book, drafts)
    run = Run(output=output, book=loaded, stance=stance)
    count = build_site(loaded, output, stance["events"], stance["known_on"])
    run.remark(f"Wrote {count} pages. Open {output / 'index.html'} in a browser.")
