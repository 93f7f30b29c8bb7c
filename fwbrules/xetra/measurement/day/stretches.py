"""A day cut into stretches, in each of which one quote stands and one phase holds.

All instruments lie end to end on one axis, `key`, so that one merge and one difference serve
them all.
"""

from collections.abc import Sequence

import polars as pl

from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.measuring.reading.validating import joined
from fwbrules.xetra.measurement.day.demands import Terms
from fwbrules.xetra.measurement.day.trading_day import NIGHT, Timeline
from fwbrules.xetra.measurement.day.validity import QUOTE_INPUTS, validity

SLOT = 2**47
"""An instrument's room on the axis: more than a day of nanoseconds."""

_MOST_INSTRUMENTS = 2**63 // SLOT - 1
NO_QUOTE = pl.DataFrame(
    {"instrument": 0, "time": 0, "stands": False, **dict.fromkeys(QUOTE_INPUTS, 1)}
).cast({"instrument": pl.UInt32})
"""What holds until an instrument's first quote of the day. Any figures will do."""
_SEGMENT = {
    "key": pl.Int64,
    "is_night": pl.Boolean,
    "instrument": pl.UInt32,
    "is_measured": pl.Boolean,
    "stressed_market": pl.Boolean,
}


def stretches(
    quotes: pl.DataFrame, timelines: Sequence[Timeline], terms: Sequence[Terms], rules: Rules
) -> pl.DataFrame:
    """In the order of `key`: `length`, the `segment` and its columns, the quote's, `valid`.

    `quote` is a row of `quotes`, or their count if there is none yet. `valid` is null where the
    rules do not say.
    """
    if len(timelines) > _MOST_INSTRUMENTS:
        raise InputError(f"at most {_MOST_INSTRUMENTS:,} instruments can be measured at once")
    rows = [
        (number * SLOT + start, start == NIGHT, number, *state)
        for number, timeline in enumerate(timelines)
        for start, *state in timeline.segments
    ]
    segments = pl.DataFrame(rows, _SEGMENT, orient="row")
    frame = _merged(segments, _in_order(quotes))
    if frame["length"].min() == 0:
        frame = frame.filter(pl.col("length") > 0)
    figures = joined([quotes, NO_QUOTE]).select("stands", *QUOTE_INPUTS, "^fine_.*$")
    frame = frame.hstack(segments.drop("key", "is_night")[frame["segment"]])
    frame = frame.hstack(figures.rechunk()[frame["quote"]])
    return with_validity(frame, terms, rules)


def with_validity(frame: pl.DataFrame, terms: Sequence[Terms], rules: Rules) -> pl.DataFrame:
    return frame.with_columns(valid=validity(frame, terms, rules).rechunk() & frame["stands"])


def _in_order(quotes: pl.DataFrame) -> pl.DataFrame:
    """`key` and `quote`, sorted stably. Grouping is the faster way if the log is in time order."""
    keys = quotes["instrument"].cast(pl.Int64) * SLOT + quotes["time"]
    groups = quotes.select("instrument").with_row_index().group_by("instrument").agg("index")
    order = groups.sort("instrument")["index"].explode().drop_nulls().rechunk()
    ordered = pl.DataFrame({"key": keys.rechunk().gather(order), "quote": order})
    return ordered if ordered["key"].is_sorted() else ordered.sort("key", maintain_order=True)


def _merged(segments: pl.DataFrame, quotes: pl.DataFrame) -> pl.DataFrame:
    """A stretch for each segment and each quote. A segment's has the quote before it."""
    earlier = quotes["key"].search_sorted(segments["key"], "right")
    places = earlier + pl.int_range(len(segments), dtype=pl.UInt32, eager=True)
    count = len(segments) + len(quotes)
    segment = pl.zeros(count, pl.UInt32, eager=True).scatter(places[1:], 1).cum_sum()
    latest = (pl.int_range(count, dtype=pl.UInt32, eager=True) - segment).clip(1) - 1
    key, quote = (quotes.clear(1) if quotes.is_empty() else quotes)[latest]
    night = earlier.filter(segments["is_night"]).gather(segments["instrument"])
    key = key.scatter(places, segments["key"])
    quote = quote.scatter(places.filter(earlier == night), len(quotes))
    length = (key.slice(1) - key.head(-1)).extend_constant(1, 1).rechunk()
    return pl.DataFrame({"key": key, "quote": quote, "segment": segment, "length": length})
