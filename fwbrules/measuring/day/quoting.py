"""From a day's stretches to each instrument's sums over the time that is measured."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple, cast

import polars as pl

from fwbrules.measuring.day.job import Cohort
from fwbrules.measuring.day.validity import ask_quote, validity
from fwbrules.measuring.resolution import DAY, PERCENT_DECIMALS
from fwbrules.measuring.terms import conditions_of
from fwbrules.measuring.totals import NO_QUOTE_CAUSE, OTHER_CAUSE

_SUMS = ("quoting_ns", "percent_sum", "absolute_sum", "bid_size_sum", "ask_size_sum")
_NOTHING = dict.fromkeys(_SUMS, 0)


class UnjudgedQuote(NamedTuple):
    """A quote whose validity is undetermined."""

    is_measured: bool
    """Whether it stood in time that is measured, and not just in an auction or outside hours."""
    reason: str


def sums(stretches: pl.DataFrame, cohort: Cohort) -> Iterator[dict[str, Any]]:
    """For each instrument, the fields of `Totals` that sum over the time with a valid quote."""
    found = _by_market(stretches)
    for number, terms in enumerate(cohort.terms):
        calm, stressed = found.get((number, False), _NOTHING), found.get((number, True), _NOTHING)
        ratio: Fraction | None = Fraction(0)
        for market, limit in zip((calm, stressed), terms.limits, strict=True):
            if market["quoting_ns"] and ratio is not None:
                ratio = ratio + market[limit.field] / limit.scaled if limit else None
        yield {
            **{name: calm[name] + stressed[name] for name in _SUMS},
            "stressed_quoting_ns": stressed["quoting_ns"],
            "ratio_sum": ratio,
        }


def _by_market(stretches: pl.DataFrame) -> dict[Any, Any]:
    """The sums by instrument, and by whether the market is stressed."""
    counts = pl.col("valid").fill_null(False) & pl.col("is_measured")
    length, bid = pl.col("length").cast(pl.Int128), pl.col("bid")
    spread = (pl.col("ask") - bid).cast(pl.Int128)
    kinds, figures = ("instrument", "is_stressed"), pl.col(_SUMS)
    return (
        stretches.lazy()
        .with_columns(pl.col("length") * counts)
        .with_columns(
            quoting_ns="length",
            percent_sum=(spread * (100 * 10**PERCENT_DECIMALS) + bid // 2) // bid * length,
            absolute_sum=spread * length,
            bid_size_sum=_weighted(stretches["bid_size"]),
            ask_size_sum=_weighted(stretches["ask_size"]),
        )
        .set_sorted("segment")  # summing its runs first is quicker than hashing every row
        .group_by("segment")
        .agg(pl.first(*kinds), figures.sum())
        .group_by(kinds)
        .agg(figures.sum())
        .collect(engine="streaming")
        .rows_by_key(kinds, named=True, unique=True)
    )


def _weighted(sizes: pl.Series) -> pl.Expr:
    """Size times length, in 64 bits if a whole day of the largest size fits them."""
    fits = cast(int, sizes.max()) <= 2**63 // DAY
    return pl.col(sizes.name) * pl.col("length").cast(pl.Int64 if fits else pl.Int128)


def values(stretches: pl.DataFrame) -> dict[int, dict[str, int]]:
    """By instrument, the fields of `Totals` for the value of each side, if they fit 128 bits."""
    is_counted = pl.col("valid").fill_null(False) & pl.col("is_measured")
    length = (pl.col("length") * is_counted).cast(pl.Int128)
    figures = {}
    for side in ("bid", "ask"):
        price, size = (cast(int, stretches[name].max() or 0) for name in (side, f"{side}_size"))
        if price * size * DAY < 2**127:
            figures[f"{side}_value_sum"] = (length * pl.col(side) * pl.col(f"{side}_size")).sum()
    summed = stretches.group_by("instrument").agg(**figures)
    return {row.pop("instrument"): row for row in summed.iter_rows(named=True)}


def lost(stretches: pl.DataFrame, cohort: Cohort) -> list[dict[str, int]]:
    """For each instrument, the time without a valid quote, under the first cause that fits."""
    conditions = conditions_of(cohort.rules, cohort.terms[0].quote_rule)
    causes = [NO_QUOTE_CAUSE, *conditions, OTHER_CAUSE]
    found = [dict.fromkeys(causes, 0) for _ in cohort.terms]
    rows = stretches.filter(pl.col("is_measured") & ~pl.col("valid"))
    if rows.is_empty():
        return found
    cause = rows["stands"].cast(pl.Int64)
    if conditions:
        failing = validity(rows, cohort, [[name] for name in conditions])
        cause *= failing.fill_null(len(conditions)) + 1
    lengths = rows.with_columns(cause=cause).group_by("instrument", "cause").agg(pl.sum("length"))
    for number, place, length in lengths.iter_rows():
        found[number][causes[place]] += length
    return found


def unjudged(stretches: pl.DataFrame, cohort: Cohort) -> dict[int, UnjudgedQuote]:
    """For each instrument that has any, the one that weighs most."""
    if not stretches["valid"].has_nulls():
        return {}
    unsure = stretches.filter(pl.col("valid").is_null()).sort("is_measured", maintain_order=True)
    found = {}
    for row in unsure.unique("instrument", keep="last").iter_rows(named=True):
        reason = ask_quote(row, cohort).reason or "a cell of the quote is empty"
        found[row["instrument"]] = UnjudgedQuote(row["is_measured"], reason)
    return found
