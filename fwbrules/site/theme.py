"""What MkDocs and its Material theme need beyond plain Markdown."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from fwbrules.prose.document import html
from fwbrules.site.page import Page, Section, flatten
from fwbrules.site.script_data import KEYWORDS

SETTINGS = Path(__file__).with_name("theme.yml")

Navigation = list[dict[str, "str | Navigation"]]


def navigation(entries: Iterable[Page | Section], folder: str = "") -> Navigation:
    """The theme writes titles into its HTML as they are, so they go to it escaped."""
    found: Navigation = []
    for entry in entries:
        if isinstance(entry, Page):
            found.append({html.text(entry.title): folder + entry.path})
        else:
            found.append({html.text(entry.title): navigation(entry.entries, folder)})
    return found


def sources(entries: Iterable[Page | Section], folder: str = "") -> Iterator[tuple[str, str]]:
    """Each page's path and text. Without a title of its own, the theme would unescape one."""
    for page in flatten(entries):
        head = json.dumps({"title": html.text(page.title)}, ensure_ascii=False)
        yield folder + page.path, f"---\n{head}\n---\n\n{page.markdown}\n"


def assets() -> Iterator[tuple[str, str]]:
    for file in sorted(Path(__file__).with_name("assets").iterdir()):
        yield f"assets/{file.name}", file.read_text(encoding="utf-8")


def finish(site: Path) -> None:
    """Adds each book's keywords to the search index, and copies that as a script, because a page
    that was opened from a disk may fetch nothing."""
    file = site / "search/search_index.json"
    index = json.loads(file.read_text(encoding="utf-8"))
    entries = {entry["location"]: entry for entry in index["docs"]}
    for keywords in list(site.rglob(KEYWORDS)):
        for place, words in json.loads(keywords.read_text(encoding="utf-8")).items():
            location = keywords.with_name(place).relative_to(site).as_posix()
            if location in entries:
                entries[location].update(words)
        keywords.unlink()
    file.write_text(json.dumps(index), encoding="utf-8")
    file.with_suffix(".js").write_text(f"var __index = {json.dumps(index)}", encoding="utf-8")
