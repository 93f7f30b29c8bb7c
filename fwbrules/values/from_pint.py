"""A pint quantity, exactly."""

from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Any

import pint

from fwbrules.values.numbers import Number, multiply
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import PLAIN, UNITS, find_unit


def from_pint(number: Number, name: str) -> Quantity:
    """So many of the unit that pint names so. Raises `ValueError`."""
    if unit := find_unit(name.replace("_", " ")):
        return Quantity.of(number, unit)
    with suppress(pint.PintError, TypeError):  # a logarithmic unit has no exact factor
        one = _exact_registry().Quantity(Fraction(1), name).to_root_units()
        for root, unit in (("second", UNITS["s"]), ("dimensionless", PLAIN)):
            if str(one.units) == root:
                return Quantity(multiply(number, Fraction(one.magnitude)), unit)
    raise ValueError(f"has the unit {name}, which no rule uses")


@cache
def _exact_registry() -> Any:
    """The caller's own registry would convert through floats."""
    return pint.UnitRegistry(non_int_type=Fraction)
