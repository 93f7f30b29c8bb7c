"""`evaluate` compiles a rule that is asked often, and no caller can tell but by the clock."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

import fwbrules

OFTEN = 150
QUOTE = {"liquidity_class": 2, "reference_price": "21.50", "bid": "21.20", "ask": "21.90"}
QUOTE |= {"bid_size": 349, "ask_size": 10}
INPUTS = """
a: {title: A, unit: EUR}
b: {title: B, unit: EUR}
flag: {title: Flag, type: boolean}
orders: {title: Orders, type: list, fields: {size: {title: Size, unit: shares}}}
"""
RULES = """
least: {title: Least, cite: s, formula: "min(a / 4, b)"}
one: {title: One, cite: s, formula: a > 0, basis: inferred, note: First.}
two: {title: Two, cite: s, formula: b > 0, basis: inferred, note: Second.}
both: {title: Both, cite: s, formula: (one if flag else true) and two and one}
either: {title: Either, cite: s, formula: flag or orders != none}
"""


def after_many(rules, rule, **inputs):
    for _ in range(OFTEN):
        result = rules.evaluate(rule, **inputs)
    return result


@pytest.fixture
def xetra():
    return fwbrules.in_force("xetra", on="2021-01-08")


@pytest.fixture
def own(write_book):
    return fwbrules.in_force(write_book(RULES, INPUTS), on="2024-06-03")


@pytest.mark.parametrize("supplied", [{}, {"max_spread": "2.5 %"}, {"max_spread": "0.10 EUR"}])
def test_the_interpreter_runs_only_when_figures_are_read(xetra, asked, supplied):
    after_many(xetra, "valid_sponsor_quote", **QUOTE, **supplied)
    reference = xetra.answer(
        "valid_sponsor_quote", xetra.parse("valid_sponsor_quote", QUOTE | supplied)
    )
    asked.clear()
    result = xetra.evaluate("valid_sponsor_quote", **QUOTE, **supplied)
    assert (result.value, result.citation) == (False, reference.citation)
    assert result.caveats == reference.caveats and result.failures[0].name == "spread"
    assert asked == []
    assert result.to_dict() == reference.to_dict() and len(asked) == 1
    assert (result.explain(), result.steps) == (reference.explain(), reference.steps)


def test_a_number_keeps_its_zeros(own):
    assert after_many(own, "least", a="8.00", b="0.10").text == "0.10 EUR"


def test_caveats_keep_the_order_of_the_path(own):
    for flag, order in ((True, ["one", "two"]), (False, ["two", "one"])):
        assert [c.rule for c in after_many(own, "both", a=1, b=1, flag=flag).caveats] == order


def test_each_day_keeps_its_own_caveats_and_strictness(own):
    after_many(own, "both", a=1, b=1, flag=True)
    late = own.book.on("2031-01-02").evaluate("both", a=1, b=1, flag=True)
    assert [caveat.code for caveat in late.caveats] == ["beyond_verified", "inferred", "inferred"]
    with pytest.raises(fwbrules.Undetermined, match="without a caveat"):
        own.book.on("2024-06-03", strict=True).evaluate("both", a=1, b=1, flag=True)


def test_a_result_does_not_see_later_changes_to_a_list(own):
    orders = [{"size": 5}]
    result = after_many(own, "either", flag=True, orders=orders)
    orders.append({"size": "spoilt"})
    assert result.to_dict()["value"] is True


@pytest.mark.parametrize("bad", [10**100, -1, Decimal("NaN"), "1,5", True, None, 1.5])
def test_a_bad_input_is_still_refused(xetra, bad):
    after_many(xetra, "valid_sponsor_quote", **QUOTE)
    with pytest.raises(fwbrules.InputError, match="bid_size"):
        xetra.evaluate("valid_sponsor_quote", **QUOTE | {"bid_size": bad})


def test_a_result_and_its_failures_can_be_pickled(xetra):
    result = after_many(xetra, "valid_sponsor_quote", **QUOTE)
    assert pickle.loads(pickle.dumps(result.failures)) == result.failures
    assert pickle.loads(pickle.dumps(result)) == result


def test_threads_share_the_rules_while_they_are_compiled(own):
    def record(n):
        result = own.evaluate("both", a=n % 2, b=1, flag=True)
        return result.value, result.inputs["a"].value

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(record, range(600))) == [(False, 0), (True, 1)] * 300
