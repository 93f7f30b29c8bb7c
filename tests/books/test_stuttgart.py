"""The undated book `stuttgart`."""

import pytest

import fwbrules


def evaluate(rule, on="2021-01-08", **inputs):
    return fwbrules.in_force("stuttgart", on=on).evaluate(rule, **inputs)


@pytest.mark.parametrize("day", ["1990-01-02", "2021-01-08", "2050-12-31"])
def test_any_day_is_answered_with_the_caveats_that_start_and_end_are_unknown(day):
    result = evaluate("price_change_threshold", on=day, last_price="40.01")
    assert result.value == 4
    assert [caveat.code for caveat in result.caveats] == ["beyond_verified", "start_unknown"]


def test_a_strict_caller_gets_no_answer_from_an_undated_text():
    with pytest.raises(fwbrules.Undetermined):
        fwbrules.in_force("stuttgart", on="2021-01-08", strict=True).evaluate("scope_precedence")


@pytest.mark.parametrize(("quotation", "is_a_reading"), [("percent", False), ("per_unit", True)])
def test_only_a_bond_quoted_per_unit_rests_on_a_reading(quotation, is_a_reading):
    prices = {"last_price": 40, "new_price": "36.99"}
    result = evaluate("price_change_needs_approval", quotation=quotation, **prices)
    assert result.value is True
    assert ("inferred" in [caveat.code for caveat in result.caveats]) == is_a_reading


@pytest.mark.parametrize("rule", ["price_change_quote_display_period", "fund_resumption_wait"])
def test_a_period_with_no_figure_is_undetermined_and_says_why(rule):
    with pytest.raises(fwbrules.Undetermined, match="no figure"):
        evaluate(rule)


@pytest.mark.parametrize("rule", ["qlp_duties_excused", "reference_market_may_be_disregarded"])
def test_the_word_none_is_no_ground_for_an_exception(rule):
    assert evaluate(rule, circumstance="none").value is False


@pytest.mark.parametrize(
    ("first_day", "last_day", "allowed"),
    [
        ("2020-02-29", "2021-02-28", True),
        ("2020-02-29", "2021-03-01", False),
        ("2019-03-01", "2020-02-29", True),
        ("2021-02-01", "2021-02-01", True),
    ],
)
def test_a_waiver_ends_before_its_anniversary(first_day, last_day, allowed):
    days = {"first_day": first_day, "last_day": last_day}
    assert evaluate("qlp_waiver_is_allowed", phase="early", applied=True, **days).value is allowed


@pytest.mark.parametrize(
    ("rule", "inputs"),
    [
        ("qlp_waiver_is_allowed", {"first_day": "2021-02-02", "last_day": "2021-02-01"}),
        ("partial_execution_is_allowed", {"executed": 100, "quantity": 100}),
        ("price_respects_reference_quote", {"reference_bid": 51, "reference_ask": 50}),
    ],
)
def test_inputs_that_contradict_each_other_are_refused(rule, inputs):
    with pytest.raises(fwbrules.InputError, match=next(iter(inputs))):
        evaluate(rule, **inputs)


def judged(rule, **inputs):
    """The value, and whether it rests on a reading."""
    result = evaluate(rule, **inputs)
    return result.value, "inferred" in [caveat.code for caveat in result.caveats]


QUOTE = {"reference_bid": 50, "reference_ask": 51}


@pytest.mark.parametrize(
    ("security_type", "price", "more", "expected"),
    [
        ("domestic_equity", "50.5", QUOTE, (True, False)),
        ("domestic_equity", 51, QUOTE, (True, True)),
        ("domestic_equity", 52, QUOTE, (False, False)),
        ("foreign_equity", 52, {"reference_ask": 51}, (False, False)),
        ("bond", 52, QUOTE, (True, True)),
        ("etp", "50.5", QUOTE, (True, False)),
        ("etp", 50, QUOTE, (True, True)),
        ("etp", 52, {"reference_bid": 50}, (True, True)),
        ("etp", 52, {**QUOTE, "reference_admitted": False}, (True, False)),
        ("fund_unit", 52, {**QUOTE, "reference_admitted": True}, (False, False)),
    ],
)
def test_the_best_price_test_is_a_reading_only_at_its_edges(security_type, price, more, expected):
    given = {"security_type": security_type, "price": price, **more}
    assert judged("price_respects_reference_quote", **given) == expected


