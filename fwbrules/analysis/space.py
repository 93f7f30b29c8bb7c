"""The situations that two texts of a rule tell apart, and what each text gives in each.

A text is walked as the evaluator would walk it, but with a whole region in place of one set of
inputs: each test cuts the region in two. So a table, a list of cases and a formula can be compared.
"""

import ast
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

from fwbrules.analysis.canonical import comparison, spelling, value_key, written
from fwbrules.analysis.names import Names, scale_of
from fwbrules.analysis.scales import (
    ORDERINGS,
    SIGNS,
    Choices,
    Line,
    Operator,
    Pieces,
    Relation,
)
from fwbrules.model.bands import Band
from fwbrules.model.bodies import Axis, Cases, Duty, Key, Literal, Table, parts
from fwbrules.model.formula import Formula
from fwbrules.values.literals import Value, describe

Walkable: TypeAlias = Literal | Table | Formula | Cases | Duty
Box: TypeAlias = Mapping[str, Pieces]
"""A region: the pieces of each scale that it holds. A scale left out is held whole."""

_MOST_STEPS = 50_000
_MIRRORS: dict[Operator, Operator] = {
    ast.Lt: ast.Gt,
    ast.Gt: ast.Lt,
    ast.LtE: ast.GtE,
    ast.GtE: ast.LtE,
}


class TooIntricate(Exception):
    """The texts make more regions than can be compared in good time."""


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


NO_CELL = Leaf(("no cell",), "no entry")
FAILS = Leaf(("fails",), "an error")
"""Where a condition measures a name that is none."""


class Every(ast.And):
    """The conditions of an `all_of`: each is worked out, so that none can guard another."""


def literal(value: Value) -> Leaf:
    return Leaf(value_key(value), describe(value), value)


