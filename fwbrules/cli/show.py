"""`fwbrules show`: a rule, or a whole book, as in force."""

from collections.abc import Iterator, Mapping
from typing import Any, assert_never

from fwbrules.cli import options
from fwbrules.cli.grounds import draft_lines
from fwbrules.cli.results import write
from fwbrules.cli.run import Run
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import NotInForce
from fwbrules.loading.books import load
from fwbrules.model.bodies import AllOf, Body, Cases, Duty, Grounds, Literal, LookupTable, Procedure
from fwbrules.model.change import Change
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.obligation import Obligation
from fwbrules.model.rule import Rule
from fwbrules.prose.document import Block, Grid, Heading, Indented, Styled
from fwbrules.prose.obligations import provisions
from fwbrules.prose.presentation import call, grid, kind, standing, verdict_in_words, when_left_out
from fwbrules.prose.voice import Voice
from fwbrules.review.register import OBLIGATIONS
from fwbrules.values.literals import describe, for_json

Blocks = Iterator[Block]


@options.takes_knowledge
def show(
    book: options.BookName,
    rule: options.OptionalRuleName = None,
    on: options.OptionalOn = None,
    drafts: options.Drafts = None,
    form: options.TextOrJson = "text",
    output: options.Output = None,
    *,
    stance: Stance,
) -> None:
    """Show a rule with the inputs it needs, an obligation, or all that a book holds.

    Example: `fwbrules show xetra max_spread --on 2021-01-08`
    """
    loaded = load(book, drafts)
    run = Run(form, output, loaded, stance)
    rules, version = options.rules_or_latest(run, loaded, on)
    shown = _text(rules, rule) if rule else None
    write(
        run,
        document=_document(run, rules, version, shown),
        data=lambda: for_json(_data(rules, shown)),
        shows_caveats=True,
    )


def _text(rules: Rules, name: str) -> Rule | Obligation:
    if name in rules.obligations:
        return rules.obligations[name]
    if name in rules.book.obligation_names:
        raise NotInForce(f"the obligation {name} is not in force on {rules.on}")
    return rules[name]


def _document(run: Run, rules: Rules, version: str, rule: Rule | Obligation | None) -> Blocks:
    yield f"{rules.book.title}: {version}"
    yield from draft_lines(run)
    yield from (f"Caveat, {caveat}" for caveat in rules.caveats)
    if isinstance(rule, Obligation):
        yield from _obligation(rules, rule)
        named = dict.fromkeys(mention.rule for mention in rule.mentions())
        yield from ("", Grid(["names", "", ""], [_dependency(rules, name) for name in named]))
    elif rule:
        yield from _one_rule(rules, rule)
    else:
        yield from _whole_book(rules)


def _whole_book(rules: Rules) -> Blocks:
    if rules.book.note:
        yield from ("", rules.book.note)
    for event, meaning in rules.book.events.items():
        given = f"given as {rules.events[event]}" if event in rules.events else "no date given"
        yield from ("", f"Event {event} ({given}): {meaning}")
    for topic, names in rules.book.topics.items():
        if in_force := [name for name in names if name in rules]:
            yield Heading(2, topic)
        for name in in_force:
            yield from _rule(rules, rules[name])
    if rules.obligations:
        yield Heading(2, OBLIGATIONS)
    for obligation in rules.obligations.values():
        yield from _obligation(rules, obligation)
    for label in dict.fromkeys(absence.label for absence in rules.absent.values()):
        yield Heading(2, label.capitalize())
        yield from (absence.reason for absence in rules.absent.values() if absence.label == label)


def _one_rule(rules: Rules, rule: Rule) -> Blocks:
    yield from _rule(rules, rule)
    if others := rules.dependencies(rule.id):
        yield from ("", Grid(["rests on", "", ""], [_dependency(rules, name) for name in others]))
    rows, notes = [], []
    for outer in rules.inputs(rule.id).values():
        for declared in (outer, *outer.fields.values()):
            name = declared.name if declared is outer else f"  {declared.name}"
            left_out = _if_left_out(rules, rule, declared)
            rows.append([name, declared.title, declared.accepts, left_out])
            if declared.note:
                notes.append(f"Note on {declared.name}: {declared.note}")
    if rows:
        yield from ("", Grid(["input", "meaning", "takes", "if left out"], rows))
    if notes:
        yield from ("", *notes)


def _if_left_out(rules: Rules, rule: Rule, declared: Input) -> str:
    """An input that only suppliable rules read is not needed once they are supplied."""
    readers = [
        n for n in rules.dependencies(rule.id) if n in rules and declared.name in rules[n].reads
    ]
    consequence = when_left_out(rules, declared)
    indirect = readers and declared.name not in rule.reads
    if consequence == "needed" and indirect and set(readers) <= set(rules.inputs(rule.id)):
        return f"needed to derive {' or '.join(readers)}"
    return consequence


def _dependency(rules: Rules, name: str) -> list[str]:
    if name not in rules:
        return [name, rules.absent[name].label, ""]
    body = rules[name].body
    what = describe(body.value) if isinstance(body, Literal) else kind(body)
    return [name, what, rules[name].title]


def _rule(rules: Rules, rule: Rule) -> Blocks:
    stated = rules.version.texts[rule.id]
    yield Heading(3, f"{rule.id}: {rule.title}")
    yield Indented(
        [
            Styled(f"{rule.citation}; {_origin(stated.change, rules)}", "quiet"),
            *_body(rule.body, rule),
            *(f"Requires {requirement}" for requirement in rule.requires),
            *_how_to_take_it(rules, rule),
            *_remarks(rule.grounds),
            *(f"Caveat, {caveat}" for caveat in stated.caveats if caveat.code != "inferred"),
        ]
    )


