"""`missing` lists all that an answer may still need, and the error names it all at once."""

import random
from datetime import date, datetime

import pytest

import fwbrules
from fwbrules import InputError

QUOTE = "valid_sponsor_quote"
SIDES = {"bid": 21, "ask": "21.2", "bid_size": 400, "ask_size": 400}
INPUTS = (
    "a: {type: number}\nb: {type: number}\nc: {type: number}\nd: {type: number}\nk: {type: boolean}"
)


@pytest.fixture(scope="module")
def xetra():
    return fwbrules.in_force("xetra", on="2021-01-08")


def rule(name, body):
    return f"{name}: {{title: T, cite: §1, {body}}}\n"


def test_what_is_known_shortens_the_list(xetra):
    assert xetra.missing(QUOTE, liquidity_class=2) == (
        *("ask", "bid", "bid_size", "ask_size", "reference_price"),
    )
    assert xetra.missing(QUOTE, max_spread="3 %", **SIDES)[-1] == "reference_price"
    assert xetra.missing(QUOTE, max_spread="3 %", min_quote_size=349, **SIDES) == ()


def test_a_rule_that_the_sources_leave_to_the_caller_is_missing(xetra):
    assert xetra.missing(QUOTE, product="etf", **SIDES) == ("max_spread", "min_quote_size")
    assert xetra.missing(QUOTE, product="etf", **SIDES | {"ask": 20}) == ()  # it fails anyway


def test_the_error_names_all_with_what_may_be_supplied_instead(xetra):
    with pytest.raises(InputError) as raised:
        xetra.evaluate(QUOTE, liquidity_class=2, bid=21, bid_size=400, ask_size=400)
    assert str(raised.value) == (
        "valid_sponsor_quote needs the input ask (Ask limit: EUR, above 0); also missing: "
        "reference_price (Reference price: EUR, above 0); or supply "
        "max_spread (for reference_price) or min_quote_size (for reference_price)"
    )


@pytest.mark.parametrize(
    ("body", "given", "wanted"),
    [
        ("formula: a if k else b", {}, "kab"),
        ("formula: a if k else b", {"k": False}, "b"),
        ("formula: a > 1 and k and b > 1", {"k": False}, "a"),
        ("formula: a > 1 or k or b > 1", {"k": False}, "ab"),
        (
            "cases: [{when: a > 1, formula: b}, {when: k, formula: c}, {formula: d}]",
            {"k": True},
            "abc",
        ),
        ("cases: [{when: k, formula: b}, {formula: d}]", {"k": False}, "d"),
        ("all_of: {one: {formula: a > 1}}, unless: k, requires: [b > 0]", {"k": True}, "b"),
        ("formula: inner(a=d)", {}, "dbc"),
        ("formula: inner(a=d)", {"d": 0}, "c"),
        ("formula: inner(a=d)", {"a": 0}, "dbc"),
        ("formula: open + a", {}, ""),
        ("formula: a + b", {"a": fwbrules.Unknown()}, ""),
    ],
)
def test_both_ways_count_where_a_test_is_open(write_book, body, given, wanted):
    others = rule("inner", "formula: b if a > 1 else c") + rule("open", "value: unknown")
    rules = fwbrules.load(write_book(rule("r", body) + others, INPUTS)).on("2024-06-03")
    assert rules.missing("r", **given) == tuple(wanted)


def test_both_sides_of_an_undated_event_count(write_book):
    later = "source: text\neffective: {event: go, not_before: 2024-02-01}\nrules:\n  "
    book = write_book(rule("r", "formula: a"), INPUTS, then=later + rule("r", "formula: b"))
    rules = fwbrules.load(book).on("2024-06-03")
    assert (rules.missing("r"), rules.missing("r", a=1)) == (("a", "b"), ("b",))
    with pytest.raises(InputError, match=r"input a .*also missing: b "):
        rules.evaluate("r")


def sample(rng, declared):
    others = {"boolean": [True, False], "date": [date(2021, 1, 8)], "list": [[]], "text": ["A"]}
    others |= {"datetime": [datetime(2021, 1, 8, 12)], "choice": declared.choices}
    number = f"{rng.choice([1, 5, 90])} {declared.units[0].symbol}"
    return rng.choice(others.get(declared.kind, [number]))


def lacks_an_input(rules, rule, given):
    try:
        rules.evaluate(rule, **given)
    except InputError as error:
        return "needs the input" in str(error)
    except fwbrules.Error:
        pass
    return False


@pytest.mark.parametrize(
    ("book", "day"), [("xetra", "2021-01-08"), ("fwb", "2015-12-03"), ("stuttgart", "2021-01-08")]
)
def test_supplying_what_is_missing_is_enough(book, day):
    rules, rng, asked = fwbrules.in_force(book, on=day), random.Random(book), 0
    for name in [*rules, *rules.absent] * 3:
        inputs = {n: sample(rng, declared) for n, declared in rules.inputs(name).items()}
        given = {n: value for n, value in inputs.items() if rng.random() < 0.3}
        try:
            missing = rules.missing(name, **given)
        except InputError:  # a sample outside its input's bounds
            continue
        assert missing or not lacks_an_input(rules, name, given)
        assert not lacks_an_input(rules, name, given | {n: inputs[n] for n in missing})
        asked += bool(missing)
    assert asked > 20


@pytest.mark.parametrize(
    ("name", "bound", "unit"),
    [
        ("min_quote_size", {}, "shares"),
        ("min_quote_volume", {}, "EUR"),
        ("max_spread", {"liquidity_class": 2}, None),
        ("max_spread", {"liquidity_class": 2, "reference_price": 21}, "%"),
        ("sponsor_spread_limit", {"liquidity_class": 2, "reference_price": 5}, "EUR"),
        (QUOTE, {}, None),
    ],
)
def test_a_bound_function_tells_its_unit_where_that_is_fixed(xetra, name, bound, unit):
    assert xetra.bind(name, **bound).unit == unit
