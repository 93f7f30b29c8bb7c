"""The frames of a table hold what iterating it gives."""

import random
from decimal import Decimal

import pytest

from fwbrules.errors import InputError
from fwbrules.tables import Column, TableOptions, open_table

pytest.importorskip("polars")
from fwbrules.tables import scanning

COLUMNS = [
    Column("time", "datetime", required=True),
    Column("price", "number", unit="EUR"),
    Column("side", "word", choices=("buy", "sell")),
    Column("note"),
]
TIMES = [
    *("2021-03-01T09:00:01.25", "2021-03-01 09:00:59Z", "2021-03-28T02:30:00", "2021-03-01"),
    *("2021-03-01T09:00:00.123456789+01:00", "20210301-08:00:00.123456789012", "1614585600123"),
    *("1614585600", "01.03.2021 9:05:00,5", "3/13/2021 9:05:07 PM", "2021.03.01D09:00:00.5"),
    *("09:00:01", "0D09:00:01.5", "2021-02-30T09:00:00", "2021-03-01T24:00:00", "9:00:60", ""),
]
PRICES = ["21.5", "21.836", "1000", "0.10", "", "21,5", "1.000", "-3", "1e2", "3 EUR", "x", "007"]
SIDES = ["buy", "SELL", "", " buy", "both"]
NOTES = ["", "é", '"x,y;z"', '""', '"a""b"', " a", '"', '"x"y', '"two\nlines"', "\r", "\ufeff"]


def random_file(dice):
    delimiter = dice.choice(",;")
    usual = [dice.choice(cells[:5]) for cells in (TIMES, PRICES, SIDES, NOTES)]
    usual[0], odd = dice.choice(TIMES), dice.choice([0, 0.02, 0.3])
    header = ["time", dice.choice(["price", "price (USD)"]), "side", "note", "date"]
    lines = [delimiter.join(header)]
    for _ in range(12):
        choices = zip(usual, (TIMES, PRICES, SIDES, NOTES), strict=True)
        cells = [dice.choice(others) if dice.random() < odd else cell for cell, others in choices]
        line = delimiter.join([*cells, "2021-03-01"])
        spoilt = ["", lines[0], delimiter * 4, line + delimiter, line[:12], "side,price,time"]
        lines.append(dice.choice(spoilt) if dice.random() < odd / 2 else line)
    return dice.choice(["\n", "\r\n"]).join(lines).encode()


def meaning(values):
    price = values.get("price")
    if price is not None and " " not in str(price):
        values = values | {"price": Decimal(str(price))}
    return {name: value for name, value in values.items() if value is not None}


def by_rows(table):
    for row in table:
        yield row.line, row.error and row.error.message, meaning(row.values), row.cells


def by_batches(table):
    for batch in scanning.batches(table):
        for entry, row in zip(batch.frame().to_dicts(), batch.rows(), strict=True):
            yield entry.pop("line"), entry.pop("error"), meaning(entry), row.cells


def read(path, options, way):
    found = []
    try:
        with open_table(path, COLUMNS, options) as table:
            found.extend(way(table))
            found.append(table.warnings)
    except InputError as error:
        found.append(str(error))
    return found


@pytest.mark.parametrize("seed", range(3))
def test_batches_agree_with_rows_on_messy_files(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("fwbrules.ceilings.ROW_LINES", 3)
    dice, path = random.Random(seed), tmp_path / "table.csv"
    for _ in range(50):
        monkeypatch.setattr(scanning, "CHUNK_BYTES", dice.choice([200, 10_000]))
        options = TableOptions(timezone=dice.choice([None, "Europe/Berlin"]))
        path.write_bytes(content := random_file(dice))
        assert read(path, options, by_batches) == read(path, options, by_rows), content


def test_only_the_odd_lines_go_through_the_row_reader(tmp_path):
    rows = [f"2021-03-01T09:00:{second:02},21.{second},buy,\n" for second in range(50)]
    rows[7], rows[20] = "2021-03-01T09:00:07,n/a,buy,\n", "2021-03-01T09:00:20,3\n"
    (path := tmp_path / "table.csv").write_text("Title\ntime,price,side,note\n" + "".join(rows))
    with open_table(path, COLUMNS) as table:
        (batch,) = scanning.batches(table)
    assert (len(batch), list(batch.odd)) == (50, [10, 23])


def test_times_that_are_canonical_and_times_that_are_not_may_share_a_column(tmp_path):
    times = ["2021-03-01T09:00:01.5", "2021-03-01T09:00:02,25", "2021-03-01 09:01:03", *TIMES[:5]]
    (path := tmp_path / "table.csv").write_text("time;price\n" + ";1\n".join([*times, ""]))
    found = read(path, TableOptions(), by_batches)
    assert [values["time"] for _, _, values, _ in found[:3]] == [
        "2021-03-01T09:00:01.5",
        "2021-03-01T09:00:02.25",
        "2021-03-01T09:01:03",
    ]
    assert found == read(path, TableOptions(), by_rows)
