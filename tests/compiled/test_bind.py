import decimal
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import fwbrules

RULES = fwbrules.in_force("xetra", on="2021-01-08")
SIZES = {"bid_size": 349, "ask_size": 349}


@pytest.fixture
def is_valid():
    """Guide §4.2, §4.3: at most 3 % of the bid, and at least 349 shares."""
    return RULES.bind("valid_sponsor_quote", liquidity_class=2, reference_price="21.50")


@pytest.mark.parametrize("kind", [Decimal, float, str, np.float64, "{} EUR".format])
def test_a_quote_on_the_limit_is_valid_without_the_single_evaluator(is_valid, asked, kind):
    assert is_valid(bid=kind("21.20"), ask=kind("21.836"), **SIZES) is True
    assert is_valid(bid=kind("21.20"), ask=kind("21.8360001"), **SIZES) is False
    assert asked == []


def test_a_fraction_stays_exact(is_valid):
    bid = Fraction(64, 3)
    assert is_valid(bid=bid, ask=bid * Fraction(103, 100), **SIZES) is True
    assert is_valid(bid=bid, ask=bid * Fraction(103, 100) + Fraction(1, 10**40), **SIZES) is False


@pytest.mark.parametrize(
    "wrong",
    [
        *({"bid": bad} for bad in (0, -1, True, None, "21,20", "3 %", [1], 10**200)),
        *({"bid": Decimal(bad)} for bad in ("NaN", "sNaN", "Infinity", "1E-200", "1." + "1" * 200)),
        {"bid": float("nan")},
        {"bid": fwbrules.Unknown()},
        {"bid_size": 349.5},
        {"bid_size": Decimal("349.5")},
        {"stressed_market": 1},
        {"product": "bond"},
        {"product": "etf"},
        {"xlm_10k": -1},
        {"max_spread": 3},
        {"bidd": 1},
        {"quote_size_cap": 1},
    ],
    ids=lambda wrong: repr(wrong)[:30],
)
def test_bad_input_is_refused_as_evaluate_refuses_it(is_valid, wrong):
    inputs = {"bid": 21, "ask": 21.5, **SIZES, **wrong}
    with pytest.raises(fwbrules.Error) as single:
        RULES.evaluate("valid_sponsor_quote", liquidity_class=2, reference_price="21.50", **inputs)
    with pytest.raises(single.type) as bound:
        is_valid(**inputs)
    assert str(bound.value) == str(single.value)


def test_a_missing_input_is_named(is_valid):
    with pytest.raises(fwbrules.InputError, match="needs the input ask "):
        is_valid(bid=21, **SIZES)


def test_a_bad_rule_or_bound_input_is_refused_at_once():
    with pytest.raises(fwbrules.InputError, match="did you mean 'max_spread'"):
        RULES.bind("max_sprad")
    with pytest.raises(fwbrules.InputError, match="reference_price must be above 0"):
        RULES.bind("max_spread", reference_price=0)


def test_a_call_may_replace_a_bound_input(is_valid):
    assert is_valid(bid=21, ask=21.6, **SIZES) is True
    assert is_valid(bid=21, ask=21.6, liquidity_class=1, **SIZES) is False


def test_strict_refuses_only_the_path_with_a_caveat():
    strict = fwbrules.in_force("xetra", on="2021-01-08", strict=True)
    limit = strict.bind("market_maker_spread_limit", max_spread="3 %")
    assert limit(stressed_market=False) == 3
    with pytest.raises(fwbrules.Undetermined, match="inferred"):
        limit(stressed_market=True)


def test_the_callers_decimal_context_changes_nothing(is_valid):
    traps = list(decimal.getcontext().traps)
    with decimal.localcontext(decimal.Context(prec=1, Emax=1, Emin=-1, traps=traps)):
        assert is_valid(bid=Decimal("21.20"), ask=Decimal("21.836"), **SIZES) is True
        assert is_valid(bid=21.2, ask=21.837, **SIZES) is False
        assert RULES.bind("min_quote_size")(liquidity_class=2, reference_price=21.5) == 349


def test_it_can_be_pickled_and_shared_between_threads(is_valid):
    is_valid(bid=21, ask=21.5, **SIZES)
    copy = pickle.loads(pickle.dumps(is_valid))
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda n: copy(bid=10_000, ask=10_001 + n, **SIZES), range(600))
        assert list(found) == [True] * 300 + [False] * 300


def test_no_text_of_a_book_reaches_the_source(write_book):
    book = write_book(
        """
        marker_rule:
          title: Marker
          cite: marker
          cases:
            - {when: marker_input > 987654, value: "marker'); raise SystemExit('{0}"}
            - {value: marker}
        """,
        "marker_input: {title: Marker, type: number}",
    )
    word = fwbrules.in_force(book, on="2024-06-03").bind("marker_rule")
    called = set()
    sys.setprofile(lambda frame, *_: called.add(frame.f_code))
    try:
        assert word(marker_input=10**6) == "marker'); raise SystemExit('{0}"
    finally:
        sys.setprofile(None)
    compiled = [code for code in called if code.co_name == "compiled"]
    assert compiled
    text = str([(code.co_consts, code.co_names, code.co_varnames) for code in compiled])
    assert "marker" not in text and "987654" not in text


def test_a_rule_that_doubles_at_each_step_is_left_to_the_single_evaluator(write_book):
    steps = [
        f"r{n}: {{title: T, cite: s, formula: 'r{n - 1}(x=x + 1) if x > 0 else r{n - 1}(x=x - 1)'}}"
        for n in range(1, 30)
    ]
    text = "\n".join(["r0: {title: T, cite: s, formula: x}", *steps])
    rules = fwbrules.in_force(write_book(text, "x: {title: X, type: number}"), on="2024-06-03")
    assert rules.bind("r29")(x=1) == 30


def test_a_number_whose_unit_the_calls_decide_comes_with_its_unit():
    rules = fwbrules.in_force("xetra", on="2021-01-08")
    spread = rules.bind("max_spread", liquidity_class=2)
    prices = ["21.50", "7.99", Fraction(43, 2)]  # the last is left to the interpreter
    assert [str(spread(reference_price=price)) for price in prices] == ["3 %", "0.24 EUR", "3 %"]


def test_a_number_is_bare_only_in_the_unit_that_the_function_names():
    rules = fwbrules.in_force("xetra", on="2021-01-08")
    spread = rules.bind("max_spread", liquidity_class=2, reference_price="21.50")
    assert (spread(), spread.unit) == (3, "%")
    assert str(spread(reference_price="7.99")) == "0.24 EUR"


def test_functions_that_share_a_compiled_rule_keep_their_own_numbers():
    rules = fwbrules.in_force("xetra", on="2021-01-08")
    instruments = [
        {"liquidity_class": rank, "reference_price": price}
        for rank in (1, 3)
        for price in ("0.80", "2.39", "2.40", "7.99", "8", "21.50")
    ]
    bound = [rules.bind("valid_sponsor_quote", **instrument) for instrument in instruments]
    for ask, size in [("8.16", 3000), ("8.17", 3000), ("8.32", 3000), ("8.10", 700)]:
        quote = {"bid": 8, "ask": ask, "bid_size": size, "ask_size": size}
        expected = [
            rules.evaluate("valid_sponsor_quote", **each, **quote).value for each in instruments
        ]
        assert [is_valid(**quote) for is_valid in bound] == expected
