"""The search for a reference price at which the rules give a published spread and size.

The spread changes only at the prices that the rules name, and between two of those the size never
rises with the price. So each stretch is searched by halving. A price that is found has been put
through the rules themselves.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import isqrt
from typing import Any

from fwbrules.engine.rules import Rules
from fwbrules.errors import Undetermined
from fwbrules.model.bodies import Literal, Table, bound_of
from fwbrules.values.quantity import Quantity
from fwbrules.xetra.instruments.quote_limits import LIMITS, PRICE, SIZE

# Prices are searched as whole numbers of steps, far finer and wider than any exchange quotes.
_PLACES = 10
_HIGHEST = 10 ** (2 * _PLACES)


def price_of(steps: int) -> Decimal:
    return Decimal(f"{steps}e-{_PLACES}")


def stretches(rules: Rules) -> list[range]:
    """All prices, cut at each one that the limits' rules name. Such a price is its own stretch."""
    edges = sorted({0, _HIGHEST, *(step for step in _named_prices(rules) if 0 < step < _HIGHEST)})
    between = [range(low + 1, high) for low, high in pairwise(edges)]
    return [*reversed(between), *(range(edge, edge + 1) for edge in edges[1:-1])]


def _named_prices(rules: Rules) -> Iterator[int]:
    units = rules.book.inputs[PRICE].units
    names = {name for limit in LIMITS for name in (limit, *rules.dependencies(limit))}
    for part in (part for name in names if name in rules for part in rules[name].parts()):
        named: list[object] = [part.value] if isinstance(part, Literal) else []
        if isinstance(part, Table):
            keys = (key for axis in part.axes if axis.name == PRICE for key in axis.keys)
            named = [bound_of(key) for key in keys]
        for value in named:
            if isinstance(value, Quantity) and (value.unit in units or isinstance(part, Table)):
                yield int(Fraction(value.amount) * 10**_PLACES)


def price_giving(
    size: Quantity, stretch: range, rules: Rules, inputs: Mapping[str, Any]
) -> Decimal | None:
    """A price in `stretch` that gives `size`. Raises `Undetermined` if only such a price could."""
    low, high = stretch.start, stretch.stop - 1
    doubt = None
    while low <= high:
        middle = isqrt(low * high)
        try:
            found = rules.evaluate(SIZE, **inputs, **{PRICE: price_of(middle)}).exact
        except Undetermined as error:
            high, doubt = middle - 1, error
            continue
        if found == size:
            return price_of(middle)
        if not isinstance(found, Quantity):
            return None
        if found.amount > size.amount:
            low = middle + 1
        else:
            high, doubt = middle - 1, None
    if doubt:
        raise doubt
    return None
