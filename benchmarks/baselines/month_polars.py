"""A month of quote logs in hand-written Polars, with exact (scaled-integer) verdicts.

quotes:      time (naive exchange time), isin, bid, bid_size, ask, ask_size;
             in time order within each isin (not checked)
instruments: isin, liquidity_class, reference_price (other isins' quotes are dropped)

A quote stands until the next one for its isin that day, or else until the close.
Per isin and day: seconds a valid quote stood within 09:00-17:30, and the
spread in percent, weighted by that time (null if no valid quote stood).

Usage: month_polars.py QUOTES.{parquet,csv} INSTRUMENTS.csv [in-memory|streaming]
"""

import sys

import polars as pl

SCALE = 10_000
DAY_US = 86_400_000_000
OPEN_US, CLOSE_US = 32_400_000_000, 63_000_000_000
CSV_TIME = "%Y-%m-%dT%H:%M:%S%.6f"  # an explicit format halves the CSV read time
CSV_SCHEMA = {
    "time": pl.String,
    "isin": pl.String,
    "bid": pl.Float64,
    "bid_size": pl.Int64,
    "ask": pl.Float64,
    "ask_size": pl.Int64,
}


def scan(path):
    if not str(path).endswith(".csv"):
        return pl.scan_parquet(path)
    time = pl.col("time").str.to_datetime(CSV_TIME, time_unit="us", cache=False)
    return pl.scan_csv(path, schema=CSV_SCHEMA).with_columns(time)


def _scaled(name):
    return (pl.col(name) * SCALE).round().cast(pl.Int64)


def _by_class(*values):
    return pl.col("liquidity_class").replace_strict([1, 2, 3, 4], values, return_dtype=pl.Int64)


def _limits(instruments):
    """Per instrument: a quote needs 100 * spread <= percent * bid + 100 * absolute."""
    ref = _scaled("reference_price")
    high, low = ref >= 8 * SCALE, ref < SCALE
    middle = ~high & (ref >= _by_class(16_000, 24_000, 32_000, 16_000))
    mqv = _by_class(10_000, 7_500, 5_000, 10_000) * SCALE
    return instruments.lazy().select(
        pl.col("isin").cast(pl.Categorical),
        percent=pl.when(high).then(_by_class(2, 3, 4, 2)).when(middle | low).then(0).otherwise(10),
        absolute=pl.when(middle)
        .then(_by_class(1_600, 2_400, 3_200, 1_600))
        .when(low)
        .then(1_000)
        .otherwise(0),
        min_size=pl.min_horizontal((mqv + ref - 1) // ref, _by_class(4_000, 3_000, 2_000, 4_000)),
    )


def month(quotes, instruments, engine="streaming"):
    """Return a frame of isin, day, valid_seconds, spread_percent."""
    bid, ask = _scaled("bid"), _scaled("ask")
    small = pl.min_horizontal("bid_size", "ask_size")
    large = pl.max_horizontal("bid_size", "ask_size")
    valid = (
        (100 * (ask - bid) <= pl.col("percent") * bid + 100 * pl.col("absolute"))
        & (small >= pl.col("min_size"))
        & (large <= 2 * small)
    )
    start, stood = pl.col("start"), pl.col("stood")
    end = start.shift(-1, fill_value=CLOSE_US).over("isin", "day")
    return (
        quotes.lazy()
        .with_columns(pl.col("isin").cast(pl.Categorical))
        .join(_limits(instruments), on="isin", maintain_order="left")
        .select(
            "isin",
            day=pl.col("time").dt.date(),
            start=(pl.col("time").dt.epoch("us") % DAY_US).clip(OPEN_US, CLOSE_US),
            valid=valid,
            spread=(pl.col("ask") / pl.col("bid") - 1) * 100,
        )
        .with_columns(stood=(end - start) * pl.col("valid"))
        .group_by("isin", "day")
        .agg(stood.sum(), weighted=(pl.col("spread") * stood).sum())
        .select(
            pl.col("isin").cast(pl.String),
            "day",
            valid_seconds=stood / 1e6,
            spread_percent=pl.when(stood > 0).then(pl.col("weighted") / stood),
        )
        .sort("isin", "day")
        .collect(engine=engine)
    )


if __name__ == "__main__":
    print(month(scan(sys.argv[1]), pl.scan_csv(sys.argv[2]), *sys.argv[3:]))
