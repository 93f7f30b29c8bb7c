"""The columns in which a table holds a book's inputs."""

import re
from collections.abc import Iterable

from fwbrules.model.inputs import Input
from fwbrules.tables.options import Column, Kind
from fwbrules.values.literals import Unknown, describe

UNKNOWN_INPUTS = "unknown_inputs"
"""The column that names the inputs which a row does not know, whatever their cells hold."""
MARKED_UNKNOWN = Unknown(f"the row names it under {UNKNOWN_INPUTS}")

# A date is read with its time, because only the book knows on which day a zoned time falls.
_KINDS: dict[str, Kind] = {
    "number": "number",
    "choice": "word",
    "boolean": "boolean",
    "date": "datetime",
    "datetime": "datetime",
}


def columns_for(inputs: Iterable[Input]) -> list[Column]:
    """A column for each name, which takes what any of its declarations does."""
    by_name: dict[str, list[Input]] = {}
    for declared in inputs:
        by_name.setdefault(declared.name, []).append(declared)
    return [_column(name, versions) for name, versions in by_name.items()]


def marked_names(cell: object) -> tuple[str, ...]:
    """The names in a cell of `unknown_inputs`, which is a list or any text that lists them.

    >>> marked_names("auction_rate | volatility_rate"), marked_names(None)
    (('auction_rate', 'volatility_rate'), ())
    """
    if cell is None:
        return ()
    if isinstance(cell, Iterable) and not isinstance(cell, str):
        return tuple(map(str, cell))
    return tuple(re.findall(r"\w+", str(cell)))


def _column(name: str, versions: list[Input]) -> Column:
    kinds = {_KINDS.get(declared.kind, "text") for declared in versions}
    kind = kinds.pop() if len(kinds) == 1 else "text"
    words = [describe(choice) for declared in versions for choice in declared.choices]
    if kind != "text" and any(declared.takes_none for declared in versions):
        words.append("none")
    units = {unit.symbol for declared in versions for unit in declared.units}
    return Column(
        name,
        kind,
        choices=tuple(dict.fromkeys(words)),
        unit=units.pop() if len(units) == 1 else None,
    )
