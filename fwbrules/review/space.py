"""The situations that two texts of a rule tell apart, and what each text gives in each.

A text is walked as the evaluator would walk it, but with a whole region in place of one set of
inputs: each test cuts the region in two. So a table, a list of cases and a formula can be compared.
"""

import ast
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from fwbrules.model.bands import Band
from fwbrules.model.bodies import Axis, Cases, Duty, Key, Literal, Table, parts
from fwbrules.model.formula import Formula
from fwbrules.review.canonical import comparison, spelling, value_key, written
from fwbrules.review.names import Names, scale_of
from fwbrules.review.scales import (
    BAND_OPERATORS,
    SIGNS,
    Choices,
    Operator,
    Pieces,
    Relation,
)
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


def literal(value: Value) -> Leaf:
    return Leaf(value_key(value), describe(value), value)


class Space:
    def __init__(self, bodies: Sequence[Walkable], names: Names) -> None:
        self.names = names
        self.steps = 0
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
                    taken, rest = self._cut(when.tree, when, rest) if when else (rest, [])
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
            self._first_keys[id(axis)] = winners
        return self._first_keys[id(axis)]

    def _count(self, regions: int) -> None:
        self.steps += regions
        if self.steps > _MOST_STEPS:
            raise TooIntricate

    def _formula(self, node: ast.expr, formula: Formula, box: Box) -> Iterator[tuple[Box, Leaf]]:
        if isinstance(node, ast.IfExp):
            halves = self._cut(node.test, formula, [box])
            for regions, branch in zip(halves, (node.body, node.orelse), strict=True):
                for region in regions:
                    yield from self._formula(branch, formula, region)
        elif isinstance(node, ast.Constant):
            yield box, literal(node.value)._replace(formula=formula)  # type: ignore[arg-type]
        elif self._is_logical(node):
            for regions, truth in zip(self._cut(node, formula, [box]), (True, False), strict=True):
                yield from ((each, literal(truth)._replace(formula=formula)) for each in regions)
        else:
            yield box, Leaf(("formula", spelling(node)), written(node, formula), None, formula)

    def _is_logical(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Name):
            return any(each.kind == "boolean" for each in self.names.declared(node.id))
        negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        return negation or isinstance(node, ast.BoolOp | ast.Compare)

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
                    yes, more = self._cut(operand, formula, yes)
                    no += more
            case ast.Compare():
                return self._comparison(*comparison(node), formula, boxes)
            case ast.IfExp():
                first, second = self._cut(node.test, formula, boxes)
                yes, no = self._cut(node.body, formula, first)
                more_yes, more_no = self._cut(node.orelse, formula, second)
                return yes + more_yes, no + more_no
            case _:
                return self._flag(spelling(node), written(node, formula), boxes)
        return yes, no

    def _comparison(
        self, left: ast.expr, op: Operator, right: ast.expr, formula: Formula, boxes: list[Box]
    ) -> tuple[list[Box], list[Box]]:
        if test := self._plain_test(left, op, right):
            return self._test(*test, boxes)
        sides = spelling(left), spelling(right)
        texts = written(left, formula), written(right, formula)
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


def _key_test(key: Key) -> tuple[Operator, Value] | None:
    """None for `otherwise`."""
    if isinstance(key, Band):
        return None if key.bound is None else (BAND_OPERATORS[key.side], key.bound)
    return ast.Eq, key
