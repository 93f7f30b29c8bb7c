"""Inputs and formulas that are right enough to be answered, and what must hold of each answer."""

import itertools
import json
import random
import re
import shutil
from collections import Counter
from datetime import UTC, date, datetime
from pathlib import Path

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import fwbrules

EXAMPLE = Path(__file__).parents[2] / "examples/example-book"
LEAST_SHARE_ANSWERED = 0.6

AMOUNTS = st.one_of(
    st.decimals(0, 100, places=2),
    st.decimals(0, 10**12),
    st.fractions(0, 100),
    st.floats(0, 100),
    st.integers(0, 10**30),
)
ANYTHING = st.recursive(
    st.one_of(
        st.none(), st.booleans(), st.integers(), st.floats(), st.decimals(), st.fractions(),
        st.dates(), st.datetimes(), st.binary(max_size=3), st.complex_numbers(),
        st.text(max_size=5),
        st.from_regex(r"[-+]?\d*[.,]?\d*(e-?\d+)? ?(%|EUR|bp|s|min|€)?", fullmatch=True),
    ),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["id", "side", 1]), inner),
    max_leaves=3,
)  # fmt: skip
VALUES = st.fixed_dictionaries(
    {
        "number": AMOUNTS,
        "whole": st.integers(1, 1000) | st.integers(0, 10**30),
        "boolean": st.booleans(),
        "date": st.dates(),
        "datetime": st.datetimes(timezones=st.sampled_from([None, UTC])),
        "text": st.text(min_size=1, max_size=5),
        "anything": ANYTHING,
    }
)


def outcome(rules, rule, inputs):
    """The result or the refusal. A result must be able to give every account of itself."""
    try:
        result = rules.evaluate(rule, **inputs)
    except fwbrules.Error as error:
        return error
    record = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert (record["rule"], record["text"]) == (rule, result.text)
    explanation = result.explain()
    assert explanation.replace("\n", "").isprintable()
    assert explanation.startswith(f"{rule} = {result.text if result.text.isprintable() else ''}")
    assert not result.failures or result.value is False
    return result


def assert_mostly_answered(outcomes):
    share = outcomes[fwbrules.Result] / outcomes.total()
    print(f"{outcomes[fwbrules.Result]:,} answers in {outcomes.total():,} calls")
    assert share >= LEAST_SHARE_ANSWERED, outcomes


def valid_rows():
    """The shipped books' own examples, each under the first version that has its text."""
    rows = {}
    for book in ("xetra", "fwb", "stuttgart", "mifid"):
        for rules in fwbrules.load(book).every_version():
            for rule in filter(rules.inputs, rules):
                for example in rules[rule].examples:
                    rows.setdefault(id(example), (rules, rule, example.given))
    return list(rows.values())


def varied(rng, row, inputs, values):
    """The row with one input changed: mostly to another of its kind, sometimes to anything."""
    name = rng.choice([*row, *inputs])
    declared = inputs.get(name)
    if declared is None or rng.random() < 0.15:
        value = values["anything"]
    elif declared.kind == "list":
        value = list(row.get(name) or [{}])
        position = rng.randrange(len(value))
        value[position] = varied(rng, value[position], declared.fields, values)
    elif declared.kind == "choice":
        value = str(rng.choice(declared.choices))
    elif declared.kind == "number":
        value = values["whole" if declared.whole else "number"]
        if len(declared.units) > 1:
            value = f"{value} {rng.choice(declared.units).symbol}"
    else:
        value = values[declared.kind]
    return {**row, name: value}


def test_any_value_for_any_input():
    rows, outcomes = valid_rows(), Counter()

    @settings(phases=[Phase.generate])  # shrinking a hundred calls at a time takes minutes
    @given(VALUES, st.integers())
    def vary(values, seed):
        rng = random.Random(seed)
        for rules, rule, row in rng.sample(rows, 100):
            inputs = varied(rng, row, rules.inputs(rule), values)
            found = outcome(rules, rule, inputs)
            assert not isinstance(found, fwbrules.RulebookError), (rule, inputs)
            outcomes[type(found)] += 1

    vary()
    assert_mostly_answered(outcomes)


