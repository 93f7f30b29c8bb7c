import decimal

import pytest

from fwbrules.tables import Column

SEGMENTS = ("prime_standard", "scale", "2", "+")


def cell(read, text, kind, **more):
    (row,) = read(f"x;other\n{text};a\n", Column("x", kind, **more)).rows
    return row["x"] if isinstance(row, dict) else row


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("21,50 €", "21.50 EUR"),
        ("€21.50", "21.50 EUR"),
        ("-EUR 21.50", "-21.50 EUR"),
        ("93%", "93 %"),
        ("93\u00a0%", "93 %"),
        ("250 bp", "250 bp"),
        ("1.234.567", "1234567"),
        ("1,234,567.5", "1234567.5"),
        ("1 234,5", "1234.5"),
        ("1'234.50", "1234.50"),
        ("0.804", "0.804"),
        ("1234,567", "1234.567"),
        ("\u22123,10", "-3.10"),
        ("+,5", "0.5"),
        ("2,5E+06", "2500000"),
        ("1.234e-2", "0.01234"),
    ],
)
def test_a_number_has_one_canonical_form_in_any_decimal_context(read, text, expected):
    with decimal.localcontext(prec=2):
        assert cell(read, text, "number") == expected


@pytest.mark.parametrize(
    "text",
    ["n/a", "-", ".", "NaN", "inf", "#DIV/0!", "1.23.4", "1,23,456", "21 50", "04.02.2020", "1_0"],
)
def test_what_is_no_number_is_refused(read, text):
    assert cell(read, text, "number") == f"2: x must be a number (got {text})"


@pytest.mark.parametrize("text", ["1e999999999", "9" * 101, "9" * 5000])
def test_a_huge_number_is_refused(read, text):
    assert "at most 100" in cell(read, text, "number")


def test_a_bare_column_drops_its_own_unit_and_refuses_another(read):
    assert cell(read, "2,5 €", "number", unit="EUR", bare=True) == "2.5"
    assert "in EUR, not in USD" in cell(read, "$2.5", "number", unit="EUR", bare=True)


@pytest.mark.parametrize("header", ["xlm (%)", "XLM [in %]", "xlm %", "XLM in %"])
def test_a_unit_in_the_header_is_the_unit_of_bare_numbers(read, header):
    rows = read(f"{header}\n1,5\n90 bp\n", Column("xlm", "number", unit="bp")).rows
    assert rows == [{"xlm": "1.5 %"}, {"xlm": "90 bp"}]


@pytest.mark.parametrize(
    "text",
    [
        "2020-02-14",
        "2020/2/14",
        "20200214",
        "14.02.2020",
        "14. 2. 20",
        "14/02/2020",
        "2/14/2020",
        "14-Feb-20",
        "14. Februar 2020",
        "Friday, February 14, 2020",
        "14.02.2020 00:00",
    ],
)
def test_a_date_is_read_as_people_write_it(read, text):
    assert cell(read, text, "date") == "2020-02-14"


@pytest.mark.parametrize("text", ["30.02.2020", "43865", "14 Foo 2020", "2020-02-14T23:30Z"])
def test_what_is_no_day_is_refused(read, text):
    assert cell(read, text, "date").startswith("2: x must be a da")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2021-03-01T08:44:22.123456789+01:00", "2021-03-01T08:44:22.123456789+01:00"),
        ("2021-03-01 08:44:22Z", "2021-03-01T08:44:22+00:00"),
        ("2021-03-01T08:44:22-0500", "2021-03-01T08:44:22-05:00"),
        ("01.03.2021 8:44:22,404", "2021-03-01T08:44:22.404"),
        ("3/13/2021 12:05 AM", "2021-03-13T00:05:00"),
        ("01.03.2021", "2021-03-01"),
    ],
)
def test_a_time_keeps_its_fraction_and_its_offset(read, text, expected):
    assert cell(read, text, "datetime") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [("Prime Standard", "prime_standard"), ("SCALE", "scale"), ("LC-2", "2"), ("+", "+")],
)
def test_a_word_takes_its_declared_spelling(read, text, expected):
    assert cell(read, text, "word", choices=SEGMENTS) == expected


@pytest.mark.parametrize("text", ["-2", "2.5", "0.2", "A2", "prime"])
def test_a_word_is_not_bent_to_fit(read, text):
    assert "must be one of" in cell(read, text, "word", choices=SEGMENTS)
