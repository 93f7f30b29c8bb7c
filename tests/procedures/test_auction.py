"""The auction against a slow, literal reading of §3(5) and (6) of the Stuttgart rules."""

import decimal
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import fwbrules
from fwbrules.procedures.auction import auction_price


def order(name, quantity, limit, fill_or_kill=False):
    side = "buy" if name.startswith("b") else "sell"
    fields = {"quantity": quantity, "limit": limit, "fill_or_kill": fill_or_kill}
    return {"id": name, "side": side, **fields}


def executable(orders, side, price):
    sign = 1 if side == "buy" else -1
    ours = [o for o in orders if o["side"] == side]
    return [o for o in ours if o["limit"] is None or sign * (o["limit"] - price) >= 0]


def figures(orders, price):
    demand, supply = (
        sum(o["quantity"] for o in executable(orders, side, price)) for side in ("buy", "sell")
    )
    return min(demand, supply), demand - supply


def slow_price(orders, bid, ask, last):
    limits = {o["limit"] for o in orders} - {None}
    levels = {p: figures(orders, p) for p in limits | {bid, ask} if bid <= p <= ask}
    best = max((volume, -abs(excess)) for volume, excess in levels.values())
    if best[0] == 0:
        return None
    tied = sorted(p for p, (volume, excess) in levels.items() if (volume, -abs(excess)) == best)
    demand = [p for p in tied if levels[p][1] > 0]
    supply = [p for p in tied if levels[p][1] < 0]
    if len(tied) == 1 or demand == tied:
        return tied[-1]
    if supply == tied:
        return tied[0]
    if last is None:
        raise fwbrules.Undetermined("no last price")
    if not demand:
        return min(max(last, tied[0]), tied[-1])
    return min((demand[-1], supply[0]), key=lambda p: abs(p - last))


def misfits(orders, price, volume):
    for side in ("buy", "sell"):
        left = volume
        for o in sorted(executable(orders, side, price), key=lambda o: o["fill_or_kill"]):
            left -= o["quantity"]
            if o["fill_or_kill"] and left < 0:
                yield o


def slow_auction(orders, bid, ask, last):
    live = list(orders)
    while (price := slow_price(live, bid, ask, last)) is not None:
        volume, excess = figures(live, price)
        inside = executable(live, "buy", price) + executable(live, "sell", price)
        out = sorted(misfits(live, price, volume), key=orders.index)[:1]
        out = out or [o for o in live if o["fill_or_kill"] and o not in inside]
        if not out:
            side = "buy" if excess > 0 else "sell" if excess < 0 else None
            dropped = [o["id"] for o in orders if o not in live]
            found = {"price": price, "volume": volume, "surplus": abs(excess)}
            return {**found, "surplus_side": side, "dropped": dropped}
        live = [o for o in live if o not in out]
    return None


