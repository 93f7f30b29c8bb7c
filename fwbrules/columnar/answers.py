"""The answers of a compiled rule. Polars works out a few integers for each row, and each distinct
combination of them is read back as one answer.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

import polars as pl

from fwbrules.columnar.distinct import distinct, distinct_rows
from fwbrules.columnar.expressions import POSITION, Query, TooWide
from fwbrules.columnar.inputs import InputColumn, input_node, read_column, scaled_column
from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.compiled.alternatives import STUCK, Alternatives, Pick, Ratio, Stop, holds
from fwbrules.engine.compiled.frontend import compile_rule
from fwbrules.engine.compiled.operators import ABSENT, one_of
from fwbrules.engine.compiled.tree import (
    FALSE,
    TRUE,
    ZERO,
    Node,
    and_,
    constant,
    first,
    if_,
    not_,
    or_,
    pair,
)
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError
from fwbrules.tables.parquet import legible
from fwbrules.values.dates import as_iso
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value
from fwbrules.values.moments import named_date
from fwbrules.values.numbers import EXACT

_WORD = 2**31


class Answers(NamedTuple):
    """Few rows have an answer of their own, so each holds a position in `answers`."""

    positions: pl.Series
    answers: list[Answer]


def compiled_answers(
    outcome: Alternatives, rows: pl.DataFrame, fingerprint: str
) -> tuple[pl.Series, Answers]:
    """The rows that the tree cannot answer, and the answers of the others. Raises `TooWide`."""
    effects = [effect for effect in outcome.effects if not isinstance(effect, Stop)]
    guards = [guard for guard, _ in outcome.alternatives]
    terms = [term for _, term in outcome.alternatives]
    pick = next((term for term in terms if isinstance(term, Pick)), Pick(constant(0), (None,)))
    digits = [
        (first(guards[:-1]), max(len(terms), 1)),
        (pick.position, len(pick.values)),
        *((first([not_(outcome.when(effect))]), 2) for effect in effects),
    ]
    words = _words(digits)
    parts = _parts(outcome)
    query = Query(rows, [or_(*map(outcome.when, Stop)), *map(_packed, words), *parts])
    halted, keys = query.collect()
    places = [result.places for result in query.results[1 + len(words) :]]

    def answer(key: Sequence[int]) -> Answer:
        taken, position, *flags = _unpacked(words, key)
        term = terms[taken]
        if isinstance(term, Ratio):
            wholes = zip(key[len(words) :], places, strict=True)
            value: Value = term.quantity(*(EXACT.scaleb(Decimal(n), -p) for n, p in wholes))
        else:
            value = term.values[position]
        met = [effect for effect, flag in zip(effects, flags, strict=True) if flag]
        failures = tuple(effect for effect in met if isinstance(effect, str))
        caveats = tuple(effect for effect in met if isinstance(effect, Caveat))
        return Answer(value, failures, caveats, fingerprint=fingerprint)

    positions, found = distinct_rows(keys, halted, spare=pick.is_truth and not parts)
    return halted, Answers(positions, [answer(key) if key else Answer() for key in found])


def _parts(outcome: Alternatives) -> list[Node]:
    """The top and bottom of whichever `Ratio` applies."""
    numbers = [(guard, term) for guard, term in outcome.alternatives if isinstance(term, Ratio)]
    top = bottom = ZERO
    for guard, number in numbers:
        top, bottom = if_(guard, number.top, top), if_(guard, number.bottom, bottom)
    return [top, bottom] if numbers else []


Digit = tuple[Node, int]
"""A position or a truth, and how many values it can have."""


def _words(digits: Sequence[Digit]) -> list[list[Digit]]:
    """The digits, in as few groups as fit one integer each."""
    words: list[list[Digit]] = [[]]
    size = 1
    for digit in digits:
        size *= digit[1]
        if size > _WORD:
            words.append([])
            size = digit[1]
        words[-1].append(digit)
    return words


def _packed(word: Sequence[Digit]) -> Node:
    packed = constant(0)
    for node, size in reversed(word):
        packed = pair(packed, node, size)
    return packed


def _unpacked(words: Sequence[Sequence[Digit]], key: Sequence[int]) -> Iterator[int]:
    for word, packed in zip(words, key, strict=False):
        for _, size in word:
            packed, digit = divmod(packed, size)
            yield digit


# The answer of each row under one version of the rules: compiled, or else asked one by one.


_GROUP = "row's group"  # no input can have this name


def judge(days: Mapping[int, Rules], day: pl.Series, rule: str, frame: pl.DataFrame) -> Answers:
    """`day` is each row's key in `days`. Those in use share their version and caveats."""
    rules = days[day[0]]
    columns = _columns(rules, rule, frame, {})
    rows = _rows(day, columns)
    outcome = compile_rule(rules, rule, {name: column.given for name, column in columns.items()})
    try:
        left, (positions, answers) = compiled_answers(outcome, rows, rules.fingerprint)
    except TooWide:
        left, (positions, answers) = compiled_answers(STUCK, rows, rules.fingerprint)

    def ask(position: int, inputs: Mapping[str, object]) -> int:
        answer = _answer(days[position], rule, inputs, {})
        answers.append(replace(answer, fingerprint=rules.fingerprint, result=None))
        return len(answers) - 1

    return Answers(_filled(positions, left, rows, columns, ask), answers)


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
    return _filled(values, left, rows, columns, ask)


def first_cause(answer: Answer, causes: Sequence[Sequence[str]]) -> int:
    """The position of the first group with a condition that fails, or else their count."""
    fails = [any(name in answer.failures for name in conditions) for conditions in causes]
    return [*fails, True].index(True)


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


def _filled(
    found: pl.Series,
    left: pl.Series,
    rows: pl.DataFrame,
    columns: Mapping[str, InputColumn],
    ask: Callable[[int, Mapping[str, object]], Any],
) -> pl.Series:
    """`found`, with what `ask` says of the rows that are `left`. Equal rows are asked once."""
    if not left.any():
        return found
    asked: dict[str, Any] = {}
    values = []
    for row in rows.filter(left).iter_rows():
        if (key := repr(row)) not in asked:  # by text, since NaN does not equal itself
            cells = {
                n: c.cell(entry) for (n, c), entry in zip(columns.items(), row[1:], strict=True)
            }
            asked[key] = ask(row[0], {n: cell for n, cell in cells.items() if cell is not ABSENT})
        values.append(asked[key])
    return found.scatter(left.arg_true(), pl.Series(values, dtype=found.dtype))


def _answer(
    rules: Rules, rule: str, inputs: Mapping[str, object], settled: Mapping[str, Value]
) -> Answer:
    try:
        return Answer.of(rules.answer(rule, {**settled, **rules.parse(rule, inputs)}))
    except Error as error:
        return Answer.lacking(error)


# Rows judged each by the rules of its own day.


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
