"""What a rule says on one day."""

from collections.abc import Iterator, Mapping
from datetime import date
from inspect import getdoc
from typing import assert_never

from fwbrules.engine.rules import Rules
from fwbrules.engine.version import Absence
from fwbrules.model.bodies import (
    AllOf,
    Axis,
    Band,
    Case,
    Cases,
    Duty,
    Grounds,
    Literal,
    LookupTable,
    Procedure,
)
from fwbrules.model.change import Change
from fwbrules.model.formula import Formula
from fwbrules.model.procedures import registered
from fwbrules.model.rule import Rule
from fwbrules.prose import sentences
from fwbrules.prose.document import (
    Block,
    Fold,
    Grid,
    Group,
    Inline,
    Items,
    Mark,
    Markdown,
    Paragraph,
    Styled,
    joined,
    web_link,
)
from fwbrules.prose.presentation import by_field, dating_in_words, key_labels, verdict_in_words
from fwbrules.prose.terms import Terms
from fwbrules.prose.voice import Voice
from fwbrules.site.edition import AN_EVENT, AWAITING, Edition
from fwbrules.site.page import (
    ADOPTED,
    DRAFT,
    READING,
    START_UNKNOWN,
    UNKNOWN,
    alternative,
    marked,
    small,
)
from fwbrules.site.step_chart import step_chart
from fwbrules.site.words import steps, summary
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.quantity import Quantity


def rule_text(edition: Edition, rules: Rules, name: str) -> Iterator[Block]:
    """The rule with its source and its marks, or why it has no text."""
    if name in rules.absent:
        yield from _absence(edition, rules, name, rules.absent[name])
        return
    rule, change, _ = rules.version.texts[name]
    terms = Terms(edition.voice, rules, rule)
    yield origin(edition, change)
    if rule.title != edition.last_text(name).title:
        yield f"This text has the title “{rule.title}”."

    plain = summary(edition, terms) + steps(edition, terms)
    exact = list(_body(terms))
    if rule.unit and rule.unit.symbol:
        exact.append(small(f"The answer is in {rule.unit.symbol}."))
    # The book's own words stand in for a calculation, but never for figures or a duty.
    is_folded = bool(plain) and not (has_table(rule) or isinstance(rule.body, Literal | Duty))
    # A reading warns before the figures, but it makes sense only after a description.
    note_leads = rule.basis == "inferred" and not (plain or isinstance(rule.body, Procedure | Duty))
    note = remark(rule.grounds, edition.voice)

    if note_leads:
        yield note
    yield from plain
    yield from _readings_within(terms) if is_folded else exact
    if not note_leads:
        yield note
    if rules.version.verdict(name) == "breach":
        yield verdict_in_words("breach")
    if rule.dated_by:
        yield dating_in_words(terms.title(rule.dated_by))
    if day := certain_from(rules, name):
        text = f" The day on which this text began is not known; it is certain only from {day}."
        yield START_UNKNOWN, text
    aliases = edition.words.aliases.get(name)
    also = f" Also called: {', '.join(aliases)}." if aliases else ""
    yield small("Source: ", web_link(rule.citation, rule.citation.source.url), ".", also)
    if is_folded:
        yield Fold("In full detail", exact)


def origin(edition: Edition, change: Change) -> Inline:
    """Where a text comes from, if it is not the book's own."""
    source = edition.amendment_link(change)
    if change.draft:
        return DRAFT, " This text is not law. It comes from ", source, "."
    if change.outside:
        return ADOPTED, " This text is no part of the book. It comes from ", source, "."
    return ""


def has_table(rule: Rule) -> bool:
    return any(isinstance(part, LookupTable) for part in rule.parts())


def certain_from(rules: Rules, name: str) -> date | None:
    """If the start of a rule's text is unknown: the later day from which it is certain."""
    _, change, caveats = rules.version.texts[name]
    if any(caveat.code == "start_unknown" for caveat in caveats):
        return change.effective.day
    return None


def _readings_within(terms: Terms) -> Iterator[Block]:
    """The readings of single cases or conditions, which show although those are folded.

    They say that they are not about the whole rule, and where each stands beside its case.
    """
    _, *within = terms.rule.all_grounds()
    inferred = [grounds for grounds in within if grounds.basis == "inferred"]
    if not inferred:
        return
    readings = dict.fromkeys(remark(grounds, terms.voice) for grounds in inferred)
    yield from readings
    which = "These readings concern" if len(readings) > 1 else "This reading concerns"
    yield small(f"{which} only a part of the rule. “In full detail” shows which.")


