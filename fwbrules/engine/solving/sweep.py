"""Sweeping one input from its lowest value to its highest.

The input is replaced by a `Line`, which notes where each comparison with it would turn. So one run
of the interpreter covers a whole segment of the input's range: up to the nearest such turn.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from operator import eq, ge, gt, le, lt
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, Self

from fwbrules import ceilings
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.evaluation import Evaluation, MissingInput
from fwbrules.engine.missing import OPEN
from fwbrules.engine.result import answer
from fwbrules.engine.version import Version
from fwbrules.errors import Error, InputError
from fwbrules.model.bodies import Condition
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.values.literals import Value
from fwbrules.values.numbers import Number, Symbolic, divide, multiply, negate, subtract
from fwbrules.values.quantity import Mismatch, Quantity

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules


Point = tuple[Number, bool]
"""A number, and whether the point lies just above it rather than on it."""


class NotLinear(Exception):
    """The input is rounded, divided by, multiplied by itself or handed to a procedure."""


@dataclass(slots=True)
class Cursor:
    """Every comparison made so far comes out the same from `at` to just before `until`."""

    at: Point
    until: Point
    rule: str  # the one being worked out
    cause: str | None = None  # the one whose comparison turns at `until`


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[["Line", Any], bool]:
    """A comparison of a `Line`: its truth at the cursor, which is told where that turns."""
    falling = holds(1, 0), holds(0, 0), holds(-1, 0)
    rising = falling[::-1]

    def compare(line: "Line", other: Any) -> bool:
        if type(other) is Line:
            return holds(line - other, Decimal(0))
        cursor, root = line.cursor, subtract(other, line.offset)
        root = root if line.slope == 1 else divide(root, line.slope)
        below, on, above = falling if line.slope < 0 else rising
        if cursor.at > (root, False):
            return above
        now = below if cursor.at[0] < root else on
        if not now == on == above and (turn := (root, now == on)) < cursor.until:
            cursor.until, cursor.cause = turn, cursor.rule
        return now

    return compare


@dataclass(eq=False)
class Line(Symbolic):
    """`slope * input + offset`, with a slope other than 0."""

    cursor: Cursor
    slope: Number
    offset: Number

    def _with(self, slope: Number, offset: Number) -> Any:
        return Line(self.cursor, slope, offset) if slope else offset

    def __sub__(self, other: Any) -> Any:
        if type(other) is not Line:
            return Line(self.cursor, self.slope, subtract(self.offset, other))
        return self._with(subtract(self.slope, other.slope), subtract(self.offset, other.offset))

    def __add__(self, other: Any) -> Any:
        return self - negate(other)

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __mul__(self, other: Any) -> Any:
        if type(other) is Line:
            raise NotLinear
        return self._with(multiply(self.slope, other), multiply(self.offset, other))

    def __truediv__(self, other: Any) -> Any:
        return self * divide(Decimal(1), other)

    def __neg__(self) -> Any:
        return self * Decimal(-1)

    def __bool__(self) -> bool:
        return self != Decimal(0)

    def __str__(self) -> str:
        return "…"

    def _refuse(self, *_: object) -> NoReturn:
        raise NotLinear

    __radd__, __rmul__ = __add__, __mul__
    __lt__, __le__, __gt__, __ge__, __eq__ = map(_comparison, (lt, le, gt, ge, eq))
    __rtruediv__ = __ceil__ = __floor__ = __hash__ = as_integer_ratio = _refuse


_WHOLE_LINE: tuple[Point, Point] = (Decimal("-Infinity"), True), (Decimal("Infinity"), False)
_Verdicts = dict[int, tuple[Formula, bool]]
"""The formula and the truth of each condition that is decided, by the condition's `id`."""


class LineSegment(NamedTuple):
    """From `start` to just before `end`, where a comparison in the rule `cause` turns."""

    start: Point
    end: Point
    cause: str | None
    verdict: bool | Error
    failures: list[str]
    caveats: tuple[Caveat, ...]


