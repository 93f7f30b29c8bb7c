"""`fwbrules.frames.evaluate`: a frame of any kind in, the same kind out."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from os import PathLike
from typing import Any, TypeVar

import polars as pl

from fwbrules.columnar.answers import RulesByRow, days_of, judge
from fwbrules.columnar.compiled import AnswersByRow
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
from fwbrules.model.inputs import Input
from fwbrules.tables import from_pandas
from fwbrules.tables.distinct import POSITION
from fwbrules.tables.header import is_slip, near_miss
from fwbrules.tables.inputs import UNKNOWN_INPUTS
from fwbrules.tables.parquet import is_arrow, scan_arrow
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


Frame = TypeVar("Frame")

_FIRST_ROWS = 200
_ALWAYS_ADDED = ("value", "failures", "error", "caveats")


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
    """A Polars, pandas or Arrow frame with `value`, `failures`, `error` and `caveats` added.

    Each row is answered from the columns that are named as inputs, as `Rules.evaluate` would
    answer it. `on` is a day, or the name of a column of days. `unit` is added too if the values
    have one, and `passed` if true means a breach. `extras` may ask for those two, `outcome`,
    `error_type`, `text` and `fingerprint`. `prefix` goes before the name of each added column.

    >>> quotes = pl.DataFrame({"liquidity_class": [2, 2], "reference_price": [21.5, 7.99]})
    >>> evaluate("xetra", "max_spread", quotes, on="2021-01-08").select("value", "unit").rows()
    [(Decimal('3.00'), '%'), (Decimal('0.24'), 'EUR')]
    """
    expect("extras", extras, Iterable, "the names of columns")
    expect("prefix", prefix, str, "text")
    stance = Stance(events=events, strict=strict, known_on=known_on, accept=accept)
    call = FrameCall(book, rule, frame, on, stance)
    added = _Added(call, [extras] if isinstance(extras, str) else list(map(str, extras)), prefix)
    result: Any
    if from_pandas.is_pandas(frame):
        result = added.to_pandas(frame)
    elif isinstance(frame, pl.LazyFrame) and call.book.is_all_of(rule):
        result = added.to_lazy(frame)
    else:  # the type of `value` may depend on the rows, so a lazy frame is collected
        result = call.like_the_frame(added.to_polars(call.as_polars()))
    return result  # type: ignore[no-any-return]


class FrameCall:
    """The arguments of a call on a frame, checked before any row is answered."""

    def __init__(
        self, book: Book | str | PathLike[str], rule: str, frame: Any, on: Day, stance: Stance
    ) -> None:
        self.book = as_book(book)
        self.rule = rule
        self._given = frame
        self._frame = scan_arrow(frame).collect() if is_arrow(frame) else frame
        self.columns = _column_names(self._frame)
        self._rules_on = partial(self.book.on, **stance)
        self._on = on if isinstance(on, str) and on in self.columns else self._rules_of(on)
        # Any day will do to refuse a misspelt rule or event.
        rules = self._on if isinstance(self._on, Rules) else self._rules_on(date.max)
        self._refuse_slips(rules.inputs(rule))

    def _rules_of(self, on: Day) -> Rules:
        try:
            day = self.book.day(on)
        except InputError:
            hint = suggestion(excerpt(on), map(str, self.columns))
            raise InputError(
                "on must be a date, written as YYYY-MM-DD, or the name of a column "
                f"(got {excerpt(on)}){hint}"
            ) from None
        return self._rules_on(day)

    def _refuse_slips(self, inputs: Mapping[str, Input]) -> None:
        """An input with a default is not missed, so a misspelt column would change the answers."""
        unread = set(map(str, self.columns)) - self.book.input_names - self.book.rule_names
        for name in sorted(inputs.keys() - {self.rule, *self.columns}):
            column = near_miss(name, sorted(unread))
            if column and (is_slip(column, name) or self._holds_values_of(column, inputs[name])):
                raise InputError(
                    f"the column '{column}' may be meant as {name}; "
                    f"if so call it {name}, and if not give it a name less like it"
                )

    def _holds_values_of(self, column: str, declared: Input) -> bool:
        """Whether the first cell that is filled fits the input. An empty column may."""
        if column not in self.columns:
            return True
        head = self._frame.head(_FIRST_ROWS)
        if from_pandas.is_pandas(head):
            head = from_pandas.to_polars(head, [column])
        cells = head.lazy().select(pl.col(column)).collect().to_series().to_list()
        filled = [cell for cell in cells if cell is not None]
        try:
            if filled:
                declared.parse(filled[0])
        except InputError:
            return False
        return True

    def as_polars(self) -> pl.DataFrame:
        """The frame. Of one from pandas, only the columns that are read."""
        if isinstance(self._frame, pl.DataFrame | pl.LazyFrame):
            return self._frame.collect() if isinstance(self._frame, pl.LazyFrame) else self._frame
        day = [self._on] if isinstance(self._on, str) else []
        return from_pandas.to_polars(self._frame, {*self.book.input_names, UNKNOWN_INPUTS, *day})

    def like_the_frame(self, result: pl.DataFrame) -> Any:
        """A Polars frame as one of the kind that was given."""
        if is_arrow(self._given):
            return result.to_arrow()
        if from_pandas.is_pandas(self._given):
            import pandas as pd

            return pd.DataFrame(result.to_dict(as_series=False))
        return result.lazy() if isinstance(self._given, pl.LazyFrame) else result

    def inputs(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The columns that are read. The rule that is asked is always worked out."""
        read = {*self.book.input_names, UNKNOWN_INPUTS} - {self.rule}
        # A frame that was appended to row by row has a chunk for each, and every step would pay.
        return frame.drop(set(frame.columns) - read).rechunk()

    def days(self, frame: pl.DataFrame) -> RulesByRow:
        if isinstance(self._on, Rules):
            return RulesByRow.all_on(self._on, frame.height)
        return days_of(self.book, self._rules_on, frame[self._on].rechunk())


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


