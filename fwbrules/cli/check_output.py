"""The output of `check`. Each form is written row by row, so that memory does not grow."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple, TextIO, get_args

from fwbrules.checking import Judge, Outcome, Verdict
from fwbrules.cli.terminal import json_text
from fwbrules.engine.caveat import Caveat
from fwbrules.output import CsvWriter, printable
from fwbrules.plurals import counted
from fwbrules.tables import Table, name_key
from fwbrules.tables.records import Exact
from fwbrules.values.literals import for_json

_ADDED = ["value", "failures", "caveats", "error", "fingerprint"]
_POINT = re.compile(r"^(-?[0-9]+)\.")
# Each row shows its caveats' codes. Their texts repeat, so they are taken from the first rows.
_CAVEATS_EXPLAINED = 1_000


class Run(NamedTuple):
    """What there is to write. The `counts` are complete after the last verdict."""

    verdicts: Iterable[Verdict]
    judge: Judge
    table: Table
    counts: Counter[Outcome]


def tally(counts: Counter[Outcome]) -> str:
    """
    >>> tally(Counter({"error": 1, "passed": 2}))
    '3 rows: 2 passed, 1 with an error'
    """
    parts = (
        f"{counts[outcome]:,} {'with an error' if outcome == 'error' else outcome}"
        for outcome in get_args(Outcome)
        if counts[outcome]
    )
    return f"{counted(counts.total(), 'row')}: {', '.join(parts)}"


def write_csv(stream: TextIO, run: Run, *, as_input: bool = False) -> None:
    verdicts, _, table, _ = run
    header = table.header
    width = len(header)
    if header[-len(_ADDED) :] == _ADDED:  # an earlier output, checked again
        header = header[: -len(_ADDED)]
    delimiter = table.delimiter or ","
    decimal_comma = False
    if as_input:
        stream.write("\ufeff")  # without it, Excel takes UTF-8 for Windows-1252
        mark = table.decimal
        decimal_comma = mark == "," if mark else delimiter == ";"
        delimiter = table.delimiter or (";" if decimal_comma else ",")
    writer = CsvWriter(stream, delimiter if as_input else ",")
    writer.writerow([*(f"input_{n}" if name_key(n) in _ADDED else n for n in header), *_ADDED])
    for verdict in verdicts:
        cells = verdict.question.row.cells
        if decimal_comma and not table.delimiter:  # a workbook's numbers have no mark of their own
            cells = [_POINT.sub(r"\1,", cell) if type(cell) is Exact else cell for cell in cells]
        if len(cells) != width:  # kept in one cell, so that a second check refuses it too
            cells = [delimiter.join(cells), *[""] * (width - 1)]
        writer.writerow(
            [
                *cells[: len(header)],
                _POINT.sub(r"\1,", verdict.value) if decimal_comma else verdict.value,
                " ".join(verdict.failures),
                " ".join(verdict.caveats),
                verdict.located(table.name),
                verdict.fingerprint,
            ]
        )


def write_json(stream: TextIO, run: Run) -> None:
    verdicts, judge, table, counts = run
    stream.write("{\n")
    for name, value in (("book", judge.book.name), ("rule", judge.rule), ("file", table.name)):
        stream.write(f'  "{name}": {json_text(value)},\n')
    stream.write('  "rows": [')
    for number, verdict in enumerate(verdicts):
        stream.write(f"{',' if number else ''}\n    {json_text(_row_data(verdict, judge), None)}")
    totals = {outcome.replace(" ", "_"): counts[outcome] for outcome in get_args(Outcome)}
    stream.write(f'\n  ],\n  "counts": {json_text(totals, None)}\n}}\n')


def _row_data(verdict: Verdict, judge: Judge) -> dict[str, Any]:
    question = verdict.question
    data = {"line": question.line, "isin": question.isin, "outcome": verdict.outcome}
    if verdict.error is None:
        return {**data, **judge.result(verdict).to_dict(), "error": None}
    return {
        **data,
        "on": for_json(question.on),
        "value": None,
        "failures": [],
        "caveats": [],
        "fingerprint": verdict.fingerprint or None,
        "error": verdict.error.message,
    }


def write_text(stream: TextIO, run: Run) -> None:
    verdicts, judge, table, _ = run

    def write(line: object, day: object, isin: str, answer: str) -> None:
        key = f"{isin:12}  " if "isin" in table.positions else ""
        text = f"{line:>4}  {day!s:10}  {key}{answer}"
        stream.write(printable(text, keep_lines=False).rstrip() + "\n")

    caveats: dict[Caveat, None] = {}
    explained: Counter[tuple[object, ...]] = Counter()
    write("line", "date", "isin", judge.rule)
    for verdict in verdicts:
        question = verdict.question
        first, *more = _answer(verdict, judge)
        write(question.line, question.on or "", question.isin or "", first)
        for failure in more:
            write("", "", "", failure)
        if verdict.caveats:
            explained[key := (verdict.fingerprint, verdict.caveats)] += 1
            if explained[key] <= _CAVEATS_EXPLAINED:
                caveats.update(dict.fromkeys(judge.result(verdict).caveats))
    if caveats:
        stream.write(printable("\n".join(["", *caveat_lines(caveats), ""])))


def caveat_lines(caveats: Iterable[Caveat]) -> Iterator[str]:
    """A line for each caveat, but one for all the rules that rest on the same reading."""
    rules: dict[tuple[str, str], list[str]] = {}
    for code, text in caveats:
        rule, _, reason = text.partition(": ") if code == "inferred" else ("", "", text)
        rules.setdefault((code, reason), []).append(rule)
    for (code, reason), names in rules.items():
        yield f"Caveat, {code}: {reason}" + (f" ({', '.join(names)})" if any(names) else "")


def _answer(verdict: Verdict, judge: Judge) -> Iterator[str]:
    if verdict.error:
        yield f"{verdict.outcome}: {verdict.error.message}"
        return
    yield verdict.value + (f"  (caveat: {', '.join(verdict.caveats)})" if verdict.caveats else "")
    for failure in judge.result(verdict).failures if verdict.failures else ():
        yield f"  fails {failure}  [{failure.citation}]"


WRITERS: dict[str, Callable[[TextIO, Run], None]] = {
    "text": write_text,
    "csv": write_csv,
    "csv-as-input": partial(write_csv, as_input=True),
    "json": write_json,
}
