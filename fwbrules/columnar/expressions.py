"""The Polars back end: a tree as expressions over scaled integers.

Each number knows its decimal places and how large it can get, which decides between 64 and 128
bits. Where even those could overflow, the rows that would are marked, never wrapped.
"""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, assert_never

import polars as pl

from fwbrules.engine.compiled.tree import Instruction, Node, Op, schedule
from fwbrules.tables.distinct import POSITION
from fwbrules.values.numbers import EXACT

_MOST_64, _MOST_128 = 2**63 - 1, 2**126
_DEEPEST = 20


class Scaled(NamedTuple):
    """The number `expr / 10**places`, where `abs(expr) <= most`; or a truth or a position."""

    expr: pl.Expr
    places: int = 0
    most: int = 0


class TooWide(Exception):
    """A figure of the rule does not fit into 128 bits."""


def decimal_places(numbers: Iterable[Decimal]) -> int:
    """How many it takes to write each of them exactly."""
    return max(0, *(-int(EXACT.normalize(number).as_tuple().exponent) for number in set(numbers)))


def integer_type(most: int) -> type[pl.DataType]:
    if most > _MOST_128:
        raise TooWide
    return pl.Int64 if most <= _MOST_64 else pl.Int128


class Query:
    """The nodes `roots` over `frame`. The `data` of an input node is a `Scaled` of its columns.

    The first root says which rows to leave to the single evaluator. Raises `TooWide`.
    """

    def __init__(self, frame: pl.DataFrame, roots: Sequence[Node]) -> None:
        self.frame = frame.lazy()
        self.overflows: list[pl.Expr] = []
        steps, results = schedule(roots)
        uses = Counter([*results, *(arg for step in steps for arg in step.args)])
        done: list[Scaled] = []
        depths: list[int] = []
        for number, step in enumerate(steps):
            value = self._step(step, [done[arg] for arg in step.args])
            depth = 1 + max((depths[arg] for arg in step.args), default=0)
            # An expression is a tree, so one that is used twice would be worked out twice.
            if step.op is not Op.CONSTANT and (uses[number] > 1 or depth > _DEEPEST):
                self.frame = self.frame.with_columns(value.expr.alias(f"step {number}"))
                value, depth = value._replace(expr=pl.col(f"step {number}")), 0
            done.append(value)
            depths.append(depth)
        self.results = [done[number] for number in results]

    def collect(self) -> tuple[pl.Series, pl.DataFrame]:
        """The rows to leave, with those that overflow; and a column for each other root."""
        leave, *others = (result.expr for result in self.results)
        leave = pl.any_horizontal(leave, *self.overflows).fill_null(True)
        named = {f"root {number}": expr for number, expr in enumerate([leave, *others])}
        found = self.frame.with_columns(**named).select(*named).collect()
        return found["root 0"], found.drop("root 0")

    def _step(self, step: Instruction, args: list[Scaled]) -> Scaled:
        exprs = [arg.expr for arg in args]
        match step.op:
            case Op.INPUT:
                return Scaled(*step.data)
            case Op.CONSTANT:
                table, places, most = _table([step.data])
                return Scaled(pl.lit(table[0], table.dtype), places, most)
            case Op.LOOKUP:
                table, places, most = _table(step.data)
                return Scaled(pl.lit(table).gather(exprs[0]), places, most)
            case Op.NOT:
                return Scaled(~exprs[0])
            case Op.AND | Op.OR:
                return Scaled(_BINARY[step.op](*exprs))
            case Op.FIRST:
                return Scaled(_first(exprs))
            case Op.PAIR:
                return Scaled(exprs[0] * step.data + exprs[1])
            case Op.ABS:
                return args[0]._replace(expr=exprs[0].abs())
            case Op.MULTIPLY:
                return self._multiply(*args)
            case Op.IF:
                a, b = self._aligned(*args[1:])
                either = pl.when(exprs[0]).then(a.expr).otherwise(b.expr)
                return Scaled(either, a.places, max(a.most, b.most))
            case Op.LESS | Op.AT_MOST | Op.EQUAL:
                a, b = self._aligned(*args)
                return Scaled(_BINARY[step.op](a.expr, b.expr))
            case Op.FLOOR_DIVIDE:
                a, b = self._aligned(*args)
                return Scaled((a.expr // b.expr).fill_null(0), 0, max(a.most, b.most))
            case Op.MIN | Op.MAX:
                a, b = self._aligned(*args)
                return Scaled(_BINARY[step.op](a.expr, b.expr), a.places, max(a.most, b.most))
            case Op.ADD | Op.SUBTRACT:
                a, b = (self._within(side, _MOST_128 // 2) for side in self._aligned(*args))
                wide = a.expr.cast(integer_type(most := a.most + b.most))
                return Scaled(_BINARY[step.op](wide, b.expr), a.places, most)
        assert_never(step.op)

    def _aligned(self, *sides: Scaled) -> list[Scaled]:
        places = max(side.places for side in sides)
        return [self._multiply(side, _one(places - side.places)) for side in sides]

    def _multiply(self, a: Scaled, b: Scaled) -> Scaled:
        if b is _ONE:
            return a
        a, b = sorted((a, b), key=lambda side: side.most)
        if a.most * b.most > _MOST_128:
            a = self._within(a, _MOST_64)
            b = self._within(b, _MOST_128 // a.most)
        most = a.most * b.most
        return Scaled(a.expr.cast(integer_type(most)) * b.expr, a.places + b.places, most)

    def _within(self, number: Scaled, most: int) -> Scaled:
        if number.most <= most:
            return number
        self.overflows.append(number.expr.abs() > pl.lit(most, integer_type(most)))
        return number._replace(most=most)


_BINARY: dict[Op, Callable[[pl.Expr, pl.Expr], pl.Expr]] = {
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MIN: pl.min_horizontal,
    Op.MAX: pl.max_horizontal,
    Op.LESS: operator.lt,
    Op.AT_MOST: operator.le,
    Op.EQUAL: operator.eq,
    Op.AND: operator.and_,
    Op.OR: operator.or_,
}
_ONE = Scaled(pl.lit(1, pl.Int64), 0, 1)


def _one(places: int) -> Scaled:
    """The number 1, written with so many places."""
    whole = 10**places
    return Scaled(pl.lit(whole, integer_type(whole)), places, whole) if places else _ONE


def _first(tests: Sequence[pl.Expr]) -> pl.Expr:
    """Counts the tests before the first that holds, which is quicker than when and then."""
    position = (~tests[-1]).cast(POSITION)
    for test in reversed(tests[:-1]):
        position = (position + 1) * (~test).cast(POSITION)
    return position


def _table(values: Sequence[Any]) -> tuple[pl.Series, int, int]:
    """Constants as a column, with their places and the largest."""
    if not isinstance(values[0], Decimal):
        return pl.Series(values, dtype=pl.Boolean if type(values[0]) is bool else POSITION), 0, 0
    places = decimal_places(values)
    wholes = [int(EXACT.scaleb(value, places)) for value in values]
    most = max(1, *map(abs, wholes))
    return pl.Series(wholes, dtype=integer_type(most)), places, most
