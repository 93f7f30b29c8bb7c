"""Amendments that look like restatements, each with an input on which the answer changes."""

import pytest

import fwbrules

INPUTS = """
x: {title: X, type: number, from: 0}
y: {title: Y, type: number, above: 0}
b: {title: B, type: boolean}
maybe: {title: Maybe, type: boolean, nullable: true}
limit: {title: Limit, type: number, nullable: true}
k: {title: K, one_of: [1, 2]}
m: {title: M, type: number, above: 0}
t: {title: T, unit: s}
u: {title: U, unit: minutes}
"""


def table(rows, values):
    return f"table: {{rows: {rows}, values: {{{values}}}}}"


def either(text, first, second):
    return text.replace("$", first), text.replace("$", second)


def swapped(text, first, second):
    return (f"formula: '{text.format(*pair)}'" for pair in ((first, second), (second, first)))


# The two texts of `a`, the other rules, and the inputs. The rule asked is `r`, or else `a`.
HIDDEN = {
    "derived below the bound": (
        *either(table("m", "above 0: 1, otherwise: $"), "2", "3"),
        {"m": "value: 0"},
        {},
    ),
    "computed below the bound": (
        *either("cases: [{when: m > 0, value: 1}, {value: $}]", "2", "3"),
        {"m": "formula: x"},
        {"x": 0},
    ),
    "derived none": (
        *either(table("k", "1: 1, 2: 1, otherwise: $"), "2", "3"),
        {"k": "value: none"},
        {},
    ),
    "applied beyond the choices": (
        *either(table("k", "1: 1, 2: 1, otherwise: $"), "2", "3"),
        {"r": "formula: a(k=k + 1)"},
        {"k": 2},
    ),
    "threshold replaced": (
        "formula: two",
        "value: 2",
        {"two": "value: 2", "r": "formula: a(two=x)"},
        {"x": 1},
    ),
    "threshold supplied": (
        "formula: two",
        "value: 2",
        {"two": "value: 2", "r": "formula: a + two, inputs: {two: {title: T, type: number}}"},
        {"two": 1},
    ),
    "unit under ceil": ("value: 90 s", "value: 1.5 minutes", {"r": "formula: ceil(a)"}, {}),
    "unit of a rule under floor": (
        *either("formula: t, unit: $", "s", "minutes"),
        {"wait": "formula: a", "r": "formula: floor(wait)"},
        {"t": 90},
    ),
    "ratio or number": ("value: 2 %", "value: 0.02", {"r": "formula: 'amount(a, y)'"}, {"y": 3}),
    "sum of two units": (*swapped("ceil({} + {})", "t", "u"), {}, {"t": 30, "u": 1}),
    "larger of two units": (*swapped("ceil(max({}, {}))", "t", "u"), {}, {"t": 90, "u": 1}),
    "guard": (*swapped("{} and {}", "x != 0", "y / x > 1"), {}, {"x": 0, "y": 1}),
    "guard in another rule": (
        *swapped("{} and {}", "guard", "y / x > 1"),
        {"guard": "formula: x != 0"},
        {"x": 0, "y": 1},
    ),
    "division in another rule": (
        *swapped("{} and {}", "x != 0", "ratio > 1"),
        {"ratio": "formula: y / x"},
        {"x": 0, "y": 1},
    ),
    "quotient turned over": ("formula: y / (y / x)", "formula: y * x / y", {}, {"x": 0, "y": 1}),
    "guard of an unknown": (
        *swapped("{} or {}", "b", "cell > 1"),
        {"cell": table("b", "true: unknown, false: 2")},
        {"b": True},
    ),
    "guard of an untested none": (
        *swapped("{} or {}", "b", "limit > 1"),
        {},
        {"b": True, "limit": None},
    ),
    "conditions outweigh an unknown": (
        "all_of: {p: cell > 1, q: b}",
        "formula: cell > 1 and b",
        {"cell": "value: unknown"},
        {"b": False},
    ),
    "none is not false": ("formula: maybe", "formula: maybe == true", {}, {"maybe": None}),
}


def answer(rules, name, inputs):
    try:
        return rules.evaluate(name, **inputs).exact
    except fwbrules.Error as error:
        return type(error)


@pytest.fixture
def versions(write_book):
    def write(old, new, others):
        text = "{}: {{title: A, cite: §1, {}}}".format
        rules = "\n".join(text(*rule) for rule in {"a": old, **others}.items())
        notice = f"source: text\neffective: 2024-06-01\nrules:\n  {text('a', new)}"
        book = fwbrules.load(write_book(rules, INPUTS, notice=notice))
        return book.on("2024-05-31"), book.on("2024-06-01")

    return write


