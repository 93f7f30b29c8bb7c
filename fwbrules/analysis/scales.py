"""Scales: all that one name can be, cut into the fewest pieces that two texts tell apart.

A caller's value is held to the declaration of its input. What a rule gives for that name, or what
an application such as `a(k=k + 1)` puts in its place, is not; `Reach` finds those values.
"""

import ast
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import cmp_to_key, lru_cache
from itertools import groupby
from typing import NamedTuple, assert_never

from fwbrules.analysis.canonical import formula_nodes
from fwbrules.engine.evaluation import in_unit
from fwbrules.engine.inference import read_first
from fwbrules.engine.version import Version
from fwbrules.model.bodies import AllOf, Band, Body, Cases, Duty, Literal, LookupTable, Procedure
from fwbrules.model.comparisons import Operator
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.prose.presentation import spoken
from fwbrules.prose.voice import listed
from fwbrules.values.literals import Unknown, Value, describe
from fwbrules.values.operations import OPERATORS, less
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import BARE

Values = tuple[Value, ...]

# Beside the values that a book writes, these stand for those that cannot be listed.
COMPUTED, PERHAPS_NONE = Unknown("any value but none"), Unknown("perhaps none")
_ANY = COMPUTED, PERHAPS_NONE


def listed_values(declared: Input) -> Values:
    """All that a caller can give for an input."""
    by_kind: dict[str, Values] = {"choice": declared.choices, "boolean": (True, False)}
    values = by_kind.get(declared.kind, (COMPUTED,))
    return (*values, None) if declared.takes_none else values


def known(values: Iterable[Value]) -> Values:
    """Each of the values once, without `unknown` and the stand-ins for unlisted ones."""
    return tuple(dict.fromkeys(value for value in values if not isinstance(value, Unknown)))


class Reach:
    """The values that can reach each name in one version of a book."""

    def __init__(self, version: Version) -> None:
        self.version = version
        self.texts = texts = {name: text.rule for name, text in version.texts.items()}
        self.declared = {name: [declared] for name, declared in version.book.inputs.items()}
        self.applied: dict[str, list[tuple[Rule, ast.expr, set[str]]]] = {}
        """For each name: the rule that replaces it, with what, and for which rules."""
        for rule in texts.values():
            for name, declared in rule.inputs.items():
                self.declared.setdefault(name, []).append(declared)
            for node in formula_nodes(rule.parts()):
                if not (isinstance(node, ast.Call) and node.keywords):
                    continue
                below = {text.id for text in read_first(texts, [ast.unparse(node.func)])}
                for each in node.keywords:
                    self.applied.setdefault(each.arg or "", []).append((rule, each.value, below))
        self.gives: dict[str, Values] = {}
        """For each rule: all that it can answer."""
        for rule in read_first(texts, texts):
            values = self.body(rule, rule.body)
            with suppress(Mismatch):
                values = tuple(in_unit(rule, value) for value in values)
            self.gives[rule.id] = tuple(dict.fromkeys(values))

    def replacements(self, name: str, reader: Rule) -> Iterator[tuple[Rule, ast.expr]]:
        """Each rule that puts an expression in place of `name`, where `reader` reads it."""
        return ((by, node) for by, node, below in self.applied.get(name, ()) if reader.id in below)

    def further(self, name: str, reader: Rule) -> Values:
        """All that `reader` can meet as `name`, beyond any input that it declares so."""
        values = list(self.gives.get(name, _ANY if name in self.texts else ()))
        for _, node in self.replacements(name, reader):
            values += self.of(node, None)
        if name in self.version.book.rule_names and not self._own(name, reader):
            values += (v for each in self.declared.get(name, ()) for v in listed_values(each))
        return tuple(values)

    def named(self, name: str, reader: Rule) -> Values:
        """All that `reader` can meet as `name`."""
        own = self._own(name, reader)
        return (*(listed_values(own) if own else ()), *self.further(name, reader))

    def of(self, node: ast.expr, reader: Rule | None) -> Values:
        """All that an expression can give. Without a `reader`, a name may be anything."""
        match node:
            case ast.Constant():
                return (node.value,)  # type: ignore[return-value]
            case ast.Name():
                return self.named(node.id, reader) if reader else _ANY
            case ast.IfExp():
                return self.of(node.body, reader) + self.of(node.orelse, reader)
            case ast.Call(func=ast.Name(id=name), keywords=[_, *_]):
                return (self.gives.get(name) or _ANY) if reader else _ANY
            case ast.BoolOp() | ast.Compare() | ast.UnaryOp(op=ast.Not()):
                return True, False
        return (COMPUTED,)

    def _own(self, name: str, reader: Rule) -> Input | None:
        return reader.inputs.get(name) or self.version.book.inputs.get(name)

    def body(self, rule: Rule, body: Body) -> Values:
        """All that a body of `rule` can give."""
        match body:
            case Literal():
                return (body.value,)
            case LookupTable():
                return tuple(cell for row in body.cells for cell in row)
            case Cases():
                return tuple(v for case in body.cases for v in self.body(rule, case.body))
            case Formula():
                return self.of(body.tree, rule)
            case AllOf():
                return True, False
            case Duty():
                return (body.text,)
            case Procedure():
                return _ANY
        assert_never(body)


