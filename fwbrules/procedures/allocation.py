"""Stuttgart's allocations (Implementation Rules §4(1), (3), (5) and §3(6))."""

from collections.abc import Sequence

from fwbrules.errors import InputError, excerpt
from fwbrules.model.procedures import Outcome, register
from fwbrules.procedures.common import Amount, Entry, listed, unscaled, whole_numbers
from fwbrules.values.numbers import number_text


@register("allocation_pro_rata")
def allocation_pro_rata(orders: Sequence[Entry], available: Amount, lot_size: Amount) -> Outcome:
    """Share out a quantity in whole lots, by largest remainder.

    >>> a = {"id": "a", "side": "buy", "quantity": 30, "fill_or_kill": False}
    >>> allocation_pro_rata([a, {**a, "id": "b", "quantity": 10}], 21, 1).value
    {'fills': {'a': 16, 'b': 5}, 'unallocated': 0, 'rounded': True}
    """
    (lot, supply, *sizes), scale = _in_whole_lots(orders, available, lot_size)
    plain: dict[str, int] = {}
    whole_only: dict[str, int] = {}
    for order, size in zip(orders, sizes, strict=True):
        group = whole_only if order["fill_or_kill"] else plain
        group[order["id"]] = size // lot

    wanted = sum(plain.values())
    shared = min(supply // lot, wanted)
    lots, rounded_up = _by_largest_remainder(plain, shared)
    lots |= _whole_or_nothing(whole_only, supply // lot - shared)
    value = {
        "fills": {order["id"]: unscaled(lots[order["id"]] * lot, scale) for order in orders},
        "unallocated": unscaled(supply - sum(lots.values()) * lot, scale),
        "rounded": bool(rounded_up),
    }
    asked, given = (number_text(unscaled(count * lot, scale)) for count in (wanted, shared))
    steps = [f"Plain orders ask for {asked} and share {given} in proportion (§4(1))."]
    if rounded_up:
        steps.append(
            "Shares are rounded down to whole lots, and one spare lot each goes to the largest "
            f"remainders, on a tie to the older order: {listed(rounded_up)}."
        )
    if filled := [name for name in whole_only if lots[name]]:
        steps.append(f"Fill-or-kill orders that fit whole in the rest: {listed(filled)} (§3(6)).")
    if killed := [name for name in whole_only if not lots[name]]:
        steps.append(f"Fill-or-kill orders that do not fit get nothing: {listed(killed)} (§4(5)).")
    limits_differ = len({order.get("limit") for order in orders}) > 1
    return Outcome(value, tuple(steps), inferred=bool(rounded_up or whole_only or limits_differ))


@register("allocation_by_entry")
def allocation_by_entry(orders: Sequence[Entry], available: Amount, lot_size: Amount) -> Outcome:
    """Serve the orders in turn until the quantity runs out.

    >>> a = {"id": "a", "side": "buy", "quantity": 30, "fill_or_kill": False, "collected": False}
    >>> allocation_by_entry([a, {**a, "id": "b"}], 40, 1).value
    {'fills': {'a': 30, 'b': 10}, 'unallocated': 0}
    """
    (_, left, *sizes), scale = _in_whole_lots(orders, available, lot_size)
    fills, in_part, killed = {}, [], []
    for order, size in zip(orders, sizes, strict=True):
        fill = 0 if order["collected"] else min(size, left)
        if order["fill_or_kill"] and not order["collected"] and fill < size:
            killed.append(order["id"])
            fill = 0
        elif 0 < fill < size:
            in_part.append(order["id"])
        fills[order["id"]] = unscaled(fill, scale)
        left -= fill

    steps = [f"Orders are served from {number_text(available)} in their order of entry (§4(3))."]
    if collected := [order["id"] for order in orders if order["collected"]]:
        steps.append(f"Collected for later: {listed(collected)} (§4(3)).")
    if killed:
        steps.append(f"Fill-or-kill orders that do not fit get nothing: {listed(killed)} (§4(5)).")
    if in_part:
        steps.append(f"The quantity runs out at {listed(in_part)}, which gets what is left.")
    value = {"fills": fills, "unallocated": unscaled(left, scale)}
    return Outcome(value, tuple(steps), inferred=bool(in_part or killed))


def _in_whole_lots(
    orders: Sequence[Entry], available: Amount, lot_size: Amount
) -> tuple[list[int], int]:
    """The lot, the available quantity and each order's size as whole numbers, and their scale.

    Raises `InputError` unless the orders are of one side, and all quantities are whole lots.
    """
    for order in orders:
        if order["side"] != orders[0]["side"]:
            first, other = (f"{excerpt(o['id'])} is a {o['side']}" for o in (orders[0], order))
            raise InputError(f"orders must all be of one side ({first}, {other})")
    amounts = [available, *(order["quantity"] for order in orders)]
    whole, scale = whole_numbers([lot_size, *amounts])
    for at, size in enumerate(whole[1:]):
        if size % whole[0]:
            what = f"the quantity of order {excerpt(orders[at - 1]['id'])}" if at else "available"
            lot, got = number_text(lot_size), number_text(amounts[at])
            raise InputError(f"{what} must be a whole number of lots of {lot} (got {got})")
    return whole, scale


def _by_largest_remainder(wanted: dict[str, int], lots: int) -> tuple[dict[str, int], list[str]]:
    """Each order's lots, and the orders that were rounded up."""
    total = sum(wanted.values())
    fills = {name: size * lots // total for name, size in wanted.items()}
    # The sort is stable, so the older order wins a tie.
    ranked = sorted(wanted, key=lambda name: -(wanted[name] * lots % total))
    rounded_up = ranked[: lots - sum(fills.values())]
    for name in rounded_up:
        fills[name] += 1
    return fills, rounded_up


def _whole_or_nothing(wanted: dict[str, int], lots: int) -> dict[str, int]:
    """The lots of fill-or-kill orders, oldest first: each gets all that it wants, or none."""
    fills = {}
    for name, size in wanted.items():
        fills[name] = size if size <= lots else 0
        lots -= fills[name]
    return fills
