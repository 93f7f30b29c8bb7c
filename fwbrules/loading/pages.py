"""A book's words for its readers. No answer reads them, so `load` does not parse them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from fwbrules.errors import RulebookError, excerpt, suggestion
from fwbrules.loading.nodes import Fields, parse_yaml
from fwbrules.model.bodies import LookupTable, Procedure
from fwbrules.model.contents import Contents
from fwbrules.model.formula import Formula
from fwbrules.model.rule import Rule
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import innermost

REFERENCE = re.compile(r"\[([^\[\]]+)\]\((\w+)\)")


class Words(NamedTuple):
    """The content of a book's `pages` file, as written."""

    topics: Mapping[str, Any] = FrozenDict()
    roles: Mapping[str, str] = FrozenDict()
    summaries: Mapping[str, Any] = FrozenDict()
    steps: Mapping[str, Any] = FrozenDict()
    aliases: Mapping[str, Any] = FrozenDict()
    terms: Mapping[str, str] = FrozenDict()
    opposites: Mapping[str, str] = FrozenDict()


def read_words(book: Contents) -> Words:
    """Raises `RulebookError` for the first fault of the file's form."""
    words, faults = _parsed(book.origin.pages, book.origin.texts.get(book.origin.pages))
    if faults:
        raise faults[0]
    return words


def word_faults(book: Contents) -> Iterator[RulebookError]:
    """The faults of the file's form, and each rule or text that it names and the book lacks."""
    words, faults = _parsed(book.origin.pages, book.origin.texts.get(book.origin.pages))
    yield from faults
    ordered = [name for topic in words.topics.values() for name in topic.get("rules", ())]
    keys = (*ordered, *words.summaries, *words.steps, *words.aliases)
    named: list[tuple[str, Any]] = [(name, name) for name in keys]
    named += ((found[2], text) for text in innermost(words) for found in REFERENCE.finditer(text))
    for name, text in named:
        if name not in book.rule_names:
            hint = suggestion(name, book.rule_names)
            yield text.place.fault(f"names the unknown rule '{excerpt(name)}'{hint}")
    roles: Iterable[Any] = words.roles
    for role in roles:
        if role not in book.written_roles:
            hint = suggestion(role, book.written_roles)
            yield role.place.fault(f"names the unknown role '{excerpt(role)}'{hint}")
    for number, name in enumerate(ordered):
        if name in ordered[:number]:
            yield name.place.fault(f"lists '{name}' a second time; a rule has one place")
    for name, told in (*words.summaries.items(), *words.steps.items()):
        if not isinstance(told, Fields):
            continue
        for day in told:
            if not text_of(book, name, day):
                yield day.place.fault(f"no text of '{name}' is effective on {excerpt(day)}")


def text_of(book: Contents, name: str, day: str | None) -> Rule | None:
    """The book's own text of a rule whose change names that day; without a day, its first."""
    own = (change for change in book.changes if name in change.rules and not change.outside)
    return next((c.rules[name] for c in own if day in (None, str(c.effective.day))), None)


def written_for(book: Contents, rule: Rule, by_rule: Mapping[str, Any]) -> Sequence[str]:
    """The summary or steps in `by_rule` that describe this text of a rule.

    Words hold for the text that they were written for, and for any with the same logic.
    """
    told = by_rule.get(rule.id, {})
    by_day = told if isinstance(told, Mapping) else {None: told}
    for day, texts in by_day.items():
        if (described := text_of(book, rule.id, day)) and _logic(described) == _logic(rule):
            return [texts] if isinstance(texts, str) else list(texts)
    return []


def _logic(rule: Rule) -> list[object]:
    found: list[object] = [rule.body.name if isinstance(rule.body, Procedure) else type(rule.body)]
    for part in rule.parts():
        if isinstance(part, LookupTable):  # no summary repeats its cells
            found.append([axis.name for axis in part.axes])
        else:
            found.append(part.text if isinstance(part, Formula) else part)
    return found


@lru_cache(maxsize=8)
def _parsed(file: str, text: str | None) -> tuple[Words, list[RulebookError]]:
    from fwbrules.loading.schema import schema_faults  # jsonschema is slow to import

    if text is None:
        return Words(), [RulebookError("no such YAML file in the book", file)] if file else []
    faults: list[RulebookError] = []
    try:
        root: Any = parse_yaml(text, file, faults)
    except RulebookError as fault:
        return Words(), [fault]
    faults += (fault for _, fault in schema_faults(root, "pages"))
    return Words() if faults else Words(**root), faults
