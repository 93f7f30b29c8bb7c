"""A million quotes through `fwbrules.frames.evaluate`, beside hand-written exact Polars."""

import random
from datetime import date
from functools import partial

import polars as pl

import fwbrules
from benchmarks.baselines import peer_polars
from benchmarks.harness import best_seconds, compare

ROWS = 1_000_000
RULE, DAY = "valid_sponsor_quote", date(2021, 1, 8)


def quotes(rows: int = ROWS) -> pl.DataFrame:
    """Prices from 0.30 to 300 EUR; about half of the quotes are valid."""
    rng = random.Random(6)
    columns = ("liquidity_class", "reference_price", "bid", "ask", "bid_size", "ask_size")

    def quote() -> tuple[int, float, float, float, int, int]:
        price = round(0.3 * 1000 ** rng.random(), 2)
        bid = round(price * rng.uniform(0.95, 1.05), 3)
        ask = round(bid * (1 + rng.randint(1, 50) / 1000), 4)
        size = rng.randint(200, 5000)
        return rng.randint(1, 4), price, bid, ask, size, rng.randint(size // 2, 2 * size + 100)

    return pl.DataFrame([quote() for _ in range(rows)], columns, orient="row")


def variants(frame: pl.DataFrame) -> dict[str, tuple[pl.DataFrame, date | str]]:
    row, prices = pl.int_range(pl.len()), pl.col("reference_price", "bid", "ask")
    days = pl.Series([date(2020, 3, 2), DAY, date(2023, 6, 1), date(2025, 11, 3)])
    etf = row % 3 == 0
    with_etfs = frame.with_columns(
        product=pl.when(etf).then(pl.lit("etf")).otherwise(pl.lit("equity")),
        max_spread=pl.when(etf).then(pl.lit(pl.Series(["1.5 %", "0.05 EUR"])).gather(row % 2)),
        min_quote_size=pl.when(etf).then(500),
    )
    return {
        "Decimal prices": (frame.with_columns(prices.cast(pl.Decimal(18, 4))), DAY),
        "prices as text": (frame.with_columns(prices.cast(pl.String)), DAY),
        "four versions, interleaved": (frame.with_columns(day=pl.lit(days).gather(row % 4)), "day"),
        "a third ETFs with their own limits": (with_etfs, DAY),
    }


def with_withdrawn_bids(frame: pl.DataFrame) -> pl.DataFrame:
    """One bid in twenty is withdrawn: half of them null, and half 0."""
    turn = pl.int_range(pl.len()) % 40
    bid = pl.when(turn == 0).then(None).when(turn == 20).then(0.0).otherwise("bid")
    return frame.with_columns(bid=bid)


def main() -> None:
    evaluate = partial(fwbrules.frames.evaluate, fwbrules.load("xetra"), RULE)
    frame = quotes()
    baseline = partial(peer_polars.check_frame, frame)
    assert evaluate(frame, on=DAY)["value"].equals(baseline())
    print(f"{RULE} on {ROWS:,} rows")
    ours, theirs = best_seconds(partial(evaluate, frame, on=DAY), baseline)
    compare("float prices", ours, "hand-written Polars", theirs, most=3)
    for name, (variant, on) in variants(frame).items():
        ours, theirs = best_seconds(partial(evaluate, variant, on=on), baseline)
        compare(name, ours, "hand-written Polars on floats", theirs)
    withdrawn = with_withdrawn_bids(frame)
    ours, clean = best_seconds(*(partial(evaluate, each, on=DAY) for each in (withdrawn, frame)))
    compare("5 % of the bids withdrawn", ours, "none", clean, most=2)
    failures = partial(fwbrules.frames.failures, *evaluate.args, frame, on=DAY)
    ours, theirs = best_seconds(failures, partial(evaluate, frame, on=DAY), rounds=5)
    compare(f"a table of the {len(failures()):,} failures", ours, "evaluate", theirs)
