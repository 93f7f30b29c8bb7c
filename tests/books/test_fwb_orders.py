"""Which orders the book `fwb` lets in, and what becomes of them."""

from itertools import product

import pytest

import fwbrules

RULES = fwbrules.in_force("fwb", on="2015-11-30")
OPEN_BOOK = ["continuous", "mini_pre_auction"]
CALLS = ["auction", "mini_auction", "volatility_interruption", "liquidity_interruption"]


def answer(rule, rules=RULES, **inputs):
    """The value, and whether it rests on a reading."""
    result = rules.evaluate(rule, **inputs)
    return result.value, "inferred" in [caveat.code for caveat in result.caveats]


@pytest.mark.parametrize("day", ["2015-11-30", "2015-12-02"])
@pytest.mark.parametrize(
    ("phases", "other_side", "expected"),
    [
        (["market_clearing"], {"limit_orders": True, "market_orders": True}, (False, False)),
        (OPEN_BOOK + CALLS, {}, (True, True)),
        (OPEN_BOOK + CALLS, {"limit_orders": True}, (True, False)),
        (OPEN_BOOK, {"limit_orders": False, "market_orders": True}, (False, False)),
        (CALLS, {"limit_orders": False, "market_orders": True}, (True, False)),
        (CALLS, {"limit_orders": False, "market_orders": False}, (False, True)),
    ],
)
def test_a_market_to_limit_order_needs_the_right_orders_opposite(day, phases, other_side, expected):
    rules = fwbrules.in_force("fwb", on=day)
    for phase in phases:
        order = {"order_type": "market_to_limit", "phase": phase, **other_side}
        assert answer("order_type_allowed", rules, **order) == expected


PLAIN = ["market", "limit"]
RESTRICTIONS = [
    "opening_auction_only",
    "closing_auction_only",
    "auction_only",
    "main_phase_auctions_only",
    "main_phase_only",
]
IMMEDIATE = ["fill_or_kill", "immediate_or_cancel"]
ANY_PHASE = [*OPEN_BOOK, *CALLS, "market_clearing"]
# §73: the conditions, models, order types and phases that go together.
ALLOWED = [
    (IMMEDIATE, ["continuous"], [*PLAIN, "market_to_limit"], ["continuous"]),
    (IMMEDIATE, ["midpoint"], PLAIN, ANY_PHASE),
    (
        ["self_match_prevention"],
        ["continuous", "mini_auction"],
        [*PLAIN, "market_to_limit"],
        OPEN_BOOK,
    ),
    (["book_or_cancel", "top_of_book", "top_plus"], ["continuous"], ["limit"], ["continuous"]),
    (RESTRICTIONS, ["continuous", "auction"], PLAIN, ANY_PHASE),
    (["accept_surplus"], ["continuous", "auction"], PLAIN, ["market_clearing"]),
    (["special_auction_only"], ["continuous_auction"], PLAIN, ANY_PHASE),
]


def test_only_the_listed_conditions_are_allowed():
    names = ("condition", "model", "order_type", "phase")
    declared = RULES.inputs("order_condition_allowed")
    allowed = RULES.bind("order_condition_allowed", specialist_model=True)
    every = product(*(declared[name].choices for name in names))
    found = {each for each in every if allowed(**dict(zip(names, each, strict=True)))}
    assert found == {each for row in ALLOWED for each in product(*row)}


@pytest.mark.parametrize(
    ("model", "condition", "more", "expected"),
    [
        ("continuous", "top_plus", {"fok_or_ioc": True}, (False, False)),
        ("midpoint", "opt_out", {"fok_or_ioc": True}, (False, False)),
        ("continuous_auction", "special_auction_only", {}, (False, False)),
        ("mini_auction", "fill_or_kill", {}, (False, True)),
        ("mini_auction", "self_match_prevention", {"phase": "mini_pre_auction"}, (True, False)),
    ],
)
def test_a_condition_can_hang_on_more_than_the_model(model, condition, more, expected):
    order = {"model": model, "order_type": "limit", "condition": condition, **more}
    assert answer("order_condition_allowed", **order) == expected


QUOTES = {
    "model": "continuous_auction",
    "binding_bid": 49,
    "binding_ask": 51,
    "indicative_bid": 48,
    "indicative_ask": 52,
    "indicative_volume": 100,
}
SPECIALIST = {**QUOTES, "specialist_model": True}


@pytest.mark.parametrize(
    ("order_type", "side", "stop", "market", "expected"),
    [
        ("stop_market", "sell", 50, {"model": "continuous", "price": 50}, (True, True)),
        ("trailing_stop", "buy", 50, {"model": "mini_auction", "price": 50}, (True, False)),
        ("stop_limit", "buy", 50, {"model": "continuous", "price": "49.99"}, (False, False)),
        ("stop_limit", "buy", 50, {"model": "continuous", "source": "assessment"}, (False, False)),
        ("stop_limit", "sell", "48.5", SPECIALIST, (False, False)),
        ("stop_market", "buy", "50.5", SPECIALIST, (True, False)),
        ("trailing_stop", "sell", "48.5", QUOTES, (False, False)),
        ("trailing_stop", "sell", "48.5", SPECIALIST, (True, False)),
        ("one_cancels_other", "buy", "51.5", SPECIALIST, (True, False)),
        ("one_cancels_other", "buy", 50, {**SPECIALIST, "indicative_volume": 0}, (False, False)),
    ],
)
def test_a_stop_is_triggered_by_the_price_of_its_model(order_type, side, stop, market, expected):
    order = {"order_type": order_type, "side": side, "stop_price": stop}
    assert answer("stop_order_triggered", **order, **market) == expected


def test_a_waiting_one_cancels_other_order_needs_its_limit():
    with pytest.raises(fwbrules.InputError, match="limit"):
        answer("order_book_limit", order_type="one_cancels_other", triggered=False)


def test_asks_rank_by_lowest_limit_and_market_orders_by_age_alone():
    orders = [
        {"id": "a", "limit": "10.01"},
        {"id": "b", "hidden": True},
        {"id": "c", "limit": 10, "hidden": True},
        {"id": "d", "limit": "10.00"},
        {"id": "e"},
        {"id": "f", "limit": 10},
    ]
    assert answer("continuous_priority", side="sell", orders=orders) == (tuple("bedfca"), False)


@pytest.mark.parametrize(
    ("more", "is_a_reading"),
    [({}, False), ({"min_execution": 50}, True), ({"min_execution": 50, "limit": 9}, False)],
)
def test_midpoint_matching_is_a_reading_only_with_a_minimum_size_in_play(more, is_a_reading):
    orders = [
        {"id": "b", "side": "buy", "quantity": 100, **more},
        {"id": "s", "side": "sell", "quantity": 100},
    ]
    assert answer("midpoint_match", price=10, orders=orders)[1] == is_a_reading
