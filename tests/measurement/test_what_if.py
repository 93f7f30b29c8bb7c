"""`measure --with DRAFT --compare`, and the forms of a month for Excel."""

import csv
import io
import json
from datetime import datetime

import openpyxl
import pytest

RULES = {
    "max_spread": "2 %",
    "min_quote_size": "400 shares",
    "min_continuous_rate": "95 %",
    "min_auction_rate": "10 %",
}
MORE = {"max_size_divergence": "60 %", "sponsor_requirements_met": True}
# B is too wide for the draft, C too small, D both, and E quotes 93.75 % of the day.
QUOTES = """
    08:00,A,21.20,500,21.40,500
    08:00,B,21.20,500,21.70,500
    08:00,C,21.20,349,21.40,349
    08:00,D,21.20,349,21.70,349
    08:00,E,21.20,500,21.40,500
    10:00,E,,,,
    10:30,E,21.20,500,21.40,500
"""


@pytest.fixture
def logs(write_logs):
    return write_logs(
        QUOTES,
        instruments="\n".join(f"{n},2,21.50,scale,true" for n in "ABCDE"),
        trades="\n".join(f"10:00,{n},21.20,1,true" for n in "ABCDE"),
        market="\n".join(f"2021-03-01,{n},100" for n in "ABCDE"),
    )


@pytest.fixture
def draft(tmp_path):
    def write(*names, effective="2021-03-01"):
        rules = {
            n: {"title": f"New {n}", "cite": "no. 1", "value": (RULES | MORE)[n]} for n in names
        }
        path = tmp_path / "draft.yaml"
        path.write_text(f"source: {{title: Circular}}\neffective: {effective}\nrules: {rules}")
        return "--with", path

    return write


def rows_of(result, **dialect):
    return {row["isin"]: row for row in csv.DictReader(io.StringIO(result.out), **dialect)}


def test_each_figure_is_that_of_a_run_without_and_with_the_draft(run, logs, draft):
    options = (*draft(*RULES), "--format", "csv")
    compared = rows_of(run(logs, *options, "--compare"))
    for side, alone in (("old", run(logs, *options[2:])), ("new", run(logs, *options))):
        for isin, row in rows_of(alone).items():
            for name in row.keys() - {"month", "isin", "role", "name", "obligation"}:
                assert compared[isin][f"{name}_{side}"] == row[name]


@pytest.mark.parametrize(
    ("rules", "responsible"),
    [
        (["max_spread", "min_continuous_rate"], ["max_spread", "max_spread"]),
        (RULES, ["max_spread", "min_quote_size", "max_spread | min_quote_size"]),
    ],
)
def test_those_that_turn_come_first_with_the_rule_responsible(run, logs, draft, rules, responsible):
    result = run(logs, *draft(*rules), "--compare", "--format", "csv")
    found = [row["responsible"] for row in rows_of(result).values()]
    assert found[: len(responsible) + 1] == [*responsible, "min_continuous_rate"]
    assert result.code == 1


@pytest.mark.parametrize("form", ["text", "html"])
def test_a_later_draft_is_applied_to_earlier_logs_and_says_so(run, logs, draft, form):
    out = run(logs, *draft("max_spread", effective="2021-06-01"), "--compare", "--format", form).out
    assert "starts 2021-06-01, after these logs" in out
    assert "turns for 2, stays for 3 and is undetermined for 0." in out
    assert "Of those that turn: 2 losing the minimum" in out
    assert "→ no" in out and "→ 0.00" in out
    assert "“New max_spread”: 3 % → 2 % [Circular, no. 1] turns B, D" in out


def test_a_looser_rule_is_not_blamed_where_each_of_two_others_would_do(run, write_logs, draft):
    quotes = "08:00,A,21.20,500,21.40,500\n11:00,A,,,,\n11:30,A,21.20,500,21.40,1200\n"
    quotes += "11:35,A,21.20,500,21.70,500"
    logs = write_logs(quotes, instruments="A,2,21.50,scale,true")
    rules = "max_spread", "min_continuous_rate", "max_size_divergence"
    (row,) = rows_of(run(logs, *draft(*rules), "--compare", "--format", "csv")).values()
    assert row["responsible"] == "max_spread | min_continuous_rate"