class _Added:
    """The columns that one call of `evaluate` adds."""

    def __init__(self, call: FrameCall, extras: Sequence[str], prefix: str) -> None:
        for name in extras:
            if name not in COLUMNS:
                known = ", ".join(COLUMNS)
                raise InputError(f"no extra column '{excerpt(name)}'; there are: {known}")
        self._call, self._prefix = call, prefix
        self._is_yes_or_no = call.book.is_all_of(call.rule)
        self._extras = list(extras)
        if call.book.on(date.max).version.verdict(call.rule) == "breach":
            self._extras.insert(0, "passed")  # since a true value is then no pass
        # The frame's own caveats, such as those of a measurement, stay beside the answer's.
        own, kept = f"{prefix}caveats", f"input_{prefix}caveats"
        self._renamed = {own: kept} if own in call.columns and kept not in call.columns else {}
        self._names(with_unit=False)

    def _names(self, *, with_unit: bool) -> list[str]:
        names = list(dict.fromkeys([*_ALWAYS_ADDED, *self._extras]))
        if with_unit:
            names = list(dict.fromkeys(["value", "unit", *names]))
        for name in names:
            column = self._prefix + name
            if column in self._call.columns and column not in self._renamed:
                raise InputError(
                    f"the frame already has a column '{column}'; "
                    "rename it, or pass a prefix for the added columns"
                )
        return names

    def _answers(self, frame: pl.DataFrame) -> tuple[AnswersByRow, list[str]]:
        """The answers, and the columns that show them."""
        call = self._call
        found = AnswersByRow.none(0)
        if frame.height:
            found = judge(call.rule, call.inputs(frame), call.days(frame))
        return found, self._names(with_unit=any(unit_of(it.exact) for it in found.answers))

    def to_polars(self, frame: pl.DataFrame) -> pl.DataFrame:
        (positions, answers), names = self._answers(frame)
        tables = {name: series(name, answers) for name in names}
        if self._is_yes_or_no:  # even if no row has an answer
            tables["value"] = tables["value"].cast(pl.Boolean)
        added = spread([it.alias(self._prefix + name) for name, it in tables.items()], positions)
        return frame.rename(self._renamed).hstack(added) if frame.width else added

    def to_lazy(self, frame: pl.LazyFrame) -> pl.LazyFrame:
        schema = self.to_polars(pl.DataFrame(schema=frame.collect_schema())).schema
        return frame.map_batches(
            self.to_polars,
            schema=schema,
            streamable=True,
            predicate_pushdown=False,
            projection_pushdown=False,
        )

    def to_pandas(self, frame: Any) -> Any:
        (positions, answers), names = self._answers(self._call.as_polars())
        columns = {self._prefix + name: cells(name, answers) for name in names}
        truths = [self._prefix + "passed"]
        if self._is_yes_or_no:
            truths.append(self._prefix + "value")
        renamed = frame.rename(columns=self._renamed)
        return from_pandas.with_columns(renamed, positions, columns, truths)
