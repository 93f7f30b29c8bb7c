"""Frankfurt's self-match prevention (Exchange Rules §73(1) no. 1a)."""

from collections.abc import Sequence

from fwbrules.model.procedures import Outcome, register
from fwbrules.procedures.common import Entry


@register("order_self_match")
def order_self_match(quantity: int, smp_id: str, level: Sequence[Entry]) -> Outcome:
    """What becomes of an incoming order on one price level.

    >>> order_self_match(500, "a", [{"quantity": 300, "smp_id": "a"}]).value
    {'traded': 0, 'prevented': 300, 'cancelled': 200, 'remaining': 0}
    """
    left, prevented = quantity, 0
    for resting in level:
        met = min(left, resting["quantity"])
        left -= met
        if resting["smp_id"] == smp_id:
            prevented += met
    traded = quantity - left - prevented
    cancelled, remaining = (left, 0) if prevented else (0, left)

    steps = [f"Of {quantity}, {traded} trade against orders with another identifier or none."]
    if prevented:
        steps.append(f"{prevented} meet the same identifier; both sides shrink without a trade.")
    if cancelled:
        steps.append(f"A match was prevented on this level, so the other {left} are cancelled.")
    if remaining:
        steps.append(f"No match was prevented, so the other {left} stay open.")
    value = {"traded": traded, "prevented": prevented, "cancelled": cancelled}
    return Outcome({**value, "remaining": remaining}, steps=tuple(steps))