@pytest.mark.parametrize("rule", ["price_respects_reference_quote", "reference_quote_binds"])
def test_a_fund_never_passes_on_an_admission_that_was_not_given(rule):
    with pytest.raises(fwbrules.InputError, match="reference_admitted"):
        evaluate(rule, security_type="fund_unit", price=49, reference_bid=50)


@pytest.mark.parametrize(
    ("last_day", "expected"),
    [("2021-12-31", (True, False)), ("2022-01-01", (False, True)), ("2022-01-02", (False, False))],
)
def test_a_waiver_rests_on_a_reading_only_on_its_anniversary(last_day, expected):
    waiver = {"phase": "early", "applied": True, "first_day": "2021-01-01", "last_day": last_day}
    assert judged("qlp_waiver_is_allowed", **waiver) == expected


def at(hour):
    return hour and f"2021-01-07T{hour:02}:00"


@pytest.mark.parametrize(
    ("hour", "expected"),
    [
        (8, (False, False)),
        (9, (True, True)),
        (10, (True, False)),
        (12, (True, True)),
        (15, (False, True)),
    ],
)
def test_the_window_for_issues_is_a_reading_on_its_ends_and_after_the_restriction(hour, expected):
    times = {"last_issue_time": at(9), "restriction_time": at(11), "announcement_time": at(14)}
    facts = {"qlp_open_transaction": True, "qlp_applied": True, "settled": False}
    assert judged("fund_issue_trade_cancellable", trade_time=at(hour), **times, **facts) == expected


@pytest.mark.parametrize(
    ("hour", "suspended", "expected"),
    [
        (8, None, (False, False)),
        (9, None, (True, True)),
        (10, None, (True, False)),
        (20, 12, (True, True)),
        (21, None, (False, True)),
        (21, 12, (False, False)),
        (20, 22, (True, False)),
    ],
)
def test_the_window_for_redemptions_is_a_reading_on_its_ends(hour, suspended, expected):
    times = {"last_redemption_time": at(9), "announcement_day_close": at(20)}
    trade = {"trade_time": at(hour), "suspension_time": at(suspended)}
    rule = "fund_redemption_trade_cancellable"
    assert judged(rule, settlement_period_elapsed=False, **times, **trade) == expected


def order(name, quantity, limit=10, **more):
    side = {"b": "buy", "s": "sell"}[name[0]]
    return {"id": name, "side": side, "quantity": quantity, "limit": limit, **more}


@pytest.mark.parametrize(
    ("orders", "is_a_reading"),
    [
        ([order("b", 100), order("s", 100)], False),
        ([order("b", 100, fill_or_kill=True), order("s", 100)], True),
        ([order("b", 200, 11), order("s", 100)], True),  # two levels tie
        ([order("b", 100, None), order("s", 100, None), order("b2", 50)], True),  # the QLP's ask
        ([order("b", 100)], True),
    ],
)
def test_a_plain_auction_needs_no_reading(orders, is_a_reading):
    assert judged("auction_price", orders=orders, qlp_bid=9, qlp_ask=12)[1] == is_a_reading


@pytest.mark.parametrize(
    ("rule", "second", "available", "fills", "is_a_reading"),
    [
        ("allocation_pro_rata", {}, 20, (15, 5), False),
        ("allocation_pro_rata", {}, 21, (16, 5), True),
        ("allocation_pro_rata", {"limit": 11}, 20, (15, 5), True),
        ("allocation_pro_rata", {"fill_or_kill": True}, 40, (30, 10), True),
        ("allocation_by_entry", {}, 30, (30, 0), False),
        ("allocation_by_entry", {}, 35, (30, 5), True),
        ("allocation_by_entry", {"fill_or_kill": True}, 40, (30, 10), False),
        ("allocation_by_entry", {"fill_or_kill": True}, 35, (30, 0), True),
        ("allocation_by_entry", {"collected": True}, 35, (30, 0), False),
    ],
)
def test_an_exact_allocation_needs_no_reading(rule, second, available, fills, is_a_reading):
    orders = [order("b1", 30), order("b2", 10, **second)]
    value, inferred = judged(rule, orders=orders, available=available, lot_size=1)
    assert (tuple(value["fills"].values()), inferred) == (fills, is_a_reading)
    assert value["unallocated"] == available - sum(fills)


def test_an_allocation_by_entry_refuses_odd_lots():
    with pytest.raises(fwbrules.InputError, match="order b must be a whole number of lots"):
        evaluate("allocation_by_entry", orders=[order("b", 150)], available=100, lot_size=100)
