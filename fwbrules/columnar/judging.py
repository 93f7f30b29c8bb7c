"""The answer of each row under one version of the rules: compiled, or else asked one by one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from fwbrules.columnar.expressions import POSITION, Query, TooWide
from fwbrules.columnar.givens import Column, input_node, read_column, scaled_column
from fwbrules.columnar.running import Answers, compiled_answers
from fwbrules.engine.answer import Answer
from fwbrules.engine.compiled.frontend import compile_rule
from fwbrules.engine.compiled.given import ABSENT, one_of
from fwbrules.engine.compiled.outcome import STUCK, Halt, holds
from fwbrules.engine.compiled.tree import FALSE, TRUE, and_, first, not_, or_
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Value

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
    stuck, void = outcome.when(Halt.STUCK), or_(blank, outcome.when(Halt.UNDETERMINED))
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
) -> dict[str, Column]:
    declared = rules.inputs(rule)
    return {
        name: scaled_column(declared[name], frame[name], places[name])
        if name in places
        else read_column(declared[name], frame[name])
        for name in frame.columns
        if name in declared
    }


def _rows(group: pl.Series, columns: Mapping[str, Column]) -> pl.DataFrame:
    return pl.DataFrame([group.cast(POSITION).alias(_GROUP), *(c.series for c in columns.values())])


def _filled(
    found: pl.Series,
    left: pl.Series,
    rows: pl.DataFrame,
    columns: Mapping[str, Column],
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
