"""The page of a book that lists its coverage, its readings and its unknowns."""

from collections.abc import Iterator

from fwbrules.model.bodies import Axis, Cases, Literal, LookupTable
from fwbrules.model.change import Amendment
from fwbrules.model.rule import Rule
from fwbrules.prose.document import (
    BREAK,
    Block,
    Fold,
    Grid,
    Heading,
    Inline,
    Items,
    Markdown,
    joined,
)
from fwbrules.prose.terms import Terms
from fwbrules.prose.voice import listed
from fwbrules.site.edition import LIMITS, TITLES, Edition
from fwbrules.site.page import (
    ADOPTED,
    DISCLAIMER,
    DRAFT,
    REPEALED,
    Page,
    for_print,
    marked,
    published,
    small,
)
from fwbrules.site.picker import verification
from fwbrules.site.rule_text import labels
from fwbrules.values.literals import Unknown

_TITLE = TITLES[LIMITS]


def limits_page(edition: Edition) -> Page:
    texts = [
        (amendment, rule) for amendment in edition.amendments for rule in amendment.rules.values()
    ]
    readings = _readings(edition, texts)
    unknowns = [
        [_text(edition, amendment, rule), where]
        for amendment, rule in texts
        for where in _unknowns(Terms(edition.voice, edition.latest, rule))
    ]
    blocks: list[Block] = [
        Heading(1, _TITLE),
        for_print("", edition.book.title),
        f"What the book “{edition.book.title}” covers, and where it is less than sure. "
        f"This page is the same for every day. {DISCLAIMER}",
        Heading(2, "Coverage"),
        *_coverage(edition),
        *_events(edition),
        Heading(2, "Readings"),
        "The sources do not state these points; the book infers them, for the reason given.",
        Grid(["Rules", "Reading"], readings) if readings else "The book has none.",
        Heading(2, "Unknowns"),
        "The sources leave these points open. An answer that needs one is undetermined.",
        Grid(["Rule", "What is unknown"], unknowns) if unknowns else "The book has none.",
        Heading(2, "Sources"),
        _sources(edition),
    ]
    return Page(LIMITS, _TITLE, blocks)


def _readings(edition: Edition, texts: list[tuple[Amendment, Rule]]) -> list[list[Inline]]:
    """A row for each reason, with all the rules that rest on it."""
    found = [
        (grounds.note, _text(edition, amendment, rule))
        for amendment, rule in texts
        for grounds in rule.all_grounds()
        if grounds.basis == "inferred"
    ]
    found += (
        (change.note, marked(edition.rule_link(name, edition.start(change.effective)), REPEALED))
        for change in edition.book.changes
        if change.basis == "inferred"
        for name in change.repeals
    )
    found += (
        (obligation.note, edition.rule_link(name, edition.start(amendment.effective)))
        for amendment in edition.amendments
        for name, obligation in amendment.obligations.items()
        if obligation.basis == "inferred"
    )
    rules_of: dict[str, list[Inline]] = {}
    for note, rule in dict.fromkeys(found):
        rules_of.setdefault(note or "The source does not state this.", []).append(rule)
    return [[joined(BREAK, rules), edition.voice.note(note)] for note, rules in rules_of.items()]


def _coverage(edition: Edition) -> Iterator[Block]:
    book = edition.book
    yield book.note or ""
    yield Items(
        [
            f"The book begins on {book.first_day}. It has no text for an earlier day."
            if book.first_day
            else "The book is undated. It answers for any day, and cannot tell whether it applied.",
            verification(edition),
            *(f"Gap {edition.extent(gap)}: {gap.note}" for gap in book.gaps),
        ]
    )
    unsure = [
        (edition.rule_link(name, edition.versions[0].days.first), f": certain from {amendment.day}")
        for amendment in edition.amendments
        if amendment.effective.kind == "by"
        for name in amendment.rules
    ]
    if unsure:
        yield Fold(f"Texts whose start is unknown: {len(unsure)}", [Items(unsure)])


def _events(edition: Edition) -> Iterator[Block]:
    if edition.book.events:
        yield Heading(2, "Events", anchor="awaited-events")
    for event, meaning in edition.book.events.items():
        day = edition.events.get(event)
        yield meaning
        yield (
            f"These pages take it to have happened on {day}. It starts the change of these rules:"
            if day
            else "Its day is not known, so the book cannot tell which text of these rules applies:"
        )
        awaiting = [
            (edition.rule_link(name, edition.start(start)), f", not before {start.day}")
            for change in edition.book.changes
            if (start := change.effective).event == event
            for name in change.touched
        ]
        yield Items(awaiting)


def _sources(edition: Edition) -> Items:
    book = edition.book
    cited = (rule.citation.source for rule in book.texts)
    sources = dict.fromkeys([*book.sources.values(), *(c.source for c in book.changes), *cited])
    drafts = {change.source for change in book.changes if change.draft}
    adopted = {change.source for change in book.adopted}
    items: list[Inline] = []
    for source in sources:
        named = marked(
            marked(published(source), DRAFT, source in drafts), ADOPTED, source in adopted
        )
        items.append((named, ". ", source.note or ""))
    return Items(items)


def _text(edition: Edition, amendment: Amendment, rule: Rule) -> Inline:
    name = edition.rule_link(rule.id, edition.start(amendment.effective))
    start = small(f"{edition.when(amendment.effective)}; {rule.citation}")
    return marked(name, DRAFT, amendment.draft), BREAK, start


def _unknowns(terms: Terms) -> Iterator[Inline]:
    rule = terms.rule
    whole = [(None, rule.body, rule.grounds)]
    for _, body, grounds in rule.body.cases if isinstance(rule.body, Cases) else whole:
        note = terms.voice.note(grounds.note or rule.note or "")
        if isinstance(body, Literal) and isinstance(body.value, Unknown):
            what = "The answer" if body is rule.body else "The answer in one case"
            yield f"{what}. {note}"
        elif isinstance(body, LookupTable) and (cells := _unknown_cells(body, terms)):
            yield Markdown(f"In the table: {cells}. "), note


def _unknown_cells(body: LookupTable, terms: Terms) -> str:
    """Such as: liquidity class 4. A column that is unknown throughout names no rows."""

    def named(axis: Axis, which: str) -> str:
        return f"{terms.voice.text(terms.lowered(terms.title(axis.name)))} {which}"

    rows, found = labels(body.rows, terms), []
    for column, label in enumerate(labels(body.columns, terms) if body.columns else [""]):
        keys = [k for k, r in zip(rows, body.cells, strict=True) if isinstance(r[column], Unknown)]
        where = [named(body.columns, label)] if body.columns else []
        if len(keys) < len(rows) or not where:
            where.append(named(body.rows, listed(keys)))
        if keys:
            found.append(" at ".join(where))
    return "; ".join(found)
