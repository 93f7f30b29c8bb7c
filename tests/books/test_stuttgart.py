"""The undated book `stuttgart`."""

import pytest

import fwbrules


def evaluate(rule, on="2021-01-08", **inputs):
    return fwbrules.in_force("stuttgart", on=on).evaluate(rule, **inputs)


@pytest.mark.parametrize("day", ["1990-01-02", "2021-01-08", "2050-12-31"])
def test_any_day_is_answered_with_the_caveat_that_the_start_is_unknown(day):
    result = evaluate("price_change_threshold", on=day, last_price="40.01")
    assert result.value == 4
    assert [caveat.code for caveat in result.caveats] == ["start_unknown"]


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
