"""Exact arithmetic that ignores the caller's decimal context.

A number is a `Decimal`, or a `Fraction` once it has been divided. The two compare with each other
exactly. An operation that would have to round raises `ArithmeticError` instead.
"""

import decimal
import operator
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from fwbrules import ceilings

Number = Decimal | Fraction


class Symbolic:
    """Stands in for a number while `solve` runs the interpreter, and does its own arithmetic."""


_NEVER_ROUND = [decimal.Inexact, decimal.Overflow, decimal.Subnormal, decimal.InvalidOperation]


def _context(digits: int, exponent: int, traps: list[type[decimal.DecimalException]]) -> Context:
    # Every field is set: one that is left out would be copied from the caller's DefaultContext.
    return Context(
        prec=digits,
        rounding=decimal.ROUND_HALF_EVEN,
        Emin=-exponent,
        Emax=exponent,
        capitals=1,
        clamp=0,
        flags=[],
        traps=traps,
    )


EXACT = _context(ceilings.COMPUTED_DIGITS, ceilings.COMPUTED_DIGITS, _NEVER_ROUND)
ADMITTED = _context(ceilings.NUMBER_DIGITS, ceilings.NUMBER_EXPONENT, _NEVER_ROUND)
_ROUNDED = _context(28, decimal.MAX_EMAX, [])
_BITS_PER_DIGIT = 4
_TOO_MANY = 10**ceilings.NUMBER_DIGITS

TOO_LARGE = (
    f"must have at most {ceilings.NUMBER_DIGITS} digits "
    f"and an exponent within ±{ceilings.NUMBER_EXPONENT}"
)


def admit(number: Decimal | Fraction | int | str) -> Number:
    """A number from outside, checked against the ceilings. Raises `ValueError`."""
    try:
        if isinstance(number, Decimal):
            if not number.is_finite():
                raise ValueError("must be a finite number")
            return ADMITTED.plus(number)
        if isinstance(number, int):
            if abs(number) < _TOO_MANY:
                return Decimal(number)
            raise OverflowError
        if isinstance(number, str):
            return admit(ADMITTED.create_decimal(number))
        # A mean of many rates has a long denominator, so a fraction gets more room.
        return _bounded(number, ceilings.COMPUTED_DIGITS // 2)
    except ArithmeticError:
        raise ValueError(TOO_LARGE) from None


def _bounded(fraction: Fraction, digits: int = ceilings.COMPUTED_DIGITS) -> Fraction:
    """The fraction itself. Raises `OverflowError` if it has far more than so many digits."""
    top, bottom = fraction.as_integer_ratio()
    if (abs(top) | bottom).bit_length() > digits * _BITS_PER_DIGIT:
        raise OverflowError
    return fraction


def _exact(
    on_decimals: Callable[[Decimal, Decimal], Decimal],
    on_fractions: Callable[[Any, Any], Fraction],
) -> Callable[[Number, Number], Number]:
    """An operation that keeps two decimals a decimal, and works on fractions otherwise."""

    def operation(a: Number, b: Number) -> Number:
        if type(a) is Decimal and type(b) is Decimal:
            return on_decimals(a, b)
        if isinstance(a, Symbolic) or isinstance(b, Symbolic):
            return on_fractions(a, b)
        return _bounded(on_fractions(Fraction(a), Fraction(b)))

    return operation


add = _exact(EXACT.add, operator.add)
subtract = _exact(EXACT.subtract, operator.sub)
multiply = _exact(EXACT.multiply, operator.mul)


def divide(a: Number, b: Number) -> Fraction:
    if isinstance(a, Symbolic) or isinstance(b, Symbolic):
        return operator.truediv(a, b)  # type: ignore[no-any-return]
    a_top, a_bottom = a.as_integer_ratio()
    b_top, b_bottom = b.as_integer_ratio()
    return _bounded(Fraction(a_top * b_bottom, a_bottom * b_top))


def negate(number: Number) -> Number:
    return EXACT.minus(number) if isinstance(number, Decimal) else -number


def is_whole(number: Number) -> bool:
    return number.as_integer_ratio()[1] == 1


def to_decimal(number: Number | int) -> Decimal:
    """The number as callers get it: rounded, to 28 digits, only if it does not terminate.

    >>> to_decimal(Fraction(5, 8)), to_decimal(Fraction(1, 3))
    (Decimal('0.625'), Decimal('0.3333333333333333333333333333'))
    """
    if isinstance(number, Decimal):
        return Decimal(number_text(number))
    top, bottom = number.as_integer_ratio()
    places = bottom.bit_length()
    terminates = pow(10, places, bottom) == 0  # the denominator divides a power of ten
    if not terminates:
        return _ROUNDED.divide(top, bottom)
    return _context(top.bit_length() + places + 1, decimal.MAX_EMAX, []).divide(top, bottom)


def number_text(number: Number | int) -> str:
    """The number in plain digits, never with an exponent."""
    if isinstance(number, Decimal):
        # 1E+3 is spelt out, the zeros of 8.00 are the source's own, and 0 times -1 is not -0.
        return format(number or number.copy_abs(), "f")
    return str(number) if isinstance(number, Symbolic) else format(to_decimal(number), "f")


def _half_up(number: Fraction) -> int:
    return (2 * number.numerator + number.denominator) // (2 * number.denominator)


def rounded(
    number: Fraction | Decimal | int, places: int, way: Callable[[Fraction], int] = _half_up
) -> Decimal:
    """To so many decimals: a half upwards, or another `way`, such as `math.floor`.

    This is for figures that are shown. No verdict passes through it.

    >>> rounded(Fraction(1, 8), 2), rounded(90, 2)
    (Decimal('0.13'), Decimal('90.00'))
    """
    return Decimal(f"{way(Fraction(number) * 10**places)}e-{places}")
