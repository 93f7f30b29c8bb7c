"""The keys of a table must stand in an order that leaves none unreachable."""

from collections.abc import Iterator, Mapping

from fwbrules.errors import RulebookError
from fwbrules.model.bands import OTHERWISE, Band
from fwbrules.model.bodies import Axis, Key
from fwbrules.values.literals import describe
from fwbrules.values.operations import less
from fwbrules.values.quantity import Mismatch


def order_faults(axis: Axis, rule: str) -> Iterator[RulebookError]:
    widest: dict[bool, Band] = {}  # the lower and the upper band that reach furthest so far
    seen: set[Key] = set()
    for key, place in zip(axis.keys, axis.places, strict=True):
        try:
            cover = OTHERWISE if OTHERWISE in seen else key if key in seen else _cover(key, widest)
        except Mismatch as error:
            yield place.fault(f"the key '{describe(key)}' of {rule} {error}")
            continue
        if cover is not None:
            yield place.fault(
                f"the key '{describe(key)}' of {rule} is unreachable: '{describe(cover)}' comes "
                "first and covers it; the first key that fits wins, so put them in order"
            )
        elif isinstance(key, Band) and key != OTHERWISE:
            widest[key.is_lower] = key
        seen.add(key)
    if widest and OTHERWISE not in seen:
        yield axis.places[-1].fault(f"the bands of {rule} must end in 'otherwise'")


def _cover(key: Key, widest: Mapping[bool, Band]) -> Key:
    """What leaves nothing for `key`, or None."""
    lower, upper = widest.get(True), widest.get(False)
    if lower and upper:
        meet = lower.bound == upper.bound and (lower.includes_bound or upper.includes_bound)
        if key != OTHERWISE and (meet or less(lower.bound, upper.bound)):
            return f"{lower}' with '{upper}"
    if not isinstance(key, Band):
        return None if key is None else next((b for b in widest.values() if b.fits(key)), None)
    band = widest.get(key.is_lower) if key != OTHERWISE else None
    if band and (band.fits(key.bound) or (band.bound == key.bound and not key.includes_bound)):
        return band
    return None
