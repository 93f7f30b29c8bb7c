import csv
import io
import json

import openpyxl
import pytest

HEADER = "date,liquidity_class,reference_price,bid,ask,bid_size,ask_size\n"
GOOD = "2021-01-08,2,21.50,21.20,21.60,349,349\n"
WIDE = "2021-01-08,2,21.50,21.20,21.90,349,300\n"
EARLY = "2018-01-08,2,21.50,21.20,21.60,349,349\n"
BAD = "2021-01-08,2,21.50,-3.10,21.60,349,349\n"
T7 = "examples/t7-instruments.csv"


@pytest.fixture
def check(cli, tmp_path, monkeypatch, pytestconfig):
    monkeypatch.chdir(pytestconfig.rootpath)

    def check(content, *more, rule="valid_sponsor_quote", book="xetra", form="csv"):
        path = tmp_path / "in.csv"
        path.write_text(content, encoding="utf-8")
        run = cli("check", book, rule, str(path), "--format", form, *map(str, more))
        return run, list(csv.DictReader(io.StringIO(run.out))) if form == "csv" else None

    return check


def column(rows, name):
    return [row[name] for row in rows]


def test_each_row_is_judged_under_the_rules_of_its_own_day(check):
    # A spread of 3.3 % is within the old 4 % of class 2, but not within the guide's 3 %.
    quote = ",2,21.50,21.20,21.90,700,700\n"
    run, rows = check(HEADER + "2020-02-03" + quote + "2020-02-04" + quote)
    assert (column(rows, "value"), column(rows, "failures")) == (["true", "false"], ["", "spread"])
    assert column(rows, "caveats") == ["inferred", ""]
    assert len(set(column(rows, "fingerprint"))) == 2
    assert run.code == 1


def test_the_csv_is_the_input_and_six_more_columns(check):
    _, (row,) = check(HEADER + WIDE)
    added = ["value", "failures", "caveats", "error", "fingerprint", "outcome"]
    assert list(row) == HEADER.strip().split(",") + added
    assert list(row.values())[:9] == [*WIDE.strip().split(","), "false", "spread ask_size"]


def test_its_own_output_can_be_checked_again(check):
    first, _ = check(HEADER + GOOD + WIDE)
    assert check(first.out)[0].out == first.out


def test_a_bad_row_gets_its_error_and_line_and_hides_no_other(check):
    run, rows = check(HEADER + GOOD + BAD + "2021-01-08,2,21,50,21.20,21.60,349,349\n" + WIDE)
    assert column(rows, "value") == ["true", "", "", "false"]
    assert "in.csv:3: bid must be above 0 EUR (got -3.10)" in rows[1]["error"]
    assert "in.csv:4: the row has 8 cells" in rows[2]["error"]
    assert "4 rows: 1 passed, 1 failed, 0 undetermined, 2 with an error" in run.err


@pytest.mark.parametrize(
    ("rows", "status"),
    [(GOOD, 0), (GOOD + WIDE, 1), (WIDE + EARLY, 3), (WIDE + EARLY + BAD, 2), ("", 2)],
)
def test_bad_input_outranks_undetermined_which_outranks_a_violation(check, rows, status):
    assert check(HEADER + rows)[0].code == status


def test_a_german_file_gives_the_same_answers(check):
    german = (
        "Quotes\nDatum;Liquidity Class;Reference Price;Bid;Ask;Bid Size;Ask Size\n"
        "08.01.2021;LC2;21,50 €;21,20;21,60;1.000;1.000\n"
    )
    run, rows = check(german)
    assert (run.code, column(rows, "value")) == (0, ["true"])


def test_on_gives_the_day_only_to_rows_without_one(check):
    content = HEADER + EARLY + GOOD.removeprefix("2021-01-08")
    assert column(check(content, "--on", "2021-01-08")[1], "value") == ["", "true"]
    assert "date is empty" in check(content)[1][1]["error"]
    assert "--on" in check("bid\n1\n")[0].err


def test_a_zoned_time_falls_on_the_day_of_the_exchange(check):
    rows = "time,liquidity_class,reference_price\n2020-02-03T22:59Z,2,20\n2020-02-03T23:00Z,2,20\n"
    assert column(check(rows, rule="max_spread")[1], "value") == ["4 %", "3 %"]


def test_a_size_is_a_bare_number(check):
    assert column(check(HEADER + GOOD, rule="min_quote_size")[1], "value") == ["349"]


def test_an_empty_cell_is_none_only_where_the_input_is_nullable(check):
    header = "date,continuous_rate,auction_rate,opening_auction_rate,volatility_rate\n"
    content = header + "2021-01-08,93 %,95,95,\n2021-01-08,,95,95,95\n"
    _, rows = check(content, rule="sponsor_requirements_met")
    assert rows[0]["value"] == "true"
    assert "needs the input continuous_rate" in rows[1]["error"]


