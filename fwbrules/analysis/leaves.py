"""What a text gives in each region of a space.

A text is walked as the evaluator would walk it, but with a whole region in place of one set of
inputs: each test cuts the region in two. So a table, a list of cases and a formula can be compared.
"""

import ast
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, assert_never

from fwbrules.analysis.canonical import value_key, written
from fwbrules.analysis.names import RuleInContext, known_names
from fwbrules.analysis.space import (
    ERROR,
    NOT_IN_FORCE,
    UNDETERMINED,
    Box,
    Every,
    Space,
    TooIntricate,
)
from fwbrules.engine.inference import read_first
from fwbrules.errors import NotInForce
from fwbrules.model.bodies import AllOf, Axis, Cases, Duty, Literal, LookupTable, Procedure
from fwbrules.model.formula import Formula
from fwbrules.values.literals import Unknown, Value, describe, unit_of
from fwbrules.values.quantity import Mismatch

Walkable: TypeAlias = Literal | LookupTable | Formula | Cases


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
    halt: str | None = None
    """How the working ends here, if without a value."""
    none: str | None = None
    """The name that is none here, and may not be."""


NO_CELL = Leaf(("no cell",), "no entry", halt=ERROR)


def literal(value: Value, unit_counts: bool = False) -> Leaf:
    """The leaf of a fixed value."""
    if isinstance(value, Unknown):
        return Leaf((UNDETERMINED,), UNDETERMINED, value, halt=UNDETERMINED)
    return Leaf((value_key(value), unit_of(value) if unit_counts else None), describe(value), value)


def walkable(body: Walkable | AllOf | Duty) -> Walkable:
    """A duty is its words, and a list of conditions the formula of its verdict."""
    if isinstance(body, AllOf):
        unless = [joined(Every(), [body.unless])] if body.unless else []
        return joined(ast.Or(), [*unless, every(body)])
    return Literal(body.text) if isinstance(body, Duty) else body


def every(body: AllOf) -> Formula:
    """One formula for all the conditions of a list."""
    return joined(Every(), [condition.formula for condition in body.conditions])


def joined(operator: ast.boolop, formulas: Sequence[Formula]) -> Formula:
    """Several formulas as one. It has no text, so it serves only to compare, and not to quote."""
    tree = ast.BoolOp(operator, [formula.tree for formula in formulas])
    return Formula("", tree, (), (), formulas[0].place)


def leaves(space: Space, body: Walkable, box: Box) -> Iterator[tuple[Box, Leaf]]:
    """`box`, cut into the regions in which `body` gives one thing."""
    match body:
        case Literal():
            yield box, literal(body.value, space.names.unit_counts)
        case Formula():
            for part, leaf in _branches(space, body.tree, body, box):
                yield part, leaf._replace(formula=body)
        case LookupTable():
            yield from _cells(space, body, box)
        case Cases():
            rest = [box]
            for when, then, grounds in body.cases:
                taken, rest = space.decide(when.tree, when, rest) if when else (rest, [])
                yield from _halted(space)
                for region in taken:
                    for part, leaf in leaves(space, then, region):
                        yield part, leaf._replace(inferred=grounds.basis == "inferred")
        case _:
            assert_never(body)


def _halted(space: Space) -> list[tuple[Box, Leaf]]:
    """Takes the regions that the space has set aside so far."""
    halted, space.halted = space.halted, []
    return [(box, Leaf((how,), how, halt=how, none=none)) for box, how, none in halted]


def _cells(space: Space, table: LookupTable, box: Box) -> Iterator[tuple[Box, Leaf]]:
    boxes = [box]
    for axis in table.axes:
        boxes = space.read(axis.name, boxes)
    yield from _halted(space)
    for band, row in (found for each in boxes for found in space.keys(table.rows, each)):
        for cell, column in space.keys(table.columns, band) if table.columns else [(band, 0)]:
            if row is None or column is None:
                yield cell, NO_CELL._replace(lacking=table.rows if row is None else table.columns)
            else:
                yield cell, literal(table.cells[row][column], space.names.unit_counts)


def _branches(
    space: Space, node: ast.expr, formula: Formula, box: Box
) -> Iterator[tuple[Box, Leaf]]:
    names = space.names
    if isinstance(node, ast.IfExp):
        halves = space.decide(node.test, formula, [box])
        halted = _halted(space)
        for regions, branch in zip(halves, (node.body, node.orelse), strict=True):
            for region in regions:
                yield from _branches(space, branch, formula, region)
        yield from halted
        return
    if _is_logical(space, node):
        yes, no = space.decide(node, formula, [box])
        found = [(each, literal(True)) for each in yes] + [(each, literal(False)) for each in no]
    else:
        leaf = Leaf(("formula", space.spelt(node)), written(node, formula), node=node)
        if isinstance(node, ast.Constant):
            leaf = literal(node.value, names.unit_counts)  # type: ignore[arg-type]
        elif isinstance(node, ast.Name) and node.id in names.fixed and not names.unit_counts:
            leaf = literal(names.fixed[node.id])
        boxes = [box] if names.halts is None else space.worked(node, formula, [box])
        found = [(each, leaf) for each in boxes]
    yield from found + _halted(space)


def _is_logical(space: Space, node: ast.expr) -> bool:
    if isinstance(node, ast.Name):
        values = set(space.names.values(node.id))
        is_input = any(each.kind == "boolean" for each in space.names.declared(node.id))
        return is_input and (space.names.halts is None or values <= {True, False, Unknown()})
    negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    return negation or isinstance(node, ast.BoolOp | ast.Compare)


def halts(texts: Iterable[RuleInContext]) -> dict[str, set[str]]:
    """For each name that the texts read, directly or not: how it can end without a value."""
    found: dict[str, set[str]] = {}
    for top in texts:
        rules = top.rules
        for rule in (*read_first(rules, top.rule.reads), top.rule):
            text = RuleInContext(rule, rules)
            for name in rule.reads:
                own = found.setdefault(name, set())
                if absence := rules.absent.get(name):
                    is_out = isinstance(absence.error(), NotInForce)
                    own.add(NOT_IN_FORCE if is_out else UNDETERMINED)
                elif name in text.inputs and isinstance(text.inputs[name].default, Unknown):
                    own.add(UNDETERMINED)
            if rule is not top.rule:
                found.setdefault(rule.id, set()).update(_halts_of(text, found))
    return found


def _halts_of(text: RuleInContext, found: dict[str, set[str]]) -> set[str]:
    if not isinstance(body := text.rule.body, Procedure) and not text.rule.requires:
        try:
            space = Space([body], known_names(text, text)._replace(halts=found))
            return {leaf.halt for _, leaf in leaves(space, walkable(body), {}) if leaf.halt}
        except (TooIntricate, Mismatch):
            pass
    return {ERROR, UNDETERMINED}.union(*(found[name] for name in text.rule.reads))
