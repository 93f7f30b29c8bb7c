"""What differs in meaning between two texts of one rule."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from inspect import signature
from typing import NamedTuple

from fwbrules.engine.procedure import registered
from fwbrules.model.bodies import AllOf, Body, Cases, Duty, Literal, Procedure, Table, parts
from fwbrules.model.formula import Formula, parse_formula
from fwbrules.review.canonical import spelling, value_key
from fwbrules.review.declarations import input_details
from fwbrules.review.detail import Detail
from fwbrules.review.names import Names, Wording, known_names
from fwbrules.review.regions import differences
from fwbrules.review.space import TooIntricate, Walkable
from fwbrules.review.statement import in_one_line
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Unknown
from fwbrules.values.quantity import Mismatch
from fwbrules.values.units import common


def compare(old: Wording, new: Wording) -> tuple[Detail, ...]:
    """Empty if the two mean the same."""
    if old.rule is new.rule:
        return ()
    comparison = _Comparison(known_names(old, new), new.rule.stricter or old.rule.stricter)
    return (
        *comparison.bodies(old.rule.body, new.rule.body),
        *comparison.requirements(old.rule.requires, new.rule.requires),
        *input_details(new.rule.id, old.inputs, new.inputs),
        *_settings(old, new),
    )


class _Comparison(NamedTuple):
    names: Names
    stricter: str | None

    def bodies(self, old: Body, new: Body) -> Iterable[Detail]:
        if isinstance(old, AllOf) and isinstance(new, AllOf):
            return self.conditions(old, new)
        if isinstance(old, Procedure) and isinstance(new, Procedure) and old.name == new.name:
            return self.named("argument", old.arguments, new.arguments)
        if isinstance(old, Procedure) or isinstance(new, Procedure):
            return [_as_written("procedure", old, new)]
        details = self.regions(_walkable(old), _walkable(new))
        if details and (isinstance(old, AllOf) or isinstance(new, AllOf)):
            return [_as_written("formula", old, new)]
        if isinstance(old, Duty) or isinstance(new, Duty):
            return [detail._replace(subject="duty") for detail in details]
        return details

    def regions(self, old: Walkable, new: Walkable) -> list[Detail]:
        if _outline(old) == _outline(new):
            return []
        try:
            return differences(old, new, self.names, self.stricter)
        except (TooIntricate, Mismatch):
            return [_as_written("formula", old, new)]

    def alike(self, old: Formula | None, new: Formula | None) -> bool:
        return not self.regions(old, new) if old and new else old is new

    def conditions(self, old: AllOf, new: AllOf) -> Iterator[Detail]:
        before, after = ({c.name: c.formula for c in body.conditions} for body in (old, new))
        if not self.alike(_conjunction(before.values()), _conjunction(after.values())):
            readings = {
                side: {c.name for c in body.conditions if c.grounds.basis == "inferred"}
                for side, body in (("old", old), ("new", new))
            }
            for detail in self.named("condition", before, after):
                sides = tuple(side for side in readings if detail.name in readings[side])
                yield detail._replace(inferred=sides)
        if not self.alike(old.unless, new.unless):
            yield _formulas("exemption", None, old.unless, new.unless)

    def requirements(self, old: Iterable[Formula], new: Iterable[Formula]) -> Iterator[Detail]:
        before, after = ({formula.text: formula for formula in side} for side in (old, new))
        if not self.alike(_conjunction(old), _conjunction(new)):
            yield from (d._replace(name=None) for d in self.named("requirement", before, after))

    def named(
        self, subject: str, old: Mapping[str, Formula], new: Mapping[str, Formula]
    ) -> Iterator[Detail]:
        """Formulas are paired by name; one that only got another name is no change."""
        for name in {**old, **new}:
            before, after = old.get(name), new.get(name)
            if before and after:
                same = self.alike(before, after)
            else:
                others, own = (new, old) if before else (old, new)
                same = any(self.alike(own[name], others[n]) for n in others if n not in own)
            if not same:
                yield _formulas(subject, name, before, after)


def _formulas(subject: str, name: str | None, old: Formula | None, new: Formula | None) -> Detail:
    effect = "added" if not old else "dropped" if not new else None
    return Detail(subject, old.text if old else None, new.text if new else None, name, (), effect)


def _as_written(subject: str, old: Body, new: Body) -> Detail:
    before, after = (isinstance(b, Literal) and isinstance(b.value, Unknown) for b in (old, new))
    effect = "became known" if before else "no longer known" if after else None
    return Detail(subject, in_one_line(old), in_one_line(new), effect=effect)


def _conjunction(formulas: Iterable[Formula]) -> Formula | None:
    return _joined(ast.And(), list(formulas))


def _joined(operator: ast.boolop, formulas: list[Formula]) -> Formula | None:
    """Only fit for telling whether two things are alike: its parts cannot be quoted."""
    if not formulas:
        return None
    tree = ast.BoolOp(operator, [formula.tree for formula in formulas])
    return Formula("", tree, (), (), formulas[0].place)


def _walkable(body: Walkable | AllOf) -> Walkable:
    if not isinstance(body, AllOf):
        return body
    verdict = _conjunction(condition.formula for condition in body.conditions)
    assert verdict
    return (
        _joined(ast.Or(), [body.unless or parse_formula("false", verdict.place), verdict])
        or verdict
    )


def _outline(body: Walkable) -> object:
    """Equal for texts that differ only in spelling, which spares walking them."""
    match body:
        case Literal():
            return value_key(body.value)
        case Formula():
            return "formula", spelling(body.tree)
        case Table():
            return [(axis.name, axis.keys) for axis in body.axes], value_key(body.cells)
        case Cases():
            return [(case.when and _outline(case.when), _outline(case.body)) for case in body.cases]
    return body.text


def _settings(old: Wording, new: Wording) -> Iterator[Detail]:
    before, after = old.rule.unit, new.rule.unit
    if before and after and not common(before, after):
        yield Detail("unit", before.symbol, after.symbol)
    calendars = [side.rules.book.calendar for side in (old, new)]
    if calendars[0] != calendars[1] and _counts_days(new.rule.body):
        first, second = (calendar.name if calendar else "none" for calendar in calendars)
        yield Detail("calendar", first, second)


def _counts_days(body: Body) -> bool:
    if isinstance(body, Procedure):
        return "calendar" in signature(registered()[body.name]).parameters
    nodes = (n for part in parts(body) if isinstance(part, Formula) for n in ast.walk(part.tree))
    calls = (n.func for n in nodes if isinstance(n, ast.Call) and not n.keywords)
    return any(isinstance(f, ast.Name) and FUNCTIONS[f.id].takes_calendar for f in calls)
