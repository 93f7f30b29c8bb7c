"""A bound `valid_sponsor_quote`, beside the ZEN engine and the check written by hand."""

import pickle
import time
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import fwbrules
from benchmarks.baselines import peer_decimal, peer_zen
from benchmarks.harness import best_seconds, compare, duration
from fwbrules.loading.files import find_folder

CLASS, PRICE = 2, "21.50"
QUOTES = [
    (f"21.{cents:02}", f"{21 + (cents + width) // 100}.{(cents + width) % 100:02}", size, 400)
    for cents in range(0, 100, 4)
    for width in range(10, 90, 4)
    for size in (300, 349, 500, 900)
]


def typed(kind: type) -> list[tuple[Any, Any, int, int]]:
    return [(kind(bid), kind(ask), bid_size, ask_size) for bid, ask, bid_size, ask_size in QUOTES]


def bound(kind: type) -> Callable[[], list[bool]]:
    rules = fwbrules.in_force("xetra", on="2021-01-08")
    is_valid = rules.bind("valid_sponsor_quote", liquidity_class=CLASS, reference_price=PRICE)
    quotes = typed(kind)
    return lambda: [is_valid(bid=b, ask=a, bid_size=m, ask_size=n) for b, a, m, n in quotes]


def peer(check: Callable[..., bool], kind: type) -> Callable[[], list[bool]]:
    price, quotes = kind(PRICE), typed(kind)
    return lambda: [check(CLASS, price, *quote) for quote in quotes]


def warming() -> None:
    """300 instruments on rules that have compiled nothing yet, and one of them sent to a pool."""
    rules = fwbrules.in_force(find_folder("xetra"), on="2021-01-08")
    quote = {"bid": "21.20", "ask": "21.60", "bid_size": 400, "ask_size": 400}
    start = time.perf_counter()
    for number in range(300):
        instrument = {
            "liquidity_class": 1 + number % 4,
            "reference_price": Decimal(50 + 13 * number) / 100,
        }
        rules.bind("valid_sponsor_quote", **instrument)(**quote)
    print(f"  300 binds, each with its first call: {duration(time.perf_counter() - start)}")
    shipped = fwbrules.in_force("xetra", on="2021-01-08").bind("valid_sponsor_quote", **instrument)
    (trip,) = best_seconds(lambda: pickle.loads(pickle.dumps(shipped)))
    print(f"  a pickle of {len(pickle.dumps(shipped))} bytes, there and back: {duration(trip)}")


def main() -> None:
    jobs = [*map(bound, (Decimal, float, str)), peer(peer_zen.check, float)]
    jobs.append(peer(peer_decimal.check, Decimal))
    assert all(job() == jobs[-1]() for job in jobs)
    decimals, floats, texts, zen, by_hand = (s / len(QUOTES) for s in best_seconds(*jobs))
    print("A bound valid_sponsor_quote, per call")
    compare("Decimal prices", decimals, "ZEN", zen, most=0.5)
    compare("float prices", floats, "ZEN", zen)
    compare("prices as text", texts, "ZEN", zen)
    compare("Decimal prices", decimals, "by hand without validation", by_hand)
    warming()
