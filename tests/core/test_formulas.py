import json

import pytest

import fwbrules

INPUTS = """
    price: {unit: EUR, default: 20}
    rate: {unit: "%", default: 50}
    day: {type: date, default: 2024-01-31}
    word: {one_of: [a, b], default: a}
    maybe: {unit: EUR, default: none}
    needed: {type: boolean}
"""
OTHERS = """
month: {title: T, cite: §1, value: 1 month}
week: {title: T, cite: §1, value: 5 exchange days}
silent: {title: T, cite: §1, value: unknown}
double: {title: T, cite: §1, formula: price * 2}
"""


@pytest.fixture
def answer(write_book):
    def evaluate(body, **inputs):
        body = body if ": " in body else f"formula: {json.dumps(body)}"
        book = write_book(f"x: {{title: T, cite: §1, {body}}}{OTHERS}", INPUTS)
        return fwbrules.in_force(book, on="2024-01-01").evaluate("x", **inputs)

    return evaluate


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("0.1 + 0.2 == 0.3", "true"),
        ("price / 3 * 3 == price", "true"),
        ("amount(rate, price)", "10.00 EUR"),
        ("amount(price, rate)", "20 EUR"),
        ("1 - rate", "50 %"),
        ("formula: price / double, unit: '%'", "50 %"),
        ("floor(-price / 3)", "-7 EUR"),
        ("0 < price <= double", "true"),
        ("word + '+' if word in ['a', 'b'] else none", "a+"),
        ("maybe is None or needed", "true"),
        ("double(price=double)", "80 EUR"),
        ("after(day, month)", "2024-02-29"),
        ("before(day, week)", "2024-01-24"),
        ("last_day_of(next_day(day), month)", "2024-02-29"),
        ("value: [17:30, NO, 10.000]", "[17:30, NO, 10.000]"),
        ("all_of: {a: price > 0}, unless: silent", "true"),
        ("all_of: {a: silent, b: price < 0}", "false"),
        ("all_of: {a: needed}, unless: price > 0", "true"),
    ],
)
def test_a_body_gives_its_value(answer, body, text):
    assert answer(body).text == text


@pytest.mark.parametrize(
    "body", ["all_of: {a: silent, b: price > 0}", "all_of: {a: price < 0}, unless: silent"]
)
def test_what_an_unknown_could_decide_is_undetermined(answer, body):
    with pytest.raises(fwbrules.Undetermined, match="do not give silent"):
        answer(body)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("price <= rate", "mixes 20 EUR with 50 %"),
        ("rate >= 90", "give 90 its unit"),
        ("rate not in [50]", "give 50 its unit"),
        ("price and word", "needs true or false"),
        ("word * 1000", "cannot multiply"),
        ("formula: price, unit: s", "its unit is s"),
    ],
)
def test_values_that_do_not_go_together_are_the_books_fault(answer, body, message):
    with pytest.raises(fwbrules.RulebookError, match=rf"rules.yaml:4: x .*{message}"):
        answer(body)


@pytest.mark.parametrize(
    ("body", "inputs", "message"),
    [
        ("1 / price", {"price": 0}, "divides by zero with price = 0 EUR"),
        ("maybe + price", {}, "needs a value for maybe"),
        ("after(day, month)", {"day": "9999-12-31"}, "leaves the range"),
        (
            "requires: [price > 0], value: 1",
            {"price": -1},
            r"requires price > 0 \(got price = -1 EUR",
        ),
    ],
)
def test_values_that_a_rule_cannot_use_are_the_callers_fault(answer, body, inputs, message):
    with pytest.raises(fwbrules.InputError, match=message):
        answer(body, **inputs)


@pytest.mark.parametrize(
    "formula",
    [
        "price.real", "word[0]", "[x for x in word]", "price ** 2", "price % 2", "(lambda:1)()",
        "__import__('os')", "open('book.yaml')", "f'{price}'", "(a:=1)", "min(*word)", "price is 1",
        "1j", "b'a'", "0x10", "min(price)", "price > 5 EUR", "price # why",
    ],
)  # fmt: skip
def test_anything_off_the_allow_list_is_refused_when_the_book_loads(answer, formula):
    with pytest.raises(fwbrules.RulebookError, match=r"rules.yaml:4: the formula of x"):
        answer(formula)


@pytest.mark.parametrize(
    ("day", "expected"),
    [("2014-10-02", "2014-10-10"), ("2015-05-22", "2015-06-01"), ("2015-12-30", "2016-01-08")],
)
def test_exchange_days_before_2016_have_their_closures(answer, day, expected):
    assert answer("after(day, week)", day=day).text == expected


@pytest.mark.parametrize("day", ["2012-06-01", "2100-12-29"])
def test_a_day_outside_the_calendar_is_refused(answer, day):
    with pytest.raises(fwbrules.Undetermined, match="XETR covers 2013 to 2100"):
        answer("after(day, week)", day=day)
