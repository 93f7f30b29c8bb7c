"""The register of duties: a row for each rule, with what it says, to whom and since when."""

from collections.abc import Iterator
from typing import Any

from fwbrules.analysis.names import Wording
from fwbrules.engine.rules import Rules
from fwbrules.engine.version import Text
from fwbrules.errors import InputError, excerpt
from fwbrules.model.bodies import AllOf, Duty, Literal, Procedure, Table
from fwbrules.model.roles import Roles
from fwbrules.model.rule import Rule
from fwbrules.prose.presentation import kind
from fwbrules.review.statement import statement
from fwbrules.review.telling import Telling, capitalised
from fwbrules.review.words import in_words
from fwbrules.values.literals import Unknown

COLUMNS = (
    *("rule", "kind", "title", "citation", "topic", "binds", "in_words"),
    *("since", "last_change", "computable", "caveats"),
)


def register(rules: Rules, role: str | None, topic: str, search: str) -> Iterator[dict[str, Any]]:
    """`topic` is part of a topic's title, and each word of `search` part of the row."""
    book, roles = rules.book, Roles(rules.book)
    topics = [title for title in book.topics if topic.casefold() in title.casefold()]
    if topic and not topics:
        known = "; ".join(book.topics)
        raise InputError(f"no topic '{excerpt(topic)}' in {book.name}; it has: {known}")
    stated = {name: rules[name] for name in rules}
    wanted = book.rule_names if role is None else roles.concerning(role, stated)
    texts = {text.id: text for text in book.texts} | stated
    for title in [title for title in topics if title.casefold() == topic.casefold()] or topics:
        for name in (name for name in book.topics[title] if name in wanted):
            text = texts[name]
            row = dict.fromkeys(COLUMNS) | {"rule": name, "title": text.title, "topic": title}
            row["binds"] = roles.bound(text)
            row |= _stated(rules, name) if name in rules else _absent(rules, name)
            said = " ".join(str(cell) for cell in (*row.values(), text.note) if cell).casefold()
            if all(word in said for word in search.casefold().split()):
                yield row


def _absent(rules: Rules, name: str) -> dict[str, Any]:
    absence = rules.absent[name]
    draft = "draft: this is not law" * absence.change.draft
    return {"kind": absence.label, "in_words": absence.reason, "computable": "no", "caveats": draft}


def _stated(rules: Rules, name: str) -> dict[str, Any]:
    texts = rules.version.texts
    text, beneath = texts[name], [texts[n] for n in rules.dependencies(name) if n in texts]
    caveats = [f"draft: {t.rule.id} is not law" for t in (text, *beneath) if t.change.draft]
    caveats += (str(caveat) for each in (text, *beneath) for caveat in each.caveats)
    caveats += (absence.reason for absence in rules.version.awaited(name))
    is_first = text.rule is next(each for each in rules.book.texts if each.id == name)
    if text.change.effective.kind == "by" or (is_first and not text.rule.new):
        caveats.append("the text may be older than the book knows")

    def start(text: Text) -> Any:
        return text.change.effective.day and text.change.effective.start(rules.events)

    return {
        "kind": kind(text.rule.body),
        "citation": text.rule.citation,
        "in_words": _in_one_line(Wording(text.rule, rules)),
        "since": start(text),
        "last_change": max(filter(None, map(start, (text, *beneath))), default=None),
        "computable": _computable(text.rule),
        "caveats": " | ".join(dict.fromkeys(caveats)),
    }


def _in_one_line(side: Wording) -> str:
    if isinstance(body := side.rule.body, Procedure):
        return side.rule.note or "A fixed procedure works it out."
    telling, parts = Telling([side], formulas=False), []
    for detail in in_words(statement(body), None, side):
        is_value = detail.subject == "value"
        said = telling.words(detail.values[1], side.rule.id) if is_value else detail.sides[1]
        lead = "or regardless, if " * (detail.subject == "exemption")
        parts.append(": ".join(filter(None, (telling.where(detail.region), f"{lead}{said}"))))
    line = "Yes if all hold: " * isinstance(body, AllOf) + "; ".join(parts)
    return line if isinstance(body, Literal) else capitalised(line)


def _computable(rule: Rule) -> str:
    """`partly` if the sources leave some of its answers open."""
    cells = [c for p in rule.parts() if isinstance(p, Table) for row in p.cells for c in row]
    cells += (part.value for part in rule.parts() if isinstance(part, Literal))
    if any(isinstance(cell, Unknown) for cell in cells):
        return "no" if isinstance(rule.body, Literal) else "partly"
    return "no" if isinstance(rule.body, Duty) else "yes"
