"""The page on the file format says what the loader and the formulas really take."""

import json
from pathlib import Path
from string import ascii_lowercase

import pytest

from fwbrules.loading.schema import SCHEMA
from fwbrules.prose.voice import listed
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.kinds import TRUTH

PAGE = (Path(__file__).parents[2] / "docs/reference/format.md").read_text("utf-8")


def row(name, function):
    letters = ascii_lowercase[: len(function.takes)]
    arguments = ", ".join([*letters, "…"] if function.repeats else letters)
    takes = "; ".join(dict.fromkeys(listed(wanted, "or") for wanted in function.takes))
    marked = [f"*{letter}*" for letter in letters]
    words = function.words.format(*marked, all=listed(marked))
    result = f"whether {words}" if function.gives == TRUTH else words
    return f"| `{name}({arguments})` | {takes} | {result} |"


def test_the_table_of_functions_is_that_of_the_formulas():
    table = PAGE.partition("| Function | Takes | Result |\n|---|---|---|\n")[2].partition("\n\n")[0]
    assert table.splitlines() == [row(name, function) for name, function in FUNCTIONS.items()]


@pytest.mark.parametrize("part", ["book", "change", "rule", "input", "pages"])
def test_every_key_of_the_schema_is_described(part):
    keys = json.loads(SCHEMA.read_text("utf-8"))["$defs"][part]["properties"]
    assert [key for key in keys if f"`{key}`" not in PAGE and f"`{key}:" not in PAGE] == []
