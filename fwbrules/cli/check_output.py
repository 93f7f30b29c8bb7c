"""The output of `check`. Each form is written row by row, so that memory does not grow."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from importlib.util import find_spec
from typing import Any, TextIO, get_args

from fwbrules.checking import Judge, Question, Questions
from fwbrules.checking.in_batches import in_batches, singly
from fwbrules.checking.judge import EMPTY
from fwbrules.cli.grounds import as_data, caveat_lines
from fwbrules.cli.results import Rows, json_text, typed
from fwbrules.cli.run import Form, Run
from fwbrules.engine.answer import Answer, Status, codes
from fwbrules.engine.caveat import Caveat
from fwbrules.output import CsvWriter, printable
from fwbrules.plurals import counted
from fwbrules.tables import name_key
from fwbrules.tables.typed_cells import typed_cells
from fwbrules.values.literals import for_json

_ADDED = ["value", "failures", "caveats", "error", "fingerprint"]
_POINT = re.compile(r"^(-?[0-9]+)\.")
_ERRORS_REPEATED = 10
_BULK_BYTES = 200_000  # a smaller file is answered sooner than Polars is imported
_Answered = Iterator[tuple[Question, Answer]]


@dataclass(frozen=True)
class Check:
    """What there is to write. The `counts` are complete after the last answer."""

    run: Run
    questions: Questions
    judge: Judge
    shown: Callable[[Status], bool]
    counts: Counter[Status] = field(default_factory=Counter)
    but_for_caveats: Counter[Status] = field(default_factory=Counter)
    """What the undetermined rows of a strict run would be otherwise."""

    @property
    def repeats_errors(self) -> bool:
        """Whether the first errors go to standard error too, since no person reads the output."""
        return self.run.form != "text" or self.run.output is not None

    @cached_property
    def _lenient(self) -> Judge:
        judge = self.judge
        return Judge(judge.book, judge.rule, **judge.latest.stance | {"strict": False})

    def in_batches(self, *, figures: bool = False) -> _Answered:
        if self.run.copy:  # whose records need each whole result
            return singly(self.questions, self.judge)
        return in_batches(self.questions, self.judge, figures=figures)

    def answered(self, answers: _Answered, *, every: bool = False) -> _Answered:
        rows = self._counted(answers)
        if self.run.copy:
            rows = _through_json(self.run.copy, self, rows)
        return (row for row in rows if every or self.shown(row[1].outcome))

    def _counted(self, answers: _Answered) -> _Answered:
        for question, answer in answers:
            self.counts[outcome := answer.outcome] += 1
            self.run.carry(answer.caveats)
            if answer.fingerprint:
                self.run.rests_on(self.judge.rules_on(question.on))
            if outcome == "undetermined" and self.judge.latest.strict:
                self.but_for_caveats[self._lenient.answer(question).outcome] += 1
            is_early_error = outcome == "error" and self.counts[outcome] <= _ERRORS_REPEATED
            if is_early_error and self.repeats_errors:
                self.run.remark(f"error: {self.located(answer, question.line)}")
            yield question, answer

    def located(self, answer: Answer, line: int) -> str:
        return f"{self.questions.table.name}:{line}: {answer.reason}" if answer.reason else ""

    @cached_property
    def header(self) -> list[str]:
        """The input's columns, without those that an earlier check added."""
        header = self.questions.table.header
        header = header[: -len(_ADDED)] if header[-len(_ADDED) :] == _ADDED else header
        return [f"input_{name}" if name_key(name) in _ADDED else name for name in header]

    def kept(self, cells: list[Any], delimiter: str) -> list[Any]:
        """A misshapen row is kept in one cell, so that a second check refuses it too."""
        if len(cells) != (width := len(self.questions.table.header)):
            cells = [delimiter.join(map(str, cells)), *[""] * (width - 1)]
        return cells[: len(self.header)]

    def remarks(self, answer: Answer, line: int) -> list[str]:
        """The added cells after the value."""
        failures, caveats = " ".join(answer.failures), " ".join(codes(answer.caveats))
        return [failures, caveats, self.located(answer, line), answer.fingerprint or ""]


def tally(counts: Counter[Status], hidden_failures: int = 0) -> str:
    """
    >>> tally(Counter({"error": 1, "passed": 2}))
    '3 rows: 2 passed, 1 with an error'
    """
    parts = (
        f"{counts[outcome]:,} {'with an error' if outcome == 'error' else outcome}"
        for outcome in get_args(Status)
        if counts[outcome]
    )
    hidden = f"; {hidden_failures:,} of the undetermined failed, but with a caveat"
    return f"{counted(counts.total(), 'row')}: {', '.join(parts)}{hidden * bool(hidden_failures)}"


