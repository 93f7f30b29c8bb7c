"""Stuttgart's auction price (Implementation Rules §3(5), (6)).

The price is found anew after each fill-or-kill order that drops out. So that this does not take
quadratic time, `AuctionBook` keeps running totals, from which an order can be taken out cheaply.
Quantities there are whole numbers; `AuctionBook.scale` turns them back.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fwbrules.errors import Undetermined
from fwbrules.model.procedures import Outcome, register
from fwbrules.procedures.common import Amount, Entry, listed, unscaled, whole_numbers
from fwbrules.procedures.running_totals import KeyedQueue, PrefixSums
from fwbrules.values.numbers import number_text


class Level(NamedTuple):
    """What would trade at one candidate price. `excess` is demand less supply."""

    rung: int
    price: Amount
    volume: int
    excess: int

    @property
    def surplus_side(self) -> str | None:
        if not self.excess:
            return None
        return "buy" if self.excess > 0 else "sell"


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


class _Winner(NamedTuple):
    """The winning price, the sentence that says why, and the candidates that it speaks of."""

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
    while winner := _choose(book.contenders(), last_price):
        if (place := book.drop_misfit(winner.level)) is not None:
            misfits[place] = winner.level.price
        elif places := book.drop_missed(winner.level):
            missed |= dict.fromkeys(sorted(places), winner.level.price)
        else:
            break

    steps = tuple(_drops(orders, misfits, missed))
    band = f"from the QLP's bid of {number_text(qlp_bid)} to its ask of {number_text(qlp_ask)}"
    if winner is None:
        return Outcome(None, steps=(*steps, f"Nothing can trade {band} (§3(5))."))
    level = winner.level
    volume = unscaled(level.volume, book.scale)
    value = {
        "price": level.price,
        "volume": volume,
        "surplus": unscaled(abs(level.excess), book.scale),
        "surplus_side": level.surplus_side,
        "dropped": [orders[place]["id"] for place in sorted(misfits | missed)],
    }
    greatest = f"The greatest volume {band} is {number_text(volume)} (§3(5), (6))."
    is_plain = (
        len(winner.compared) == 1
        and any(order["limit"] == level.price for order in orders)
        and not any(order["fill_or_kill"] for order in orders)
    )
    return Outcome(value, (*steps, greatest, _reason(winner, last_price)), inferred=not is_plain)


def _choose(levels: list[Level], last_price: Amount | None) -> _Winner | None:
    """The level of greatest volume and then least surplus; None if nothing can trade."""
    volume = max(level.volume for level in levels)
    if not volume:
        return None
    greatest = [level for level in levels if level.volume == volume]
    surplus = min(abs(level.excess) for level in greatest)
    tied = [level for level in greatest if abs(level.excess) == surplus]
    if len(tied) == 1:
        return _Winner(tied[0], _ONLY_ONE if len(greatest) == 1 else _LEAST_SURPLUS, tied)
    return _break_tie(tied, last_price)


def _break_tie(tied: list[Level], last_price: Amount | None) -> _Winner:
    """§3(6) nos. 1 to 4, for levels that tie on volume and surplus, lowest first."""
    lowest, highest = tied[0], tied[-1]
    if highest.excess > 0:
        return _Winner(highest, _ALL_DEMAND, tied)
    if lowest.excess < 0:
        return _Winner(lowest, _ALL_SUPPLY, tied)
    if not lowest.excess:
        # Without a surplus, the same orders execute at every price of the run.
        last = _needed(last_price, lowest, highest, "no. 1")
        price = min(max(last, lowest.price), highest.price)
        return _Winner(lowest._replace(price=price), _NO_SURPLUS, tied)
    demand = [level for level in tied if level.excess > 0][-1]
    supply = next(level for level in tied if level.excess < 0)
    last = _needed(last_price, demand, supply, "no. 4")
    middle = (Fraction(demand.price) + Fraction(supply.price)) / 2
    reason = _EQUALLY_NEAR if last == middle else _NEARER
    return _Winner(supply if last > middle else demand, reason, (demand, supply))


def _needed(last_price: Amount | None, low: Level, high: Level, number: str) -> Amount:
    if last_price is None:
        raise Undetermined(
            f"{number_text(low.price)} and {number_text(high.price)} tie on volume and surplus, "
            f"and §3(6) {number} decides by the last price; supply last_price"
        )
    return last_price


def _reason(winner: _Winner, last_price: Amount | None) -> str:
    return winner.reason.format(
        low=number_text(winner.compared[0].price),
        high=number_text(winner.compared[-1].price),
        last=None if last_price is None else number_text(last_price),
        price=number_text(winner.level.price),
    )


def _drops(orders: Sequence[Entry], misfits: _Dropped, missed: _Dropped) -> Iterator[str]:
    causes = {
        "the volume did not cover them whole": misfits,
        "the price missed their limit": missed,
    }
    for cause, dropped in causes.items():
        if which := [f"{orders[i]['id']} at {number_text(price)}" for i, price in dropped.items()]:
            yield f"Fill-or-kill orders dropped out because {cause}: {listed(which)} (§3(6))."


class _FillOrKill:
    """The fill-or-kill orders of one side. An order is known by its place in the whole book."""

    def __init__(self, side: str, places: list[int], steps: list[int], sizes: list[int]) -> None:
        self._buys = side == "buy"
        self._places = places
        # With a buy's step negated, an order of either side can execute if its key is low enough.
        self._keys = [-steps[place] if self._buys else steps[place] for place in places]
        self._queue = KeyedQueue(self._keys, [sizes[place] for place in places])
        self._by_key = sorted(range(len(places)), key=self._keys.__getitem__)
        self._gone: set[int] = set()

    def pop_misfit(self, level: Level) -> int | None:
        """Remove the first executable order that the volume does not cover after plain orders."""
        surplus = level.excess if self._buys else -level.excess
        bound = self._bound(level)
        if surplus <= 0 or not (executable := self._queue.total(bound)):
            return None
        return self._remove(self._queue.first_beyond(max(executable - surplus, 0), bound))

    def pop_missed(self, level: Level) -> list[int]:
        """Remove every order whose limit rules out the level's price."""
        missed, bound = [], self._bound(level)
        while self._by_key and self._keys[self._by_key[-1]] > bound:
            if (index := self._by_key.pop()) not in self._gone:
                missed.append(self._remove(index))
        return missed

    def _bound(self, level: Level) -> int:
        return -level.rung - 1 if self._buys else level.rung

    def _remove(self, index: int) -> int:
        self._gone.add(index)
        self._queue.remove(index)
        return self._places[index]