def _how_to_take_it(rules: Rules, rule: Rule) -> Blocks:
    if rule.verdict != "met":
        yield f"Verdict {rule.verdict}. {verdict_in_words(rule.verdict)}"
    if name := rules.book.dated_by.get(rule.id):
        yield f"Dated by {name}: the text in force on that day applies."


def _obligation(rules: Rules, obligation: Obligation) -> Blocks:
    stated = rules.version.obligations
    lines: list[Block] = [
        Styled(f"{obligation.citation}; {_origin(stated.changes[obligation.id], rules)}", "quiet"),
        *(each.sentence for each in provisions(obligation, rules, Voice(rules.book))),
        *_remarks(obligation.grounds),
    ]
    if awaited := stated.awaited.get(obligation.id):
        said = f"It changes {awaited.effective} ({awaited.source.title}), whose date is not given."
        lines.append(Styled(said, "warning"))
    yield Heading(3, f"{obligation.id}: {obligation.title}")
    yield Indented(lines)


def _origin(change: Change, rules: Rules) -> str:
    """Since when a text applies, how we know that, and whether it is outside the book."""
    effective = change.effective
    words = {"on": "from ", "by": "in force "}.get(effective.kind, "") + str(effective)
    if effective.kind == "event":
        words = f"from {effective.start(rules.events)} ({words})"
    if note := change.effective_note or (change.basis == "external" and change.note):
        words += f" ({note.rstrip('.')})"
    if change.corrects:
        words += f"; corrects {change.corrects}"
    if change.outside:
        words += f"; {standing(change)}"
    return words


def _body(body: Body, rule: Rule) -> Blocks:
    match body:
        case Literal():
            yield describe(body.value)
        case Formula() | Duty():
            yield body.text
        case LookupTable():
            header, rows = grid(body)
            yield Grid(header, rows, right=len(header) - 1)
        case Procedure():
            yield f"The procedure {call(body, ' = ')}"
        case Cases():
            for case in body.cases:
                lead = f"If {case.when}:" if case.when else "Otherwise:"
                cited = _cited(case.grounds, rule)
                if isinstance(case.body, LookupTable):
                    yield from (lead + cited, Indented([*_body(case.body, rule)]))
                else:
                    yield f"{lead} {next(_body(case.body, rule))}{cited}"
                yield Indented([*_remarks(case.grounds)])
        case AllOf():
            yield f"Unless {body.unless}, all of:" if body.unless else "All of:"
            for name, formula, grounds in body.conditions:
                line = f"{name}: {formula}{_cited(grounds, rule)}"
                yield Indented([line, Indented([*_remarks(grounds)])])
        case _:
            assert_never(body)


def _cited(grounds: Grounds, rule: Rule) -> str:
    return f"  [{grounds.citation.section}]" if grounds.citation != rule.citation else ""


def _remarks(grounds: Grounds) -> Blocks:
    if grounds.basis == "inferred":
        yield Styled(f"Reading: {grounds.note or 'not stated in the source'}", "warning")
    elif grounds.note:
        yield f"Note: {grounds.note}"


def _data(rules: Rules, rule: Rule | Obligation | None) -> dict[str, Any]:
    data = {
        "book": rules.book.name,
        "on": rules.on,
        "events": rules.events,
        "known_on": rules.known_on,
        "fingerprint": rules.fingerprint,
    }
    if isinstance(rule, Obligation):
        return data | _obligation_data(rules, rule)
    if rule:
        return data | _rule_data(rules, rule)
    return data | {
        "caveats": [caveat._asdict() for caveat in rules.caveats],
        "rules": [_rule_data(rules, rules[name]) for name in rules],
        "obligations": [_obligation_data(rules, each) for each in rules.obligations.values()],
        "absent": {name: absence.reason for name, absence in rules.absent.items()},
    }


def _rule_data(rules: Rules, rule: Rule) -> dict[str, Any]:
    stated = rules.version.texts[rule.id]
    return {
        "rule": rule.id,
        **rule.written,
        "citation": rule.citation,
        "basis": rule.basis,
        "verdict": rule.verdict,
        "dated_by": rules.book.dated_by.get(rule.id),
        "effective": str(stated.change.effective),
        "caveats": [caveat._asdict() for caveat in (*rules.caveats, *stated.caveats)],
        "depends_on": rules.dependencies(rule.id),
        "inputs": _inputs_data(rules, rules.inputs(rule.id)),
    }


def _obligation_data(rules: Rules, obligation: Obligation) -> dict[str, Any]:
    change = rules.version.obligations.changes[obligation.id]
    return {
        "obligation": obligation.id,
        **obligation.written,
        "citation": obligation.citation,
        "basis": obligation.basis,
        "effective": str(change.effective),
        "draft": change.draft,
        "in_words": [each.sentence for each in provisions(obligation, rules, Voice(rules.book))],
    }


def _inputs_data(rules: Rules, inputs: Mapping[str, Input]) -> dict[str, Any]:
    data = {}
    for name, declared in inputs.items():
        entry: dict[str, Any] = {
            "title": declared.title,
            "takes": declared.accepts,
            "if_left_out": when_left_out(rules, declared),
        }
        if declared.note:
            entry["note"] = declared.note
        if declared.fields:
            entry["fields"] = _inputs_data(rules, declared.fields)
        data[name] = entry
    return data
