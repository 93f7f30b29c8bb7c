"""A long file, judged through Polars, gives the output that it gives row by row."""

import json
import random
import re
from pathlib import Path

import pytest

from fwbrules.checking import judge

pytest.importorskip("polars")

T7 = Path(__file__).parents[2] / "examples/t7-instruments.csv"
DAYS = ["2019-01-02", "2020-02-03", "2020-02-04", "2020-03-10", "2023-04-03", "2026-01-05", "x"]
QUOTES = {
    "date": DAYS,
    "liquidity_class": ["1", "2", "2", "LC3", "4", ""],
    "reference_price": ["21.50", "21.50", "7.99", "20 EUR", "900"],
    "max_spread": ["", "", "", "3 %", "0.6 EUR", "3"],
    "product": ["", "", "", "equity", "ETF"],
    "stressed_market": ["", "ja", "false"],
    "bid": ["20", "20", "20.00", "19.9999999999999999999", "-1"],
    "ask": ["20.6", "20.60000000000000000001", "20.4", "21.2", "20"],
    "bid_size": ["349", "348", "700", "1000", "0"],
    "ask_size": ["349", "698", "699", "1000", "1.5"],
}
LISTED = {
    "isin": ["DE000EXAMP28", "DE000EXAMP36", "DE000EXAMP69", "IE000EXAMP77", "X"],
    **{name: QUOTES[name] for name in ("date", "bid", "ask", "bid_size", "ask_size")},
}
NOTICES = {"date": DAYS, "notice_date": ["2020-12-23", "04.02.2020 14:00", "1999-01-04", ""]}
RATES = {
    "date": DAYS,
    "continuous_rate": ["90", "89.99", "93 %", "101", None],
    **{
        name: ["95", "90", "79", None, "left out"]
        for name in ("auction_rate", "opening_auction_rate", "volatility_rate")
    },
}


@pytest.mark.parametrize("form", ["csv", "text"])
@pytest.mark.parametrize(
    ("rule", "cells", "more"),
    [
        ("valid_sponsor_quote", QUOTES, []),
        ("valid_sponsor_quote", QUOTES, ["--strict"]),
        ("valid_sponsor_quote", LISTED, ["--instruments", T7]),
        ("sponsor_requirements_met", RATES, []),
        ("sponsor_spread_limit", QUOTES, []),
        ("min_quote_size", QUOTES, []),
        ("termination_date", NOTICES, []),
    ],
    ids=["quotes", "strict", "instruments", "nullable", "two units", "one unit", "a date"],
)
def test_both_paths_give_the_same_output(cli, tmp_path, monkeypatch, rule, cells, more, form):
    rng = random.Random(0)
    rows = ({name: rng.choice(each) for name, each in cells.items()} for _ in range(500))
    lines = (json.dumps({n: c for n, c in row.items() if c != "left out"}) for row in rows)
    (tmp_path / "rows.jsonl").write_text("\n".join(lines))
    arguments = ("check", "xetra", rule, tmp_path / "rows.jsonl", "--format", form, *more)

    asked_alone = []
    verdict = judge.Judge.verdict
    monkeypatch.setattr(
        judge.Judge, "verdict", lambda *given: asked_alone.append(1) or verdict(*given)
    )
    row_by_row = cli(*arguments)
    assert len(asked_alone) == 500
    assert re.search("(passed.*failed|answered).*undetermined.*error", row_by_row.err)

    asked_alone.clear()
    monkeypatch.setattr(judge, "BATCH_ROWS", 240)
    assert cli(*arguments) == row_by_row
    assert len(asked_alone) < 490


@pytest.mark.parametrize("last", ["", "continuous_rate,date\n"])
def test_both_paths_agree_on_bad_batches_and_on_a_fault_of_the_file(
    cli, tmp_path, monkeypatch, last
):
    rows = "date,continuous_rate\n" + "x,y\n" * 3 + "2021-01-08,50\n" * 5 + last
    (tmp_path / "rows.csv").write_text(rows)
    arguments = ("check", "xetra", "market_maker_requirements_met", tmp_path / "rows.csv")
    monkeypatch.setattr(judge, "BATCH_ROWS", 3)
    in_batches = cli(*arguments)
    monkeypatch.setattr(judge, "find_spec", lambda name: None)
    assert in_batches == cli(*arguments)
    assert in_batches.out.count("true") == 5


def test_a_computed_amount_has_the_same_digits_on_both_paths(cli, tmp_path, monkeypatch):
    header = "paid_in,reserves,withdrawals,owner_loans,excess_debt\n"
    (tmp_path / "rows.csv").write_text(header + "60000,5000,8000,4000,0\n60000.50,0,0,0,0\n")
    monkeypatch.setattr(judge, "BATCH_ROWS", 2)
    run = cli("check", "fwb", "admission_equity", tmp_path / "rows.csv", "--on", "2015-12-02")
    assert [line.split()[2] for line in run.out.splitlines()[1:3]] == ["53000", "60000.50"]
