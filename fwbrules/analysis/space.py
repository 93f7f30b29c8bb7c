"""The situations that some texts tell apart, and how a condition or a table's keys cut them."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import TypeAlias

from fwbrules.analysis.canonical import spelling, written
from fwbrules.analysis.names import Names, scale_of
from fwbrules.analysis.scales import SIGNS, Choices, Line, Pieces, Relation
from fwbrules.model.bodies import Axis, Body, parts
from fwbrules.model.comparisons import ORDERINGS, Comparison, comparisons, of_key, of_node, sides
from fwbrules.model.formula import Formula

Box: TypeAlias = Mapping[str, Pieces]
"""A region: the pieces of each scale that it holds. A scale left out is held whole."""
Halves: TypeAlias = tuple[list[Box], list[Box]]
"""The regions in which something holds, and those in which it does not."""

_MOST_STEPS = 50_000


class TooIntricate(Exception):
    """The texts make more regions than can be compared in good time."""


class Every(ast.And):
    """The conditions of an `all_of`: each is worked out, so that none can guard another."""


class Space:
    def __init__(self, bodies: Iterable[Body], names: Names) -> None:
        self.names = names
        self.steps = 0
        self._failing: list[Box] = []
        self._first_keys: dict[int, dict[int, int]] = {}
        tested: dict[str, list[Comparison]] = {}
        for test, _, _ in comparisons(chain(*map(parts, bodies)), names.fixed):
            if _is_plain(test):
                tested.setdefault(test.name, []).append(test)
        self.scales = {name: scale_of(name, tests, names) for name, tests in tested.items()}

    def keys(self, axis: Axis, box: Box) -> Iterator[tuple[Box, int | None]]:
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
            winners: dict[int, int] = {}
            for position, key in reversed(list(enumerate(axis.keys))):
                test = of_key(axis.name, key)
                pieces = self._where(test) if test else self.scales[axis.name].all
                winners.update(dict.fromkeys(pieces, position))
                if test and test.operator in ORDERINGS:  # none cannot be held against a band
                    for piece in self._none(axis.name):
                        winners.pop(piece, None)
            self._first_keys[id(axis)] = winners
        return self._first_keys[id(axis)]

    def _count(self, regions: int) -> None:
        self.steps += regions
        if self.steps > _MOST_STEPS:
            raise TooIntricate

    def spelt(self, node: ast.expr) -> str:
        return spelling(node, self.names.joins)

    def decide(
        self, node: ast.expr, formula: Formula, boxes: list[Box]
    ) -> tuple[list[Box], list[Box], list[Box]]:
        """The parts of `boxes` in which a condition holds, does not, and cannot be worked out."""
        self._failing = []
        return *self._cut(node, formula, boxes), self._failing

    def _cut(self, node: ast.expr, formula: Formula, boxes: list[Box]) -> Halves:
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
                return self._comparison(node, formula, self._workable(node, boxes))
            case ast.IfExp():
                first, second = self._cut(node.test, formula, boxes)
                yes, no = self._cut(node.body, formula, first)
                more_yes, more_no = self._cut(node.orelse, formula, second)
                return yes + more_yes, no + more_no
            case _:
                text = written(node, formula)
                return self._flag(self.spelt(node), text, node, self._workable(node, boxes))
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
        return self._where(Comparison(name, ast.Is, None))

    def _where(self, test: Comparison) -> Pieces:
        scale = self.scales.get(test.name)
        if not isinstance(scale, Choices | Line):
            return frozenset()
        if test.operator in SIGNS:
            return scale.where(test.operator, test.value)
        listed = frozenset[int]().union(*(scale.where(ast.Eq, each) for each in test.values))
        return listed if test.operator is ast.In else scale.all - listed

    def _comparison(self, node: ast.Compare, formula: Formula, boxes: list[Box]) -> Halves:
        if (test := of_node(node, self.names.fixed)) and _is_plain(test):
            return self._split(test.name, self._where(test), boxes)
        left, op, right = sides(node)
        spelt = self.spelt(left), self.spelt(right)
        texts = _operand(left, formula), _operand(right, formula)
        if op not in SIGNS:
            among = ast.Compare(left, [ast.In()], [right])
            yes, no = self._flag(" in ".join(spelt), " in ".join(texts), among, boxes)
            return (yes, no) if op is ast.In else (no, yes)
        mirrored = " ? ".join(spelt[::-1])
        key, sign = (mirrored, -1) if mirrored in self.scales else (" ? ".join(spelt), 1)
        self.scales.setdefault(key, Relation(*texts, node))
        return self._split(key, frozenset(sign * each for each in SIGNS[op]), boxes)

    def _flag(self, key: str, text: str, node: ast.expr, boxes: list[Box]) -> Halves:
        self.scales.setdefault(key, Choices(text, (True, False), node=node))
        return self._split(key, self._where(Comparison(key, ast.Eq, True)), boxes)

    def _split(self, key: str, pieces: Pieces, boxes: list[Box]) -> Halves:
        self._count(len(boxes))
        held = [(box, box.get(key, self.scales[key].all)) for box in boxes]
        return (
            [{**box, key: own & pieces} for box, own in held if own & pieces],
            [{**box, key: own - pieces} for box, own in held if own - pieces],
        )


def _is_plain(test: Comparison) -> bool:
    """Not so `'word' in name`, which asks of a list."""
    return test.operator in SIGNS or isinstance(test.value, tuple)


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
