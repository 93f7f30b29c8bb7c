"""The situations that some texts tell apart, and how a condition or a table's keys cut them."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple, TypeAlias

from fwbrules.analysis.canonical import formula_nodes, spelling, written
from fwbrules.analysis.names import Names, scale_of
from fwbrules.analysis.scales import PERHAPS_NONE, SIGNS, Choices, OrderedScale, Pieces, Relation
from fwbrules.engine.inference import ZERO
from fwbrules.model.bodies import Axis, Body, parts
from fwbrules.model.comparisons import (
    MEMBERSHIPS,
    ORDERINGS,
    FixedComparison,
    comparisons,
    of_key,
    of_node,
    sides,
)
from fwbrules.model.formula import Formula
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Value

Box: TypeAlias = Mapping[str, Pieces]
"""A region: the pieces of each scale that it holds. A scale left out is held whole."""
Halves: TypeAlias = tuple[list[Box], list[Box]]
"""The regions in which something holds, and those in which it does not."""

ERROR, UNDETERMINED, NOT_IN_FORCE = "an error", "unknown", "not in force"

_MOST_STEPS = 50_000


class Halt(NamedTuple):
    """A region in which the working ends without a value."""

    box: Box
    how: str
    none: str | None = None
    """The name that is none there, and may not be."""


class TooIntricate(Exception):
    """The texts make more regions than can be compared in good time."""


class Every(ast.And):
    """The conditions of an `all_of`: each is worked out, so that none can guard another."""


class Space:
    """A scale for each name or expression that the texts test.

    Cutting a region may find a part in which the working ends without a value. That part is put
    in `halted`, for the caller to collect.
    """

    def __init__(self, bodies: Iterable[Body], names: Names) -> None:
        self.names = names
        self.steps = 0
        self.halted: list[Halt] = []
        self._first_keys: dict[int, dict[int, int]] = {}
        texts = list(chain(*map(parts, bodies)))
        tests = [test for test, _, _ in comparisons(texts, names.fixed)]
        if names.halts is not None:
            nones = (name for name in names.further if self.may_be_none(ast.Name(name)))
            tests += (FixedComparison(name, ast.Is, None) for name in nones)
            divisors = map(_divisor, formula_nodes(texts))
            tests += (
                FixedComparison(d.id, ast.Eq, ZERO) for d in divisors if isinstance(d, ast.Name)
            )
        tested: dict[str, list[FixedComparison]] = {}
        for test in tests:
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

    def reads(self, key: str) -> set[str]:
        """The names on which a scale depends."""
        scale = self.scales[key]
        nodes = ast.walk(ast.Name(key) if isinstance(scale, OrderedScale) else scale.node)
        return {node.id for node in nodes if isinstance(node, ast.Name)}

    def spelt(self, node: ast.expr) -> str:
        """The canonical spelling of an expression, which is also the key of its scale."""
        return spelling(node, self.names.free)

    def decide(self, node: ast.expr, formula: Formula, boxes: list[Box]) -> Halves:
        """The parts of `boxes` in which a condition holds, and does not; the rest is `halted`."""
        yes: list[Box] = []
        no: list[Box] = []
        match node:
            case ast.Constant(value=bool()):
                return (boxes, []) if node.value is True else ([], boxes)
            case ast.UnaryOp(op=ast.Not()):
                no, yes = self.decide(node.operand, formula, boxes)
            case ast.BoolOp(op=ast.Or()):
                no = boxes
                for operand in node.values:
                    more, no = self.decide(operand, formula, no)
                    yes += more
            case ast.BoolOp():
                yes, start = boxes, len(self.halted)
                for operand in node.values:
                    if isinstance(node.op, Every) and self._may_halt(operand):
                        no = list(chain(*self.decide(operand, formula, no)))
                    yes, more = self.decide(operand, formula, yes)
                    no += more
                ends = (halt.how for halt in self.halted[start:])
                if isinstance(node.op, Every) and UNDETERMINED in ends:
                    raise TooIntricate  # whether that decides depends on all the other conditions
            case ast.Compare():
                return self._comparison(node, formula, self.worked(node, formula, boxes))
            case ast.IfExp():
                first, second = self.decide(node.test, formula, boxes)
                yes, no = self.decide(node.body, formula, first)
                more_yes, more_no = self.decide(node.orelse, formula, second)
                return yes + more_yes, no + more_no
            case _:
                boxes = self._given(node, formula, self.worked(node, formula, boxes))
                return self._flag(self.spelt(node), written(node, formula), node, boxes)
        return yes, no

    def _may_halt(self, node: ast.expr) -> bool:
        names = (each.id for each in ast.walk(node) if isinstance(each, ast.Name))
        return self.names.halts is not None or any(map(self._none, names))

    def may_be_none(self, node: ast.expr) -> bool:
        match node:
            case ast.IfExp():
                return self.may_be_none(node.body) or self.may_be_none(node.orelse)
            case ast.Name(id=name) | ast.Call(func=ast.Name(id=name), keywords=[_, *_]):
                return not {None, PERHAPS_NONE}.isdisjoint(self.names.values(name))
        return isinstance(node, ast.Constant) and node.value is None

    def worked(self, node: ast.expr, formula: Formula, boxes: list[Box]) -> list[Box]:
        """The parts of `boxes` in which `node` has a value; the rest is `halted`."""
        is_wary = self.names.halts is not None
        match node:
            case ast.BoolOp() | ast.IfExp() if not is_wary:
                return boxes
            case ast.BoolOp():
                return list(chain(*self.decide(node, formula, boxes)))
            case ast.IfExp():
                yes, no = self.decide(node.test, formula, boxes)
                return self.worked(node.body, formula, yes) + self.worked(node.orelse, formula, no)
            case ast.Name():
                return self.read(node.id, boxes)
        operands = _operands(node)
        for operand in operands:
            boxes = self.worked(operand, formula, boxes)
        match node:
            case ast.Call(func=ast.Name(id=name), keywords=[_, *_]):
                ends = (self.names.halts or {}).get(name, ())
                return self._unless(self.spelt(node), written(node, formula), ends, boxes)
            case ast.Compare(ops=[operator]) if not isinstance(operator, ORDERINGS):
                operands = operands[1:] if isinstance(operator, MEMBERSHIPS) else []
            case ast.Call(func=ast.Name(id=name)):
                # Only a percentage needs its base, and a calendar has an end.
                lax = name == "amount" and self.may_be_none(operands.pop())
                if is_wary and (lax or FUNCTIONS[name].takes_calendar):
                    boxes = self._unless(self.spelt(node), written(node, formula), [ERROR], boxes)
        for operand in operands:
            boxes = self._given(operand, formula, boxes)
        if is_wary and (divisor := _divisor(node)):
            zero, boxes = self._equal(divisor, ZERO, formula, boxes)
            self.halted += (Halt(box, ERROR) for box in zero)
        return boxes

    def read(self, name: str, boxes: list[Box]) -> list[Box]:
        """The parts of `boxes` in which a name can be read; the rest is `halted`."""
        return self._unless(name, name, (self.names.halts or {}).get(name, ()), boxes)

    def _unless(self, key: str, text: str, ends: Iterable[str], boxes: list[Box]) -> list[Box]:
        """Sets aside a part of `boxes` for each of the `ends` that a reading may come to.

        It is not known for which inputs that happens, so this gets a scale of its own.
        """
        key, ends = f"{key} gives", sorted(ends)
        for piece, how in enumerate(ends, 1):
            self.scales.setdefault(key, Choices(f"{text} gives", ("a value", *ends)))
            halted, boxes = self._split(key, frozenset([piece]), boxes)
            self.halted += (Halt(box, how) for box in halted)
        return boxes

    def _given(self, node: ast.expr, formula: Formula, boxes: list[Box]) -> list[Box]:
        """Sets aside the parts of `boxes` in which `node` is none."""
        name = node.id if isinstance(node, ast.Name) else None
        if self._none(name or "") or (self.names.halts is not None and self.may_be_none(node)):
            none, boxes = self._equal(node, None, formula, boxes)
            self.halted += (Halt(box, ERROR, name) for box in none)
        return boxes

    def _equal(self, node: ast.expr, value: Value, formula: Formula, boxes: list[Box]) -> Halves:
        if isinstance(node, ast.Constant):
            return (boxes, []) if node.value == value else ([], boxes)
        if isinstance(node, ast.Name):
            return self._split(node.id, self._where(FixedComparison(node.id, ast.Eq, value)), boxes)
        test = ast.Compare(node, [ast.Eq()], [ast.Constant(value)])  # type: ignore[arg-type]
        return self._comparison(test, formula, boxes)

    def _none(self, name: str) -> Pieces:
        return self._where(FixedComparison(name, ast.Is, None))

    def _where(self, test: FixedComparison) -> Pieces:
        scale = self.scales.get(test.name)
        if not isinstance(scale, Choices | OrderedScale):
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
        if isinstance(
            self.scales.get(key), OrderedScale
        ):  # it is tested for none, and for no number
            key += " holds"
        self.scales.setdefault(key, Choices(text, (True, False), node=node))
        return self._split(key, self._where(FixedComparison(key, ast.Eq, True)), boxes)

    def _split(self, key: str, pieces: Pieces, boxes: list[Box]) -> Halves:
        self._count(len(boxes))
        held = [(box, box.get(key, self.scales[key].all)) for box in boxes]
        return (
            [{**box, key: own & pieces} for box, own in held if own & pieces],
            [{**box, key: own - pieces} for box, own in held if own - pieces],
        )


def _is_plain(test: FixedComparison) -> bool:
    """Whether it holds a name against fixed values. `'word' in name` asks of a list instead."""
    return test.operator in SIGNS or isinstance(test.value, tuple)


def _operands(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.Call):
        return [*node.args, *(keyword.value for keyword in node.keywords)]
    return [each for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr)]


def _divisor(node: ast.expr) -> ast.expr | None:
    match node:
        case ast.BinOp(op=ast.Div()):
            return node.right
        case ast.Call(func=ast.Name(id="multiple_of"), args=[_, step]):
            return step
    return None


def _operand(node: ast.expr, formula: Formula) -> str:
    text = written(node, formula)
    return f"({text})" if isinstance(node, ast.IfExp | ast.BoolOp | ast.Compare) else text
