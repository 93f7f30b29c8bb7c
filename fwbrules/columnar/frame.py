"""`fwbrules.frames.evaluate`: frames of each kind in, the same kind out."""

import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from os import PathLike
from typing import Any, TypeVar

import polars as pl

from fwbrules.columnar.answers import Days, days_of, judge
from fwbrules.columnar.compiled import Answers
from fwbrules.columnar.expressions import decimal_places
from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book, Day
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import (
    InputError,
    NotInForce,
    RulebookError,
    Undetermined,
    excerpt,
    expect,
    suggestion,
)
from fwbrules.loading.books import as_book
from fwbrules.tables import from_pandas
from fwbrules.tables.header import near_miss
from fwbrules.tables.parquet import is_arrow, scan_arrow
from fwbrules.values.literals import unit_of
from fwbrules.values.moments import to_date
from fwbrules.values.numbers import EXACT
from fwbrules.values.period import Period

# The columns that `evaluate` adds.


_DECIMAL_DIGITS = 38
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
    "fingerprint": (pl.String(), lambda answer: answer.fingerprint),
}


def cells(name: str, answers: Sequence[Answer]) -> list[Any]:
    """What the column `name` holds for each answer."""
    if name != "value":
        return list(map(COLUMNS[name][1], answers))
    values = (answer.value for answer in answers)
    return [str(value) if isinstance(value, Period) else value for value in values]


def series(name: str, answers: Sequence[Answer], yes_or_no: bool) -> pl.Series:
    values = cells(name, answers)
    if name != "value":
        dtype = COLUMNS[name][0]
    else:
        dtype = pl.Boolean() if yes_or_no else _value_type(values)
    if dtype == _WORDS:  # Polars is slow to build many lists
        place = {words: n for n, words in enumerate(dict.fromkeys(map(tuple, values)))}
        lists = pl.Series(name, [list(words) for words in place], dtype)
        return lists.gather([place[tuple(words)] for words in values])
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
        if digits + places <= _DECIMAL_DIGITS:
            return pl.Decimal(_DECIMAL_DIGITS, places)
    if len(kinds) == 1:
        return _TYPES.get(kinds.pop(), pl.Object())
    return pl.Object() if kinds else pl.Null()


Frame = TypeVar("Frame")


def evaluate(
    book: Book | str | PathLike[str],
    rule: str,
    frame: Frame,
    *,
    on: Day,
    events: Mapping[str, Day] | None = None,
    strict: bool = False,
    known_on: Day | None = None,
    accept: Collection[str] = (),
    extras: Iterable[str] = (),
    prefix: str = "",
) -> Frame:
    """A Polars, pandas or Arrow frame with the columns `value`, `failures` and `error` added.

    Each row is answered as `Rules.evaluate` would answer it, from the columns that are named as
    inputs. `on` is a day, or the name of a column of days. `unit` is added too if the values have
    one. `extras` may ask for `unit`, `caveats`, `error_type`, `text` and `fingerprint`, and
    `prefix` goes before the name of each added column.

    >>> quotes = pl.DataFrame({"liquidity_class": [2, 2], "reference_price": [21.5, 7.99]})
    >>> evaluate("xetra", "max_spread", quotes, on="2021-01-08").select("value", "unit").rows()
    [(Decimal('3.00'), '%'), (Decimal('0.24'), 'EUR')]
    """
    expect("extras", extras, Iterable, "the names of columns")
    expect("prefix", prefix, str, "text")
    if was_arrow := is_arrow(frame):
        frame = scan_arrow(frame).collect()  # type: ignore[assignment]
    stance = Stance(events=events, strict=strict, known_on=known_on, accept=accept)
    job = _Job(as_book(book), rule, _column_names(frame), on, stance, extras, prefix)
    result: Any
    if isinstance(frame, pl.DataFrame):
        result = job.on_polars(frame)
    elif isinstance(frame, pl.LazyFrame):
        result = job.on_lazy(frame)
    else:
        result = job.on_pandas(frame)
    return result.to_arrow() if was_arrow else result  # type: ignore[no-any-return]


def _column_names(frame: Any) -> list[str]:
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        return frame.collect_schema().names()
    if from_pandas.is_pandas(frame):
        if frame.columns.nlevels > 1:
            raise InputError("the frame's columns have several levels; give each a single name")
        return from_pandas.column_names(frame)
    raise InputError(
        f"frame must be a Polars, pandas or Arrow frame (got a {type(frame).__name__})"
    )


