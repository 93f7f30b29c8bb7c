"""What a file does not settle is named, with its line and the option that settles it."""

import io

import openpyxl
import pytest

from fwbrules.errors import InputError
from fwbrules.tables import Column, Table, TableOptions, open_records

A, B, DAY = Column("a", "number"), Column("b", "number"), Column("day", "date")


@pytest.mark.parametrize("content", ["a;b\n1.000;5\n", "a,b\n1.000,5\n", 'a,b\n"1,000",5\n'])
def test_a_lone_thousand_is_ambiguous(read, content):
    (row,) = read(content, A, B).rows
    assert row.startswith("2: a is ambiguous")
    assert "--decimal" in row


@pytest.mark.parametrize(("decimal", "expected"), [("point", "1.000"), ("comma", "1000")])
def test_the_option_settles_a_number(read, decimal, expected):
    assert read("a\n1.000\n", A, decimal=decimal).rows == [{"a": expected}]


def test_a_number_against_the_option_is_an_error(read):
    assert "with a decimal comma" in read("a\n21.50\n", A, decimal="comma").rows[0]


@pytest.mark.parametrize(
    ("content", "b"),
    [("a,b\n21.836,5\n", "5"), ("a;b\n21,836;5\n", "5"), ("a;b\n21,836;1.500\n", "1500")],
)
def test_three_decimals_after_the_mark_that_goes_with_the_delimiter_are_a_price(read, content, b):
    assert read(content, A, B).rows == [{"a": "21.836", "b": b}]


@pytest.mark.parametrize(
    "content", ["a;b\n21.836;5\n", "a\tb\n21,836\t5\n", 'a,b\n"21,836",1.500\n', "a;b\n1,000;5\n"]
)
def test_three_decimals_settle_nothing_elsewhere(read, content):
    assert "a is ambiguous" in read(content, A, B).rows[0]


def test_a_column_that_is_not_read_never_overrules_the_delimiter(read):
    assert read("a;section\n21,836;4.2\n", A).rows == [{"a": "21.836"}]
    assert "ambiguous" in read("a;section\n1.000;4.2\n", A).rows[0]


@pytest.mark.parametrize("between", [0, 5_000])
def test_the_last_line_settles_the_first(read, between):
    content = "a;b;day\n1.000;5;03/04/2021\n" + "1;1;\n" * between + "7;2,5;04/13/2021\n"
    assert read(content, A, B, DAY).rows[0] == {"a": "1000", "b": "5", "day": "2021-03-04"}


def test_a_column_that_is_not_read_settles_a_number_as_a_last_resort(read):
    assert read("a;price\n1.000;2,5\n", A).rows == [{"a": "1000"}]
    assert read("a;b;version\n1.000;2,5;1.2\n", A, B).rows[0]["a"] == "1000"


def test_conflicting_evidence_settles_nothing_and_is_warned_of(read):
    table = read("a;other\n1.000;0.5\n2.5;\n2,5;\n", A)
    assert "ambiguous" in table.rows[0]
    assert "line 3 has a decimal point and line 4 a decimal comma" in table.warnings[0]


def test_a_shifted_row_is_no_evidence(read):
    assert "ambiguous" in read("a;b\n1.000;5\nx;2,5;7\n", A, B).rows[0]


def test_day_and_month_are_not_guessed(read):
    (row,) = read("day\n03/04/2021\n", DAY).rows
    assert "2021-04-03 with --date-order dmy and 2021-03-04 with --date-order mdy" in row
    assert read("day\n03/04/2021\n", DAY, date_order="dmy").rows == [{"day": "2021-04-03"}]
    assert read("day\n03/03/2021\n", DAY).rows == [{"day": "2021-03-03"}]


def test_a_wanted_column_may_not_appear_twice(read):
    with pytest.raises(InputError, match=":1: columns 1 and 3 are both named a"):
        read("a,b,A\n1,2,3\n", A, B)
    assert read("a,x,x\n1,2,3\n", A).rows == [{"a": "1"}]


def test_a_name_wins_over_an_alias_and_the_option_over_both(read):
    column = Column("a", "number", aliases=("x",))
    assert read("x,a,y\n1,2,3\n", column).rows == [{"a": "2"}]
    assert read("x,a,y\n1,2,3\n", column, columns={"a": "Y"}).rows == [{"a": "3"}]


def test_a_header_repeated_by_joining_files_is_passed_over_with_a_warning(read):
    table = read("a,b\n1,2\n\ufeffa,b\n3,4\n", A, B)
    assert table.rows == [{"a": "1", "b": "2"}, {"a": "3", "b": "4"}]
    assert ":3: the header is repeated" in table.warnings[0]


