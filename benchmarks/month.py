"""`fwbrules measure` on 10,000,000 quotes, beside the same job hand-written in Polars.

Both run as processes on one generated log: 200 instruments, 20 days, in time order, in Parquet and
in CSV. The baseline knows no auction, stress, spread ratio or verdict of the month, and
validates nothing. The invented venue has the same quotes on other days.
"""

import sys
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import ROOT, Process, compare, run_python

INSTRUMENTS, DAYS, QUOTES_A_DAY = 200, 20, 500_000
MOST_MEBIBYTES = 512
_BASELINE = Path(__file__).parent / "baselines" / "month_polars.py"
_VENUE = ROOT / "examples" / "scheme" / "book"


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
        tier=pl.when(number % 2 == 0).then(pl.lit("large")).otherwise(pl.lit("small")),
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

    for name, book, first in (("xetra", "xetra", "2021-02-01"), ("venue", _VENUE, "2026-06-01")):
        calendar, start = fwbrules.load(book).calendar, date.fromisoformat(first)
        assert calendar
        days = calendar.between(start, start + timedelta(days=2 * DAYS))[:DAYS]
        pl.concat(quotes(days), parallel=False).sink_parquet(folder / f"{name}.parquet")
    month = pl.scan_parquet(folder / "xetra.parquet")
    month.sink_csv(folder / "xetra.csv")
    month.head(2 * QUOTES_A_DAY).sink_parquet(folder / "two-days.parquet")


def _measure(folder: Path, log: str, book: object = "xetra") -> Process:
    tables = [folder / log, "--instruments", folder / "instruments.csv"]
    # As JSON, whose notes do not go to standard error. Without phases the status is 3.
    output = folder / "months.json"
    options = ["--book", book, "--format", "json", "--output", output]
    process = run_python(["-m", "fwbrules", "measure", *tables, *options], statuses=(0, 1, 3))
    output.unlink()  # fails if the run wrote nothing
    return process


def _baseline(folder: Path, log: str) -> Process:
    return run_python([_BASELINE, folder / log, folder / "instruments.csv"])


def _in_turns(*jobs: Callable[[], Process], rounds: int) -> list[Process]:
    """The best time and the highest peak of each."""
    turns = [[job() for job in jobs] for _ in range(rounds)]
    return [
        Process(min(run.seconds for run in runs), max(run.mebibytes for run in runs))
        for runs in zip(*turns, strict=True)
    ]


def _memory(ours: Process, other: str, theirs: Process) -> None:
    verdict = "met" if ours.mebibytes <= MOST_MEBIBYTES else "MISSED"
    print(
        f"  peak memory: {ours.mebibytes:.0f} MiB; {other} {theirs.mebibytes:.0f} MiB "
        f"(target {MOST_MEBIBYTES}: {verdict})"
    )


def main() -> None:
    with TemporaryDirectory() as name:
        folder, what = Path(name), f"{DAYS * QUOTES_A_DAY:,} quotes"
        run_python(["-m", "benchmarks.month", folder])
        ours, theirs, venue = _in_turns(
            lambda: _measure(folder, "xetra.parquet"),
            lambda: _baseline(folder, "xetra.parquet"),
            lambda: _measure(folder, "venue.parquet", _VENUE),
            rounds=3,
        )
        compare(f"{what} from Parquet", ours.seconds, "hand-written Polars", theirs.seconds, 1.5)
        _memory(ours, "hand-written", theirs)
        _memory(ours, "for a tenth of the days", _measure(folder, "two-days.parquet"))
        compare("the same under an invented venue's book", venue.seconds, "Xetra", ours.seconds, 1)
        _memory(venue, "Xetra", ours)
        ours, theirs = _measure(folder, "xetra.csv"), _baseline(folder, "xetra.csv")
        compare(f"{what} from CSV", ours.seconds, "hand-written Polars", theirs.seconds, 2)
        _memory(ours, "hand-written", theirs)


if __name__ == "__main__":
    generate(Path(sys.argv[1]))