def _absence(edition: Edition, rules: Rules, name: str, absence: Absence) -> Iterator[Block]:
    change = absence.change
    source, when = edition.named(change), edition.when(change.effective)
    label, start = Mark(absence.label.capitalize(), "absent"), f" ({when[0].lower()}{when[1:]})."
    if change.draft:
        yield DRAFT, f" This {'repeal' if absence.kind == 'repealed' else 'rule'} is not law."
    if absence.kind == "repealed":
        citation = change.repeals[name].citation
        yield label, f" {when}: ", source, f", {citation.section}."
        if change.basis == "inferred":
            yield remark(Grounds(citation, change.basis, change.note), edition.voice)
    elif absence.kind == "pending":
        doubt = ", so the book cannot tell which of these texts applies."
        yield AWAITING, " This rule changes on ", AN_EVENT, doubt
        event = change.effective.event or ""
        for heading, day in (("Before the event", date.max), ("From the event on", date.min)):
            supposed = rules.book.on(rules.on, events={**rules.events, event: day})
            yield alternative(heading, rule_text(edition, supposed, name))
    elif absence.kind == "not_yet":
        yield label, " It starts with ", source, start
    else:
        text = " The sources do not say what applied on this day. The first known text is that of "
        yield label, text, source, start


def _body(terms: Terms) -> Iterator[Block]:
    match body := terms.rule.body:
        case Literal():
            yield _literal(body.value, terms)
        case Duty():
            yield body.text
        case LookupTable():
            yield from table(body, terms)
        case Formula():
            yield Markdown(f"The answer is {sentences.outcome(body, terms)}.")
        case Cases():
            yield from cases(body, terms)
        case AllOf():
            yield from _conditions(body, terms)
        case Procedure():
            yield (getdoc(registered()[body.name]) or "").split("\n\n")[0]
            yield "A fixed procedure works this out from:"
            yield Items([Markdown(sentences.argument(f, terms)) for f in body.arguments.values()])
        case _:
            assert_never(body)


def _literal(value: Value, terms: Terms) -> Block:
    if isinstance(value, Unknown):
        return UNKNOWN, " The sources do not say."
    if value is None:
        return Styled("None", "strong"), ": there is no such requirement."
    if isinstance(value, Mapping):
        said = (f"{terms.words(k, terms.rule.id)}: {terms.figure(v, k)}" for k, v in value.items())
        return Items(list(map(Markdown, said)))
    shown = terms.figure(value, terms.rule.id)
    shown = sentences.capitalised(shown) if isinstance(value, bool) else shown
    return Paragraph(Markdown(shown), ["fwb-figure"])


def _conditions(body: AllOf, terms: Terms) -> Iterator[Block]:
    which = "all of these hold" if len(body.conditions) > 1 else "this holds"
    yield "The answer is ", _YES, f" if {which}:"
    said = ((sentences.requirement(c.formula, terms), c.grounds) for c in body.conditions)
    yield Items([with_grounds(f"{sentences.capitalised(text)}.", why, terms) for text, why in said])
    if body.unless:
        exemption = Markdown(sentences.condition(body.unless, terms))
        yield "Regardless of these, the answer is ", _YES, " if ", exemption, "."


def remark(grounds: Grounds, voice: Voice) -> Inline:
    """The note of a rule or a case, marked if it is a reading."""
    note = voice.note(grounds.note or "")
    if grounds.basis == "inferred":
        return READING, " ", note or "The source does not state this."
    return note


def with_grounds(sentence: str, grounds: Grounds, terms: Terms) -> Inline:
    """A case or a condition, followed by its own citation and its note."""
    own, general = grounds.citation, terms.rule.citation
    place = own.section if own.source == general.source else web_link(own, own.source.url)
    cited: Inline = ""
    if own != general:
        cited = small("– ", place) if sentence.endswith(".") else small(place)
    return joined(
        " ", [Markdown(sentence) if sentence else "", cited, remark(grounds, terms.voice)]
    )


