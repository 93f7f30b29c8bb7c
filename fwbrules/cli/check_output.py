"""The output of `check`. Each form is written row by row, so that memory does not grow."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from importlib.util import find_spec
from itertools import chain
from typing import Any, TextIO, get_args

from fwbrules.checking import Judge, Question, Questions
from fwbrules.checking.in_batches import in_batches, singly
from fwbrules.checking.judge import EMPTY
from fwbrules.cli.results import COPY, Form, Rows, about, json_text, remark, typed
from fwbrules.engine.answer import Answer, Status, codes
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.output import CsvWriter, printable
from fwbrules.plurals import counted
from fwbrules.tables import name_key
from fwbrules.tables.records import Exact
from fwbrules.tables.table import as_read
from fwbrules.values.literals import for_json

_ADDED = ["value", "failures", "caveats", "error", "fingerprint"]
_POINT = re.compile(r"^(-?[0-9]+)\.")
_ERRORS_REPEATED = 10
_BULK_BYTES = 200_000  # a smaller file is answered sooner than Polars is imported
_Answered = Iterator[tuple[Question, Answer]]


@dataclass(frozen=True)
class Run:
    """What there is to write. The `counts` are complete after the last answer."""

    questions: Questions
    judge: Judge
    shown: Callable[[Status], bool]
    repeats_errors: bool
    """The first ones, on standard error, for an output that no person reads."""
    counts: Counter[Status] = field(default_factory=Counter)
    but_for_caveats: Counter[Status] = field(default_factory=Counter)
    """What the undetermined rows of a strict run would be otherwise."""

    @cached_property
    def _lenient(self) -> Judge:
        judge = self.judge
        return Judge(judge.book, judge.rule, **judge.latest.stance | {"strict": False})

    def in_batches(self, *, figures: bool = False) -> _Answered:
        if COPY.get():  # whose records need each whole result
            return singly(self.questions, self.judge)
        return in_batches(self.questions, self.judge, figures=figures)

    def answered(self, answers: _Answered, *, every: bool = False) -> _Answered:
        rows = self._counted(answers)
        rows = _through_json(copy.json, self, rows) if (copy := COPY.get()) else rows
        return (row for row in rows if every or self.shown(row[1].outcome))

    def _counted(self, answers: _Answered) -> _Answered:
        for question, answer in answers:
            self.counts[outcome := answer.outcome] += 1
            if outcome == "undetermined" and self.judge.latest.strict:
                self.but_for_caveats[self._lenient.answer(question).outcome] += 1
            is_early_error = outcome == "error" and self.counts[outcome] <= _ERRORS_REPEATED
            if is_early_error and self.repeats_errors:
                remark(f"error: {self.located(answer, question.line)}")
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
            cells = [delimiter.join(cells), *[""] * (width - 1)]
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


def write_csv(stream: TextIO, run: Run, *, as_input: bool = False) -> None:
    table = run.questions.table
    delimiter = table.delimiter or ","
    decimal_comma = False
    if as_input:
        stream.write("\ufeff")  # without it, Excel takes UTF-8 for Windows-1252
        mark = table.decimal
        decimal_comma = mark == "," if mark else delimiter == ";"
        delimiter = table.delimiter or (";" if decimal_comma else ",")
    separator = delimiter if as_input else ","
    writer = CsvWriter(stream, separator)
    writer.writerow([*run.header, *_ADDED])

    def added(answer: Answer, line: int = 0) -> list[str]:
        value = run.judge.cell(answer)
        return [_POINT.sub(r"\1,", value) if decimal_comma else value, *run.remarks(answer, line)]

    answers = run.in_batches()
    is_long_csv = table.delimiter and table.source.path.stat().st_size >= _BULK_BYTES
    if is_long_csv and run.questions.is_flat and not COPY.get() and find_spec("polars"):
        from fwbrules.checking.in_bulk import Target, odd_lines

        target = Target(stream, separator, len(run.header), added, run.shown, run.counts)
        odd = table.rows_in(odd_lines(run.questions, run.judge, target))
        answers = singly(run.questions.of(odd), run.judge)
    for question, answer in run.answered(answers):
        cells = question.row.cells
        if decimal_comma and not table.delimiter:  # a workbook's numbers have no mark of their own
            cells = [_POINT.sub(r"\1,", cell) if type(cell) is Exact else cell for cell in cells]
        writer.writerow([*run.kept(cells, delimiter), *added(answer, question.line)])


def sheet(run: Run, *, is_whole: bool) -> Rows:
    """The rows of the CSV, for a workbook."""
    from fwbrules.cli import xlsx

    table = run.questions.table
    versions: set[Rules] = set()
    caveats: dict[Caveat, None] = {}
    if is_whole:  # judging a million rows would take minutes before the refusal
        xlsx.require_room(sum(1 for _ in table))

    def cells() -> Iterator[list[object]]:
        for question, answer in run.answered(run.in_batches(), every=True):
            versions.update([run.judge.rules_on(question.on)] if answer.fingerprint else ())
            caveats.update(dict.fromkeys(answer.caveats))
            if run.shown(answer.outcome):
                value = typed(answer, run.judge.cell(answer))
                read = run.kept(as_read(table, question.row), table.delimiter or ",")
                yield [*read, value, *run.remarks(answer, question.line)]

    asked = [("rule", run.judge.rule), ("file", table.name)]
    basis = chain(about(run.judge.book, versions, caveats), asked)
    return Rows([*run.header, *_ADDED], cells(), about=basis)


def write_json(stream: TextIO, run: Run) -> None:
    deque(_through_json(stream, run, run.answered(singly(run.questions, run.judge))), maxlen=0)


def _through_json(stream: TextIO, run: Run, rows: _Answered) -> _Answered:
    """Each row is written as it passes."""
    judge, table, counts = run.judge, run.questions.table, run.counts
    head = {"book": judge.book.origin.label, "rule": judge.rule, "file": table.name}
    stream.write(json_text(head).removesuffix("\n}") + ',\n  "rows": [')
    for number, row in enumerate(rows):
        stream.write(f"{',' if number else ''}\n    {json_text(_row_data(judge, *row), None)}")
        yield row
    totals = {outcome.replace(" ", "_"): counts[outcome] for outcome in get_args(Status)}
    stream.write(f'\n  ],\n  "counts": {json_text(totals, None)}\n}}\n')


def _row_data(judge: Judge, question: Question, answer: Answer) -> dict[str, Any]:
    data: dict[str, Any] = {"line": question.line, "isin": question.isin, "outcome": answer.outcome}
    if answer.outcome != "error":
        return data | judge.record(question, answer) | {"error": answer.reason}
    data |= {"on": for_json(question.on), "value": None, "failures": [], "caveats": []}
    return data | {"fingerprint": None, "error": answer.reason}


def write_text(stream: TextIO, run: Run) -> None:
    judge, table = run.judge, run.questions.table

    def write(line: object, day: object, isin: str, answer: str) -> None:
        key = f"{isin:12}  " if "isin" in table.positions else ""
        text = f"{line:>4}  {day!s:10}  {key}{answer}"
        stream.write(printable(text, keep_lines=False).rstrip() + "\n")

    caveats: dict[Caveat, None] = {}
    write("line", "date", "isin", judge.rule)
    for question, answer in run.answered(run.in_batches(figures=True)):
        first, *more = _lines(answer, judge)
        write(question.line, question.on or "", question.isin or "", first)
        for failure in more:
            write("", "", "", failure)
        caveats.update(dict.fromkeys(answer.caveats))
    if caveats:
        stream.write(printable("\n".join(["", *caveat_lines(caveats), ""])))


def caveat_lines(caveats: Iterable[Caveat]) -> Iterator[str]:
    """A line for each caveat, but one for all the rules that rest on the same reading."""
    rules: dict[tuple[str, str], list[str]] = {}
    for caveat in caveats:
        names = rules.setdefault((caveat.code, caveat.reading or caveat.text), [])
        names += [caveat.rule] if caveat.reading and caveat.rule else []
    for (code, reason), names in rules.items():
        yield f"Caveat, {code}: {reason}" + (f" ({', '.join(names)})" if names else "")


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


def writers(run: Run) -> dict[Form, Callable[[TextIO], None]]:
    return {
        "text": partial(write_text, run=run),
        "csv": partial(write_csv, run=run),
        "csv-as-input": partial(write_csv, run=run, as_input=True),
        "json": partial(write_json, run=run),
    }
