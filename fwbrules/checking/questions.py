"""The rows of a table as questions, each a day and the inputs of a rule, and their answers.

A question that fails never hides another.
"""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from functools import cache, cached_property, lru_cache, partial
from importlib.util import find_spec
from typing import Any, NamedTuple, Unpack

from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book, Day
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.empty_cells import answer_if_empty
from fwbrules.engine.record import answered, bare_record, refusal
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import InputError, NoAnswer, excerpt, expect, suggestion
from fwbrules.instruments import Instruments, file_on
from fwbrules.model.inputs import Input
from fwbrules.tables import Column, OpenFile, Row, Table, TableOptions, name_key, open_records
from fwbrules.tables.cells import CellReader
from fwbrules.tables.inputs import MARKED_UNKNOWN, UNKNOWN_INPUTS, columns_for, marked_names
from fwbrules.tables.options import DAY_HEADERS, is_total, or_detected
from fwbrules.values.dates import named_date
from fwbrules.values.literals import describe
from fwbrules.values.quantity import Quantity

_TIME_HEADERS = ("day", "timestamp", "datetime", "time", "zeitstempel", "zeit")
_LONG_FILE_BYTES = 200_000  # a smaller file is answered sooner than Polars is imported


class Question(NamedTuple):
    """What a row asks, or the `error` that keeps it from asking anything."""

    row: Row
    on: date | None
    inputs: dict[str, Any]
    error: InputError | None
    empty_cells: tuple[str, ...] = ()
    """The inputs with `empty_fails` that the row leaves empty, or gives as 0."""
    caveats: tuple[Caveat, ...] = ()
    """The doubts about its data, which ride on the answer."""

    @property
    def line(self) -> int:
        return self.row.line

    @property
    def isin(self) -> str | None:
        return self.row.values.get("isin")


class InstrumentInputs(NamedTuple):
    """What an instrument file gives to the rows of one instrument on one day."""

    inputs: dict[str, Any]
    doubt: Caveat | None = None
    doubtful: tuple[str, ...] = ()
    """The inputs that `doubt` concerns. It rides on a row that takes one of them from here."""


