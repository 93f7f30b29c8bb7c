"""Whatever the bytes, the only outcomes are rows or an `InputError`."""

import csv
import datetime as dt
import gzip
import io
import zipfile
from contextlib import suppress
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fwbrules.errors import InputError
from fwbrules.tables import Column, TableOptions, open_records, open_table
from fwbrules.tables.numbers import read_number

COLUMNS = [
    Column("n", "number", unit="%"),
    Column("d", "date"),
    Column("t", "datetime"),
    Column("b", "boolean"),
    Column("w", "word", choices=("1", "two")),
    Column("s"),
]
HEADERS = ["n,d,t,b,w,s\n", "n;d\n", "t\n", "n (%)\tw\n", "sep=;\n", '{"n":1}\n', '[{"n":1}', ""]
PIECES = [
    *',;\t|"\n\r.-/:+eTZ%€ {}[]\\\0\ufeff\x1a\u00a0²٣',
    *("1", "0", "12", "000", "2021", "1.000", "03/04/2021", "2020-02-04", " 09:00", "1e400"),
    *("n", "ja", "LC", "feb", '{"n":', '"d":', "null", "NaN", "\\ud800", "sep="),
]
texts = st.builds(
    lambda header, pieces: header + "".join(pieces),
    st.sampled_from(HEADERS),
    st.lists(st.sampled_from(PIECES), max_size=40),
)
encoded = st.builds(
    lambda text, encoding: text.encode(encoding, "replace"),
    texts,
    st.sampled_from(["utf-8", "utf-8", "utf-16", "utf-16-be", "cp1252"]),
)
options = st.builds(
    TableOptions,
    decimal=st.sampled_from([None, None, ".", ","]),
    date_order=st.sampled_from([None, None, "dmy", "mdy", "ymd"]),
    delimiter=st.sampled_from([None, None, None, ";", "e", "\\"]),
    encoding=st.sampled_from([None, None, None, "utf-16", "ascii", "utf-8-sig", "utf-7"]),
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "table"


def read_all(path, content, options=None):
    path.write_bytes(content)
    with suppress(InputError), open_records(path, options) as source:
        assert all(row.cells or row.fault for each in source.splittings for row in each.records())
    with suppress(InputError), open_table(path, COLUMNS, options) as table:
        for row in table:
            assert row.error or len(row.cells) == len(table.header)
            assert Decimal(row.values.get("n", "0").split()[0]).is_finite()
            assert dt.date.fromisoformat(row.values.get("d", "2020-01-01"))
            assert dt.datetime.fromisoformat(row.values.get("t", "2020-01-01"))
        assert table.positions
        assert all(warning.startswith(str(path)) for warning in table.warnings)


def damaged(content):
    def damage(place, length, patch):
        return content[:place] + patch + content[place + length :]

    patches = st.binary(max_size=3) | st.sampled_from([b"9", b"-", b"1e999", b"nan", b"99999999"])
    return st.builds(damage, st.integers(0, len(content)), st.integers(0, 4), patches)


def workbook_parts():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["n", "d", "t", "b"])
    book.active.append([0.5, dt.date(2020, 2, 4), dt.datetime(2020, 2, 4, 9), True])
    book.active["A2"].number_format = "0%"
    book.save(saved)
    with zipfile.ZipFile(saved) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


PARTS = workbook_parts()


@given(encoded | st.binary(max_size=60) | damaged(gzip.compress(b"n\n1\n", mtime=0)), options)
def test_any_bytes_give_rows_or_an_input_error(path, content, options):
    read_all(path, content, options)


@settings(max_examples=settings().max_examples // 4)
@given(st.sampled_from(["xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"]), st.data())
def test_a_damaged_workbook_gives_rows_or_an_input_error(path, part, data):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name, content in {**PARTS, part: data.draw(damaged(PARTS[part]))}.items():
            archive.writestr(name, content)
    read_all(path, saved.getvalue())


@given(st.from_regex(r"[0-9]{1,5}([.,][0-9]{1,4})?", fullmatch=True))
def test_the_short_cut_for_usual_numbers_changes_nothing(text):
    assert read_number(text) == read_number("+" + text)


@given(
    st.lists(st.tuples(st.decimals(-(10**9), 10**9, places=2), st.text('a,;"\n\tü ')), max_size=5),
    st.sampled_from(",;\t"),
    st.sampled_from([{}, {44: ".", 46: ","}, {44: ""}, {44: " ", 46: ","}]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_what_a_csv_writer_writes_is_read_back(path, rows, delimiter, marks, encoding):
    with path.open("w", encoding=encoding, newline="") as stream:
        cells = [(f"{number:,f}".translate(marks), text) for number, text in rows]
        csv.writer(stream, delimiter=delimiter).writerows([("n", "s"), *cells])
    with open_table(path, [Column("n", "number"), Column("s")]) as table:
        read = [(Decimal(row.values["n"]), row.values.get("s", "")) for row in table]
    assert read == [(number, text.strip()) for number, text in rows]
