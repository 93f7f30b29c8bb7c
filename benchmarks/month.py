"""`fwbrules measure` on 10,000,000 quotes, beside the same job hand-written in Polars.

Both run as processes on one generated log: 200 instruments, 20 days, in time order, in Parquet and
in CSV. The baseline knows no auction, stress, spread ratio or verdict of the month, and
validates nothing.
"""

import sys
from collections.abc import Iterator
from datetime import date, datetime, time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Process, compare, duration, run_python

INSTRUMENTS, DAYS, QUOTES_A_DAY = 200, 20, 500_000
MOST_MEBIBYTES, MOST_GROWTH = 512, 1.5
_BASELINE = Path(__file__).parent / "baselines" / "month_polars.py"
_ROUNDS = 9


def generate(folder: Path) -> None:
    """Runs in a process of its own: a child's peak memory would include this one's."""
    import polars as pl

    import fwbrules

    def dice(salt: int, sides: int) -> pl.Expr:
        return (pl.col("row").hash(salt) % sides).cast(pl.Int64)

    number = pl.col("number")
    cents = 90 + number * number // 4
    isin = pl.format("DE{}", number.cast(pl.String).str.zfill(10))
    pl.select(number=pl.int_range(INSTRUMENTS)).select(
        isin=isin,
        liquidity_class=number % 4 + 1,
        reference_price=(cents * 0.01).round(2),
        segment=pl.lit("prime_standard"),
        domestic=True,
    ).write_csv(folder / "instruments.csv")

    def quotes(days: list[date]) -> Iterator[pl.LazyFrame]:
        """From 08:45 to 17:40. Some are too wide, too small or too uneven."""
        step = 32_100_000_000 // QUOTES_A_DAY
        bid, size = cents + dice(2, 9), 4_000 + dice(3, 400)
        for position, day in enumerate(days):
            elapsed = pl.duration(microseconds=pl.col("row") % QUOTES_A_DAY * step + dice(6, step))
            yield (
                pl.LazyFrame()
                .select(row=pl.int_range(QUOTES_A_DAY) + position * QUOTES_A_DAY)
                .with_columns(number=dice(1, INSTRUMENTS))
                .select(
                    time=datetime.combine(day, time(8, 45)) + elapsed,
                    isin=isin,
                    bid=(bid * 0.01).round(2),
                    bid_size=pl.when(dice(7, 50) == 0).then(10).otherwise(size),
                    ask=((bid + 1 + bid * dice(4, 22) // 1_000) * 0.01).round(2),
                    ask_size=size + dice(5, 4_200),
                )
            )

    calendar = fwbrules.load("xetra").calendar
    assert calendar
    days = calendar.between(date(2021, 2, 1), date(2021, 12, 30))
    for name, count in (("month.parquet", DAYS), ("ten-months.parquet", 10 * DAYS)):
        pl.concat(quotes(days[:count]), parallel=False).sink_parquet(folder / name)
    month = pl.scan_parquet(folder / "month.parquet")
    month.sink_csv(folder / "month.csv")
    month.head(2 * QUOTES_A_DAY).sink_csv(folder / "two-days.csv")


def _measure(folder: Path, log: str) -> Process:
    command = [
        "-m",
        "fwbrules",
        "measure",
        folder / log,
        "--instruments",
        folder / "instruments.csv",
    ]
    # As JSON, whose notes do not go to standard error. Without phases the status is 3.
    output = folder / "months.json"
    process = run_python([*command, "--format", "json", "--output", output], statuses=(0, 1, 3))
    output.unlink()  # fails if the run wrote nothing
    return process


def _in_turns(folder: Path, log: str, rounds: int) -> tuple[Process, Process]:
    """The best time and the highest peak of the product, and of the baseline."""
    baseline = [_BASELINE, folder / log, folder / "instruments.csv"]
    turns = [(_measure(folder, log), run_python(baseline)) for _ in range(rounds)]
    ours, theirs = (
        Process(min(run.seconds for run in runs), max(run.mebibytes for run in runs))
        for runs in zip(*turns, strict=True)
    )
    return ours, theirs


def _verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        run_python(["-m", "benchmarks.month", folder])
        ours, theirs = _in_turns(folder, "month.parquet", _ROUNDS)
        what = f"{DAYS * QUOTES_A_DAY:,} quotes"
        compare(f"{what} from Parquet", ours.seconds, "hand-written Polars", theirs.seconds, 1.5)
        print(
            f"  peak memory: {ours.mebibytes:.0f} MiB; hand-written {theirs.mebibytes:.0f} MiB "
            f"(target {MOST_MEBIBYTES}: {_verdict(ours.mebibytes <= MOST_MEBIBYTES)})"
        )
        longer = _measure(folder, "ten-months.parquet")
        growth = longer.mebibytes / ours.mebibytes
        print(
            f"  ten times the days: {duration(longer.seconds)}, "
            f"{longer.seconds / ours.seconds:.1f} times; {longer.mebibytes:.0f} MiB, "
            f"{growth:.2f} times (target {MOST_GROWTH}: {_verdict(growth <= MOST_GROWTH)})"
        )
        ours, theirs = _in_turns(folder, "month.csv", rounds=3)
        compare(f"{what} from CSV", ours.seconds, "hand-written Polars", theirs.seconds, 2)
        print(
            f"  peak memory: {ours.mebibytes:.0f} MiB, and for a tenth of the days "
            f"{_measure(folder, 'two-days.csv').mebibytes:.0f} MiB; "
            f"hand-written {theirs.mebibytes:.0f} MiB "
            f"(target {MOST_MEBIBYTES}: {_verdict(ours.mebibytes <= MOST_MEBIBYTES)})"
        )


if __name__ == "__main__":
    generate(Path(sys.argv[1]))
