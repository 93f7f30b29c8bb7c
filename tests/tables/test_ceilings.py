import gzip
import tracemalloc
import zipfile

import openpyxl
import pytest

from fwbrules import ceilings
from fwbrules.errors import InputError
from fwbrules.tables import Column, open_table

A = Column("a", "number")


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize("times", [1, 2])
def test_an_overlong_cell_spoils_only_its_row(read, quote, times):
    cell = quote + "x" * (ceilings.CELL_LENGTH * times + 1) + quote
    rows = read(f"a,note\n1,{cell}\n2,\n", A).rows
    assert rows == ["2: a cell is longer than 100,000 characters", {"a": "2"}]


def test_an_overlong_line_is_refused(read):
    with pytest.raises(InputError, match=":2: the line is longer"):
        read("a\n" + "1," * ceilings.ROW_LENGTH, A)


@pytest.mark.parametrize("empty", ["\n", ";;\r\n"])
def test_a_long_run_of_empty_rows_keeps_the_line_numbers_and_has_a_ceiling(read, empty):
    number = Column("a", "number")
    rows = read("a\n1\n" + empty * 100_000 + "x\n", number).rows
    assert rows == [{"a": "1"}, "100003: a must be a number (got x)"]
    with pytest.raises(InputError, match="2,000,000 rows are empty"):
        read("a\n1\n" + empty * 2_100_000, number)


def test_a_gzip_that_unpacks_out_of_all_proportion_is_refused(read):
    with pytest.raises(InputError, match="unpacks to more than 64 MiB"):
        read(gzip.compress(b"1\n" * 2**19) * 65, A)


def test_a_workbook_that_unpacks_out_of_all_proportion_is_refused(tmp_path, read):
    with zipfile.ZipFile(tmp_path / "b.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 9 * 2**20)
    with pytest.raises(InputError, match="unpacks to more than 8 MiB"):
        read((tmp_path / "b.xlsx").read_bytes(), A)


def test_an_endless_row_of_a_workbook_is_refused(tmp_path, read):
    with zipfile.ZipFile(tmp_path / "b.xlsx", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b"<row>" + b"<c/>" * 1_200_000 + b"</row>")
    with pytest.raises(InputError, match="a row unpacks to more than 4 MiB"):
        read((tmp_path / "b.xlsx").read_bytes(), A)


def test_a_sheet_of_cells_far_to_the_right_is_refused(tmp_path, read):
    book = openpyxl.Workbook()
    book.active["A1"] = "a"
    for row in range(2, 700):
        book.active[f"XFD{row}"] = 1
    book.save(tmp_path / "b.xlsx")
    with pytest.raises(InputError, match="cells are empty"):
        read((tmp_path / "b.xlsx").read_bytes(), A)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"x,y\n1,2\n", "no header names any of the columns a"),
        (gzip.compress(b"a\n1\n" * 100)[:-9], "cut short"),
        (b"PK\x03\x04 and no more", "not a readable XLSX"),
        (b"\xd0\xcf\x11\xe0 old", "save it as XLSX"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a table"),
        (b'[{"a": 1}, {"a": 2', "element 2 of the JSON array"),
        (b'[{"a": 1},]', "element 2 of the JSON array"),
        (b'[{"a": 1}] [{"a": 2}]', "text follows the JSON array"),
        (b"[ ]", "empty"),
        (b'{\n "a": 1\n}', "one JSON object"),
        (b'{"a": ' + b"[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_told_so(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, A)


@pytest.mark.parametrize("name", ["missing.csv", "nul\0l"])
def test_a_path_that_cannot_be_read_is_named(tmp_path, name):
    with pytest.raises(InputError, match="cannot read"), open_table(tmp_path / name, [A]):
        pass


def test_memory_does_not_grow_with_the_rows(tmp_path):
    def peak(rows):
        path = tmp_path / "rows.csv"
        path.write_text("a;note\n1.000;\n" + "".join(f"{n},5;{n:060}\n" for n in range(rows)))
        tracemalloc.start()
        try:
            with open_table(path, [A]) as table:
                assert sum(row.error is None for row in table) == rows + 1
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(34_000) < 1.3 * peak(17_000)  # both have more cells than a reader remembers
