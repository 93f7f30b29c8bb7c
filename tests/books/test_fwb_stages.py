"""What the book `fwb` answers on each side of each stage of the two ordinances."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

import fwbrules
from fwbrules import InputError, NotInForce, Undetermined

WAIVER = {"waiver_granted": "2016-01-04"}
DISCOVERY = {"model": "continuous", "order_type": "volume_discovery", "instrument": "share"}
BOOK = {"best_bid": 100, "best_ask": 101, "low": 98, "high": 102}
FREEZE = {"request": "enter", "by_freezing_agent": True, "dual_venue_order": True}
MAY_FREEZE = {"freeze_permitted": True, "phase": "continuous"}
OPT_OUT = {"model": "midpoint", "order_type": "limit", "condition": "opt_out"}
DOMESTIC = {"ground": "domestic_listing", "cash_exit": False, "published": "2015-11-02"}
AGENT = {"assigned_block_agent": True}
RIGHTS = {
    "period_start": "2013-07-01",
    "period_end": "2013-07-02",
    "prospectus_published": "2013-06-03",
}
REQUEST = {"single_auction": True}
FAULT = {"fault_blocks_closing_auction": True, "timely_fix_expected": True}
HIDDEN = {"side": "buy", "volume": 1, "min_execution": 1, "midpoint": 1}
SERVICE = {**DISCOVERY, "side": "buy", "fills": [], "improvement": 1, "max_quantity": 1}
PRICES = {"range": "static", "prices": [{"day": "today", "source": "volume_discovery", "price": 1}]}
DIVIDEND = {"action": "etf_dividend", "last_cum_day": "2015-11-27"}
QUARTER = {"period_end": "2015-09-30", "non_eea": True}
TAKEOVER = {"ground": "takeover_2b"}
IN_HOUSE = {"ccp_margined": False, "internalised": True}

# By first day: the rule, its inputs, the answer on the eve, and the answer on the day.
STAGES = {
    "2013-06-17": [
        ("midpoint_order_visible", AGENT, False, True),
        ("midpoint_price", {**BOOK, "freeze": "frozen"}, InputError, None),
        ("block_agent_freeze_accepts", FREEZE, NotInForce, True),
        ("block_agent_may_freeze", MAY_FREEZE, NotInForce, True),
        ("order_to_trade_liquidity_provider", {"role": "block_agent"}, False, True),
        ("subscription_rights_window", RIGHTS, Undetermined, None),
    ],
    "2015-11-26": [
        ("delisting_notice_period", TAKEOVER, InputError, "3 months"),
        ("reporting_half_year_deadline", {"period_end": "2015-06-30"}, "2015-08-31", "2015-09-30"),
        ("reporting_quarterly_deadline", QUARTER, "2015-12-31", "2015-11-30"),
    ],
    "2015-06-30": [
        ("midpoint_available", {"phase": "liquidity_interruption"}, Undetermined, False),
        ("midpoint_order_visible", {**AGENT, "opt_out": True}, Undetermined, False),
        ("order_condition_allowed", OPT_OUT, Undetermined, True),
        ("block_agent_may_freeze", {**MAY_FREEZE, "phase": "mini_auction"}, Undetermined, False),
    ],
    "2015-11-30": [
        ("admission_margin_required", IN_HOUSE, True, False),
        ("midpoint_order_visible", AGENT, True, False),
        ("midpoint_price", {**BOOK, "freeze": "frozen"}, None, InputError),
        ("midpoint_price", {**BOOK, "freeze": "none"}, Decimal("100.5"), Decimal("100.5")),
        ("block_agent_freeze_accepts", FREEZE, True, NotInForce),
        ("block_agent_may_freeze", MAY_FREEZE, True, NotInForce),
        ("order_condition_allowed", OPT_OUT, True, False),
        ("order_corporate_action_expiry", DIVIDEND, "2015-11-30", "2015-11-27"),
        ("order_to_trade_liquidity_provider", {"role": "block_agent"}, True, False),
        ("trading_extension_allowed", FAULT, NotInForce, True),
    ],
    "2015-12-03": [("quote_request_outcome", REQUEST, NotInForce, "not_allowed")],
    WAIVER["waiver_granted"]: [
        ("order_type_allowed", DISCOVERY, False, True),
        ("volume_discovery_executable", HIDDEN, NotInForce, True),
        ("best_service_price", SERVICE, InputError, {"route": "order_book", "price": None}),
        ("range_reference_price", PRICES, InputError, {"price": None}),
    ],
}


def answer(day, rule, inputs, events=WAIVER):
    try:
        value = fwbrules.in_force("fwb", on=day, events=events).evaluate(rule, **inputs).value
    except fwbrules.Error as error:
        return type(error)
    return value if isinstance(value, bool | Decimal | dict | None) else str(value)


@pytest.mark.parametrize(
    ("day", "rule", "inputs", "before", "after"),
    [(day, *row) for day, rows in STAGES.items() for row in rows],
)
def test_a_stage_changes_the_answer_on_its_first_day(day, rule, inputs, before, after):
    eve = date.fromisoformat(day) - timedelta(days=1)
    assert (answer(eve, rule, inputs), answer(day, rule, inputs)) == (before, after)


@pytest.mark.parametrize(
    ("rule", "day"),
    [
        ("subscription_rights_admission", "2013-06-17"),
        ("reporting_inside_information", "2015-11-26"),
        ("inclusion_notification", "2015-11-30"),
        ("mini_auction_phases", "2015-11-30"),
        ("sponsor_supervision", "2015-11-30"),
    ],
)
def test_a_duty_whose_old_wording_is_lost_is_undetermined_until_its_stage(rule, day):
    assert answer(date.fromisoformat(day) - timedelta(days=1), rule, {}) is Undetermined
    assert isinstance(answer(day, rule, {}), str)


def test_an_early_waiver_still_waits_for_the_first_of_december():
    early = {"waiver_granted": "2015-11-20"}
    assert answer("2015-11-30", "order_type_allowed", DISCOVERY, early) is False
    assert answer("2015-12-01", "order_type_allowed", DISCOVERY, early) is True


def test_without_its_date_the_waiver_unsettles_only_the_rules_that_it_changes():
    eve, day = (fwbrules.in_force("fwb", on=on) for on in ("2015-11-30", "2015-12-01"))
    assert not any(isinstance(absence.error(), Undetermined) for absence in eve.absent.values())
    unsettled = {name for name, why in day.absent.items() if isinstance(why.error(), Undetermined)}
    assert unsettled == {
        "best_service_price",
        "order_entry",
        "order_type_allowed",
        "range_reference_price",
        "transparency_publication",
        "volume_discovery_executable",
        "volume_discovery_handling",
    }
    assert not any(unsettled.intersection(day.dependencies(name)) for name in day)
    with pytest.raises(Undetermined, match="--event waiver_granted=DATE"):
        day.evaluate("order_entry")


def test_the_book_begins_on_the_eve_of_the_seventh_ordinance():
    with pytest.raises(Undetermined, match="2013-06-16"):
        fwbrules.in_force("fwb", on="2013-06-15")


@pytest.mark.parametrize(
    ("day", "rule", "inputs", "codes"),
    [
        ("2013-06-17", "transparency_book_depth", {}, {"start_unknown"}),
        ("2013-06-17", "midpoint_model", {}, set()),
        ("2013-06-18", "midpoint_model", {}, {"gap"}),
        ("2015-06-29", "delisting_conditions", {}, {"gap", "start_unknown"}),
        ("2015-06-30", "delisting_conditions", {}, set()),
        ("2015-11-26", "delisting_conditions", {}, set()),
        ("2015-12-03", "transparency_book_depth", {}, set()),
        ("2015-12-04", "transparency_book_depth", {}, {"beyond_verified"}),
        ("2015-11-30", "order_round_lot", {"quantity": 100, "min_size": 100}, {"inferred"}),
        ("2015-11-30", "order_round_lot", {"quantity": 200, "min_size": 100}, set()),
        ("2015-11-30", "order_round_lot", {"quantity": 250, "min_size": 100}, {"inferred"}),
        ("2015-11-30", "order_round_lot", {"quantity": 50, "min_size": 100}, set()),
        ("2015-11-25", "reporting_half_year_period", {}, {"inferred"}),
        ("2015-11-25", "reporting_quarterly_period", {}, {"inferred"}),
        ("2015-11-25", "reporting_quarterly_deadline", QUARTER, set()),
        ("2015-11-26", "reporting_half_year_deadline", QUARTER, set()),
        ("2015-11-26", "delisting_shortest_period", {**TAKEOVER, "cash_exit": True}, {"inferred"}),
        ("2015-11-26", "delisting_shortest_period", {**TAKEOVER, "cash_exit": False}, set()),
        ("2015-11-25", "delisting_notice_period", {"ground": "no_listing"}, set()),
        ("2015-11-25", "delisting_shortest_period", DOMESTIC, {"inferred"}),
        ("2015-11-25", "delisting_effective_date", DOMESTIC, {"inferred"}),
        ("2015-11-30", "midpoint_order_visible", AGENT, {"inferred"}),
        ("2015-11-30", "midpoint_order_visible", {}, {"inferred"}),
        ("2015-11-30", "midpoint_order_visible", {"assigned_block_agent": False}, set()),
        ("2013-06-16", "midpoint_order_visible", {"assigned_block_agent": False}, set()),
        ("2015-11-29", "midpoint_order_visible", AGENT, set()),
        ("2013-06-16", "midpoint_price", BOOK, set()),
        ("2015-11-30", "midpoint_price", BOOK, set()),
        ("2015-11-30", "order_condition_allowed", OPT_OUT, {"inferred"}),
        ("2013-06-17", "subscription_rights_admission", {}, set()),
        ("2015-11-30", "subscription_rights_admission", {}, {"gap"}),
        ("2015-11-30", "subscription_rights_window", RIGHTS, {"gap", "inferred"}),
        ("2017-03-01", "transparency_book_depth", {}, {"beyond_verified"}),
        ("2017-03-02", "transparency_book_depth", {}, {"beyond_verified", "gap"}),
    ],
)
def test_an_answer_carries_only_the_caveats_that_concern_it(day, rule, inputs, codes):
    result = fwbrules.in_force("fwb", on=day).evaluate(rule, **inputs)
    assert {caveat.code for caveat in result.caveats} == codes


@pytest.mark.parametrize(
    ("rule", "inputs", "missing"),
    [
        ("order_last_valid_day", {"validity": "good_till_date", "entered": "2015-11-02"}, "until"),
        ("order_passive_accepted", {"condition": "top_plus", "executable": False}, "value_ahead"),
        ("order_corporate_action_expiry", {"action": "german_dividend"}, "agm_day"),
        ("midpoint_price", {**BOOK, "freeze": "agent_order"}, "frozen_bid"),
    ],
)
def test_an_optional_input_is_asked_for_where_the_case_needs_it(rule, inputs, missing):
    with pytest.raises(InputError, match=missing):
        fwbrules.in_force("fwb", on="2015-11-29").evaluate(rule, **inputs)


def test_only_whole_lots_are_round():
    round_lots = [
        quantity
        for quantity in range(10)
        if answer("2015-11-30", "order_round_lot", {"quantity": quantity, "min_size": 3})
    ]
    assert round_lots == [3, 6, 9]


@pytest.mark.parametrize(("peak", "expected"), [(100, True), (101, InputError)])
def test_an_iceberg_cannot_show_more_than_it_holds(peak, expected):
    order = {"total": 100, "peak": peak, "min_total": 1, "min_peak": 1, "min_ratio": 0}
    assert answer("2015-11-30", "order_iceberg_valid", order) is expected


@pytest.mark.parametrize("day", ["2017-03-02", "9999-12-31"])
def test_every_later_answer_says_that_the_rules_were_replaced(day):
    rules = fwbrules.in_force("fwb", on=day)
    assert "no longer in force" in rules.book.note
    (gap,) = (c for c in rules.evaluate("market_integrity").caveats if c.code == "gap")
    assert gap.text.startswith("from 2017-03-02: These Exchange Rules were replaced by a recast")


def diff(old, new):
    book = fwbrules.load("fwb")
    return fwbrules.diff(book.on(old), book.on(new))


@pytest.mark.parametrize(
    ("old", "new"),
    [("2015-06-30", "2015-11-25"), ("2015-11-26", "2015-11-29"), ("2015-11-28", "2015-11-29")],
)
def test_the_diff_is_empty_while_nothing_commenced(old, new):
    assert diff(old, new).changes == ()


def test_the_diff_shows_what_the_missing_ordinances_are_seen_to_have_done():
    assert {change.rule for change in diff("2013-06-17", "2015-11-25")} == {
        "midpoint_model",
        "midpoint_available",
        "midpoint_order_visible",
        "block_agent_duties",
    }


@pytest.mark.parametrize(
    ("old", "new"), [("2013-06-16", "2013-06-17"), ("2013-06-17", "2015-11-30")]
)
def test_the_midpoint_price_changes_only_in_the_freeze(old, new):
    (change,) = diff(old, new).about("midpoint_price")
    assert change.details
    for detail in change.details:
        assert "frozen" in str(detail).lower() or "agent" in str(detail)
        assert "default" not in str(detail)


@pytest.mark.parametrize(("old", "said"), [("2013-06-17", True), ("2015-06-30", False)])
def test_the_diff_says_when_its_earlier_text_is_known_only_from_later(old, said):
    found = diff(old, "2015-11-30")
    assert ("start unknown" in str(found)) == ("start unknown" in found.to_markdown()) == said
    assert ("start_unknown" in [c["code"] for c in found.to_dict()["from"]["caveats"]]) == said
