"""A T7 file holds for its week, and a list's row for its days."""

import csv
import io
import json
from contextlib import contextmanager
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import pytest

import fwbrules
from fwbrules.instruments import file_on
from fwbrules.tables import TableOptions, open_records
from fwbrules.xetra.instruments.reading import read_needed

T7 = Path(__file__).parents[2] / "examples/t7-instruments.csv"  # of Friday, 30 July 2021
SHARE = "DE000EXAMP28"
QUOTE = {"bid": "21.20", "ask": "21.60", "bid_size": 349, "ask_size": 349}


@pytest.fixture
def dated(tmp_path):
    def dated(day):
        path = tmp_path / f"{day}.csv"
        path.write_text(T7.read_text().replace("30.07.2021", f"{day:%d.%m.%Y}"))
        return path

    return dated


@pytest.mark.parametrize("book", ["xetra", "mifid"])
def test_a_file_holds_from_tuesday_to_monday(book):
    instruments = fwbrules.read_instruments(T7, book=book)
    days = [date(2021, 7, 20) + timedelta(n) for n in range(21)]
    fresh = [day for day in days if not instruments.doubt_on(day)]
    assert (fresh[0], fresh[-1], len(fresh)) == (date(2021, 7, 27), date(2021, 8, 2), 7)
    assert "Circular 070/16" in instruments.doubt_on(days[0]).text


def test_the_weekday_is_the_books(tmp_path):
    (draft := tmp_path / "draft.yaml").write_text(
        "source: {title: Draft}\neffective: 2021-01-01\n"
        "rules:\n  quote_parameters_weekday: {title: Day, cite: §1, value: Monday}\n"
    )
    week = fwbrules.read_instruments(T7, book=fwbrules.load("xetra", extra=[draft])).week
    assert (week.first, week.last) == (date(2021, 7, 26), date(2021, 8, 1))


def test_find_refuses_a_day_of_another_week_unless_that_is_accepted():
    instruments = fwbrules.read_instruments(T7)
    assert instruments.find(SHARE, "2021-08-02")["min_quote_size"] == 349
    with pytest.raises(fwbrules.InputError, match="hold only from 2021-07-27 to 2021-08-02"):
        instruments.find(SHARE, "2021-08-03")
    assert instruments.find(SHARE, "2021-08-03", accept=["stale_limits"]).isin == SHARE


def test_stale_limits_withhold_only_the_verdict_that_they_could_change():
    instruments, day = fwbrules.read_instruments(T7), date(2021, 8, 3)
    rules = fwbrules.in_force("xetra", on=day)
    inputs, caveat = instruments.inputs_on(instruments[SHARE], day, (), False)
    assert caveat.code == "stale_limits"
    with pytest.raises(fwbrules.Undetermined, match="accept stale_limits"):
        rules.evaluate("valid_sponsor_quote", **inputs, **QUOTE)
    assert rules.evaluate("valid_sponsor_quote", **inputs, **QUOTE, account="P").value is False


def test_several_dated_rows_need_a_day(tmp_path):
    (path := tmp_path / "list.csv").write_text(
        "isin,name,valid_from,min_quote_size\nA,Old AG,2021-03-02,100\nA,New AG,2021-03-09,200\n"
    )
    instruments = fwbrules.read_instruments(path)
    with pytest.raises(fwbrules.InputError, match=r"find\(isin, day\)"):
        instruments["A"]
    assert ("A" in instruments, instruments.names) == (True, {"A": "New AG"})
    sizes = [instruments.find("A", day)["min_quote_size"] for day in ("2021-03-08", "2021-03-09")]
    assert sizes == ["100", "200"]


def test_a_skipped_row_is_among_the_warnings(tmp_path):
    (path := tmp_path / "list.csv").write_text("isin,liquidity_class\nA,2\nB,7\n")
    (warning,) = fwbrules.read_instruments(path).warnings
    assert "list.csv:3: B is skipped: liquidity_class must be one of" in warning


def test_a_file_of_the_days_own_week_goes_before_an_earlier_one(dated):
    files = [fwbrules.read_instruments(dated(date(2021, 7, day))) for day in (23, 29, 30)]
    served = {day: file_on(files, date(2021, 7, day)).on.day for day in (1, 26, 27, 29, 31)}
    assert served == {1: 23, 26: 23, 27: 29, 29: 29, 31: 30}


def test_only_the_files_that_the_days_need_are_read(dated):
    @contextmanager
    def opened(path):
        with open_records(path) as source:
            yield source, TableOptions()

    openers = [partial(opened, dated(date(2021, 7, day))) for day in range(19, 31)]
    read = read_needed(openers, fwbrules.load("xetra"), [date(2021, 7, 21), date(2021, 8, 2)])
    assert [file.on for file in read] == [date(2021, 7, 21), date(2021, 7, 30)]


@pytest.mark.parametrize(
    ("further", "status", "caveats"),
    [
        (["--on", "2021-08-02"], 0, ""),
        (["--on", "2021-08-03"], 3, "stale_limits"),
        (["--on", "2021-08-03", "--accept", "stale_limits"], 0, "stale_limits"),
    ],
)
def test_limits_for_a_day_of_another_week_are_undetermined(cli, further, status, caveats):
    done = cli("limits", T7, "--format", "json", *further)
    row = json.loads(done.out)["instruments"][1]
    assert (done.code, " ".join(row["caveats"]), row["max_spread"]) == (status, caveats, "3 %")


def test_saved_limits_do_not_pass_for_those_of_another_week(cli, tmp_path):
    saved = tmp_path / "limits.csv"
    cli("limits", T7, "-o", saved)
    assert next(csv.DictReader(io.StringIO(saved.read_text())))["valid_to"] == "2021-08-02"
    instruments = fwbrules.read_instruments(saved)
    assert (instruments.find(SHARE, "2021-08-02")["max_spread"], instruments.warnings) == (
        "3 %",
        (),
    )
    with pytest.raises(fwbrules.InputError, match=r"no row .* valid on 2021-08-03"):
        instruments.find(SHARE, "2021-08-03")


@pytest.fixture
def undated(tmp_path):
    path = tmp_path / "undated.csv"
    path.write_text("".join(T7.read_text().splitlines(keepends=True)[2:]))
    return path


@pytest.mark.parametrize("rows", [1, 30_000], ids=["singly", "in frames"])
def test_limits_of_no_known_week_carry_their_doubt(cli, undated, tmp_path, rows):
    quote = f"{SHARE},{','.join(map(str, QUOTE.values()))}\n"
    (quotes := tmp_path / "quotes.csv").write_text(f"isin,{','.join(QUOTE)}\n{quote * rows}")
    asked = ["xetra", "valid_sponsor_quote", quotes, "--on=2024-03-01", "--instruments", undated]
    done = cli("check", *asked, "--format=csv")
    found = {(row["outcome"], row["caveats"]) for row in csv.DictReader(io.StringIO(done.out))}
    assert (done.code, found) == (0, {("passed", "undated_limits")})
    if rows == 1:
        assert cli("check", *asked, "--strict").code == 3
        assert cli("check", *asked, "--strict", "--accept=undated_limits").code == 0


@pytest.mark.parametrize(("further", "status"), [([], 0), (["--strict"], 3)])
def test_limits_of_no_known_week_are_listed_with_their_doubt(cli, undated, further, status):
    done = cli("limits", undated, "--on=2024-03-01", "--format=json", *further)
    row = json.loads(done.out)["instruments"][1]
    assert (done.code, row["caveats"], row["max_spread"]) == (status, ["undated_limits"], "3 %")
