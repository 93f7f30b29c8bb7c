"""The answer of each row of a frame, under the rules of the row's own day.

The rows are split into parts that share a version of the rules. The rule is compiled for each
part, and the interpreter is asked about the rows that the compiled form leaves.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cache, partial
from itertools import product
from typing import Any, NamedTuple

import polars as pl

from fwbrules.columnar.compiled import AnswersByRow, compiled_answers
from fwbrules.columnar.expressions import Query, TooWide
from fwbrules.columnar.inputs import (
    InputColumn,
    input_node,
    read_column,
    scaled_column,
    unknown_column,
)
from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book
from fwbrules.engine.compiled.alternatives import (
    STUCK,
    Alternatives,
    Effect,
    Stop,
    choose,
    holds,
    known,
)
from fwbrules.engine.compiled.frontend import compile_rule
from fwbrules.engine.compiled.operators import ABSENT, one_of
from fwbrules.engine.compiled.tree import FALSE, TRUE, Node, and_, first, not_, or_
from fwbrules.engine.empty_cells import answer_if_empty, caveats_if_empty, failing_if_empty
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError
from fwbrules.tables.distinct import POSITION, distinct
from fwbrules.tables.inputs import UNKNOWN_INPUTS, marked_names
from fwbrules.tables.parquet import legible
from fwbrules.values.dates import named_date
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value

_GROUP = "row's group"  # no input can have this name
_REMEMBERED = 10_000


class RulesByRow(NamedTuple):
    """The rules of each row, as a position in `rules`. A day that has none has the reason."""

    positions: pl.Series
    rules: Sequence[Rules | Error]

    @classmethod
    def all_on(cls, rules: Rules, rows: int) -> "RulesByRow":
        return cls(pl.zeros(rows, POSITION, eager=True), [rules])


def days_of(book: Book, rules_on: Callable[[date], Rules], column: pl.Series) -> RulesByRow:
    """A row whose day is missing, unreadable or before the book has that as its error."""
    positions, cells = distinct(as_days(legible(column), book))
    rules_on = cache(rules_on)
    found: list[Rules | Error] = []
    for cell in cells:
        try:
            if cell is None:
                raise InputError(f"{column.name} is missing, so the row has no rules")
            found.append(rules_on(named_date(column.name, cell, book.timezone)))
        except Error as error:
            found.append(error)
    return RulesByRow(positions, found)


def as_days(column: pl.Series, book: Book) -> pl.Series:
    """Datetimes as days in the book's zone; a column of any other type as it is."""
    if isinstance(column.dtype, pl.Datetime):
        if column.dtype.time_zone and book.timezone:
            column = column.dt.convert_time_zone(book.timezone)
        column = column.dt.date()
    if column.dtype == pl.Date and not column.is_between(date.min, date.max).all():
        raise InputError(f"{column.name} has a year outside 1 to 9999; is its time unit right?")
    return column


class FramePart:
    """The rows of a frame whose days share their version and caveats."""

    def __init__(
        self,
        rule: str,
        frame: pl.DataFrame,
        days: RulesByRow,
        places: pl.Series,
        unknown: Iterable[str],
    ) -> None:
        self.rule = rule
        self.places = places
        """Where its rows stand in the whole frame."""
        self._days = days.rules
        self.rules = self._rules_at(days.positions[0])
        self.columns = _columns(self.rules, rule, frame, {})
        for name in unknown:
            if name in self.rules.inputs(rule) and name != rule:
                self.columns[name] = unknown_column(name, len(frame))
        self.rows = _rows(days.positions, self.columns)
        """What a query reads."""
        self.given = {name: column.given for name, column in self.columns.items()}
        self._failing_if_empty: dict[Effect, Node] = {
            condition: or_(
                *(self.columns[it.name].is_empty for it in inputs if it.name in self.columns)
            )
            for condition, inputs in failing_if_empty(self.rules, rule).items()
        }
        self.is_empty = or_(*self._failing_if_empty.values())
        """The rows that fail for an empty cell, and read nothing else."""

    def _if_empty(self) -> Alternatives:
        caveats = caveats_if_empty(self.rules, self.rule)
        if any(map(self.rules.refuses, caveats)):
            return STUCK
        return known(False).adding(dict.fromkeys(caveats, TRUE)).adding(self._failing_if_empty)

    def _rules_at(self, position: int) -> Rules:
        rules = self._days[position]
        assert isinstance(rules, Rules)
        return rules

    def compiled(self, *, digits_matter: bool = False) -> AnswersByRow:
        """The answers of the compiled rule, which leaves some rows without one."""
        rules, rule = self.rules, self.rule
        usual = partial(compile_rule, rules, rule, self.given)
        outcome = choose(not_(self.is_empty), usual, self._if_empty)
        blank = Answer(fingerprint=rules.fingerprint, verdict=rules.version.verdict(rule))
        return compiled_answers(outcome, self.rows, blank, digits_matter=digits_matter)

    def interpreted(self, wanted: pl.Series) -> Iterator[Answer]:
        """The interpreter's answer for each `wanted` row. Equal rows share one."""

        def ask(day: int, inputs: Mapping[str, object]) -> Answer:
            rules = self._rules_at(day)
            return _answer(rules, self.rule, inputs, {}, self.columns)

        return _asked(self.rows.filter(wanted), self.columns, ask)

    def answers(self) -> AnswersByRow:
        """An answer for every row."""
        positions, answers = self.compiled()
        if not positions.has_nulls():
            return AnswersByRow(positions, answers)
        left = positions.is_null()
        found = Interned(answers)
        places = [found.position(answer) for answer in self.interpreted(left)]
        positions.scatter(left.arg_true(), pl.Series(places, dtype=POSITION))
        return AnswersByRow(positions, answers)


