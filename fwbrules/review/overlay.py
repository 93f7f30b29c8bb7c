"""Two texts of one table as one grid, in which each cell holds both of its values."""

from collections.abc import Sequence
from typing import NamedTuple, TypeGuard

from fwbrules.analysis.names import Names, RuleInContext, known_names, scale_of
from fwbrules.analysis.scales import Choices, OrderedScale, Term
from fwbrules.model.bodies import Axis, Literal, LookupTable
from fwbrules.model.comparisons import of_key
from fwbrules.model.formula import Formula
from fwbrules.review.details import Detail
from fwbrules.values.literals import Value


class Overlay(NamedTuple):
    """The rows and columns that both texts tell apart, and each cell before and after."""

    scope: tuple[Term, ...]
    """Where the table applies."""
    rows: list[Term]
    columns: list[Term]
    cells: list[list[tuple[Value, Value]]]


def overlay(old: RuleInContext, new: RuleInContext, details: Sequence[Detail]) -> Overlay | None:
    """None unless the texts differ only within one table with columns, and no cell is lacking."""
    tables = [part for side in (old, new) for part in side.rule.parts() if _has_columns(part)]
    if len(tables) != 2 or _around_the_grid(old) != _around_the_grid(new):
        return None
    before, after = tables
    axes = {axis.name for axis in after.axes}
    scopes = {tuple(term for term in each.region if term.name not in axes) for each in details}
    formulas = (part for part in new.rule.parts() if isinstance(part, Formula))
    if len(scopes) > 1 or any(axes.intersection(formula.names) for formula in formulas):
        return None  # another case may take some of its cells
    names = known_names(old, new)
    rows, columns = (
        _common_keys(*pair, names) for pair in zip(before.axes, after.axes, strict=True)
    )
    if rows is None or columns is None:
        return None
    cells = [
        [
            (before.cells[old_row][old_column], after.cells[new_row][new_column])
            for old_column, new_column in columns
        ]
        for old_row, new_row in rows
    ]
    return Overlay(scopes.pop(), list(rows.values()), list(columns.values()), cells)


def _has_columns(part: object) -> TypeGuard[LookupTable]:
    return isinstance(part, LookupTable) and part.columns is not None


def _around_the_grid(side: RuleInContext) -> list[object]:
    """All of a text but the keys and cells of its tables with columns."""

    def outline(part: Literal | LookupTable | Formula) -> object:
        if _has_columns(part):
            return [axis.name for axis in part.axes]
        return part.text if isinstance(part, Formula) else part

    return [outline(part) for part in side.rule.parts()]


def _common_keys(old: Axis, new: Axis, names: Names) -> dict[tuple[int, int], Term] | None:
    """Each stretch that lies within one key of either table, by the positions of those two keys.

    None if either table has no key for some value.
    """
    tests = [[of_key(axis.name, key) for key in axis.keys] for axis in (old, new)]
    scale = scale_of(new.name, [test for side in tests for test in side if test], names)
    assert isinstance(scale, Choices | OrderedScale)
    old_keys, new_keys = (
        [scale.where(test.operator, test.value) if test else scale.all for test in side]
        for side in tests
    )
    stretches: dict[tuple[int, int], set[int]] = {}
    for piece in sorted(scale.all, reverse=isinstance(scale, OrderedScale)):
        was = next((position for position, held in enumerate(old_keys) if piece in held), None)
        now = next((position for position, held in enumerate(new_keys) if piece in held), None)
        if was is None or now is None:
            return None
        stretches.setdefault((was, now), set()).add(piece)
    return {positions: scale.term(frozenset(pieces)) for positions, pieces in stretches.items()}
