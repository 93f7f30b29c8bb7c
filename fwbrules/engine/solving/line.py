"""A number that is linear in the input sought, and that notes how far each comparison stands."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from operator import eq, ge, gt, le, lt
from typing import Any, NoReturn

from fwbrules.values.numbers import Number, Symbolic, divide, multiply, negate, subtract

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
