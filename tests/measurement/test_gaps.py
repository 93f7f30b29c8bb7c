"""A gap in the data withholds the verdict that it could change, and no other."""

import csv
import io
from pathlib import Path

import polars as pl
import pytest

from fwbrules import frames

GOOD, GONE = "A,20,349,20.45,349", "A,,,,"
SCHEME = {name: f"examples/scheme/{name}.csv" for name in ("quotes", "instruments", "trades")}
BOOK = "examples/scheme/book"
T7 = "examples/t7-instruments.csv"  # of Friday 2021-07-30, so for the days up to Monday


def by_isin(measurement):
    return {month.isin: month for month in measurement.months}


def every_ten_minutes(up_to):
    return "".join(f"{h:02}:{m}0,{GOOD}\n" for h in range(8, up_to) for m in range(6))


@pytest.fixture(scope="module")
def without_a_day(month):
    tables = {name: pl.read_csv(path, infer_schema=False) for name, path in month.items()}
    for name in ("quotes", "phases", "trades"):
        tables[name] = tables[name].remove(pl.col("time").str.starts_with("2021-03-26"))
    return tables


def test_a_missing_day_does_not_turn_a_fail_into_a_pass(without_a_day):
    months = by_isin(frames.measure(**without_a_day))
    failing = months["US000EXAMP48"]
    assert failing.requirements_met.value is None
    assert "2021-03-26" in failing.requirements_met.reason
    assert "--accept days_missing" in failing.requirements_met.reason
    assert failing.continuous_rate > 90 and failing.aqtb.figure > 90
    assert months["DE000EXAMP36"].requirements_met.value is False  # at 79 %, one day cannot help
    accepted = by_isin(frames.measure(**without_a_day, accept=["days_missing"]))
    assert accepted["US000EXAMP48"].requirements_met.value is True


def test_a_pass_that_a_missing_day_cannot_undo_stands(without_a_day):
    months = frames.measure(**without_a_day, role="market_maker").months
    assert [month.requirements_met.value for month in months] == [True] * 5


def test_days_left_out_by_since_are_missing(run, month):
    result = run(month, "--since", "2021-03-27", "--format", "csv")
    assert {row["requirements_met"] for row in csv.DictReader(io.StringIO(result.out))} == {""}
    assert result.code == 3


@pytest.mark.parametrize(("since", "met"), [("2026-04-07", True), ("2026-04-09", None)])
def test_missing_days_may_or_may_not_have_counted(since, met):
    # With 1 day missing, 16 and 13 of the 16 needed count. With 3 missing, 14 and 12 do.
    large, small = frames.measure(**SCHEME, book=BOOK, since=since).months
    assert large.answers["month_met"].value is met
    assert small.answers["month_met"].value is False
    assert large.answers["rebate"].reason and small.answers["rebate"].value == 0


@pytest.mark.parametrize(
    ("hour", "role", "met"),
    [(11, "sponsor", None), (11, "market_maker", None), (14, "market_maker", True)],
)
def test_a_log_that_breaks_off_does_not_pass_on_its_last_quotes(measured, hour, role, met):
    (month,) = measured(every_ten_minutes(hour), role=role).months
    assert (month.continuous_rate, month.requirements_met.value) == (100, met)
    assert month.days[0].requirements_met.value is met
    (month,) = measured(every_ten_minutes(hour), role=role, accept=["log_ends_early"]).months
    assert month.requirements_met.value is True


@pytest.mark.parametrize(
    ("more", "accept", "met"),
    [("", [], None), ("", ["days_missing"], False), (f"2021-03-02T08:00,{GONE}", [], False)],
)
def test_a_day_without_any_row_is_at_0_but_may_be_a_lost_file(measured, more, accept, met):
    quotes = f"2021-03-01T08:00,{GOOD}\n{more}"
    (month,) = measured(quotes, ["2021-03-01", "2021-03-02"], accept=accept).months
    assert (month.continuous_rate, month.requirements_met.value) == (50, met)


def test_without_trades_only_a_rating_that_no_bonus_could_lift_is_given(month, measured):
    tables = {name: month[name] for name in ("quotes", "instruments", "phases")}
    months = by_isin(frames.measure(**tables))
    assert months["DE000EXAMP10"].requirements_met.value is True
    assert "--trades" in months["DE000EXAMP10"].rating.reason
    assert months["DE000EXAMP36"].rating.text == "none"
    assert (
        by_isin(frames.measure(**tables, accept="no_trades"))["DE000EXAMP10"].rating.value == "AB"
    )
    assert measured(f"08:00,{GOOD}").months[0].rating.value == "AA"


def test_without_trades_a_rebate_is_not_nothing():
    large, small = frames.measure(**SCHEME | {"trades": None}, book=BOOK).frame().rows(named=True)
    assert (large["month_met"], large["turnover"], large["rebate"]) == (True, None, None)
    assert small["rebate"] == 0


