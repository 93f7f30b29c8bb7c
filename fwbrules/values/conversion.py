"""Numbers in the forms that callers have them: text, floats, NumPy scalars, pint quantities."""

import re
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from numbers import Integral, Real
from typing import Any

from fwbrules.values.numbers import Number, admit, multiply, to_decimal
from fwbrules.values.quantity import Quantity, parse_quantity
from fwbrules.values.units import BARE, PLAIN, UNITS, find_unit

PLAIN_DIGITS = re.compile(r"[0-9]+(?:\.[0-9]+)?")


def unboxed(given: Any) -> object:
    """A NumPy truth value as Python's own; anything else as it is."""
    kind = type(given)
    return bool(given) if kind.__module__ == "numpy" and "bool" in kind.__name__ else given


def plain_number(given: object) -> Number | None:
    """A number of one of the common kinds, quickly; None for anything else."""
    if type(given) is Decimal or type(given) is int:
        return admit(given)
    if type(given) is float or (type(given) is str and PLAIN_DIGITS.fullmatch(given)):
        return admit(str(given))
    return None


def to_quantity(given: object) -> Quantity:
    """The exact quantity that the caller means; `BARE` if it has no unit. Raises `ValueError`.

    >>> to_quantity(0.1), to_quantity("250 bp")
    (Quantity('0.1'), Quantity('250 bp'))
    """
    if isinstance(given, str):
        return parse_quantity(given)
    if isinstance(given, Quantity):
        return given
    if isinstance(given, bool) or type(given).__name__ == "timedelta64":
        raise ValueError("must be a number")
    if isinstance(given, timedelta):  # that of pandas has nanoseconds too
        whole = given // timedelta(microseconds=1) * 1000 + getattr(given, "nanoseconds", 0)
        return Quantity(to_decimal(Fraction(whole, 10**9)), UNITS["s"])
    if isinstance(given, Decimal | Fraction):
        return Quantity(admit(given), BARE)
    if isinstance(given, Integral):
        return Quantity(admit(int(given)), BARE)
    if isinstance(given, Real):
        # The shortest text that reads back as this float is what its writer meant: 0.1 is 0.1.
        return Quantity(admit(str(given)), BARE)
    if hasattr(given, "magnitude") and hasattr(given, "units"):
        return _from_pint(to_quantity(given.magnitude).amount, format(given.units, "D"))
    raise ValueError("must be a number")


def _from_pint(number: Number, name: str) -> Quantity:
    """So many of the unit that pint names so. Raises `ValueError`."""
    if unit := find_unit(name.replace("_", " ")):
        return Quantity.of(number, unit)
    import pint  # slow to import, and few callers have it in use

    with suppress(pint.PintError, TypeError):  # a logarithmic unit has no exact factor
        one = _exact_registry().Quantity(Fraction(1), name).to_root_units()
        for root, unit in (("second", UNITS["s"]), ("dimensionless", PLAIN)):
            if str(one.units) == root:
                return Quantity(multiply(number, Fraction(one.magnitude)), unit)
    raise ValueError(f"has the unit {name}, which no rule uses")


@cache
def _exact_registry() -> Any:
    """The caller's own registry would convert through floats."""
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)
