"""A day's auctions and volatility interruptions: how each was quoted, and the verdict on that."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import polars as pl

from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.values.numbers import EXACT
from fwbrules.xetra.measurement.day.demands import AUCTION_RULE, Terms
from fwbrules.xetra.measurement.day.stretches import SLOT
from fwbrules.xetra.measurement.day.trading_day import Auction, Timeline


class Entry(NamedTuple):
    """How an auction was quoted. `held` is None if the last quote's validity is undetermined."""

    auction: Auction
    held: bool | None
    delay_ns: int
    least_delay_ns: int
    """The delay if every undetermined quote was valid."""


def entries(stretches: pl.DataFrame, timelines: Sequence[Timeline]) -> Iterator[tuple[int, Entry]]:
    """Each instrument's auctions, judged from the moments at which validity changes."""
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
        yield number, Entry(call, is_held, max(0, late - start), max(0, early - start))


def _unchanged_since(keys: pl.Series, valid: pl.Series, moments: pl.Series) -> list[int]:
    changes = keys.filter(valid.ne_missing(valid.shift(1)))
    return changes.gather(changes.search_sorted(moments, "right") - 1).to_list()


class Judge:
    """The rule of one day, bound once for all instruments that it treats alike."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._bound: dict[object, tuple[Callable[..., bool], tuple[Caveat, ...]]] = {}
        self._judged: dict[object, Answer] = {}

    def __call__(self, entry: Entry, terms: Terms, doubt: str | None) -> Answer:
        """There is no verdict if it hangs on a quote that is undetermined, for `doubt`."""
        if entry.held is None:
            return Answer(reason=doubt)
        judged = self._remembered(entry.held, entry.delay_ns, terms)
        if entry.least_delay_ns == entry.delay_ns:
            return judged
        at_best = self._remembered(entry.held, entry.least_delay_ns, terms)
        return judged if judged.value == at_best.value else Answer(reason=doubt)

    def ask(self, held: bool, delay_ns: int, terms: Terms) -> Answer:
        return ask(self._rules, AUCTION_RULE, terms.inputs, **_figures(held, delay_ns))

    def _remembered(self, held: bool, delay_ns: int, terms: Terms) -> Answer:
        """Most auctions are alike: quoted from their start, or not at their end."""
        key = held, delay_ns, terms.auction_inputs
        if (judged := self._judged.get(key)) is None:
            judged = self._judged[key] = self._judge(held, delay_ns, terms)
        return judged

    def _judge(self, held: bool, delay_ns: int, terms: Terms) -> Answer:
        key = terms.auction_inputs
        try:
            if (known := self._bound.get(key)) is None:
                bound = self._rules.bind(AUCTION_RULE, **dict(key))
                known = self._bound[key] = bound, self.ask(True, 0, terms).caveats
            return Answer(known[0](**_figures(held, delay_ns)), caveats=known[1])
        except Error:  # the single evaluator says why
            return self.ask(held, delay_ns, terms)


def _figures(held: bool, delay_ns: int) -> dict[str, object]:
    return {"held_to_price_determination": held, "entry_delay": EXACT.scaleb(delay_ns, -9)}