class Questions:
    """The questions of an open file. `warnings` and `last_day` are complete after the last."""

    def __init__(
        self,
        source: OpenFile,
        books: Sequence[Book],
        rule: str,
        on: Day | None,
        instruments: Sequence[Instruments],
        options: TableOptions,
        known_on: Sequence[date | None],
        accept: Collection[str],
        strict: bool,
    ) -> None:
        self.book = books[0]
        self.declared = [it for it in _inputs_of(books, rule, known_on) if it.name != rule]
        """Each declaration of an input, in any version. The rule itself is always worked out."""
        self.names = {each.name for each in self.declared}
        self.lists = {each.name for each in self.declared if each.kind == "list"}
        self.instruments = instruments
        self.last_day: date | None = None
        self._rule = rule
        self._accept, self._strict = accept, strict
        self._on = None if on is None else named_date("--on", on, self.book.timezone)
        self._on_is_used = False
        self._first_total: int | None = None
        self._file_on = cache(partial(file_on, instruments))
        self.table = self._table(source, books, options)
        self._nullable = self._places(each.name for each in self.declared if each.nullable)
        self._failing_if_empty = self._places(
            each.name for each in self.declared if each.empty_fails
        )
        self.places_where_empty_counts = {
            *self._nullable.values(),
            *self._failing_if_empty.values(),
        }
        """Those of the columns in which an empty cell says something that one left out does not."""

    def _table(self, source: OpenFile, books: Sequence[Book], options: TableOptions) -> Table:
        day = Column("date", "datetime", aliases=DAY_HEADERS + (() if self._on else _TIME_HEADERS))
        keys = [day, Column("isin", required=bool(self.instruments))]
        keys.append(Column(UNKNOWN_INPUTS, is_sought=False))
        if self.instruments:
            keys.append(Column("currency", aliases=("währung",)))
        columns = columns_for(self.declared) + [key for key in keys if key.name not in self.names]
        for ours in options.columns:
            if name_key(ours) not in {name_key(column.name) for column in columns}:
                message = f"--column names {excerpt(ours)}, which {self._rule} does not read"
                raise InputError(message)
        others = {name for book in books for name in book.input_names | book.rule_names}
        table = Table(source, columns, options, others)
        if self._on is None and "date" not in table.positions:
            near = table.near_miss(day)
            remedy = f'read one with --column "date={near}"' if near else "add one"
            message = f"there is no date column; {remedy}, or name the day with --on"
            raise InputError(message, table.name, table.header_line)
        if table.first_line is None:
            raise InputError("there is no row below the header", table.name, table.header_line)
        return table

    def _places(self, names: Iterable[str]) -> dict[str, int]:
        wanted = set(names)
        return {name: place for name, place in self.table.positions.items() if name in wanted}

    @property
    def suits_frames(self) -> bool:
        """Whether Polars is there, and the file is worth its import."""
        source = self.table.source
        if source.format == "parquet":
            return True
        return source.path.stat().st_size >= _LONG_FILE_BYTES and find_spec("polars") is not None

    def __iter__(self) -> Iterator[Question]:
        return self.of(self.table)

    def of(self, rows: Iterable[Row]) -> Iterator[Question]:
        """The questions of some of the table's rows."""
        last_text, last_day = None, self._on
        for row in rows:
            if self.leaves_out(row):
                continue
            day = None
            try:
                if (text := row.values.get("date")) != last_text:
                    last_text, last_day = text, self.day_of(text)
                self._on_is_used |= not text
                if row.error:
                    yield Question(row, last_day if text else None, {}, row.error)
                    continue
                if (day := last_day) is None:
                    raise InputError("date is empty; fill it, or name the day with --on")
                self.note(day, is_dated=bool(text))
                question = self._question(row, day)
            except InputError as error:
                located = InputError(error.message, self.table.name, row.line)
                question = Question(row, day, {}, located)
            yield question

    def leaves_out(self, row: Row) -> bool:
        """Whether the row is a spreadsheet's total, which gets a warning and no answer."""
        label = row.cells[0].strip() if row.error and row.cells else row.values.get("isin")
        if not is_total(label):
            return False
        self._first_total = self._first_total or row.line
        return True

    def day_of(self, text: str | None) -> date | None:
        return named_date("date", text, self.book.timezone) if text else self._on

    def note(self, day: date, *, is_dated: bool) -> None:
        """Count in the day of a row."""
        self.last_day = max(day, self.last_day or day)
        self._on_is_used |= not is_dated

    def _question(self, row: Row, day: date) -> Question:
        inputs: dict[str, Any] = {n: cell for n, cell in row.values.items() if n in self.names}
        caveats: tuple[Caveat, ...] = ()
        if self.instruments:
            isin, currency = row.values.get("isin"), row.values.get("currency")
            listed = self.instrument(isin, day, currency)
            if listed.doubt and any(name not in inputs for name in listed.doubtful):
                caveats = (listed.doubt,)
            inputs = listed.inputs | inputs
        for name, place in self._nullable.items():
            if place not in row.omitted:
                inputs.setdefault(name, None)
        for name in self.lists:
            if isinstance(inputs.get(name), str):
                inputs[name] = _structure(name, inputs[name])
        for name in marked_names(row.values.get(UNKNOWN_INPUTS)):
            if name in self.names:
                inputs[name] = MARKED_UNKNOWN
        return Question(row, day, inputs, None, self._empty_cells(row), caveats)

    def with_unread(self, question: Question) -> Question:
        """The question with the book's other inputs that its row or its instrument gives.

        A record keeps them, since an amended rule may read them.
        """
        if question.error or question.on is None:
            return question
        row, unread = question.row, {}
        if self.instruments and question.isin:
            currency = row.values.get("currency")
            unread = dict(self._file_on(question.on).row_on(question.isin, question.on, currency))
        for reader in self._other_readers:
            cell = row.cells[reader.place]
            with suppress(InputError):  # which leaves the cell as it stands
                cell = reader.read(cell, row.line, reader.place in row.numbers)
            if cell:
                unread[reader.column.name] = cell
        others = {name: unread[name] for name in unread if name in self._other_names}
        return question._replace(inputs=question.inputs | others)

    @cached_property
    def _other_names(self) -> set[str]:
        return self.book.inputs.keys() - self.names - {self._rule}

    @cached_property
    def _other_readers(self) -> list[CellReader]:
        columns = columns_for(self.book.inputs[name] for name in sorted(self._other_names))
        return self.table.other_readers(columns)

    def _empty_cells(self, row: Row) -> tuple[str, ...]:
        return tuple(
            name
            for name, place in self._failing_if_empty.items()
            if place not in row.omitted and _is_empty_or_zero(row.values.get(name, ""))
        )

    def instrument(self, isin: str | None, day: date, currency: str | None) -> InstrumentInputs:
        """What the instrument file says of a row. Raises `InputError`."""
        instruments = self._file_on(day)
        if isin is None:
            raise InputError("isin is empty")
        row = instruments.row_on(isin, day, currency)
        given, doubt = instruments.inputs_on(row, day, self._accept, self._strict)
        inputs = {name: value for name, value in given.items() if name in self.names}
        if doubt is None:
            return InstrumentInputs(inputs)
        weekly = tuple(name for name in instruments.weekly_inputs if name in inputs)
        return InstrumentInputs(inputs, doubt, weekly)

    @property
    def unused_on(self) -> date | None:
        """`on`, if every row so far has a date of its own."""
        return None if self._on_is_used else self._on

    @property
    def warnings(self) -> list[str]:
        table, warnings = self.table, self.table.warnings
        if self._first_total:
            warnings.append(f"{table.name}:{self._first_total}: this total is left out")
        return warnings