reach = lru_cache(maxsize=16)(Reach)


Pieces = frozenset[int]
"""Some pieces of a scale, each by its number."""

# For which signs of (left - right) each comparison holds.
SIGNS: dict[Operator, set[int]] = {
    ast.Lt: {-1},
    ast.LtE: {-1, 0},
    ast.Eq: {0},
    ast.Is: {0},
    ast.NotEq: {-1, 1},
    ast.IsNot: {-1, 1},
    ast.GtE: {0, 1},
    ast.Gt: {1},
}
_SYMBOLS = {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.GtE: ">=", ast.Gt: ">"}
_OTHER = "\0other"
_NONE = -1


class Term(NamedTuple):
    """One part of a region: `liquidity class 2`, or `from 8.00 EUR` of a `banded` name."""

    name: str
    text: str
    banded: bool = False
    words: str | None = None
    """The same as a clause, where there is a `test`."""
    test: ast.expr | None = None
    """The condition that holds in it, until it is put in `words`."""
    values: tuple[Value, ...] = ()
    """The choices that it holds for; if `excluded`, those that it does not."""
    excluded: bool = False

    def __str__(self) -> str:
        return self.words or (f"{spoken(self.name)} {self.text}" if self.banded else self.text)


class Choices:
    """A name with a few values; if the list is `open`, one more piece stands for all others."""

    def __init__(
        self, name: str, values: Iterable[Value], open: bool = False, node: ast.expr | None = None
    ) -> None:
        self.name, self.open, self.node = name, open, node or ast.Name(name)
        self.values = list(dict.fromkeys(values))
        if open:
            self.values.append(_OTHER)
        self.all = frozenset(range(len(self.values)))

    def where(self, operator: Operator, value: Value) -> Pieces:
        def holds(own: Value) -> bool:
            try:
                return bool(OPERATORS[operator](own, value))
            except Mismatch:
                return False

        return frozenset(piece for piece in self.all if holds(self.values[piece]))

    def term(self, pieces: Pieces) -> Term:
        inside = [self.values[piece] for piece in sorted(pieces)]
        outside = [self.values[piece] for piece in sorted(self.all - pieces)]
        name = spoken(self.name) if self.name.isidentifier() else self.name
        if len(inside) == 1 and isinstance(inside[0], bool):
            test = self.node if inside[0] else ast.UnaryOp(ast.Not(), self.node)
            text = f"{self.name} is {describe(inside[0])}"
            return Term(self.name, text, test=test, values=(*inside,))
        if _OTHER in inside or (_OTHER not in outside and len(inside) > 2 * len(outside) + 1):
            text = f"{name} other than {listed([*map(describe, outside)], 'or')}"
            return Term(self.name, text, values=(*outside,), excluded=True)
        text = f"{name} {listed([*map(describe, inside)], 'or')}"
        return Term(self.name, text, values=(*inside,))


class Relation:
    """How two expressions stand to each other: the pieces are the signs of their difference."""

    all = frozenset((-1, 0, 1))

    def __init__(self, left: str, right: str, node: ast.Compare) -> None:
        self.left, self.right, self.node = left, right, node

    def term(self, pieces: Pieces) -> Term:
        operator = next(each for each in _SYMBOLS if SIGNS[each] == pieces)
        test = ast.Compare(self.node.left, [operator()], self.node.comparators)
        text = f"{self.left} {_SYMBOLS[operator]} {self.right}"
        return Term(f"{self.left} against {self.right}", text, test=test)