@pytest.mark.parametrize(("old", "new", "others", "inputs"), HIDDEN.values(), ids=HIDDEN)
def test_it_is_a_change(versions, old, new, others, inputs):
    before, after = versions(old, new, others)
    asked = "r" if "r" in others else "a"
    assert answer(before, asked, inputs) != answer(after, asked, inputs)
    (change,) = fwbrules.diff(before, after)
    assert (change.rule, change.nature) in [("a", "amended"), ("a", "became_known")]
    assert change.details


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("applied beyond the choices", "k other than 1 or 2: 2 → 3"),
        ("guard", "differs where a part is none or unknown, or cannot be worked out"),
    ],
)
def test_it_says_where(versions, name, said):
    (change,) = fwbrules.diff(*versions(*HIDDEN[name][:3]))
    assert str(change.details[0]).endswith(said)


HARMLESS = {
    "divisor above 0": (*swapped("{} and {}", "b", "x / y > 1"), {}),
    "guard reworded": (*either("formula: x $ 0 and y / x > 1", "!=", ">"), {}),
    "rule that always answers": (*swapped("{} or {}", "b", "n > 1"), {"n": "formula: x + y"}),
    "derived within the bound": (
        *either(table("m", "above 0: 1, otherwise: $"), "2", "3"),
        {"m": table("b", "true: 1, false: 2")},
    ),
    "unit that is only compared": ("value: 90 s", "value: 1.5 minutes", {"r": "formula: t < a"}),
    "conditions in another order": (
        "all_of: {p: cell > 1, q: b}",
        "all_of: {q: b, p: cell > 1}",
        {"cell": "value: unknown"},
    ),
}


@pytest.mark.parametrize(("old", "new", "others"), HARMLESS.values(), ids=HARMLESS)
def test_it_is_no_change(versions, old, new, others):
    assert not fwbrules.diff(*versions(old, new, others))


def test_the_text_before_an_awaited_event_counts(write_book):
    rule = "a: {{title: A, cite: §1, value: {}}}".format
    effective = "effective: {event: launch, not_before: 2024-03-01}"
    notice = f"source: text\n{effective}\nrules:\n  {rule(1)}"
    old, new = (fwbrules.load(write_book(rule(n), notice=notice)).on("2024-06-01") for n in (1, 2))
    assert answer(old, "a", {}) != answer(new, "a", {})
    (change,) = fwbrules.diff(old, new)
    assert [str(detail) for detail in change.details] == ["1 → 2"]
    assert not fwbrules.diff(new, new.book.on("2024-07-01"))


def test_a_rule_that_awaits_an_event_rests_on_what_its_texts_read(write_book):
    rules = "a: {{title: A, cite: §1, formula: n}}\nn: {{title: N, cite: §1, value: {}}}".format
    effective = "effective: {event: launch, not_before: 2024-03-01}"
    notice = f"source: text\n{effective}\nrules:\n  a: {{title: A, cite: §1, formula: n * 1}}"
    old, new = (fwbrules.load(write_book(rules(n), notice=notice)).on("2024-06-01") for n in (1, 2))
    assert [change.rule for change in fwbrules.diff(old, new).about("a")] == ["n"]


def test_the_order_of_conditions_decides_between_an_error_and_not_in_force(write_book):
    rules = "a: {{title: A, cite: §1, all_of: {{{}}}}}\nn: {{title: N, cite: §1, value: 1}}".format
    notice = "source: text\neffective: 2024-03-01\nrepeals: {n: §2}"
    old, new = (
        fwbrules.load(write_book(rules(conditions), INPUTS, notice=notice)).on("2024-06-01")
        for conditions in ("p: n > 0, q: 1 / x > 0", "q: 1 / x > 0, p: n > 0")
    )
    assert answer(old, "a", {"x": 0}) != answer(new, "a", {"x": 0})
    assert [change.rule for change in fwbrules.diff(old, new)] == ["a"]


def test_a_rule_that_turns_from_undetermined_to_not_in_force(write_book):
    notice = "source: text\neffective: 2025-01-01\nrules:\n  a: {title: A, cite: §1, value: 1%s}"
    old, new = (
        fwbrules.load(write_book("r: {title: R, cite: §1, value: 1}", notice=notice % more))
        for more in ("", ", new: true")
    )
    (change,) = fwbrules.diff(old.on("2024-06-01"), new.on("2024-06-01"))
    assert (change.rule, change.nature) == ("a", "not_yet_in_force")