class Space:
    def __init__(self, bodies: Sequence[Walkable], names: Names) -> None:
        self.names = names
        self.steps = 0
        self._failing: list[Box] = []
        self._first_keys: dict[int, dict[int, int]] = {}
        tested: dict[str, list[tuple[Operator, Value]]] = {}
        for body in bodies:
            for name, operator, value in self._tests(body):
                tested.setdefault(name, []).append((operator, value))
        self.scales = {name: scale_of(name, tests, names) for name, tests in tested.items()}

    def leaves(self, body: Walkable, box: Box) -> Iterator[tuple[Box, Leaf]]:
        """`box`, cut into the regions in which `body` gives one thing."""
        match body:
            case Literal():
                yield box, literal(body.value)
            case Duty():
                yield box, literal(body.text)
            case Formula():
                yield from self._formula(body.tree, body, box)
            case Table():
                yield from self._cells(body, box)
            case Cases():
                rest = [box]
                for when, then, grounds in body.cases:
                    taken, rest, failing = (
                        self._decide(when.tree, when, rest) if when else (rest, [], [])
                    )
                    yield from ((region, FAILS) for region in failing)
                    for region in taken:
                        for part, leaf in self.leaves(then, region):
                            yield part, leaf._replace(inferred=grounds.basis == "inferred")

    def _cells(self, table: Table, box: Box) -> Iterator[tuple[Box, Leaf]]:
        for band, row in self._keys(table.rows, box):
            for cell, column in self._keys(table.columns, band) if table.columns else [(band, 0)]:
                if row is None or column is None:
                    yield (
                        cell,
                        NO_CELL._replace(lacking=table.rows if row is None else table.columns),
                    )
                else:
                    yield cell, literal(table.cells[row][column])

    def _keys(self, axis: Axis, box: Box) -> Iterator[tuple[Box, int | None]]:
        """The part of `box` that each key takes; None stands for no key."""
        if axis.name not in self.scales:  # its only key is `otherwise`
            yield box, 0
            return
        taken: dict[int | None, set[int]] = {}
        winners = self._winners(axis)
        for piece in sorted(box.get(axis.name, self.scales[axis.name].all)):
            taken.setdefault(winners.get(piece), set()).add(piece)
        self._count(len(taken))
        yield from (({**box, axis.name: frozenset(own)}, key) for key, own in taken.items())

    def _winners(self, axis: Axis) -> dict[int, int]:
        """For each piece of the axis's scale, the position of the first key that fits."""
        if id(axis) not in self._first_keys:
            scale, winners = self.scales[axis.name], dict[int, int]()
            assert not isinstance(scale, Relation)
            for position, key in reversed(list(enumerate(axis.keys))):
                test = _key_test(key)
                winners.update(dict.fromkeys(scale.where(*test) if test else scale.all, position))
                if test and test[0] in ORDERINGS:  # none cannot be held against a band
                    for piece in scale.where(ast.Is, None):
                        winners.pop(piece, None)
            self._first_keys[id(axis)] = winners
        return self._first_keys[id(axis)]

    def _count(self, regions: int) -> None:
        self.steps += regions
        if self.steps > _MOST_STEPS:
            raise TooIntricate

    def _formula(self, node: ast.expr, formula: Formula, box: Box) -> Iterator[tuple[Box, Leaf]]:
        if isinstance(node, ast.IfExp):
            *halves, failing = self._decide(node.test, formula, [box])
            for regions, branch in zip(halves, (node.body, node.orelse), strict=True):
                for region in regions:
                    yield from self._formula(branch, formula, region)
            yield from ((region, FAILS._replace(formula=formula)) for region in failing)
        elif isinstance(node, ast.Constant):
            yield box, literal(node.value)._replace(formula=formula)  # type: ignore[arg-type]
        elif isinstance(node, ast.Name) and node.id in self.names.fixed:
            yield box, literal(self.names.fixed[node.id])._replace(formula=formula)
        elif self._is_logical(node):
            outcomes = literal(True), literal(False), FAILS
            for regions, leaf in zip(self._decide(node, formula, [box]), outcomes, strict=True):
                yield from ((region, leaf._replace(formula=formula)) for region in regions)
        else:
            yield box, Leaf(("formula", self._spelt(node)), written(node, formula), None, formula)

    def _spelt(self, node: ast.expr) -> str:
        return spelling(node, self.names.joins)

    def _is_logical(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Name):
            return any(each.kind == "boolean" for each in self.names.declared(node.id))
        negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        return negation or isinstance(node, ast.BoolOp | ast.Compare)

    def _decide(
        self, node: ast.expr, formula: Formula, boxes: list[Box]
    ) -> tuple[list[Box], list[Box], list[Box]]:
        """The parts of `boxes` in which a condition holds, does not, and cannot be worked out."""
        self._failing = []
        return *self._cut(node, formula, boxes), self._failing

    def _cut(
        self, node: ast.expr, formula: Formula, boxes: list[Box]
    ) -> tuple[list[Box], list[Box]]:
        """The parts of `boxes` in which a condition holds, and those in which it does not."""
        yes: list[Box] = []
        no: list[Box] = []
        match node:
            case ast.Constant():
                return (boxes, []) if node.value is True else ([], boxes)
            case ast.UnaryOp(op=ast.Not()):
                no, yes = self._cut(node.operand, formula, boxes)
            case ast.BoolOp(op=ast.Or()):
                no = boxes
                for operand in node.values:
                    more, no = self._cut(operand, formula, no)
                    yes += more
            case ast.BoolOp():
                yes = boxes
                for operand in node.values:
                    if isinstance(node.op, Every) and self._may_fail(operand):
                        no = list(chain(*self._cut(operand, formula, no)))
                    yes, more = self._cut(operand, formula, yes)
                    no += more
            case ast.Compare():
                return self._comparison(*comparison(node), formula, self._workable(node, boxes))
            case ast.IfExp():
                first, second = self._cut(node.test, formula, boxes)
                yes, no = self._cut(node.body, formula, first)
                more_yes, more_no = self._cut(node.orelse, formula, second)
                return yes + more_yes, no + more_no
            case _:
                text = written(node, formula)
                return self._flag(self._spelt(node), text, self._workable(node, boxes))
        return yes, no

    def _may_fail(self, node: ast.expr) -> bool:
        return any(self._none(name.id) for name in ast.walk(node) if isinstance(name, ast.Name))

    def _workable(self, node: ast.expr, boxes: list[Box]) -> list[Box]:
        """Sets aside the parts of `boxes` in which `node` measures a name that is none."""
        for name in _measured(node):
            if none := self._none(name):
                failing, boxes = self._split(name, none, boxes)
                self._failing += failing
        return boxes

    def _none(self, name: str) -> Pieces:
        scale = self.scales.get(name)
        return scale.where(ast.Is, None) if isinstance(scale, Choices | Line) else frozenset()

    def _comparison(
        self, left: ast.expr, op: Operator, right: ast.expr, formula: Formula, boxes: list[Box]
    ) -> tuple[list[Box], list[Box]]:
        if test := self._plain_test(left, op, right):
            return self._test(*test, boxes)
        sides = self._spelt(left), self._spelt(right)
        texts = _operand(left, formula), _operand(right, formula)
        if op not in SIGNS:
            yes, no = self._flag(" in ".join(sides), " in ".join(texts), boxes)
            return (yes, no) if op is ast.In else (no, yes)
        mirrored = " ? ".join(sides[::-1])
        key, sign = (mirrored, -1) if mirrored in self.scales else (" ? ".join(sides), 1)
        self.scales.setdefault(key, Relation(*texts))
        return self._split(key, frozenset(sign * each for each in SIGNS[op]), boxes)

    def _flag(self, key: str, text: str, boxes: list[Box]) -> tuple[list[Box], list[Box]]:
        self.scales.setdefault(key, Choices(text, (True, False)))
        return self._test(key, ast.Eq, True, boxes)

    def _test(
        self, name: str, operator: Operator, value: Value, boxes: list[Box]
    ) -> tuple[list[Box], list[Box]]:
        scale = self.scales[name]
        assert not isinstance(scale, Relation)
        if operator in SIGNS:
            return self._split(name, scale.where(operator, value), boxes)
        assert isinstance(value, tuple)
        listed = frozenset[int]().union(*(scale.where(ast.Eq, each) for each in value))
        return self._split(name, listed if operator is ast.In else scale.all - listed, boxes)

    def _split(self, key: str, pieces: Pieces, boxes: list[Box]) -> tuple[list[Box], list[Box]]:
        self._count(len(boxes))
        held = [(box, box.get(key, self.scales[key].all)) for box in boxes]
        return (
            [{**box, key: own & pieces} for box, own in held if own & pieces],
            [{**box, key: own - pieces} for box, own in held if own - pieces],
        )

    def _plain_test(
        self, left: ast.expr, operator: Operator, right: ast.expr
    ) -> tuple[str, Operator, Value] | None:
        """A comparison of a name with a figure or a word."""
        mirror = _MIRRORS.get(operator, operator)
        for name, op, other in ((left, operator, right), (right, mirror, left)):
            if not isinstance(name, ast.Name) or name.id in self.names.fixed:
                continue
            if isinstance(other, ast.Constant):
                value: Value = other.value  # type: ignore[assignment]
            elif isinstance(other, ast.Name) and other.id in self.names.fixed:
                value = self.names.fixed[other.id]
            else:
                continue
            if op in SIGNS or (name is left and isinstance(value, tuple)):
                return name.id, op, value
        return None

    def _tests(self, body: Walkable) -> Iterator[tuple[str, Operator, Value]]:
        for part in parts(body):
            if isinstance(part, Table):
                for axis in part.axes:
                    tests = filter(None, map(_key_test, axis.keys))
                    yield from ((axis.name, *test) for test in tests)
            elif isinstance(part, Formula):
                for node in ast.walk(part.tree):
                    if isinstance(node, ast.Compare):
                        yield from filter(None, [self._plain_test(*comparison(node))])


def _measured(node: ast.expr, must_be_given: bool = False) -> Iterator[str]:
    """The names that `node` cannot take none for, on whatever path."""
    match node:
        case ast.Name() if must_be_given:
            yield node.id
        case ast.Compare(left=left, ops=[op], comparators=[right]):
            for side in (left, right):
                yield from _measured(side, isinstance(op, ORDERINGS))
        case ast.BinOp() | ast.UnaryOp() | ast.Call(keywords=[]):
            operands = node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
            for operand in operands:
                yield from _measured(operand, True) if isinstance(operand, ast.expr) else ()


def _operand(node: ast.expr, formula: Formula) -> str:
    text = written(node, formula)
    return f"({text})" if isinstance(node, ast.IfExp | ast.BoolOp | ast.Compare) else text


def _key_test(key: Key) -> tuple[Operator, Value] | None:
    """None for `otherwise`."""
    if isinstance(key, Band):
        return None if key.bound is None else (key.operator, key.bound)
    return ast.Eq, key
