"""A day cut into stretches, in each of which one quote stands and one phase holds.

All instruments lie end to end on one axis, `key`, so that one merge and one difference serve
them all.
"""

from typing import cast

import polars as pl

from fwbrules.errors import InputError
from fwbrules.measuring.day.job import Cohort
from fwbrules.measuring.day.rows import NO_QUOTE, logged_inputs
from fwbrules.measuring.day.validity import validity
from fwbrules.measuring.reading.validating import joined
from fwbrules.measuring.timetable import NIGHT
from fwbrules.model.obligation import QUOTE_INPUTS

SLOT = 2**47
"""An instrument's room on the axis: more than a day of nanoseconds."""

_MOST_INSTRUMENTS = 2**63 // SLOT - 1


def stretches(quotes: pl.DataFrame, cohort: Cohort) -> pl.DataFrame:
    """In the order of `key`: `length`, the `segment` and its columns, the quote's, `valid`.

    `quote` is a row of `quotes`, or their count if there is none yet. `valid` is null where the
    rules do not say.
    """
    if len(cohort.days) > _MOST_INSTRUMENTS:
        raise InputError(f"at most {_MOST_INSTRUMENTS:,} instruments can be measured at once")
    segments, ordered = _segments(cohort), _in_order(quotes)
    frame = _merged(segments, ordered)
    if frame["length"].min() == 0:
        frame = frame.filter(pl.col("length") > 0)
    frame = frame.hstack(segments.drop("key", "is_night")[frame["segment"]])
    logged = logged_inputs(quotes, cohort.rules, cohort.terms[0].quote_rule)
    figures = quotes.select("stands", *QUOTE_INPUTS, "^fine_.*$", *logged)
    figures = joined([figures, NO_QUOTE.select("stands", *QUOTE_INPUTS)]).rechunk()
    if "lane" not in quotes:
        return _judged(frame, figures, cohort)
    best = None
    for lane in range(1, cast(int, quotes["lane"].max()) + 1):
        latest = _latest_in_lane(quotes, ordered["quote"], lane).gather(frame["quote"])
        judged = _judged(frame.with_columns(quote=latest), figures, cohort)
        best = judged if best is None else _better(best, judged, len(quotes))
    assert best is not None
    return best


def _segments(cohort: Cohort) -> pl.DataFrame:
    segments = [(number, each) for number, day in enumerate(cohort.days) for each in day.segments]
    columns = [
        pl.Series("key", [number * SLOT + each.start for number, each in segments], pl.Int64),
        pl.Series("is_night", [each.start == NIGHT for _, each in segments], pl.Boolean),
        pl.Series("instrument", [number for number, _ in segments], pl.UInt32),
        pl.Series("is_measured", [each.is_measured for _, each in segments], pl.Boolean),
        pl.Series("is_stressed", [each.stressed for _, each in segments], pl.Boolean),
    ]
    return pl.DataFrame(columns)


def _judged(frame: pl.DataFrame, figures: pl.DataFrame, cohort: Cohort) -> pl.DataFrame:
    frame = frame.hstack(figures[frame["quote"]])
    return frame.hstack([(validity(frame, cohort).rechunk() & frame["stands"]).alias("valid")])


def _latest_in_lane(quotes: pl.DataFrame, order: pl.Series, lane: int) -> pl.Series:
    """For each row of `quotes`, and for none: the row that holds on one account just after it."""
    own = pl.col("lane")
    is_in_lane = (own == lane).fill_null(own.max().fill_null(1).over("instrument") >= lane)
    latest = pl.when(is_in_lane).then("quote").forward_fill().over("instrument")
    rows = quotes.select("instrument", "lane")[order].with_columns(quote=order)
    found = rows.select(latest.fill_null(len(quotes))).to_series()
    return pl.repeat(len(quotes), len(quotes) + 1, dtype=order.dtype, eager=True).scatter(
        order, found
    )


def _better(one: pl.DataFrame, other: pl.DataFrame, no_quote: int) -> pl.DataFrame:
    """Of two accounts' quotes in each stretch, the one that comes nearer to being valid.

    Of two valid ones it is the tighter.
    """

    def rank(frame: pl.DataFrame) -> pl.Series:
        is_entered, valid = frame["quote"] != no_quote, frame["valid"]
        steps = is_entered, frame["stands"], valid.fill_null(True), valid.fill_null(False)
        return pl.select(pl.sum_horizontal(*steps)).to_series()

    first, second = rank(one), rank(other)
    is_tighter = other["ask"] - other["bid"] < one["ask"] - one["bid"]
    is_better = (second > first) | ((second == first) & is_tighter)
    return pl.DataFrame([other[name].zip_with(is_better, one[name]) for name in one.columns])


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
