from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pint
import pytest

import fwbrules

RULES = fwbrules.in_force("xetra", on="2021-01-08")
UNITS = pint.UnitRegistry()
UNITS.define("EUR = [money]")
QUOTE = {"liquidity_class": 2, "reference_price": "21.50", "bid": "21.20", "ask": "21.60"}
QUOTE |= {"bid_size": 349, "ask_size": 349}


def read(rule, name, value, **others):
    return RULES.evaluate(rule, **others | {name: value}).inputs[name].value


@pytest.mark.parametrize(
    "given",
    [
        Decimal("21.2"), "21.2", " 21.20 EUR ", "21.2€", "2.12e1", 21.2, Fraction(106, 5),
        np.float64(21.2), np.float32(21.2), UNITS.Quantity(21.2, "EUR"),
    ],
)  # fmt: skip
def test_every_form_of_a_number_means_the_same(given):
    assert read("valid_sponsor_quote", "bid", given, **QUOTE) == Decimal("21.2")


@pytest.mark.parametrize("given", [2, "2", 2.0, Decimal(2), np.int64(2), " 2 "])
def test_a_numbered_choice_comes_in_any_form(given):
    assert read("min_quote_volume", "liquidity_class", given) == 2


@pytest.mark.parametrize(
    "given", ["5000 bp", "50%", UNITS.Quantity(50, "percent"), UNITS.Quantity(0.5)]
)
def test_a_ratio_is_converted_to_the_declared_unit(given):
    assert read("market_maker_requirements_met", "continuous_rate", given) == 50


@pytest.mark.parametrize(
    "given", ["1.5 minutes", "90000 ms", UNITS.Quantity(90_000_000, "microsecond")]
)
def test_a_duration_is_converted_exactly(given):
    others = {"held_to_price_determination": np.True_, "domestic": "TRUE"}
    assert read("valid_auction_participation", "entry_delay", given, **others) == 90


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("bid", "-3.10", r"bid must be above 0 EUR \(got -3.10\)"),
        ("bid", float("nan"), "bid must be a finite number"),
        ("bid", Decimal("Infinity"), "bid must be a finite number"),
        ("bid", True, "bid must be a number"),
        ("bid", np.True_, "bid must be a number"),
        ("bid", None, "bid must be a number"),
        ("bid", "21,20", "decimal point"),
        ("bid", "3 %", "bid must be in EUR"),
        ("bid", "21.20 USD", "bid must be in EUR"),
        ("bid", UNITS.Quantity(3, "meter"), "has the unit meter"),
        ("bid", UNITS.Quantity(3, "degree"), "has the unit degree"),
        ("bid", UNITS.Quantity(3, "decibel"), "has the unit decibel"),
        ("bid", "1e999999999", "at most 100 digits"),
        ("bid", "1e-999999999999999999999999", "at most 100 digits"),
        pytest.param("bid", 10**5000, "at most 100 digits", id="huge"),
        ("bid_size", 1.5, "whole number"),
        ("bid_size", "5 %", "must be in shares"),
        ("liquidity_class", True, "one of 1, 2, 3, 4"),
        ("stressed_market", 1, "true or false"),
        ("max_spread", 2, "needs its unit, % or EUR"),
        ("bidsize", 1, "did you mean 'bid_size'"),
        ("quote_size_cap", 1, "cannot be supplied"),
    ],
)
def test_a_bad_input_is_named_with_its_cause(name, given, message):
    with pytest.raises(fwbrules.InputError, match=message):
        RULES.evaluate("valid_sponsor_quote", **QUOTE | {name: given})


def test_an_input_that_the_rule_cannot_read_is_ignored():
    assert RULES.evaluate("valid_sponsor_quote", **QUOTE, continuous_rate="n/a")


def test_a_missing_input_names_the_rules_that_may_be_supplied_instead():
    instead = r"liquidity_category \(for xlm_25k, average_turnover\) or liquidity_class"
    with pytest.raises(fwbrules.InputError, match=f"xlm_25k .*{instead}"):
        RULES.evaluate("max_spread", reference_price=10)


def test_an_unknown_input_leaves_a_verdict_open_unless_another_condition_fails():
    rates = {"auction_rate": 95, "opening_auction_rate": 95}
    rates["volatility_rate"] = fwbrules.Unknown("no phases were given")
    assert not RULES.evaluate("sponsor_requirements_met", continuous_rate=50, **rates)
    with pytest.raises(fwbrules.Undetermined, match="no phases were given"):
        RULES.evaluate("sponsor_requirements_met", continuous_rate=95, **rates)


def test_an_aware_time_is_read_in_the_books_zone():
    assert fwbrules.in_force("xetra", on=datetime(2020, 2, 3, 23, tzinfo=UTC)).on == date(
        2020, 2, 4
    )
    late = RULES.evaluate("assignment_start", applied_at="2021-01-08T13:00:01Z")
    assert late.value == date(2021, 1, 12)


def test_a_nanosecond_past_a_deadline_is_not_cut_off():
    with pytest.raises(fwbrules.InputError, match="microsecond"):
        RULES.evaluate("assignment_start", applied_at="2021-01-08T14:00:00.000000001")


@pytest.mark.parametrize("on", ["04/02/2020", "2020-02-30", 2020, None])
def test_a_day_that_is_no_date_is_refused(on):
    with pytest.raises(fwbrules.InputError, match="on must be a date"):
        fwbrules.in_force("xetra", on=on)
