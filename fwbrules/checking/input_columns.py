"""The columns in which a table holds a book's inputs."""

import json
from collections.abc import Iterable
from datetime import date
from typing import Any

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt, suggestion
from fwbrules.model.inputs import Input
from fwbrules.tables import Column, Kind
from fwbrules.values.literals import describe

# A date is read with its time, because only the book knows on which day a zoned time falls.
_KINDS: dict[str, Kind] = {
    "number": "number",
    "choice": "word",
    "boolean": "boolean",
    "date": "datetime",
    "datetime": "datetime",
}


def inputs_of(
    books: Iterable[Book], rule: str, known_on: Iterable[date | None] = ()
) -> list[Input]:
    """Each input that `rule` can read, in any version of any book, also as known on those days."""
    books = list(books)
    knowing = [book for book in books if rule in book.rule_names]
    if not knowing:
        hint = suggestion(rule, books[0].rule_names)
        raise InputError(f"no rule '{excerpt(rule)}' in {books[0].name}{hint}")
    days = dict.fromkeys([None, *known_on])
    versions = (rules for book in knowing for day in days for rules in book.every_version(day))
    return [declared for rules in versions for declared in rules.inputs(rule).values()]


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


def structure(name: str, text: str) -> Any:
    """The list that a cell holds as JSON. Its numbers stay text, so that none becomes a float."""
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError):
        raise InputError(f"{name} must be a list written as JSON (got {excerpt(text)})") from None
