"""One `valid_sponsor_quote` with its full result, warm and in a new process, beside ZEN."""

import random
from decimal import Decimal

import fwbrules
from benchmarks.baselines import peer_decimal, peer_zen
from benchmarks.harness import best_seconds, compare, run_python

QUOTES = 1_000
COLD = """
import fwbrules
rules = fwbrules.in_force("xetra", on="2021-01-08")
assert rules.evaluate("valid_sponsor_quote", liquidity_class=2, reference_price="21.50",
                      bid="21.20", ask="21.60", bid_size=349, ask_size=349)
"""
COLD_ZEN = """
from benchmarks.baselines import peer_zen
assert peer_zen.check(2, 21.5, 21.2, 21.6, 349, 349)
"""


def quotes() -> list[dict[str, object]]:
    """Quotes of all classes and price bands, valid and not."""
    draw, made = random.Random(1), []
    for _ in range(QUOTES):
        price = Decimal(int(50 * 400 ** draw.random())) / 100
        ask = price + Decimal(draw.randint(1, int(price * 3) + 10)) / 100
        size = int(min(4_000, 10_000 / price) * Decimal(draw.randint(8, 20)) / 10)
        row = (draw.randint(1, 4), price, price, ask, size, size * draw.randint(9, 21) // 10)
        made.append(dict(zip(peer_zen.FIELDS, row, strict=True)))
    return made


def main() -> None:
    rules, exact = fwbrules.in_force("xetra", on="2021-01-08"), quotes()
    floats = [[float(v) if isinstance(v, Decimal) else v for v in q.values()] for q in exact]

    def ours() -> list[bool]:
        verdicts = []
        for quote in exact:
            result = rules.evaluate("valid_sponsor_quote", **quote)
            verdict, *_ = result.value, result.failures, result.caveats, result.citation
            verdicts.append(verdict)
        return verdicts

    assert ours() == [peer_decimal.check(**quote) for quote in exact]
    mine, zen = best_seconds(ours, lambda: [peer_zen.check(*row) for row in floats], rounds=30)
    compare(f"evaluate, {sum(ours())} of {QUOTES} valid", mine / QUOTES, "ZEN", zen / QUOTES, 4)
    turns = [[run_python(["-c", code]).seconds for code in (COLD, COLD_ZEN)] for _ in range(30)]
    mine, zen = map(min, zip(*turns, strict=True))
    compare("a new process", mine, "ZEN", zen, 1.25)
