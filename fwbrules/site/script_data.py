"""What the scripts need of a book: its rules for the calculator, its keywords for the search."""

import json
from collections.abc import Iterator

from fwbrules.engine.caveat import reading
from fwbrules.exporting import javascript
from fwbrules.model.bodies import Duty, Literal, Procedure
from fwbrules.site.edition import Edition, rests_on_a_draft, touched

KEYWORDS = "keywords.json"


def script_data(edition: Edition, folder: str = "") -> Iterator[tuple[str, str]]:
    """Each file's path and text."""
    about = json.dumps(json.dumps(_about(edition)))
    script = javascript(edition.book, "rulebook") + f"rulebook.about = JSON.parse({about});\n"
    yield folder + "rulebook.js", script
    yield folder + KEYWORDS, json.dumps(_keywords(edition))


def _address(page: str) -> str:
    """MkDocs rewrites no link in a script."""
    return page.replace(".md", ".html")


def _about(edition: Edition) -> dict[str, object]:
    """What the calculator needs beyond the export: titles, pages, and texts for a reader."""
    book = edition.book
    rules: dict[str, dict[str, object]] = {}
    for name in sorted(book.rule_names):
        bodies = [rule.body for rule in book.texts if rule.id == name]
        last = edition.last_text(name)
        rules[name] = {
            "reads": [each for each in (*book.inputs, *last.inputs) if each in last.reads],
            "title": last.title,
            "page": _address(edition.href(name)),
            "computes": any(not isinstance(body, Literal | Duty) for body in bodies),
            "procedure": all(isinstance(body, Procedure) for body in bodies),
        }
    inputs = [
        *book.inputs.values(),
        *(each for rule in book.texts for each in rule.inputs.values()),
    ]
    return {
        "rules": rules,
        "inputs": {each.name: each.title for each in inputs},
        "choices": {name: dict(titles) for name, titles in book.choice_titles.items()},
        "events": {event: str(day) for event, day in edition.events.items()},
        "undated": {e: text for e, text in book.events.items() if e not in edition.events},
        "readings": dict(_readings(edition)),
        "texts": {text: said for text, said in _texts(edition) if text != said},
    }


def _keywords(edition: Edition) -> dict[str, dict[str, object]]:
    """By page or section, what `search.js` knows of it beyond its text."""
    found: dict[str, dict[str, object]] = {}
    for topic, page in edition.topic_pages.items():
        found[page] = {"names": [topic]}
    for name in edition.book.rule_names:
        texts = [rule for rule in edition.book.texts if rule.id == name]
        stated = [rules for _, rules in edition.versions if name in rules]
        found[edition.href(name)] = {
            "names": [name, *(rule.title for rule in texts), *edition.words.aliases.get(name, ())],
            "cites": [each.citation.section for rule in texts for each in rule.all_grounds()],
            "cited": [edition.last_text(name).citation.section],
            "draft": bool(stated) and rests_on_a_draft(stated[-1], name),
        }
    drafted = touched(change for change in edition.book.changes if change.draft)
    for name, obligation in edition.obligations.items():
        times = filter(None, (obligation.start, obligation.end))  # the only figures that it shows
        is_draft = name in drafted or any(
            rests_on_a_draft(edition.latest, rule) for rule in times if rule in edition.latest
        )
        found[edition.href(name)] = {"names": [name, obligation.title], "draft": is_draft}
    for _, page, stages in edition.sources:
        found[page] = {"draft": stages[0].draft}
        for stage in stages:
            place = found.setdefault(edition.amendment_link(stage.changes[0]).address, {})
            place["days"] = [str(edition.start(stage.effective))]
    return {_address(place): words for place, words in found.items()}


def _texts(edition: Edition) -> Iterator[tuple[str, str]]:
    """Each text of the export that may hold an identifier, and what a reader gets for it."""
    book, note = edition.book, edition.voice.note
    yield from ((str(gap), f"{edition.extent(gap)}: {note(gap.note)}") for gap in book.gaps)
    for rule in book.texts:
        notes = [each.note for each in (*rule.inputs.values(), *book.inputs.values())]
        notes += (grounds.note for grounds in rule.all_grounds())
        yield from ((text, note(text)) for text in notes if text)


def _readings(edition: Edition) -> Iterator[tuple[str, dict[str, str]]]:
    """The caveat of each reading, with the title of its rule and its reason, which rules share."""
    for rule in edition.book.texts:
        for grounds in rule.all_grounds():
            if grounds.basis == "inferred":
                caveat = reading(rule.id, grounds)
                reason = edition.voice.note(caveat.reading or "")
                yield caveat.text, {"title": rule.title, "reason": reason}
