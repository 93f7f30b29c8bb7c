"""An ordinary file, however it was saved, reads as the clean one does."""

import datetime as dt
import gzip
import io
import json
import sys

import openpyxl
import pytest

from fwbrules.errors import InputError
from fwbrules.tables import Column, TableOptions, open_records, open_table

COLUMNS = [
    Column("date", "date", required=True),
    Column("bid", "number"),
    Column("bid_size", "number"),
    Column("liquidity_class", "word", choices=("1", "2", "3")),
    Column("domestic", "boolean"),
    Column("name"),
]
CLEAN = (
    "date,bid,bid_size,liquidity_class,domestic,name\n"
    "2020-02-04,21.5,1000,2,true,Müller\n"
    "2020-02-13,1234.5,349,3,false,\n"
)
GERMAN = (
    "Date;Bid;Bid Size;Liquidity Class;Domestic;Name\r\n"
    "04.02.2020;21,5;1.000;LC2;ja;Müller\r\n"
    "13.02.20;1.234,5;349;3,0;FALSCH;\r\n"
)
EXPECTED = [
    {
        "date": "2020-02-04",
        "bid": "21.5",
        "bid_size": "1000",
        "liquidity_class": "2",
        "domestic": "true",
        "name": "Müller",
    },
    {
        "date": "2020-02-13",
        "bid": "1234.5",
        "bid_size": "349",
        "liquidity_class": "3",
        "domestic": "false",
    },
]
SAVED = {
    "clean": CLEAN.encode(),
    "german excel": GERMAN.encode("cp1252"),
    "utf-8 with a mark": GERMAN.encode("utf-8-sig"),
    "unicode text": GERMAN.replace(";", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "no last line end": CLEAN.strip().encode(),
    "sep line": ("sep=;\n" + GERMAN).encode(),
    "titles": ("Quotes, February;;;;;\nDate;04.02.2020\n;;;;;\n" + GERMAN).encode(),
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,\n  \n").encode(),
    "spaces": CLEAN.replace(",", " , ").encode(),
    "empty columns": CLEAN.replace("\n", ",,\n").encode(),
    "all quoted": "".join(
        '"' + line.replace(";", '","') + '"\n' for line in GERMAN.splitlines()
    ).encode(),
    "american": (
        "date,bid,bid_size,liquidity_class,domestic,name\n"
        '2/4/2020,21.5,"1,000",2,TRUE,Müller\n2/13/2020,"1,234.5",349,3,FALSE,\n'
    ).encode(),
    "json lines": (
        b'{"date": "2020-02-04", "bid": 21.5, "bid_size": 1e3, "liquidity_class": 2,'
        b' "domestic": true, "name": "M\\u00fcller"}\n\n'
        b'{"bid": "1234.5", "date": "2020-02-13", "bid_size": 349, "liquidity_class": "3",'
        b' "domestic": false, "name": null}\n'
    ),
    "gzip": gzip.compress(GERMAN.encode("cp1252")),
}


def values(path, columns=COLUMNS, **options):
    with open_table(path, columns, TableOptions(**options)) as table:
        return [row.error.message if row.error else row.values for row in table]


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_file_reads_as_the_clean_one(tmp_path, form):
    (tmp_path / "file").write_bytes(SAVED[form])
    assert values(tmp_path / "file") == EXPECTED


@pytest.mark.parametrize("form", ["german excel", "gzip"])
def test_standard_input_reads_as_a_file(monkeypatch, form):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SAVED[form])))
    assert values("-") == EXPECTED


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_reads_as_the_clean_file(tmp_path):
    rows = [
        ["Quotes"],
        [],
        [column.name for column in COLUMNS],
        [dt.datetime(2020, 2, 4), 21.500000000000004, 1000, 2, True, "Müller"],
        ["13.02.2020", "1.234,5", 349.0, "LC 3", False],
    ]
    assert values(workbook(tmp_path / "q.xlsx", Notes=[["read me"]], Data=rows)) == EXPECTED


