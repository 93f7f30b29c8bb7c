"""Two texts of one rule: what counts as a change, and how it is worded."""

import pytest

import fwbrules
from fwbrules.review.regions import NOW_FAILS

INPUTS = """
tier: {title: T, one_of: [1, 2, 3]}
venue: {title: V, one_of: [floor, screen]}
price: {title: Price, unit: EUR, above: 0}
other: {title: Other price, unit: EUR, above: 0}
limit: {title: Limit, unit: EUR, nullable: true}
delay: {title: D, unit: s, whole: true}
size: {title: S, unit: shares, whole: true}
halted: {title: Trading is halted, type: boolean}
listed: {title: The share is listed, type: boolean}
"""
THRESHOLDS = """
low: {title: L, cite: §2, value: 1 EUR}
high: {title: H, cite: §2, value: 5 EUR}
"""


@pytest.fixture
def details(write_book):
    def compare(old, new):
        text = "a: {{title: A, cite: §1, stricter: lower, {}}}".format
        notice = f"source: text\neffective: 2024-06-01\nrules:\n  {text(new)}"
        book = fwbrules.load(write_book(text(old) + THRESHOLDS, INPUTS, notice=notice))
        found = fwbrules.diff(book.on("2024-05-31"), book.on("2024-06-01"))
        return [str(detail) for change in found.changes for detail in change.details]

    return compare


def table(rows, values, columns=None):
    more = f"columns: {{{columns}}}, " if columns else ""
    return f"table: {{rows: {rows}, {more}values: {{{values}}}}}"


def own(declaration):
    return f"formula: x, inputs: {{x: {{title: X, {declaration}}}}}"


BANDS = table("price", "from 5 EUR: 1 %, from 1 EUR: 2 %, otherwise: 3 %")
BY_LIMIT = table("limit", "from 5: 1, otherwise: 2")
GRID = table("tier", "1: [1, 2], 2: [3, 4], 3: [5, 6]", "venue: [floor, screen]")

SAME = {
    "unit": ("value: 2 %", "value: 200 bp"),
    "period": ("value: 12 months", "value: 1 year"),
    "words for people": ("value: 1, note: a", "value: 1, note: b, basis: external"),
    "fields": ("value: {x: 1, y: 2}", "value: {y: 2, x: 1.0}"),
    "direction": (BANDS, table("price", "below 1: 3 %, below 5.00: 2 %, otherwise: 100 bp")),
    "split band": (BANDS, table("price", "from 9: 1 %, from 5: 1 %, from 1: 2 %, otherwise: 3 %")),
    "band beyond the input": ("value: 1", table("price", "above 0: 1, otherwise: 2")),
    "whole numbers": (
        table("size", "above 4: 1, otherwise: 2"),
        table("size", "from 5: 1, otherwise: 2"),
    ),
    "transposed": (GRID, table("venue", "screen: [6, 4, 2], floor: [5, 3, 1]", "tier: [3, 2, 1]")),
    "flat table": ("value: 5 EUR", table("tier", "1: 5 EUR, otherwise: 5.00 EUR")),
    "cases": (
        BANDS,
        "cases: [{when: price < low, value: 3 %}, {when: high > price, value: 2 %}, {value: 1 %}]",
    ),
    "operands": ("formula: 'min(price + other, low)'", "formula: 'min(low, (other + price))'"),
    "logic": ("formula: not (halted or price > other)", "formula: other >= price and not halted"),
    "list": ("formula: 'tier in [1, 2]'", "formula: tier != 3"),
    "if": ("formula: low if halted else high", "formula: high if not halted else low"),
    "conditions": ("all_of: {x: halted, y: listed}", "all_of: {both: listed and halted}"),
    "all_of": ("all_of: {x: listed}, unless: halted", "formula: halted or listed"),
    "figure given a name": ("value: 5 EUR", "formula: high"),
    "whole seconds": (
        table("delay", "above 1 minutes: 1, otherwise: 2"),
        table("delay", "from 61 s: 1, otherwise: 2"),
    ),
    "guard kept": (
        "formula: limit is None or limit > price",
        "formula: not (limit is not None and limit <= price)",
    ),
    "order of choices": (own("one_of: [a, b]"), own("one_of: [b, a]")),
}


@pytest.mark.parametrize(("old", "new"), SAME.values(), ids=SAME)
def test_a_restatement_is_no_change(details, old, new):
    assert details(old, new) == []