def test_an_amendment_between_the_logs_and_the_draft_is_named(run, logs, draft):
    def said(effective):
        return run(logs, *draft("sponsor_requirements_met", effective=effective), "--compare").out

    assert "by Xetra Circular 011/23, from 2023-04-01." in said("2026-03-02")
    assert "The difference includes" not in said("2023-03-01")


def test_a_supplied_limit_that_hides_the_draft_is_pointed_out(run, write_logs, draft):
    instruments = "isin,product,max_spread,min_quote_size\nB,etf,3 %,349"
    logs = write_logs("08:00,B,21.20,500,21.70,500", instruments=instruments)
    result = run(logs, *draft("max_spread"), "--compare", "--format", "json")
    assert result.code == 0
    assert "does not move “Maximum spread”" in json.loads(result.out)["notes"][1]


def test_a_draft_does_not_vouch_for_the_rules_before_it(run, write_logs):
    logs = write_logs("08:00,A,21.20,500,21.40,500", ["2026-03-02"])
    result = run(logs, "--with", "examples/draft-circular.yaml", "--compare", "--format", "csv")
    row = rows_of(result)["A"]
    assert "beyond_verified" in row["caveats_old"] and "beyond_verified" in row["caveats_new"]


def test_a_comparison_can_be_kept_as_evidence(cli, run, logs, draft, tmp_path):
    run(logs, *draft("max_spread"), "--compare", "--evidence", tmp_path / "kept")
    assert cli("replay", tmp_path / "kept").code == 0


def test_a_comparison_without_trades_does_not_say_that_nothing_turns(run, logs, draft):
    del logs["trades"]
    result = run(logs, *draft("min_auction_rate"), "--compare")
    assert "turns for 0, stays for 0 and is undetermined for 5" in result.out
    assert result.code == 3


def test_a_draft_that_starts_within_the_logs_says_which_days_it_covers(run, write_logs, draft):
    logs = write_logs("08:00,A,21.20,500,21.70,500", ["2021-03-01", "2021-03-02", "2021-03-03"])
    out = run(logs, *draft("max_spread", effective="2021-03-03"), "--compare").out
    assert "starts on 2021-03-03, so it covers only 1 of the 3 days measured" in out


def test_a_draft_that_awaits_an_event_is_no_repeal(run, logs, draft):
    awaiting = "{event: new_system, not_before: 2021-03-01}"
    result = run(logs, *draft("max_spread", effective=awaiting), "--compare")
    assert "awaiting the event “new system”" in result.out and "repeal" not in result.out
    assert (result.code, "turns for 0, stays for 0 and is undetermined for 5" in result.out) == (
        3,
        True,
    )


def test_a_comparison_needs_a_draft_and_files(run, logs, draft):
    assert "--compare needs a draft" in run(logs, "--compare").err
    assert "needs a file" in run(logs | {"quotes": "-"}, *draft("max_spread"), "--compare").err


def test_german_csv_is_asked_for_or_follows_the_quotes(run, logs):
    german = run(logs, "--format", "csv-de")
    assert german.out.startswith("\ufeffmonth;")
    assert rows_of(german, delimiter=";")["E"]["continuous_rate"] == "93,750000"
    assert run(logs, "--format", "csv-as-input").out == "\ufeff" + run(logs, "--format", "csv").out
    logs["quotes"].write_text(logs["quotes"].read_text().replace(",", ";").replace(".", ","))
    assert run(logs, "--format", "csv-as-input").out == german.out


def test_a_workbook_has_numbers_dates_and_the_draft(run, logs, draft, tmp_path):
    run(logs, *draft("min_auction_rate"), "--by", "day", "-o", tmp_path / "days.xlsx")
    results, about = openpyxl.load_workbook(tmp_path / "days.xlsx")
    assert [*results.values][-1][:5] == (datetime(2021, 3, 1), "E", 28800, 27000, 93.75)
    assert {"book", "draft", "day", "fingerprint", "caveat"} <= dict(about.values).keys()


def test_turned_names_the_columns_that_surely_turn(run, logs, draft):
    def turned_for_b():
        out = run(logs, *draft("max_spread"), "--compare", "--format", "csv").out
        return next(row["turned"] for row in csv.DictReader(io.StringIO(out)) if row["isin"] == "B")

    assert turned_for_b() == "requirements_met | fee_reimbursed | rating"
    del logs["trades"]
    assert turned_for_b() == "requirements_met"
