"""The procedures on large seeded books, through `evaluate`, validation included."""

import random
import time
from decimal import Decimal

import fwbrules

REPEATS = 3


def orders(count, *, sides=("buy", "sell"), fill_or_kill=0.0):
    """Limits are scattered over as many ticks as there are orders, so few of them coincide."""
    rng = random.Random(count)
    return [
        {
            "id": f"o{i}",
            "side": rng.choice(sides),
            "quantity": 10 * rng.randint(1, 500),
            "limit": Decimal(1_000_000 + rng.randint(-count // 2, count // 2)).scaleb(-4),
            "fill_or_kill": rng.random() < fill_or_kill,
        }
        for i in range(count)
    ]


def auction(book):
    inputs = {"orders": book, "qlp_bid": 90, "qlp_ask": 110, "last_price": 100}
    return "stuttgart", "auction_price", inputs


def seesaw(count):
    """Odd buys against even sells seldom balance, so the price is found again and again."""
    book = orders(count, fill_or_kill=1.0)
    for order in book:
        buys = order["side"] == "buy"
        order["quantity"] = order["quantity"] * 10**6 + buys
        order["limit"] += 5 if buys else -5
    return auction(book)


def allocation(count):
    book = orders(count, sides=("buy",))
    inputs = {"orders": book, "available": 1000 * count, "lot_size": 10}
    return "stuttgart", "allocation_pro_rata", inputs


def midpoint(count, minimum):
    book = orders(count)
    for order in book:
        del order["fill_or_kill"]
        order["min_execution"] = order["quantity"] // 2 if minimum else None
    return "fwb", "midpoint_match", {"orders": book, "price": 100}


JOBS = {
    "auction, plain orders": lambda count: auction(orders(count)),
    "auction, a fifth fill-or-kill": lambda count: auction(orders(count, fill_or_kill=0.2)),
    "auction, all fill-or-kill, dropped singly": seesaw,
    "pro-rata allocation": allocation,
    "midpoint, no minimum sizes": lambda count: midpoint(count, minimum=False),
    "midpoint, minimum of half the size": lambda count: midpoint(count, minimum=True),
}


def seconds(book, rule, inputs):
    rules = fwbrules.in_force(book, on="2015-11-30")
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        rules.evaluate(rule, **inputs)
        times.append(time.process_time() - start)
    return min(times)


def main(counts=(10_000, 100_000)):
    print(f"{f'CPU seconds, best of {REPEATS}':44}" + "".join(f"{n:>10,}" for n in counts))
    for name, job in JOBS.items():
        print(f"{name:44}" + "".join(f"{seconds(*job(n)):10.2f}" for n in counts), flush=True)
