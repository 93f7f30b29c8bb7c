"""Where two texts give different things: region by region, merged where alike."""

import ast
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field

from fwbrules.analysis.leaves import NO_CELL, Leaf, Walkable, leaves, literal
from fwbrules.analysis.names import Names
from fwbrules.analysis.reach import listed_values
from fwbrules.analysis.scales import Choices, Line, Pieces
from fwbrules.analysis.space import Box, Space
from fwbrules.model.bodies import Table, parts
from fwbrules.review import direction
from fwbrules.review.detail import Detail, Shown
from fwbrules.values.literals import Unknown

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
    tables = [part for body in (old, new) for part in parts(body) if isinstance(part, Table)]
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
    return (-max(pieces),) if isinstance(space.scales[key], Line) else tuple(sorted(pieces))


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
