"""Bare numbers, currencies and long formulas, answered alike before and after compiling."""

import pytest

import fwbrules

INPUTS = """
q: {title: Q, unit: minutes}
share: {title: S, unit: '%'}
price: {title: P, unit: currency units}
"""


@pytest.fixture
def ways(write_book):
    def load(formula):
        book = fwbrules.load(write_book(f"r: {{title: R, cite: §1, formula: '{formula}'}}", INPUTS))
        rules = book.on("2024-06-01")
        return lambda **given: rules.evaluate("r", **given).value, rules.bind("r")

    return load


@pytest.mark.parametrize("formula", ["q <= 1", "1 == q", "q + 1", "min(q, 1)", "multiple_of(q, 1)"])
def test_a_bare_one_is_no_minute_and_no_second(ways, formula):
    for ask in ways(formula):
        for _ in range(120):
            with pytest.raises(fwbrules.RulebookError, match="give 1 its unit"):
                ask(q=1)


@pytest.mark.parametrize(
    ("formula", "inputs", "expected"),
    [
        ("q > 0", {"q": "0.5"}, True),
        ("1 + share", {"share": 10}, 110),
        ("price * 2", {"price": "10 EUR"}, 20),
        (" + ".join(["price"] * 60), {"price": 2}, 120),
        (" + ".join(["price"] * 100), {"price": 2}, 200),
    ],
    ids=["zero", "the whole", "euros", "60 terms", "100 terms"],
)
def test_it_is_answered(ways, formula, inputs, expected):
    for ask in ways(formula):
        assert {ask(**inputs) for _ in range(120)} == {expected}


def test_a_second_currency_cannot_be_named(ways):
    for ask in ways("price * 2"):
        with pytest.raises(fwbrules.InputError, match="a bare number in the trading currency"):
            ask(price="10 USD")
