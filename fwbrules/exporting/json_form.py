"""`export --to json`: each text with the days on which it is valid, and test vectors."""

from collections.abc import Callable, Collection, Mapping
from datetime import date

from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules
from fwbrules.exporting.description import Data, description, exported_rules
from fwbrules.exporting.vectors import vectors
from fwbrules.model.contents import Day
from fwbrules.model.rule import Rule
from fwbrules.values.literals import for_json


def json_form(
    book: Book,
    events: Mapping[str, Day] | None = None,
    only: Collection[str] = (),
    progress: Callable[[int, int], None] | None = None,
) -> Data:
    """`progress` is told how many rules have their vectors, and of how many."""
    names = exported_rules(book, only)
    periods: dict[Rule, list[Data]] = {text: [] for text in book.texts if text.id in names}
    versions: dict[tuple[str, str], Rules] = {}  # each rule, on the first day of each of its states
    for first, last in book.spans(events):
        rules = book.on(first, events=events)
        for name in names:
            awaits = None if name in rules else rules.absent[name].change.effective.event
            for text in _possible_texts(rules, name):
                _extend(periods[text], first, last, awaits)
            versions.setdefault((name, rules.fingerprint_of(name)), rules)
    tests: list[Data] = []
    for done, ((name, _), version) in enumerate(versions.items()):
        if progress:
            progress(done, len(versions))
        tests += vectors(version, name)
    data = description(book, only)
    texts = zip(data["texts"], periods.values(), strict=True)
    return data | {
        "texts": [text | {"valid": valid} for text, valid in texts],
        "dated_events": for_json(rules.events),
        "vectors": tests,
    }


def _possible_texts(rules: Rules, name: str) -> set[Rule]:
    """The rule's text, or those on each side of the event that it awaits."""
    texts = (side.version.texts.get(name) for side in rules.sides(name) or [rules])
    return {text.rule for text in texts if text}


def _extend(periods: list[Data], first: date, last: date, awaits: str | None) -> None:
    """Adds the days to a text's periods, as a longer last period where they follow on."""
    if periods and periods[-1]["awaits"] == awaits:
        days_between = (first - date.fromisoformat(periods[-1]["to"])).days - 1
        if not days_between:
            periods[-1]["to"] = str(last)
            return
    periods.append({"from": str(first), "to": str(last), "awaits": awaits})
