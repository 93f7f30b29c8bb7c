"""From the rows of a table to questions: a day, and the inputs of a rule."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any, NamedTuple, Protocol, runtime_checkable

from fwbrules.checking.input_columns import columns_for, inputs_of, structure
from fwbrules.engine.book import Book, Day
from fwbrules.errors import InputError, excerpt, expect
from fwbrules.tables import Column, OpenFile, Row, Table, TableOptions, name_key, open_records
from fwbrules.tables.options import DAY_HEADERS, is_total
from fwbrules.values.moments import named_date

_TIME_HEADERS = ("day", "timestamp", "datetime", "time", "zeitstempel", "zeit")
_FIX_TIME = re.compile(r"[0-9]{8}-[0-9:.]+")


@runtime_checkable
class Directory(Protocol):
    """A file that gives the inputs of each ISIN, such as `read_instruments` reads."""

    @property
    def file(self) -> str: ...

    @property
    def on(self) -> date | None: ...

    def find(self, isin: str, day: date, currency: str | None = None) -> Mapping[str, Any]: ...


class Question(NamedTuple):
    """What a row asks, or the `error` that keeps it from asking anything."""

    row: Row
    on: date | None
    inputs: dict[str, Any]
    error: InputError | None
    empty_cells: tuple[str, ...] = ()
    """The inputs with `empty_fails` that the row leaves empty, or gives as 0."""

    @property
    def line(self) -> int:
        return self.row.line

    @property
    def isin(self) -> str | None:
        return self.row.values.get("isin")


class Questions:
    """The questions of an open file. `warnings` and `last_day` are complete after the last."""

    def __init__(
        self,
        source: OpenFile,
        books: Sequence[Book],
        rule: str,
        on: Day | None,
        instruments: Directory | None,
        options: TableOptions,
        known_on: Sequence[date | None],
    ) -> None:
        declared = inputs_of(books, rule, known_on)
        self._rule = rule
        self._timezone = books[0].timezone
        self._on = None if on is None else named_date("--on", on, self._timezone)
        self._instruments = instruments
        self._names = {each.name for each in declared}
        self._lists = {each.name for each in declared if each.kind == "list"}
        self._other_day: int | None = None
        self._on_is_used = False
        self.last_day: date | None = None
        keys = [
            Column("date", "datetime", aliases=DAY_HEADERS + (() if on else _TIME_HEADERS)),
            Column("isin", required=instruments is not None),
            *([] if instruments is None else [Column("currency", aliases=("währung",))]),
        ]
        columns = [*columns_for(declared), *(key for key in keys if key.name not in self._names)]
        for ours in options.columns:
            if name_key(ours) not in {name_key(column.name) for column in columns}:
                raise InputError(f"--column names {excerpt(ours)}, which {rule} does not read")
        self.table = table = Table(source, columns, options)
        if on is None and "date" not in table.positions:
            near = table.near_miss(keys[0])
            remedy = f'read one with --column "date={near}"' if near else "add one"
            message = f"there is no date column; {remedy}, or name the day with --on"
            raise InputError(message, table.name, table.header_line)
        if table.first_line is None:
            raise InputError("there is no row below the header", table.name, table.header_line)
        self._doubts = [
            f"{table.name}: {name} is in FIX's form, which is in UTC, but is read as local time; "
            "write a Z after each time"
            for name in (r.column.name for r in table.readers if r.column.kind == "datetime")
            if table.delimiter and _FIX_TIME.fullmatch(table.first_cell(name))
        ]
        self._first_total: int | None = None
        nullable = {each.name for each in declared if each.nullable}
        self._nullable = {name: at for name, at in table.positions.items() if name in nullable}
        voiding = {each.name for each in declared if each.empty_fails}
        self._voiding = {name: at for name, at in table.positions.items() if name in voiding}
        mixed = nullable & {each.name for each in declared if not each.nullable}
        self.is_flat = instruments is None and not (self._lists | mixed) & table.positions.keys()
        """Whether each cell is one input, and an empty one means the same on every day."""

    def __iter__(self) -> Iterator[Question]:
        return self.of(self.table)

    def day_of(self, text: str | None) -> date | None:
        return named_date("date", text, self._timezone) if text else self._on

    def note(self, day: date, *, undated: bool) -> None:
        """Count in a day of rows that were answered elsewhere."""
        self.last_day = max(day, self.last_day or day)
        self._on_is_used |= undated

    def of(self, rows: Iterable[Row]) -> Iterator[Question]:
        last_text, last_day = None, self._on
        for row in rows:
            day = None
            label = row.cells[0].strip() if row.error and row.cells else row.values.get("isin")
            if is_total(label):
                self._first_total = self._first_total or row.line
                continue
            try:
                if (text := row.values.get("date")) != last_text:
                    last_text, last_day = text, self.day_of(text)
                self._on_is_used |= not text
                if row.error:
                    yield Question(row, last_day if text else None, {}, row.error)
                    continue
                if (day := last_day) is None:
                    raise InputError("date is empty; fill it, or name the day with --on")
                self.last_day = max(day, self.last_day or day)
                question = Question(row, day, self._inputs(row, day), None, self._empty(row))
            except InputError as error:
                located = InputError(error.message, self.table.name, row.line)
                question = Question(row, day, {}, located)
            yield question

    def _inputs(self, row: Row, day: date) -> dict[str, Any]:
        inputs: dict[str, Any] = row.values
        if self._instruments is not None:
            inputs = {**self._instrument(self._instruments, row, day), **inputs}
        inputs = {name: value for name, value in inputs.items() if name in self._names}
        for name, place in self._nullable.items():
            if place not in row.omitted:
                inputs.setdefault(name, None)
        for name in self._lists:
            if isinstance(inputs.get(name), str):
                inputs[name] = structure(name, inputs[name])
        return inputs

    def _empty(self, row: Row) -> tuple[str, ...]:
        return tuple(
            name
            for name, place in self._voiding.items()
            if row.values.get(name, "").lstrip("0.")[:1] in ("", " ")
            if place not in row.omitted
        )

    def _instrument(self, instruments: Directory, row: Row, day: date) -> dict[str, Any]:
        if "isin" not in row.values:
            raise InputError("isin is empty")
        if instruments.on not in (None, day):
            self._other_day = self._other_day or row.line
        return dict(instruments.find(row.values["isin"], day, row.values.get("currency")))

    @property
    def unused_on(self) -> date | None:
        """`on`, if every row so far has a date of its own."""
        return None if self._on_is_used else self._on

    @property
    def warnings(self) -> list[str]:
        table, warnings = self.table, self.table.warnings + self._doubts
        if self._first_total:
            warnings.append(f"{table.name}:{self._first_total}: this total is left out")
        if self._rule in table.positions:
            warnings.append(
                f"{table.name}:{table.header_line}: the column {self._rule} supplies the answer "
                "itself wherever it is filled; rename it to have the rule derive it"
            )
        if self._instruments is not None and self._other_day:
            warnings.append(
                f"{table.name}:{self._other_day}: this row is of another day than "
                f"{self._instruments.file} ({self._instruments.on}), whose limits may not hold then"
            )
        return warnings


@contextmanager
def open_questions(
    path: str | os.PathLike[str],
    books: Sequence[Book],
    rule: str,
    *,
    on: Day | None = None,
    instruments: Directory | None = None,
    options: TableOptions | None = None,
    known_on: Sequence[date | None] = (),
) -> Iterator[Questions]:
    """Open a file whose columns are the inputs that `rule` has in any version of `books`.

    A `date` column gives each row's day, else `on`. With `instruments`, each row's `isin` fills
    in the inputs that the row leaves empty.
    """
    expect("instruments", instruments, Directory | None, "what read_instruments returns")
    options = options or TableOptions()
    with open_records(path, options) as source:
        yield Questions(source, books, rule, on, instruments, options, known_on)
