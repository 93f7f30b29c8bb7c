"""Frankfurt's priority and price in continuous trading (Exchange Rules §87(2), (3))."""

from collections.abc import Sequence
from operator import itemgetter

from fwbrules.model.procedures import Outcome, register
from fwbrules.procedures.common import Amount, Entry, listed, within_limit
from fwbrules.values.numbers import number_text


@register("continuous_priority")
def continuous_priority(side: str, orders: Sequence[Entry]) -> Outcome:
    """The ids of one side's orders, first to execute first.

    >>> a, b = {"id": "a", "limit": 9, "hidden": False}, {"id": "b", "limit": 10, "hidden": True}
    >>> continuous_priority("buy", [a, b]).value
    ['b', 'a']
    """
    market = [order["id"] for order in orders if order["limit"] is None]
    # Both sorts are stable, so the older order wins a tie.
    ranked = sorted((o for o in orders if o["limit"] is not None), key=itemgetter("hidden"))
    ranked.sort(key=itemgetter("limit"), reverse=side == "buy")
    limited = [order["id"] for order in ranked]
    groups = {
        "Market orders go first, by age": market,
        "Limit orders rank by limit, then visible before hidden, then by age": limited,
    }
    steps = (f"{how}: {listed(ids)} (§87(2))." for how, ids in groups.items() if ids)
    return Outcome(market + limited, steps=tuple(steps))


@register("continuous_price")
def continuous_price(
    setter: str,
    side: str,
    limit: Amount | None,
    best_limit: Amount | None,
    reference_price: Amount,
    low: Amount,
    high: Amount,
) -> Outcome:
    """The first execution of an incoming order.

    `setter` is `resting_limit`, `reference_price`, `highest` or `lowest`.

    >>> continuous_price("highest", "sell", None, 101, 100, low=98, high=102).value
    {'outcome': 'trade', 'price': 101}
    """
    if setter == "resting_limit":
        if best_limit is None:
            return _without_price("no_trade", "No order waits on the other side.")
        if not within_limit(side, best_limit, limit):
            apart = f"The order's limit does not reach the best one of {number_text(best_limit)}."
            return _without_price("no_trade", apart)
        price, origin = best_limit, "The best resting limit is"
    elif setter == "reference_price":
        price, origin = reference_price, "Only market orders meet, and the reference price is"
    else:
        prices = [p for p in (reference_price, best_limit, limit) if p is not None]
        price = {"highest": max, "lowest": min}[setter](prices)
        origin = f"Market orders wait, and the {setter} of the reference price and the limits is"

    found = f"{origin} {number_text(price)} (§87(2))."
    ranges = f"the price ranges, {number_text(low)} to {number_text(high)}"
    if not low <= price <= high:
        outside = f"That lies outside {ranges}, so trading is interrupted (§87(3))."
        return _without_price("volatility_interruption", found, outside)
    inside = f"That lies within {ranges} (§87(3))."
    return Outcome({"outcome": "trade", "price": price}, steps=(found, inside))


def _without_price(outcome: str, *steps: str) -> Outcome:
    return Outcome({"outcome": outcome, "price": None}, steps=steps)
