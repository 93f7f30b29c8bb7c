"""The quote rules against plain `Fraction` arithmetic, with the figures of Guide §4.2 and §4.3."""

import random
from decimal import Decimal
from fractions import Fraction
from math import ceil

import pytest

import fwbrules

PERCENT = {1: 2, 2: 3, 3: 4, 4: 2}
ABSOLUTE = {1: "0.16", 2: "0.24", 3: "0.32", 4: "0.16"}
VOLUME = {1: 10_000, 2: 7_500, 3: 5_000, 4: 10_000}
CAP = {1: 4_000, 2: 3_000, 3: 2_000, 4: 4_000}
EDGES = ["1.00", "1.60", "2.40", "2.50", "3.20", "8.00"]
HAIRS = [Fraction(0), Fraction(1, 10**3), Fraction(1, 10**30)]


def widest_spread(liquidity_class, price, bid):
    """In the report description's form, which is not the grid's."""
    if price >= 8:
        return bid * PERCENT[liquidity_class] / 100
    if price < 1:
        return Fraction("0.10")
    absolute = Fraction(ABSOLUTE[liquidity_class])
    return absolute if absolute <= price / 10 else bid / 10


def quotes(seed, factor):
    draw = random.Random(seed)

    def beside(number):
        return number + draw.choice(HAIRS) * draw.choice([-1, 1])

    for _ in range(1_500):
        liquidity_class = draw.randint(1, 4)
        price = beside(Fraction(draw.choice([*EDGES, f"{draw.uniform(0.02, 400):.2f}"])))
        bid = Fraction(draw.randint(1, 400_000), 1_000)
        limit = widest_spread(liquidity_class, price, bid) * factor
        ask = beside(bid + draw.choice([limit, limit, limit / 2, 0])) or bid
        least = min(ceil(VOLUME[liquidity_class] / price), CAP[liquidity_class])
        small = least + draw.choice([-1, 0, 1])
        bid_size, ask_size = draw.sample([small, 2 * small + draw.choice([-small, 0, 1])], 2)
        holds = {
            "two_sided": ask > bid and small > 0,
            "spread": ask - bid <= limit,
            "bid_size": bid_size >= least,
            "ask_size": ask_size >= least,
            "comparable_size": Fraction(abs(ask_size - bid_size), max(ask_size, bid_size))
            <= Fraction(1, 2),
        }
        prices = {"reference_price": price, "bid": bid, "ask": ask}
        inputs = {name: Decimal(f"{value * 10**40}e-40") for name, value in prices.items()}
        inputs |= {"liquidity_class": liquidity_class, "bid_size": bid_size, "ask_size": ask_size}
        yield inputs, [name for name, held in holds.items() if not held]


@pytest.mark.parametrize(
    ("on", "rule", "stressed", "factor", "untested"),
    [
        ("2021-01-08", "valid_sponsor_quote", False, 1, ()),
        ("2021-01-08", "valid_sponsor_quote", True, 1, ()),
        ("2025-11-03", "valid_sponsor_quote", True, 2, ()),
        ("2021-01-08", "valid_market_maker_quote", False, 1, ("bid_size", "ask_size")),
        ("2021-01-08", "valid_market_maker_quote", True, 2, ("bid_size", "ask_size")),
    ],
)
def test_quotes_on_and_beside_every_limit_fail_as_fractions_say(
    on, rule, stressed, factor, untested
):
    rules, verdicts = fwbrules.in_force("xetra", on=on), set()
    for inputs, failing in quotes(f"{on}{rule}{stressed}", factor):
        result = rules.evaluate(rule, stressed_market=stressed, **inputs)
        expected = [name for name in failing if name not in untested]
        assert ([f.name for f in result.failures], result.value) == (expected, not expected), inputs
        verdicts.add(result.value)
    assert verdicts == {True, False}
