"""Rounding, for figures that are shown. No verdict passes through it."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction


def _half_up(number: Fraction) -> int:
    return (2 * number.numerator + number.denominator) // (2 * number.denominator)


def rounded(
    number: Fraction | Decimal | int, places: int, way: Callable[[Fraction], int] = _half_up
) -> Decimal:
    """To so many decimals: a half upwards, or another `way`, such as `math.floor`.

    >>> rounded(Fraction(1, 8), 2), rounded(90, 2)
    (Decimal('0.13'), Decimal('90.00'))
    """
    return Decimal(f"{way(Fraction(number) * 10**places)}e-{places}")
