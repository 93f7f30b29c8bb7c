"""`check` streams: ten times the rows should take ten times the time and the same memory."""

import random
import tempfile
from pathlib import Path

from benchmarks.harness import duration, run_python

ROWS = 50_000
COMMAND = "import sys; {}from fwbrules.cli import main; sys.exit(main(sys.argv[1:]))"
ENGINES = {"with Polars": "", "without Polars": "sys.modules['polars'] = None; "}


def write_quotes(path: Path, rows: int) -> None:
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


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{rows}.csv" for rows in (ROWS, 10 * ROWS)]
        for path in paths:
            write_quotes(path, int(path.stem))
        for engine, setup in ENGINES.items():
            check = ["-c", COMMAND.format(setup), "check", "xetra", "valid_sponsor_quote"]
            few, many = (run_python([*check, path, "--format", "csv"], [1]) for path in paths)
            print(
                f"  {engine}: {ROWS:,} rows in {duration(few.seconds)} and {few.mebibytes:.0f} MiB;"
                f" ten times the rows in {many.seconds / few.seconds:.1f} times the time"
                f" and {many.mebibytes / few.mebibytes:.2f} times the memory"
            )
