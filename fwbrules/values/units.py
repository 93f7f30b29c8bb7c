"""The units that a rulebook may use, and which of them go together."""

from decimal import Decimal
from functools import cache
from typing import Any

Dimension = tuple[tuple[str, int], ...]


class Unit:
    """A unit. There is one object per symbol, so `is` compares them.

    `scale` converts to the base unit of the `dimension`. Ratios and counts have no dimension (a
    volume over a price is a number of shares); their `kind` keeps them apart all the same.
    """

    __slots__ = ("dimension", "is_base", "kind", "scale", "symbol")

    def __init__(
        self, symbol: str, dimension: Dimension = (), scale: str = "1", kind: str | None = None
    ) -> None:
        self.symbol = symbol
        self.dimension = dimension
        self.scale = Decimal(scale)
        self.is_base = scale == "1"
        self.kind = kind

    def __repr__(self) -> str:
        return f"Unit({self.symbol!r})"

    def __reduce__(self) -> str | tuple[Any, ...]:
        if self is BARE:
            return "BARE"
        return (find_unit, (self.symbol,)) if self.symbol in UNITS else (_of, (self.dimension,))


PLAIN = Unit("")
"""A number without dimension, such as the quotient of two prices."""

BARE = Unit("")
"""A number that a rulebook writes without a unit. It takes the unit of what it meets."""

_CURRENCIES = "EUR USD GBP CHF JPY CNY SEK NOK DKK PLN CZK HUF CAD AUD NZD HKD SGD ZAR TRY INR"
_COUNTS = "shares units contracts lots orders quotes trades messages ticks levels"
_TIME: Dimension = (("s", 1),)

UNITS = {
    unit.symbol: unit
    for unit in (
        Unit("%", scale="0.01", kind="ratio"),
        Unit("bp", scale="0.0001", kind="ratio"),
        Unit("s", _TIME),
        Unit("ms", _TIME, "0.001"),
        Unit("minutes", _TIME, "60"),
        Unit("hours", _TIME, "3600"),
        *(Unit(name, ((name, 1),)) for name in (*_CURRENCIES.split(), "currency units", "points")),
        *(Unit(name, kind=name) for name in _COUNTS.split()),
    )
}

SPELLINGS = {
    **{symbol.lower(): symbol for symbol in UNITS},
    **{symbol[:-1]: symbol for symbol in UNITS if symbol.endswith("s") and len(symbol) > 2},
    **dict.fromkeys(("percent", "per cent"), "%"),
    **dict.fromkeys(("bps", "basis point", "basis points"), "bp"),
    **dict.fromkeys(("sec", "second", "seconds"), "s"),
    **dict.fromkeys(("millisecond", "milliseconds"), "ms"),
    **dict.fromkeys(("€", "euro", "euros"), "EUR"),
    "min": "minutes",
    "h": "hours",
}


def find_unit(spelling: str) -> Unit | None:
    """The unit that is spelt so, if any.

    >>> find_unit("€"), find_unit("furlongs")
    (Unit('EUR'), None)
    """
    return UNITS.get(SPELLINGS.get(spelling.lower(), spelling))


@cache
def common(a: Unit, b: Unit) -> Unit | None:
    """The unit of a sum of the two, or None if they cannot be added or compared."""
    if a is BARE or b is BARE:
        return b if a is BARE else a
    if a.dimension != b.dimension or (a.kind and b.kind and a.kind != b.kind):
        return None
    return b if a is PLAIN else a


@cache
def product(a: Unit, b: Unit) -> Unit:
    """The unit of `a * b`."""
    if a.dimension and b.dimension:
        return _combined(a.dimension, b.dimension, 1)
    return max(a, b, key=_weight)


@cache
def quotient(a: Unit, b: Unit) -> Unit:
    """The unit of `a / b`."""
    if b.dimension:
        return _combined(a.dimension, b.dimension, -1)
    return PLAIN if b.kind and a.kind == b.kind else a


def _weight(unit: Unit) -> tuple[bool, ...]:
    """Which factor names a product: 2 % of 100 shares is shares, and shares × EUR is EUR."""
    return bool(unit.dimension), unit.kind not in (None, "ratio"), bool(unit.kind), unit is PLAIN


def _combined(a: Dimension, b: Dimension, sign: int) -> Unit:
    """The unit of a product, or with `sign` -1 of a quotient."""
    powers = dict(a)
    for base, power in b:
        powers[base] = powers.get(base, 0) + sign * power
    return _of(tuple(sorted((base, power) for base, power in powers.items() if power)))


@cache
def _of(dimension: Dimension) -> Unit:
    """The base unit of a dimension, such as `EUR·s^-1` for one that has no name."""
    symbol = "·".join(base if power == 1 else f"{base}^{power}" for base, power in dimension)
    return (UNITS.get(symbol) or Unit(symbol, dimension)) if dimension else PLAIN
