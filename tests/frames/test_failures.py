"""Failures as a table. tests/compiled/test_equivalence.py holds it equal to the interpreter."""

from decimal import Decimal

import pandas as pd
import polars as pl
import pytest

import fwbrules
from fwbrules.engine.evaluation import Evaluation
from fwbrules.frames import failures

BOOK, RULE, DAY = fwbrules.load("xetra"), "valid_sponsor_quote", "2021-01-08"
# Guide §4.2, §4.3: at most 3 % of the bid, and at least 349 shares.
QUOTES = {
    "liquidity_class": 2,
    "reference_price": 21.5,
    "bid": [21.2, 21.2, None, -1.0],
    "ask": [21.6, 21.9, 21.6, 21.6],
    "bid_size": 349,
    "ask_size": [349, 300, 349, 349],
}


def test_each_failing_condition_is_a_row_and_so_is_a_row_without_an_answer():
    found = failures(BOOK, RULE, pl.DataFrame(QUOTES), on=DAY)
    assert found.drop("citation", "caveats").rows() == [
        (1, "spread", Decimal("0.7"), Decimal("0.636"), "EUR", None),
        (1, "ask_size", 300, 349, "shares", None),
        (2, "two_sided", None, None, None, None),
        (3, None, None, None, None, "bid must be above 0 EUR (got -1.0)"),
    ]
    assert "§4.2" in found["citation"][0]


def test_a_word_among_the_figures_makes_them_text():
    found = failures(BOOK, RULE, pl.DataFrame(QUOTES | {"account": "P"})[1], on=DAY)
    assert found.select("actual", "limit").rows() == [("0.7", "0.636"), ("300", "349"), ("P", "M")]


def test_it_works_on_columns(monkeypatch):
    monkeypatch.setattr(Evaluation, "answer", None)
    frame = pl.DataFrame(QUOTES)[1].join(pl.DataFrame({"n": range(1000)}), how="cross")
    frame = frame.with_columns(ask=(22 + pl.col("n") / 100).round(2))
    assert failures(BOOK, RULE, frame, on=DAY)["actual"].n_unique() == 1001


@pytest.mark.parametrize("rows", [0, 1])
def test_a_frame_without_failures_gives_an_empty_table_of_the_same_types(rows):
    frame = pl.DataFrame(QUOTES)
    found, full = (failures(BOOK, RULE, each, on=DAY) for each in (frame[:rows], frame))
    assert found.is_empty()
    assert [kind.base_type() for kind in found.dtypes] == [kind.base_type() for kind in full.dtypes]


def test_each_kind_of_frame_gives_its_own_kind():
    frame = pl.DataFrame(QUOTES)
    expected = failures(BOOK, RULE, frame, on=DAY)
    assert failures(BOOK, RULE, frame.lazy(), on=DAY).collect().equals(expected)
    assert pl.from_arrow(failures(BOOK, RULE, frame.to_arrow(), on=DAY)).equals(expected)
    found = failures(BOOK, RULE, pd.DataFrame(QUOTES, index=list("abcd")), on=DAY)
    assert (list(found["row"]), found["limit"][0]) == ([1, 1, 2, 3], Decimal("0.636"))


def test_each_row_meets_the_rules_of_its_own_day():
    days = ["2020-02-03", "2020-02-04", "2018-01-02", "2020-02-03"]
    frame = pl.DataFrame(QUOTES | {"bid": 21.2, "ask": 22.2, "day": days})
    found = failures(BOOK, RULE, frame.with_columns(bid_size=700, ask_size=700), on="day")
    limits = [Decimal("0.848"), Decimal("0.636"), None, Decimal("0.848")]
    assert found.select("row", "limit").rows() == list(enumerate(limits))


def test_a_rule_without_conditions_is_refused():
    with pytest.raises(fwbrules.InputError, match="not made of conditions"):
        failures(BOOK, "max_spread", pl.DataFrame(QUOTES), on=DAY)
