"""What stands below a rule's text: examples, inputs, the rules around it, and its versions."""

from collections.abc import Iterator, Mapping

from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, NotInForce, Undetermined
from fwbrules.model.bodies import Procedure
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Example
from fwbrules.plurals import counted
from fwbrules.prose import sentences
from fwbrules.prose.document import (
    BREAK,
    Block,
    Code,
    Fold,
    Grid,
    Inline,
    Items,
    Link,
    Markdown,
    joined,
)
from fwbrules.prose.presentation import announcement, when_left_out
from fwbrules.prose.terms import Terms, title_of
from fwbrules.prose.voice import listed
from fwbrules.site.edition import Edition, rests_on_a_draft
from fwbrules.site.page import DRAFT, READING, REPEALED, UNKNOWN, marked, small

_KINDS = {"boolean": "yes or no", "date": "a day", "datetime": "a day and time", "text": "text"}


def details(edition: Edition, rules: Rules, name: str) -> list[Block]:
    if name not in rules:
        return []
    terms = Terms(edition.voice, rules, rules[name])
    parts = {
        "Worked examples": _examples(terms),
        "Inputs needed": _inputs(terms),
        "Related rules": _related(edition, terms),
        "For programmers": _names(terms),
    }
    return [Fold(summary, blocks) for summary, blocks in parts.items() if blocks]


def text_history(edition: Edition, name: str) -> Fold:
    """Every text of a rule or an obligation, each with a link to its day and its amendment."""
    rows = []
    for amendment in edition.amendments:
        if rule := amendment.rules.get(name) or amendment.obligations.get(name):
            place = marked(str(rule.citation), READING, rule.basis == "inferred")
        elif repeal := amendment.repeals.get(name) or amendment.repealed_obligations.get(name):
            place = marked(str(repeal.citation), REPEALED)
        else:
            continue
        day = edition.href(name, edition.start(amendment.effective))
        when = marked(Link(edition.when(amendment.effective), day), DRAFT, amendment.draft)
        change = amendment.changes[0]
        rows.append(
            [when, place, (edition.amendment_link(change), BREAK, small(announcement(change)))]
        )
    return Fold(counted(len(rows), "version"), [Grid(["Start", "Text", "Amendment"], rows)])


def _examples(terms: Terms) -> list[Block]:
    rows = [
        [joined(BREAK, _given(example, terms)) or "nothing", _answer(example, terms)]
        for example in terms.rule.examples
    ]
    return [Grid(["Given", "Answer"], rows)] if rows else []


def _given(example: Example, terms: Terms) -> Iterator[Inline]:
    declared = terms.rules.inputs(terms.rule.id)
    for name, written in example.given.items():
        if name not in declared:
            continue
        try:
            value = declared[name].parse(written)
        except Error:
            value = written
        title = title_of(declared[name])
        if isinstance(value, tuple) and value:
            yield f"{title}:"
            for entry in value:
                yield "• ", Markdown(terms.words(_without_defaults(entry, declared[name]), name))
        else:
            yield f"{title}: ", Markdown(terms.figure(value, name))


def _without_defaults(entry: object, declared: Input) -> object:
    if not isinstance(entry, Mapping):
        return entry
    defaults = {name: field.default for name, field in declared.fields.items() if field.has_default}
    return {name: item for name, item in entry.items() if (name, item) not in defaults.items()}


def _answer(example: Example, terms: Terms) -> Inline:
    """The answer of the day: a later threshold can overtake what the example's author expected."""
    try:
        result = terms.rules.ignoring_dates().evaluate(terms.rule.id, **example.given)
    except (Undetermined, NotInForce):
        return UNKNOWN
    except Error:
        return "These inputs do not fit the rules of this day."
    drafted = rests_on_a_draft(terms.rules, terms.rule.id)
    lines = [marked(Markdown(terms.figure(result.exact, terms.rule.id)), DRAFT, drafted)]
    if failed := [terms.words(failure.name, terms.rule.id) for failure in result.failures]:
        lines.append(Markdown(f"Not met: {listed(failed)}"))
    if example.note and result.exact == example.expect:
        lines.append(small(example.note))
    if isinstance(terms.rule.body, Procedure):
        steps = (step for top in result.steps for step in top.walk())
        lines += (small(step.text) for step in steps if step.kind == "procedure")
    return joined(BREAK, lines)


def _inputs(terms: Terms) -> list[Block]:
    rows = [
        [_meaning(declared, terms), _takes(declared, terms), _left_out(declared, terms)]
        for declared in terms.rules.inputs(terms.rule.id).values()
    ]
    if not rows:
        return []
    blocks: list[Block] = [
        Grid(["Input", "Takes", "If left out"], rows),
        small("An input is needed only if the case at hand leads to it."),
    ]
    for position, formula in enumerate(terms.rule.requires):
        # The calculator takes this sentence from the page when it refuses some inputs.
        sentence = sentences.requirement(formula, terms)
        labelled = f'<span data-requires="{terms.rule.id} {position}">{sentence}</span>'
        blocks.append(small(Markdown(f"The inputs must agree: {labelled}.")))
    return blocks


def _meaning(declared: Input, terms: Terms) -> Inline:
    return joined(
        BREAK, [title_of(declared), small(terms.voice.note(declared.note)) if declared.note else ""]
    )


def _takes(declared: Input, terms: Terms) -> Inline:
    if declared.kind == "number":
        return Markdown(terms.voice.number(declared.accepts))
    if declared.kind == "list":
        fields = ((f"• {title_of(f)}: ", _takes(f, terms)) for f in declared.fields.values())
        return joined(BREAK, ["a list, each entry with:", *fields])
    choices = [terms.words(choice, declared.name) for choice in declared.choices]
    what = _KINDS.get(declared.kind) or listed(choices, "or")
    return Markdown(f"{what}, or none" if declared.nullable else what)


def _left_out(declared: Input, terms: Terms) -> Inline:
    consequence = when_left_out(terms.rules, declared)
    if consequence == "derived":
        return Markdown(terms.voice.rule(declared.name, "worked out"))
    if consequence == "needed":
        return consequence
    return "taken as ", Markdown(terms.words(declared.default, declared.name))


def _related(edition: Edition, terms: Terms) -> list[Block]:
    rules, rule = terms.rules, terms.rule
    blocks: list[Block] = []
    for lead, names in (
        ("It depends on:", rules.dependencies(rule.id)),
        ("These depend on it:", rules.dependents(rule.id)),
    ):
        if names:
            links = [marked(edition.rule_link(n), DRAFT, n in edition.drafted) for n in names]
            blocks += [lead, Items(links)]
    return blocks


def _names(terms: Terms) -> list[Block]:
    """The only place where a page shows identifiers."""
    rule = terms.rule
    inputs = [(Code(name), f": {title_of(d)}") for name, d in terms.rules.inputs(rule.id).items()]
    written = joined("; ", (Code(part.text) for part in rule.parts() if isinstance(part, Formula)))
    if isinstance(rule.body, Procedure):
        written = "procedure ", Code(rule.body.name)
    blocks: list[Block] = [("Id: ", Code(rule.id)), Items(inputs)]
    if written:
        blocks.append(("The book writes: ", written))
    return blocks
