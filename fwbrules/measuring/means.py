"""Exact means, in a form that a rule admits."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from fwbrules import ceilings

_STEPS = 10 ** (ceilings.NUMBER_DIGITS + ceilings.NUMBER_EXPONENT)  # finer than any threshold


def mean(figures: Sequence[Fraction | None]) -> Fraction | None:
    """The mean of the figures that exist."""
    known = [figure for figure in figures if figure is not None]
    return Fraction(sum(known), len(known)) if known else None


def shortened(figure: Fraction) -> Fraction:
    """A mean over many figures has more digits than a rule admits.

    Halfway between its two neighbours, it compares with every shorter threshold as it did before.
    """
    if figure.denominator < _STEPS:
        return figure
    return Fraction(floor(figure * _STEPS) + ceil(figure * _STEPS), 2 * _STEPS)
