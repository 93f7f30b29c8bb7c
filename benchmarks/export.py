"""`export --to json` of one banded table, as its bands double."""

import tempfile
from functools import partial
from pathlib import Path

import fwbrules
from benchmarks.harness import best_seconds, duration
from fwbrules.exporting.json_form import json_form

BOOK = """
title: Bands
verified_through: 2030-12-31
inputs:
  price: {title: Price, unit: EUR, above: 0}
  tier: {title: Tier, one_of: [1, 2, 3, 4]}
"""
RULES = """
source: {title: Table}
effective: 2024-01-01
rules:
  tick:
    title: Tick
    cite: §1
    table:
      rows: price
      columns: {tier: [1, 2, 3, 4]}
      values:
"""


def write_book(folder: Path, bands: int) -> None:
    keys = [f"from {number}0 EUR" for number in range(bands - 1, 0, -1)] + ["otherwise"]
    rows = [f"        {key}: [{n}.1, {n}.2, {n}.3, {n}.4]\n" for n, key in enumerate(keys)]
    (folder / "book.yaml").write_text(BOOK, encoding="utf-8")
    (folder / "rules.yaml").write_text(RULES + "".join(rows), encoding="utf-8")


def main() -> None:
    print("One table of four columns, with its test vectors")
    for bands in (10, 20, 40, 80):
        with tempfile.TemporaryDirectory() as folder:
            write_book(Path(folder), bands)
            export = partial(json_form, fwbrules.load(folder))
            (seconds,) = best_seconds(export, rounds=3)
            print(f"  {bands} bands: {duration(seconds)}, {len(export()['vectors'])} vectors")
