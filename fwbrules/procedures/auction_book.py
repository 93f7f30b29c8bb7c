"""An auction's order book, arranged so that dropping an order does not mean counting it afresh.

The price is found anew after each fill-or-kill order that drops out, which would otherwise take
quadratic time. Quantities here are whole numbers; `AuctionBook.scale` turns them back.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fwbrules.procedures.common import Amount, Entry, whole_numbers
from fwbrules.procedures.prefix_sums import KeyedQueue, PrefixSums


class Level(NamedTuple):
    """What would trade at one candidate price. `excess` is demand less supply."""

    rung: int
    price: Amount
    volume: int
    excess: int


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
