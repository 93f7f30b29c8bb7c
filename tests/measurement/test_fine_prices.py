"""Prices with more decimals than the sums carry are judged with all of them."""

import math
import random
from datetime import datetime, timedelta
from fractions import Fraction

import polars as pl
import pytest

from fwbrules import frames

LIMIT = Fraction(3, 100)


def near_the_limit(seed, magnitudes):
    """Floats as arithmetic leaves them: on the limit, or a few steps to either side."""
    dice = random.Random(seed)
    for _ in range(600):
        bid = dice.choice([dice.randint(100, 999) / 100, 9.9, dice.uniform(1, 10)])
        bid *= 10.0 ** dice.choice(magnitudes)
        ask = bid * 1.03
        yield bid, ask + dice.randint(-2, 2) * math.ulp(ask)


def valid_seconds(write_logs, prices):
    """Each quote stands for one second. Returns the time measured, and that by exact arithmetic."""
    start = datetime(2021, 3, 1, 10)
    rows = [(start + timedelta(seconds=n), *pair) for n, pair in enumerate([*prices, (None, None)])]
    quotes = pl.DataFrame(rows, ["time", "bid", "ask"], orient="row")
    quotes = quotes.with_columns(isin=pl.lit("A"), bid_size=349, ask_size=349)
    (day,) = frames.measure(**{**write_logs(""), "quotes": quotes}).days
    exact = [(Fraction(str(bid)), Fraction(str(ask))) for bid, ask in prices]
    return day.totals.quoting_time, sum(0 < ask - bid <= LIMIT * bid for bid, ask in exact)


@pytest.mark.parametrize("seed", range(3))
def test_floats_of_any_size_are_judged_by_their_shortest_digits(write_logs, seed):
    found, expected = valid_seconds(write_logs, list(near_the_limit(seed, range(-7, 8))))
    assert 100 < found == expected < 500


def test_floats_of_ordinary_prices_are_judged_by_their_shortest_digits(write_logs):
    found, expected = valid_seconds(write_logs, list(near_the_limit(0, range(-2, 6))))
    assert 100 < found == expected < 500


@pytest.mark.parametrize("zeros", [5, 6, 12, 13, 14, 15, 30])
def test_the_last_of_many_decimals_decides(write_logs, zeros):
    above, below = f"21.836{'0' * zeros}1", f"21.835{'9' * zeros}9"
    prices = [("21.2", above), ("21.2", below), ("21.2", below), (f"21.2{'0' * zeros}01", "21.836")]
    assert valid_seconds(write_logs, prices) == (3, 3)


def test_a_withdrawn_side_beside_a_fine_price_withdraws(measured):
    quotes = """
        09:00,A,21.2000000001,349,21.5,349
        10:00,A,21.2000000001,349,,
        11:00,A,0,349,21.5000000001,349
    """
    assert measured(quotes).days[0].totals.quoting_time == 3600
