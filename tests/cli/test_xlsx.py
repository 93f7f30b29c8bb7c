from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from fwbrules import InputError
from fwbrules.cli import xlsx

EXAMPLES = Path(__file__).parents[2] / "examples"
CHECK = ("check", "xetra", "valid_sponsor_quote")


@pytest.fixture
def written(cli, tmp_path):
    """Runs a command, and gives its rows by column name and the lines of its second sheet."""

    def run(*arguments):
        assert cli(*arguments, "-o", tmp_path / "out.xlsx").code in (0, 1)
        results, about = openpyxl.load_workbook(tmp_path / "out.xlsx")
        assert results.freeze_panes == "A2"
        header, *rows = results.rows
        names = [cell.value for cell in header]
        return [dict(zip(names, row, strict=True)) for row in rows], list(about.values)

    return run


def values(row, names):
    return [row[name].value for name in names.split()]


def test_a_german_file_becomes_numbers_and_dates_and_its_text_stays_text(written, tmp_path):
    file = tmp_path / "q.csv"
    file.write_text(
        "Datum;liquidity_class;reference_price;bid;ask;bid_size;ask_size;=note;order\n"
        "03.02.2020;2;21,50;21,20;21,60;1.000;700;=1+1;007\n"
        "04.02.2020;2;21,50;21,20000000000000001;21,90;700;700;#N/A;\x07\uffff\n"
    )
    (first, second), about = written(*CHECK, file)
    assert values(first, "Datum bid bid_size value") == [datetime(2020, 2, 3), 21.2, 1000, True]
    assert values(first, "=note order") == ["=1+1", "007"]
    assert values(second, "bid order") == ["21.20000000000000001", r"\x07\uffff"]
    assert {row["=note"].data_type for row in (first, second)} == {"s"}
    assert ("first day", datetime(2020, 2, 3)) in about
    assert ("fingerprint", second["fingerprint"].value) in about
    assert any(item == "caveat" and text.startswith("inferred: ") for item, text in about)


def test_a_workbook_of_answers_can_be_checked_again(cli, written, tmp_path):
    written(*CHECK, EXAMPLES / "quotes.csv")
    assert cli(*CHECK, tmp_path / "out.xlsx").err == "5 rows: 3 passed, 2 failed, 0 undetermined\n"


def test_limits_are_numbers_that_show_their_unit_and_serve_as_instruments(cli, written, tmp_path):
    t7, quotes = EXAMPLES / "t7-instruments.csv", EXAMPLES / "instrument-quotes.csv"
    rows, about = written("limits", t7)
    assert values(rows[1], "max_spread min_quote_size") == [3, 349]
    assert rows[1]["max_spread"].number_format == '0" %"'
    assert ("day", datetime(2021, 7, 30)) in about
    again = cli(*CHECK, quotes, "--instruments", tmp_path / "out.xlsx")
    assert again.out == cli(*CHECK, quotes, "--instruments", t7).out


def test_a_list_names_its_day_and_draft(written):
    draft = EXAMPLES / "draft-circular.yaml"
    rows, about = written("list", "xetra", "--on", "2021-01-08", "--with", draft)
    assert "max_spread" in [row["rule"].value for row in rows]
    assert {("day", datetime(2021, 1, 8)), ("draft", str(draft))} <= set(about)
    assert ("caveat", "none") not in about
    assert written("list")[0][0]["verified_through"].is_date


def test_an_impact_has_both_versions(written):
    impact = ("--rule", "min_quote_size", "--impact", EXAMPLES / "quotes.csv")
    rows, about = written("diff", "xetra", "2020-02-03", "2020-02-04", *impact)
    assert values(rows[0], "line reference_price before after") == [2, 21.5, 700, 349]
    assert dict(about)["fingerprint"] != dict(about)["fingerprint, before"]


@pytest.mark.parametrize("more", [(), ("--problems",)])
def test_more_rows_than_a_sheet_holds_are_refused(cli, tmp_path, monkeypatch, more):
    monkeypatch.setattr(xlsx, "_ROWS", 2)
    code, _, err = cli(*CHECK, EXAMPLES / "quotes.csv", *more, "-o", tmp_path / "out.xlsx")
    assert (code, "rows that a sheet holds" in err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize(
    "value", ["{=1+1}", "<r>bold</r>", "https://example.org", " 1 ", datetime(1900, 1, 1, 9, 30)]
)
def test_a_cell_reads_back_as_it_was_given(tmp_path, value):
    with (tmp_path / "out.xlsx").open("wb") as stream:
        xlsx.write(stream, [["cell"], [value]], [])
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx")["Results"]["A2"]
    assert (cell.value, cell.hyperlink) == (value, None)
    assert cell.data_type != "f"


def test_text_that_no_cell_holds_is_refused_and_not_cut(tmp_path):
    with (tmp_path / "out.xlsx").open("wb") as stream, pytest.raises(InputError, match="row 2"):
        xlsx.write(stream, [["cell"], ["x" * 32_768]], [])
