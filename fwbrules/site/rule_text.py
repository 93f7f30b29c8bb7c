"""What a rule says on one day."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from inspect import getdoc
from typing import assert_never

from fwbrules.engine.rules import Rules
from fwbrules.engine.version import Absence
from fwbrules.model.bodies import AllOf, Cases, Duty, Grounds, Literal, Procedure, Table
from fwbrules.model.formula import Formula
from fwbrules.model.registry import registered
from fwbrules.model.source import Citation
from fwbrules.prose import sentences
from fwbrules.prose.document import (
    Block,
    Code,
    Grid,
    Inline,
    Items,
    Mark,
    Markdown,
    Paragraph,
    Styled,
    joined,
    web_link,
)
from fwbrules.prose.presentation import grid, spoken
from fwbrules.prose.terms import Terms
from fwbrules.site.edition import AN_EVENT, AWAITING, Edition
from fwbrules.site.page import DRAFT, READING, UNKNOWN, alternative, small
from fwbrules.site.step_chart import step_chart
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.quantity import Quantity

_YES = Styled("yes", "strong")


def rule_text(edition: Edition, rules: Rules, name: str) -> Iterator[Block]:
    """The rule with its source and its marks, or why it has no text."""
    if name in rules.absent:
        yield from _absence(edition, rules, name, rules.absent[name])
        return
    rule, change, caveats = rules.version.texts[name]
    terms = Terms(edition.voice, rules, rule)
    if change.draft:
        yield DRAFT, " This text comes from a draft."
    if rule.title != edition.last_text(name).title:
        yield f"This text has the title “{rule.title}”."
    # A reading warns before the figures, but that of a procedure needs its description first.
    note_leads = rule.basis == "inferred" and not isinstance(rule.body, Procedure)
    yield _remark(rule.grounds) if note_leads else ""
    yield from _body(terms)
    if rule.unit and rule.unit.symbol:
        yield small(f"The answer is in {rule.unit.symbol}.")
    for formula in rule.requires:
        yield small(Markdown(f"The inputs must agree: {sentences.requirement(formula, terms)}."))
    yield "" if note_leads else _remark(rule.grounds)
    if (day := change.effective.day) and any(c.code == "start_unknown" for c in caveats):
        text = f" The day on which this text began is not known; it is certain only from {day}."
        yield Mark("Start unknown", "caveat"), text
    yield small("Source: ", _cited(rule.citation), ". Id: ", Code(name))


def _cited(citation: Citation) -> Inline:
    return web_link(str(citation), citation.source.url)


def _absence(edition: Edition, rules: Rules, name: str, absence: Absence) -> Iterator[Block]:
    change = absence.change
    source, when = edition.amendment_link(change), edition.when(change.effective)
    label, start = Mark(absence.label.capitalize(), "absent"), f" ({when[0].lower()}{when[1:]})."
    if absence.kind == "repealed":
        citation = change.repeals[name].citation
        yield label, f" {when}: ", source, f", {citation.section}."
        if change.basis == "inferred":
            yield _remark(Grounds(citation, change.basis, change.note))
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


def _remark(grounds: Grounds) -> Inline:
    if grounds.basis == "inferred":
        return READING, " ", grounds.note or "The source does not state this."
    return grounds.note or ""


def _with_grounds(sentence: str, grounds: Grounds, terms: Terms) -> Inline:
    """A case or a condition, followed by its own citation and its note."""
    own, general = grounds.citation, terms.rule.citation
    place = own.section if own.source == general.source else _cited(own)
    cited = small("(", place, ")") if own != general else ""
    return joined(" ", [Markdown(sentence), cited, _remark(grounds)])


def _body(terms: Terms) -> Iterator[Block]:
    match body := terms.rule.body:
        case Literal():
            yield _literal(body.value, terms)
        case Duty():
            yield body.text
        case Table():
            yield from _table(body, terms)
        case Formula():
            yield Markdown(f"The answer is {sentences.outcome(body, terms)}.")
        case Cases():
            yield from _cases(body, terms)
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
        return Items([(f"{spoken(k)}: ", Markdown(terms.figure(v))) for k, v in value.items()])
    shown = _capitalised(terms.figure(value)) if isinstance(value, bool) else terms.figure(value)
    return Paragraph(Markdown(shown), ["fwb-figure"])


def _capitalised(sentence: str) -> str:
    """
    >>> _capitalised("*the market is stressed*")
    '*The market is stressed*'
    """
    return re.sub(r"^(?:\\\[|[*\[])*[a-z]", lambda start: start[0].upper(), sentence)


def _cases(body: Cases, terms: Terms) -> Iterator[Block]:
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
        items.append(_with_grounds(f"{lead} the answer is {then}.", grounds, terms))
    yield "The first case that fits decides." * (len(items) > 2)
    yield Items(items, numbered=True)
    for number, found in tables:
        yield f"For case {number}:" * (len(tables) > 1)
        yield from _table(found, terms)


def _conditions(body: AllOf, terms: Terms) -> Iterator[Block]:
    which = "all of these hold" if len(body.conditions) > 1 else "this holds"
    yield "The answer is ", _YES, f" if {which}:"
    said = ((sentences.requirement(c.formula, terms), c.grounds) for c in body.conditions)
    yield Items([_with_grounds(f"{_capitalised(text)}.", why, terms) for text, why in said])
    if body.unless:
        exemption = Markdown(sentences.condition(body.unless, terms))
        yield "Regardless of these, the answer is ", _YES, " if ", exemption, "."


def _table(body: Table, terms: Terms) -> Iterator[Block]:
    header, rows = grid(body)
    has_fields = not body.columns and any(isinstance(row[0], Mapping) for row in body.cells)
    if not body.columns and not has_fields:
        header = ["", terms.rule.title]
    cells = [
        [_reworded(key, terms)]
        + [_reworded(text, terms) for text in texts if has_fields]
        + [Markdown(terms.words(value)) for value in values if not has_fields]
        for (key, *texts), values in zip(rows, body.cells, strict=True)
    ]
    titles = [terms.title(body.rows.name), *(title[:1].upper() + title[1:] for title in header[1:])]
    has_figures = has_fields or any(isinstance(c, Quantity) for row in body.cells for c in row)
    yield Grid(titles, cells, right=(len(titles) - 1) * has_figures)
    yield step_chart(body, terms)


def _reworded(text: str, terms: Terms) -> Inline:
    """A cell of `grid`, which is in a rulebook's spelling, in a reader's."""
    words: dict[str, Inline] = {"unknown": UNKNOWN, "true": "yes", "false": "no"}
    return words.get(text) or Markdown(terms.words(text))
