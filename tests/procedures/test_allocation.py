"""The allocation against a search through every way of sharing out the lots."""

import random
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

import fwbrules
from fwbrules.procedures.allocation import allocation_pro_rata


def orders_of(quantities, fill_or_kill=()):
    return [
        {"id": f"b{i}", "side": "buy", "quantity": quantity, "fill_or_kill": i in fill_or_kill}
        for i, quantity in enumerate(quantities)
    ]


def nearest_to_the_percentages(sizes, lots):
    """Of equally near allocations, the one that favours the older orders."""
    ways = [way for way in product(*(range(size + 1) for size in sizes)) if sum(way) == lots]
    total = sum(sizes)

    def distance(way):
        return sum((got * total - size * lots) ** 2 for got, size in zip(way, sizes, strict=True))

    return min(sorted(ways, reverse=True), key=distance)


def test_the_allocation_agrees_with_brute_force():
    rng = random.Random(4)
    for _ in range(600):
        lot = rng.choice([1, 50, Decimal("0.01")])
        sizes = [rng.randint(1, 6) for _ in range(rng.randint(0, 4))]
        lots = rng.randint(0, sum(sizes))
        orders = orders_of([size * lot for size in sizes])
        found = allocation_pro_rata(orders, lots * lot, lot).value
        nearest = nearest_to_the_percentages(sizes, lots)
        assert list(found["fills"].values()) == [count * lot for count in nearest]
        assert found["rounded"] == any(size * lots % sum(sizes) for size in sizes)


def test_fills_add_up_and_fill_or_kill_orders_trade_whole_after_all_plain_ones():
    rng = random.Random(5)
    for _ in range(1000):
        sizes = [10 * rng.randint(1, 9) for _ in range(8)]
        whole_only = sorted(rng.sample(range(8), rng.randint(0, 8)))
        available = 10 * rng.randint(0, 60)
        found = allocation_pro_rata(orders_of(sizes, whole_only), available, 10).value
        fills = list(found["fills"].values())
        assert sum(fills) + found["unallocated"] == available
        assert all(f % 10 == 0 and 0 <= f <= s for f, s in zip(fills, sizes, strict=True))
        left = max(available - sum(s for i, s in enumerate(sizes) if i not in whole_only), 0)
        for i in whole_only:
            assert fills[i] == (sizes[i] if sizes[i] <= left else 0)
            left -= fills[i]
        assert found["unallocated"] == left


def evaluate(orders, available, lot_size):
    rules = fwbrules.in_force("stuttgart", on="2021-01-08")
    return rules.evaluate(
        "allocation_pro_rata", orders=orders, available=available, lot_size=lot_size
    )


def test_the_explanation_names_the_orders_that_were_rounded_up():
    result = evaluate(orders_of(["0.5", "0.3", "0.2"]), "0.33", Fraction(1, 100))
    assert list(result.value["fills"].values()) == [Decimal(n) for n in ("0.16", "0.1", "0.07")]
    assert "remainders, on a tie to the older order: b1, b2." in " ".join(result.explain().split())


@pytest.mark.parametrize(
    ("orders", "available", "cause"),
    [
        (orders_of([100, 150]), 100, r"order b1 must be a whole number of lots of 100 \(got 150"),
        (orders_of([100]), 50, "available must be a whole number of lots"),
        ([*orders_of([100]), {"id": "s", "side": "sell", "quantity": 100}], 100, "one side"),
    ],
)
def test_odd_lots_and_mixed_sides_are_refused(orders, available, cause):
    with pytest.raises(fwbrules.InputError, match=cause):
        evaluate(orders, available, 100)
