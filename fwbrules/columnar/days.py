"""Rows judged each by the rules of its own day."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import cache

import polars as pl

from fwbrules.columnar.distinct import distinct
from fwbrules.columnar.expressions import POSITION
from fwbrules.columnar.judging import judge
from fwbrules.columnar.running import Answers
from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError
from fwbrules.tables.dates import as_iso
from fwbrules.tables.parquet import legible
from fwbrules.values.moments import named_date


def judge_by_day(
    book: Book, rules_on: Callable[[date], Rules], rule: str, frame: pl.DataFrame, column: str
) -> Answers:
    """A row whose day is missing, unreadable or before the book has that as its error."""
    day, cells = distinct(_as_days(legible(frame[column]), book))
    days = list(_rules(book, cache(rules_on), column, cells))
    in_force = {position: r for position, r in enumerate(days) if isinstance(r, Rules)}
    # Days with the same version and caveats are compiled once.
    keys = [(r.version, r.caveats) if isinstance(r, Rules) else None for r in days]
    groups = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    group = pl.Series([groups[key] for key in keys], dtype=POSITION).gather(day)
    inputs = frame.select(name for name in frame.columns if name in book.input_names)
    positions = pl.zeros(len(frame), POSITION, eager=True)
    answers: list[Answer] = []
    for key, number in groups.items():
        rows = group == number
        if not rows.any():
            continue
        if key is None:
            errors = [Answer.lacking(r) if isinstance(r, Error) else Answer() for r in days]
            found = Answers(day.filter(rows), errors)
        else:
            part = inputs.filter(rows) if inputs.width else inputs
            found = judge(in_force, day.filter(rows), rule, part)
        positions.scatter(rows.arg_true(), found.positions + len(answers))
        answers += found.answers
    return Answers(positions, answers)


def _as_days(column: pl.Series, book: Book) -> pl.Series:
    if isinstance(column.dtype, pl.Datetime):
        if column.dtype.time_zone and book.timezone:
            column = column.dt.convert_time_zone(book.timezone)
        column = column.dt.date()
    if column.dtype == pl.Date and not column.is_between(date.min, date.max).all():
        raise InputError(f"{column.name} has a year outside 1 to 9999; is its time unit right?")
    return column


def _rules(
    book: Book, rules_on: Callable[[date], Rules], column: str, cells: list[object]
) -> Iterator[Rules | Error]:
    for cell in cells:
        try:
            if cell is None:
                raise InputError(f"{column} is missing, so the row has no rules")
            yield rules_on(named_date(column, as_iso(cell), book.timezone))
        except Error as error:
            yield error