def random_book(rng, size, fill_or_kill_share):
    lot, ticks = rng.choice([1, 100, Fraction(1, 4)]), rng.choice([4, 10, 30])
    orders = [
        order(
            f"{rng.choice('bs')}{i}",
            rng.randint(1, 3) * lot,
            None if rng.random() < 0.15 else rng.randint(1, ticks),
            rng.random() < fill_or_kill_share,
        )
        for i in range(rng.randint(0, size))
    ]
    bid, ask = rng.randint(1, ticks // 2), rng.randint(ticks // 2, ticks)
    return orders, bid, ask, rng.choice([None, *(Fraction(n, 2) for n in range(1, 2 * ticks))])


def answer(auction, *book):
    try:
        return auction(*book)
    except fwbrules.Undetermined:
        return "undetermined"


@pytest.mark.parametrize(
    ("size", "fill_or_kill_share", "books"), [(8, 0, 2000), (8, 0.4, 2000), (50, 0.7, 150)]
)
def test_the_auction_agrees_with_brute_force(size, fill_or_kill_share, books):
    rng = random.Random(size + books)
    for _ in range(books):
        book = random_book(rng, size, fill_or_kill_share)
        fast = answer(lambda *book: auction_price(*book).value, *book)
        assert fast == answer(slow_auction, *book), book


def test_no_price_within_the_quote_trades_more_among_the_orders_that_stay():
    rng = random.Random(1)
    for _ in range(400):
        orders, bid, ask, last = random_book(rng, 12, 0.2)
        if found := auction_price(orders, bid, ask, last or bid).value:
            live = [o for o in orders if o["id"] not in found["dropped"]]
            grid = [Fraction(n, 2) for n in range(2 * bid, 2 * ask + 1)]
            assert bid <= found["price"] <= ask
            assert found["volume"] == figures(live, found["price"])[0]
            assert found["volume"] == max(figures(live, price)[0] for price in grid)
            assert not list(misfits(live, found["price"], found["volume"]))


def evaluate(orders, last_price=None, qlp_bid=9, qlp_ask=15):
    rules = fwbrules.in_force("stuttgart", on="2021-01-08")
    return rules.evaluate(
        "auction_price", orders=orders, qlp_bid=qlp_bid, qlp_ask=qlp_ask, last_price=last_price
    )


CROSSED = [order("b1", 100, 14), order("s1", 100, 10)]
TWO_SIDED = [*CROSSED, order("b2", 50, 10), order("s2", 50, 14)]


@pytest.mark.parametrize(
    ("orders", "last_price", "price", "step"),
    [
        ([order("b1", 100, 12), order("s1", 100, 12)], None, 12, "No other candidate"),
        ([*CROSSED, order("b2", 80, 10), order("s2", 30, 14)], None, 14, "least surplus"),
        (CROSSED, 11, 11, "no. 1"),
        (CROSSED, 20, 14, "no. 1"),
        ([*CROSSED, order("b2", 50, 14)], None, 14, "no. 2"),
        ([*CROSSED, order("s2", 50, 10)], None, 10, "no. 3"),
        (TWO_SIDED, 13, 14, "nearer to the last price of 13 (§3(6) no. 4)"),
        (TWO_SIDED, 12, 10, "equally near"),
        ([order("b0", 500, 15, True), *CROSSED], 11, 11, "did not cover them whole: b0 at 15"),
        ([order("b0", 5, 8, True), *CROSSED], 11, 11, "missed their limit: b0 at 11"),
    ],
)
def test_the_explanation_names_the_step_that_decided(orders, last_price, price, step):
    result = evaluate(orders, last_price)
    assert result.value["price"] == price
    assert step in " ".join(result.explain().split())


@pytest.mark.parametrize("orders", [CROSSED, TWO_SIDED])
def test_a_tie_asks_for_the_last_price(orders):
    with pytest.raises(fwbrules.Undetermined, match="supply last_price"):
        evaluate(orders)


def test_an_empty_book_has_no_price():
    assert evaluate([]).value is None


def test_the_callers_decimal_context_does_not_move_the_price():
    orders = [
        order("b1", "100.125", "1000.04"),
        order("s1", "100.125", "1000.00"),
        order("b2", "50.5", "1000.00"),
        order("s2", "50.5", "1000.04"),
    ]
    with decimal.localcontext(prec=2, traps=[decimal.Inexact]):
        found = evaluate(orders, "1000.0201", 999, 1001).value
    assert (found["price"], found["volume"]) == (Decimal("1000.04"), Decimal("100.125"))


@pytest.mark.parametrize(
    ("orders", "quote", "cause"),
    [
        (CROSSED, (15, 9), "qlp_bid"),
        ([order("b1", 1, 10), order("b1", 1, 10)], (9, 15), "b1"),
        ([order("b1", 0, 10)], (9, 15), "quantity"),
        ([order("b1", 1, -10)], (9, 15), "limit"),
        ([{"id": "b1", "side": "buy", "quantity": 1}], (9, 15), "limit"),
        ([{**order("b1", 1, 10), "side": "bid"}], (9, 15), "side"),
    ],
)
def test_a_faulty_book_is_refused_with_its_cause(orders, quote, cause):
    with pytest.raises(fwbrules.InputError, match=cause):
        evaluate(orders, None, *quote)