def sweep(
    rules: "Rules",
    rule: str,
    values: Mapping[str, Value],
    sought: Input,
    is_wanted: Callable[[Value], bool],
) -> Iterator[LineSegment]:
    """The segments of all that the input accepts in its first unit, in order."""
    name, unit, (at, end) = sought.name, sought.units[0], _extent(sought)
    cursor = Cursor(at, end, rule)
    line: Any = Line(cursor, unit.scale, Decimal(0))
    runs: list[_EvaluationAlongALine] = []
    settled: _Verdicts = {}
    values, unmoved = {**values, name: OPEN}, dict[str, Value]()

    def start(version: Version, rule: str, supplied: Mapping[str, Value]) -> Evaluation:
        run = _EvaluationAlongALine(version, rule, {**supplied, name: Quantity(line, unit)})
        runs.append(run)
        run.cursor, run.values, run.verdicts = cursor, dict(unmoved), dict(settled)
        return run

    while at < end:
        if len(runs) > ceilings.SOLVE_TURNS:
            most = f"{ceilings.SOLVE_TURNS:,}"
            raise InputError(f"cannot solve for {name}: {rule} turns over {most} times", input=name)
        cursor.at, cursor.until, cursor.cause = at, end, None
        verdict: bool | Error
        try:
            result = answer(rules, rule, values, start)
        except MissingInput:
            raise
        except Error as error:
            verdict, failures, caveats = error, [], rules.common_caveats
        else:
            verdict, caveats = is_wanted(result.exact), result.caveats
            failures = [condition.name for condition in runs[-1].failed.get(rule, ())]
            # A value that is carried over brings no caveat along, so there must have been none.
            if len(runs) == 1 and caveats == rules.common_caveats:
                unmoved, settled = runs[0].apart_from(name)
        until = _whole(cursor.until) if sought.whole else cursor.until
        yield LineSegment(at, until, cursor.cause, verdict, failures, caveats)
        at = until


def _extent(sought: Input) -> tuple[Point, Point]:
    """The first point that the input accepts, and the first beyond those."""
    start, end = _WHOLE_LINE
    for band in sought.bounds_in(unit := sought.units[0]):
        assert isinstance(band.bound, Quantity)
        point = Quantity(band.bound.amount, unit).number, band.is_lower != band.includes_bound
        if band.is_lower:
            start = max(start, point)
        else:
            end = min(end, point)
    return (_whole(start), _whole(end)) if sought.whole else (start, end)


def _whole(point: Point) -> Point:
    """The first whole number from a point on."""
    with suppress(OverflowError):  # an infinity stays as it is
        return Decimal(math.floor(point[0]) + 1 if point[1] else math.ceil(point[0])), False
    return point


class _EvaluationAlongALine(Evaluation):
    """An evaluation in which the amount of one input is a `Line`."""

    cursor: Cursor
    verdicts: _Verdicts

    def holds(self, rule: Rule, condition: Condition) -> bool:
        if (known := self.verdicts.get(id(condition))) is None:
            known = self.verdicts[id(condition)] = condition.formula, super().holds(rule, condition)
        return known[1]

    def apart_from(self, sought: str) -> tuple[dict[str, Value], _Verdicts]:
        """The values and verdicts that the input cannot move, to spare the next runs."""
        values = {
            name: value
            for name, value in self.values.items()
            if name != sought
            and (name in self.supplied or sought not in self.version.signature(name).inputs)
        }
        known = set(values)
        return values, {
            key: (formula, held)
            for key, (formula, held) in self.verdicts.items()
            if known.issuperset(formula.names) and not formula.applications
        }

    def derive(self, name: str) -> Value:
        outer, self.cursor.rule = self.cursor.rule, name
        try:
            return super().derive(name)
        except NotLinear as error:
            raise error if error.args else NotLinear(self.culprit(name)) from None
        finally:
            self.cursor.rule = outer

    def culprit(self, name: str) -> str:
        """The part of a rule that is not linear in the input, in words."""
        rule = self.version.texts[name].rule
        for formula in (part for part in rule.parts() if isinstance(part, Formula)):
            try:
                with suppress(Error, Mismatch, ArithmeticError):
                    self._eval(formula.tree)
            except NotLinear:
                return f"the formula {formula} of {name} ({rule.citation})"
        return f"the procedure of {name} ({rule.citation})"

    def branch(self, supplied: Mapping[str, Value]) -> Self:
        inner = super().branch(supplied)
        inner.cursor, inner.verdicts = self.cursor, {}
        return inner