def write_csv(stream: TextIO, check: Check, *, as_input: bool = False) -> None:
    table = check.questions.table
    delimiter = table.delimiter or ","
    decimal_comma = False
    if as_input:
        stream.write("\ufeff")  # without it, Excel takes UTF-8 for Windows-1252
        mark = table.decimal
        decimal_comma = mark == "," if mark else delimiter == ";"
        delimiter = table.delimiter or (";" if decimal_comma else ",")
    separator = delimiter if as_input else ","
    writer = CsvWriter(stream, separator)
    writer.writerow([*check.header, *_ADDED])

    def added(answer: Answer, line: int = 0) -> list[str]:
        value = check.judge.cell(answer)
        return [_POINT.sub(r"\1,", value) if decimal_comma else value, *check.remarks(answer, line)]

    answers = check.in_batches()
    is_long_csv = table.delimiter and table.source.path.stat().st_size >= _BULK_BYTES
    if is_long_csv and check.questions.is_flat and not check.run.copy and find_spec("polars"):
        from fwbrules.checking.in_bulk import Target, odd_lines

        target = Target(stream, separator, len(check.header), added, check.shown, check.counts)
        odd = table.rows_in(odd_lines(check.questions, check.judge, target))
        answers = singly(check.questions.of(odd), check.judge)
    for question, answer in check.answered(answers):
        cells = question.row.cells
        if decimal_comma and not table.delimiter:  # a workbook's numbers have no mark of their own
            cells = [
                _POINT.sub(r"\1,", cell) if place in question.row.numbers else cell
                for place, cell in enumerate(cells)
            ]
        writer.writerow([*check.kept(cells, delimiter), *added(answer, question.line)])


def sheet(check: Check, *, is_whole: bool) -> Rows:
    """The rows of the CSV, for a workbook."""
    from fwbrules.cli import xlsx

    table = check.questions.table
    if is_whole:  # judging a million rows would take minutes before the refusal
        xlsx.require_room(sum(1 for _ in table))

    def cells() -> Iterator[list[object]]:
        for question, answer in check.answered(check.in_batches(), every=True):
            if check.shown(answer.outcome):
                value = typed(answer, check.judge.cell(answer))
                read = check.kept(typed_cells(table, question.row), table.delimiter or ",")
                yield [*read, value, *check.remarks(answer, question.line)]

    return Rows([*check.header, *_ADDED], cells())


def write_json(stream: TextIO, check: Check) -> None:
    rows = check.answered(singly(check.questions, check.judge))
    deque(_through_json(stream, check, rows), maxlen=0)


def _through_json(stream: TextIO, check: Check, rows: _Answered) -> _Answered:
    """Each row is written as it passes."""
    judge, table, counts = check.judge, check.questions.table, check.counts
    head = {"book": judge.book.origin.label, "rule": judge.rule, "file": table.name}
    stream.write(json_text(head).removesuffix("\n}") + ',\n  "rows": [')
    for number, row in enumerate(rows):
        stream.write(f"{',' if number else ''}\n    {json_text(_row_data(judge, *row), None)}")
        yield row
    totals = {outcome.replace(" ", "_"): counts[outcome] for outcome in get_args(Status)}
    stream.write(f'\n  ],\n  "counts": {json_text(totals, None)},')
    stream.write(f'\n  "grounds": {json_text(as_data(check.run), None)}\n}}\n')


def _row_data(judge: Judge, question: Question, answer: Answer) -> dict[str, Any]:
    data: dict[str, Any] = {"line": question.line, "isin": question.isin, "outcome": answer.outcome}
    if answer.outcome != "error":
        return data | judge.record(question, answer) | {"error": answer.reason}
    data |= {"on": for_json(question.on), "value": None, "failures": [], "caveats": []}
    return data | {"fingerprint": None, "error": answer.reason}


def write_text(stream: TextIO, check: Check) -> None:
    judge, table = check.judge, check.questions.table

    def write(line: object, day: object, isin: str, answer: str) -> None:
        key = f"{isin:12}  " if "isin" in table.positions else ""
        text = f"{line:>4}  {day!s:10}  {key}{answer}"
        stream.write(printable(text, keep_lines=False).rstrip() + "\n")

    caveats: dict[Caveat, None] = {}
    write("line", "date", "isin", judge.rule)
    for question, answer in check.answered(check.in_batches(figures=True)):
        first, *more = _lines(answer, judge)
        write(question.line, question.on or "", question.isin or "", first)
        for failure in more:
            write("", "", "", failure)
        caveats.update(dict.fromkeys(answer.caveats))
    if caveats:
        stream.write(printable("\n".join(["", *caveat_lines(caveats), ""])))


def _lines(answer: Answer, judge: Judge) -> Iterator[str]:
    if answer.reason:
        yield f"{answer.outcome}: {answer.reason}"
        return
    caveats = f"  (caveat: {', '.join(codes(answer.caveats))})" if answer.caveats else ""
    yield judge.cell(answer) + caveats
    if answer.result is not None:
        yield from (f"  fails {each}  [{each.citation}]" for each in answer.result.failures)
    elif answer.failures:
        yield from (f"  fails {name}: {EMPTY}" for name in answer.failures)


def writers(check: Check) -> dict[Form, Callable[[TextIO], None]]:
    return {
        "text": partial(write_text, check=check),
        "csv": partial(write_csv, check=check),
        "csv-as-input": partial(write_csv, check=check, as_input=True),
        "json": partial(write_json, check=check),
    }
