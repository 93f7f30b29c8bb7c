"""CSV to CSV through Polars, which reads, judges and writes the plain rows.

Every other line is left to the row-by-row path, so an error reads the same in a file of any size.
"""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from typing import NamedTuple, TextIO

import polars as pl

from fwbrules.checking.in_batches import DAY, is_plain
from fwbrules.checking.judge import Judge
from fwbrules.checking.plain import ROW, PlainRows
from fwbrules.checking.questions import Questions
from fwbrules.columnar.answers import judge_by_day
from fwbrules.columnar.distinct import distinct
from fwbrules.columnar.scanning import NotPlain, csv_chunks
from fwbrules.engine.answer import Answer, Status
from fwbrules.errors import InputError
from fwbrules.output import csv_cell
from fwbrules.tables.delimited import Lines, numbered_lines

_ANSWER = "the answer"


class Target(NamedTuple):
    """Where a row goes: its first `width` cells, then those `added`, if its outcome is `shown`."""

    stream: TextIO
    delimiter: str
    width: int
    added: Callable[[Answer], list[str]]
    shown: Callable[[Status], bool]
    counts: Counter[Status]


def odd_lines(questions: Questions, judge: Judge, target: Target) -> Lines:
    """The lines that are not plain. Before each is given, the plain rows above it are written."""
    table = questions.table
    plain = PlainRows(table, zeros_matter=not judge.book.is_all_of(judge.rule))
    first = table.header_line + 1
    with suppress(NotPlain):
        for chunk in csv_chunks(table):
            count, rows = plain.read(chunk)
            rows, answers = _judged(rows, questions, judge)
            rows = _without_firsts(rows, list(plain.lessons()))
            odd = pl.repeat(True, count, eager=True).scatter(rows[ROW], False).arg_true()
            places, cells = _output(rows, answers, target)
            lines, done = chunk.split(b"\n", odd[-1] + 1) if len(odd) else [], 0
            for at, end in zip(odd, places.search_sorted(odd), strict=True):
                _write(cells, done, end, target)
                done = end
                yield first + at, lines[at].decode().removesuffix("\r") + "\n"
            _write(cells, done, len(cells), target)
            first += count
        return
    first = max(first, table.first_line or 0)  # a header may take several lines
    lines_of_file = numbered_lines(table.source.path, table.name)
    yield from (entry for entry in lines_of_file if entry[0] >= first)


def _judged(
    rows: pl.DataFrame, questions: Questions, judge: Judge
) -> tuple[pl.DataFrame, list[Answer]]:
    """The rows that have a plain answer, each with its position among the answers."""
    if "date" not in rows:
        rows = rows.with_columns(date=None)
    positions, texts = distinct(rows["date"])
    days = pl.Series(DAY, [_day(questions, text) for text in texts], pl.Date)
    rows = rows.with_columns(days.gather(positions))
    positions, answers = judge_by_day(judge.book, judge.rules_on, judge.rule, rows, DAY)
    plain = pl.Series(map(is_plain, answers), dtype=pl.Boolean).gather(positions)
    rows = rows.with_columns(positions.alias(_ANSWER)).filter(plain)
    if len(rows):
        questions.note(rows.select(pl.max(DAY)).item(), undated=rows["date"].has_nulls())
    return rows, answers


def _day(questions: Questions, text: str | None) -> date | None:
    with suppress(InputError):
        return questions.day_of(text)
    return None


def _without_firsts(rows: pl.DataFrame, kinds: list[pl.Expr]) -> pl.DataFrame:
    if not kinds:
        return rows
    firsts = (pl.col(ROW).filter(kind).first().alias(str(n)) for n, kind in enumerate(kinds))
    return rows.filter(~pl.col(ROW).is_in(rows.lazy().select(firsts).collect().row(0)))


def _output(
    rows: pl.DataFrame, answers: list[Answer], target: Target
) -> tuple[pl.Series, pl.DataFrame]:
    """Count the rows, and give the place and the cells of each that is shown."""
    added: list[list[str | None]] = [[None] * len(target.added(Answer()))] * len(answers)
    shown = [False] * len(answers)
    for at, count in rows[_ANSWER].value_counts().iter_rows():
        target.counts[answers[at].outcome] += count
        shown[at] = target.shown(answers[at].outcome)
        added[at] = [csv_cell(cell) or None for cell in target.added(answers[at])]
    rows = rows.filter(pl.Series(shown, dtype=pl.Boolean).gather(rows[_ANSWER]))
    columns = (
        pl.Series(f"+{n}", cells, pl.String) for n, cells in enumerate(zip(*added, strict=True))
    )
    return rows[ROW], rows[:, : target.width].hstack([c.gather(rows[_ANSWER]) for c in columns])


def _write(cells: pl.DataFrame, start: int, end: int, target: Target) -> None:
    if start < end:
        text = cells[start:end].write_csv(include_header=False, separator=target.delimiter)
        target.stream.write(text)