CHANGES = {
    "figure": ("value: 4 %", "value: 300 bp", ["4 % → 300 bp, stricter"]),
    "currency": ("value: 4 EUR", "value: 4 USD", ["4 EUR → 4 USD"]),
    "periods": ("value: 1 month", "value: 6 weeks", ["1 month → 6 weeks, looser"]),
    "periods too close": ("value: 1 month", "value: 30 days", ["1 month → 30 days"]),
    "requirement ends": ("value: 1 s", "value: none", ["1 s → none, looser"]),
    "known": ("value: unknown", "value: 1 s", ["unknown → 1 s, became known"]),
    "unknown": ("value: 1 s", "value: unknown", ["1 s → unknown, no longer known"]),
    "field": ("value: {x: 1, y: 2}", "value: {x: 1, y: 3}", ["y: 2 → 3, looser"]),
    "edge": (
        BANDS,
        BANDS.replace("from 5", "from 4"),
        ["from 4 EUR to below 5 EUR: 2 % → 1 %, stricter"],
    ),
    "side of an edge": (
        BANDS,
        BANDS.replace("from 5", "above 5"),
        ["exactly 5 EUR: 1 % → 2 %, looser"],
    ),
    "cell": (GRID, GRID.replace("4", "9"), ["tier 2, venue screen: 4 → 9, looser"]),
    "merged": ("value: 2", table("tier", "1: 1, 2: 2, 3: 1"), ["tier 1 or 3: 2 → 1, stricter"]),
    "to a percentage": (
        table("price", "from 5: 0.05 EUR, otherwise: 1 %"),
        "value: 1 %",
        ["from 5 EUR: 0.05 EUR → 1 %, looser on a base above 5.00 EUR, stricter below"],
    ),
    "from a percentage": (
        "value: 300 bp",
        "value: 0.1 EUR",
        ["300 bp → 0.1 EUR, stricter on a base above about 3.3333 EUR, looser below"],
    ),
    "no percentage at all": ("value: 0 %", "value: 1 EUR", ["0 % → 1 EUR"]),
    "formula": (
        "formula: price - other",
        "formula: other - price",
        ["price - other → other - price"],
    ),
    "grouping": (
        "formula: price - other - low",
        "formula: price - (other - low)",
        ["price - other - low → price - (other - low)"],
    ),
    "boundary": (
        "formula: price < other",
        "formula: price <= other",
        ["price < other → price <= other"],
    ),
    "when": (
        "cases: [{when: price < other, value: 1}, {value: 2}]",
        "cases: [{when: other >= price, value: 1}, {value: 2}]",
        ["if the price is the other price: 2 → 1, stricter"],
    ),
    "order of cases": (
        "cases: [{when: halted, value: 1}, {when: listed, value: 2}, {value: 3}]",
        "cases: [{when: listed, value: 2}, {when: halted, value: 1}, {value: 3}]",
        ["if trading is halted, and if the share is listed: 1 → 2, looser"],
    ),
    "conditions": (
        "all_of: {x: halted, y: size > 0}",
        "all_of: {y: size > 1, z: listed}, unless: tier == 1",
        [
            "condition x: halted, dropped",
            "condition y: size > 0 → size > 1",
            "condition z: listed, added",
            "exemption: tier == 1, added",
        ],
    ),
    "order of words": (
        "formula: venue + '+'",
        "formula: \"'+' + venue\"",
        ["venue + '+' → '+' + venue"],
    ),
    "edge in a larger unit": (
        table("delay", "above 1 minutes: 1, otherwise: 2"),
        table("delay", "from 2 minutes: 1, otherwise: 2"),
        ["above 1 minutes to below 2 minutes: 1 → 2, looser"],
    ),
    "named figure": ("formula: high", "value: 4 EUR", ["5 EUR → 4 EUR, stricter"]),
    "guard dropped": (
        "all_of: {x: limit is not None and limit > low}",
        "all_of: {x: limit > low}",
        [f"condition x: limit is not None and limit > low → limit > low, {NOW_FAILS}"],
    ),
    "guard too late": (
        "cases: [{when: limit is None or limit > price, value: 1}, {value: 2}]",
        "cases: [{when: limit > price or limit is None, value: 1}, {value: 2}]",
        ["limit none: 1 → an error"],
    ),
    "guard of a table dropped": (
        f"cases: [{{when: limit is None, value: 2}}, {{{BY_LIMIT}}}]",
        BY_LIMIT,
        ["limit none: 2 → no entry"],
    ),
    "formula to conditions": (
        "formula: listed and size > 0",
        "all_of: {x: size > 0, y: listed, z: not halted}",
        ["condition z: not halted, added"],
    ),
    "duty": ("duty: Call.", "duty: Write.", ["Call. → Write."]),
    "requires": ("value: 1", "value: 1, requires: [listed]", ["requirement: listed, added"]),
    "bound": (
        own("unit: EUR, from: 0"),
        own("unit: EUR, above: 0"),
        ["input x: EUR, from 0 → EUR, above 0"],
    ),
    "unit of an input": (own("unit: '%'"), own("unit: bp"), ["input x: % → bp"]),
    "default": (
        own("type: boolean"),
        own("type: boolean, default: true"),
        ["input x: no default → default true"],
    ),
    "words": (
        own("one_of: [a, b]"),
        own("one_of: [a, c]"),
        ["choices of the input x: b, dropped", "choices of the input x: c, added"],
    ),
}


@pytest.mark.parametrize(("old", "new", "expected"), CHANGES.values(), ids=CHANGES)
def test_a_change_is_named_with_its_region(details, old, new, expected):
    assert details(old, new) == expected


def test_texts_with_too_many_regions_are_shown_whole(details):
    pairs = [f"(price * {n} < other or size * {n} > size)" for n in range(2, 22)]
    old, new = (f"formula: {' and '.join(part)}" for part in (pairs, pairs[:-1]))
    assert details(old, new) == [f"{old[9:]} → {new[9:]}"]
