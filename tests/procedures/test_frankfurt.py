"""Frankfurt's smaller procedures, branch by branch, through their rules."""

from datetime import date
from decimal import Decimal

import pytest

import fwbrules


def evaluate(rule, **inputs):
    rules = fwbrules.in_force("fwb", on="2015-12-03", events={"waiver_granted": "2015-12-01"})
    return rules.evaluate(rule, **inputs)


def words(result):
    return " ".join(result.explain().split())


@pytest.mark.parametrize(
    ("side", "market_orders", "limit", "best_limit", "outcome", "price", "is_a_reading"),
    [
        ("buy", False, None, None, "no_trade", None, False),
        ("buy", False, 100, 101, "no_trade", None, False),
        ("sell", False, 100, 99, "no_trade", None, False),
        ("sell", False, 99, 99, "trade", 99, False),
        ("buy", False, None, 98, "trade", 98, False),
        ("buy", False, None, 103, "volatility_interruption", None, False),
        ("sell", True, None, None, "trade", 100, False),
        ("buy", True, None, 101, "trade", 100, False),
        ("buy", True, None, 99, "trade", 99, False),
        ("buy", True, 98, 99, "trade", 98, True),
        ("sell", True, None, 99, "trade", 100, True),
        ("sell", True, 102, 101, "trade", 102, True),
        ("sell", True, 103, None, "volatility_interruption", None, True),
    ],
)
def test_an_incoming_order_is_priced_by_what_waits_for_it(
    side, market_orders, limit, best_limit, outcome, price, is_a_reading
):
    book = {"market_orders": market_orders, "best_limit": best_limit, "reference_price": 100}
    result = evaluate("continuous_price", side=side, limit=limit, low=98, high=102, **book)
    assert result.value == {"outcome": outcome, "price": price}
    assert ("inferred" in [caveat.code for caveat in result.caveats]) == is_a_reading


def best_service(**changes):
    fills = [{"price": "20", "quantity": 100}, {"price": "20.02", "quantity": 300}]
    order = {"side": "buy", "order_type": "limit", "fills": fills}
    terms = {"improvement": "0.001", "max_quantity": 400}
    return evaluate("best_service_price", **{**order, **terms, **changes})


@pytest.mark.parametrize(
    ("changes", "price"),
    [
        ({"hidden_limit": "20.0141"}, "20.014"),
        ({"side": "sell", "hidden_limit": "20.0159"}, "20.016"),
        (
            {"fills": [{"price": 1, "quantity": 2}, {"price": 2, "quantity": 1}]},
            "1.332333333333333333333333333",
        ),
    ],
)
def test_the_provider_improves_on_the_books_average(changes, price):
    assert best_service(**changes).value == {"route": "provider", "price": Decimal(price)}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"fills": []}, "no price"),
        ({"max_quantity": 399}, "exceeds the cap of 399"),
        ({"would_interrupt": True}, "§91(4) no. 1"),
        ({"order_type": "market_to_limit"}, "§91(4) no. 2"),
        ({"order_type": "iceberg"}, "§91(4) no. 2"),
        ({"order_type": "hidden"}, "§91(4) no. 2"),
        ({"hidden_limit": "20.014"}, "at least as good"),
        ({"side": "sell", "hidden_limit": "20.016"}, "at least as good"),
    ],
)
def test_an_order_barred_from_best_service_goes_to_the_book_with_the_reason(changes, reason):
    result = best_service(**changes)
    assert result.value == {"route": "order_book", "price": None}
    assert reason in words(result)


def test_a_hidden_limit_that_is_no_bar_is_explained_too():
    assert "is worse than that, so it is no bar" in words(best_service(hidden_limit="20.0141"))


@pytest.mark.parametrize("improvement", ["0.0009", "20.015"])
def test_an_improvement_below_the_minimum_or_as_large_as_the_price_is_refused(improvement):
    with pytest.raises(fwbrules.InputError, match="improvement"):
        best_service(improvement=improvement)


TRADED = ["continuous", "auction", "mini_auction", "liquidity_interruption"]
CHOICES = {
    "dynamic": [
        ("today", TRADED),
        ("previous", TRADED),
        ("previous", ["specialist"]),
        ("earlier", ["continuous", "auction", "liquidity_interruption"]),
    ],
    "static": [
        ("today", ["auction"]),
        ("previous", ["continuous", "auction"]),
        ("previous", ["specialist"]),
        ("earlier", ["continuous", "auction"]),
    ],
}


@pytest.mark.parametrize("kind", CHOICES)
def test_reference_prices_are_used_up_choice_by_choice_and_the_latest_first(kind):
    sources = [*TRADED, "specialist", "midpoint", "volume_discovery"]
    origins = [(day, source) for day in ("earlier", "previous", "today") for source in sources]
    prices = {o: {"day": o[0], "source": o[1], "price": n} for n, o in enumerate(origins, 1)}
    expected = [(day, source) for day, counted in CHOICES[kind] for source in reversed(counted)]
    for origin in [*expected, None]:
        found = evaluate("range_reference_price", range=kind, prices=list(prices.values())).value
        assert found == {"price": origin and prices.pop(origin)["price"]}


def test_prices_that_run_newest_first_are_refused():
    days = ["today", "today", "previous"]
    prices = [{"day": day, "source": "auction", "price": 50 + n} for n, day in enumerate(days)]
    with pytest.raises(fwbrules.InputError, match=r"entry 3: .*\(got previous after today\)"):
        evaluate("range_reference_price", range="static", prices=prices)


@pytest.mark.parametrize(
    ("quantity", "identifiers", "expected"),
    [
        (250, [None, "other"], (200, 0, 0, 50)),
        (250, ["own", "other"], (100, 100, 50, 0)),
        (150, ["other", "own"], (100, 50, 0, 0)),
        (100, ["other", "own"], (100, 0, 0, 0)),
        (100, [], (0, 0, 0, 100)),
    ],
)
def test_the_rest_is_cancelled_only_after_a_prevented_match(quantity, identifiers, expected):
    level = [{"quantity": 100, "smp_id": identifier} for identifier in identifiers]
    found = evaluate("order_self_match", quantity=quantity, smp_id="own", level=level).value
    assert tuple(found[k] for k in ("traded", "prevented", "cancelled", "remaining")) == expected


@pytest.mark.parametrize(
    ("start", "end", "prospectus", "expected"),
    [
        # From a Saturday to the Sunday after Christmas: 22 and 23 December are left out.
        ("2015-12-12", "2015-12-27", "2015-12-11", ("2015-12-14", "2015-12-21", "2015-12-18")),
        ("2015-05-18", "2015-06-01", "2015-05-22", ("2015-05-26", "2015-05-28", "2015-05-27")),
        ("2013-07-01", "2013-07-03", "2012-12-03", ("2013-07-01", "2013-07-01", "2013-06-28")),
    ],
)
def test_rights_trade_on_exchange_days_after_the_prospectus(start, end, prospectus, expected):
    days = {"period_start": start, "period_end": end, "prospectus_published": prospectus}
    result = evaluate("subscription_rights_window", **days)
    keys = ("first_day", "last_day", "limit_orders_deleted")
    assert [result.value[key] for key in keys] == [date.fromisoformat(day) for day in expected]
    assert ("before trading starts" in words(result)) == (expected[0] == expected[1])
