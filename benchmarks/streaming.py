"""`check`, CSV to CSV, beside hand-written Polars. Twice the rows should take the same memory."""

import random
import tempfile
from pathlib import Path

from benchmarks.harness import Process, compare, duration, run_python

ROWS = 1_000_000
ROUNDS = 3
COMMAND = "import sys; {}from fwbrules.cli import main; sys.exit(main(sys.argv[1:]))"
WITHOUT_POLARS = "sys.modules['polars'] = None; "
BY_HAND = """
import sys, polars as pl
from benchmarks.baselines.peer_polars import check_frame
quotes = pl.read_csv(sys.argv[1])
quotes.with_columns(check_frame(quotes)).write_csv(sys.stdout.buffer)
"""


def write_quotes(path: Path, rows: int) -> Path:
    """Quotes around the change of 2020-02-04, too varied for any cache to hold."""
    rng = random.Random(0)
    with path.open("w") as stream:
        stream.write("date,liquidity_class,reference_price,bid,ask,bid_size,ask_size\n")
        for row in range(rows):
            price = rng.uniform(1, 200)
            size = int(rng.uniform(7_000, 25_000) / price)
            stream.write(
                f"2020-02-{3 + 5 * row // rows:02},{rng.randint(2, 3)},{price:.2f},"
                f"{price * 0.99:.3f},{price * rng.uniform(1, 1.03):.3f},{size},{size}\n"
            )
    return path


def check(path: Path, setup: str = "") -> Process:
    arguments = ["check", "xetra", "valid_sponsor_quote", path, "--format", "csv"]
    return run_python(["-c", COMMAND.format(setup), *arguments], [1])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        few, usual, many = (
            write_quotes(Path(folder) / f"{rows}.csv", rows)
            for rows in (ROWS // 10, ROWS, 2 * ROWS)
        )
        runs = [(check(usual), run_python(["-c", BY_HAND, usual])) for _ in range(ROUNDS)]
        ours, theirs = map(min, zip(*runs, strict=True))
        compare(f"{ROWS:,} rows, a new process", ours.seconds, "Polars by hand", theirs.seconds, 4)
        twice = check(many)
        print(f"  {ours.mebibytes:.0f} MiB, and {twice.mebibytes:.0f} MiB for twice the rows")
        alone = check(few, WITHOUT_POLARS)
        print(
            f"  without Polars: {ROWS // 10:,} rows in {duration(alone.seconds)}"
            f" and {alone.mebibytes:.0f} MiB"
        )


if __name__ == "__main__":
    main()
