"""Midpoint matching against a search through every combination of fills."""

import random
from itertools import product

import pytest

import fwbrules
from fwbrules.procedures.midpoint import midpoint_match

PRICE = 10


def order(name, quantity, min_execution=None, limit=None, original=None):
    side = "buy" if name.startswith("b") else "sell"
    fields = {"min_execution": min_execution, "limit": limit, "original": original}
    return {"id": name, "side": side, "quantity": quantity, **fields}


def allowed_fills(o):
    limit = o["limit"] or PRICE
    if limit < PRICE if o["side"] == "buy" else limit > PRICE:
        return [0]
    return [0, *range(min(o["min_execution"] or 1, o["quantity"]), o["quantity"] + 1)]


def best_way_to_each_total(orders, side):
    ours = [o for o in orders if o["side"] == side]
    ours.sort(key=lambda o: -(o["original"] or o["quantity"]))
    # The ways come in ascending order, so the last for a total favours the highest ranks.
    ways = {sum(way): way for way in product(*map(allowed_fills, ours))}
    return {total: zip((o["id"] for o in ours), way, strict=True) for total, way in ways.items()}


def random_order(rng, name, lot):
    quantity = lot * rng.randint(1, 6)
    return order(
        name,
        quantity,
        min_execution=rng.choice([None, quantity, lot * rng.randint(0, 7)]),
        limit=rng.choice([None, None, None, PRICE - 1, PRICE, PRICE + 1]),
        original=rng.choice([None, quantity + rng.randint(0, 4)]),
    )


def test_midpoint_matching_agrees_with_brute_force():
    rng = random.Random(89)
    for _ in range(1500):
        lot = rng.choice([1, 1, 2])
        names = [f"{side}{i}" for side in "bs" for i in range(rng.randint(0, 4))]
        orders = [random_order(rng, name, lot) for name in rng.sample(names, len(names))]
        buys, sells = (best_way_to_each_total(orders, side) for side in ("buy", "sell"))
        volume = max(buys.keys() & sells.keys())
        fills = dict([*buys[volume], *sells[volume]])
        assert midpoint_match(PRICE, orders).value == {"volume": volume, "fills": fills}, orders


@pytest.mark.parametrize("seed", range(4))
def test_a_book_with_very_many_separate_totals_agrees_with_a_plain_search(seed):
    """Sizes in threes leave a gap beside each total, which takes the other way to search."""
    rng, sides, totals = random.Random(seed), [], []
    for side in "bs":
        sizes = sorted((3 * rng.randint(1, 2000) for _ in range(40)), reverse=True)
        flexible = order(side, 6001 + rng.randint(0, 9), 6000)
        sides.append([flexible, *(order(f"{side}{i}", n, n) for i, n in enumerate(sizes))])
        behind = [{0}]
        for o in reversed(sides[-1]):
            behind.insert(0, {total + fill for fill in allowed_fills(o) for total in behind[0]})
        totals.append(behind)
    volume, fills = max(totals[0][0] & totals[1][0]), {}
    for orders, behind in zip(sides, totals, strict=True):
        left = volume
        for o, rest in zip(orders, behind[1:], strict=True):
            fills[o["id"]] = max(fill for fill in allowed_fills(o) if left - fill in rest)
            left -= fills[o["id"]]
    assert evaluate([*sides[0], *sides[1]]).value == {"volume": volume, "fills": fills}


def evaluate(orders):
    rules = fwbrules.in_force("fwb", on="2015-11-30")
    return rules.evaluate("midpoint_match", price=PRICE, orders=orders)


def scattered(count):
    """All-or-none buys of which no two subsets have neighbouring totals, and a seller for all."""
    buys = [order(f"b{i}", 3**i * 10 + 1, 3**i * 10 + 1) for i in range(count)]
    return [*buys, order("s", sum(buy["quantity"] for buy in buys))]


def test_seventeen_orders_a_side_are_always_within_the_limit():
    orders = scattered(17)
    assert evaluate(orders).value["volume"] == orders[-1]["quantity"]


def test_a_search_beyond_the_limit_is_refused_and_names_it():
    with pytest.raises(fwbrules.InputError, match=r"at most 1000000000 \(got 60 orders"):
        evaluate(scattered(60))


def test_fifty_large_all_or_none_orders_a_side_with_no_common_lot_are_matched():
    rng = random.Random(2)
    sizes = [rng.randint(1, 100_000) for _ in range(50)]
    buys = [order(f"b{i}", size, size) for i, size in enumerate(sizes)]
    found = evaluate([*buys, order("s", wanted := sum(sizes[::2]), wanted)]).value
    assert found["volume"] == wanted == sum(found["fills"][buy["id"]] for buy in buys)
    assert all(found["fills"][buy["id"]] in (0, buy["quantity"]) for buy in buys)


def test_huge_quantities_alone_do_not_reach_the_limit():
    huge = 10**30
    orders = [order("b1", 6 * huge + 1), order("b2", 4 * huge, 3 * huge), order("s", 7 * huge)]
    assert evaluate(orders).value["fills"] == {"b1": 4 * huge, "b2": 3 * huge, "s": 7 * huge}


def test_hundreds_of_all_or_none_orders_in_round_lots_are_matched():
    rng = random.Random(3)
    sizes = {f"{side}{i}": 100 * rng.randint(1, 500) for side in "bs" for i in range(300)}
    found = evaluate([order(name, size, size) for name, size in sizes.items()]).value
    assert all(fill in (0, sizes[name]) for name, fill in found["fills"].items())
    sides = [sum(size for name, size in sizes.items() if name[0] == side) for side in "bs"]
    assert sum(found["fills"].values()) == 2 * found["volume"] == 2 * min(sides)


def test_the_explanation_says_who_was_left_out_and_who_gave_way():
    orders = [order("b1", 600), order("b2", 400, 300), order("s1", 700), order("s2", 5, limit=11)]
    text = " ".join(evaluate(orders).explain().split())
    assert "Left out by their limits: s2." in text
    assert "so that minimum sizes fit: b1." in text


def test_an_original_size_below_the_open_quantity_is_refused():
    with pytest.raises(fwbrules.InputError, match="original of order b1"):
        evaluate([order("b1", 100, original=50)])
