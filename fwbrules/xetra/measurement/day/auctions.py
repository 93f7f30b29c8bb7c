"""A day's auctions and volatility interruptions: how each was quoted, and the verdict on that."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import polars as pl

from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.values.numbers import EXACT
from fwbrules.xetra.measurement.day.demands import AUCTION_RULE, Settled, Terms
from fwbrules.xetra.measurement.day.stretches import SLOT
from fwbrules.xetra.measurement.day.trading_day import Auction, Timeline


class Entry(NamedTuple):
    """How an auction was quoted. `held` is None if the last quote's validity is undetermined."""

    auction: Auction
    held: bool | None
    delay_ns: int
    least_delay_ns: int
    """The delay if every undetermined quote was valid."""


def entries(stretches: pl.DataFrame, timelines: Sequence[Timeline]) -> Iterator[Entry]:
    """Each instrument's auctions in turn, judged from the moments at which validity changes."""
    auctions = [(number, call) for number, each in enumerate(timelines) for call in each.auctions]
    moments = pl.Series([n * SLOT + call.end - 1 for n, call in auctions], dtype=pl.Int64)
    keys, valid = stretches["key"], stretches["valid"]
    held = valid.gather(keys.search_sorted(moments, "right") - 1).to_list()
    surely = _unchanged_since(keys, valid.fill_null(False), moments)
    perhaps = (
        _unchanged_since(keys, valid.fill_null(True), moments) if valid.has_nulls() else surely
    )
    for (number, call), is_held, late, early in zip(auctions, held, surely, perhaps, strict=True):
        start = number * SLOT + call.start if is_held else late
        yield Entry(call, is_held, max(0, late - start), max(0, early - start))


def _unchanged_since(keys: pl.Series, valid: pl.Series, moments: pl.Series) -> list[int]:
    changes = keys.filter(valid.ne_missing(valid.shift(1)))
    return changes.gather(changes.search_sorted(moments, "right") - 1).to_list()


class Judge:
    """The rule of one day, bound once for all instruments that it treats alike."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._bound = cache(self._bind)
        self._judged = cache(self._judge)  # most are quoted from their start, or not at their end

    def __call__(self, entry: Entry, terms: Terms, doubt: str | None) -> Answer:
        """There is no verdict if it hangs on a quote that is undetermined, for `doubt`."""
        if entry.held is None:
            return Answer(reason=doubt)
        judged = self._judged(entry.held, entry.delay_ns, terms.auction_inputs)
        if entry.least_delay_ns == entry.delay_ns:
            return judged
        at_best = self._judged(entry.held, entry.least_delay_ns, terms.auction_inputs)
        return judged if judged.value == at_best.value else Answer(reason=doubt)

    def ask(self, held: bool, delay_ns: int, inputs: Settled) -> Answer:
        return ask(self._rules, AUCTION_RULE, dict(inputs), **_figures(held, delay_ns))

    def _bind(self, inputs: Settled) -> tuple[Callable[..., bool], tuple[Caveat, ...]]:
        return self._rules.bind(AUCTION_RULE, **dict(inputs)), self.ask(True, 0, inputs).caveats

    def _judge(self, held: bool, delay_ns: int, inputs: Settled) -> Answer:
        try:
            bound, caveats = self._bound(inputs)
            return Answer(bound(**_figures(held, delay_ns)), caveats=caveats)
        except Error:  # the single evaluator says why
            return self.ask(held, delay_ns, inputs)


def _figures(held: bool, delay_ns: int) -> dict[str, object]:
    return {"held_to_price_determination": held, "entry_delay": EXACT.scaleb(delay_ns, -9)}
