"""What a rule says on one day."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import partial
from inspect import getdoc

from fwbrules.engine.rules import Rules
from fwbrules.engine.version import Absence
from fwbrules.model.bodies import AllOf, Cases, Duty, Grounds, Literal, Procedure, Table
from fwbrules.model.formula import Formula
from fwbrules.model.registry import registered
from fwbrules.model.source import Citation
from fwbrules.prose import sentences
from fwbrules.prose.markup import code, escape, link, table
from fwbrules.prose.presentation import grid, spoken
from fwbrules.prose.terms import Terms
from fwbrules.site.edition import LIMITS, Edition
from fwbrules.site.page import (
    DRAFT,
    READING,
    UNKNOWN,
    alternative,
    blocks,
    bullets,
    capitalised,
    mark,
    small,
)
from fwbrules.site.step_chart import step_chart
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.quantity import Quantity


def cited(citation: Citation) -> str:
    return link(escape(citation), citation.source.url)


def statement(edition: Edition, rules: Rules, name: str) -> str:
    """The rule with its source and its marks, or why it has no text."""
    if name in rules.absent:
        return _absence(edition, rules, name, rules.absent[name])
    rule, change, caveats = rules.version.texts[name]
    terms = Terms(edition.voice, rules, rule)
    assumed = [sentences.requirement(formula, terms) for formula in rule.requires]
    # A reading warns before the figures, but that of a procedure needs its description first.
    note_leads = rule.basis == "inferred" and not isinstance(rule.body, Procedure)
    start = f"it is certain only from {change.effective.day}" if change.effective.day else None
    return blocks(
        f"{DRAFT} This text comes from a draft." if change.draft else None,
        f"This text has the title “{escape(rule.title)}”."
        if rule.title != edition.last_text(name).title
        else None,
        _remark(rule.grounds) if note_leads else None,
        *_body(terms),
        *(small(f"The inputs must agree: {clause}.") for clause in assumed),
        None if note_leads else _remark(rule.grounds),
        f"{mark('Start unknown', 'caveat')} The day on which this text began is not known; {start}."
        if start and any(caveat.code == "start_unknown" for caveat in caveats)
        else None,
        small(f"Source: {cited(rule.citation)}. Id: {code(name)}"),
    )


def _absence(edition: Edition, rules: Rules, name: str, absence: Absence) -> str:
    change = absence.change
    source = f"[{escape(change.source.title)}]({edition.amendment_page(change)})"
    label, when = mark(absence.label.capitalize(), "absent"), edition.when(change.effective)
    if absence.kind == "repealed":
        citation = change.repeals[name].citation
        is_reading = change.basis == "inferred"
        reading = _remark(Grounds(citation, change.basis, change.note)) if is_reading else None
        return blocks(f"{label} {when}: {source}, {escape(citation.section)}.", reading)
    if absence.kind == "pending":
        return blocks(*_pending(edition, rules, name, absence))
    if absence.kind == "not_yet":
        return f"{label} It starts with {source} ({when[0].lower()}{when[1:]})."
    return (
        f"{label} The sources do not say what applied on this day. "
        f"The first known text is that of {source} ({when[0].lower()}{when[1:]})."
    )


def _pending(edition: Edition, rules: Rules, name: str, absence: Absence) -> Iterator[str]:
    event = absence.change.effective.event or ""
    yield (
        f"{mark('Awaiting an event', 'caveat')} This rule changes on [an event whose day is not "
        f"known]({LIMITS}#awaited-events), so the book cannot tell which of these texts applies."
    )
    for heading, day in (("Before the event", date.max), ("From the event on", date.min)):
        supposed = rules.book.on(rules.on, events={**rules.events, event: day})
        yield alternative(heading, statement(edition, supposed, name))


def _remark(grounds: Grounds) -> str | None:
    if grounds.basis == "inferred":
        return f"{READING} {escape(grounds.note or 'The source does not state this.')}"
    return escape(grounds.note) if grounds.note else None


def _aside(grounds: Grounds, terms: Terms) -> str:
    """The citation and the note of a case or a condition."""
    own = grounds.citation != terms.rule.citation
    same_source = grounds.citation.source == terms.rule.citation.source
    place = escape(grounds.citation.section) if same_source else cited(grounds.citation)
    parts = (small(f"({place})") if own else None, _remark(grounds))
    return "".join(f" {part}" for part in parts if part)


def _body(terms: Terms) -> Iterator[str | None]:
    match body := terms.rule.body:
        case Literal():
            yield _literal(body.value, terms)
        case Duty():
            yield escape(body.text)
        case Table():
            yield from _table(body, terms)
        case Formula():
            yield f"The answer is {sentences.outcome(body, terms)}."
        case Cases():
            yield from _cases(body, terms)
        case AllOf():
            yield from _conditions(body, terms)
        case Procedure():
            yield escape((getdoc(registered()[body.name]) or "").split("\n\n")[0])
            yield "A fixed procedure works this out from:"
            yield bullets(sentences.argument(given, terms) for given in body.arguments.values())
    if unit := terms.rule.unit:
        yield small(f"The answer is in {escape(unit.symbol)}.") if unit.symbol else None


def _literal(value: Value, terms: Terms) -> str:
    if isinstance(value, Unknown):
        return f"{UNKNOWN} The sources do not say."
    if value is None:
        return "**None**: there is no such requirement."
    if isinstance(value, Mapping):
        return bullets(
            f"{escape(spoken(key))}: {terms.figure(item)}" for key, item in value.items()
        )
    shown = capitalised(terms.figure(value)) if isinstance(value, bool) else terms.figure(value)
    return shown + "\n{.fwb-figure}"


def _cases(body: Cases, terms: Terms) -> Iterator[str | None]:
    tables = [(n, c.body) for n, c in enumerate(body.cases, 1) if isinstance(c.body, Table)]
    items = []
    for number, (when, result, grounds) in enumerate(body.cases, 1):
        lead = f"If {sentences.condition(when, terms)}," if when else "Otherwise"
        if isinstance(result, Table):
            then = "in the table" + f" for case {number}" * (len(tables) > 1)
        elif isinstance(result, Literal):
            then = terms.figure(result.value)
        else:
            then = sentences.outcome(result, terms)
        items.append(f"{lead} the answer is {then}.{_aside(grounds, terms)}")
    yield "The first case that fits decides." if len(items) > 2 else None
    yield bullets(items, "1.")
    for number, found in tables:
        yield f"For case {number}:" if len(tables) > 1 else None
        yield from _table(found, terms)


def _conditions(body: AllOf, terms: Terms) -> Iterator[str]:
    which = "all of these hold" if len(body.conditions) > 1 else "this holds"
    yield f"The answer is **yes** if {which}:"
    yield bullets(
        f"{capitalised(sentences.requirement(formula, terms))}.{_aside(grounds, terms)}"
        for _, formula, grounds in body.conditions
    )
    if body.unless:
        exemption = sentences.condition(body.unless, terms)
        yield f"Regardless of these, the answer is **yes** if {exemption}."


def _table(body: Table, terms: Terms) -> Iterator[str | None]:
    header, rows = grid(body)
    has_fields = not body.columns and any(isinstance(row[0], Mapping) for row in body.cells)
    if not body.columns and not has_fields:
        header = ["", terms.rule.title]
    cell = partial(_cell, terms=terms)
    cells = [
        [cell(key), *(map(cell, texts) if has_fields else map(terms.words, values))]
        for (key, *texts), values in zip(rows, body.cells, strict=True)
    ]
    titles = [terms.title(body.rows.name), *(title[:1].upper() + title[1:] for title in header[1:])]
    has_figures = has_fields or any(isinstance(c, Quantity) for row in body.cells for c in row)
    yield table(list(map(escape, titles)), cells, right=(len(titles) - 1) * has_figures)
    yield step_chart(body, terms)


def _cell(text: str, terms: Terms) -> str:
    """A cell of a `Grid`, which is in a rulebook's spelling, in a reader's."""
    return {"unknown": UNKNOWN, "true": "yes", "false": "no"}.get(text) or terms.words(text)