def cases(body: Cases, terms: Terms, brief: bool = False) -> Iterator[Block]:
    """A rule's cases for a reader: the ordinary one first, and no answer twice.

    `brief` leaves out each case's own citation and note, but not that it is a reading.
    """
    *others, last = body.cases
    tables = [case.body for case in others if isinstance(case.body, LookupTable)]

    def answer(case: Case) -> str:
        if isinstance(case.body, LookupTable):
            return f"in table {tables.index(case.body) + 1}" if case.body in tables else ""
        if isinstance(case.body, Literal):
            return terms.figure(case.body.value, terms.rule.id)
        return sentences.outcome(case.body, terms)

    def test(case: Case) -> str:
        return sentences.condition(case.when, terms) if case.when else ""

    def told(sentence: str, grounds: Grounds) -> Inline:
        if brief:
            return marked(Markdown(sentence), READING, grounds.basis == "inferred")
        return with_grounds(sentence, grounds, terms)

    def is_noted(grounds: Grounds) -> bool:
        return grounds.basis == "inferred" if brief else bool(with_grounds("", grounds, terms))

    # A case that answers as the last one does is there only for its grounds.
    twins: list[Case] = []
    while others and answer(others[-1]) == answer(last):
        twins.insert(0, others.pop())
    leads = [(f"Where {test(case)}:", case.grounds) for case in twins]
    leads.append((f"Unless {', or '.join(map(test, twins))}:" if twins else "", last.grounds))
    notes = [told(lead, grounds) for lead, grounds in leads if is_noted(grounds)]
    then = ":" if brief else ", the answer is"
    items = [told(f"If {test(case)}{then} {answer(case)}.", case.grounds) for case in others]

    if isinstance(last.body, LookupTable) or all(map(_has_no_figure, others)):
        # The last case is the ordinary one, and the others are exceptions to it.
        chart: list[Block] = []
        if isinstance(last.body, LookupTable):
            grid, *chart = table(last.body, terms)
            yield grid
        else:
            yield Markdown(f"{'As a rule, the' if others else 'The'} answer is {answer(last)}.")
        yield from notes
        if len(items) > 1:
            yield "There are exceptions. The first that fits decides."
            yield Items(items, numbered=True)
        elif items:
            yield "Exception: ", items[0]
        yield from chart
    else:
        if len(items) > 1:
            yield "The first case that fits decides."
        otherwise = f"Otherwise{then.lstrip(',')} {answer(last)}."
        if twins:
            yield Items([*items, Markdown(otherwise), Items(notes)], numbered=True)
        else:
            yield Items([*items, told(otherwise, last.grounds)], numbered=True)
    for number, found in enumerate(tables, 1):
        yield f"Table {number}:"
        yield from table(found, terms)


def _has_no_figure(case: Case) -> bool:
    return isinstance(case.body, Literal) and isinstance(case.body.value, Unknown | None)


def labels(axis: Axis, terms: Terms) -> list[str]:
    """The headings of a table's rows or columns, in Markdown."""
    return [
        terms.voice.number(label) if isinstance(key, Band) else terms.words(key, axis.name)
        for key, label in zip(axis.keys, key_labels(axis.keys), strict=True)
    ]


def table(body: LookupTable, terms: Terms) -> Iterator[Block]:
    """A table as a grid, followed by its chart if it has one."""
    rule, (fields, rows) = terms.rule, by_field(body)
    header: list[Inline] = [rule.title]
    if body.columns:
        title = terms.title(body.columns.name)
        header = [(f"{title} ", Markdown(label)) for label in labels(body.columns, terms)]
    elif fields:
        header = [Markdown(sentences.capitalised(terms.words(f, rule.id))) for f in fields]
    cells = [
        [Markdown(key), *(Markdown(terms.words(value, rule.id)) for value in row)]
        for key, row in zip(labels(body.rows, terms), rows, strict=True)
    ]
    has_figures = any(isinstance(cell, Quantity) for row in rows for cell in row)
    right = len(header) if has_figures else 0
    grid = Grid([terms.title(body.rows.name), *header], cells, right)
    number = [part for part in rule.parts() if isinstance(part, LookupTable)].index(body)
    yield Group("div", {"data-table": f"{rule.id} {number}"}, [grid])  # for the calculator
    yield step_chart(body, terms)


_YES = Styled("yes", "strong")
