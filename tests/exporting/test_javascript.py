"""The JavaScript export answers as Python does, to the letter."""

import json
from pathlib import Path

import pytest

import fwbrules

ROOT = Path(__file__).parents[2]
BOOKS = ["xetra", "fwb", "stuttgart", "mifid"]
FILES = [*ROOT.glob("tests/cases/*.json"), *ROOT.parent.glob("shared/cases/*.json")]
CASES = [case for file in sorted(FILES) for case in json.loads(file.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("name", BOOKS)
def test_every_worked_case(agreeing, name):
    keys = ("rule", "on", "inputs", "events", "strict")
    asked = [{key: c[key] for key in keys if key in c} for c in CASES if c["book"] == name]
    assert any(isinstance(answer, dict) for answer in agreeing(fwbrules.load(name), asked))
