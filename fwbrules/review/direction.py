"""Whether a new figure is stricter or looser. Where that is not so throughout, nothing is said."""

import math
from fractions import Fraction

from fwbrules.values.literals import Unknown, Value
from fwbrules.values.operations import less
from fwbrules.values.period import Period
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.rounding import rounded

BECAME_KNOWN, NO_LONGER_KNOWN = "became known", "no longer known"

# The fewest and the most calendar days that one of each can last.
_DAYS = {"day": (1, 1), "month": (28, 31), "exchange day": (1, math.inf)}


def effect(old: Value, new: Value, stricter: str | None) -> str | None:
    """
    >>> from fwbrules.values.literals import parse_literal
    >>> effect(parse_literal("4 %"), parse_literal("300 bp"), "lower")
    'stricter'
    """
    if stricter is None or isinstance(old, Unknown) or isinstance(new, Unknown):
        return None
    if old is None or new is None:  # `none` is no requirement at all
        return "stricter" if old is None else "looser"
    return None if (is_more := rises(old, new)) is None else _word(is_more, stricter)


def break_even(old: Value, new: Value, stricter: str | None) -> str | None:
    """A percentage against an amount. Only its readers know what the percentage is taken of.

    >>> from fwbrules.values.literals import parse_literal
    >>> break_even(parse_literal("10 %"), parse_literal("0.16 EUR"), "lower")
    'stricter on a base above 1.60 EUR, looser below'
    """
    if stricter is None or not isinstance(old, Quantity) or not isinstance(new, Quantity):
        return None
    ratio, amount = (old, new) if old.unit.kind == "ratio" else (new, old)
    if ratio.unit.kind != "ratio" or not amount.unit.dimension:
        return None
    if ratio.amount <= 0 or amount.amount <= 0:
        return None
    even = Fraction(amount.number) / Fraction(ratio.amount)
    places = next((n for n in range(2, 7) if (even * 10**n).denominator == 1), None)
    base = f"{'' if places else 'about '}{rounded(even, places or 4, round):f} {amount.unit.symbol}"
    above, below = _word(ratio is new, stricter), _word(ratio is old, stricter)
    return f"{above} on a base above {base}, {below} below"


def _word(is_more: bool, stricter: str) -> str:
    return "stricter" if is_more == (stricter == "higher") else "looser"


def rises(old: Value, new: Value) -> bool | None:
    try:
        return True if less(old, new) else False if less(new, old) else None
    except Mismatch:
        if not (isinstance(old, Period) and isinstance(new, Period)):
            return None
    (old_least, old_most), (new_least, new_most) = _days(old), _days(new)
    return True if old_most < new_least else False if new_most < old_least else None


def _days(period: Period) -> tuple[float, float]:
    count, unit = period.base
    least, most = _DAYS[unit]
    return count * least, count and count * most
