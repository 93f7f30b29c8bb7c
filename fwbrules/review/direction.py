"""Whether a new figure is stricter or looser. Where that is not so throughout, nothing is said."""

import math
from collections.abc import Iterator
from fractions import Fraction

from fwbrules.presentation import spoken
from fwbrules.review.scales import Line, Pieces
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.operations import less
from fwbrules.values.period import Period
from fwbrules.values.quantity import Mismatch, Quantity

BECAME_KNOWN, NO_LONGER_KNOWN = "became known", "no longer known"

# The fewest and the most calendar days that one of each can last.
_DAYS = {"day": (1, 1), "month": (28, 31), "exchange day": (1, math.inf)}


def effect(
    old: Value, new: Value, stricter: str | None, bands: list[tuple[Line, Pieces]]
) -> tuple[str | None, str | None]:
    """What a change of value amounts to within `bands`, and on what assumption, if any.

    >>> from fwbrules.values.literals import parse_literal
    >>> effect(parse_literal("4 %"), parse_literal("300 bp"), "lower", [])
    ('stricter', None)
    """
    if stricter is None or isinstance(old, Unknown) or isinstance(new, Unknown):
        return None, None
    if old is None or new is None:  # `none` is no requirement at all
        return "stricter" if old is None else "looser", None
    rises, proviso = _rises(old, new), None
    if rises is None and isinstance(old, Quantity) and isinstance(new, Quantity):
        found = list(_across_units(old, new, bands))
        rises, proviso = found[0] if len(found) == 1 else (None, None)
    if rises is None:
        return None, None
    return "stricter" if rises == (stricter == "higher") else "looser", proviso


def _rises(old: Value, new: Value) -> bool | None:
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


def _across_units(
    old: Quantity, new: Quantity, bands: list[tuple[Line, Pieces]]
) -> Iterator[tuple[bool, str]]:
    """A percentage against an amount, if the region is a band of such amounts."""
    ratio, amount = (old, new) if old.unit.kind == "ratio" else (new, old)
    if ratio.unit.kind != "ratio" or ratio.amount <= 0 or not amount.unit.dimension:
        return
    even = Quantity(Fraction(amount.amount) / Fraction(ratio.amount), amount.unit)
    for line, pieces in bands:
        runs = list(line.runs(pieces))
        try:
            above = all(lower and not less(lower.bound, even) for lower, _ in runs)
            below = all(upper and not less(even, upper.bound) for _, upper in runs)
        except Mismatch:
            continue
        if above != below:
            yield above == (ratio is new), f"per cent of the {spoken(line.name)}"
