"""The API page. Its file lists the public names in tables, and the site shows their docstrings."""

import json
import re
from typing import NamedTuple

PATH = "reference/api.md"
_TABLE = re.compile(r"^\| Name \| What it is \| Members \|\n(?:\|.*\n)+", re.MULTILINE)
_ROW = re.compile(r"^\| `([\w.]+)` \|.*\|(.*)\|$", re.MULTILINE)


class Entry(NamedTuple):
    """A public name. `members` is None if all that do not begin with an underscore are public."""

    name: str
    members: list[str] | None


def entries(markdown: str) -> list[Entry]:
    """
    >>> entries("| `fwbrules.Book` | A rulebook. | `on`, `history` |")
    [Entry(name='fwbrules.Book', members=['on', 'history'])]
    """
    return [
        Entry(name, None if members.strip() == "all" else re.findall(r"`(\w+)`", members))
        for name, members in _ROW.findall(markdown)
    ]


def with_docstrings(markdown: str) -> str:
    """The page, with an instruction to mkdocstrings in place of each row of its tables."""
    return _TABLE.sub(lambda table: "".join(map(_instruction, entries(table[0]))), markdown)


def _instruction(entry: Entry) -> str:
    if entry.members is None:
        return f"::: {entry.name}\n\n"
    options = {"members": entry.members or False, "inherited_members": bool(entry.members)}
    return f"::: {entry.name}\n    options: {json.dumps(options)}\n\n"
