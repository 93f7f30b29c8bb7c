"""Where two texts give different things: region by region, merged where they differ alike."""

import ast
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field

from fwbrules.analysis.leaves import NO_CELL, Leaf, Walkable, leaves, literal
from fwbrules.analysis.names import Names
from fwbrules.analysis.scales import Choices, OrderedScale, Pieces, listed_values
from fwbrules.analysis.space import Box, Space
from fwbrules.model.bodies import LookupTable, parts
from fwbrules.review.details import BECAME_KNOWN, NO_LONGER_KNOWN, Detail, break_even, direction
from fwbrules.values.literals import Unknown

NOW_FAILS = "now an error where a value is none"

# What the old text gives for a choice that only the new text takes.
_NOT_TAKEN = Leaf(("not taken",), "")


@dataclass
class _Transition:
    """The regions in which one thing becomes one other thing."""

    old: Leaf
    new: Leaf
    field_name: str | None
    boxes: list[Box] = field(default_factory=list)
    differs: bool = False
    now_fails: bool = False
    inferred: set[str] = field(default_factory=set)


def differing_regions(
    old: Walkable, new: Walkable, names: Names, stricter: str | None
) -> list[Detail]:
    """A detail for each region in which the texts differ, those that merely became known last.

    Raises `TooIntricate`, or `Mismatch` for keys that have no common order.
    """
    space = Space((new, old), names)
    transitions = _transitions(space, old, new)
    keys = _reading_order(space, old, new)
    found = [
        (box, transition)
        for transition in transitions
        if transition.differs
        for box in _merged(transition.boxes, keys, space)
    ]
    found.sort(key=lambda each: [_rank(space, key, each[0][key]) for key in keys])
    details = (_detail(space, box, transition, stricter) for box, transition in found)
    return sorted(details, key=lambda detail: detail.effect == BECAME_KNOWN)


def _transitions(space: Space, old: Walkable, new: Walkable) -> list[_Transition]:
    found: dict[Hashable, _Transition] = {}
    for box, whole_old, whole_new in _pairs(space, old, new):
        for name, before, after in _fields(whole_old, whole_new):
            differs = before.key != after.key
            met_a_none = after.none is not None
            if before.formula and after.formula:  # a changed formula is shown whole
                before, after = _whole_formula(before), _whole_formula(after)
            key = name, before.key, after.key
            transition = found.setdefault(key, _Transition(before, after, name))
            transition.boxes.append(box)
            if not differs:
                continue
            transition.differs = True
            if met_a_none and after.none is None:  # the whole formula no longer shows it
                transition.now_fails = True
            if whole_old.inferred:
                transition.inferred.add("old")
            if whole_new.inferred:
                transition.inferred.add("new")
    return list(found.values())


def _pairs(space: Space, old: Walkable, new: Walkable) -> Iterator[tuple[Box, Leaf, Leaf]]:
    """Each region with what the two texts give in it.

    A choice that only the old text takes has no region: the change of its input tells of it.
    """
    common: dict[str, Pieces] = {}
    for name, scale in list(space.scales.items()):
        if isinstance(scale, Choices) and name in space.names.old and name in space.names.new:
            before = scale.where(ast.In, listed_values(space.names.old[name]))
            after = scale.where(ast.In, listed_values(space.names.new[name]))
            if after - before:
                for box, leaf in leaves(space, new, {**common, name: after - before}):
                    yield box, _NOT_TAKEN, leaf
            if before != after:
                common[name] = before & after
    if all(common.values()):
        for region, old_leaf in leaves(space, old, common):
            for box, new_leaf in leaves(space, new, region):
                yield box, old_leaf, new_leaf


def _fields(old: Leaf, new: Leaf) -> Iterator[tuple[str | None, Leaf, Leaf]]:
    """Two mappings are compared field by field, and anything else whole."""
    if isinstance(old.value, Mapping) and isinstance(new.value, Mapping):
        for name in {**old.value, **new.value}:
            before = literal(old.value[name]) if name in old.value else NO_CELL
            after = literal(new.value[name]) if name in new.value else NO_CELL
            yield name, before, after
    else:
        yield None, old, new


def _whole_formula(leaf: Leaf) -> Leaf:
    formula = leaf.formula
    assert formula
    return Leaf(("formula", formula.text), formula.text, formula=formula, node=formula.tree)


def _reading_order(space: Space, old: Walkable, new: Walkable) -> list[str]:
    """The case, then the column, then the band: "product equity, class 2, from 8.00 EUR"."""
    tables = [part for body in (old, new) for part in parts(body) if isinstance(part, LookupTable)]
    axes = {axis.name for table in tables for axis in table.axes}
    return sorted(space.scales, key=lambda k: (not isinstance(space.scales[k], Choices), k in axes))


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
    """Bands run from the highest down, as the sources print them; choices keep their order."""
    if isinstance(space.scales[key], OrderedScale):
        return (-max(pieces),)
    return tuple(sorted(pieces))


def _detail(space: Space, box: Box, transition: _Transition, stricter: str | None) -> Detail:
    old, new = transition.old, transition.new
    is_computed = any(leaf.formula and leaf.value is None for leaf in (old, new))
    effect = None
    note = NOW_FAILS if transition.now_fails else None
    if old is _NOT_TAKEN:
        effect = "added"
    elif isinstance(old.value, Unknown):
        effect = BECAME_KNOWN
    elif isinstance(new.value, Unknown):
        effect = NO_LONGER_KNOWN
    elif not (is_computed or old.halt or new.halt):
        effect = direction(old.value, new.value, stricter)
        note = None if effect else break_even(old.value, new.value, stricter)
    scales = space.scales
    return Detail(
        subject="formula" if is_computed else "value",
        old=None if old is _NOT_TAKEN else old.text,
        new=new.text,
        name=transition.field_name,
        region=tuple(scales[key].term(own) for key, own in box.items() if own != scales[key].all),
        effect=effect,
        note=note,
        inferred=tuple(side for side in ("old", "new") if side in transition.inferred),
        values=(old.value, new.value),
        trees=(old.node, new.node),
    )
