"""Frankfurt's reference prices for the price ranges (Exchange Rules §92, §93)."""

from collections.abc import Sequence
from itertools import pairwise

from fwbrules.errors import InputError
from fwbrules.model.procedures import Outcome, register
from fwbrules.procedures.common import Entry
from fwbrules.values.numbers import number_text

# Oldest first.
_DAYS = {"earlier": "on earlier days", "previous": "on the previous trading day", "today": "today"}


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
    _check_oldest_first(prices)
    choices = (
        ("First", "today", today),
        ("Second", "previous", previous),
        ("Third", "previous", fallback),
        ("Last", "earlier", earlier),
    )
    steps = []
    for rank, day, sources in choices:
        among = f"{' or '.join(sources)} price {_DAYS[day]}"
        if found := [p["price"] for p in prices if p["day"] == day and p["source"] in sources]:
            steps.append(f"{rank} choice: the last {among} is {number_text(found[-1])}.")
            return Outcome({"price": found[-1]}, steps=tuple(steps))
        steps.append(f"{rank} choice: there is no {among}.")
    return Outcome({"price": None}, steps=tuple(steps))


def _check_oldest_first(prices: Sequence[Entry]) -> None:
    """A list that runs newest first would yield a day's first price in place of its last."""
    days = list(_DAYS)
    for number, (older, newer) in enumerate(pairwise(p["day"] for p in prices), 2):
        if days.index(newer) < days.index(older):
            raise InputError(
                f"prices, entry {number}: day must run oldest first (got {newer} after {older})"
            )
