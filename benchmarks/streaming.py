"""`check` and impact on long files, each in a new process.

CSV to CSV stands beside hand-written Polars, and the other jobs beside CSV to CSV. Twice the rows
should take the same memory.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import Process, compare, duration, run_python

ROWS = 1_000_000
INSTRUMENTS = 300
ROUNDS = 3
RULE = "valid_sponsor_quote"
COMMAND = "import sys; {}from fwbrules.cli import main; sys.exit(main(sys.argv[1:]))"
ROW_BY_ROW = "sys.modules['polars'] = None; "
BY_HAND = """
import sys, polars as pl
from benchmarks.baselines.peer_polars import check_frame
quotes = pl.read_csv(sys.argv[1])
quotes.with_columns(check_frame(quotes)).write_csv(sys.stdout.buffer)
"""
DRAFT = """
source: {title: A tighter divergence}
effective: 2021-01-04
rules:
  max_size_divergence: {title: Maximum divergence, cite: no. 1, value: 49.5 %}
"""


def quotes(rows: int, instruments: int | None = None) -> pl.DataFrame:
    """Quotes around the change of 2020-02-04, too varied for any cache to hold.

    Each row has a reference price of its own, unless there are only so many `instruments`.
    """
    rng = np.random.default_rng(0)
    number = rng.integers(instruments, size=rows) if instruments else np.arange(rows)
    price = rng.uniform(1, 200, instruments or rows)[number]
    size = (rng.uniform(7_000, 25_000, rows) / price).astype(int)

    def euros(amounts: np.ndarray, places: int) -> pl.Series:
        return pl.Series(amounts).cast(pl.Decimal(9, places))

    days = pl.Series([f"2020-02-{day:02}" for day in range(3, 8)]).str.to_date()
    frame = pl.DataFrame(
        {
            "date": days.gather(5 * np.arange(rows) // rows),
            "liquidity_class": rng.integers(2, 4, instruments or rows)[number],
            "reference_price": euros(price, 2),
            "bid": euros(price * 0.99, 3),
            "ask": euros(price * rng.uniform(1, 1.03, rows), 3),
            "bid_size": size,
            "ask_size": (size * rng.uniform(1, 2, rows)).astype(int),
        }
    )
    if instruments:
        return frame.with_columns(isin="DE" + pl.Series(number).cast(pl.String).str.zfill(10))
    return frame


def fwbrules(*arguments: object, setup: str = "") -> Process:
    return run_python(["-c", COMMAND.format(setup), *arguments], [1])


def check(path: Path, *more: object, setup: str = "") -> Process:
    return fwbrules("check", "xetra", RULE, path, *(more or ["--format", "csv"]), setup=setup)


def quickest(runs: Sequence[Sequence[Process]]) -> list[Process]:
    """Of each job, from rounds in which they took turns."""
    return [min(job) for job in zip(*runs, strict=True)]


def long_files(folder: Path) -> None:
    frame, listed = quotes(ROWS), quotes(ROWS, INSTRUMENTS)
    own = ["liquidity_class", "reference_price"]
    frame.write_csv(csv := folder / "quotes.csv")
    floats = frame.with_columns(pl.col(pl.Decimal).cast(pl.Float64))
    floats.write_parquet(parquet := folder / "quotes.parquet")
    listed.drop(own).write_csv(bare := folder / "bare.csv")
    listed.select("isin", *own).unique("isin").write_csv(instruments := folder / "instruments.csv")
    usual, by_hand, from_parquet, joined = quickest(
        [
            (
                check(csv),
                run_python(["-c", BY_HAND, csv]),
                check(parquet),
                check(bare, "--format", "csv", "--instruments", instruments),
            )
            for _ in range(ROUNDS)
        ]
    )
    print(f"check, {ROWS:,} rows to CSV")
    compare("from CSV", usual.seconds, "Polars by hand", by_hand.seconds, 3)
    compare("from Parquet", from_parquet.seconds, "from CSV", usual.seconds, 1.2)
    compare(f"with {INSTRUMENTS} instruments", joined.seconds, "without", usual.seconds, 1.5)
    quotes(2 * ROWS).write_csv(csv)
    print(f"  {usual.mebibytes:.0f} MiB, and {check(csv).mebibytes:.0f} MiB for twice the rows")


def shorter_files(folder: Path) -> None:
    quotes(ROWS // 10).write_csv(many := folder / "many.csv")
    quotes(ROWS // 100).write_csv(few := folder / "few.csv")
    (draft := folder / "draft.yaml").write_text(DRAFT)
    impact = ["diff", "xetra", "--with", draft, "--rule", RULE, "--format", "csv", "--impact"]
    print("In frames, and row by row as without Polars")
    ours, singly = fwbrules(*impact, many), fwbrules(*impact, many, setup=ROW_BY_ROW)
    compare(f"impact on {ROWS // 10:,} rows", ours.seconds, "row by row", singly.seconds)
    workbook = ["-o", folder / "answers.xlsx"]
    ours, singly = check(few, *workbook), check(few, *workbook, setup=ROW_BY_ROW)
    compare(f"check, {ROWS // 100:,} rows to XLSX", ours.seconds, "row by row", singly.seconds)
    alone = check(many, setup=ROW_BY_ROW)
    took = f"{duration(alone.seconds)} and {alone.mebibytes:.0f} MiB"
    print(f"  check, {ROWS // 10:,} rows to CSV, row by row: {took}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        long_files(Path(folder))
        shorter_files(Path(folder))


if __name__ == "__main__":
    main()
