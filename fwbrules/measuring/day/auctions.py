"""A day's auctions and volatility interruptions: how each was quoted."""

from collections.abc import Iterator

import polars as pl

from fwbrules.measuring.auctions import Participation
from fwbrules.measuring.day.job import Cohort
from fwbrules.measuring.day.stretches import SLOT


def participations(stretches: pl.DataFrame, cohort: Cohort) -> Iterator[Participation]:
    """Each instrument's auctions in turn, judged from the moments at which validity changes."""
    auctions = [(number, call) for number, day in enumerate(cohort.days) for call in day.auctions]
    if not auctions:
        return
    moments = pl.Series([n * SLOT + call.end - 1 for n, call in auctions], dtype=pl.Int64)
    keys, valid = stretches["key"], stretches["valid"]
    held = valid.gather(keys.search_sorted(moments, "right") - 1).to_list()
    surely = perhaps = _unchanged_since(keys, valid.fill_null(False), moments)
    if valid.has_nulls():
        perhaps = _unchanged_since(keys, valid.fill_null(True), moments)
    for (number, call), is_held, late, early in zip(auctions, held, surely, perhaps, strict=True):
        start = number * SLOT + call.start if is_held else late
        yield Participation(call, is_held, max(0, late - start), max(0, early - start))


def _unchanged_since(keys: pl.Series, valid: pl.Series, moments: pl.Series) -> list[int]:
    changes = keys.filter(valid.ne_missing(valid.shift(1)))
    return changes.gather(changes.search_sorted(moments, "right") - 1).to_list()
