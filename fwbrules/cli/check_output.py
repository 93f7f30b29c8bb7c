"""The output of `check`. Each form is written as the answers come, so that memory does not grow."""

import re
import sys
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING, Any, TextIO, get_args

from fwbrules.checking import Judge, Question, Questions
from fwbrules.checking.questions import EMPTY
from fwbrules.cli.grounds import as_data
from fwbrules.cli.results import ADOPTED, Rows, adopted_cell, json_text, typed
from fwbrules.cli.run import Form, Run
from fwbrules.engine.answer import Answer, Status, codes
from fwbrules.output import CsvWriter, printable
from fwbrules.plurals import counted
from fwbrules.tables import Row, name_key
from fwbrules.tables.typed_cells import typed_cells
from fwbrules.values.literals import for_json

if TYPE_CHECKING:
    from fwbrules.checking.batches import AnswerBatch

_ADDED = ["value", "failures", "caveats", "error", "fingerprint", "outcome"]
_POINT = re.compile(r"^(-?[0-9]+)\.")
_ERRORS_REPEATED = 10
_Answered = Iterator[tuple[Question, Answer]]


@dataclass(frozen=True)
class Check:
    """The answers to a file, counted as they pass. The `counts` are complete after the last."""

    run: Run
    questions: Questions
    judge: Judge
    shown: Callable[[Answer], bool]
    counts: Counter[Status] = field(default_factory=Counter)
    but_for_caveats: Counter[Status] = field(default_factory=Counter)
    """What the undetermined rows of a strict run would be otherwise."""

    @property
    def by_frames(self) -> bool:
        """The records of evidence need each row's whole result, which a frame does not give."""
        return self.questions.suits_frames and not self.run.copy

    def singly(self) -> _Answered:
        """The rows that are shown, each answered on its own."""
        rows = self._each_counted()
        if self.run.copy:
            rows = _through_json(self.run.copy, self, rows)
        return (row for row in rows if self.shown(row[1]))

    def _each_counted(self) -> _Answered:
        is_recorded = self.run.copy or self.run.form == "json"
        for read in self.questions:
            question = self.questions.with_unread(read) if is_recorded else read
            answer = self.judge.answer(question)
            self._note_row(question, answer, self.counts["error"])
            self._count(answer, 1)
            if answer.fingerprint:
                self.run.rests_on(self.judge.rules_on(question.on))
            yield question, answer
        self._close()

    def batches(self) -> Iterator["AnswerBatch"]:
        """All rows, many at a time."""
        from fwbrules.checking.batches import answer_batch, question_batches

        for asked in question_batches(self.questions):
            batch = answer_batch(asked, self.judge)
            if (earlier := self.counts["error"]) < _ERRORS_REPEATED:
                errors = batch.rows(batch.where(lambda answer: answer.outcome == "error"))
                for number, row in enumerate(islice(errors, _ERRORS_REPEATED), earlier):
                    self._note_row(*row, number)
            if self.judge.latest.strict:
                for row in batch.rows(batch.where(lambda it: it.outcome == "undetermined")):
                    self._note_row(*row, 0)
            for answer, rows in batch.counts():
                self._count(answer, rows)
            for at in asked.day.filter(batch.where(lambda it: bool(it.fingerprint))).unique():
                self.run.rests_on(self.judge.rules_on(asked.days[at]))
            yield batch
        self._close()

    def _close(self) -> None:
        """Note what only the last row settles, while the writer can still show it."""
        run, questions = self.run, self.questions
        run.warn(*questions.warnings)
        if unused := questions.unused_on:
            name = questions.table.name
            run.warn(f"{name}: every row has its date, so --on {unused} is not used")
        run.name_drafts(questions.last_day)
        run.about.append(("totals", self.totals))

    @property
    def totals(self) -> str:
        """The counts, as a line for the user."""
        counts, judge = self.counts, self.judge
        if counts["passed"] or counts["failed"] or counts["answered"]:
            has_verdicts = bool(counts["passed"] or counts["failed"])
        else:
            has_verdicts = judge.book.is_all_of(judge.rule)
        always = ("passed", "failed") if has_verdicts else ("answered",)
        parts = (
            f"{counts[outcome]:,} {'with an error' if outcome == 'error' else outcome}"
            for outcome in get_args(Status)
            if counts[outcome] or outcome in (*always, "undetermined")
        )
        line = f"{counted(counts.total(), 'row')}: {', '.join(parts)}"
        if hidden := self.but_for_caveats["failed"]:
            line += f"; {hidden:,} of the undetermined failed, but with a caveat"
        return line

    def rows(self, *, figures: bool = False) -> _Answered:
        """The rows that are shown. With `figures`, one that fails a condition has its `result`."""
        if not self.by_frames:
            yield from self.singly()
            return
        for batch in self.batches():
            for question, answer in batch.rows(batch.where(self.shown)):
                is_lacking = figures and answer.failures
                yield question, self.judge.answer(question, figures=True) if is_lacking else answer

    def _count(self, answer: Answer, rows: int) -> None:
        self.counts[answer.outcome] += rows
        self.run.carry(answer.caveats, rows)

    def _note_row(self, question: Question, answer: Answer, earlier_errors: int) -> None:
        if answer.outcome == "undetermined" and self.judge.latest.strict:
            self.but_for_caveats[self._lenient.answer(question).outcome] += 1
        # The first errors go to standard error too, unless a person reads the output itself.
        is_read = self.run.form == "text" and self.run.output is None
        if answer.outcome == "error" and earlier_errors < _ERRORS_REPEATED and not is_read:
            self.run.remark(f"error: {self.located(answer, question.line)}")

    @cached_property
    def _lenient(self) -> Judge:
        judge = self.judge
        return Judge(judge.book, judge.rule, **judge.latest.stance | {"strict": False})

    def located(self, answer: Answer, line: int) -> str:
        return f"{self.questions.table.name}:{line}: {answer.reason}" if answer.reason else ""

    @cached_property
    def header(self) -> list[str]:
        """The input's columns, without those that an earlier check added."""
        header = self.questions.table.header
        for added in ([*_ADDED, ADOPTED], _ADDED, _ADDED[:-1]):  # a file of 0.2.0 has no outcome
            if header[-len(added) :] == added:
                header = header[: -len(added)]
                break
        taken = [*_ADDED, ADOPTED] if adopted_cell(self.run) else _ADDED
        return [f"input_{name}" if name_key(name) in taken else name for name in header]

    def kept(self, cells: Sequence[object], delimiter: str) -> Sequence[object]:
        """A misshapen row is kept in one cell, so that a second check refuses it too."""
        if len(cells) != (width := len(self.questions.table.header)):
            cells = [delimiter.join(map(str, cells)), *[""] * (width - 1)]
        return cells[: len(self.header)]

    def remarks(self, answer: Answer, line: int) -> list[str]:
        """The added cells after the value."""
        failures, caveats = " ".join(answer.failures), " ".join(codes(answer.caveats))
        error = self.located(answer, line)
        return [failures, caveats, error, answer.fingerprint or "", answer.outcome]


