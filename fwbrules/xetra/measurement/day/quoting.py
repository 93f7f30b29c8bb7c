"""From a day's stretches to each instrument's sums in continuous trading."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, cast

import polars as pl

from fwbrules.engine.rules import Rules
from fwbrules.xetra.measurement.day.demands import Terms
from fwbrules.xetra.measurement.day.validity import ask_quote
from fwbrules.xetra.measurement.totals import DAY, PERCENT_DECIMALS


class Sums(NamedTuple):
    """Over the time with a valid quote, in a calm market or in a stressed one."""

    stressed: bool
    length: int
    percent: int
    absolute: int
    bid_size: int
    ask_size: int


def sums(stretches: pl.DataFrame) -> dict[int, list[Sums]]:
    counts = pl.col("valid").fill_null(False) & pl.col("is_measured")
    length, bid = pl.col("length").cast(pl.Int128), pl.col("bid")
    spread = (pl.col("ask") - bid).cast(pl.Int128)
    kinds, figures = ("instrument", "stressed_market"), pl.col(Sums._fields[1:])
    rows = (
        stretches.lazy()
        .with_columns(pl.col("length") * counts)
        .with_columns(
            percent=(spread * (100 * 10**PERCENT_DECIMALS) + bid // 2) // bid * length,
            absolute=spread * length,
            bid_size=_weighted(stretches["bid_size"]),
            ask_size=_weighted(stretches["ask_size"]),
        )
        .set_sorted("segment")  # summing its runs first is quicker than hashing every row
        .group_by("segment")
        .agg(pl.first(*kinds), figures.sum())
        .group_by(kinds)
        .agg(figures.sum())
        .filter(pl.col("length") > 0)
        .collect(engine="streaming")
    )
    found = defaultdict(list)
    for instrument, *sums in rows.iter_rows():
        found[instrument].append(Sums(*sums))
    return found


def _weighted(sizes: pl.Series) -> pl.Expr:
    """Size times length, in 64 bits if a whole day of the largest size fits them."""
    fits = cast(int, sizes.max()) <= 2**63 // DAY
    return pl.col(sizes.name) * pl.col("length").cast(pl.Int64 if fits else pl.Int128)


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