def test_a_second_header_in_another_order_stops_the_file(read):
    with pytest.raises(InputError, match=":3: a second header"):
        read("a,b\n1,2\nb,a\n3,4\n", A, B)


@pytest.mark.parametrize("row", ["21,50,7,x", "21,50,7,", "21", '"21,7,x'])
def test_a_misshapen_row_is_an_error_of_its_own(read, row):
    first, bad, last = read(f"a,b,note\n1,2,\n{row}\n3,4,\n", A, B).rows
    assert (first, last) == ({"a": "1", "b": "2"}, {"a": "3", "b": "4"})
    assert bad.startswith("3: ")


def test_a_row_may_leave_off_its_last_cells_with_a_warning(read):
    table = read("note,a,b\nx,1,2\nx,3\nx,4\n", A, B)
    assert table.rows == [{"a": "1", "b": "2"}, {"a": "3"}, {"a": "4"}]
    (warning,) = table.warnings
    assert ":3: this is the first row with fewer cells" in warning


@pytest.mark.parametrize("last", [Column("b", required=True), Column("b", choices=("none",))])
def test_a_cell_that_is_cut_off_does_not_pass_for_none(read, last):
    assert "the row has 2 cells and the header 3" in read("note,a,b\nx,3\n", A, last).rows[0]


def test_a_delimiter_at_the_end_of_every_row_is_no_shift(read):
    assert read("a,b\n1,2,\n3,4,\n", A, B).rows == [{"a": "1", "b": "2"}, {"a": "3", "b": "4"}]


def test_a_bad_json_line_is_an_error_of_its_own(read):
    rows = read('{"a": 1}\n{"a": \n{"a": 1, "a": 2}\n[1]\n{"a": 1.000}\n', A).rows
    assert [row[:2] for row in rows[1:4]] == ["2:", "3:", "4:"]
    assert (rows[0], rows[4]) == ({"a": "1"}, {"a": "1.000"})


def test_two_delimiters_that_fit_need_the_option(read):
    with pytest.raises(InputError, match="--delimiter"):
        read("a;x,b\n1;2,3\n", A, B)


def test_mixed_encodings_need_the_option(read):
    content = ("a,name\n1,ü\n" + "1,x\n" * 200).encode() + "2,ü\n".encode("cp1252")
    with pytest.raises(InputError, match=r":203: .*--encoding"):
        read(content, A)
    assert len(read(content, A, encoding="cp1252").rows) == 202


def test_a_missing_column_is_named_with_its_near_miss(read):
    with pytest.raises(InputError, match="lacks the column bid_size; is 'bid_sze' meant"):
        read("a,bid_sze\n1,2\n", A, Column("bid_size", required=True))


@pytest.mark.parametrize(
    "header", ["stresed_market", "Stressed", "stressed_market (y/n)", "Market Stressed Flag"]
)
def test_a_slip_in_an_optional_header_is_refused_until_it_is_settled(read, header):
    content, flag = f"a,{header}\n1,true\n", Column("stressed_market", "boolean")
    with pytest.raises(InputError, match=r":1: the column .* may be meant as stressed_market"):
        read(content, A, flag)
    (row,) = read(content, A, flag, columns={flag.name: header}).rows
    assert row == {"a": "1", "stressed_market": "true"}
    assert read(content, A, flag, columns={flag.name: ""}).rows == [{"a": "1"}]


def test_a_longer_name_over_other_cells_is_no_slip(read):
    assert read("a,max_spread_unit\n1,EUR\n", A, Column("max_spread", "number")).rows == [
        {"a": "1"}
    ]


def test_a_name_that_means_something_else_is_no_slip(tmp_path):
    (tmp_path / "t.csv").write_text("a,opening_auction_rate\n1,80\n")
    with open_records(tmp_path / "t.csv") as source:
        columns = [A, Column("auction_rate", "number")]
        table = Table(source, columns, TableOptions(), other_names=["opening_auction_rate"])
        assert ([row.values for row in table], table.warnings) == ([{"a": "1"}], [])


RATE = Column("rate", "number", unit="%")


@pytest.mark.parametrize("cells", ["0.93 1", "0,5", "0.93 95%", "0 " * 500 + "9.3e-1"])
def test_rates_that_all_lie_between_0_and_1_are_refused(read, cells):
    with pytest.raises(InputError, match=r":1: rate lies wholly between 0 and 1.*'rate \(%\)'"):
        read("\n".join(["rate", *cells.split()]), RATE)


