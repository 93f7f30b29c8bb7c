"""The MkDocs hook of the project's own site: it adds every generated page, in memory.

In the navigation of mkdocs.yml, a folder such as `rules/xetra/` stands for its generated pages.
MkDocs puts this folder on the path, so the modules beside this one are imported by their names.
"""

from collections.abc import Iterator
from importlib.resources import files as package_files
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import api_page
from command_page import commands_page
from downloads import example_files, with_example_links
from fwbrules.errors import Error
from fwbrules.loading.books import load
from fwbrules.loading.files import find_folder, shipped_books
from fwbrules.site import theme
from fwbrules.site.book_pages import book_pages
from fwbrules.site.edition import Edition
from fwbrules.site.script_data import script_data
from links import with_site_links
from report_pages import report_pages


def on_files(files: Files, config: MkDocsConfig) -> Files:
    try:
        # By its folder, a book is read afresh each time that `mkdocs serve` rebuilds.
        editions = {name: Edition(load(find_folder(name))) for name in shipped_books()}
    except Error as error:
        raise PluginError(str(error)) from None
    reports = report_pages(editions["xetra"], "rules/xetra")
    folders = {"reference/exchange-reports/": theme.navigation(reports)}
    generated = [*theme.sources([*reports, commands_page()]), *theme.assets(), *_copies(config)]
    for name, edition in editions.items():
        edition.neighbours = editions
        folder, pages = f"rules/{name}/", book_pages(edition)
        folders[folder] = theme.navigation(pages, folder)
        generated += [*theme.sources(pages, folder), *script_data(edition, folder)]
    config.nav = _expanded(config.nav, folders)
    downloads: list[tuple[str, str | bytes]] = [*example_files(Path(config.docs_dir).parent)]
    for path, content in generated + downloads:
        files.append(File.generated(config, path, content=content))
    return files


def on_page_markdown(markdown: str, page: Page, files: Files, **others: Any) -> str:
    if page.file.src_uri == api_page.PATH:
        markdown = api_page.with_docstrings(markdown)
    return with_example_links(with_site_links(markdown, page.file.src_uri), page.file, files)


def on_post_build(config: MkDocsConfig) -> None:
    theme.finish(Path(config.site_dir))


def _copies(config: MkDocsConfig) -> Iterator[tuple[str, str]]:
    """The files that the site shows but that are kept elsewhere: each one's path and text."""
    for name, package in (("schema.json", "loading"), ("export-schema.json", "exporting")):
        yield name, (package_files(f"fwbrules.{package}") / "schema.json").read_text("utf-8")
    changelog = Path(config.config_file_path).with_name("CHANGELOG.md")
    if changelog.is_file():  # otherwise MkDocs names the page that the navigation lacks
        yield "changelog.md", changelog.read_text(encoding="utf-8").replace("](docs/", "](")


def _expanded(entry: Any, folders: dict[str, theme.Navigation]) -> Any:
    """An entry of the navigation, with the pages of each generated folder in place of its name."""
    if isinstance(entry, list):
        return [_expanded(each, folders) for each in entry]
    if isinstance(entry, dict):
        return {title: _expanded(each, folders) for title, each in entry.items()}
    return folders.get(entry, entry)
