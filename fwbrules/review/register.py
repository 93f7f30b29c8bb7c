"""The register of duties: a row for each rule, with what it says, to whom and since when."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fwbrules.analysis.names import RuleInContext
from fwbrules.analysis.scales import Term
from fwbrules.engine.book import Book
from fwbrules.engine.caveat import reading
from fwbrules.engine.rules import Rules
from fwbrules.engine.version import Text
from fwbrules.errors import InputError, excerpt
from fwbrules.loading.pages import REFERENCE, read_words, written_for
from fwbrules.model.bodies import AllOf, Duty, Literal, LookupTable, Procedure
from fwbrules.model.roles import Roles
from fwbrules.model.rule import Rule
from fwbrules.prose.obligations import provisions
from fwbrules.prose.presentation import dating_in_words, kind, spoken, verdict_in_words
from fwbrules.prose.sentences import capitalised
from fwbrules.prose.voice import Voice
from fwbrules.review.details import statement
from fwbrules.review.wording import Wording, in_words, terms_of
from fwbrules.values.literals import Unknown, Value

OBLIGATIONS = "Obligations that are measured"
COLUMNS = (
    "rule",
    "kind",
    "title",
    "citation",
    "topic",
    "binds",
    "in_words",
    "since",
    "last_change",
    "computable",
    "caveats",
)


def register(rules: Rules, role: str | None, topic: str, search: str) -> Iterator[dict[str, Any]]:
    """A row of `COLUMNS` for each rule, topic by topic.

    `topic` is part of a topic's title, and each word of `search` is part of a rule's words.
    """
    book = rules.book
    roles, aliases = Roles(book), read_words(book).aliases
    topics = _topics(book, topic)
    stated = {name: rules[name] for name in rules}
    wanted = book.rule_names if role is None else roles.concerning(role, stated)
    texts = {text.id: text for text in book.texts} | stated
    for title in topics:
        for name in book.topics[title]:
            if name not in wanted:
                continue
            text = texts[name]
            row = dict.fromkeys(COLUMNS) | {"rule": name, "title": text.title, "topic": title}
            row["binds"] = roles.bound(text)
            row |= _stated(rules, name) if name in rules else _absent(rules, name)
            if _is_found(search, row, text.note, *aliases.get(name, ())):
                yield row


def obligations_register(
    rules: Rules, role: str | None, topic: str, search: str
) -> Iterator[dict[str, Any]]:
    """As `register`, a row for each obligation in force. They are a topic of their own."""
    if topic.casefold() not in OBLIGATIONS.casefold():
        return
    roles, voice = Roles(rules.book), Voice(rules.book)
    for name, obligation in rules.obligations.items():
        if role and obligation.binds and roles.held(role).isdisjoint(obligation.binds):
            continue
        change = rules.version.obligations.changes[name]
        start = change.effective.start(rules.events) if change.effective.day else None
        said = (each for each in provisions(obligation, rules, voice) if not each.is_technical)
        caveats = [f"draft: {name} is not law"] if change.draft else []
        if obligation.basis == "inferred":
            caveats.append(f"inferred: {obligation.note or 'a reading of the source'}")
        row = {
            "rule": name,
            "kind": "obligation",
            "title": obligation.title,
            "citation": obligation.citation,
            "topic": OBLIGATIONS,
            "binds": "; ".join(roles.titles[each] for each in obligation.binds or ()),
            "in_words": "\n".join(each.sentence for each in said),
            "since": start,
            "last_change": start,
            "computable": "yes",
            "caveats": " | ".join(caveats),
        }
        if _is_found(search, row, obligation.note):
            yield row


def _topics(book: Book, part: str) -> list[str]:
    """The topic with just this title, or else all whose titles contain it."""
    containing = [title for title in book.topics if part.casefold() in title.casefold()]
    titles = [*book.topics, OBLIGATIONS] if book.obligation_names else [*book.topics]
    if not any(part.casefold() in title.casefold() for title in titles):
        known = "; ".join(titles)
        raise InputError(f"no topic '{excerpt(part)}' in {book.name}; it has: {known}")
    return [title for title in containing if title.casefold() == part.casefold()] or containing


def _is_found(search: str, row: Mapping[str, Any], *more: str | None) -> bool:
    cells = (row[column] for column in ("rule", "title", "topic", "citation", "in_words"))
    said = " ".join(str(cell) for cell in (*cells, *more) if cell).casefold()
    return all(word in said for word in search.casefold().split())


def _absent(rules: Rules, name: str) -> dict[str, Any]:
    absence = rules.absent[name]
    return {
        "kind": absence.label,
        "in_words": Voice(rules.book).note(absence.reason),
        "computable": "no",
        "caveats": "draft: this is not law" if absence.change.draft else "",
    }


def _stated(rules: Rules, name: str) -> dict[str, Any]:
    texts = rules.version.texts
    text = texts[name]
    side = RuleInContext(text.rule, rules)
    read = [text, *(texts[other] for other in rules.dependencies(name) if other in texts)]
    starts = [each.change.effective.start(rules.events) for each in read if _is_dated(each)]
    return {
        "kind": kind(text.rule.body),
        "citation": text.rule.citation,
        "in_words": "\n".join([_in_words(side), *_how_to_take_it(side)]),
        "since": starts[0] if _is_dated(text) else None,
        "last_change": max(starts, default=None),
        "computable": _computable(text.rule),
        "caveats": Voice(rules.book).note(" | ".join(dict.fromkeys(_caveats(rules, read)))),
    }


def _is_dated(text: Text) -> bool:
    return text.change.effective.day is not None


def _caveats(rules: Rules, read: Sequence[Text]) -> Iterator[str]:
    """All that an answer of a rule can carry. `read` is its text, and then those it rests on."""
    for text in read:
        if text.change.draft:
            yield f"draft: {text.rule.id} is not law"
    caveats = [caveat for text in read for caveat in text.caveats if caveat.code != "draft"]
    for text in read:
        inferred = (each for each in text.rule.all_grounds() if each.basis == "inferred")
        caveats += (reading(text.rule.id, grounds) for grounds in inferred)
    for caveat in caveats:
        yield f"{spoken(caveat.code)}: {caveat.text}"
    for absence in rules.version.awaited(read[0].rule.id):
        yield absence.reason
    if _may_be_older(rules.book, read[0]):
        yield "the text may be older than the book knows"


def _may_be_older(book: Book, text: Text) -> bool:
    rule, effective = text.rule, text.change.effective
    if effective.kind == "by":
        return True
    if rule.new or rule is not next(each for each in book.texts if each.id == rule.id):
        return False
    # A source that was published ahead of the book's first day did begin on that day.
    day, published = effective.day, rule.citation.source.published
    return not (day and day == book.first_day and published and published < day)


def _in_words(side: RuleInContext) -> str:
    """The book's own summary and steps, with the day's figures; or else the whole text."""
    rule, book = side.rule, side.rules.book
    words, terms = read_words(book), terms_of(side, brief=False)
    summary = [*written_for(book, rule, words.summaries), *written_for(book, rule, words.steps)]
    has_table = any(isinstance(part, LookupTable) for part in rule.parts())
    speaks_for_itself = has_table or isinstance(rule.body, Literal | Duty)
    if summary and (isinstance(rule.body, Procedure) or not speaks_for_itself):
        return "\n".join(
            REFERENCE.sub(lambda link: link[1] + terms.filled_in(link[2]), text) for text in summary
        )
    if isinstance(rule.body, Procedure):
        return "A fixed procedure works it out."
    lines = _whole_text(side)
    return "\n".join(lines if isinstance(rule.body, Literal) else map(capitalised, lines))


def _how_to_take_it(side: RuleInContext) -> Iterator[str]:
    """The two keys without which a reader would take an answer wrongly."""
    if side.rule.verdict == "breach":
        yield verdict_in_words("breach")
    if name := side.rules.book.dated_by.get(side.rule.id):
        yield dating_in_words(terms_of(side, brief=True).title(name))


def _whole_text(side: RuleInContext) -> list[str]:
    """A line for each case or condition, and for each row of a table."""
    rule, terms = side.rule, terms_of(side, brief=False)
    wording = Wording([side], formulas=False)
    lines = ["yes if all of these hold:"] if isinstance(rule.body, AllOf) else []
    last_case: list[Term] = []
    last_row: Term | None = None
    for detail in in_words(statement(rule.body), None, side):
        if detail.subject == "value":
            said = terms.words(detail.values[1], rule.id)
        elif detail.subject == "exemption":
            said = f"or regardless, if {detail.sides[1]}"
        else:
            said = detail.sides[1] or ""
        case = [term for term in detail.region if term.name == "case"]
        keys = [term for term in detail.region if term not in case]  # the column, then the row
        row = keys[1] if len(keys) == 2 else None
        if row and row == last_row and case == last_case:
            lines[-1] += f"; if {wording.key(keys[0])}: {said}"
            continue
        if case and keys and case != last_case:
            lines.append(f"{wording.where(case)}:")
        line = ": ".join(filter(None, (wording.where(keys[::-1] or case), said)))
        lines.append(f"• {line}" if case and keys else line)
        last_case, last_row = case, row
    return lines


def _computable(rule: Rule) -> str:
    """`partly` if the sources leave some of its answers open."""
    if isinstance(rule.body, Duty):
        return "no"
    values: list[Value] = []
    for part in rule.parts():
        if isinstance(part, Literal):
            values.append(part.value)
        elif isinstance(part, LookupTable):
            values += (cell for row in part.cells for cell in row)
    if any(isinstance(value, Unknown) for value in values):
        return "no" if isinstance(rule.body, Literal) else "partly"
    return "yes"
