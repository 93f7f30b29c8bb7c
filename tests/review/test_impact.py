import csv
import json
import sys

import pytest

import fwbrules

HEADER = "desk,tier,reference_price,bid,ask,size\n"
TIGHT = "a,2,10,10.00,10.10,400\n"
WIDE = "=b,2,10,10.00,10.25,400\n"  # exactly 2.5 %: the old limit, and beyond the new 2 %
PENNY = "c,2,0.50,0.50,0.52,1500\n"  # its limit was unknown
BAD = "d,2,10,n/a,10.10,400\n"


@pytest.fixture
def sides(example_book):
    book = fwbrules.load(example_book)
    return book.on("2024-02-29"), book.on("2024-03-01")


@pytest.fixture
def run(cli, example_book, tmp_path):
    def impact(rows, *more, header=HEADER):
        file = tmp_path / "rows.csv"
        file.write_text(header + rows, encoding="utf-8")
        days = "2024-02-29", "2024-03-01"
        return cli("diff", example_book, *days, "--rule", "valid_quote", "--impact", file, *more)

    return impact


def test_only_the_rows_that_change_are_listed_with_why(run):
    text = run(TIGHT + WIDE).out
    assert "The answer changes for 1 of 2 rows: 1 newly failing, 1 unchanged, 0 undet" in text
    assert text.split("\n\n")[2].splitlines()[2:] == [
        "Line 3: true → false",
        "  Maximum spread: 2.5 % → 2 %",
        "  fails spread: 0.25 EUR, but must be at most 0.2 EUR",
    ]


def test_a_rows_own_date_is_ignored_without_a_word_of_on(run):
    found = run(f"2023-06-01,{WIDE}", header=f"date,{HEADER}")
    assert (found.code, found.err) == (1, "")


@pytest.mark.parametrize(
    ("rows", "code"), [(TIGHT, 0), (WIDE, 1), (WIDE + PENNY, 3), (BAD + WIDE + PENNY, 2)]
)
def test_the_status_is_that_of_the_worst_row(run, rows, code):
    assert run(rows).code == code


def test_strict_leaves_a_row_that_rests_on_a_reading_without_an_answer(cli, tmp_path):
    (file := tmp_path / "rows.csv").write_text("liquidity_class,reference_price\n2,21.50\n")
    arguments = "xetra", "2020-02-03", "2020-02-04", "--rule", "max_spread", "--impact", file
    assert cli("diff", *arguments).code == 1
    run = cli("diff", *arguments, "--strict")
    assert (run.code, "Line 2: undetermined → 3 %" in run.out) == (3, True)


def test_a_bad_row_hides_no_other(run):
    data = json.loads(run(BAD + WIDE + PENNY, "--format", "json").out)
    assert [(row["line"], row["turn"]) for row in data["rows"]] == [
        (3, "newly_failing"),
        (4, "newly_answered"),
    ]
    assert data["errors"] == [{"line": 2, "message": "bid must be a number (got n/a)"}]
    assert (data["counts"]["rows"], data["counts"]["changed"]) == (3, 2)
    assert [change["rule"] for change in data["changes"]] == ["max_spread"]


@pytest.mark.parametrize("rule", ["valid_quote", "max_spread"])
def test_a_long_file_goes_through_polars_with_the_same_answers(run, monkeypatch, rule):
    rows = TIGHT + WIDE + PENNY + BAD + "e,2,10,10.00,10.25,1\nf,1,10,10,10.01,900\n"
    long = (rows + TIGHT * 100) * 100
    with_polars = run(long, "--rule", rule, "--format", "json").out
    assert json.loads(with_polars)["counts"]["changed"] >= 200
    monkeypatch.setitem(sys.modules, "polars", None)
    assert run(long, "--rule", rule, "--format", "json").out.split("\n") == with_polars.split("\n")


def test_the_same_number_in_another_unit_is_another_value(write_book):
    text = "a: {{title: A, cite: §1, unit: '{0}', value: 2 {0}}}".format
    notice = f"source: text\neffective: 2024-06-01\nrules:\n  {text('bp')}"
    book = fwbrules.load(write_book(text("%"), "x: {title: X, unit: EUR}", notice=notice))
    (row,) = fwbrules.impact(book.on("2024-05-31"), book.on("2024-06-01"), "a", [{}])
    assert (row.old.text, row.new.text) == ("2 %", "2 bp")


def test_a_new_condition_is_a_cause_only_for_the_rows_that_it_decides(example_book, sides):
    (example_book / "floor.yaml").write_text(
        "source: handbook\neffective: 2024-03-01\nrules:\n  valid_quote:\n"
        "    {title: V, cite: §4, unless: halted, all_of: {size: size >= min_size,\n"
        "     spread: 'ask - bid <= amount(max_spread, bid)', floor: bid >= reference_price}}\n",
        encoding="utf-8",
    )
    new = fwbrules.in_force(example_book, on="2024-03-01")
    share = {"tier": 2, "reference_price": 10, "size": 400}
    rows = [{**share, "bid": 10, "ask": "10.25"}, {**share, "bid": 9, "ask": "9.01"}]
    wide, low = fwbrules.impact(sides[0], new, "valid_quote", rows)
    assert [cause.rule for cause in wide.causes] == ["max_spread"]
    assert [cause.rule for cause in low.causes] == ["valid_quote"]


