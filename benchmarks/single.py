"""One `valid_sponsor_quote` with its full result, warm and in a new process, beside ZEN."""

import os
import random
import tempfile
from collections.abc import Callable
from decimal import Decimal
from unittest.mock import patch

import fwbrules
from benchmarks.baselines import peer_decimal, peer_zen
from benchmarks.harness import best_seconds, compare, duration, run_python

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


def warm(what: str, exact: list[dict[str, object]], **supplied: str) -> list[bool]:
    rules = fwbrules.in_force("xetra", on="2021-01-08")
    floats = [[float(v) if isinstance(v, Decimal) else v for v in q.values()] for q in exact]
    calls = [quote | supplied for quote in exact]

    def ours() -> list[bool]:
        verdicts = []
        for quote in calls:
            result = rules.evaluate("valid_sponsor_quote", **quote)
            names = [failure.name for failure in result.failures]
            verdict, *_ = result.value, names, result.caveats, result.citation
            verdicts.append(verdict)
        return verdicts

    mine, zen = best_seconds(ours, lambda: [peer_zen.check(*row) for row in floats], rounds=30)
    compare(f"{what}, {sum(ours())} of {QUOTES} valid", mine / QUOTES, "ZEN", zen / QUOTES, 1)
    return ours()


def accounts() -> None:
    """What it costs to ask for more than the verdict of a quote that fails."""
    rules = fwbrules.in_force("xetra", on="2021-01-08")
    failing = [quote for quote in quotes() if not rules.evaluate("valid_sponsor_quote", **quote)]

    def job(account: Callable[[fwbrules.Result], object]) -> Callable[[], object]:
        return lambda: [account(rules.evaluate("valid_sponsor_quote", **each)) for each in failing]

    printed, recorded = best_seconds(
        job(lambda r: str(r.failures[0])), job(fwbrules.Result.to_dict)
    )
    print(f"  evaluate and print a failure: {duration(printed / len(failing))}")
    print(f"  evaluate and to_dict(): {duration(recorded / len(failing))}")


def in_turns() -> tuple[float, str, float]:
    turns = [[run_python(["-c", c]).seconds for c in (COLD, COLD_ZEN)] for _ in range(30)]
    mine, zen = map(min, zip(*turns, strict=True))
    return mine, "ZEN", zen


def cold() -> None:
    """Both start from the bytecode that an earlier process has left, in a folder of their own."""
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ):
        os.environ.update(PYTHONPYCACHEPREFIX=cache, PYTHONDONTWRITEBYTECODE="")
        compare("a new process", *in_turns(), 1.2)


def main() -> None:
    exact = quotes()
    assert warm("evaluate", exact) == [peer_decimal.check(**quote) for quote in exact]
    warm("evaluate with max_spread supplied", exact, max_spread="2.5 %")
    accounts()
    cold()
