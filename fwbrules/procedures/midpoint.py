"""Frankfurt's midpoint matching (Exchange Rules §70(3), §89(1)).

With minimum sizes, finding the greatest volume is a subset-sum search. The totals that a side can
make up are kept as ranges, so the work depends on how fragmented they are and not on how large the
quantities are. Orders with no minimum never fragment them.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import gcd
from operator import itemgetter
from typing import NamedTuple

from fwbrules.engine.procedure import Outcome, register
from fwbrules.errors import InputError, excerpt
from fwbrules.procedures.common import Amount, Entry, listed, within_limit

# The gaps between ranges, summed over all the steps of one side's search. No side with 17 orders
# or fewer can exceed it, whatever their sizes.
SEARCH_LIMIT = 2**18

# Inclusive, ascending, and never adjacent.
_Totals = list[tuple[int, int]]


class _Order(NamedTuple):
    """An order that gets nothing, or from `least` up to `most`."""

    id: str
    least: int
    most: int


@register("midpoint_match")
def midpoint_match(price: Amount, orders: Sequence[Entry]) -> Outcome:
    """The greatest volume that both sides can make up, filled by size and then by age.

    Raises `InputError` if the minimum sizes take the search beyond `SEARCH_LIMIT`.

    >>> blank = dict.fromkeys(["original", "limit", "min_execution"])
    >>> buy = {**blank, "id": "b", "side": "buy", "quantity": 500, "min_execution": 400}
    >>> midpoint_match(10, [buy, {**blank, "id": "s", "side": "sell", "quantity": 450}]).value
    {'volume': 450, 'fills': {'b': 450, 's': 450}}
    """
    ranked = sorted(orders, key=_original, reverse=True)
    buys, sells = (_executable(ranked, side, price) for side in ("buy", "sell"))
    most = min(sum(order.most for order in side) for side in (buys, sells))
    # Counting in the common lot lets totals that are one lot apart join into a range.
    lot = gcd(*(size for order in buys + sells for size in (order.least, order.most))) or 1
    buy_totals, sell_totals = (_totals_from_each(side, most, lot) for side in (buys, sells))
    volume = _greatest_common(buy_totals[0], sell_totals[0])

    fills = {order["id"]: 0 for order in orders}
    fills.update(_fill(buys, buy_totals, volume))
    fills.update(_fill(sells, sell_totals, volume))
    outside = [o["id"] for o in orders if not within_limit(o["side"], price, o["limit"])]
    steps = [f"Left out by their limits: {listed(outside)}."] if outside else []
    steps += _steps(buys, sells, most, volume, fills)
    return Outcome({"volume": volume, "fills": fills}, steps=tuple(steps))


def _original(order: Entry) -> int:
    original: int = order["original"] or order["quantity"]
    if original < order["quantity"]:
        raise InputError(
            f"original of order {excerpt(order['id'])} must be at least its open quantity of "
            f"{order['quantity']} (got {original})"
        )
    return original


def _executable(orders: Sequence[Entry], side: str, price: Amount) -> list[_Order]:
    # §70(3): a minimum shrinks to the quantity that is still open.
    return [
        _Order(order["id"], min(order["min_execution"] or 0, order["quantity"]), order["quantity"])
        for order in orders
        if order["side"] == side and within_limit(side, price, order["limit"])
    ]


def _totals_from_each(orders: list[_Order], most: int, lot: int) -> list[_Totals]:
    """For each rank, the totals up to `most` that the orders from there on can make up."""
    totals: list[_Totals] = [[(0, 0)]]
    gaps = 0
    for order in reversed(orders):
        totals.append(_with_order(totals[-1], order, most, lot))
        gaps += len(totals[-1]) - 1
        if gaps > SEARCH_LIMIT:
            raise InputError(
                "the orders' minimum execution sizes combine in too many ways for an exact answer: "
                f"the search stops at {SEARCH_LIMIT} separate totals on one side; "
                "pass fewer orders with a minimum"
            )
    return totals[::-1]


def _with_order(totals: _Totals, order: _Order, most: int, lot: int) -> _Totals:
    added = [(low + order.least, high + order.most) for low, high in totals]
    merged: _Totals = []
    start = end = 0
    for low, high in sorted(totals + added):
        if low > most:
            break
        if low > end + lot:
            merged.append((start, end))
            start = low
        end = max(end, high)
    merged.append((start, min(end, most)))
    return merged


def _greatest_common(ours: _Totals, theirs: _Totals) -> int:
    # Both hold 0, so the walk down ends.
    i, j = len(ours) - 1, len(theirs) - 1
    while True:
        if ours[i][0] > theirs[j][1]:
            i -= 1
        elif theirs[j][0] > ours[i][1]:
            j -= 1
        else:
            return min(ours[i][1], theirs[j][1])


def _fill(orders: list[_Order], totals: list[_Totals], left: int) -> Iterator[tuple[str, int]]:
    """Give each order in turn the most that lets those behind it complete the volume."""
    for order, behind in zip(orders, totals[1:], strict=True):
        needed = left - order.most
        low, _ = behind[bisect_left(behind, needed, key=itemgetter(1))]
        if (fill := left - max(low, needed)) >= order.least:
            left -= fill
            yield order.id, fill


def _steps(
    buys: list[_Order], sells: list[_Order], most: int, volume: int, fills: dict[str, int]
) -> Iterator[str]:
    demand, supply = (sum(order.most for order in side) for side in (buys, sells))
    offered = f"At this price buyers want {demand} and sellers offer {supply}"
    if volume == most:
        yield f"{offered}, so the volume is {volume} (§89(1))."
    else:
        yield f"{offered}, but their minimum sizes let only {volume} trade (§70(3), §89(1))."
    for name, side in (("Buys", buys), ("Sells", sells)):
        if volume and len(side) > 1:
            ranking = listed([order.id for order in side])
            yield f"{name} rank by original size, then by age: {ranking} (§89(1))."
        if short := list(_passed_over(side, volume, fills)):
            yield f"Given less than their rank allows, so that minimum sizes fit: {listed(short)}."


def _passed_over(orders: list[_Order], left: int, fills: dict[str, int]) -> Iterator[str]:
    for order in orders:
        if fills[order.id] < min(order.most, left):
            yield order.id
        left -= fills[order.id]
