"""What differs in meaning between two texts of one rule."""

import ast
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import assert_never

from fwbrules.analysis.canonical import formula_nodes
from fwbrules.analysis.halts import halts
from fwbrules.analysis.leaves import Walkable, every, joined, walkable
from fwbrules.analysis.names import Names, Wording, known_names
from fwbrules.analysis.space import NOT_IN_FORCE, TooIntricate
from fwbrules.model.bodies import (
    AllOf,
    Body,
    Cases,
    Condition,
    Duty,
    Grounds,
    Literal,
    Procedure,
    Table,
)
from fwbrules.model.formula import Formula, parse_formula
from fwbrules.model.registry import takes_calendar
from fwbrules.model.rule import Rule
from fwbrules.review.declarations import input_details
from fwbrules.review.detail import Detail, Shown
from fwbrules.review.direction import BECAME_KNOWN, NO_LONGER_KNOWN
from fwbrules.review.regions import NOW_FAILS, differences
from fwbrules.review.statement import in_one_line, quoting
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Unknown
from fwbrules.values.quantity import Mismatch
from fwbrules.values.units import BARE, Unit, common

_SUBTLE = "differs where a part is none or unknown, or cannot be worked out"


def compare(old: Wording, new: Wording) -> tuple[Detail, ...]:
    """Empty if the two mean the same."""
    if old.rule is new.rule:
        return ()
    comparison = _Comparison(old, new)
    return (
        *comparison.bodies(old.rule.body, new.rule.body),
        *comparison.requirements(old.rule.requires, new.rule.requires),
        *input_details(old, new),
        *_settings(old, new, comparison.names.unit_counts),
    )


class _Comparison:
    def __init__(self, old: Wording, new: Wording) -> None:
        self.sides = old, new
        self.names = known_names(old, new)
        self.stricter = new.rule.stricter or old.rule.stricter

    @cached_property
    def wary(self) -> Names:
        return self.names._replace(halts=halts(self.sides))

    def bodies(self, old: Body, new: Body) -> Iterable[Detail]:
        if isinstance(old, AllOf) and isinstance(new, AllOf):
            return self.conditions(old, new)
        if isinstance(old, Procedure) and isinstance(new, Procedure) and old.name == new.name:
            return self.named("argument", old.arguments, new.arguments)
        if isinstance(old, Procedure) or isinstance(new, Procedure):
            return [_as_written("procedure", old, new)]
        details = self.regions(walkable(old), walkable(new))
        if details and (isinstance(old, AllOf) or isinstance(new, AllOf)):
            return self.recast(old, new) or [_as_written("formula", old, new)]
        if isinstance(old, Duty) or isinstance(new, Duty):
            return [detail._replace(subject="duty") for detail in details]
        return details

    def recast(self, old: Body, new: Body) -> list[Detail]:
        """A formula that became a list of conditions, or the reverse, is compared as one."""
        listed = next(body for body in (old, new) if isinstance(body, AllOf))
        stated = Grounds(listed.conditions[0].grounds.citation)
        before, after = _as_conditions(old, stated), _as_conditions(new, stated)
        details = self.conditions(before, after) if before and after else ()
        return [d._replace(name=None) if (d.name or "").isdigit() else d for d in details]

    def regions(self, old: Walkable, new: Walkable) -> list[Detail]:
        """All that can go wrong in the texts is looked into only if nothing plainer differs."""
        if _outline(old) == _outline(new):
            return []
        try:
            return differences(old, new, self.names, self.stricter) or [
                detail._replace(note=detail.note or _SUBTLE)
                for detail in differences(old, new, self.wary, self.stricter)
            ]
        except (TooIntricate, Mismatch):
            return [_as_written("formula", old, new)]

    def alike(self, old: Formula | None, new: Formula | None) -> bool:
        return not self.regions(old, new) if old and new else old is new

    def conditions(self, old: AllOf, new: AllOf) -> Iterator[Detail]:
        before, after = ({c.name: c.formula for c in body.conditions} for body in (old, new))
        if not self.alike(every(old), every(new)):
            readings = {
                side: {c.name for c in body.conditions if c.grounds.basis == "inferred"}
                for side, body in (("old", old), ("new", new))
            }
            found = list(self.named("condition", before, after))
            ends = (self.wary.halts or {}).values() if list(before) != list(after) else ()
            if not found and any(NOT_IN_FORCE in each for each in ends):  # or an error comes first
                yield Detail("condition", ", ".join(before), ", ".join(after), note=_SUBTLE)
            for detail in found:
                sides = tuple(side for side in readings if detail.name in readings[side])
                yield detail._replace(inferred=sides)
        if not self.alike(old.unless, new.unless):
            yield _formulas("exemption", None, old.unless, new.unless)

    def requirements(self, old: Sequence[Formula], new: Sequence[Formula]) -> Iterator[Detail]:
        before, after = ({formula.text: formula for formula in side} for side in (old, new))
        if not self.alike(*(joined(ast.And(), side) if side else None for side in (old, new))):
            found = [d._replace(name=None) for d in self.named("requirement", before, after)]
            yield from found or [Detail("requirement", "; ".join(before), "; ".join(after))]

    def named(
        self, subject: str, old: Mapping[str, Formula], new: Mapping[str, Formula]
    ) -> Iterator[Detail]:
        """Formulas are paired by name; one that only got another name is no change."""
        for name in {**old, **new}:
            before, after = old.get(name), new.get(name)
            if before and after:
                if found := self.regions(before, after):
                    note = next((d.note for d in found if d.note in (NOW_FAILS, _SUBTLE)), None)
                    yield _formulas(subject, name, before, after)._replace(note=note)
                continue
            others, own = (new, old) if before else (old, new)
            if not any(self.alike(own[name], others[n]) for n in others if n not in own):
                yield _formulas(subject, name, before, after)


