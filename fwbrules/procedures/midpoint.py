"""Frankfurt's midpoint matching (Exchange Rules §70(3), §89(1))."""

from collections.abc import Iterator, Sequence

from fwbrules.errors import InputError, excerpt
from fwbrules.model.registry import Outcome, register
from fwbrules.procedures.common import Amount, Entry, listed, within_limit
from fwbrules.procedures.subset_sum import Span, greatest_match

# The executable orders of one side by id, highest rank first.
_Side = dict[str, Span]


@register("midpoint_match")
def midpoint_match(price: Amount, orders: Sequence[Entry]) -> Outcome:
    """The greatest volume that both sides can make up, filled by size and then by age.

    Raises `InputError` if the minimum sizes take the search beyond the limits of `subset_sum`.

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
        order["id"]: Span(min(order["min_execution"] or 0, order["quantity"]), order["quantity"])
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
    for name, order in side.items():
        if fills[name] < min(order.most, left):
            yield name
        left -= fills[name]
