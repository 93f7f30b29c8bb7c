"""Frankfurt's price in continuous trading (Exchange Rules §87(2), (3))."""

from fwbrules.model.registry import Outcome, register
from fwbrules.procedures.common import Amount, within_limit
from fwbrules.values.numbers import number_text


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
