"""From a day's stretches to each instrument's sums in continuous trading."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import polars as pl

from fwbrules.engine.rules import Rules
from fwbrules.frames.measurement.answers import Answer, ask
from fwbrules.frames.measurement.stretches import QUOTE_INPUTS
from fwbrules.frames.measurement.terms import QUOTE_RULES, Terms
from fwbrules.frames.measurement.totals import PERCENT_DECIMALS, PRICE_DECIMALS


class Sums(NamedTuple):
    """Over the time with a valid quote, in a calm market or in a stressed one."""

    stressed: bool
    length: int
    percent: int
    absolute: int
    bid_size: int
    ask_size: int


def sums(stretches: pl.DataFrame) -> dict[int, list[Sums]]:
    length, bid = pl.col("length").cast(pl.Int128), pl.col("bid")
    spread = (pl.col("ask") - bid).cast(pl.Int128)
    rows = (
        stretches.lazy()
        .filter("valid", "is_measured")
        .select(
            pl.col("instrument") * 2 + pl.col("stressed_market"),
            "length",
            percent=(spread * (100 * 10**PERCENT_DECIMALS) + bid // 2) // bid * length,
            absolute=spread * length,
            bid_size=pl.col("bid_size") * length,
            ask_size=pl.col("ask_size") * length,
        )
        .group_by("instrument")
        .sum()
        .collect(engine="streaming")
    )
    found = defaultdict(list)
    for group, *figures in rows.iter_rows():
        instrument, stressed = divmod(group, 2)
        found[instrument].append(Sums(bool(stressed), *figures))
    return found


def ask_quote(stretch: dict[str, Any], terms: Terms, rules: Rules) -> Answer:
    """The single evaluator's answer on one stretch, which says why."""
    quote = {name: stretch[name] for name in (*QUOTE_INPUTS, "stressed_market")}
    for name in ("bid", "ask"):
        quote[name] = stretch.get(f"fine_{name}") or Fraction(stretch[name], 10**PRICE_DECIMALS)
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