class AuctionBook:
    """Demand and supply on a ladder of candidate prices, from the QLP's bid up to its ask.

    Going up the ladder, a sell joins the supply at one rung and a buy leaves the demand at one.
    That rung is the order's *step*; it lies past the top if that never happens.
    """

    def __init__(self, orders: Sequence[Entry], bid: Amount, ask: Amount) -> None:
        self._orders = orders
        self._sizes, self.scale = whole_numbers([order["quantity"] for order in orders])
        # The two ends are counted once more than their orders, so they always stay candidates.
        self._limits = Counter([bid, ask, *(order["limit"] for order in orders)])
        self._prices = sorted(p for p in self._limits if p is not None and bid <= p <= ask)
        self._rungs = list(range(len(self._prices)))
        self._steps = [self._step(order) for order in orders]

        moved, supplied = [0] * (len(self._prices) + 1), [0] * (len(self._prices) + 1)
        for order, step, size in zip(orders, self._steps, self._sizes, strict=True):
            moved[step] += size
            if order["side"] == "sell":
                supplied[step] += size
        self._bought = sum(moved) - sum(supplied)
        self._moved, self._supplied = PrefixSums(moved), PrefixSums(supplied)
        self._fill_or_kill = [self._queue(side) for side in ("buy", "sell")]

    def contenders(self) -> list[Level]:
        """The few candidates that can win, with their nearest rivals, lowest first.

        The excess only falls as the price rises, so the volume peaks where it changes sign. Of a
        run with no excess, only the two ends matter.
        """
        balanced = bisect_left(self._rungs, self._moved.first_reaching(self._bought))
        oversold = bisect_left(self._rungs, self._moved.first_reaching(self._bought + 1))
        near = {balanced - 2, balanced - 1, balanced, oversold - 1, oversold, oversold + 1}
        return [self._level(self._rungs[i]) for i in sorted(near) if 0 <= i < len(self._rungs)]

    def drop_misfit(self, level: Level) -> int | None:
        """Drop the first fill-or-kill order that does not fit whole, and give its place."""
        for side in self._fill_or_kill:
            if (place := side.pop_misfit(level)) is not None:
                self._drop(place)
                return place
        return None

    def drop_missed(self, level: Level) -> list[int]:
        """Drop the fill-or-kill orders whose limits miss the price, and give their places."""
        places = [place for side in self._fill_or_kill for place in side.pop_missed(level)]
        for place in places:
            self._drop(place)
        return places

    def _step(self, order: Entry) -> int:
        limit = order["limit"]
        if order["side"] == "buy":
            return len(self._prices) if limit is None else bisect_right(self._prices, limit)
        return 0 if limit is None else bisect_left(self._prices, limit)

    def _queue(self, side: str) -> _FillOrKill:
        places = [i for i, o in enumerate(self._orders) if o["fill_or_kill"] and o["side"] == side]
        return _FillOrKill(side, places, self._steps, self._sizes)

    def _level(self, rung: int) -> Level:
        supply = self._supplied.through(rung)
        excess = self._bought - self._moved.through(rung)
        return Level(rung, self._prices[rung], supply + min(excess, 0), excess)

    def _drop(self, place: int) -> None:
        order, step, size = self._orders[place], self._steps[place], self._sizes[place]
        self._moved.take(step, size)
        if order["side"] == "sell":
            self._supplied.take(step, size)
        else:
            self._bought -= size
        limit = order["limit"]
        self._limits[limit] -= 1
        if limit is None or self._limits[limit]:
            return
        if self._prices[0] < limit < self._prices[-1]:
            del self._rungs[bisect_left(self._rungs, bisect_left(self._prices, limit))]
