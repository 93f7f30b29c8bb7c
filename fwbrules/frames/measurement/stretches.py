"""A day cut into stretches, in each of which one quote stands and one phase holds.

All instruments lie end to end on one axis, `key`, so that a single merge and a single shift serve
them all.
"""

from collections.abc import Sequence

import polars as pl

from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.frames.columnar import verdicts
from fwbrules.frames.measurement.terms import QUOTE_RULES, Terms
from fwbrules.frames.measurement.timeline import Timeline

SLOT = 2**47
"""An instrument's room on the axis: more than a day of nanoseconds."""
QUOTE_INPUTS = ("bid", "ask", "bid_size", "ask_size")

_MOST_INSTRUMENTS = 2**63 // SLOT - 1
_NO_QUOTE = 2**32 - 1
_QUOTE = dict.fromkeys((*QUOTE_INPUTS, "bid_units", "ask_units"), pl.Int64)
_SEGMENT = {
    "key": pl.Int64,
    "instrument": pl.UInt32,
    "is_measured": pl.Boolean,
    "stressed_market": pl.Boolean,
}


def key_of(instrument: pl.Expr, time: pl.Expr) -> pl.Expr:
    return (instrument.cast(pl.Int64) * SLOT + time).alias("key")


def stretches(
    quotes: pl.DataFrame | None, timelines: Sequence[Timeline], terms: Sequence[Terms], rules: Rules
) -> pl.DataFrame:
    """In the order of `key`: `length`, the segment's columns, the quote's, and `valid`.

    `quote` is the row of `quotes`, and null before the day's first. `valid` is null where the rules
    do not say.
    """
    if len(timelines) > _MOST_INSTRUMENTS:
        raise InputError(f"at most {_MOST_INSTRUMENTS:,} instruments can be measured at once")
    if quotes is None:
        quotes = pl.DataFrame(schema={"instrument": pl.UInt32, "time": pl.Int64, **_QUOTE})
    rows = [
        (number * SLOT + start, number, is_measured, stressed)
        for number, timeline in enumerate(timelines)
        for start, is_measured, stressed in timeline.segments
    ]
    segments = pl.DataFrame(rows, _SEGMENT, orient="row")
    cuts = _merged(segments, _in_order(quotes))
    frame = pl.concat(
        [
            cuts.drop("segment"),
            segments.drop("key")[cuts["segment"]],
            quotes.select(pl.col(list(_QUOTE)).gather(cuts["quote"])),
        ],
        how="horizontal",
    )
    return frame.with_columns(valid=_validity(frame, terms, rules) & frame["bid"].is_not_null())


def _in_order(quotes: pl.DataFrame) -> pl.DataFrame:
    """`key` and `quote`, sorted stably. Grouping is the faster way if the log is in time order."""
    keys = quotes.select(key_of(pl.col("instrument"), pl.col("time"))).to_series()
    groups = quotes.select("instrument").with_row_index().group_by("instrument").agg("index")
    order = groups.sort("instrument")["index"].explode().drop_nulls().rechunk()
    ordered = pl.DataFrame({"key": keys.rechunk().gather(order), "quote": order})
    return ordered if ordered["key"].is_sorted() else ordered.sort("key", maintain_order=True)


def _merged(segments: pl.DataFrame, quotes: pl.DataFrame) -> pl.DataFrame:
    """Where each stretch begins, with its segment and its quote. Those of no length are dropped."""
    begins_day = pl.col("instrument").is_first_distinct()
    marks = segments.select(
        "key",
        quote=pl.when(begins_day).then(pl.lit(_NO_QUOTE, pl.UInt32)),
        segment=pl.int_range(pl.len(), dtype=pl.UInt32),
    )
    quotes = quotes.with_columns(segment=pl.lit(None, pl.UInt32))
    key, quote = pl.col("key"), pl.col("quote").forward_fill()
    return (
        marks.merge_sorted(quotes, "key")
        .select(
            key,
            pl.col("segment").forward_fill(),
            quote=pl.when(quote != _NO_QUOTE).then(quote),
            length=(key.shift(-1) - key).fill_null(1),
        )
        .filter(pl.col("length") > 0)
        .rechunk()
    )


def _validity(frame: pl.DataFrame, terms: Sequence[Terms], rules: Rules) -> pl.Series:
    """The rulebook's verdict on each stretch's quote; null where there is none."""
    frame = frame.select("instrument", "stressed_market", *QUOTE_INPUTS)
    settled = [each.inputs for each in terms]
    valid = None
    for role in dict.fromkeys(each.role for each in terms):
        found = verdicts(rules, QUOTE_RULES[role], frame, by="instrument", settled=settled)
        if valid is not None:
            has_role = pl.Series([each.role == role for each in terms]).gather(frame["instrument"])
            found = found.zip_with(has_role, valid)
        valid = found
    assert valid is not None
    return valid
