"""Frankfurt's reference prices for the price ranges (Exchange Rules §92, §93)."""

from collections.abc import Sequence

from fwbrules.engine.procedure import Outcome, register
from fwbrules.procedures.common import Entry
from fwbrules.values.numbers import number_text

_DAYS = {"today": "today", "previous": "the previous trading day", "earlier": "an earlier day"}


@register("range_reference_price")
def range_reference_price(
    prices: Sequence[Entry],
    today: Sequence[str],
    previous: Sequence[str],
    fallback: Sequence[str],
    earlier: Sequence[str],
) -> Outcome:
    """The last price of the first choice that has one. Each choice lists the sources that count.

    >>> prices = [{"day": "previous", "source": "specialist", "price": 50}]
    >>> range_reference_price(prices, ["auction"], ["auction"], ["specialist"], []).value
    {'price': 50}
    """
    choices = ("today", today), ("previous", previous), ("previous", fallback), ("earlier", earlier)
    steps = []
    for day, sources in choices:
        among = f"of {_DAYS[day]} from {' or '.join(sources)}"
        if found := [p["price"] for p in prices if p["day"] == day and p["source"] in sources]:
            steps.append(f"The last price {among} is {number_text(found[-1])}.")
            return Outcome({"price": found[-1]}, steps=tuple(steps))
        steps.append(f"There is no price {among}.")
    return Outcome({"price": None}, steps=tuple(steps))
