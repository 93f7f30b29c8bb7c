"""The operators of a formula. Each raises `Mismatch` for values that do not go together."""

import ast
import math
import operator
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, TypeGuard

from fwbrules import ceilings
from fwbrules.errors import excerpt
from fwbrules.values import numbers
from fwbrules.values.literals import Value, describe
from fwbrules.values.period import Period
from fwbrules.values.quantity import Mismatch, Quantity, shared_unit
from fwbrules.values.units import BARE, UNITS, product, quotient


class NoneMismatch(Mismatch):
    """A calculation met `none`, which may be the caller's doing."""


def mismatch(action: str, *values: Value) -> Mismatch:
    """The error that says which values an action cannot take."""
    error = NoneMismatch if None in values else Mismatch
    return error(f"cannot {action} {' and '.join(excerpt(describe(v)) for v in values)}")


def truth(value: Value) -> bool:
    """The value itself, if it is true or false. Nothing else counts as either."""
    if value is True or value is False:
        return value
    error = NoneMismatch if value is None else Mismatch
    raise error(f"needs true or false, not {excerpt(describe(value))}")


def add(a: Value, b: Value) -> Value:
    if type(a) is Quantity and type(b) is Quantity:
        unit = a.unit if a.unit is b.unit else shared_unit(a, b)
        return Quantity(numbers.add(a.amount, b.amount), unit)
    if isinstance(a, str) and isinstance(b, str):
        if len(a) + len(b) > ceilings.COMPUTED_WORD_LENGTH:
            raise Mismatch(f"makes a word of over {ceilings.COMPUTED_WORD_LENGTH} characters")
        return a + b
    if isinstance(a, time) and _is_duration(b):
        return _later(a, b)
    if isinstance(b, time) and _is_duration(a):
        return _later(b, a)
    raise mismatch("add", a, b)


def subtract(a: Value, b: Value) -> Value:
    if type(a) is Quantity and type(b) is Quantity:
        unit = a.unit if a.unit is b.unit else shared_unit(a, b)
        return Quantity(numbers.subtract(a.amount, b.amount), unit)
    if isinstance(a, time) and _is_duration(b):
        return _later(a, negate(b))
    raise mismatch("subtract", a, b)


def _is_duration(value: Value) -> TypeGuard[Quantity]:
    return type(value) is Quantity and value.unit.dimension == UNITS["s"].dimension


def _later(clock: time, duration: Quantity) -> time:
    """A time of day that would leave its day is an error: 23:50 plus an hour is not 00:50."""
    microseconds = numbers.multiply(duration.amount, Decimal(10**6))
    if math.floor(microseconds) != microseconds:
        raise OverflowError
    moment = datetime.combine(date.min, clock) + timedelta(microseconds=int(microseconds))
    if moment.date() != date.min:
        raise OverflowError
    return moment.time()


def multiply(a: Value, b: Value) -> Quantity:
    if type(a) is Quantity and type(b) is Quantity:
        return Quantity(numbers.multiply(a.amount, b.amount), product(a.unit, b.unit))
    raise mismatch("multiply", a, b)


def divide(a: Value, b: Value) -> Quantity:
    if type(a) is Quantity and type(b) is Quantity:
        return Quantity(numbers.divide(a.amount, b.amount), quotient(a.unit, b.unit))
    raise mismatch("divide", a, b)


def negate(a: Value) -> Quantity:
    if type(a) is Quantity:
        return Quantity(numbers.negate(a.amount), a.unit)
    raise mismatch("negate", a)


def ordering(holds: Callable[[Any, Any], bool]) -> Callable[[Value, Value], bool]:
    """A comparison such as `<`, for two quantities, dates, times or periods that go together."""

    def compare(a: Value, b: Value) -> bool:
        if type(a) is Quantity and type(b) is Quantity:
            if a.unit is not b.unit and not (b.unit is BARE and a.unit.is_base):
                shared_unit(a, b)
            return holds(a.amount, b.amount)
        if type(a) is type(b) and isinstance(a, date | time):
            return holds(a, b)
        if isinstance(a, Period) and isinstance(b, Period) and a.base[1] == b.base[1]:
            return holds(a.base, b.base)
        raise mismatch("compare", a, b)

    return compare


less = ordering(operator.lt)
at_most = ordering(operator.le)


def equal(a: Value, b: Value) -> bool:
    if type(a) is Quantity and type(b) is Quantity:
        if a.unit is not b.unit:
            shared_unit(a, b)
        return a.amount == b.amount
    return a == b


def among(a: Value, choices: Value) -> bool:
    if isinstance(choices, tuple):
        return any(equal(a, choice) for choice in choices)
    raise Mismatch(f"needs a list after 'in', not {excerpt(describe(choices))}")


OPERATORS: dict[type[ast.AST], Callable[..., Value]] = {
    ast.Add: add,
    ast.Sub: subtract,
    ast.Mult: multiply,
    ast.Div: divide,
    ast.USub: negate,
    ast.Not: lambda a: not truth(a),
    ast.Lt: less,
    ast.LtE: at_most,
    ast.Gt: ordering(operator.gt),
    ast.GtE: ordering(operator.ge),
    ast.Eq: equal,
    ast.NotEq: lambda a, b: not equal(a, b),
    ast.In: among,
    ast.NotIn: lambda a, b: not among(a, b),
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
}
