import json
from datetime import timedelta

import pytest

import fwbrules
from fwbrules.loading.files import shipped_books
from fwbrules.review.witness import find_witness


def neighbours(name):
    book = fwbrules.load(name)
    for dated in (False, True) if book.events else (False,):
        events = dict.fromkeys(book.events, book.first_day) if dated else {}
        for day in book.days(events)[1:]:
            yield book.on(day - timedelta(1), events=events), book.on(day, events=events)


def said(rules, rule, inputs):
    try:
        return rules.evaluate(rule, **inputs).text
    except fwbrules.Undetermined:
        return "undetermined"
    except fwbrules.NotInForce:
        return "not in force"
    except fwbrules.InputError:
        return "error"


@pytest.mark.parametrize("name", shipped_books())
def test_every_amended_rule_that_computes_has_a_witness_that_holds(name):
    for old, new in neighbours(name):
        for change in json.loads(json.dumps(fwbrules.diff(old, new).to_dict()))["changes"]:
            rule, witness = change["rule"], change["witness"]
            computes = any(detail["subject"] != "duty" for detail in change["details"])
            assert bool(witness) == (computes and change["change"] == "changed"), (rule, new)
            if witness:
                answers = [said(side, rule, witness["inputs"]) for side in (old, new)]
                assert answers == [witness["old"], witness["new"]]
                assert answers[0] != answers[1]


@pytest.mark.parametrize("name", shipped_books())
def test_no_restated_rule_that_the_diff_passes_has_a_witness(name):
    for old, new in neighbours(name):
        found = fwbrules.diff(old, new)
        touched = {rule for change in found for rule in (change.rule, *change.affects)}
        for rule in (r for r in new if r in old and r not in touched and old[r] is not new[r]):
            assert find_witness(old, new, rule) is None, (rule, new)


def test_the_guides_own_example_is_the_witness():
    book = fwbrules.load("xetra")
    changes = fwbrules.diff(book.on("2020-02-03"), book.on("2020-02-04")).to_dict()["changes"]
    assert next(c["witness"] for c in changes if c["rule"] == "min_quote_size") == {
        "inputs": {"liquidity_class": "2", "reference_price": "21.50 EUR"},
        "old": "700 shares",
        "new": "349 shares",
    }


@pytest.fixture
def amended(write_book):
    def change(old, new):
        rule = "a: {{title: A, cite: §1, formula: '{}'}}".format
        notice = f"source: text\neffective: 2024-06-01\nrules:\n  {rule(new)}"
        inputs = "x: {title: X, unit: EUR, from: 0}\ny: {title: Y, unit: EUR, from: 0}"
        book = fwbrules.load(write_book(rule(old), inputs, notice=notice))
        return fwbrules.diff(book.on("2024-05-31"), book.on("2024-06-01"))

    return change


@pytest.mark.parametrize(
    ("old", "new", "inputs"),
    [
        ("x + y", "x + 2 * y", {"x": "10 EUR", "y": "10 EUR"}),
        ("x > 73.25", "x >= 73.25", {"x": "73.25"}),
        ("x > 700 and y > 3000", "x > 700 and y >= 3000", None),
    ],
)
def test_a_witness_is_round_unless_only_a_threshold_tells(amended, old, new, inputs):
    (change,) = amended(old, new)
    assert change.witness.old != change.witness.new
    assert inputs in (None, change.witness.inputs)
    assert change.witness == amended(old, new).changes[0].witness


def test_no_witness_is_invented(amended):
    found = amended("x + x + y", "2 * x + y")
    assert found.to_dict()["changes"][0]["witness"] is None
    assert "No case was found in which the answer differs." in str(found)


def test_one_changed_cell_among_few_choices_is_always_found(write_book):
    table = "{{rows: r, columns: {{c: [x, y, z]}}, values: {{1: [1, 2, 3], 2: [4, 5, {}]}}}}"
    rule = ("a: {{title: A, cite: §1, table: " + table + "}}").format
    notice = f"source: text\neffective: 2024-06-01\nrules:\n  {rule(9)}"
    inputs = "r: {title: R, one_of: [1, 2]}\nc: {title: C, one_of: [x, y, z]}"
    book = fwbrules.load(write_book(rule(6), inputs, notice=notice))
    (change,) = fwbrules.diff(book.on("2024-05-31"), book.on("2024-06-01"))
    assert change.witness == ({"r": "2", "c": "z"}, "6", "9")


@pytest.mark.parametrize(
    ("formula", "example"),
    [
        ("min(x, 50) * b", "Example (x 100): 200 → 150, together with"),
        ("x * b - 1", "Example (x 0): 0 → -1\n"),
        ("x * b / 2 * 2", "Example (x 10): 20 → 30, owing to the change to “B”"),
    ],
)
def test_a_witness_shows_the_rules_own_change_or_says_that_it_does_not(
    write_book, formula, example
):
    rules = (
        "a: {{title: A, cite: §1, formula: '{}'}}\n  b: {{title: B, cite: §2, value: {}}}".format
    )
    notice = f"source: text\neffective: 2024-06-01\nrules:\n  {rules(formula, 3)}"
    first = rules("x * b", 2).replace("\n  ", "\n")
    book = fwbrules.load(write_book(first, "x: {title: x, type: number, from: 0}", notice=notice))
    assert example in str(fwbrules.diff(book.on("2024-05-31"), book.on("2024-06-01")))
