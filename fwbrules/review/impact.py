"""Impact: the firm's own rows, answered under two versions of the rules."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from fwbrules.analysis.canonical import value_key
from fwbrules.checking import Judge, Question, Questions, open_questions
from fwbrules.engine.answer import Answer, codes
from fwbrules.engine.book import Day
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, NotInForce, expect
from fwbrules.instruments import Instruments
from fwbrules.plurals import counted
from fwbrules.prose.document import Block, Items, markdown, terminal
from fwbrules.review.causes import Cause, CauseFinder
from fwbrules.review.diff import Diff, diff
from fwbrules.review.impact_memo import TURNS, impact_memo
from fwbrules.tables import Row, Table, TableOptions
from fwbrules.tables.typed_cells import typed_cells

_SAME_ANSWER = ("unchanged", "failing_otherwise")
_ALWAYS_COUNTED = ("unchanged", "never_answered")
_FRAME_LIBRARIES = ("polars", "pandas", "pyarrow")


@dataclass(frozen=True)
class RowChange:
    """A row whose answer changes, or might: one that neither version answers."""

    line: int
    """Its line in the file, or its position among the mappings, from 1."""
    isin: str | None
    turn: str
    """`newly_failing`, `newly_passing`, `other_value`, `newly_answered` or `unanswered`.

    Among an impact's `undetermined` rows it is `never_answered`.
    """
    old: Answer
    new: Answer
    old_failures: tuple[str, ...]
    """Each condition that failed before, with its figures."""
    new_failures: tuple[str, ...]
    """Each condition that fails now, with its figures."""
    causes: tuple[Cause, ...]
    cells: tuple[str, ...]
    """As in the file."""
    typed_cells: tuple[object, ...]
    """The same with numbers and dates as such, for a workbook."""

    @property
    def why(self) -> list[str]:
        """The causes, and then the failures."""
        return [*map(str, self.causes), *self.failures]

    @property
    def failures(self) -> list[str]:
        """What fails or is lacking, before and after."""
        if self.old.reason and self.old.reason == self.new.reason:
            return [self.old.reason]
        found = [f"failed {failure}" for failure in self.old_failures]
        if self.old.reason:
            found.append(f"before, {self.old.reason}")
        found += (f"fails {failure}" for failure in self.new_failures)
        if self.new.reason:
            found.append(f"now, {self.new.reason}")
        return found

    def to_dict(self) -> dict[str, Any]:
        return {
            "line": self.line,
            "isin": self.isin,
            "turn": self.turn,
            "old": _answer_dict(self.old, self.old_failures),
            "new": _answer_dict(self.new, self.new_failures),
            "causes": [cause.to_dict() for cause in self.causes],
        }


def _answer_dict(answer: Answer, failures: tuple[str, ...]) -> dict[str, Any]:
    return {
        "outcome": answer.outcome,
        "text": answer.text,
        "failures": list(failures),
        "caveats": list(codes(answer.caveats)),
        "reason": answer.reason,
    }


@dataclass(frozen=True, repr=False)
class Impact:
    """The `rows` whose answer changes. It is true if there are any, and prints as a summary."""

    diff: Diff
    """The changes to the rule and to those that it rests on."""
    rule: str
    file: str | None
    header: tuple[str, ...]
    rows: tuple[RowChange, ...]
    errors: tuple[InputError, ...]
    """One for each row that could not be compared."""
    turns: Mapping[str, int]
    warnings: tuple[str, ...]
    caveats: tuple[Caveat, ...] = ()
    """Those of any row, under either version."""
    undetermined: tuple[RowChange, ...] = ()
    """The rows that neither version answers, so that a change cannot be ruled out."""

    @property
    def counts(self) -> dict[str, int]:
        """All `rows`, those `changed`, and how many took each turn."""
        turns = {turn: self.turns.get(turn, 0) for turn in TURNS}
        return {"rows": sum(turns.values()), "changed": len(self.rows), **turns}

    @property
    def totals(self) -> str:
        """The counts as a sentence."""
        counts = self.counts
        said = f"The answer changes for {len(self.rows):,} of {counted(counts['rows'], 'row')}"
        parts = (
            f"{counts[turn]:,} {words}"
            for turn, words in TURNS.items()
            if counts[turn] or turn in _ALWAYS_COUNTED
        )
        return f"{said}: {', '.join(parts)}."

    def to_dict(self) -> dict[str, Any]:
        """Ready for `json.dumps`."""
        return {
            **self.diff.to_dict(),
            "rule": self.rule,
            "file": self.file,
            "rows": [row.to_dict() for row in self.rows],
            "undetermined": [row.to_dict() for row in self.undetermined],
            "errors": [{"line": error.line, "message": error.message} for error in self.errors],
            "counts": self.counts,
            "warnings": list(self.warnings),
        }

    def to_markdown(self) -> str:
        """The totals, a few rows and the memo of the changes."""
        return markdown.render([*self.memo(), Items(self.warnings)]) + "\n"

    def memo(self, **options: bool) -> Iterator[Block]:
        """Totals and a few rows, then the changes. `options` are those of `Diff.memo`."""
        return impact_memo(self, **options)

    def __str__(self) -> str:
        return terminal.plain(self.memo())

    def __iter__(self) -> Iterator[RowChange]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<Impact on {self.rule}: {len(self)} of {self.counts['rows']} rows>"


def impact(
    old: Rules,
    new: Rules,
    rule: str,
    rows: Any,
    *,
    instruments: Instruments | None = None,
    options: TableOptions | None = None,
) -> Impact:
    """The rows whose answer to `rule` differs between `old` and `new`, and why.

    `rows` is a file as `fwbrules check` reads it, a Polars, pandas or Arrow frame, or mappings of
    inputs. Each row is answered under both versions, whatever its own date. `instruments` and
    `options` apply to a file or a frame.

    >>> import fwbrules
    >>> book = fwbrules.load("xetra")
    >>> quote = dict(liquidity_class=2, reference_price="21.50", bid="21.20", ask="21.90",
    ...              bid_size=700, ask_size=700)
    >>> old, new = book.on("2020-02-03"), book.on("2020-02-04")
    >>> (row,) = fwbrules.impact(old, new, "valid_sponsor_quote", [quote]).rows
    >>> print(row.old.text, row.new.text, *row.causes)
    true false max_spread: 4 % → 3 % [Designated Sponsor Guide §4.2]
    """
    tally = _ImpactTally(diff(old, new).about(rule), rule)
    if not isinstance(rows, str | os.PathLike) and not _is_frame(rows):
        tally.add_singly(_questions(rows, old, rule))
        return tally.result(None, (), ())
    books, known_on = [old.book, new.book], [old.known_on, new.known_on]
    with open_questions(
        rows,
        books,
        rule,
        # A row without a date meets the instrument file on that file's own day.
        on=getattr(instruments, "on", None) or old.on,
        instruments=[] if instruments is None else [instruments],
        options=options,
        known_on=known_on,
        accept=new.accept,
        strict=new.strict,
    ) as questions:
        tally.table = questions.table
        if questions.suits_frames:
            tally.add_frames(questions)
        else:
            tally.add_singly(questions)
        return tally.result(questions.table.name, questions.table.header, questions.warnings)


def _is_frame(rows: object) -> bool:
    return any(kind.__module__.split(".")[0] in _FRAME_LIBRARIES for kind in type(rows).__mro__)


def _questions(rows: Iterable[Mapping[str, Any]], rules: Rules, rule: str) -> Iterator[Question]:
    expect("rows", rows, Iterable, "a file, a frame or mappings of inputs")
    for number, row in enumerate(rows, 1):
        expect(f"row {number}", row, Mapping, "a mapping of inputs")
        isin = row.get("isin") or getattr(row, "isin", None)
        keys = {"isin": str(isin)} if isin else {}
        inputs = {name: row[name] for name in row if name != rule}  # which is always worked out
        yield Question(Row(number, [], keys, None), rules.on, inputs, None)


class _UnderOneVersion(Judge):
    """Answers rows under one of the two versions, whatever their own dates."""

    def __init__(self, rules: Rules, rule: str) -> None:
        super().__init__(rules.book, rule, **rules.stance)
        self.rules = rules.ignoring_dates()
        self.has_rule = rule in rules.book.rule_names

    def _rules_on(self, day: Day) -> Rules:
        return self.rules

    def answer(self, question: Question, *, figures: bool = False) -> Answer:
        if not self.has_rule:
            return Answer.lacking(question.error or NotInForce("the book has no such rule"))
        return super().answer(question, figures=figures)

    def failures(self, question: Question, answer: Answer) -> tuple[str, ...]:
        """The failing conditions with their figures, which an answer given in bulk lacks."""
        if not answer.failures:
            return ()
        result = self.answer(question, figures=True).result
        return answer.failures if result is None else tuple(map(str, result.failures))


class _ImpactTally:
    """Counts the rows by their turn, and keeps those whose answer changes."""

    def __init__(self, changes: Diff, rule: str) -> None:
        self.diff = changes
        self.rule = rule
        self.old = _UnderOneVersion(changes.old, rule)
        self.new = _UnderOneVersion(changes.new, rule)
        self.table: Table | None = None
        self.rows: list[RowChange] = []
        self.undetermined: list[RowChange] = []
        self.errors: list[InputError] = []
        self.caveats: dict[Caveat, None] = {}
        self.counts: Counter[str] = Counter()
        # A row that supplies one of these rules hides a change of that rule, or of one beneath it.
        amended = (change for change in changes if change.change == "changed")
        self.can_hide = {name for each in amended for name in (each.rule, *each.affects)} - {rule}
        self.supplied: Counter[str] = Counter()
        self._causes = CauseFinder(changes, rule)

    def add_singly(self, questions: Iterable[Question]) -> None:
        for question in questions:
            old, new = self.old.answer(question), self.new.answer(question)
            self.supplied.update(self.can_hide.intersection(question.inputs))
            if self._count(old, new, 1) not in _SAME_ANSWER:
                self._keep(question, old, new)

    def add_frames(self, questions: Questions) -> None:
        """Only the rows whose answer changes, or that have none, are looked at singly."""
        from fwbrules.checking.batches import answer_batch, paired, question_batches
        from fwbrules.tables.distinct import tallied

        for asked in question_batches(questions):
            positions, pairs = paired(answer_batch(asked, self.old), answer_batch(asked, self.new))
            self.supplied.update(asked.supplying(self.can_hide))
            kept = [
                at
                for at, rows in tallied(positions)
                if self._count(*pairs[at], rows) not in _SAME_ANSWER
            ]
            wanted = positions.is_in(kept)
            for question, at in zip(asked.questions(wanted), positions.filter(wanted), strict=True):
                self._keep(question, *pairs[at])

    def _count(self, old: Answer, new: Answer, rows: int) -> str:
        """Count so many rows with these answers, and say which turn they take."""
        turn = _turn(old, new)
        self.counts[turn] += rows
        self.caveats.update(dict.fromkeys((*old.caveats, *new.caveats)))
        return turn

    def _keep(self, question: Question, old: Answer, new: Answer) -> None:
        if (turn := _turn(old, new)) == "error":
            file = self.table.name if self.table else None
            self.errors.append(_error(old, new, file, question.line))
        elif turn == "never_answered":
            self.undetermined.append(self.row_change(question, turn, old, new))
        else:
            self.rows.append(self.row_change(question, turn, old, new))

    def row_change(self, question: Question, turn: str, old: Answer, new: Answer) -> RowChange:
        return RowChange(
            line=question.line,
            isin=question.isin,
            turn=turn,
            old=replace(old, result=None),  # a result would keep its whole evaluation alive
            new=replace(new, result=None),
            old_failures=self.old.failures(question, old),
            new_failures=self.new.failures(question, new),
            causes=() if turn == "never_answered" else self._causes.of(question.inputs, old, new),
            cells=tuple(question.row.cells),
            typed_cells=tuple(typed_cells(self.table, question.row)) if self.table else (),
        )

    def result(self, file: str | None, header: Iterable[str], warnings: Iterable[str]) -> Impact:
        hidden = (
            f"{count:,} of the rows supply {name}, so a change in how it is derived passes them by"
            for name, count in sorted(self.supplied.items())
        )
        return Impact(
            diff=self.diff,
            rule=self.rule,
            file=file,
            header=tuple(header),
            rows=tuple(self.rows),
            errors=tuple(self.errors),
            turns=self.counts,
            warnings=(*warnings, *hidden),
            caveats=tuple(self.caveats),
            undetermined=tuple(self.undetermined),
        )


def _turn(old: Answer, new: Answer) -> str:
    if "error" in (old.outcome, new.outcome):
        return "error"
    if old.error or new.error:
        if old.outcome == new.outcome:
            return "never_answered"
        return "unanswered" if new.error else "newly_answered"
    if (old.outcome, new.outcome) == ("passed", "failed"):
        return "newly_failing"
    if (old.outcome, new.outcome) == ("failed", "passed"):
        return "newly_passing"
    if old.outcome != new.outcome or value_key(old.exact) != value_key(new.exact):  # 2 % is 200 bp
        return "other_value"
    return "unchanged" if set(old.failures) == set(new.failures) else "failing_otherwise"


def _error(old: Answer, new: Answer, file: str | None, line: int) -> InputError:
    if old.outcome == new.outcome:
        message = f"{old.reason}"
    elif old.outcome == "error":
        message = f"under the earlier rules, {old.reason}"
    else:
        message = f"under the later rules, {new.reason}"
    return InputError(message, file or "row", line)
