"""What the procedures share: the shapes of their inputs, and exact whole-number arithmetic."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import Any

from fwbrules.errors import excerpt
from fwbrules.plurals import some

Amount = int | Decimal | Fraction
Entry = Mapping[str, Any]


def whole_numbers(amounts: Sequence[Amount]) -> tuple[list[int], int]:
    """The amounts times the least scale that makes them all whole, and that scale.

    >>> whole_numbers([Decimal("0.5"), 2, Decimal("0.25")])
    ([2, 8, 1], 4)
    """
    ratios = [amount.as_integer_ratio() for amount in amounts]
    scale = lcm(*{bottom for _, bottom in ratios})
    return [top * (scale // bottom) for top, bottom in ratios], scale


def unscaled(whole: int, scale: int) -> int | Fraction:
    """The amount that `whole_numbers` turned into `whole`.

    >>> unscaled(2, 4)
    Fraction(1, 2)
    """
    return whole if scale == 1 else Fraction(whole, scale)


def within_limit(side: str, price: Amount, limit: Amount | None) -> bool:
    """Whether an order of this side and limit may trade at the price.

    >>> within_limit("buy", 10, 10), within_limit("sell", 10, 11), within_limit("sell", 10, None)
    (True, False, True)
    """
    return limit is None or (price <= limit if side == "buy" else price >= limit)


def listed(ids: Sequence[str]) -> str:
    """The first few order ids, for a sentence of an explanation.

    >>> listed("abcdefg")
    'a, b, c, d, e and 2 more'
    """
    return some([excerpt(name) for name in ids])
