"""Stuttgart's auction price (Implementation Rules §3(5), (6))."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fwbrules.errors import Undetermined
from fwbrules.model.registry import Outcome, register
from fwbrules.procedures.auction_book import AuctionBook, Level
from fwbrules.procedures.common import Amount, Entry, listed, unscaled
from fwbrules.values.numbers import number_text

# Each is filled in with the lowest and highest candidate compared, the last price, and the price.
_ONLY_ONE = "No other candidate trades as much, so the price is {price} (§3(6))."
_LEAST_SURPLUS = "Of the candidates that trade as much, {price} leaves the least surplus (§3(6))."
_NO_SURPLUS = (
    "Every price from {low} to {high} trades as much with no surplus, and {price} is nearest to "
    "the last price of {last} (§3(6) no. 1)."
)
_ALL_DEMAND = (
    "Several candidates tie on volume and surplus. Each leaves demand over, so the highest wins: "
    "{price} (§3(6) no. 2)."
)
_ALL_SUPPLY = (
    "Several candidates tie on volume and surplus. Each leaves supply over, so the lowest wins: "
    "{price} (§3(6) no. 3)."
)
_BOTH_SIDES = "{low} leaves as much demand over as {high} leaves supply. "
_NEARER = _BOTH_SIDES + "{price} is nearer to the last price of {last} (§3(6) no. 4)."
_EQUALLY_NEAR = _BOTH_SIDES + (
    "They are equally near the last price of {last}, so the one with demand over wins: {price} "
    "(§3(6) no. 4)."
)


# By an order's place in the book, the provisional price at which it dropped out.
_Dropped = dict[int, Amount]


class _Choice(NamedTuple):
    level: Level
    reason: str
    compared: Sequence[Level]


@register("auction_price")
def auction_price(
    orders: Sequence[Entry], qlp_bid: Amount, qlp_ask: Amount, last_price: Amount | None
) -> Outcome:
    """The price of greatest volume and least surplus within the QLP's bid and ask.

    Plain orders take O(n log n). Each fill-or-kill order that drops out adds O(log² n).

    >>> buy = {"id": "b", "side": "buy", "quantity": 300, "limit": 11, "fill_or_kill": False}
    >>> sell = {"id": "s", "side": "sell", "quantity": 100, "limit": 10, "fill_or_kill": False}
    >>> auction_price([buy, sell], 9, 12, None).value
    {'price': 11, 'volume': 100, 'surplus': 200, 'surplus_side': 'buy', 'dropped': []}
    """
    book = AuctionBook(orders, qlp_bid, qlp_ask)
    misfits: _Dropped = {}
    missed: _Dropped = {}
    while choice := _choose(book.contenders(), last_price):
        if (place := book.drop_misfit(choice.level)) is not None:
            misfits[place] = choice.level.price
        elif places := book.drop_missed(choice.level):
            missed |= dict.fromkeys(sorted(places), choice.level.price)
        else:
            break

    steps = tuple(_drops(orders, misfits, missed))
    band = f"from the QLP's bid of {number_text(qlp_bid)} to its ask of {number_text(qlp_ask)}"
    if choice is None:
        return Outcome(None, steps=(*steps, f"Nothing can trade {band} (§3(5))."))
    level = choice.level
    volume = unscaled(level.volume, book.scale)
    value = {
        "price": level.price,
        "volume": volume,
        "surplus": unscaled(abs(level.excess), book.scale),
        "surplus_side": "buy" if level.excess > 0 else "sell" if level.excess else None,
        "dropped": [orders[place]["id"] for place in sorted(misfits | missed)],
    }
    greatest = f"The greatest volume {band} is {number_text(volume)} (§3(5), (6))."
    is_plain = (
        len(choice.compared) == 1
        and any(order["limit"] == level.price for order in orders)
        and not any(order["fill_or_kill"] for order in orders)
    )
    return Outcome(value, (*steps, greatest, _reason(choice, last_price)), inferred=not is_plain)


def _choose(levels: list[Level], last_price: Amount | None) -> _Choice | None:
    volume = max(level.volume for level in levels)
    if not volume:
        return None
    greatest = [level for level in levels if level.volume == volume]
    surplus = min(abs(level.excess) for level in greatest)
    tied = [level for level in greatest if abs(level.excess) == surplus]
    if len(tied) == 1:
        return _Choice(tied[0], _ONLY_ONE if len(greatest) == 1 else _LEAST_SURPLUS, tied)
    return _break_tie(tied, last_price)


def _break_tie(tied: list[Level], last_price: Amount | None) -> _Choice:
    lowest, highest = tied[0], tied[-1]
    if highest.excess > 0:
        return _Choice(highest, _ALL_DEMAND, tied)
    if lowest.excess < 0:
        return _Choice(lowest, _ALL_SUPPLY, tied)
    if not lowest.excess:
        # Without a surplus, the same orders execute at every price of the run.
        last = _needed(last_price, lowest, highest, "no. 1")
        price = min(max(last, lowest.price), highest.price)
        return _Choice(lowest._replace(price=price), _NO_SURPLUS, tied)
    demand = [level for level in tied if level.excess > 0][-1]
    supply = next(level for level in tied if level.excess < 0)
    last = _needed(last_price, demand, supply, "no. 4")
    middle = (Fraction(demand.price) + Fraction(supply.price)) / 2
    reason = _EQUALLY_NEAR if last == middle else _NEARER
    return _Choice(supply if last > middle else demand, reason, (demand, supply))


def _needed(last_price: Amount | None, low: Level, high: Level, number: str) -> Amount:
    if last_price is None:
        raise Undetermined(
            f"{number_text(low.price)} and {number_text(high.price)} tie on volume and surplus, "
            f"and §3(6) {number} decides by the last price; supply last_price"
        )
    return last_price


def _reason(choice: _Choice, last_price: Amount | None) -> str:
    return choice.reason.format(
        low=number_text(choice.compared[0].price),
        high=number_text(choice.compared[-1].price),
        last=None if last_price is None else number_text(last_price),
        price=number_text(choice.level.price),
    )


def _drops(orders: Sequence[Entry], misfits: _Dropped, missed: _Dropped) -> Iterator[str]:
    causes = {
        "the volume did not cover them whole": misfits,
        "the price missed their limit": missed,
    }
    for cause, dropped in causes.items():
        if which := [f"{orders[i]['id']} at {number_text(price)}" for i, price in dropped.items()]:
            yield f"Fill-or-kill orders dropped out because {cause}: {listed(which)} (§3(6))."
