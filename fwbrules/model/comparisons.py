"""Where a text holds a name against a fixed value: in a table's keys, or in a formula."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from fwbrules.model.bands import Band
from fwbrules.model.bodies import Key, Literal, LookupTable
from fwbrules.model.formula import Formula
from fwbrules.model.source import Place
from fwbrules.values.literals import Value

Operator: TypeAlias = type[ast.cmpop]

MIRRORS: dict[Operator, Operator] = {
    ast.Lt: ast.Gt,
    ast.Gt: ast.Lt,
    ast.LtE: ast.GtE,
    ast.GtE: ast.LtE,
}
ORDERINGS, MEMBERSHIPS = tuple(MIRRORS), (ast.In, ast.NotIn)


class FixedComparison(NamedTuple):
    name: str
    operator: Operator
    value: Value

    @property
    def values(self) -> tuple[Value, ...]:
        """Each of the list after `in`, or else the one value."""
        listed = self.operator in MEMBERSHIPS
        return self.value if listed and isinstance(self.value, tuple) else (self.value,)


def sides(node: ast.Compare) -> tuple[ast.expr, Operator, ast.expr]:
    return node.left, type(node.ops[0]), node.comparators[0]


def of_key(name: str, key: Key) -> FixedComparison | None:
    """None for `otherwise`."""
    if isinstance(key, Band):
        return None if key.bound is None else FixedComparison(name, key.operator, key.bound)
    return FixedComparison(name, ast.Eq, key)


def of_node(node: ast.Compare, fixed: Mapping[str, Value] = {}) -> FixedComparison | None:
    """With the name on the left. Those in `fixed` count as their values."""
    left, operator, right = sides(node)
    for name, op, other in (
        (left, operator, right),
        (right, MIRRORS.get(operator, operator), left),
    ):
        if isinstance(name, ast.Name) and name.id not in fixed:
            if isinstance(other, ast.Constant):
                return FixedComparison(name.id, op, other.value)  # type: ignore[arg-type]
            is_member = other is left and op in MEMBERSHIPS
            if isinstance(other, ast.Name) and other.id in fixed and not is_member:
                return FixedComparison(name.id, op, fixed[other.id])
    return None


def comparisons(
    parts: Iterable[Literal | LookupTable | Formula], fixed: Mapping[str, Value] = {}
) -> Iterator[tuple[FixedComparison, Place, str]]:
    """Each with its line, and the words that lead up to its value in a message."""
    for part in parts:
        for axis in part.axes if isinstance(part, LookupTable) else ():
            for key, place in zip(axis.keys, axis.places, strict=True):
                if found := of_key(axis.name, key):
                    yield found, place, "has the key"
        if isinstance(part, Formula):
            for node in ast.walk(part.tree):
                if isinstance(node, ast.Compare) and (found := of_node(node, fixed)):
                    yield found, part.place, "compares with"