def test_a_key_left_out_of_a_json_line_is_not_none(check):
    line = '{"date": "2021-01-08", "continuous_rate": 93, "auction_rate": 95, '
    line += '"opening_auction_rate": 95%s}\n'
    _, rows = check(line % ', "volatility_rate": null' + line % "", rule="sponsor_requirements_met")
    assert rows[0]["value"] == "true"
    assert "needs the input volatility_rate" in rows[1]["error"]


def test_a_list_is_read_from_json(check, write_book):
    book = write_book(
        "echo: {title: Echo, cite: §1, formula: orders}",
        inputs="orders: {title: Orders, type: list, fields: {limit: {title: Limit, unit: EUR}}}",
    )
    lines = '{"orders": [{"limit": 10.10}]}\n{"orders": "none at all"}\n'
    _, rows = check(lines, "--on", "2024-01-02", book=str(book), rule="echo")
    assert rows[0]["value"] == "[{limit: 10.10 EUR}]"
    assert "must be a list written as JSON" in rows[1]["error"]


def test_fractions_and_slips_are_refused(check):
    run, _ = check("date,continuous_rate\n2021-01-08,0.93\n", rule="market_maker_requirements_met")
    assert (run.code, run.out) == (2, "")
    assert "per cent or a fraction of 1" in run.err
    run, _ = check(HEADER.strip() + ",stresed_market\n" + GOOD.strip() + ",true\n")
    assert "may be meant as stressed_market" in run.err


def test_strict_makes_a_caveat_undetermined(check):
    run, rows = check(HEADER + "2020-02-03,2,21.50,21.20,21.60,700,700\n" + GOOD, "--strict")
    assert (run.code, column(rows, "value")) == (3, ["", "true"])


def test_instruments_fill_in_what_a_row_leaves_empty(check):
    content = (
        "date,isin,bid,ask,bid_size,ask_size,max_spread\n"
        "2021-07-30,de000examp28,21.20,21.60,349,349,\n"
        "2021-07-30,DE000EXAMP28,21.20,21.60,349,348,1 %\n"
        "2021-08-30,DE000EXAMP99,21.20,21.60,349,349,\n"
    )
    _, rows = check(content, "--instruments", T7)
    assert column(rows, "failures") == ["", "spread ask_size", ""]
    assert "DE000EXAMP99 is not in" in rows[2]["error"]


def test_the_options_of_the_quotes_do_not_upset_the_instrument_file(check):
    content = "date\tisin\tbid\task\tbid_size\task_size\n"
    content += "30.07.2021\tDE000EXAMP36\t3\t3,32\t1.429\t1.429\n"
    run, _ = check(content, "--instruments", T7, "--decimal", "comma", "--delimiter", "tab")
    assert run.code == 0


def test_a_row_of_an_instrument_list_holds_until_the_next(check, tmp_path):
    (tmp_path / "own.csv").write_text(
        "isin,valid_from,liquidity_class,close\nX,2021-03-09,2,10\nX,2021-03-02,2,20\n"
    )
    days = "date,isin\n2021-03-01,X\n2021-03-08,X\n2021-03-09,X\n"
    _, rows = check(days, "--instruments", tmp_path / "own.csv", rule="min_quote_size")
    assert column(rows, "value") == ["", "375", "750"]
    assert "valid on 2021-03-01" in rows[0]["error"]


def test_json_holds_each_whole_answer(check):
    data = json.loads(check(HEADER + WIDE + BAD, form="json")[0].out)
    wide, bad = data["rows"]
    assert (wide["line"], wide["value"], wide["failures"][1]["limit"]) == (2, False, "349")
    assert (bad["line"], bad["value"], bad["outcome"]) == (3, None, "error")
    assert (data["counts"]["failed"], data["counts"]["error"]) == (1, 1)


def test_problems_leaves_out_the_rows_that_pass(check):
    run, rows = check(HEADER + GOOD + WIDE, "--problems")
    assert column(rows, "value") == ["false"]
    assert "2 rows" in run.err


@pytest.mark.parametrize("form", ["text", "csv", "json"])
def test_users_text_stays_text(check, form):
    run, rows = check("isin," + HEADER + "=1+1\x1b[2J\x9b," + GOOD, form=form)
    assert not {"\x1b", "\x9b"} & set(run.out)
    assert not rows or rows[0]["isin"].startswith("'=")


def test_the_output_never_replaces_the_input(check, tmp_path):
    run, _ = check(HEADER + GOOD, "--output", tmp_path / "in.csv")
    assert (run.code, (tmp_path / "in.csv").read_text()) == (2, HEADER + GOOD)


