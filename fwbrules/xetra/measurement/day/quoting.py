"""From a day's stretches to each instrument's sums in continuous trading."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, cast

import polars as pl

from fwbrules.engine.rules import Rules
from fwbrules.measuring.resolution import DAY, PERCENT_DECIMALS
from fwbrules.xetra.measurement.day.demands import Terms
from fwbrules.xetra.measurement.day.validity import ask_quote, validity
from fwbrules.xetra.measurement.totals import Lost, added

_SUMS = ("quoting_ns", "percent_sum", "absolute_sum", "bid_size_sum", "ask_size_sum")
_NOTHING = dict.fromkeys(_SUMS, 0)
_CAUSES = (("spread",), ("bid_size", "ask_size"))  # the conditions behind `Lost`


def sums(stretches: pl.DataFrame, terms: Sequence[Terms]) -> Iterator[dict[str, Any]]:
    """For each instrument, the fields of `Totals` that sum over the time with a valid quote."""
    found = _by_market(stretches)
    for number, each in enumerate(terms):
        markets = [found.get((number, stressed), _NOTHING) for stressed in (False, True)]
        ratios = [
            limit and market[limit[0]] / limit[1]
            for market, limit in zip(markets, each.limits, strict=True)
            if market["quoting_ns"]
        ]
        yield {
            **{name: markets[0][name] + markets[1][name] for name in _SUMS},
            "stressed_quoting_ns": markets[1]["quoting_ns"],
            "ratio_sum": added(ratios or [Fraction(0)]),
        }


def _by_market(stretches: pl.DataFrame) -> dict[Any, Any]:
    """The sums by instrument, and by whether the market is stressed."""
    counts = pl.col("valid").fill_null(False) & pl.col("is_measured")
    length, bid = pl.col("length").cast(pl.Int128), pl.col("bid")
    spread = (pl.col("ask") - bid).cast(pl.Int128)
    kinds, figures = ("instrument", "stressed_market"), pl.col(_SUMS)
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


def lost(stretches: pl.DataFrame, terms: Sequence[Terms], rules: Rules) -> list[Lost]:
    """For each instrument."""
    rows = stretches.filter(pl.col("is_measured") & ~pl.col("valid"))
    if rows.is_empty():
        return [Lost()] * len(terms)
    cause = (validity(rows, terms, rules, _CAUSES).fill_null(len(_CAUSES)) + 1) * rows["stands"]
    sums = rows.with_columns(cause=cause).group_by("instrument", "cause").agg(pl.sum("length"))
    found = {(number, cause): length for number, cause, length in sums.iter_rows()}
    causes = range(len(Lost._fields))
    return [Lost(*(found.get((n, cause), 0) for cause in causes)) for n in range(len(terms))]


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
