"""The columns in which a table holds a book's inputs."""

from collections.abc import Iterable

from fwbrules.model.inputs import Input
from fwbrules.tables.options import Column, Kind
from fwbrules.values.literals import describe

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