class Interned:
    """Adds answers to a list, each only once and without its result, which is large."""

    def __init__(self, answers: list[Answer]) -> None:
        self._answers = answers
        self._positions: dict[object, int] = {}

    def position(self, answer: Answer) -> int:
        # By its text too, since 0.6 equals 0.60.
        value = answer.outcome, answer.text, repr(answer.exact), type(answer.error)
        key = value, answer.failures, answer.caveats, answer.fingerprint
        if key not in self._positions:
            self._positions[key] = len(self._answers)
            self._answers.append(replace(answer, result=None))
        return self._positions[key]


def parts(rule: str, frame: pl.DataFrame, days: RulesByRow) -> Iterator[FramePart]:
    """The rows whose day has rules, in parts that are each compiled once."""
    versions: dict[object, list[int]] = {}
    for position, rules in enumerate(days.rules):
        if isinstance(rules, Rules):
            versions.setdefault((rules.version, rules.common_caveats), []).append(position)
    marks = _marked_unknown(frame)
    for positions, (unknown, marked) in product(versions.values(), marks.items()):
        wanted = marked
        if len(positions) < len(days.rules):
            is_among = pl.Series(range(len(days.rules))).is_in(positions)
            wanted = wanted & is_among.gather(days.positions)
        if wanted.all():
            places = pl.int_range(len(frame), dtype=POSITION, eager=True)
            yield FramePart(rule, frame, days, places, unknown)
        elif wanted.any():
            own = days._replace(positions=days.positions.filter(wanted))
            yield FramePart(rule, frame.filter(wanted), own, wanted.arg_true(), unknown)


def _marked_unknown(frame: pl.DataFrame) -> dict[tuple[str, ...], pl.Series]:
    """Each set of inputs that the column `unknown_inputs` names, with the rows that name it."""
    if UNKNOWN_INPUTS not in frame:
        return {(): pl.repeat(True, len(frame), eager=True)}
    positions, cells = distinct(frame[UNKNOWN_INPUTS])
    names = [marked_names(cell) for cell in cells]
    return {
        unknown: pl.Series([each == unknown for each in names]).gather(positions)
        for unknown in dict.fromkeys(names)
    }


def joined(found: Iterable[tuple[pl.Series, AnswersByRow]], rows: int) -> AnswersByRow:
    """The answers of a whole frame, from those of the rows at some places."""
    positions, answers = AnswersByRow.none(rows)
    for places, part in found:
        if len(places) == rows:
            return part
        positions.scatter(places, part.positions + len(answers))
        answers += part.answers
    return AnswersByRow(positions, answers)


def without_rules(days: RulesByRow) -> tuple[pl.Series, AnswersByRow]:
    """The places of the rows whose day has no rules, and the reason as their answer."""
    answers = [Answer.lacking(each) if isinstance(each, Error) else Answer() for each in days.rules]
    lacking = [position for position, answer in enumerate(answers) if answer.error]
    places = days.positions.is_in(lacking).arg_true() if lacking else pl.Series(dtype=POSITION)
    return places, AnswersByRow(days.positions.gather(places), answers)


def judge(rule: str, frame: pl.DataFrame, days: RulesByRow) -> AnswersByRow:
    """An answer for every row."""
    found = [(part.places, part.answers()) for part in parts(rule, frame, days)]
    return joined([*found, without_rules(days)], len(frame))


