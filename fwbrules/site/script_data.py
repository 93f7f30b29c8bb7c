"""What the scripts need of a book: its rules for the calculator, its keywords for the search."""

import json
from collections.abc import Iterator

from fwbrules.engine.caveat import reading
from fwbrules.exporting import javascript
from fwbrules.model.bodies import Duty, Literal, Procedure
from fwbrules.site.edition import Edition

KEYWORDS = "keywords.json"


def script_data(edition: Edition, folder: str = "") -> Iterator[tuple[str, str]]:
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
