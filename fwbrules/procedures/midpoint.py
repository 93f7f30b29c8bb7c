"""Frankfurt's midpoint matching (Exchange Rules §70(3), §89(1)).

With minimum sizes, the greatest volume is a subset-sum problem. The totals that a side allows are
first kept as ranges, whose cost does not grow with the quantities. If they fragment too far they
are kept as bits, whose cost does not grow with the fragments. A book that defeats both is refused.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import gcd
from operator import itemgetter
from typing import NamedTuple, TypeVar

from fwbrules.errors import InputError, excerpt
from fwbrules.model.procedures import Outcome, register
from fwbrules.procedures.common import Amount, Entry, listed, within_limit

# Gaps between ranges, summed over one side's search. No side of up to 17 orders can exceed it.
GAP_LIMIT = 2**18
# The longer side's orders times the smaller side's quantity, counted in the common lot.
BIT_LIMIT = 10**9


class FillRange(NamedTuple):
    """An order that gets nothing, or from `least` up to `most`."""

    least: int
    most: int


# The executable orders of one side by id, highest rank first.
_Side = dict[str, FillRange]


@register("midpoint_match")
def midpoint_match(price: Amount, orders: Sequence[Entry]) -> Outcome:
    """The greatest volume that both sides can make up, filled by size and then by age.

    Raises `InputError` if the minimum sizes take the search beyond the limits above.

    >>> blank = dict.fromkeys(["original", "limit", "min_execution"])
    >>> buy = {**blank, "id": "b", "side": "buy", "quantity": 500, "min_execution": 400}
    >>> midpoint_match(10, [buy, {**blank, "id": "s", "side": "sell", "quantity": 450}]).value
    {'volume': 450, 'fills': {'b': 450, 's': 450}}
    """
    ranked = sorted(orders, key=_original, reverse=True)
    buys, sells = (_executable(ranked, side, price) for side in ("buy", "sell"))
    matched = greatest_match(list(buys.values()), list(sells.values()))
    fills = {order["id"]: 0 for order in orders}
    fills.update(zip([*buys, *sells], matched, strict=True))
    volume = sum(fills[name] for name in buys)

    outside = [name for name in fills if name not in buys and name not in sells]
    steps = [f"Left out by their limits: {listed(outside)}."] if outside else []
    steps += _steps(buys, sells, volume, fills)
    has_minimum = any(order.least for order in (*buys.values(), *sells.values()))
    return Outcome({"volume": volume, "fills": fills}, tuple(steps), inferred=has_minimum)


def _original(order: Entry) -> int:
    original: int = order["original"] or order["quantity"]
    if original < order["quantity"]:
        raise InputError(
            f"original of order {excerpt(order['id'])} must be at least its open quantity of "
            f"{order['quantity']} (got {original})"
        )
    return original


def _executable(orders: Sequence[Entry], side: str, price: Amount) -> _Side:
    # §70(3): a minimum shrinks to the quantity that is still open.
    return {
        order["id"]: FillRange(
            min(order["min_execution"] or 0, order["quantity"]), order["quantity"]
        )
        for order in orders
        if order["side"] == side and within_limit(side, price, order["limit"])
    }


def _steps(buys: _Side, sells: _Side, volume: int, fills: dict[str, int]) -> Iterator[str]:
    demand, supply = (sum(order.most for order in side.values()) for side in (buys, sells))
    offered = f"At this price buyers want {demand} and sellers offer {supply}"
    if volume == min(demand, supply):
        yield f"{offered}, so the volume is {volume} (§89(1))."
    else:
        yield f"{offered}, but their minimum sizes let only {volume} trade (§70(3), §89(1))."
    for name, side in (("Buys", buys), ("Sells", sells)):
        if volume and len(side) > 1:
            yield f"{name} rank by original size, then by age: {listed(list(side))} (§89(1))."
        if short := list(_passed_over(side, volume, fills)):
            yield f"Given less than their rank allows, so that minimum sizes fit: {listed(short)}."


def _passed_over(side: _Side, left: int, fills: dict[str, int]) -> Iterator[str]:
    """The orders that got less than was left for them when their turn came."""
    for name, order in side.items():
        if fills[name] < min(order.most, left):
            yield name
        left -= fills[name]


class _TotalsAsRanges(NamedTuple):
    """The totals that some orders can make up, as ranges."""

    spans: Sequence[tuple[int, int]] = ((0, 0),)
    """Inclusive, ascending, and never adjacent."""

    def plus(self, order: FillRange, cap: int) -> "_TotalsAsRanges":
        added = [(low + order.least, high + order.most) for low, high in self.spans]
        merged = []
        start = end = 0
        for low, high in sorted([*self.spans, *added]):
            if low > cap:
                break
            if low > end + 1:
                merged.append((start, end))
                start = low
            end = max(end, high)
        return _TotalsAsRanges([*merged, (start, min(end, cap))])

    def first_from(self, total: int) -> int:
        low, _ = self.spans[bisect_left(self.spans, total, key=itemgetter(1))]
        return max(low, total)

    def greatest_common(self, other: "_TotalsAsRanges") -> int:
        ours, theirs = list(self.spans), list(other.spans)
        # Both hold 0, so the walk down ends.
        while ours[-1][0] > theirs[-1][1] or theirs[-1][0] > ours[-1][1]:
            higher = ours if ours[-1] > theirs[-1] else theirs
            higher.pop()
        return min(ours[-1][1], theirs[-1][1])


class _TotalsAsBits(NamedTuple):
    """The same totals as the bits of one number."""

    bits: int = 1
    """Bit n is set if the total n can be made up."""

    def plus(self, order: FillRange, cap: int) -> "_TotalsAsBits":
        if order.least > cap:
            return self
        added, covered = self.bits << order.least, 1
        width = min(order.most, cap) - order.least + 1
        while shift := min(covered, width - covered):
            added |= added << shift
            covered += shift
        return _TotalsAsBits((self.bits | added) & ((2 << cap) - 1))

    def first_from(self, total: int) -> int:
        rest = self.bits >> total
        return total + (rest & -rest).bit_length() - 1

    def greatest_common(self, other: "_TotalsAsBits") -> int:
        return (self.bits & other.bits).bit_length() - 1


_Totals = TypeVar("_Totals", _TotalsAsRanges, _TotalsAsBits)


def greatest_match(buys: Sequence[FillRange], sells: Sequence[FillRange]) -> list[int]:
    """The fills of the buys and then the sells, each as large as those before it leave room for.

    >>> greatest_match([FillRange(0, 600), FillRange(300, 400)], [FillRange(0, 700)])
    [400, 300, 700]
    """
    lot = gcd(*(size for order in (*buys, *sells) for size in order)) or 1
    sides = [
        [FillRange(least // lot, most // lot) for least, most in side] for side in (buys, sells)
    ]
    cap = min(sum(order.most for order in side) for side in sides)
    if (bought := _as_ranges(sides[0], cap)) and (sold := _as_ranges(sides[1], cap)):
        return [fill * lot for fill in _fills(sides, [bought, sold])]
    if (count := max(map(len, sides))) * cap > BIT_LIMIT:
        raise InputError(
            "the minimum execution sizes combine in too many ways for an exact answer: for such a "
            f"book, orders on a side times volume in lots must be at most {BIT_LIMIT} "
            f"(got {count} orders and {cap} lots of {lot})"
        )
    return [fill * lot for fill in _fills(sides, [_as_bits(side, cap) for side in sides])]


def _as_ranges(orders: list[FillRange], cap: int) -> list[_TotalsAsRanges] | None:
    """For each rank, the totals that the orders from there on allow; None beyond the limit."""
    totals, gaps = [_TotalsAsRanges()], 0
    for order in reversed(orders):
        totals.append(totals[-1].plus(order, cap))
        gaps += len(totals[-1].spans) - 1
        if gaps > GAP_LIMIT:
            return None
    return totals[::-1]


def _as_bits(orders: list[FillRange], cap: int) -> list[_TotalsAsBits]:
    totals = [_TotalsAsBits()]
    for order in reversed(orders):
        totals.append(totals[-1].plus(order, cap))
    return totals[::-1]


def _fills(sides: list[list[FillRange]], totals: list[list[_Totals]]) -> Iterator[int]:
    volume = totals[0][0].greatest_common(totals[1][0])
    for orders, from_each_rank in zip(sides, totals, strict=True):
        left = volume
        for order, behind in zip(orders, from_each_rank[1:], strict=True):
            fill = left - behind.first_from(max(left - order.most, 0))
            if fill < order.least:
                fill = 0
            left -= fill
            yield fill
