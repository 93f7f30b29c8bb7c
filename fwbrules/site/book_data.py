"""What the scripts need of a book: its rules for the calculator, its keywords for the search."""

import json
from collections.abc import Iterator

from fwbrules.exporting import javascript
from fwbrules.model.bodies import Duty, Literal, Procedure
from fwbrules.site.edition import Edition

KEYWORDS = "keywords.json"


def book_data(edition: Edition, folder: str = "") -> Iterator[tuple[str, str]]:
    """Each file's path and text."""
    book = edition.book
    drafts = (str(edition.start(change.effective)) for change in book.changes if change.draft)
    rules: dict[str, dict[str, object]] = {}
    keywords: dict[str, dict[str, list[str]]] = {}
    for name in sorted(book.rule_names):
        texts = [rule for rule in book.texts if rule.id == name]
        last = edition.last_text(name)
        rules[name] = {
            "reads": [each for each in (*book.inputs, *last.inputs) if each in last.reads],
            "title": last.title,
            "computes": any(not isinstance(rule.body, Literal | Duty) for rule in texts),
            "procedure": all(isinstance(rule.body, Procedure) for rule in texts),
        }
        keywords[edition.href(name).replace(".md#", ".html#")] = {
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
    }
    script = f"rulebook.about = JSON.parse({json.dumps(json.dumps(about))});\n"
    yield folder + "rulebook.js", javascript(book, "rulebook") + script
    yield folder + KEYWORDS, json.dumps(keywords)