class _Csv:
    """Writes the input's cells, and after them the answer's."""

    def __init__(self, stream: TextIO, check: Check, *, as_input: bool) -> None:
        table = check.questions.table
        self._stream, self._check, self._table = stream, check, table
        is_comma = table.decimal == "," if table.decimal else table.delimiter == ";"
        self._has_decimal_comma = as_input and is_comma
        self._own_delimiter = table.delimiter or (";" if self._has_decimal_comma else ",")
        self._delimiter = self._own_delimiter if as_input else ","
        adopted = adopted_cell(check.run)
        self._alike = {ADOPTED: adopted} if adopted else {}
        """The last cells, which are the same in each row."""

    def write(self) -> None:
        check, writer = self._check, CsvWriter(self._stream, self._delimiter)
        writer.writerow([*check.header, *_ADDED, *self._alike])
        if check.by_frames and not self._changes_marks:
            for batch in check.batches():
                self._write_batch(batch)
        else:
            for question, answer in check.rows():
                writer.writerow([*self._cells(question.row), *self._added(answer, question.line)])

    @property
    def _changes_marks(self) -> bool:
        """The numbers that a workbook stores have no decimal mark of their own."""
        return self._has_decimal_comma and not self._table.delimiter

    def _cells(self, row: Row) -> Sequence[object]:
        cells = row.cells
        if self._changes_marks:
            cells = [_with_comma(it) if at in row.numbers else it for at, it in enumerate(cells)]
        return self._check.kept(cells, self._own_delimiter)

    def _added(self, answer: Answer, line: int) -> list[str]:
        value = self._check.judge.cell(answer)
        if self._has_decimal_comma:
            value = _with_comma(value)
        return [value, *self._check.remarks(answer, line), *self._alike.values()]

    def _write_batch(self, answered: "AnswerBatch") -> None:
        from fwbrules.tables import writing

        check = self._check
        shown = answered.where(check.shown)
        batch, positions = answered.asked.batch.filter(shown), answered.positions.filter(shown)
        odd = {line: self._cells(row) for line, row in batch.odd.items()}
        unused = [""] * (len(_ADDED) + len(self._alike))
        added = [
            self._added(answer, 0) if answer.fingerprint or answer.error else unused
            for answer in answered.answers
        ]
        columns = [writing.spread(cells, positions) for cells in zip(*added, strict=True)]
        reasons = [answer.reason for answer in answered.answers]
        columns[_ADDED.index("error")] = writing.located(batch, reasons, positions)
        own = writing.own_cells(batch, len(check.header), odd)
        writing.write_csv(self._stream, [*own, *columns], self._delimiter)


