"""The truth of an answer is its verdict."""

import pickle

import pytest

import fwbrules

GOOD, GONE = "A,20,349,20.45,349", "A,,,,"


def test_a_failed_month_is_false(measured):
    (month,) = measured(f"08:00,{GOOD}\n10:00,{GONE}").months
    if month.requirements_met:
        pytest.fail("a failed month was let through")
    answer = month.requirements_met
    assert (answer.value, answer.reason, answer.result.value) == (False, None, False)
    assert "continuous" in answer.failures
    assert pickle.loads(pickle.dumps(answer)) == answer


def test_a_month_that_is_met_is_true_and_its_rating_has_no_truth(measured):
    (month,) = measured(f"08:00,{GOOD}").months
    assert month.requirements_met
    with pytest.raises(TypeError, match="AA is not the answer of a yes/no rule"):
        bool(month.rating)


def test_an_undetermined_month_has_no_truth(measured):
    instruments = "isin,liquidity_class,reference_price\nA,4,20"
    (month,) = measured(f"2020-02-03T08:00,{GOOD}", ["2020-02-03"], instruments=instruments).months
    assert month.requirements_met.value is None
    with pytest.raises(fwbrules.Undetermined) as raised:
        bool(month.requirements_met)
    assert raised.value.message == month.requirements_met.reason


def test_a_rows_answer_in_an_impact_is_its_verdict():
    book = fwbrules.load("xetra")
    prices = {"reference_price": "21.50", "bid": "21.20", "ask": "21.90"}
    quote = {"liquidity_class": 2, "bid_size": 700, "ask_size": 700, **prices}
    old, new = book.on("2020-02-03"), book.on("2020-02-04")
    (row,) = fwbrules.impact(old, new, "valid_sponsor_quote", [quote])
    assert row.old
    assert not row.new
    assert (row.new.outcome, row.new.text, row.new.reason) == ("failed", "false", None)
    assert row.new.failures == ("spread",)
    assert str(row.new_failures[0]).startswith("spread: ")
