"""The site of one book, in a folder that appears whole and replaces only an earlier site."""

import logging
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from logging.handlers import BufferingHandler
from pathlib import Path
from tempfile import TemporaryDirectory

from fwbrules.engine.book import Book, Day
from fwbrules.errors import Error, InputError, excerpt
from fwbrules.prose.document import html
from fwbrules.site import theme
from fwbrules.site.book_pages import book_pages
from fwbrules.site.edition import OVERVIEW, TITLES, Edition
from fwbrules.site.page import Page, Section, flatten
from fwbrules.site.script_data import script_data

MANIFEST = ".fwbrules-site"
"""Lists the files of a site, so that a later run can tell them from anything else."""

_LEFT_BY_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")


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
    edition = Edition(book, events, known_on)
    overview, *others = book_pages(edition)
    pages = [overview._replace(title=TITLES[OVERVIEW]), *others]
    title = f"{book.title} (with a draft)" if edition.draft_titles else book.title
    with replacing_folder(output) as site, TemporaryDirectory() as docs:
        for path, content in (*theme.sources(pages), *theme.assets(), *script_data(edition)):
            file = Path(docs, path)
            file.parent.mkdir(exist_ok=True)
            file.write_text(content, encoding="utf-8")
        _run_mkdocs(title, pages, docs, site)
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


@contextmanager
def replacing_folder(path: Path) -> Iterator[Path]:
    """An empty folder that takes the place of `path` if the block succeeds."""
    try:
        target = Path(os.path.realpath(path))
        _refuse_to_wipe(target, path)
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.name[:100]}.{os.urandom(6).hex()}.tmp")
        draft.mkdir()
        try:
            yield draft
            (draft / MANIFEST).write_text("\n".join(_contents(draft)) + "\n", encoding="utf-8")
            _refuse_to_wipe(target, path)  # a build takes seconds, in which a file may arrive
            _swap(draft, target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"cannot write this folder: {error.strerror or error}", str(path)
        ) from None


def _refuse_to_wipe(target: Path, given: Path) -> None:
    if not target.exists():
        return
    if not target.is_dir():
        raise InputError("is a file; a site needs a folder", str(given))
    manifest = target / MANIFEST
    listed = manifest.read_text("utf-8", "replace").splitlines() if manifest.is_file() else []
    ours = {MANIFEST, *listed}
    for name in _contents(target):
        if name not in ours and Path(name).name not in _LEFT_BY_FILE_MANAGERS:
            raise InputError(
                f"holds '{excerpt(name)}', which is no part of an earlier site; "
                "choose a new or empty folder",
                str(given),
            )
    if Path.cwd().is_relative_to(target):
        raise InputError("is the folder that you are in; name one below it", str(given))


def _contents(folder: Path) -> Iterator[str]:
    """Every file, link and folder below `folder`."""

    def unreadable(error: OSError) -> None:
        raise error

    for parent, folders, files in os.walk(folder, onerror=unreadable):
        folders.sort()
        for name in (*sorted(files), *folders):
            yield Path(parent, name).relative_to(folder).as_posix()


def _swap(draft: Path, target: Path) -> None:
    if not target.exists():
        draft.rename(target)
        return
    shutil.copymode(target, draft)
    old = draft.with_suffix(".old")
    target.rename(old)
    try:
        draft.rename(target)
    except BaseException:
        old.rename(target)
        raise
    shutil.rmtree(old, ignore_errors=True)
