"""The live monitor on one core: a day of quotes in 300 instruments."""

import random
import tempfile
import tracemalloc
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import fwbrules
from benchmarks.harness import best_seconds, duration, run_python

INSTRUMENTS, QUOTES = 300, 100_000
OPEN = datetime(2021, 3, 1, 9)
Event = tuple[Any, str, dict[str, Any]]

READY = """
import sys, fwbrules
monitor = fwbrules.Monitor("xetra", sys.argv[1])
for isin in monitor.isins("2021-03-01"):
    monitor.quote("2021-03-01T09:00", isin, bid="21.20", bid_size=400, ask="21.60", ask_size=400)
"""


def events(chance: random.Random) -> list[Event]:
    """One quote in ten is too wide, and one in a hundred is a withdrawal."""
    found = []
    for number in range(QUOTES):
        instrument = chance.randrange(INSTRUMENTS)
        bid = Decimal(1000 + 10 * instrument + chance.randrange(20)).scaleb(-2)
        ask = bid + (Decimal(9) if chance.random() < 0.1 else Decimal("0.10"))
        size = None if chance.random() < 0.01 else 2000
        quote = {"bid": bid, "bid_size": size, "ask": ask, "ask_size": size}
        found.append((OPEN + timedelta(milliseconds=300 * number), f"I{instrument}", quote))
    return found


def fed(instruments: Path, day: list[Event]) -> fwbrules.Monitor:
    monitor = fwbrules.Monitor("xetra", instruments)
    for time, isin, quote in day:
        monitor.quote(time, isin, **quote)
    return monitor


def as_text(day: list[Event]) -> list[Event]:
    return [
        (time.isoformat(), isin, {name: each and str(each) for name, each in quote.items()})
        for time, isin, quote in day
    ]


def memory(instruments: Path, day: list[Event]) -> float:
    tracemalloc.start()
    monitor = fed(instruments, day)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del monitor
    return held / 2**20


def main() -> None:
    day = events(random.Random(1))
    with tempfile.TemporaryDirectory() as folder:
        instruments = Path(folder, "instruments.csv")
        rows = (f"I{n},{n % 4 + 1},{10 + n / 10:.2f},scale,true\n" for n in range(INSTRUMENTS))
        instruments.write_text(
            "isin,liquidity_class,reference_price,segment,domestic\n" + "".join(rows)
        )
        print(f"{QUOTES:,} quotes in {INSTRUMENTS} instruments, including the monitor's start")
        for form, given in (("datetimes and Decimals", day), ("all as text", as_text(day))):
            (seconds,) = best_seconds(partial(fed, instruments, given), rounds=3)
            print(f"  {form}: {QUOTES / seconds:,.0f} quotes a second (aim 100,000)")
        monitor = fed(instruments, day)
        (seconds,) = best_seconds(partial(monitor.status, "I7", day[-1][0]))
        print(f"  a status: {duration(seconds)}")
        ready = min(run_python(["-c", READY, instruments]).seconds for _ in range(3))
        print(f"  a new process, to a first quote in each instrument: {duration(ready)} (aim 1 s)")
        few, many = (memory(instruments, day[:count]) for count in (10_000, 50_000))
        print(f"  memory held: {few:.1f} MiB after 10,000 quotes, {many:.1f} MiB after 50,000")
