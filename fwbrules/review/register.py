"""The register of duties: a row for each rule, with what it says, to whom and since when."""

from collections.abc import Iterator
from typing import Any

from fwbrules.analysis.names import Wording
from fwbrules.engine.caveat import reading
from fwbrules.engine.rules import Rules
from fwbrules.engine.version import Text
from fwbrules.errors import InputError, excerpt
from fwbrules.loading.pages import REFERENCE, read_words, written_for
from fwbrules.model.bodies import AllOf, Duty, Literal, LookupTable, Procedure
from fwbrules.model.roles import Roles
from fwbrules.model.rule import Rule
from fwbrules.prose.presentation import kind, spoken
from fwbrules.prose.sentences import capitalised
from fwbrules.prose.voice import Voice
from fwbrules.review.wording import Telling, in_words, statement, terms_of
from fwbrules.values.literals import Unknown

COLUMNS = (
    *("rule", "kind", "title", "citation", "topic", "binds", "in_words"),
    *("since", "last_change", "computable", "caveats"),
)


def register(rules: Rules, role: str | None, topic: str, search: str) -> Iterator[dict[str, Any]]:
    """`topic` is part of a topic's title, and each word of `search` part of a rule's words."""
    book, roles, aliases = rules.book, Roles(rules.book), read_words(rules.book).aliases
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
            cells = name, text.title, title, row["citation"], row["in_words"], text.note
            said = " ".join(filter(None, (*cells, *aliases.get(name, ())))).casefold()
            if all(word in said for word in search.casefold().split()):
                yield row


def _absent(rules: Rules, name: str) -> dict[str, Any]:
    absence = rules.absent[name]
    draft = "draft: this is not law" * absence.change.draft
    reason = Voice(rules.book).note(absence.reason)
    return {"kind": absence.label, "in_words": reason, "computable": "no", "caveats": draft}


def _stated(rules: Rules, name: str) -> dict[str, Any]:
    texts = rules.version.texts
    text, beneath = texts[name], [texts[n] for n in rules.dependencies(name) if n in texts]
    caveats = [f"draft: {t.rule.id} is not law" for t in (text, *beneath) if t.change.draft]
    found = [caveat for each in (text, *beneath) for caveat in each.caveats]
    within = ((t.rule, grounds) for t in (text, *beneath) for grounds in t.rule.all_grounds())
    found += (reading(rule.id, each) for rule, each in within if each.basis == "inferred")
    caveats += (f"{spoken(caveat.code)}: {caveat.text}" for caveat in found)
    caveats += (absence.reason for absence in rules.version.awaited(name))
    is_first = text.rule is next(each for each in rules.book.texts if each.id == name)
    day, published = text.change.effective.day, text.rule.citation.source.published
    opens_book = day == rules.book.first_day and day and published and published < day
    if text.change.effective.kind == "by" or (is_first and not (text.rule.new or opens_book)):
        caveats.append("the text may be older than the book knows")

    def start(text: Text) -> Any:
        return text.change.effective.day and text.change.effective.start(rules.events)

    return {
        "kind": kind(text.rule.body),
        "citation": text.rule.citation,
        "in_words": _in_words(Wording(text.rule, rules)),
        "since": start(text),
        "last_change": max(filter(None, map(start, (text, *beneath))), default=None),
        "computable": _computable(text.rule),
        "caveats": Voice(rules.book).note(" | ".join(dict.fromkeys(caveats))),
    }


def _in_words(side: Wording) -> str:
    """The book's own summary and steps, with the day's figures; or else the whole text."""
    rule, book, terms = side.rule, side.rules.book, terms_of(side, brief=False)
    words, telling = read_words(book), Telling([side], formulas=False)
    plain = [*written_for(book, rule, words.summaries), *written_for(book, rule, words.steps)]
    parts = [REFERENCE.sub(lambda found: found[1] + terms.filled_in(found[2]), t) for t in plain]
    has_figures = isinstance(rule.body, Literal | Duty) or LookupTable in map(type, rule.parts())
    if isinstance(rule.body, Procedure) or (plain and not has_figures):
        return "\n".join(parts) or "A fixed procedure works it out."
    lines, case = ["yes if all of these hold:"] * isinstance(rule.body, AllOf), list[Any]()
    row: object = None
    for detail in in_words(statement(rule.body), None, side):
        is_value = detail.subject == "value"
        said = terms.words(detail.values[1], rule.id) if is_value else detail.sides[1]
        before, case = case, [term for term in detail.region if term.name == "case"]
        keys = [term for term in detail.region if term not in case]
        if case and keys and case != before:
            lines.append(f"{telling.where(case)}:")
        # A grid has a line for each of its rows.
        if len(keys) == 2 and keys[1] == row and case == before:
            lines[-1] += f"; if {telling.key(keys[0])}: {said}"
            continue
        lead = "or regardless, if " * (detail.subject == "exemption")
        row = keys[1] if len(keys) == 2 else None
        line = ": ".join(filter(None, (telling.where(keys[::-1] or case), f"{lead}{said}")))
        lines.append("• " * bool(case and keys) + line)
    return "\n".join(lines if isinstance(rule.body, Literal) else map(capitalised, lines))


def _computable(rule: Rule) -> str:
    """`partly` if the sources leave some of its answers open."""
    cells = [c for p in rule.parts() if isinstance(p, LookupTable) for row in p.cells for c in row]
    cells += (part.value for part in rule.parts() if isinstance(part, Literal))
    if any(isinstance(cell, Unknown) for cell in cells):
        return "no" if isinstance(rule.body, Literal) else "partly"
    return "no" if isinstance(rule.body, Duty) else "yes"