@contextmanager
def open_questions(
    given: object,
    books: Sequence[Book],
    rule: str,
    *,
    on: Day | None = None,
    instruments: Sequence[Instruments] = (),
    options: TableOptions | None = None,
    known_on: Sequence[date | None] = (),
    accept: Collection[str] = (),
    strict: bool = False,
) -> Iterator[Questions]:
    """Open a file or frame whose columns are the inputs that `rule` has in any version of `books`.

    A `date` column gives each row's day, else `on`. With `instruments`, each row's `isin` fills
    in the inputs that the row leaves empty, from the file that serves its day. `accept` names the
    gaps in the data to pass over, and `strict` withholds any limit that is in doubt.
    """
    for each in instruments:
        expect("instruments", each, Instruments, "what read_instruments returns")
        if len(instruments) > 1 and each.on is None:
            cause = "of several instrument files, each must be the exchange's and state its day"
            raise InputError(f"{cause}; join lists of your own into one", each.file)
    options = or_detected(options)
    with open_records(given, options) as source:
        yield Questions(source, books, rule, on, instruments, options, known_on, accept, strict)


def _inputs_of(books: Sequence[Book], rule: str, known_on: Iterable[date | None]) -> list[Input]:
    """Each input that `rule` can read, in any version of any book, also as known on those days."""
    knowing = [book for book in books if rule in book.rule_names]
    if not knowing:
        hint = suggestion(rule, books[0].rule_names)
        raise InputError(f"no rule '{excerpt(rule)}' in {books[0].name}{hint}")
    days = dict.fromkeys([None, *known_on])
    versions = (rules for book in knowing for day in days for rules in book.every_version(day))
    return [declared for rules in versions for declared in rules.inputs(rule).values()]


def _is_empty_or_zero(number: str) -> bool:
    """`number` is canonical text, such as `0.00 EUR`."""
    digits, _, _unit = number.partition(" ")
    return not digits.strip("0.")


