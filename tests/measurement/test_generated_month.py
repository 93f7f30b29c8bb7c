"""The month in `month/`, whose expected figures were computed apart from the product."""

import csv
import gzip
import io
import random

import pytest


def assert_reproduces(output, expected_file):
    with gzip.open(expected_file, "rt") as stream:
        expected = list(csv.DictReader(stream))
    rows = list(csv.DictReader(io.StringIO(output)))
    assert len(rows) == len(expected)
    for row, wanted in zip(rows, expected, strict=True):
        for name, cell in wanted.items():
            if cell.replace(".", "").isdigit():
                assert float(row[name]) == pytest.approx(float(cell), abs=1e-5), (name, wanted)
            else:
                assert row[name] == cell, (name, wanted)


def shuffled(path, target):
    """Rows of equal time and ISIN keep their order."""
    header, *rows = gzip.decompress(path.read_bytes()).decode().splitlines()
    dice, places = random.Random(6), {}
    rows.sort(key=lambda row: places.setdefault(tuple(row.split(",")[:2]), dice.random()))
    target.write_text("\n".join([header, *rows]))
    return target


@pytest.mark.parametrize("by", ["day", "month"])
@pytest.mark.parametrize("order", ["as logged", "shuffled"])
def test_the_expected_figures_and_verdicts_are_reproduced(run, month, tmp_path, by, order):
    tables = dict(month)
    if order == "shuffled":
        for name in ("quotes", "phases", "trades", "market"):
            tables[name] = shuffled(month[name], tmp_path / f"{name}.csv")
    result = run(tables, "--by", by, "--format", "csv")
    assert result.code == 1
    assert "warning" not in result.err
    assert_reproduces(result.out, month["quotes"].with_name(f"{by}s.csv.gz"))