@pytest.mark.parametrize(("day", "met"), [("2021-08-02", True), ("2021-08-03", None)])
def test_the_limits_of_another_week_decide_nothing(write_logs, day, met):
    logs = write_logs("08:00,DE000EXAMP28,20,349,20.45,349", [day]) | {"instruments": T7}
    (measured,) = frames.measure(**logs).days
    assert (measured.continuous_rate, measured.requirements_met.value) == (100, met)
    assert frames.measure(**logs, accept=["stale_limits"]).days[0].requirements_met.value is True


@pytest.mark.parametrize("gap", [{"phases": None}, {"since": "2021-03-27"}])
def test_an_undetermined_month_stays_so_when_its_row_is_checked(month, gap):
    rows = frames.measure(**month | gap).frame()
    again = frames.evaluate(
        "xetra", "sponsor_requirements_met", rows, on="2021-03-31", prefix="re_"
    )
    assert rows["requirements_met"].has_nulls()
    assert not again["re_value"].filter(rows["requirements_met"].is_null()).is_not_null().any()


def test_an_account_under_another_header_is_a_caveat_that_only_rides(measured):
    quotes = f"time,isin,bid,bid_size,ask,ask_size,Konto\n08:00,{GOOD},P"
    (month,) = measured(quotes).months
    (text,) = (text for code, text in month.caveats if code == "columns_assumed")
    assert "account or liquidity_provision_flag" in text and "Konto" in text
    assert month.requirements_met.value is True
    assert "columns_assumed" not in str(measured(f"08:00,{GOOD}").months[0].caveats)


def test_limits_of_no_known_week_are_a_caveat_that_only_rides(write_logs, tmp_path):
    (undated := tmp_path / "t7.csv").write_text(Path(T7).read_text().split("\n", 2)[2])
    logs = write_logs("08:00,DE000EXAMP28,20,349,20.45,349") | {"instruments": undated}
    (month,) = frames.measure(**logs).months
    assert month.requirements_met.value is True
    assert "undated_limits" in dict(month.requirements_met.caveats)


@pytest.mark.parametrize(
    ("market", "accept", "earned"),
    [
        (3000, [], None),  # 6.67 % on the one day, and 5 % are needed over both
        (3000, ["market_missing"], True),
        (1000, [], True),  # 20 %
        (20_000, [], None),  # 1 %
        (20_000, ["market_missing"], False),
    ],
)
def test_a_day_that_the_market_table_lacks_earns_and_costs_no_fees(
    measured, market, accept, earned
):
    tables = {"trades": "10:00,A,20,10,true", "market": f"2021-03-01,A,{market}"}
    days = ["2021-03-01", "2021-03-02"]
    (month,) = measured(f"08:00,{GOOD}", days, accept=accept, **tables).months
    assert (month.requirements_met.value, month.fee_reimbursed.value) == (True, earned)


def test_a_report_marks_a_day_without_any_row_as_in_doubt_and_not_as_failed(run, write_logs):
    logs = write_logs(f"2021-03-01T08:00,{GOOD}", ["2021-03-01", "2021-03-02"])
    page = run(logs, "--format", "html").out
    assert "? 0.00 %" in page and "▼ 0.00 %" not in page


@pytest.mark.parametrize(
    ("asked", "met", "remaining"),
    [
        ({}, True, 22),
        ({"until": "2021-03-02T07:00"}, True, 22),
        ({"until": "2021-03-02"}, None, 21),
        ({"until": "2021-03-03T07:00"}, None, 21),
        ({"until": "2021-03-02", "accept": "days_missing"}, True, 22),
    ],
)
def test_a_day_that_was_asked_for_and_has_not_arrived_is_missing(measured, asked, met, remaining):
    (month,) = measured(f"08:00,{GOOD}", **asked).months
    assert (month.requirements_met.value, month.remaining_days) == (met, remaining)


def test_a_day_whose_log_breaks_off_does_not_pass_when_its_row_is_checked(measured):
    rows = measured(every_ten_minutes(11), role="market_maker").frame("day")
    again = frames.evaluate("xetra", "market_maker_requirements_met", rows, on="date")
    assert again.select("continuous_rate", "value").row(0) == (100, None)


def test_our_own_columns_are_no_near_misses_when_a_month_is_checked(cli, run, write_logs, tmp_path):
    months = tmp_path / "months.csv"
    run(write_logs("08:00,A,21.20,400,23.00,400"), "-o", months)
    checked = cli("check", "xetra", "single_rating", months, "--on", "2021-03-01")
    assert "may be meant as" not in checked.err
    assert "single_rating needs the input" in checked.out  # the class is not in the table
