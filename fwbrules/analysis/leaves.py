"""What a text gives in each region of a space.

A text is walked as the evaluator would walk it, but with a whole region in place of one set of
inputs: each test cuts the region in two. So a table, a list of cases and a formula can be compared.
"""

import ast
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, assert_never

from fwbrules.analysis.canonical import value_key, written
from fwbrules.analysis.space import Box, Every, Space
from fwbrules.model.bodies import AllOf, Axis, Cases, Duty, Literal, Table
from fwbrules.model.formula import Formula
from fwbrules.values.literals import Value, describe

Walkable: TypeAlias = Literal | Table | Formula | Cases


class Leaf(NamedTuple):
    """What a text gives in a region. Leaves with one `key` mean the same."""

    key: Hashable
    text: str
    value: Value = None
    formula: Formula | None = None
    """The formula that led to it."""
    inferred: bool = False
    lacking: Axis | None = None
    """The rows or columns in which no key fits."""
    node: ast.expr | None = None
    """The expression that `text` quotes."""


NO_CELL = Leaf(("no cell",), "no entry")
FAILS = Leaf(("fails",), "an error")
"""Where a condition measures a name that is none."""


def literal(value: Value) -> Leaf:
    return Leaf(value_key(value), describe(value), value)


def walkable(body: Walkable | AllOf | Duty) -> Walkable:
    """A duty is its words, and a list of conditions the formula of its verdict."""
    if isinstance(body, AllOf):
        return joined(ast.Or(), [body.unless, every(body)]) if body.unless else every(body)
    return Literal(body.text) if isinstance(body, Duty) else body


def every(body: AllOf) -> Formula:
    return joined(Every(), [condition.formula for condition in body.conditions])


def joined(operator: ast.boolop, formulas: Sequence[Formula]) -> Formula:
    """Only fit for telling whether two things are alike: its parts cannot be quoted."""
    tree = ast.BoolOp(operator, [formula.tree for formula in formulas])
    return Formula("", tree, (), (), formulas[0].place)


def leaves(space: Space, body: Walkable, box: Box) -> Iterator[tuple[Box, Leaf]]:
    """`box`, cut into the regions in which `body` gives one thing."""
    match body:
        case Literal():
            yield box, literal(body.value)
        case Formula():
            for part, leaf in _branches(space, body.tree, body, box):
                yield part, leaf._replace(formula=body)
        case Table():
            yield from _cells(space, body, box)
        case Cases():
            rest = [box]
            for when, then, grounds in body.cases:
                taken, rest, failing = (
                    space.decide(when.tree, when, rest) if when else (rest, [], [])
                )
                yield from ((region, FAILS) for region in failing)
                for region in taken:
                    for part, leaf in leaves(space, then, region):
                        yield part, leaf._replace(inferred=grounds.basis == "inferred")
        case _:
            assert_never(body)


def _cells(space: Space, table: Table, box: Box) -> Iterator[tuple[Box, Leaf]]:
    for band, row in space.keys(table.rows, box):
        for cell, column in space.keys(table.columns, band) if table.columns else [(band, 0)]:
            if row is None or column is None:
                yield cell, NO_CELL._replace(lacking=table.rows if row is None else table.columns)
            else:
                yield cell, literal(table.cells[row][column])


def _branches(
    space: Space, node: ast.expr, formula: Formula, box: Box
) -> Iterator[tuple[Box, Leaf]]:
    if isinstance(node, ast.IfExp):
        *halves, failing = space.decide(node.test, formula, [box])
        for regions, branch in zip(halves, (node.body, node.orelse), strict=True):
            for region in regions:
                yield from _branches(space, branch, formula, region)
        yield from ((region, FAILS) for region in failing)
    elif isinstance(node, ast.Constant):
        yield box, literal(node.value)  # type: ignore[arg-type]
    elif isinstance(node, ast.Name) and node.id in space.names.fixed:
        yield box, literal(space.names.fixed[node.id])
    elif _is_logical(space, node):
        outcomes = literal(True), literal(False), FAILS
        for regions, leaf in zip(space.decide(node, formula, [box]), outcomes, strict=True):
            yield from ((region, leaf) for region in regions)
    else:
        yield box, Leaf(("formula", space.spelt(node)), written(node, formula), node=node)


def _is_logical(space: Space, node: ast.expr) -> bool:
    if isinstance(node, ast.Name):
        return any(each.kind == "boolean" for each in space.names.declared(node.id))
    negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    return negation or isinstance(node, ast.BoolOp | ast.Compare)