@pytest.mark.parametrize(
    ("value", "number_format", "expected"),
    [(0.93, "0%", "93 %"), (0.07, "0.0%", "7 %"), (93, '0" %"', "93 %"), (1.125, "0.00", "1.125")],
)
def test_a_cell_formatted_as_per_cent_is_per_cent(tmp_path, value, number_format, expected):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = "rate", value
    book.active["A2"].number_format = number_format
    book.save(tmp_path / "r.xlsx")
    assert values(tmp_path / "r.xlsx", [Column("rate", "number")]) == [{"rate": expected}]


def test_two_sheets_that_fit_need_the_option(tmp_path):
    path = workbook(
        tmp_path / "q.xlsx", Jan=[["date"], ["2021-01-04"]], Feb=[["date"], ["2021-02-01"]]
    )
    with pytest.raises(InputError, match=r"Jan, Feb.*--sheet"):
        values(path)
    assert values(path, sheet="feb") == values(path, sheet="2") == [{"date": "2021-02-01"}]
    with pytest.raises(InputError, match="no sheet 'Mar'"):
        values(path, sheet="Mar")


def test_a_formula_without_a_result_is_not_an_empty_cell(tmp_path):
    rows = [["date", "bid"], ["2021-01-04", "=1+1"], ["2021-01-05", 2]]
    first, second = values(workbook(tmp_path / "q.xlsx", Data=rows))
    assert "no saved result" in first
    assert second == {"date": "2021-01-05", "bid": "2"}


def test_parquet_keeps_its_types(tmp_path):
    pl = pytest.importorskip("polars")
    frame = pl.DataFrame(
        {"date": [dt.date(2020, 2, 4)], "bid": [1.125], "bid_size": [None], "domestic": [True]}
    )
    frame.write_parquet(tmp_path / "q[1].parquet")
    expected = {"date": "2020-02-04", "bid": "1.125", "domestic": "true"}
    assert values(tmp_path / "q[1].parquet") == [expected]


def test_a_list_in_parquet_reads_as_json(tmp_path):
    pl = pytest.importorskip("polars")
    frame = pl.DataFrame({"orders": [[{"id": "a"}], None], "raw": [b"\xff", b"\xfe"]})
    frame.write_parquet(tmp_path / "q.parquet")
    assert values(tmp_path / "q.parquet", [Column("orders")]) == [{"orders": '[{"id":"a"}]'}, {}]


def test_parquet_without_polars_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "polars", None)
    (tmp_path / "q.parquet").write_bytes(b"PAR1....PAR1")
    with pytest.raises(InputError, match=r"frames extra.*\.\[frames\]"):
        values(tmp_path / "q.parquet")


def test_a_table_says_how_the_file_is_written(tmp_path):
    (tmp_path / "q.csv").write_bytes(("Quotes\n\n" + GERMAN).encode("cp1252"))
    with open_table(tmp_path / "q.csv", COLUMNS) as table:
        assert (table.delimiter, table.decimal) == (";", ",")
        assert (table.header_line, table.width, table.positions["bid"]) == (3, 6, 1)


def test_records_keep_their_first_line_and_repeated_names(tmp_path):
    (tmp_path / "r.csv").write_text('Report\nA;A\n"x\ny";1,5\nz;2,5\n')
    with open_records(tmp_path / "r.csv", TableOptions(delimiter=";")) as source:
        assert [record[:2] for record in source.splittings[0].records()] == [
            (1, ["Report"]),
            (2, ["A", "A"]),
            (3, ["x\ny", "1,5"]),
            (5, ["z", "2,5"]),
        ]


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("length", [3, 15_000])
def test_a_json_array_is_read_element_by_element(read, indent, length):
    elements = [{"a": n, "note": "], {" * 20} for n in range(length)] + [5]
    *rows, last = read(json.dumps(elements, indent=indent), Column("a", "number")).rows
    assert rows == [{"a": str(n)} for n in range(length)]
    assert last.startswith(f"{length + 1}: ")