def test_a_rows_own_date_does_not_pick_its_rules(run):
    assert "1 newly failing" in run("2020-01-01," + WIDE, header="date," + HEADER).out


def test_csv_keeps_the_rows_own_cells_as_text(run):
    (row,) = csv.DictReader(run(TIGHT + WIDE, "--format", "csv").out.splitlines())
    assert (row["line"], row["desk"], row["before"], row["after"]) == ("3", "'=b", "true", "false")


def test_the_memo_has_the_changes_and_the_rows(run):
    memo = run(WIDE, "--format", "markdown").out
    assert "### Maximum spread" in memo
    assert "Line 2: **true → false**" in memo


def test_a_long_impact_is_its_totals_and_a_few_rows(run):
    rows = "".join(f"X{n % 40},{WIDE}" for n in range(400)) + f"Y,{PENNY}"
    text = run(rows, header="isin," + HEADER).out
    words = [line.split() for line in text.splitlines()]
    assert text.splitlines()[3].startswith("The answer changes for 401 of 401 rows")
    assert ["Maximum", "spread", "[Notice", "7/24,", "no.", "1]", "400", "1"] in words
    assert ["X0", "10", "0"] in words and ["26", "more", "250", "1"] in words
    assert "5 of the 401 rows" in text and "Line 402, Y: undetermined" in text
    assert len(words) < 70
    assert len(run(rows, "--format", "csv", header="isin," + HEADER).out.splitlines()) == 402


def test_the_output_may_not_replace_the_rows(run, tmp_path):
    assert run(WIDE, "--output", tmp_path / "rows.csv").code == 2
    assert (tmp_path / "rows.csv").read_text(encoding="utf-8") == HEADER + WIDE


def test_mappings_serve_as_rows_and_any_rule_as_the_question(sides):
    rows = ({"tier": tier, "reference_price": 10, "isin": f"X{tier}"} for tier in (1, 2, 7))
    found = fwbrules.impact(*sides, "max_spread", rows)
    assert [(r.line, r.isin, r.old.text, r.new.text) for r in found] == [(2, "X2", "2.5 %", "2 %")]
    assert [error.line for error in found.errors] == [3]


def test_a_new_rule_answers_what_was_not_in_force(sides):
    (row,) = fwbrules.impact(*sides, "record_retention", [{}])
    assert (row.old.text, row.new.text) == ("not in force", "5 years")


def test_a_rule_that_only_a_draft_has():
    old = fwbrules.in_force("xetra", on="2021-01-08")
    new = fwbrules.load("xetra", "examples/house-limits.yaml").on("2021-01-08")
    (row,) = fwbrules.impact(old, new, "house_spread_share", [{}])
    assert (row.old.text, row.new.text) == ("not in force", "80 %")


def test_a_supplied_limit_hides_its_change_and_a_warning_says_so():
    book = fwbrules.load("xetra")
    quote = {"bid": 20, "ask": "20.70", "bid_size": 1, "ask_size": 1, "min_quote_size": 1}
    sides = book.on("2020-02-03"), book.on("2020-02-04")
    found = fwbrules.impact(*sides, "valid_sponsor_quote", [{**quote, "max_spread": "4 %"}])
    assert not found
    assert any("supply max_spread" in warning for warning in found.warnings)


@pytest.mark.parametrize("rows", [7, [7], {"tier": 1}])
def test_rows_must_be_mappings(sides, rows):
    with pytest.raises(fwbrules.InputError, match="mapping"):
        fwbrules.impact(*sides, "max_spread", rows)


def test_a_rule_that_only_passes_a_change_on_or_softens_it_is_no_cause(tmp_path):
    draft = tmp_path / "draft.yaml"
    draft.write_text(
        "source: {title: C}\neffective: 2026-03-02\nrules:\n"
        "  min_quote_volume: {title: Volume, cite: no. 1, value: 9000 EUR}\n"
        "  min_quote_size: {title: Size, cite: no. 2, unit: shares,\n"
        "    formula: floor(min_quote_volume / reference_price)}"
    )
    old, new = (fwbrules.load("xetra", extra).on("2026-03-02") for extra in ([], [draft]))
    quote = {"liquidity_class": 2, "bid": 20, "ask": "20.10", "bid_size": 400, "ask_size": 400}
    rows = [quote | {"reference_price": price} for price in ("20.00", "21.50")]
    found = fwbrules.impact(old, new, "valid_sponsor_quote", rows)
    assert [[cause.rule for cause in row.causes] for row in found] == [["min_quote_volume"]] * 2
