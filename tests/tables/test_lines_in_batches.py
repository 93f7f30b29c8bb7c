"""However its lines are broken, a file gives the same rows in batches as one by one."""

import random

import pytest

from fwbrules.tables import Column, open_table

scanning = pytest.importorskip("fwbrules.tables.scanning")

COLUMNS = [Column(name, required=True) for name in "abc"]
CELLS = ["1", "é", "", '"x,y"', '""'] * 6 + ['"', "1,", "\r", "\n", ' "x"', '"x"y', ",,"]


def test_batches_hold_what_the_row_reader_reads(tmp_path):
    dice, path = random.Random(1), tmp_path / "table.csv"
    for _ in range(100):
        lines = [",".join(dice.choices(CELLS, k=dice.choice([2, 3, 3, 3, 3]))) for _ in range(3)]
        path.write_bytes("\n".join(["Title", "a,b,c", *lines]).encode())
        with open_table(path, COLUMNS) as table:
            singly = [
                (row.line, row.error and row.error.message, *map(row.values.get, "abc"))
                for row in table
            ]
            batches = scanning.batches(table)
            assert [row for batch in batches for row in batch.frame().rows()] == singly, lines
