import random

import pytest

from fwbrules.tables import Column, open_table

pytest.importorskip("polars")
from fwbrules.columnar.scanning import NotPlain, scan

COLUMNS = [Column(name, required=True) for name in "abc"]


def scanned(path):
    with open_table(path, COLUMNS) as table:
        return [row for rows in scan(table, table.positions) for row in rows.iter_rows()]


def test_rows_keep_their_lines(tmp_path):
    path = tmp_path / "table.csv"
    path.write_bytes(b'Title\r\na,b,c\r\n\r\n1,"x, ""y""",\r\n,,\r\n"",ok,3')
    assert scanned(path) == [(4, "1", 'x, "y"', None), (6, None, "ok", "3")]


@pytest.mark.parametrize(
    "rows", ['1,"x,y",3\n1,2\n', "1,2,3,4\n1,2\n", "1,2,3\n1,2,3,4\n", ",,\n1\n", '1,"x\ny",3\n']
)
def test_a_misshapen_row_is_left_to_the_row_reader(tmp_path, rows):
    path = tmp_path / "table.csv"
    path.write_text(f"a,b,c\n{rows}")
    with pytest.raises(NotPlain):
        scanned(path)


def test_what_is_scanned_is_what_the_row_reader_reads(tmp_path):
    dice, path, agreed = random.Random(1), tmp_path / "table.csv", 0
    cells = ["1", "é", "", '"x,y"', '""'] * 6 + ['"', "1,", "\r", "\n", ' "x"', '"x"y', ",,"]
    for _ in range(300):
        lines = [",".join(dice.choices(cells, k=dice.choice([2, 3, 3, 3, 3]))) for _ in range(2)]
        path.write_bytes("\n".join(["a,b,c", *lines]).encode())
        try:
            found = scanned(path)
        except NotPlain:
            continue
        with open_table(path, COLUMNS) as table:
            assert not any(row.error for row in table), lines
            assert found == [(row.line, *(cell or None for cell in row.cells)) for row in table]
        agreed += 1
    assert agreed > 50
