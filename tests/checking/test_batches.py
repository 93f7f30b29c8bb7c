"""A long file, judged through Polars, gives the output that it gives row by row."""

import json
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("polars")

T7 = Path(__file__).parents[2] / "examples/t7-instruments.csv"
LONG = 10_500  # rows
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


@pytest.fixture
def both_ways(cli, monkeypatch):
    """Runs a command with Polars and without, and gives the output on which they agree."""

    def run(*arguments):
        with_polars = cli(*arguments)
        monkeypatch.setitem(sys.modules, "polars", None)
        without = cli(*arguments)
        assert (with_polars.code, with_polars.err) == (without.code, without.err)
        for ours, theirs in zip(with_polars.out.split("\n"), without.out.split("\n"), strict=True):
            assert ours == theirs
        return without

    return run


@pytest.mark.parametrize(
    ("rule", "cells", "form", "more"),
    [
        ("valid_sponsor_quote", QUOTES, "text", []),
        ("valid_sponsor_quote", QUOTES, "csv", ["--strict"]),
        ("valid_sponsor_quote", LISTED, "csv", ["--instruments", T7]),
        ("sponsor_requirements_met", RATES, "csv", []),
        ("sponsor_spread_limit", QUOTES, "csv", []),
        ("min_quote_size", QUOTES, "text", []),
        ("termination_date", NOTICES, "csv", []),
    ],
    ids=["quotes", "strict", "instruments", "nullable", "two units", "one unit", "a date"],
)
def test_both_paths_give_the_same_output(both_ways, tmp_path, rule, cells, form, more):
    rng = random.Random(0)
    rows = ({name: rng.choice(each) for name, each in cells.items()} for _ in range(500))
    lines = [json.dumps({n: c for n, c in row.items() if c != "left out"}) for row in rows]
    (tmp_path / "rows.jsonl").write_text("\n".join(lines * (LONG // len(lines))))
    run = both_ways("check", "xetra", rule, tmp_path / "rows.jsonl", "--format", form, *more)
    assert re.search("(passed.*failed|answered).*undetermined.*error", run.err)


def test_only_a_long_file_waits_for_polars(tmp_path):
    def imports_polars(count):
        (file := tmp_path / "rows.csv").write_text("continuous_rate\n" + "50\n" * count)
        check = ["check", "xetra", "market_maker_requirements_met", file, "--on", "2021-01-08"]
        command = [sys.executable, "-X", "importtime", "-m", "fwbrules", *check, "--problems"]
        return b" polars" in subprocess.run(command, capture_output=True, check=True).stderr

    assert (imports_polars(10), imports_polars(LONG)) == (False, True)


@pytest.mark.parametrize("last", ["", "continuous_rate,date\n"])
def test_both_paths_agree_on_bad_batches_and_on_a_fault_of_the_file(both_ways, tmp_path, last):
    rows = "date,continuous_rate\n" + "x,y\n" * LONG + "2021-01-08,50\n" * LONG + last
    (file := tmp_path / "rows.csv").write_text(rows)
    run = both_ways("check", "xetra", "market_maker_requirements_met", file, "--format", "csv")
    assert run.out.count("true") == LONG


def test_a_computed_amount_has_the_same_digits_on_both_paths(cli, tmp_path):
    header = "paid_in,reserves,withdrawals,owner_loans,excess_debt\n"
    rows = "60000,5000,8000,4000,0\n60000.50,0,0,0,0\n" * (LONG // 2)
    (tmp_path / "rows.csv").write_text(header + rows)
    run = cli("check", "fwb", "admission_equity", tmp_path / "rows.csv", "--on", "2015-12-02")
    assert [line.split()[2] for line in run.out.splitlines()[1:3]] == ["53000", "60000.50"]
