"""The site of one book, built into a folder."""

import logging
from collections.abc import Mapping
from importlib.util import find_spec
from logging.handlers import BufferingHandler
from pathlib import Path
from tempfile import TemporaryDirectory

from fwbrules.engine.book import Book, Day
from fwbrules.errors import Error, InputError
from fwbrules.prose.document import html
from fwbrules.site import theme
from fwbrules.site.book_data import book_data
from fwbrules.site.book_pages import book_pages
from fwbrules.site.edition import Edition
from fwbrules.site.folder import replacing_folder
from fwbrules.site.page import Page, Section, flatten


def build_site(
    book: Book, output: Path, events: Mapping[str, Day] | None = None, known_on: Day | None = None
) -> int:
    """Write the site whole or not at all, and return the number of its pages.

    `output` must be new, empty, or hold nothing but an earlier site.
    """
    if not (find_spec("mkdocs") and find_spec("material")):
        raise InputError(
            'a site needs the docs extra: run pip install ".[docs]" in your clone of fwbrules'
        )
    overview, *others = book_pages(book, events, known_on)
    pages = [overview._replace(title="Overview"), *others]
    data = book_data(Edition(book, events, known_on))
    with replacing_folder(output) as site, TemporaryDirectory() as docs:
        for path, content in (*theme.sources(pages), *theme.assets(), *data):
            file = Path(docs, path)
            file.parent.mkdir(exist_ok=True)
            file.write_text(content, encoding="utf-8")
        _run_mkdocs(book.title + " (with a draft)" * bool(book.drafts), pages, docs, site)
        theme.finish(site)
    return len(list(flatten(pages)))


def _run_mkdocs(title: str, pages: list[Page | Section], docs: str, site: Path) -> None:
    from mkdocs.commands.build import build
    from mkdocs.config import load_config
    from mkdocs.exceptions import MkDocsException

    logger, warnings = logging.getLogger("mkdocs"), BufferingHandler(1000)
    warnings.setLevel(logging.WARNING)
    logger.addHandler(warnings)  # which collects what MkDocs would print
    try:
        config = load_config(
            str(theme.SETTINGS),
            site_name=html.text(title),
            docs_dir=docs,
            site_dir=str(site),
            nav=theme.navigation(pages),
            strict=True,
        )
        # One book's pages fit the side bar; tabs are for the project's site.
        config.theme["features"].remove("navigation.tabs")
        build(config)
    except MkDocsException as error:
        causes = "; ".join(record.getMessage() for record in warnings.buffer)
        raise Error(f"MkDocs could not build the site: {causes or error}") from None
    finally:
        logger.removeHandler(warnings)
