"""What a rule says on one day."""

from collections.abc import Iterator, Mapping
from datetime import date
from inspect import getdoc
from typing import assert_never

from fwbrules.engine.rules import Rules
from fwbrules.engine.version import Absence
from fwbrules.model.bodies import AllOf, Cases, Duty, Grounds, Literal, Procedure, Table
from fwbrules.model.formula import Formula
from fwbrules.model.registry import registered
from fwbrules.prose import sentences
from fwbrules.prose.document import (
    Block,
    Fold,
    Items,
    Mark,
    Markdown,
    Paragraph,
    Styled,
    web_link,
)
from fwbrules.prose.terms import Terms
from fwbrules.site.book_words import steps, summary
from fwbrules.site.cases import cases, remark, table, with_grounds
from fwbrules.site.edition import AN_EVENT, AWAITING, Edition
from fwbrules.site.page import DRAFT, UNKNOWN, alternative, small
from fwbrules.values.literals import Unknown, Value

_YES = Styled("yes", "strong")


def rule_text(edition: Edition, rules: Rules, name: str) -> Iterator[Block]:
    """The rule with its source and its marks, or why it has no text."""
    if name in rules.absent:
        yield from _absence(edition, rules, name, rules.absent[name])
        return
    rule, change, caveats = rules.version.texts[name]
    terms = Terms(edition.voice, rules, rule)
    if change.draft:
        yield DRAFT, " This text is not law. It comes from ", edition.amendment_link(change), "."
    if rule.title != edition.last_text(name).title:
        yield f"This text has the title “{rule.title}”."
    plain, exact = summary(edition, terms) + steps(edition, terms), list(_body(terms))
    # A reading warns before the figures, but it makes sense only after a description.
    note_leads = rule.basis == "inferred" and not (plain or isinstance(rule.body, Procedure | Duty))
    yield remark(rule.grounds, edition.voice) if note_leads else ""
    if rule.unit and rule.unit.symbol:
        exact.append(small(f"The answer is in {rule.unit.symbol}."))
    yield from plain
    has_table = any(isinstance(part, Table) for part in rule.parts())
    if folded := plain and not (has_table or isinstance(rule.body, Literal | Duty)):
        _, *within = rule.all_grounds()
        yield from dict.fromkeys(
            remark(each, edition.voice) for each in within if each.basis == "inferred"
        )
    else:
        yield from exact
    yield "" if note_leads else remark(rule.grounds, edition.voice)
    if (day := change.effective.day) and any(c.code == "start_unknown" for c in caveats):
        text = f" The day on which this text began is not known; it is certain only from {day}."
        yield Mark("Start unknown", "caveat"), text
    also = ", ".join(edition.words.aliases.get(name, ()))
    cited = web_link(rule.citation, rule.citation.source.url)
    yield small("Source: ", cited, ".", also and f" Also called: {also}.")
    yield Fold("In full detail", exact) if folded else ""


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
        case Table():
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
