"""What MkDocs and its Material theme need beyond plain Markdown."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from fwbrules.engine.caveat import reading
from fwbrules.exporting import javascript
from fwbrules.model.bodies import Duty, Literal, Procedure
from fwbrules.prose.document import html
from fwbrules.site.edition import Edition
from fwbrules.site.page import Page, Section, flatten

# What the scripts need of a book: its rules for the calculator, its keywords for the search.


KEYWORDS = "keywords.json"


def book_data(edition: Edition, folder: str = "") -> Iterator[tuple[str, str]]:
    """Each file's path and text."""
    book = edition.book
    drafts = (str(edition.start(change.effective)) for change in book.changes if change.draft)
    rules: dict[str, dict[str, object]] = {}
    keywords = {p.replace(".md", ".html"): {"names": [t]} for t, p in edition.topic_pages.items()}
    for name in sorted(book.rule_names):
        texts = [rule for rule in book.texts if rule.id == name]
        last, page = edition.last_text(name), edition.href(name).replace(".md#", ".html#")
        rules[name] = {
            "reads": [each for each in (*book.inputs, *last.inputs) if each in last.reads],
            "title": last.title,
            "page": page,
            "computes": any(not isinstance(rule.body, Literal | Duty) for rule in texts),
            "procedure": all(isinstance(rule.body, Procedure) for rule in texts),
        }
        keywords[page] = {
            "names": [name, *(rule.title for rule in texts), *edition.words.aliases.get(name, ())],
            "cites": [g.citation.section for rule in texts for g in rule.all_grounds()],
            "cited": [last.citation.section],
        }
    about = {
        "rules": rules,
        "choices": {name: dict(titles) for name, titles in book.choice_titles.items()},
        "events": {event: str(day) for event, day in edition.events.items()},
        "undated": {e: text for e, text in book.events.items() if e not in edition.events},
        "draftFrom": min(drafts, default=None),
        "texts": {text: said for text, said in _texts(edition) if text != said},
    }
    script = f"rulebook.about = JSON.parse({json.dumps(json.dumps(about))});\n"
    yield folder + "rulebook.js", javascript(book, "rulebook") + script
    yield folder + KEYWORDS, json.dumps(keywords)


def _texts(edition: Edition) -> Iterator[tuple[str, str]]:
    """Each text of the export that may hold an identifier, and what a reader gets for it."""
    book, note = edition.book, edition.voice.note
    yield from ((str(gap), f"{edition.extent(gap)}: {note(gap.note)}") for gap in book.gaps)
    for rule in book.texts:
        readings = (reading(rule.id, g) for g in rule.all_grounds() if g.basis == "inferred")
        yield from ((c.text, f"“{rule.title}”: {note(c.reading or '')}") for c in readings)
        notes = [each.note for each in (*rule.inputs.values(), *book.inputs.values())]
        notes += (grounds.note for grounds in rule.all_grounds())
        yield from ((text, note(text)) for text in notes if text)


SETTINGS = Path(__file__).with_name("theme.yml")

Navigation = list[dict[str, "str | Navigation"]]


def navigation(entries: Iterable[Page | Section], folder: str = "") -> Navigation:
    """The theme writes titles into its HTML as they are, so they go to it escaped."""
    return [
        {
            html.text(entry.title): folder + entry.path
            if isinstance(entry, Page)
            else navigation(entry.entries, folder)
        }
        for entry in entries
    ]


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
            entries.get(keywords.with_name(place).relative_to(site).as_posix(), {}).update(words)
        keywords.unlink()
    file.write_text(json.dumps(index), encoding="utf-8")
    file.with_suffix(".js").write_text(f"var __index = {json.dumps(index)}", encoding="utf-8")