def verdicts(
    rules: Rules,
    rule: str,
    frame: pl.DataFrame,
    *,
    by: str | None = None,
    settled: Sequence[Mapping[str, Value]] = (FrozenDict(),),
    places: Mapping[str, int] = FrozenDict(),
    causes: Sequence[Sequence[str]] = (),
) -> pl.Series:
    """Only the verdicts of a yes/no rule: null where it has none, or the row has a null input.

    The column `by` holds each row's position in `settled`, whose values are already validated.
    `places` names the integer columns that are scaled. Raises `InputError` for a bad cell.
    With `causes`, groups of conditions, each row has its `first_cause` in place of its verdict.

    >>> import fwbrules
    >>> rules = fwbrules.in_force("xetra", on="2021-01-08")
    >>> frame = pl.DataFrame({"continuous_rate": [50.0, 49.99, None]})
    >>> verdicts(rules, "market_maker_requirements_met", frame).to_list()
    [True, False, None]
    """
    if frame.is_empty():
        return pl.Series(rule, dtype=pl.Boolean)
    columns = _columns(rules, rule, frame, places)
    rows = _rows(frame[by] if by else pl.zeros(len(frame), POSITION, eager=True), columns)
    group = input_node(pl.col(_GROUP))
    inputs = {
        name: one_of(group, [values.get(name, ABSENT) for values in settled])
        for name in rules.inputs(rule)
        if any(name in values for values in settled)
    }
    inputs.update({name: column.given._replace(absent=FALSE) for name, column in columns.items()})
    outcome = compile_rule(rules, rule, inputs)
    blank = or_(*(column.null for column in columns.values()))
    stuck, void = outcome.when(Stop.STUCK), or_(blank, outcome.when(Stop.UNDETERMINED))
    failing = [or_(*map(outcome.when, conditions)) for conditions in causes]
    value = first(failing) if causes else holds(outcome)
    try:
        query = Query(rows, [and_(not_(blank), stuck), void, value])
    except TooWide:
        query = Query(rows, [not_(blank), TRUE, FALSE])
    left, found = query.collect()
    voids, values = found.get_columns()

    def ask(position: int, inputs: Mapping[str, object]) -> object:
        if len(inputs) < len(columns):
            return None
        answer = _answer(rules, rule, inputs, settled[position])
        if answer.error and answer.outcome == "error":
            raise answer.error
        return first_cause(answer, causes) if causes else answer.value

    values = values.cast(pl.Int64) if causes else values
    values = pl.select(pl.when(~voids).then(values).alias(rule)).to_series()
    if not left.any():
        return values
    asked = list(_asked(rows.filter(left), columns, ask))
    return values.scatter(left.arg_true(), pl.Series(asked, dtype=values.dtype))


def first_cause(answer: Answer, causes: Sequence[Sequence[str]]) -> int:
    """The position of the first group with a condition that fails, or else their count."""
    fails = [any(name in answer.failures for name in conditions) for conditions in causes]
    return fails.index(True) if any(fails) else len(causes)


def _columns(
    rules: Rules, rule: str, frame: pl.DataFrame, places: Mapping[str, int]
) -> dict[str, InputColumn]:
    declared = rules.inputs(rule)
    return {
        name: scaled_column(declared[name], frame[name], places[name])
        if name in places
        else read_column(declared[name], frame[name])
        for name in frame.columns
        if name in declared
    }


def _rows(group: pl.Series, columns: Mapping[str, InputColumn]) -> pl.DataFrame:
    return pl.DataFrame([group.cast(POSITION).alias(_GROUP), *(c.series for c in columns.values())])


def _asked(
    rows: pl.DataFrame,
    columns: Mapping[str, InputColumn],
    ask: Callable[[int, Mapping[str, object]], Any],
) -> Iterator[Any]:
    """What `ask` says of each row's group and inputs. Equal rows are mostly asked only once."""
    asked: dict[str, Any] = {}
    for group, *entries in rows.iter_rows():
        key = repr((group, entries))  # by text, since NaN does not equal itself
        if key not in asked:
            if len(asked) >= _REMEMBERED:
                asked.clear()
            cells = zip(columns, columns.values(), entries, strict=True)
            inputs = {name: column.cell(entry) for name, column, entry in cells}
            asked[key] = ask(group, {n: cell for n, cell in inputs.items() if cell is not ABSENT})
        yield asked[key]


def _answer(
    rules: Rules,
    rule: str,
    inputs: Mapping[str, object],
    settled: Mapping[str, Value],
    columns: Collection[str] = (),
) -> Answer:
    """The interpreter's answer. An empty cell in one of `columns` may fail a condition."""
    try:
        if (empty := answer_if_empty(rules, rule, inputs, columns)) is not None:
            return empty
        values = {**settled, **rules.parse(rule, inputs)}
        return Answer.of(rules.answer(rule, values), rules.fingerprint)
    except Error as error:
        return Answer.lacking(error, rules.fingerprint)
