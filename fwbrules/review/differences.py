"""What differs in meaning between two texts of one rule."""

import ast
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import assert_never

from fwbrules.analysis.canonical import formula_nodes, value_key
from fwbrules.analysis.leaves import (
    NO_CELL,
    Leaf,
    Walkable,
    every,
    halts,
    joined,
    leaves,
    literal,
    walkable,
)
from fwbrules.analysis.names import Names, Wording, known_names
from fwbrules.analysis.scales import Choices, OrderedScale, Pieces, listed_values
from fwbrules.analysis.space import NOT_IN_FORCE, Box, Space, TooIntricate
from fwbrules.model.bodies import (
    AllOf,
    Body,
    Cases,
    Condition,
    Duty,
    Grounds,
    Literal,
    LookupTable,
    Procedure,
    parts,
)
from fwbrules.model.formula import Formula, parse_formula
from fwbrules.model.inputs import Input
from fwbrules.model.procedures import takes_calendar
from fwbrules.model.rule import Rule
from fwbrules.review import details as direction
from fwbrules.review.details import BECAME_KNOWN, NO_LONGER_KNOWN, Detail, Shown
from fwbrules.review.wording import in_one_line, quoting
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Unknown, describe
from fwbrules.values.quantity import Mismatch
from fwbrules.values.units import BARE, Unit, common

# Where two texts give different things: region by region, merged where alike.


NOW_FAILS = "now an error where a value is none"
_NOT_TAKEN = Leaf(("not taken",), "")


@dataclass
class _Group:
    """The regions in which one thing becomes one other thing."""

    old: Leaf
    new: Leaf
    field_name: str | None
    boxes: list[Box] = field(default_factory=list)
    differs: bool = False
    fails: bool = False
    inferred: set[str] = field(default_factory=set)


def differences(old: Walkable, new: Walkable, names: Names, stricter: str | None) -> list[Detail]:
    """Raises `TooIntricate`, or `Mismatch` for keys that have no common order."""
    space = Space((new, old), names)
    groups: dict[Hashable, _Group] = {}
    for box, whole_old, whole_new in _pairs(space, old, new):
        for name, before, after in _fields(whole_old, whole_new):
            differs = before.key != after.key
            fails = differs and after.none is not None
            if before.formula and after.formula:  # a changed formula is shown whole
                before, after = _whole(before), _whole(after)
            group = groups.setdefault((name, before.key, after.key), _Group(before, after, name))
            group.boxes.append(box)
            group.differs |= differs
            group.fails |= fails and after.none is None
            sides = {"old": whole_old, "new": whole_new}
            group.inferred.update(side for side in sides if differs and sides[side].inferred)
    # The case, then the column, then the band: "product equity, class 2, from 8.00 EUR".
    tables = [part for body in (old, new) for part in parts(body) if isinstance(part, LookupTable)]
    axes = {axis.name for table in tables for axis in table.axes}
    keys = sorted(space.scales, key=lambda k: (not isinstance(space.scales[k], Choices), k in axes))
    found = [
        (box, group)
        for group in groups.values()
        if group.differs
        for box in _merged(group.boxes, keys, space)
    ]
    found.sort(key=lambda each: [_rank(space, key, each[0][key]) for key in keys])
    details = (_detail(space, box, group, stricter) for box, group in found)
    return sorted(details, key=lambda detail: detail.effect == direction.BECAME_KNOWN)


def _pairs(space: Space, old: Walkable, new: Walkable) -> Iterator[tuple[Box, Leaf, Leaf]]:
    """A word that only the old text takes is left to the change of its input."""
    common: dict[str, Pieces] = {}
    for name, scale in list(space.scales.items()):
        if isinstance(scale, Choices) and name in space.names.old and name in space.names.new:
            sides = (listed_values(space.names.old[name]), listed_values(space.names.new[name]))
            before, after = (scale.where(ast.In, values) for values in sides)
            if after - before:
                only_new = leaves(space, new, {**common, name: after - before})
                yield from ((box, _NOT_TAKEN, leaf) for box, leaf in only_new)
            if before != after:
                common[name] = before & after
    if all(common.values()):
        for region, leaf in leaves(space, old, common):
            yield from ((box, leaf, other) for box, other in leaves(space, new, region))


def _fields(old: Leaf, new: Leaf) -> Iterator[tuple[str | None, Leaf, Leaf]]:
    if isinstance(old.value, Mapping) and isinstance(new.value, Mapping):
        for name in {**old.value, **new.value}:
            sides = [literal(v[name]) if name in v else NO_CELL for v in (old.value, new.value)]
            yield name, sides[0], sides[1]
    else:
        yield None, old, new


def _whole(leaf: Leaf) -> Leaf:
    formula = leaf.formula
    assert formula
    return Leaf(("formula", formula.text), formula.text, formula=formula, node=formula.tree)


