"""What a number measures, whatever its size. pint does the algebra of the dimensions.

Ratios and counts have no dimension, so pint cannot keep per cent apart from shares. For them a
measure carries the evaluator's own unit, and the evaluator says which go together.
"""

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import pint

from fwbrules.values import units
from fwbrules.values.units import BARE, PLAIN, UNITS, Unit


def _name(symbol: str) -> str:
    return symbol.replace(" ", "_")


@cache
def _registry() -> Any:
    """Only the units of a rulebook: pint's own list is slow to load, and its bp is a length."""
    registry: Any = pint.UnitRegistry(None, non_int_type=Fraction)
    for unit in (unit for unit in UNITS.values() if unit.dimension):
        base = _name(unit.dimension[0][0])
        meaning = f"[{base}]" if unit.scale == 1 else f"{unit.scale} * {base}"
        registry.define(f"{_name(unit.symbol)} = {meaning}")
    return registry


class Measure(NamedTuple):
    """
    >>> price, size = measure(UNITS["EUR"]), measure(UNITS["shares"])
    >>> print(price.times(size), price.over(price).plus(size), price.plus(size))
    EUR shares None
    """

    unit: Any
    """A pint unit."""
    tag: Unit
    """The ratio or count, if `unit` has no dimension; `PLAIN` or `BARE` otherwise."""

    @property
    def is_ratio(self) -> bool:
        return self.tag.kind == "ratio"

    @property
    def is_scaled(self) -> bool:
        """Whether 1 of it is not 1 of its base unit, as with per cent and minutes."""
        return self.tag.scale != 1 or bool(self.unit != _base(self.unit))

    def plus(self, other: "Measure") -> "Measure | None":
        """The measure of a sum; None if the two cannot be added or compared."""
        if BARE in (self.tag, other.tag):
            return other if self.tag is BARE else self
        tag = units.common(self.tag, other.tag)
        alike = self.unit.dimensionality == other.unit.dimensionality
        return Measure(self.unit, tag) if tag and alike else None

    def times(self, other: "Measure") -> "Measure":
        if self.unit.dimensionless and other.unit.dimensionless:
            return Measure(self.unit, units.product(self.tag, other.tag))
        both = not (self.unit.dimensionless or other.unit.dimensionless)
        return Measure(_base(self.unit * other.unit) if both else self.unit * other.unit, PLAIN)

    def over(self, other: "Measure") -> "Measure":
        if other.unit.dimensionless:
            return Measure(self.unit, units.quotient(self.tag, other.tag))
        return Measure(_base(self.unit / other.unit), PLAIN)

    def __str__(self) -> str:
        if self.unit.dimensionless:
            return self.tag.symbol or "a plain number"
        return format(self.unit, "D").replace("_", " ")


@cache
def measure(unit: Unit) -> Measure:
    """The measure of a unit that a rulebook writes."""
    if unit.dimension:
        return Measure(_registry().Unit(_name(unit.symbol)), PLAIN)
    return Measure(_registry().Unit(""), unit)


@cache
def _base(unit: Any) -> Any:
    return _registry().get_root_units(unit)[1]
