"""Answers as the columns of a frame."""

from collections.abc import Callable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import polars as pl

from fwbrules.columnar.expressions import decimal_places
from fwbrules.engine.answer import Answer
from fwbrules.errors import (
    InputError,
    NotInForce,
    RulebookError,
    Undetermined,
)
from fwbrules.tables.distinct import POSITION
from fwbrules.values.literals import unit_of
from fwbrules.values.numbers import EXACT
from fwbrules.values.period import Period

DECIMAL_DIGITS = 38
_WORDS = pl.List(pl.String)
_TYPES: dict[type, pl.DataType] = {
    bool: pl.Boolean(),
    str: pl.String(),
    date: pl.Date(),
    datetime: pl.Datetime("us"),
    time: pl.Time(),
}


def _error_type(answer: Answer) -> str | None:
    kinds = (InputError, RulebookError, NotInForce, Undetermined)
    return next((kind.__name__ for kind in kinds if isinstance(answer.error, kind)), None)


COLUMNS: dict[str, tuple[pl.DataType, Callable[[Answer], Any]]] = {
    "unit": (pl.String(), lambda answer: unit_of(answer.exact)),
    "failures": (_WORDS, lambda answer: list(answer.failures)),
    "error": (pl.String(), lambda answer: answer.error and str(answer.error)),
    "error_type": (pl.String(), _error_type),
    "caveats": (_WORDS, lambda answer: [str(caveat) for caveat in answer.caveats]),
    "text": (pl.String(), lambda answer: None if answer.error else answer.text),
    "outcome": (pl.String(), lambda answer: answer.outcome),
    "passed": (pl.Boolean(), lambda answer: answer.passed),
    "fingerprint": (pl.String(), lambda answer: answer.fingerprint),
}
"""Each column but `value`: its type, and its cell for an answer."""


def cells(name: str, answers: Sequence[Answer]) -> list[Any]:
    """What the column `name` holds for each answer."""
    if name != "value":
        return list(map(COLUMNS[name][1], answers))
    values = (answer.value for answer in answers)
    return [str(value) if isinstance(value, Period) else value for value in values]


def series(name: str, answers: Sequence[Answer]) -> pl.Series:
    """The column `name`, with a cell for each answer."""
    values = cells(name, answers)
    if name == "value":
        return value_series(name, values)
    dtype = COLUMNS[name][0]
    if dtype != _WORDS:
        return pl.Series(name, values, dtype)
    # Polars is slow to build many lists, so each is built once.
    places = {words: at for at, words in enumerate(dict.fromkeys(map(tuple, values)))}
    lists = pl.Series(name, [list(words) for words in places], dtype)
    return lists.gather(pl.Series([places[tuple(words)] for words in values], dtype=POSITION))


def value_series(name: str, values: Sequence[Any]) -> pl.Series:
    dtype = _value_type(values)
    if isinstance(dtype, pl.Decimal):  # Polars makes a null of one with too many trailing zeros
        values = [value if value is None else EXACT.normalize(value) for value in values]
    return pl.Series(name, values, dtype)


def spread(tables: Sequence[pl.Series], positions: pl.Series) -> pl.DataFrame:
    """The entry of each table at each position."""
    if any(table.dtype == pl.Object for table in tables) or positions.is_empty():
        return pl.DataFrame([table.gather(positions) for table in tables])
    columns = [
        pl.lit(table).gather(pl.first())
        if table.count()
        else pl.lit(None, table.dtype).alias(table.name)
        for table in tables
    ]
    return positions.alias("").to_frame().lazy().with_columns(columns).drop("").collect()


def _value_type(values: Sequence[Any]) -> pl.DataType:
    """The type that holds every value unchanged; `Object` if Polars has none."""
    present = [value for value in values if value is not None]
    kinds = set(map(type, present))
    if kinds == {Decimal}:
        places = decimal_places(present)
        digits = max(0, *(value.adjusted() + 1 if value else 0 for value in present))
        if digits + places <= DECIMAL_DIGITS:
            return pl.Decimal(DECIMAL_DIGITS, places)
    if len(kinds) == 1:
        return _TYPES.get(kinds.pop(), pl.Object())
    return pl.Object() if kinds else pl.Null()
