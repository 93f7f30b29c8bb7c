"""What an answer rests on reaches a checked file and a frame alike."""

import csv
import io
import json
import shutil
from decimal import Decimal

import openpyxl
import pytest

import fwbrules

pl = pytest.importorskip("polars")
pd = pytest.importorskip("pandas")

RULE, DAY, T7 = "valid_sponsor_quote", "2021-01-08", "examples/t7-instruments.csv"
DRAFT = "examples/draft-circular.yaml"
QUOTE = {"liquidity_class": 2, "reference_price": 21.5, "bid": 21.2, "ask": 21.8}
QUOTE |= {"bid_size": 400, "ask_size": 400}


@pytest.fixture(autouse=True)
def at_the_root(monkeypatch, pytestconfig):
    monkeypatch.chdir(pytestconfig.rootpath)


@pytest.fixture(params=["csv", "parquet"], ids=["row by row", "in frames"])
def check(request, cli, tmp_path):
    def check(book, rule, columns, *more):
        file = tmp_path / f"rows.{request.param}"
        getattr(pl.DataFrame(columns), f"write_{request.param}")(file)
        run = cli("check", book, rule, file, "--format", "csv", *more)
        rows = list(csv.DictReader(io.StringIO(run.out)))
        return run, {name: [row.get(name) for row in rows] for name in rows[0]} if rows else {}

    return check


def codes(found):
    return [sorted({it.partition(":")[0] for it in row}) for row in found["caveats"].to_list()]


def test_a_frame_has_its_caveats_unasked():
    frame = pl.DataFrame(QUOTE | {"day": [DAY, "2031-01-08"]})
    found = fwbrules.frames.evaluate("xetra", RULE, frame, on="day")
    assert codes(found) == [[], ["beyond_verified"]]


def test_a_frames_own_caveats_stay_beside_the_answers():
    for kind in (pl.DataFrame, pl.LazyFrame, pd.DataFrame):
        frame = kind(QUOTE | {"caveats": ["mine"]})
        found = fwbrules.frames.evaluate("xetra", RULE, frame, on="today")
        found = found.collect() if kind is pl.LazyFrame else found
        assert (list(found["input_caveats"]), codes(found)) == (["mine"], [["beyond_verified"]])


def test_a_draft_marks_just_the_rows_that_read_it(check):
    columns = QUOTE | {"max_spread": [None, "3 %"], "min_quote_size": 400}
    book, on = fwbrules.load("xetra", [DRAFT]), "2026-03-02"
    found = fwbrules.frames.evaluate(book, RULE, pl.DataFrame(columns), on=on)
    assert ["draft" in row for row in codes(found)] == [True, False]
    _, rows = check("xetra", RULE, columns, "--with", DRAFT, "--on", on)
    assert ["draft" in row for row in rows["caveats"]] == [True, False]
    single = book.on(on).evaluate(RULE, **QUOTE).failures[0].citation
    cited = fwbrules.frames.failures(book, RULE, pl.DataFrame(columns), on=on)["citation"]
    assert cited.to_list() == [single] and "under the draft" in single


@pytest.mark.parametrize("dtype", [pl.Float64, pl.String, pl.Decimal(9, 3), pl.Categorical])
def test_a_withdrawn_bid_fails_in_a_frame(dtype):
    bids = pl.Series(["21.2", None, "0", "0.000"]).cast(dtype)
    found = fwbrules.frames.evaluate("xetra", RULE, pl.DataFrame(QUOTE | {"bid": bids}), on=DAY)
    assert found.select("value", "failures", "error").rows() == [
        (True, [], None),
        *[(False, ["two_sided"], None)] * 3,
    ]


def test_an_input_that_the_row_marks_as_unknown_leaves_it_undetermined(check):
    rates = {"continuous_rate": [95.0, 95.0, 5.0], "auction_rate": 95.0}
    rates |= {"opening_auction_rate": 95.0, "volatility_rate": pl.Series([None] * 3, dtype=float)}
    rule, marks = "sponsor_requirements_met", ["", "volatility_rate", "volatility_rate"]
    run, rows = check("xetra", rule, rates | {"unknown_inputs": marks}, "--on", DAY)
    assert (run.code, rows["outcome"]) == (3, ["passed", "undetermined", "failed"])
    frame = pl.DataFrame(rates | {"unknown_inputs": [mark.split() for mark in marks]})
    for each in (frame, pd.DataFrame(frame.to_dict(as_series=False)), frame.to_pandas()):
        found = fwbrules.frames.evaluate("xetra", rule, each, on=DAY, extras=["outcome"])
        assert list(found["outcome"]) == rows["outcome"]


def test_a_column_named_as_the_rule_does_not_replace_it(check):
    columns = QUOTE | {"max_spread": ["9 %"]}
    _, rows = check("xetra", "max_spread", columns, "--on", DAY)
    assert (rows["max_spread"], rows["value"]) == (["9 %"], ["3 %"])
    found = fwbrules.frames.evaluate("xetra", "max_spread", pl.DataFrame(columns), on=DAY)
    assert found["value"].to_list() == [Decimal(3)]
    book = fwbrules.load("xetra")
    sides = book.on("2020-02-03"), book.on("2020-02-04")
    for given in (pl.DataFrame(columns), pd.DataFrame(columns), pl.DataFrame(columns).to_dicts()):
        (row,) = fwbrules.impact(*sides, "max_spread", given)
        assert (row.line, row.old.text, row.new.text) == (1, "4 %", "3 %")


