"""A quote log has rows that withdraw the quote."""

import csv
import io
import json

import pytest

import fwbrules

RULE = "valid_sponsor_quote"
HEADER = "date,liquidity_class,reference_price,bid,bid_size,ask,ask_size\n"
WITHDRAWN = [",,,", "21.2,400,,", "0,0,0.00,0", "21.2,,21.6,400"]


@pytest.fixture
def log(tmp_path):
    def log(sides, header=HEADER):
        (tmp_path / "q.csv").write_text(header + "".join(f"2021-03-01,2,21.5,{s}\n" for s in sides))
        return tmp_path / "q.csv"

    return log


@pytest.mark.parametrize("valid", [1, 12_000], ids=["small", "large"])
def test_a_withdrawn_quote_fails_and_is_no_bad_row(cli, log, valid):
    path = log(["21.2,400,21.6,400"] * valid + WITHDRAWN)
    run = cli("check", "xetra", RULE, path, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(run.out)))[valid:]
    assert run.code == 1
    assert [(r["value"], r["failures"], r["error"]) for r in rows] == [
        ("false", "two_sided", "")
    ] * 4


def test_each_form_says_why(cli, log):
    words = "check", "xetra", "valid_market_maker_quote", log([",,,"])
    assert "fails two_sided: a cell that it needs is empty" in cli(*words).out
    (row,) = json.loads(cli(*words, "--format", "json").out)["rows"]
    assert (row["value"], row["failures"][0]["name"], row["error"]) == (False, "two_sided", None)


@pytest.mark.parametrize(
    ("sides", "header"),
    [
        ("-1,400,21.6,400", HEADER),
        ("21.2,400,21.6", HEADER.replace(",ask_size", "")),
        ("21.2,400", HEADER),  # a row that is cut short withdraws nothing
    ],
)
def test_a_wrong_price_or_a_missing_column_is_still_an_error(cli, log, sides, header):
    assert cli("check", "xetra", RULE, log([sides], header)).code == 2


def test_impact_counts_a_withdrawn_quote_as_unchanged(log):
    old, new = (fwbrules.in_force("xetra", on=day) for day in ("2020-02-04", "2021-03-01"))
    found = fwbrules.impact(old, new, RULE, log(WITHDRAWN))
    assert (found.counts["unchanged"], len(found.errors)) == (4, 0)


def test_a_withdrawn_quote_is_a_record_and_evidence(cli, log, tmp_path):
    folder = tmp_path / "ev"
    assert cli("check", "xetra", RULE, log(WITHDRAWN), "--evidence", folder).code == 1
    assert "an empty cell" in (folder / "index.html").read_text("utf-8")
    for kept in (folder, folder / "results.json"):
        assert cli("replay", kept).err.endswith("4 same\n")
    row = json.loads((folder / "results.json").read_text("utf-8"))["rows"][1]
    assert row["empty_cells"] == ["ask", "ask_size"]
    assert row["inputs"]["bid"] == {"value": "21.2", "unit": "EUR", "origin": "supplied"}
    assert not fwbrules.replay(row | {"outcome": "passed", "value": True, "failures": []}).same


def test_strict_leaves_a_withdrawn_quote_undetermined_like_any_other(cli, log, tmp_path):
    path, answers = log([",,,"]), tmp_path / "answers.json"
    path.write_text(path.read_text().replace("2021", "2099"))
    run = cli("check", "xetra", RULE, path, "--strict", "-o", answers)
    assert (run.code, "1 of the undetermined failed" in run.err) == (3, True)
    assert cli("replay", answers).err == "1 same\n"
