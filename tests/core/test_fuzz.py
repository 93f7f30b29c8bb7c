"""Whatever a book holds, the outcome is a result or an `fwbrules.Error`."""

import json
import re
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fwbrules
from fwbrules.values.functions import FUNCTIONS

EXAMPLE = Path(__file__).parents[2] / "examples/example-book"
INPUTS = {
    "tier": 1,
    "reference_price": 5,
    "bid": 5,
    "ask": 6,
    "size": 9,
    "notice_date": "2024-01-31",
}
PIECES = st.sampled_from(
    """
    [] {} [1] {a:1} ~ none unknown true 0 -1 1e99 0001-01-01 9999-12-31 2024-13-01 24:00 14:00 * & !
    tier bid halted min_size max_spread notice_date notice_period otherwise from above % EUR days
    value table formula cases all_of procedure duty when unless inputs examples default unit type
    rows columns values list fields one_of source effective rules repeals
    auction_price {by:2024-01-01}
    """.split()  # noqa: SIM905
) | st.text(max_size=5)
NAMES = "tier bid size halted notice_date max_spread notice_period phone_desk 0 2.5 'a' None True"
FORMULAS = st.recursive(
    st.sampled_from(NAMES.split()),
    lambda inner: st.one_of(
        st.builds(
            "({} {} {})".format,
            inner,
            st.sampled_from(["+", "-", "*", "/", "<", "==", "in", "and", "or"]),
            inner,
        ),
        st.builds("({} if {} else {})".format, inner, inner, inner),
        st.builds("({} {})".format, st.sampled_from(["-", "not"]), inner),
        st.builds(
            "{}({})".format,
            st.sampled_from([*FUNCTIONS]),
            st.lists(inner, min_size=1, max_size=2).map(", ".join),
        ),
        st.builds("max_spread(tier={})".format, inner),
    ),
    max_leaves=6,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def assert_answers_or_refuses(rules, rule, inputs):
    try:
        result = rules.evaluate(rule, **inputs)
    except fwbrules.Error:
        return
    assert json.loads(json.dumps(result.to_dict()))["rule"] == rule
    assert result.explain().startswith(rule)


def assert_loads_or_names_the_file(folder, extra=()):
    try:
        book = fwbrules.load(folder, extra)
    except fwbrules.RulebookError as error:
        assert error.file
        assert error.line
        return
    for rules in book.every_version():
        for rule in book.rule_names:
            assert_answers_or_refuses(rules, rule, INPUTS)


@given(st.sampled_from(sorted(EXAMPLE.iterdir())), st.data())
def test_a_damaged_book(folder, file, data):
    book = shutil.copytree(EXAMPLE, folder / "book", dirs_exist_ok=True)
    parts = re.split(r"(\s+|[:,\[\]{}])", file.read_text("utf-8"))
    for _ in range(data.draw(st.integers(1, 2))):
        position = data.draw(st.sampled_from([n for n, part in enumerate(parts) if part.strip()]))
        parts[position] = data.draw(PIECES)
    (book / file.name).write_text("".join(parts), "utf-8")
    assert_loads_or_names_the_file(book)


@given(FORMULAS | st.text(max_size=20))
def test_a_formula_that_makes_no_sense(folder, formula):
    rule = {"title": "T", "cite": "§1", "all_of": {"a": formula}}
    rules = {"x": {"title": "T", "cite": "§1", "formula": formula}, "y": rule}
    draft = {"source": "handbook", "effective": "2023-01-02", "rules": rules}
    (folder / "draft.yaml").write_text(json.dumps(draft))
    assert_loads_or_names_the_file(EXAMPLE, [folder / "draft.yaml"])