class OrderedScale:
    """An ordered name. Piece 2i + 1 is the i-th edge, and piece 2i is what lies just below it.

    Raises `Mismatch` if the edges cannot be put in one order.
    """

    def __init__(
        self, name: str, edges: Sequence[Value], declared: Sequence[Input], further: Values = ()
    ) -> None:
        self.name = name
        single = [each for each in declared if len(each.units) == 1]
        self.unit = single[0].units[0] if single else None
        bounds = [band for each in single for band in each.bounds]
        # Whole seconds are not whole minutes, so only one unit can be counted in.
        whole = len({unit for each in declared for unit in each.units}) == 1 and all(
            each.whole or each.kind == "date" for each in declared
        )
        if COMPUTED in further:
            bounds, whole = [], False
        points = [value for value in known(further) if value is not None and (bounds or whole)]
        named = [*edges, *points, *(band.bound for band in bounds)]
        distinct = dict.fromkeys(self._in_unit(edge) for edge in named if edge is not None)
        self.edges = sorted(distinct, key=cmp_to_key(_order))
        self.position = {edge: 2 * index + 1 for index, edge in enumerate(self.edges)}
        pieces = range(2 * len(self.edges) + 1)
        self.all = frozenset(p for p in pieces if not whole or self._holds_a_whole(p))
        for band in bounds:
            self.all = self.where(band.operator, band.bound)
        self.all |= {self.position[self._in_unit(point)] for point in points}
        self.ordered = sorted(self.all)
        if None in further or any(each.takes_none for each in declared):
            self.all |= {_NONE}

    def _in_unit(self, edge: Value) -> Value:
        if self.unit and isinstance(edge, Quantity) and edge.unit is BARE:
            return Quantity(edge.amount, self.unit)
        return edge

    def _holds_a_whole(self, piece: int) -> bool:
        """Whether a whole number, or a day, lies within a piece."""

        def count(index: int) -> tuple[int, int]:
            edge = self.edges[index]
            if isinstance(edge, Quantity):
                number = Quantity(edge.amount, self.unit or edge.unit).number
                return math.floor(number), math.ceil(number)
            if isinstance(edge, date):
                return edge.toordinal(), edge.toordinal()
            raise Mismatch(f"cannot count {describe(edge)}")

        index = piece // 2
        if piece % 2:
            return len(set(count(index))) == 1
        return index in (0, len(self.edges)) or count(index)[1] - count(index - 1)[0] > 1

    def where(self, operator: Operator, value: Value) -> Pieces:
        signs = SIGNS[operator]
        unequal = signs == {-1, 1}
        if value is None:
            return self.all - {_NONE} if unequal else self.all & {_NONE}
        edge = self.position[self._in_unit(value)]
        return frozenset(
            piece
            for piece in self.all
            if (unequal if piece == _NONE else _sign(piece - edge) in signs)
        )

    def runs(self, pieces: Pieces) -> Iterator[tuple[Band | None, Band | None]]:
        """The lower and upper end of each unbroken stretch; None at the end of the scale."""
        for inside, group in groupby(self.ordered, pieces.__contains__):
            run = list(group)
            if not inside:
                continue
            first, last = run[0], run[-1]
            lower = upper = None
            if first != self.ordered[0]:
                lower = Band("from" if first % 2 else "above", self.edges[(first - 1) // 2])
            if last != self.ordered[-1]:
                upper = Band("up to" if last % 2 else "below", self.edges[last // 2])
            yield lower, upper

    def term(self, pieces: Pieces) -> Term:
        stretches = [_stretch(*ends) for ends in self.runs(pieces)]
        if stretches == [""] or not stretches:
            return Term(self.name, f"{spoken(self.name)} {'given' if stretches else 'none'}")
        if _NONE in pieces:
            stretches.append("none")
        return Term(self.name, " or ".join(stretches), banded=True)


def _sign(number: int) -> int:
    if number == 0:
        return 0
    return 1 if number > 0 else -1


def _order(a: Value, b: Value) -> int:
    return -1 if less(a, b) else 1


def _stretch(lower: Band | None, upper: Band | None) -> str:
    if lower and upper and lower.bound == upper.bound:
        return f"exactly {describe(lower.bound)}"
    joint = " to " if upper and upper.side == "below" else " "
    return joint.join(str(end) for end in (lower, upper) if end)


Scale = Choices | Relation | OrderedScale