@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("rate\n0.93\n93", "0.93"),
        ("rate\n0.5%", "0.5 %"),
        ("rate\n0\n0", "0"),
        ("rate (%)\n0.93", "0.93 %"),
        ("rate,fingerprint\n0.48,3f2a", "0.48"),
    ],
)
def test_a_unit_or_our_own_form_settles_a_small_rate(read, content, first):
    assert read(content, RATE).rows[0] == {"rate": first}


def test_another_rate_does_not_settle_a_small_one(read):
    with pytest.raises(InputError, match="rate lies wholly between 0 and 1"):
        read("other,rate\n93,0.85\n91,1\n", Column("other", "number", unit="%"), RATE)


@pytest.mark.parametrize("first", ["utf-8", "cp1252"])
@pytest.mark.parametrize("between", [1, 70_000])
def test_files_joined_from_two_encodings_are_refused_in_either_order(read, first, between):
    second = "cp1252" if first == "utf-8" else "utf-8"
    content = "a,name\n1,Müller\n".encode(first) + b"1,x\n" * between + "2,5 €\n".encode(second)
    line = 2 if first == "cp1252" else between + 3
    with pytest.raises(InputError, match=rf":{line}: .*--encoding"):
        read(content, A)


@pytest.mark.parametrize(("advised", "own"), [("cp850", "cp850"), ("utf-16", "cp1252")])
def test_a_code_page_that_is_named_for_another_file_holds_for_this_one(read, advised, own):
    content = "name\nMüller, „Groß“\n".encode(own, "ignore").replace(b",", b"")
    table = read(content, Column("name"), fallback=TableOptions(encoding=advised))
    assert table.rows[0]["name"].startswith("Müller ")


@pytest.mark.parametrize("content", ["note,a,b\nx,1,2\nx,3", "note,a,b\nx,1,2\n3,4\nx,5,6\n"])
def test_a_lone_short_row_is_refused_as_it_was_cut_or_has_lost_a_cell(read, content):
    assert read(content, A, B).rows[1].startswith("3: the row has 2 cells and the header 3")


@pytest.mark.parametrize("option", ["decimal", "date_order", "delimiter", "encoding"])
def test_a_bad_option_is_named(option):
    with pytest.raises(InputError, match="--" + option.replace("_", "-")):
        TableOptions(**{option: "hex"})


@pytest.mark.parametrize("first", ["a,b\n1,2\n", "a;b\n1;2\n", "Title\nb,a\n1,2\n3,4\n"])
def test_a_later_header_with_more_columns_does_not_hide_the_rows_above_it(read, first):
    line = first.count("\n") + 1
    with pytest.raises(InputError, match=f":{line}: a second header"):
        read(first + "a,b,day\n5,6,2021-01-08\n", A, B, DAY)


@pytest.mark.parametrize("row", ["1;2,5;03/04/2021", "1;n/a;2021-01-08"])
def test_a_row_that_was_sorted_above_the_header_is_refused(read, row):
    with pytest.raises(InputError, match=r":2: this looks like a row.* on line 3"):
        read(f"Title\n{row}\na;b;day\n3;4;\n", A, B, DAY)


@pytest.mark.parametrize(
    "title", ["Quotes,,", "2021,,", "Prices,Prices,When", "a,b,", "Total,7,", "As of,08.01.2021,"]
)
def test_a_title_or_the_upper_half_of_a_header_is_no_row(read, title):
    table = read(f"{title}\na,b,day\n3,4,\n", A, B, DAY)
    assert (table.rows, table.warnings) == ([{"a": "3", "b": "4"}], [])


def test_a_sheet_with_one_column_more_does_not_hide_the_others(read):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        for title, header in sheets.items():
            sheet = book.create_sheet(title)
            sheet.append(header.split())
            sheet.append([1, 2])
        book.save(stream := io.BytesIO())
        return stream.getvalue()

    with pytest.raises(InputError, match=r"\(Jan, Feb\); choose one with --sheet"):
        read(workbook(Jan="a b", Feb="a b day"), A, B, DAY)
    assert read(workbook(Notes="day", Feb="a b day"), A, B, DAY).rows == [{"a": "1", "b": "2"}]


def test_two_stray_quotation_marks_do_not_swallow_the_rows_between_them(read):
    first, middle, last = read('a,b,c,note\n1,2,,"\n3,4,,\n5,6,,"\n', A, B).rows
    assert middle == {"a": "3", "b": "4"}
    assert (first, last) == tuple(f"{n}: a quotation mark is not closed" for n in (2, 4))
    assert read('a,b,c,note\n1,2,,"one,\ntwo"\n', A, B).rows == [{"a": "1", "b": "2"}]