def _structure(name: str, text: str) -> Any:
    """The list that a cell holds as JSON. Its numbers stay text, so that none becomes a float."""
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError):
        raise InputError(f"{name} must be a list written as JSON (got {excerpt(text)})") from None


EMPTY = "a cell that it needs is empty or 0"
"""Why a condition fails in an answer without a `result`."""
_NO_FIGURES = dict.fromkeys(("name", "citation", "formula", "actual", "limit", "unit", "values"))
_DAYS_REMEMBERED = 4_096


class Judge:
    """One rule of one book, on any day."""

    def __init__(self, book: Book, rule: str, **stance: Unpack[Stance]) -> None:
        # A misspelt event or code is the caller's fault, not a fault of each row.
        self.latest = book.on(date.max, **stance)
        self.book = book
        self.rule = rule
        self.rules_on = lru_cache(_DAYS_REMEMBERED)(self._rules_on)
        self._has_one_unit: dict[str | None, bool] = {}

    def _rules_on(self, day: Day) -> Rules:
        rules = self.book.on(day, **self.latest.stance)
        self._has_one_unit[rules.fingerprint] = _has_one_unit(rules, self.rule)
        return rules

    def answer(self, question: Question, *, figures: bool = False) -> Answer:
        """If its `figures` will be read, the interpreter must run anyway, so it alone is asked."""
        if question.error:
            return Answer.lacking(question.error)
        fingerprint = None
        try:
            rules = self.rules_on(question.on)
            fingerprint = rules.fingerprint
            answer = self._answer(rules, question, figures)
        except InputError as error:
            return Answer.lacking(error)
        except NoAnswer as error:
            answer = Answer.lacking(error, fingerprint)
        if question.caveats:
            return replace(answer, caveats=(*answer.caveats, *question.caveats))
        return answer

    def _answer(self, rules: Rules, question: Question, figures: bool) -> Answer:
        # A question may carry inputs that only another book declares.
        known = self.book.input_names
        inputs = {name: value for name, value in question.inputs.items() if name in known}
        if question.empty_cells:
            empty = answer_if_empty(rules, self.rule, inputs, question.empty_cells)
            if empty is not None:
                return empty
        if figures:
            result = rules.answer(self.rule, rules.parse(self.rule, inputs), given=inputs)
        else:
            result = rules.evaluate(self.rule, **inputs)
        return Answer.of(result, rules.fingerprint)

    def record(self, question: Question, answer: Answer) -> dict[str, Any]:
        """As `Result.to_dict` gives it, of a question that could be read."""
        result = answer.result
        found = self._bare(question, answer) if result is None else result.to_dict()
        if question.caveats:
            found["caveats"] = [{"code": it.code, "text": it.text} for it in answer.caveats]
        return found

    def _bare(self, question: Question, answer: Answer) -> dict[str, Any]:
        """The record of a question that the evaluator was not asked, or did not answer."""
        try:
            found = refusal(self.rules_on(question.on), self.rule, question.inputs)
        except NoAnswer:  # the book does not cover the day
            asked = self.rule, question.on, question.inputs, self.latest.stance
            found = bare_record(self.book, *asked)
        if question.empty_cells:
            found["empty_cells"] = list(question.empty_cells)
        if answer.error:
            return found | {"outcome": answer.outcome, "error": answer.reason}
        failures = [_NO_FIGURES | {"name": name, "reason": EMPTY} for name in answer.failures]
        return found | answered(False, (), answer.caveats, answer.verdict) | {"failures": failures}

    def cell(self, answer: Answer) -> str:
        """The value as a table shows it: without its unit, if the rule has no other."""
        if isinstance(answer.exact, Quantity) and self._has_one_unit[answer.fingerprint]:
            return describe(answer.value)
        return "" if answer.error else answer.text


def _has_one_unit(rules: Rules, rule: str) -> bool:
    """Whether a bare number says all: a size is in shares, but a spread in % or in EUR."""
    if rule in rules and rules[rule].unit:
        return True
    declared = rules.inputs(rule).get(rule)
    return declared is not None and len(declared.units) == 1