def _warn_of_slips(book: Book, inputs: Iterable[str], columns: Sequence[str]) -> None:
    """An input with a default is not missed, so a misspelt column would change answers unseen."""
    unread = set(map(str, columns)) - book.input_names - book.rule_names
    for name in inputs:
        if name not in columns and (column := near_miss(name, sorted(unread))):
            message = f"the column '{column}' is not read; did you mean '{name}'?"
            warnings.warn(message, stacklevel=4)


class _Job:
    """One call's arguments, checked before any row is read."""

    def __init__(
        self,
        book: Book,
        rule: str,
        columns: Sequence[str],
        on: Day,
        stance: Stance,
        extras: Iterable[str],
        prefix: str,
    ) -> None:
        self.book = book
        self.rule = rule
        self.columns = columns
        self.prefix = prefix
        self.rules_on = partial(book.on, **stance)
        self.on: Rules | str = on if isinstance(on, str) and on in columns else self._day(on)
        # Any day will do to refuse a misspelt rule or event.
        inputs = (self.on if isinstance(self.on, Rules) else self.rules_on(date.max)).inputs(rule)
        _warn_of_slips(book, inputs, columns)
        self.yes_or_no = book.is_all_of(rule)
        self.extras = [extras] if isinstance(extras, str) else list(map(str, extras))
        for name in self.extras:
            if name not in COLUMNS:
                known = ", ".join(COLUMNS)
                raise InputError(f"no extra column '{excerpt(name)}'; there are: {known}")
        self._names(with_unit=False)

    def _day(self, on: Day) -> Rules:
        try:
            to_date(on)
        except ValueError:
            hint = suggestion(excerpt(on), map(str, self.columns))
            raise InputError(
                "on must be a date, written as YYYY-MM-DD, or the name of a column "
                f"(got {excerpt(on)}){hint}"
            ) from None
        return self.rules_on(on)

    def _names(self, with_unit: bool) -> list[str]:
        names = dict.fromkeys(["value", *["unit"] * with_unit, "failures", "error", *self.extras])
        for name in names:
            if self.prefix + name in self.columns:
                raise InputError(
                    f"the frame already has a column '{self.prefix}{name}'; "
                    "rename it, or pass a prefix for the added columns"
                )
        return list(names)

    def _days(self, frame: pl.DataFrame) -> Days:
        if isinstance(self.on, Rules):
            return Days.all_on(self.on, frame.height)
        return days_of(self.book, self.rules_on, frame[self.on])

    def _answers(self, frame: pl.DataFrame) -> tuple[Answers, list[str]]:
        """The answers, and the columns that show them."""
        if not frame.height:
            found = Answers.none(0)
        else:
            inputs = frame.drop(name for name in frame.columns if name not in self.book.input_names)
            found = judge(self.rule, inputs, self._days(frame))
        return found, self._names(any(unit_of(answer.exact) for answer in found.answers))

    def on_polars(self, frame: pl.DataFrame) -> pl.DataFrame:
        (positions, answers), names = self._answers(frame)
        tables = (series(name, answers, self.yes_or_no) for name in names)
        added = spread([t.alias(self.prefix + t.name) for t in tables], positions)
        return frame.hstack(added) if frame.width else added

    def on_lazy(self, frame: pl.LazyFrame) -> pl.LazyFrame:
        if not self.yes_or_no:  # the type of `value` depends on the rows
            return self.on_polars(frame.collect()).lazy()
        schema = self.on_polars(pl.DataFrame(schema=frame.collect_schema())).schema
        return frame.map_batches(
            self.on_polars,
            schema=schema,
            streamable=True,
            predicate_pushdown=False,
            projection_pushdown=False,
        )

    def on_pandas(self, frame: Any) -> Any:
        wanted = {*self.book.input_names, self.on if isinstance(self.on, str) else ""}
        (positions, answers), names = self._answers(from_pandas.to_polars(frame, wanted))
        columns = {self.prefix + name: cells(name, answers) for name in names}
        truths = [self.prefix + "value"] if self.yes_or_no else []
        return from_pandas.with_columns(frame, positions, columns, truths)
