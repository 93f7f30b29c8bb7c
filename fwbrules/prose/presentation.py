"""How parts of a rule are put to a reader, alike in the terminal, in a diff and on the site."""

from collections.abc import Mapping, Sequence
from typing import assert_never

from fwbrules.engine.rules import Rules
from fwbrules.model.bodies import (
    AllOf,
    Band,
    Body,
    Cases,
    Duty,
    Key,
    Literal,
    LookupTable,
    Procedure,
)
from fwbrules.model.change import Change
from fwbrules.model.contents import Contents
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.values.literals import Value, describe

_SIGNS = {"from": "≥", "above": ">", "up to": "≤", "below": "<"}
_OPPOSITES = {"from": "below", "above": "up to", "up to": "above", "below": "from"}


def kind(body: Body) -> str:
    """The key under which a rulebook writes this body."""
    match body:
        case Literal():
            return "value"
        case AllOf():
            return "all_of"
        case LookupTable():
            return "table"
        case Formula():
            return "formula"
        case Cases():
            return "cases"
        case Procedure():
            return "procedure"
        case Duty():
            return "duty"
    assert_never(body)


def spoken(name: str) -> str:
    """An identifier as words."""
    return name.replace("_", " ")


def key_labels(keys: tuple[Key, ...]) -> list[str]:
    """Keys as a printed table has them: after `≥ 1.00 EUR`, "otherwise" is `< 1.00 EUR`."""
    labels = [_label(key) for key in keys]
    *bands, last = keys
    sides = {band.is_lower if isinstance(band, Band) else None for band in bands}
    if isinstance(last, Band) and last.bound is None and sides in ({True}, {False}):
        assert isinstance(bands[-1], Band)
        labels[-1] = _label(Band(_OPPOSITES[bands[-1].side], bands[-1].bound))
    return labels


def _label(key: Key) -> str:
    if isinstance(key, Band) and key.bound is not None:
        return f"{_SIGNS[key.side]} {describe(key.bound)}"
    return describe(key)


def by_field(table: LookupTable) -> tuple[list[str], Sequence[Sequence[Value]]]:
    """The fields and the rows of a table of mappings, which gets a column for each field."""
    cells = [] if table.columns else [cell for (cell,) in table.cells]
    fields = list(dict.fromkeys(f for cell in cells if isinstance(cell, Mapping) for f in cell))
    if not fields:
        return [], table.cells
    rows = [[c.get(f, "") if isinstance(c, Mapping) else c for f in fields] for c in cells]
    return fields, rows


def grid(table: LookupTable) -> tuple[list[str], list[list[str]]]:
    """The header and the rows as the source prints them."""
    fields, cells = by_field(table)
    header = [*map(spoken, fields)] or ["value"]
    if axis := table.columns:
        header = [f"{spoken(axis.name)} {label}" for label in key_labels(axis.keys)]
    labels = key_labels(table.rows.keys)
    rows = [[label, *map(describe, row)] for label, row in zip(labels, cells, strict=True)]
    return [spoken(table.rows.name), *header], rows


def call(body: Procedure, equals: str) -> str:
    """A procedure with its arguments; one that is just its own name is not repeated."""
    given = (n if n == f.text else f"{n}{equals}{f}" for n, f in body.arguments.items())
    return f"{body.name}({', '.join(given)})"


def when_left_out(rules: Rules, declared: Input) -> str:
    """What happens if the caller does not give an input."""
    if declared.name in rules:
        return "derived"
    if declared.has_default and declared.name not in rules.absent:
        return f"default {describe(declared.default)}"
    return "needed"


def announcement(change: Change) -> str:
    """When a change became known, and what it corrects."""
    is_dated = change.announced and not change.announced_is_assumed
    when = f"on {change.announced}" if is_dated else "on an unknown day"
    if change.corrects:
        return f"Announced {when}, as a correction of {change.corrects}"
    return f"Announced {when}"


def standing(change: Change) -> str:
    """`draft` or `adopted` for a change outside the book; empty for one of its own."""
    if change.adopted:
        return "adopted"
    return "draft" if change.draft else ""


def is_reprint(book: Contents, change: Change) -> bool:
    """Whether a text is known only because its source reprints it, in order to amend it later."""
    if change.effective.kind != "by" or change.announced:
        return False
    return any(
        other.source == change.source
        and other.effective.kind in ("on", "event")
        and other.effective.start({}) >= change.effective.start({})
        for other in book.changes
    )


def verdict_in_words(verdict: str) -> str:
    """What the answer of a yes/no rule means for the firm."""
    return {
        "met": "Yes means that the rule is kept.",
        "breach": "Yes means a breach.",
        "none": "The answer states a fact: neither yes nor no is a breach.",
    }[verdict]


def dating_in_words(title: str | None) -> str:
    """Which day decides the text. `title` is that of the input which a rule is `dated_by`."""
    if title is None:
        return "The text in force on the day that is asked for applies."
    return f"The text in force on this day applies: “{title}”."
