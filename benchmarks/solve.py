"""The widest valid ask, with a new bid in each call."""

from decimal import Decimal

import fwbrules
from benchmarks.harness import best_seconds, compare

BIDS = [Decimal(cents).scaleb(-2) for cents in range(2100, 2200, 24)]
TICK = Decimal("0.02")
TARGET = 200e-6


def main() -> None:
    rules = fwbrules.in_force("xetra", on="2021-01-08")
    known = {"liquidity_class": 2, "reference_price": "21.50", "bid_size": 400, "ask_size": 400}

    def asks() -> list[fwbrules.Ranges]:
        return [rules.solve("valid_sponsor_quote", "ask", bid=bid, **known) for bid in BIDS]

    solved = asks()
    assert [found.highest for found in solved] == [bid * Decimal("1.03") for bid in BIDS]
    jobs = asks, lambda: [found.snap(TICK) for found in solved]
    solving, snapping = (seconds / len(BIDS) for seconds in best_seconds(*jobs, rounds=500))
    print("The widest ask of valid_sponsor_quote, per call")
    compare("solve", solving, "the aim", TARGET, most=1)
    compare("snap", snapping, "solve", solving)
