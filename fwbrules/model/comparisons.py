"""Where a rule compares a name with a fixed value: in a table's keys, or in a formula."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from fwbrules.model.bodies import Band, Key, Literal, LookupTable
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
"""The operator that says the same when the two sides change places."""
ORDERINGS = tuple(MIRRORS)
MEMBERSHIPS = (ast.In, ast.NotIn)


class FixedComparison(NamedTuple):
    """A test such as `reference_price < 8.00 EUR`, with the name on the left."""

    name: str
    operator: Operator
    value: Value

    @property
    def values(self) -> tuple[Value, ...]:
        """The entries of the list after `in`; after any other operator, the one value."""
        listed = self.operator in MEMBERSHIPS
        return self.value if listed and isinstance(self.value, tuple) else (self.value,)


def sides(node: ast.Compare) -> tuple[ast.expr, Operator, ast.expr]:
    return node.left, type(node.ops[0]), node.comparators[0]


def of_key(name: str, key: Key) -> FixedComparison | None:
    """The test that a table's key stands for; None for `otherwise`, which tests nothing."""
    if isinstance(key, Band):
        return None if key.bound is None else FixedComparison(name, key.operator, key.bound)
    return FixedComparison(name, ast.Eq, key)


def of_node(node: ast.Compare, fixed: Mapping[str, Value] = {}) -> FixedComparison | None:
    """A comparison of a formula, if one side is a name and the other a fixed value.

    A name in `fixed` counts as the value that it has there.
    """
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
    """Every such test in `parts`, with its line and the verb that a message uses for it."""
    for part in parts:
        if isinstance(part, LookupTable):
            for axis in part.axes:
                for key, place in zip(axis.keys, axis.places, strict=True):
                    if found := of_key(axis.name, key):
                        yield found, place, "has the key"
        elif isinstance(part, Formula):
            for node in ast.walk(part.tree):
                if isinstance(node, ast.Compare) and (found := of_node(node, fixed)):
                    yield found, part.place, "compares with"