def _with_comma(number: str) -> str:
    return _POINT.sub(r"\1,", number)


def write_csv(stream: TextIO, check: Check, *, as_input: bool = False) -> None:
    if as_input:
        stream.write("\ufeff")  # without it, Excel takes UTF-8 for Windows-1252
    _Csv(stream, check, as_input=as_input).write()


def sheet(check: Check, *, is_whole: bool) -> Rows:
    """The rows of the CSV, for a workbook."""
    from fwbrules.cli import xlsx

    table = check.questions.table
    if is_whole and check.by_frames:  # writing a million rows would take minutes before the refusal
        from fwbrules.tables.scanning import batches

        xlsx.require_room(sum(map(len, batches(table))))

    def cells() -> Iterator[list[object]]:
        for question, answer in check.rows():
            value = typed(answer, check.judge.cell(answer))
            read = check.kept(typed_cells(table, question.row), table.delimiter or ",")
            yield [*read, value, *check.remarks(answer, question.line)]

    return Rows([*check.header, *_ADDED], cells())


def write_json(stream: TextIO, check: Check) -> None:
    deque(_through_json(stream, check, check.singly()), maxlen=0)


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

    write("line", "date", "isin", judge.rule)
    for question, answer in check.rows(figures=True):
        first, *more = _lines(answer, judge)
        write(question.line, question.on or "", question.isin or "", first)
        for failure in more:
            write("", "", "", failure)
    if stream is not sys.stdout:  # whose reader sees the totals on standard error
        stream.write(f"\n{check.totals}\n")
    if check.run.caveats:
        stream.write("\n")


def _lines(answer: Answer, judge: Judge) -> Iterator[str]:
    if answer.reason:
        yield f"{answer.outcome}: {answer.reason}"
        return
    caveats = f"  (caveat: {', '.join(codes(answer.caveats))})" if answer.caveats else ""
    meaning = ""
    if answer.verdict == "breach" and answer.passed is not None:
        meaning = "  (no breach)" if answer.passed else "  (a breach)"
    yield judge.cell(answer) + meaning + caveats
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
