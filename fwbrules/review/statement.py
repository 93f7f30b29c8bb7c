"""A whole text in short lines, for a rule that has no other text to be compared with."""

from collections.abc import Iterator
from typing import Any, assert_never

from fwbrules.analysis.scales import Term
from fwbrules.model.bands import Band
from fwbrules.model.bodies import AllOf, Body, Cases, Duty, Literal, Procedure, Table
from fwbrules.model.formula import Formula
from fwbrules.prose.presentation import call, key_labels, spoken
from fwbrules.prose.voice import listed
from fwbrules.review.detail import Detail, Shown
from fwbrules.values.literals import Value, describe

OTHERWISE = Term("case", "otherwise")
_KEY = {"otherwise": "anything else"}


def statement(body: Body, region: tuple[Term, ...] = ()) -> Iterator[Detail]:
    """Each part of the body as the `new` side of a detail."""
    match body:
        case Literal():
            yield _value(body.value, region)
        case Formula():
            yield quoting("formula", None, None, body)._replace(region=region)
        case Duty():
            yield Detail("duty", None, body.text)
        case Procedure():
            yield Detail("procedure", None, call(body, "="))
        case AllOf():
            yield from (quoting("condition", c.name, None, c.formula) for c in body.conditions)
            yield from [quoting("exemption", None, None, body.unless)] if body.unless else ()
        case Cases():
            for when, then, _ in body.cases:
                term = Term("case", f"if {when}", test=when.tree) if when else OTHERWISE
                yield from statement(then, (term,))
        case Table() if not body.columns and not any(isinstance(k, Band) for k in body.rows.keys):
            alike: dict[str, tuple[Value, list[Any]]] = {}
            for key, (cell,) in zip(body.rows.keys, body.cells, strict=True):
                alike.setdefault(describe(cell), (cell, []))[1].append(key)
            for cell, keys in alike.values():
                text = f"{spoken(body.rows.name)} {listed([*map(describe, keys)], 'or')}"
                yield _value(cell, (*region, Term(body.rows.name, text, values=tuple(keys))))
        case Table():
            rows, *columns = (
                [
                    Term(
                        axis.name, f"{spoken(axis.name)} {label}", values=(_KEY.get(label, label),)
                    )
                    for label in key_labels(axis.keys)
                ]
                for axis in body.axes
            )
            for row, cells in zip(rows, body.cells, strict=True):
                for position, cell in enumerate(cells):
                    terms = (*region, *(column[position] for column in columns), row)
                    yield _value(cell, terms)
        case _:
            assert_never(body)


def _value(value: Value, region: tuple[Term, ...]) -> Detail:
    return Detail("value", None, Shown(describe(value), value=value), region=region)


def quoting(subject: str, name: str | None, old: Formula | None, new: Formula | None) -> Detail:
    was, now = (Shown(formula.text, formula.tree) if formula else None for formula in (old, new))
    return Detail(subject, was, now, name)


def in_one_line(body: Body) -> str:
    return "; ".join(map(str, statement(body)))
