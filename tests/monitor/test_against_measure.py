"""The monitor and `measure` share no code for counting time, so each is the other's reference."""

import random
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

import polars as pl
import pytest

import fwbrules

FIGURES = ["quoting_time", "effective_trading_time", "continuous_rate", "time_missable"]
AUCTIONS = [
    f"{kind}{suffix}"
    for kind in ("auctions", "opening_auctions", "volatility_interruptions")
    for suffix in ("", "_quoted")
]
XETRA = """\
isin,role,product,liquidity_class,reference_price,max_spread,min_quote_size,segment,domestic
A,sponsor,equity,2,21.50,,,prime_standard,true
B,market_maker,equity,1,21.50,,,scale,true
C,sponsor,etf,,,2 %,,general_standard,false
"""
VENUE = "isin,tier\nA,large\nB,small\nC,small\n"
OWN_BOOK = Path(__file__).parents[2] / "examples/scheme/book"


def moment(rng, day):
    """Often on a whole minute near the edge of a phase, so that events and edges coincide."""
    if rng.random() < 0.5:
        edge = rng.choice([8 * 60 + 50, 9 * 60, 9 * 60 + 20, 13 * 60, 16 * 60 + 20, 17 * 60 + 30])
        return day + timedelta(minutes=edge + rng.randint(-1, 5))
    return day + timedelta(microseconds=rng.randint(7 * 3600 * 10**6, 18 * 3600 * 10**6))


def random_quotes(rng, day, accounts):
    for isin in "ABC":
        yield {"time": day + timedelta(hours=7), "isin": isin} | figures(rng, accounts, 0)
    for _ in range(90):
        yield {"time": moment(rng, day), "isin": rng.choice("ABC")} | figures(rng, accounts, 0.15)


def figures(rng, accounts, withdrawn):
    quote = {
        "bid": None if rng.random() < withdrawn else "21.20",
        "bid_size": rng.choice([600, 600, 600, 200, 10]),
        "ask": rng.choice(["21.25", "21.25", "21.30", "21.60", "21.836", "22.10", "21.20"]),
        "ask_size": 600,
    }
    return quote | ({"account": rng.choice(accounts)} if accounts else {})


def random_phases(rng, day):
    def row(time, phase, isin=None):
        return {"time": time, "phase": phase, "isin": isin, "stressed": rng.random() < 0.3}

    usual = {6: "closed", 8.8: "opening_auction", 9: "continuous", 13: "intraday_auction"}
    usual |= {13.05: "continuous", 17.5: "closing_auction", 17.6: "closed"}
    for hours, phase in usual.items():
        yield row(day + timedelta(hours=hours), phase)
    for isin in "AABC":
        start = day + timedelta(minutes=rng.randint(9 * 60, 16 * 60))
        yield row(start, rng.choice(["volatility_interruption", "suspended"]), isin)
        yield row(start + timedelta(minutes=rng.choice([2, 80])), "continuous", isin)


def close(ours, theirs):
    if ours is None or theirs is None:
        return ours is theirs
    return abs(Decimal(ours) - Decimal(str(theirs))) < Decimal("1e-6")


@pytest.mark.parametrize("seed", range(8))
def test_the_status_equals_the_measured_day_at_random_moments(tmp_path, seed):
    rng = random.Random(seed)
    is_xetra, has_phases = seed % 4 != 3, seed % 2 == 0 or seed == 7
    book = fwbrules.load("xetra" if is_xetra else OWN_BOOK)
    day = datetime(2021, 3, 1) if is_xetra else datetime(2026, 3, 30)
    (instruments := tmp_path / "instruments.csv").write_text(XETRA if is_xetra else VENUE)
    accounts = ["M1", "M1", "M2", "P1"] if seed in (1, 2, 4) else None
    events = [*random_quotes(rng, day, accounts), *(random_phases(rng, day) if has_phases else ())]
    events.sort(key=lambda event: event["time"])

    monitor, fed = fwbrules.Monitor(book, instruments), 0
    rates = []
    for until in sorted(max(moment(rng, day), day.replace(hour=9)) for _ in range(5)):
        while fed < len(events) and events[fed]["time"] <= until:
            (monitor.phase if "phase" in events[fed] else monitor.quote)(**events[fed])
            fed += 1
        quotes = pl.DataFrame([event for event in events[:fed] if "bid" in event])
        phases = [event for event in events[:fed] if "phase" in event]
        measured = fwbrules.frames.measure(
            quotes,
            instruments=instruments,
            phases=pl.DataFrame(phases) if phases else None,
            book=book,
            until=until,
        )
        rows = measured.frame("day").to_dicts()
        assert len(rows) == 3
        rates += (row["continuous_rate"] for row in rows)
        for row in rows:
            status = monitor.status(row["isin"], until)
            for name in FIGURES + (AUCTIONS if is_xetra else []):
                assert close(getattr(status, name), row.get(name)), (until, row["isin"], name)
    assert any(rate and rate < 100 for rate in rates)
