"""What stands below a rule's text: examples, inputs, the rules around it, and its versions."""

from collections.abc import Iterator, Mapping

from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, NotInForce, Undetermined
from fwbrules.model.bodies import Procedure
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Example
from fwbrules.plurals import counted
from fwbrules.prose.markup import code, escape, table
from fwbrules.prose.presentation import spoken, when_left_out
from fwbrules.prose.terms import Terms, title_of
from fwbrules.prose.voice import listed
from fwbrules.site.edition import Edition
from fwbrules.site.page import (
    DRAFT,
    READING,
    REPEALED,
    UNKNOWN,
    blocks,
    bullets,
    folded,
    small,
)

_KINDS = {"boolean": "yes or no", "date": "a day", "datetime": "a day and time", "text": "text"}


def details(edition: Edition, rules: Rules, name: str) -> str:
    if name not in rules:
        return ""
    terms = Terms(edition.voice, rules, rules[name])
    parts = {
        "Worked examples": _examples(terms),
        "Inputs needed": _inputs(terms),
        "Related rules": _related(edition, terms),
    }
    return blocks(*(folded(summary, content) for summary, content in parts.items() if content))


def versions(edition: Edition, name: str) -> str:
    """Every text of a rule, whatever the day, each with a link to its day and its amendment."""
    rows = []
    for amendment in edition.amendments:
        if rule := amendment.rules.get(name):
            place = escape(rule.citation) + f" {READING}" * (rule.basis == "inferred")
        elif repeal := amendment.repeals.get(name):
            place = f"{escape(repeal.citation)} {REPEALED}"
        else:
            continue
        day = edition.href(name, edition.start(amendment.effective))
        when = f"[{edition.when(amendment.effective)}]({day})" + f" {DRAFT}" * amendment.draft
        rows.append([when, place, edition.amendment_link(amendment)])
    content = table(["Start", "Text", "Amendment"], rows)
    return folded(counted(len(rows), "version"), content)


def _examples(terms: Terms) -> str:
    rows = [
        ["<br>".join(_given(example, terms)) or "nothing", _answer(example, terms)]
        for example in terms.rule.examples
    ]
    return table(["Given", "Answer"], rows) if rows else ""


def _given(example: Example, terms: Terms) -> Iterator[str]:
    declared = terms.rules.inputs(terms.rule.id)
    for name, written in example.given.items():
        if name not in declared:
            continue
        try:
            value = declared[name].parse(written)
        except Error:
            value = written
        title = escape(title_of(declared[name]))
        if isinstance(value, tuple) and value:
            yield f"{title}:"
            yield from (
                f"• {terms.words(_without_defaults(entry, declared[name]))}" for entry in value
            )
        else:
            yield f"{title}: {terms.figure(value)}"


def _without_defaults(entry: object, declared: Input) -> object:
    if not isinstance(entry, Mapping):
        return entry
    defaults = {name: field.default for name, field in declared.fields.items() if field.has_default}
    return {name: item for name, item in entry.items() if (name, item) not in defaults.items()}


def _answer(example: Example, terms: Terms) -> str:
    """The answer of the day: a later threshold can overtake what the example's author expected."""
    try:
        result = terms.rules.evaluate(terms.rule.id, **example.given)
    except (Undetermined, NotInForce):
        return UNKNOWN
    except Error:
        return "These inputs do not fit the rules of this day."
    lines = [terms.figure(result.exact)]
    if result.failures:
        lines.append(f"Not met: {listed([escape(spoken(f.name)) for f in result.failures])}")
    if example.note and result.exact == example.expect:
        lines.append(small(escape(example.note)))
    if isinstance(terms.rule.body, Procedure):
        explained = (line.strip() for line in result.explain().splitlines())
        steps = (line.removeprefix("step: ") for line in explained if line.startswith("step: "))
        lines.extend(small(escape(step)) for step in steps)
    return "<br>".join(lines)


def _inputs(terms: Terms) -> str:
    rows = [
        [_meaning(declared), _takes(declared, terms), _left_out(declared, terms)]
        for declared in terms.rules.inputs(terms.rule.id).values()
    ]
    if not rows:
        return ""
    remark = small("An input is needed only if the case at hand leads to it.")
    return blocks(table(["Input", "Takes", "If left out"], rows), remark)


def _meaning(declared: Input) -> str:
    note = f" {escape(declared.note)}" if declared.note else ""
    return f"{escape(title_of(declared))}<br>{small(code(declared.name) + note)}"


def _takes(declared: Input, terms: Terms) -> str:
    if declared.kind == "number":
        return escape(declared.accepts)
    if declared.kind == "list":
        fields = (f"• {escape(title_of(f))} ({_takes(f, terms)})" for f in declared.fields.values())
        return "<br>".join(["a list, each entry with:", *fields])
    what = _KINDS.get(declared.kind) or listed(list(map(terms.words, declared.choices)), "or")
    return what + ", or none" * declared.nullable


def _left_out(declared: Input, terms: Terms) -> str:
    consequence = when_left_out(terms.rules, declared)
    if consequence == "derived":
        return terms.voice.rule(declared.name, "worked out")
    return consequence if consequence == "needed" else f"taken as {terms.words(declared.default)}"


def _related(edition: Edition, terms: Terms) -> str:
    rules, name = terms.rules, terms.rule.id
    groups = {
        "It depends on": rules.dependencies(name),
        "These depend on it": rules.dependents(name),
    }
    written = [code(part) for part in terms.rule.parts() if isinstance(part, Formula)]
    if isinstance(terms.rule.body, Procedure):
        written = [f"procedure {code(terms.rule.body.name)}"]
    return blocks(
        *(
            blocks(f"{lead}:", bullets(map(edition.rule_link, names)))
            for lead, names in groups.items()
            if names
        ),
        small(f"As the book writes it: {'; '.join(written)}")
        if any(groups.values()) and written
        else None,
    )