# For each kind of value: the names that have it, and the ways to make it of other kinds.
GRAMMAR = {
    "money": """bid | ask | min_volume | min_volume(tier=2) | MONEY + MONEY | MONEY - MONEY | -MONEY
        | MONEY * RATIO | MONEY / 3 | bid * SHARES | abs(MONEY) | ceil(MONEY) | floor(MONEY)
        | min(MONEY, MONEY) | max(MONEY, MONEY, MONEY) | amount(max_spread, MONEY)""",
    "shares": """size | min_size | size_cap | min_size(reference_price=ask) | SHARES + SHARES
        | SHARES * RATIO | ceil(SHARES) | min(SHARES, SHARES)""",
    "ratio": "2 | 0.5 | MONEY / bid | SHARES / size_cap | RATIO * RATIO | RATIO - RATIO",
    "period": "notice_period | notice_period(tier=2)",
    "day": """notice_date | last_quoting_day | date_of(moment) | next_day(DAY) | max(DAY, DAY)
        | next_exchange_day(DAY) | after(DAY, PERIOD) | before(DAY, PERIOD)
        | last_day_of(DAY, PERIOD) | day_in_year('first Monday of April', DAY)""",
    "word": "side | 'buy' | WORD + WORD",
    "truth": """halted | valid_quote | tier == 1 | side in ['buy'] | not TRUTH | TRUTH and TRUTH
        | TRUTH or TRUTH | TRUTH != TRUTH | MONEY <= MONEY | SHARES > SHARES | RATIO == RATIO
        | DAY < DAY | MONEY < bid <= MONEY | MONEY is None | WORD == WORD | is_exchange_day(DAY)
        | multiple_of(MONEY, bid) | time_of(moment) >= time_of(moment)""",
}
HOLE = re.compile("|".join(GRAMMAR).upper())
OWN_INPUTS = {
    "moment": {"title": "Moment", "type": "datetime"},
    "side": {"title": "Side", "one_of": ["buy", "sell"]},
}
PRICES = st.decimals("0.01", 50, places=2)
ROWS = st.fixed_dictionaries(
    {
        **dict.fromkeys(("reference_price", "bid", "ask"), PRICES),
        "tier": st.sampled_from([1, 2]),
        "size": st.integers(0, 2000),
        "halted": st.booleans(),
        "notice_date": st.dates(date(2020, 1, 1), date(2024, 12, 31)),
        "moment": st.datetimes(datetime(2020, 1, 1), datetime(2024, 12, 31)),
        "side": st.sampled_from(["buy", "sell"]),
    }
)


def formula(rng, kind, depth=3):
    shapes = [shape.strip() for shape in GRAMMAR[kind].split("|")]
    shapes.append("{0} if TRUTH else {0}".format(kind.upper()))
    shape = rng.choice([shape for shape in shapes if depth or not HOLE.search(shape)])
    return HOLE.sub(lambda hole: f"({formula(rng, hole[0].lower(), depth - 1)})", shape)


def test_any_formula(tmp_path):
    book, draft, outcomes = (
        shutil.copytree(EXAMPLE, tmp_path / "book"),
        tmp_path / "d.yaml",
        Counter(),
    )
    with (book / "book.yaml").open("a") as file:
        file.writelines(f"  {name}: {json.dumps(text)}\n" for name, text in OWN_INPUTS.items())
    before = fwbrules.in_force(book, on="2023-06-01")

    @settings(max_examples=settings().max_examples // 3)
    @given(st.integers(), st.lists(ROWS, min_size=3, max_size=3))
    def answer(seed, rows):
        rng = random.Random(seed)
        bodies = {f"a_{kind}": {"formula": formula(rng, kind)} for kind in GRAMMAR}
        bodies["both"] = {"all_of": {name: formula(rng, "truth") for name in ("one", "two")}}
        texts = {rule: {"title": f"T {rule}", "cite": "§1", **bodies[rule]} for rule in bodies}
        draft.write_text(
            json.dumps({"source": "handbook", "effective": "2023-02-01", "rules": texts})
        )
        rules = fwbrules.load(book, draft).on(before.on)
        memo = fwbrules.diff(before, rules).to_markdown()
        assert all(f"T {rule}" in memo for rule in bodies)
        assert [str(f) for f in fwbrules.lint(book, draft) if "is unused" not in f.message] == []
        for rule, row in itertools.product(bodies, rows):
            found = outcome(rules, rule, row)
            outcomes[type(found)] += 1
            if isinstance(found, fwbrules.Result):
                assert rules.bind(rule)(**row) == found.value, bodies[rule]
            else:  # the book leaves one cell of its table open
                assert isinstance(found, fwbrules.Undetermined), (found, bodies[rule])

    answer()
    assert_mostly_answered(outcomes)