def test_a_breach_fails_although_its_value_is_true(check):
    rule = "order_to_trade_exceeded"
    orders = {"order_count": [5000, 50], "transaction_count": 10, "max_number_ratio": 100}
    orders |= {"order_volume": 50, "transaction_volume": 10, "max_volume_ratio": 100}
    run, rows = check("mifid", rule, orders, "--on", "2024-01-03", "--problems")
    assert (run.code, rows["value"], rows["outcome"]) == (1, ["true"], ["failed"])
    assert "2 rows: 1 passed, 1 failed, 0 undetermined" in run.err
    text = check("mifid", rule, orders, "--on", "2024-01-03", "--format", "text")[0].out
    assert "true  (a breach)" in text and "false  (no breach)" in text
    found = fwbrules.frames.evaluate("mifid", rule, pl.DataFrame(orders), on="2024-01-03")
    assert found.select("value", "passed").rows() == [(True, False), (False, True)]


def test_a_mere_fact_is_no_finding(check):
    run, rows = check("xetra", "requirements_waived", {"date": [DAY]})
    assert (run.code, rows["value"], rows["outcome"]) == (0, ["false"], ["answered"])


LATER = {
    "date": ["2021-08-02", "2021-08-03", "2021-08-03", "2021-08-03"],  # a Monday, then Tuesday
    "isin": "DE000EXAMP28",
    **{"bid": 21.2, "ask": 21.6, "bid_size": 400, "ask_size": 400},
    "account": ["M", "M", "P", "M"],
    "max_spread": [None, None, None, "3 %"],
    "min_quote_size": [None, None, None, 349],
}


def test_limits_of_another_week_withhold_the_verdicts_that_they_could_change(check):
    run, rows = check("xetra", RULE, LATER, "--instruments", T7)
    assert (run.code, rows["outcome"]) == (3, ["passed", "undetermined", "failed", "passed"])
    assert rows["caveats"] == ["", "stale_limits", "stale_limits", ""]
    assert "accept stale_limits" in rows["error"][1]


def test_accepted_limits_of_another_week_give_verdicts_with_the_caveat(check, cli, tmp_path):
    accepting = "--instruments", T7, "--accept", "stale_limits"
    _, rows = check("xetra", RULE, LATER, *accepting)
    assert rows["outcome"] == ["passed", "passed", "failed", "passed"]
    assert rows["caveats"] == ["", "stale_limits", "stale_limits", ""]
    for name, options in {"accepted": accepting, "withheld": accepting[:2]}.items():
        check("xetra", RULE, LATER, *options, "--evidence", tmp_path / name)
        replayed = cli("replay", tmp_path / name / "results.json")
        assert (replayed.out, replayed.err) == ("", "4 same\n")


def test_each_row_takes_its_limits_from_the_file_of_its_own_week(check, tmp_path):
    (folder := tmp_path / "t7").mkdir()
    files = [shutil.copy(file, folder) for file in (T7, "examples/t7-next-week.csv")]
    rows = LATER | {"bid_size": 345, "ask_size": 345}  # the minimum falls from 349 to 341
    for options in ([folder], [files[1], "--instruments", files[0]]):
        _, found = check("xetra", RULE, rows, "--instruments", *options)
        assert (found["outcome"][:2], set(found["caveats"])) == (["failed", "passed"], {""})
    own = "--instruments", "examples/logs/instruments.csv"
    run, _ = check("xetra", RULE, rows, "--instruments", T7, *own)
    assert run.code == 2 and "of several instrument files" in run.err


def test_impact_lists_the_rows_that_neither_version_answers():
    book, t7 = fwbrules.load("xetra"), fwbrules.read_instruments(T7)
    sides = book.on("2020-02-03"), book.on("2020-02-04")
    found = fwbrules.impact(*sides, RULE, pl.DataFrame(LATER), instruments=t7)
    assert [row.line for row in found.undetermined] == [2]
    assert found.totals.endswith("0 of 4 rows: 3 unchanged, 1 undetermined under both.")
    assert "stale_limits" in str(found)
    undated = fwbrules.impact(*sides, RULE, pl.DataFrame(LATER).drop("date"), instruments=t7)
    assert undated.counts["unchanged"] == 4


def test_the_zone_of_bare_times_decides_their_day(check):
    columns = QUOTE | {"ask": 21.9, "bid_size": 700, "ask_size": 700, "date": ["2020-02-03 23:30"]}
    assert check("xetra", RULE, columns)[1]["value"] == ["true"]
    assert check("xetra", RULE, columns, "--timezone", "UTC")[1]["value"] == ["false"]


def test_a_record_keeps_a_column_that_the_rule_does_not_read(cli, tmp_path):
    (file := tmp_path / "rows.csv").write_text(
        "liquidity_class;reference_price;bid\n2;21,50;21,2\n"
    )
    run = cli("check", "xetra", "max_spread", file, "--on", DAY, "--format", "json")
    (row,) = json.loads(run.out)["rows"]
    assert row["unread_inputs"]["bid"]["value"] == "21.2"


def test_the_totals_and_warnings_stand_in_the_file_that_is_written(cli, tmp_path):
    for name in ("out.txt", "out.xlsx", "out.json"):
        cli("check", "xetra", RULE, "examples/quotes.csv", "--on", DAY, "-o", tmp_path / name)
    about = str(list(openpyxl.load_workbook(tmp_path / "out.xlsx")["About"].values))
    for text in ((tmp_path / "out.txt").read_text("utf-8"), about):
        assert "5 rows: 3 passed, 2 failed, 0 undetermined" in text and "is not used" in text
    assert (
        "is not used" in json.loads((tmp_path / "out.json").read_text())["grounds"]["warnings"][0]
    )