def _merged(boxes: list[Box], keys: list[str], space: Space) -> list[Box]:
    """Joins regions that differ on one scale only, until none do."""
    rows = [tuple(box.get(key, space.scales[key].all) for key in keys) for box in boxes]
    count = None
    while count != len(rows):
        count = len(rows)
        for index in reversed(range(len(keys))):
            joined: dict[tuple[tuple[Pieces, ...], tuple[Pieces, ...]], Pieces] = {}
            for row in rows:
                others = row[:index], row[index + 1 :]
                joined[others] = joined.get(others, frozenset()) | row[index]
            rows = [(*left, pieces, *right) for (left, right), pieces in joined.items()]
    return [dict(zip(keys, row, strict=True)) for row in rows]


def _rank(space: Space, key: str, pieces: Pieces) -> tuple[int, ...]:
    return (-max(pieces),) if isinstance(space.scales[key], OrderedScale) else tuple(sorted(pieces))


def _detail(space: Space, box: Box, group: _Group, stricter: str | None) -> Detail:
    old, new = group.old, group.new
    cut = [(space.scales[key], own) for key, own in box.items() if own != space.scales[key].all]
    computed = any(leaf.formula and leaf.value is None for leaf in (old, new))
    effect, note = None, NOW_FAILS if group.fails else None
    if old is _NOT_TAKEN:
        effect = "added"
    elif isinstance(old.value, Unknown):
        effect = direction.BECAME_KNOWN
    elif isinstance(new.value, Unknown):
        effect = direction.NO_LONGER_KNOWN
    elif not (computed or old.halt or new.halt):
        effect = direction.effect(old.value, new.value, stricter)
        note = None if effect else direction.break_even(old.value, new.value, stricter)
    return Detail(
        subject="formula" if computed else "value",
        old=None if old is _NOT_TAKEN else Shown(old.text, old.node, old.value),
        new=Shown(new.text, new.node, new.value),
        name=group.field_name,
        region=tuple(scale.term(own) for scale, own in cut),
        effect=effect,
        note=note,
        inferred=tuple(sorted(group.inferred, reverse=True)),
    )


# What differs between two declarations of a rule's inputs.


def input_details(before: Wording, after: Wording) -> Iterator[Detail]:
    """That a text reads another name shows in its body, so only those of both are compared."""
    old, new = before.inputs, after.inputs
    for name in (after.rule.id, *(name for name in before.rule.reads if name in after.rule.reads)):
        if name in old and name in new:
            yield from _input(name, old[name], new[name])
        elif name in old or name in new:
            was, now = (
                "derived unless supplied" if name in s else "always derived" for s in (old, new)
            )
            yield Detail("input", was, now, name)


def _input(name: str, old: Input, new: Input) -> Iterator[Detail]:
    if old.kind == new.kind == "choice" and old.takes_none == new.takes_none:
        if dropped := [describe(word) for word in old.choices if word not in new.choices]:
            yield Detail("choices", ", ".join(dropped), None, name, effect="dropped")
        if added := [describe(word) for word in new.choices if word not in old.choices]:
            yield Detail("choices", None, ", ".join(added), name, effect="added")
    elif _range(old) != _range(new):
        yield Detail("input", _accepts(old), _accepts(new), name)
    if (old.has_default, value_key(old.default)) != (new.has_default, value_key(new.default)):
        yield Detail("input", _default(old), _default(new), name)
    for key in {**old.fields, **new.fields}:
        before, after = old.fields.get(key), new.fields.get(key)
        if before and after:
            yield from _input(f"{name}.{key}", before, after)
        else:
            sides = before.accepts if before else None, after.accepts if after else None
            yield Detail("input", *sides, f"{name}.{field}", effect="added" if after else "dropped")


def _range(declared: Input) -> object:
    """The unit counts even if the bounds agree, for a bare number is read in it."""
    zone = declared.timezone if declared.kind in ("date", "datetime") else None
    sets = set(declared.units), set(declared.bounds), set(declared.choices)
    more = declared.unique, zone, declared.empty_fails
    return declared.kind, sets, declared.whole, declared.takes_none, more


def _accepts(declared: Input) -> str:
    zone = declared.timezone if declared.kind in ("date", "datetime") else None
    return (
        declared.accepts
        + ", or none" * (declared.takes_none and not declared.nullable)
        + f" in {zone}" * bool(zone)
        + f", each {declared.unique} once" * bool(declared.unique)
        + f", an empty cell failing {declared.empty_fails}" * bool(declared.empty_fails)
    )


def _default(declared: Input) -> str:
    return f"default {describe(declared.default)}" if declared.has_default else "no default"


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
        case LookupTable():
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
    if str(calendars[0]) != str(calendars[1]) and _counts_days(new.rule):
        first, second = (str(calendar or "none") for calendar in calendars)
        yield Detail("calendar", first, second)


def _counts_days(rule: Rule) -> bool:
    if isinstance(rule.body, Procedure) and takes_calendar(rule.body.name):
        return True
    calls = (n for n in formula_nodes(rule.parts()) if isinstance(n, ast.Call) and not n.keywords)
    return any(FUNCTIONS[ast.unparse(call.func)].takes_calendar for call in calls)
