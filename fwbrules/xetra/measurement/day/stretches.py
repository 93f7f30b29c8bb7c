"""A day cut into stretches, in each of which one quote stands and one phase holds.

All instruments lie end to end on one axis, `key`, so that one merge and one difference serve
them all.
"""

from collections.abc import Sequence

import polars as pl

from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.xetra.measurement.day.demands import Terms
from fwbrules.xetra.measurement.day.trading_day import Timeline
from fwbrules.xetra.measurement.day.validity import QUOTE_INPUTS, validity

SLOT = 2**47
"""An instrument's room on the axis: more than a day of nanoseconds."""

_MOST_INSTRUMENTS = 2**63 // SLOT - 1
# Stands in for a day without quotes, so that there is a row to point to.
_WITHDRAWN = pl.DataFrame(
    {"instrument": 0, "time": 0, "stands": False, **dict.fromkeys(QUOTE_INPUTS, 1)}
)
_SEGMENT = {
    "key": pl.Int64,
    "instrument": pl.UInt32,
    "is_measured": pl.Boolean,
    "stressed_market": pl.Boolean,
}


def stretches(
    quotes: pl.DataFrame | None, timelines: Sequence[Timeline], terms: Sequence[Terms], rules: Rules
) -> pl.DataFrame:
    """In the order of `key`: `length`, the `segment` and its columns, the quote's, `valid`.

    `quote` is a row of `quotes`, and means something only if `has_quote`. `valid` is null where the
    rules do not say.
    """
    if len(timelines) > _MOST_INSTRUMENTS:
        raise InputError(f"at most {_MOST_INSTRUMENTS:,} instruments can be measured at once")
    if quotes is None or quotes.is_empty():
        quotes = _WITHDRAWN
    rows = [
        (number * SLOT + start, number, is_measured, stressed)
        for number, timeline in enumerate(timelines)
        for start, is_measured, stressed in timeline.segments
    ]
    frame = _merged(pl.DataFrame(rows, _SEGMENT, orient="row"), _in_order(quotes))
    names = [name for name in quotes.columns if name.removeprefix("fine_") in QUOTE_INPUTS]
    frame = frame.hstack([quotes[name].rechunk().gather(frame["quote"]) for name in names])
    stands = frame["has_quote"]
    if not quotes["stands"].all():
        stands &= quotes["stands"].rechunk().gather(frame["quote"])
    valid = validity(frame, terms, rules)
    return frame.hstack([stands.alias("stands"), (valid & stands).alias("valid")])


def _in_order(quotes: pl.DataFrame) -> pl.DataFrame:
    """`key` and `quote`, sorted stably. Grouping is the faster way if the log is in time order."""
    keys = quotes["instrument"].cast(pl.Int64) * SLOT + quotes["time"]
    groups = quotes.select("instrument").with_row_index().group_by("instrument").agg("index")
    order = groups.sort("instrument")["index"].explode().drop_nulls().rechunk()
    ordered = pl.DataFrame({"key": keys.rechunk().gather(order), "quote": order})
    return ordered if ordered["key"].is_sorted() else ordered.sort("key", maintain_order=True)


def _merged(segments: pl.DataFrame, quotes: pl.DataFrame) -> pl.DataFrame:
    """A stretch for each segment and each quote, but for those of no length."""
    count, keys = len(segments) + len(quotes), quotes["key"]
    earlier = keys.search_sorted(segments["key"], "right")
    places = earlier + pl.int_range(len(segments), dtype=pl.UInt32, eager=True)
    segment = pl.zeros(count, pl.UInt32, eager=True).scatter(places[1:], 1).cum_sum()
    # A segment's stretch has the quote before it, and one before the very first has that instead.
    quotes_so_far = pl.int_range(count, dtype=pl.UInt32, eager=True) - segment
    latest = quotes_so_far.clip(1) - 1
    key = keys.gather(latest).scatter(places, segments["key"])
    at_night = earlier.gather(segments["instrument"].is_first_distinct().arg_true())
    without_quote = places.filter(earlier == at_night.gather(segments["instrument"]))
    has_quote = pl.repeat(True, count, eager=True).scatter(without_quote, False)
    frame = pl.DataFrame(
        {
            "key": key,
            "length": (key.slice(1) - key.head(-1)).extend_constant(1, 1).rechunk(),
            "segment": segment,
            "instrument": segments["instrument"].gather(segment),
            "is_measured": segments["is_measured"].gather(segment),
            "stressed_market": segments["stressed_market"].gather(segment),
            "quote": quotes["quote"].gather(latest),
            "has_quote": has_quote,
        }
    )
    return frame.filter(frame["length"] > 0).rechunk() if frame["length"].min() == 0 else frame
