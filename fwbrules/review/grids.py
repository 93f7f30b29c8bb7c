"""Two texts of one table as one grid, in which each cell holds both of its values."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeGuard

from fwbrules.analysis.names import Names, Wording, known_names, scale_of
from fwbrules.analysis.scales import Choices, Line, Term
from fwbrules.model.bodies import Axis, Table
from fwbrules.model.comparisons import of_key
from fwbrules.model.formula import Formula
from fwbrules.review.detail import Detail
from fwbrules.values.literals import Value


class Overlay(NamedTuple):
    scope: tuple[Term, ...]
    """Where the table applies."""
    rows: list[Term]
    columns: list[Term]
    cells: list[list[tuple[Value, Value]]]


def overlay(old: Wording, new: Wording, details: Sequence[Detail]) -> Overlay | None:
    """None unless the texts differ only within one table with columns, and no cell is lacking."""
    tables = [part for side in (old, new) for part in side.rule.parts() if _is_grid(part)]
    if len(tables) != 2 or [*map(_frame, old.rule.parts())] != [*map(_frame, new.rule.parts())]:
        return None
    before, after = tables
    axes = {axis.name for axis in after.axes}
    scope, *others = {tuple(t for t in detail.region if t.name not in axes) for detail in details}
    formulas = (part for part in new.rule.parts() if isinstance(part, Formula))
    if others or any(axes.intersection(formula.names) for formula in formulas):
        return None  # another case may take some of its cells
    names = known_names(old, new)
    rows, columns = (
        dict(_keys(*pair, names)) for pair in zip(before.axes, after.axes, strict=True)
    )
    if any(position < 0 for pair in (*rows, *columns) for position in pair):
        return None
    cells = [[(before.cells[i][j], after.cells[k][m]) for j, m in columns] for i, k in rows]
    return Overlay(scope, [*rows.values()], [*columns.values()], cells)


def _is_grid(part: object) -> TypeGuard[Table]:
    return isinstance(part, Table) and part.columns is not None


def _frame(part: Any) -> object:
    """All of a part but the keys and cells of a grid."""
    return [axis.name for axis in part.axes] if _is_grid(part) else getattr(part, "text", part)


def _keys(old: Axis, new: Axis, names: Names) -> Iterator[tuple[tuple[int, int], Term]]:
    """Each stretch that lies within one key of either table, with the positions of both keys."""
    tests = [[of_key(axis.name, key) for key in axis.keys] for axis in (old, new)]
    scale = scale_of(new.name, [test for side in tests for test in side if test], names)
    assert isinstance(scale, Choices | Line)
    fits = [[scale.where(t.operator, t.value) if t else scale.all for t in side] for side in tests]
    pieces: dict[tuple[int, int], set[int]] = {}
    for piece in sorted(scale.all, reverse=isinstance(scale, Line)):
        was, now = (next((n for n, fit in enumerate(side) if piece in fit), -1) for side in fits)
        pieces.setdefault((was, now), set()).add(piece)
    return ((pair, scale.term(frozenset(own))) for pair, own in pieces.items())
