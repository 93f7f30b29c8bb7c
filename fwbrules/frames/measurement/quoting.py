"""From a day's stretches to each instrument's sums in continuous trading and its auctions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import polars as pl

from fwbrules.engine.rules import Rules
from fwbrules.frames.measurement.answers import Answer, ask
from fwbrules.frames.measurement.stretches import QUOTE_INPUTS, SLOT
from fwbrules.frames.measurement.terms import QUOTE_RULES, Terms
from fwbrules.frames.measurement.timeline import Auction, Timeline
from fwbrules.frames.measurement.totals import PERCENT_DECIMALS


class Sums(NamedTuple):
    """Over the time with a valid quote, in a calm market or in a stressed one."""

    stressed: bool
    length: int
    percent: int
    absolute: int
    bid_size: int
    ask_size: int


class Entry(NamedTuple):
    """How an auction was quoted. `held` is None if the last quote's validity is undetermined."""

    auction: Auction
    held: bool | None
    delay_ns: int
    least_delay_ns: int
    """The delay if every undetermined quote was valid."""


def sums(stretches: pl.DataFrame) -> dict[int, list[Sums]]:
    length, bid = pl.col("length").cast(pl.Int128), pl.col("bid_units")
    spread = (pl.col("ask_units") - bid).cast(pl.Int128)
    percent = (spread * (100 * 10**PERCENT_DECIMALS) + bid // 2) // bid
    rows = (
        stretches.lazy()
        .filter("valid", "is_measured")
        .group_by("instrument", "stressed_market")
        .agg(
            pl.col("length").sum(),
            percent=(percent * length).sum(),
            absolute=(spread * length).sum(),
            bid_size=(pl.col("bid_size") * length).sum(),
            ask_size=(pl.col("ask_size") * length).sum(),
        )
        .collect()
    )
    found = defaultdict(list)
    for instrument, *figures in rows.iter_rows():
        found[instrument].append(Sums(*figures))
    return found


def entries(stretches: pl.DataFrame, timelines: Sequence[Timeline]) -> Iterator[tuple[int, Entry]]:
    """Each instrument's auctions, judged from the moments at which validity changes."""
    auctions = [(number, call) for number, each in enumerate(timelines) for call in each.auctions]
    moments = pl.Series([n * SLOT + call.end - 1 for n, call in auctions], dtype=pl.Int64)
    keys, valid = stretches["key"], stretches["valid"]
    held = valid.gather(keys.search_sorted(moments, "right") - 1)
    surely = _unchanged_since(keys, valid.fill_null(False), moments)
    perhaps = (
        _unchanged_since(keys, valid.fill_null(True), moments) if valid.has_nulls() else surely
    )
    for (number, call), is_held, *since in zip(auctions, held, surely, perhaps, strict=True):
        delays = (max(0, key - number * SLOT - call.start) if is_held else 0 for key in since)
        yield number, Entry(call, is_held, *delays)


def _unchanged_since(keys: pl.Series, valid: pl.Series, moments: pl.Series) -> list[int]:
    changes = keys.filter(valid.ne_missing(valid.shift(1)))
    return changes.gather(changes.search_sorted(moments, "right") - 1).to_list()


def ask_quote(stretch: dict[str, object], terms: Terms, rules: Rules) -> Answer:
    """The single evaluator's answer on one stretch, which says why."""
    quote = {name: stretch[name] for name in (*QUOTE_INPUTS, "stressed_market")}
    return ask(rules, QUOTE_RULES[terms.role], terms.inputs, **quote)


def doubts(
    stretches: pl.DataFrame, terms: Sequence[Terms], rules: Rules
) -> dict[int, tuple[bool, str]]:
    """For each instrument with an undetermined quote: whether it was measured time, and why."""
    if not stretches["valid"].has_nulls():
        return {}
    unsure = stretches.filter(pl.col("valid").is_null()).sort("is_measured", maintain_order=True)
    return {
        number: (row["is_measured"], ask_quote(row, terms[number], rules).reason or "")
        for row in unsure.unique("instrument", keep="last").iter_rows(named=True)
        for number in [row["instrument"]]
    }
