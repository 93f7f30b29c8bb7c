"""A day cut into stretches, in each of which one quote stands and one phase holds.

All instruments lie end to end on one axis, `key`, so that a single merge and a single shift serve
them all.
"""

from collections.abc import Mapping, Sequence

import polars as pl

from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError
from fwbrules.frames.columnar import verdicts
from fwbrules.frames.measurement.terms import QUOTE_RULES, Terms
from fwbrules.frames.measurement.timeline import Timeline
from fwbrules.frames.measurement.totals import PRICE_DECIMALS

SLOT = 2**47
"""An instrument's room on the axis: more than a day of nanoseconds."""
QUOTE_INPUTS = ("bid", "ask", "bid_size", "ask_size")

_MOST_INSTRUMENTS = 2**63 // SLOT - 1
_NO_QUOTE = 2**32 - 1
_PLACES = {"bid": PRICE_DECIMALS, "ask": PRICE_DECIMALS}
_SEGMENT = {
    "key": pl.Int64,
    "instrument": pl.UInt32,
    "is_measured": pl.Boolean,
    "stressed_market": pl.Boolean,
}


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
        quotes = pl.DataFrame(schema=dict.fromkeys(("instrument", "time", *QUOTE_INPUTS), pl.Int64))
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
            quotes.select(*QUOTE_INPUTS, "^fine_.*$").rechunk()[cuts["quote"]],
        ],
        how="horizontal",
    )
    valid = _validity(frame, terms, rules, _PLACES)
    if any(f"fine_{name}" in frame for name in _PLACES):
        is_fine = pl.any_horizontal(pl.col("^fine_.*$").is_not_null())
        fine = frame.select(pl.arg_where(is_fine)).to_series()
        exact = frame[fine].with_columns(map(_as_given, _PLACES))
        valid = valid.scatter(fine, _validity(exact, terms, rules, {}))
    return frame.hstack([(valid & frame["bid"].is_not_null()).alias("valid")])


def _as_given(name: str) -> pl.Expr:
    """A price as text, with all its decimals."""
    whole, part = pl.col(name) // 10**PRICE_DECIMALS, pl.col(name) % 10**PRICE_DECIMALS
    fixed = pl.format("{}.{}", whole, part.cast(pl.String).str.zfill(PRICE_DECIMALS))
    return pl.coalesce(f"^fine_{name}$", fixed).alias(name)


def _in_order(quotes: pl.DataFrame) -> pl.DataFrame:
    """`key` and `quote`, sorted stably. Grouping is the faster way if the log is in time order."""
    keys = quotes["instrument"].cast(pl.Int64) * SLOT + quotes["time"]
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
    cuts = marks.merge_sorted(quotes, "key").rechunk()
    key, quote = cuts["key"], cuts["quote"].forward_fill()
    length = (key.slice(1) - key.head(-1)).extend_constant(1, 1).alias("length")
    cuts = pl.DataFrame(
        [key, cuts["segment"].forward_fill(), quote.set(quote == _NO_QUOTE, None), length]
    )
    return cuts.filter(length > 0).rechunk() if length.min() == 0 else cuts.rechunk()


def _validity(
    frame: pl.DataFrame, terms: Sequence[Terms], rules: Rules, places: Mapping[str, int]
) -> pl.Series:
    """The rulebook's verdict on each stretch's quote; null where there is none."""
    frame = frame.select("instrument", "stressed_market", *QUOTE_INPUTS)
    settled = [each.inputs for each in terms]
    valid = None
    for role in dict.fromkeys(each.role for each in terms):
        found = verdicts(
            rules, QUOTE_RULES[role], frame, by="instrument", settled=settled, places=places
        )
        if valid is not None:
            has_role = pl.Series([each.role == role for each in terms]).gather(frame["instrument"])
            found = found.zip_with(has_role, valid)
        valid = found
    assert valid is not None
    return valid