def _outline(body: Walkable) -> object:
    """Equal for texts that differ only in their layout, which spares walking them."""
    match body:
        case Literal():
            return repr(body.value)
        case Formula():
            return "formula", ast.dump(body.tree)
        case Table():
            return repr((body.axes, body.cells))
        case Cases():
            return [(c.when and _outline(c.when), _outline(c.body)) for c in body.cases]
    assert_never(body)


def _formulas(subject: str, name: str | None, old: Formula | None, new: Formula | None) -> Detail:
    effect = "added" if not old else "dropped" if not new else None
    return quoting(subject, name, old, new)._replace(effect=effect)


def _as_written(subject: str, old: Body, new: Body) -> Detail:
    before, after = (isinstance(b, Literal) and isinstance(b.value, Unknown) for b in (old, new))
    effect = BECAME_KNOWN if before else NO_LONGER_KNOWN if after else None
    was, now = (Shown(in_one_line(body), getattr(body, "tree", None)) for body in (old, new))
    return Detail(subject, was, now, effect=effect)


def _as_conditions(body: Body, grounds: Grounds) -> AllOf | None:
    """The parts of a formula that `and` joins, each named by its position."""
    if not isinstance(body, Formula):
        return body if isinstance(body, AllOf) else None
    tree = ast.parse(body.text, mode="eval").body
    joined = tree.values if isinstance(tree, ast.BoolOp) and type(tree.op) is ast.And else [tree]
    texts = (ast.get_source_segment(body.text, node) or "" for node in joined)
    formulas = (parse_formula(text, body.place) for text in texts)
    return AllOf(tuple(Condition(str(n), f, grounds) for n, f in enumerate(formulas)), None)


def _settings(old: Wording, new: Wording, unit_counts: bool) -> Iterator[Detail]:
    def scales(side: Wording) -> set[object]:
        kinds = side.kinds.in_own_unit(side.kinds.body(side.rule.body)) or [side.rule.unit or BARE]
        units = (kind for kind in kinds if isinstance(kind, Unit))
        return {(unit.kind == "ratio", unit.scale if unit_counts else None) for unit in units}

    before, after = old.rule.unit, new.rule.unit
    clash = before and after and not common(before, after)
    if clash or (before is not after and scales(old) != scales(new)):
        yield Detail("unit", before.symbol if before else "none", after.symbol if after else "none")
    calendars = [side.rules.book.calendar for side in (old, new)]
    if calendars[0] != calendars[1] and _counts_days(new.rule):
        first, second = (calendar.name if calendar else "none" for calendar in calendars)
        yield Detail("calendar", first, second)


def _counts_days(rule: Rule) -> bool:
    if isinstance(rule.body, Procedure) and takes_calendar(rule.body.name):
        return True
    calls = (n for n in formula_nodes(rule.parts()) if isinstance(n, ast.Call) and not n.keywords)
    return any(FUNCTIONS[ast.unparse(call.func)].takes_calendar for call in calls)