def test_a_fault_late_in_the_file_leaves_no_output(check, tmp_path):
    swapped = HEADER.replace("bid,ask,", "ask,bid,")
    run, _ = check(HEADER + GOOD + swapped + GOOD, "--output", tmp_path / "out.csv")
    assert (run.code, [path.name for path in tmp_path.iterdir()]) == (2, ["in.csv"])


@pytest.mark.parametrize(
    ("more", "rule", "message"),
    [
        ((), "valid_sponsor_qoute", "did you mean 'valid_sponsor_quote'"),
        (("--on", "soon"), "max_spread", "--on must be a date"),
        (("--event", "x=2020-01-01"), "max_spread", "no event 'x'"),
        (("--column", "bdi=Geld"), "max_spread", "does not read"),
    ],
)
def test_bad_usage_is_told_once_and_not_for_each_row(check, more, rule, message):
    run, _ = check(HEADER + GOOD, *more, rule=rule)
    assert (run.code, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize("row", ["2023-04-28,95\n", "2023-04-28,95,5,90,90\n"])
def test_a_misshapen_row_is_refused_again_when_the_output_is_checked(check, row):
    header = "date,continuous_rate,auction_rate,volatility_rate\n"
    first, rows = check(header + row, rule="sponsor_requirements_met")
    assert column(rows, "date") == [row.strip()]
    second, rows = check(first.out, rule="sponsor_requirements_met")
    assert (first.code, second.code, column(rows, "value")) == (2, 2, [""])


def test_csv_as_input_suits_the_excel_that_saved_the_input_and_can_be_checked_again(check):
    content = "Datum;Liquidity Class;Reference Price\n08.01.2021;2;7,125\n"
    first, _ = check(content, rule="max_spread", form="csv-as-input")
    header, row = first.out.splitlines()
    assert header.startswith("\ufeffDatum;Liquidity Class;Reference Price;value;")
    assert row.startswith("08.01.2021;2;7,125;0,24 EUR;")
    assert check(first.out, rule="max_spread", form="csv-as-input")[0].out == first.out


def test_a_date_column_with_a_remark_is_never_passed_over_in_silence(check):
    content = HEADER.replace("date", "Datum (TT.MM.JJJJ)") + GOOD
    assert '--column "date=Datum (TT.MM.JJJJ)"' in check(content)[0].err
    assert "may be meant as date" in check(content, "--on", "2020-02-03")[0].err


@pytest.mark.parametrize(
    "words",
    [
        "check xetra valid_sponsor_quote examples/quotes.csv --instruments",
        f"audit {T7} --closes",
        "eval xetra min_continuous_rate --on 2021-01-08 --inputs",
        "list xetra --on",
    ],
)
def test_an_empty_option_is_not_one_left_out(check, cli, words):
    assert cli(*words.split(), "").code == 2


def test_a_workbook_can_be_answered_for_german_excel(cli, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["date", "liquidity_class", "reference_price", "section"])
    book.active.append(["08.01.2021", 2, 7.5, "4.2"])
    book.save(path := tmp_path / "in.xlsx")
    run = cli("check", "xetra", "max_spread", path, "--format=csv-as-input", "--decimal=comma")
    assert run.out.splitlines()[1].startswith("08.01.2021;2;7,5;4.2;0,24 EUR;")


@pytest.mark.parametrize("rows", [1, 9_000], ids=["small", "large"])
@pytest.mark.parametrize("total", ["2021-01-08,Total,2,43", "Summe,,4,43"])
def test_a_total_is_no_row_to_judge(cli, tmp_path, total, rows):
    lines = ["date,isin,liquidity_class,reference_price", *["2021-01-08,DE000EXAMP10,2,21"] * rows]
    (tmp_path / "q.csv").write_text("\n".join([*lines, total]))
    run = cli("check", "xetra", "max_spread", tmp_path / "q.csv", "--format", "csv")
    assert (run.code, len(run.out.splitlines())) == (0, rows + 1)
    assert f":{rows + 2}: this total is left out" in run.err


@pytest.mark.parametrize(("zone", "day"), [("", "2020-02-04"), ("+01:00", "2020-02-03")])
def test_a_fix_time_is_in_utc(cli, tmp_path, zone, day):
    (tmp_path / "q.csv").write_text(
        f"time,liquidity_class,reference_price\n20200203-23:30:00{zone},2,21"
    )
    run = cli("check", "xetra", "max_spread", tmp_path / "q.csv")
    assert day in run.out


def test_a_delta_table_is_refused(cli, tmp_path):
    (tmp_path / "_delta_log").mkdir()
    assert "a Delta table" in cli("check", "xetra", "max_spread", tmp_path).err
