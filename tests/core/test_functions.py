"""A function is added in one place, and every part of the library knows it."""

import re
from decimal import Decimal
from pathlib import Path

import pytest

import fwbrules
from fwbrules.values.functions import FUNCTIONS, Function
from fwbrules.values.kinds import DAY, NUMBER, TRUTH
from fwbrules.values.operations import less, multiply

DOCS = Path(__file__).parents[2] / "docs"
INPUTS = """
price: {title: Price, unit: EUR}
size: {title: Size, unit: shares}
start: {title: First day, type: date}
end: {title: Last day, type: date}
"""
ADDED = {
    "worth": Function(multiply, ((NUMBER,), (NUMBER,)), None, "the worth of {0} at {1}"),
    "eve": Function(lambda day: day.replace(day=1), ((DAY,),), DAY, "the first of {0}"),
    "under": Function(less, ((NUMBER,), (NUMBER,)), TRUTH, "{0} stays under {1}"),
}


@pytest.fixture
def book_of(write_book, monkeypatch):
    for name, function in ADDED.items():
        monkeypatch.setitem(FUNCTIONS, name, function)

    def book(formula):
        rule = "r: {title: Rule, cite: §1, formula: '%s'}"
        draft = "source: text\neffective: 2025-01-01\nrules:\n  " + rule % formula
        first = rule % "price * size > price and start < end"
        return fwbrules.load(write_book(first, INPUTS, later=draft))

    return book


def test_it_is_evaluated_and_bound(book_of):
    rules = book_of("worth(size, price)").on("2025-06-01")
    result = rules.evaluate("r", size=3, price="2.50")
    assert (result.value, result.unit) == (Decimal("7.50"), "EUR")
    assert rules.bind("r", size=3)(price="2.50") == Decimal("7.50")


@pytest.mark.parametrize(
    ("formula", "fault"),
    [
        ("under(worth(size, price), price) and eve(start) < end", None),
        ("worth(size, price) > size", "'worth(size, price)' is EUR and 'size' is shares"),
        ("under(size, price)", "'size' is shares and 'price' is EUR"),
        ("eve(price)", "needs a date, but 'price' is EUR"),
        ("eve(start) > price", "'eve(start)' is a date and 'price' is EUR"),
        ("price * price / size > price", "is EUR ** 2 and 'price' is EUR"),
    ],
)
def test_it_is_linted(book_of, formula, fault):
    faults = [each.message for each in fwbrules.lint(book_of(formula))]
    assert [fault in each for each in faults] == ([True] if fault else [])


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("worth(size, price)", "the worth of the size at the price"),
        ("under(size, size)", "yes if the size stays under the size; otherwise no"),
        (
            "eve(start) < end",
            "yes if the first of the first day is before the last day; otherwise no",
        ),
    ],
)
def test_it_is_worded_in_a_diff(book_of, formula, words):
    book = book_of(formula)
    (change,) = fwbrules.diff(book.on("2024-06-01"), book.on("2025-06-01"))
    assert change.details[0].words[1] == words


def test_the_format_reference_lists_every_function():
    page = (DOCS / "reference/format.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `(\w+)\(a.*?\)` \|", page, re.MULTILINE) == list(FUNCTIONS)
