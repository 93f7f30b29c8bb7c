"""Impact: the firm's own rows, answered under two versions of the rules."""

import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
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
from fwbrules.prose import document as doc
from fwbrules.prose.document import Block, Heading, Items, Styled, markdown, terminal
from fwbrules.prose.presentation import spoken
from fwbrules.review.causes import Cause, CauseFinder
from fwbrules.review.diff import Diff, diff
from fwbrules.review.memo import Memo
from fwbrules.tables import Row, Table, TableOptions
from fwbrules.tables.typed_cells import typed_cells

# Each turn that a row's answer can take, in words.
_TURNS = {
    "newly_failing": "newly failing",
    "newly_passing": "newly passing",
    "other_value": "with another value",
    "newly_answered": "newly answered",
    "unanswered": "left without an answer",
    "failing_otherwise": "still failing, on other conditions",
    "unchanged": "unchanged",
    "never_answered": "undetermined under both",
    "error": "with an error",
}
_SAME_ANSWER = ("unchanged", "failing_otherwise")
_ALWAYS_COUNTED = ("unchanged", "never_answered")
_TONES: dict[str, doc.Tone] = {"newly_failing": "worse", "newly_passing": "better"}
_FRAME_LIBRARIES = ("polars", "pandas", "pyarrow")
_SAMPLES = 5
_MOST_LISTED = 15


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
        turns = {turn: self.turns.get(turn, 0) for turn in _TURNS}
        return {"rows": sum(turns.values()), "changed": len(self.rows), **turns}

    @property
    def totals(self) -> str:
        """The counts as a sentence."""
        counts = self.counts
        said = f"The answer changes for {len(self.rows):,} of {counted(counts['rows'], 'row')}"
        parts = (
            f"{counts[turn]:,} {words}"
            for turn, words in _TURNS.items()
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
        memo = Memo(self.diff, None, **options)
        yield from memo.head()
        subject = f"Impact on “{self.diff.title(self.rule)}”"
        yield f"{subject} in {self.file}" if self.file else subject
        yield Styled(self.totals, "strong")
        by_cause = ((self._named(cause), row) for row in self.rows for cause in row.causes)
        yield from _totals("Cause", by_cause)
        yield from _totals("Instrument", ((row.isin, row) for row in self.rows if row.isin))
        yield from self._sample_rows()
        yield from self._undetermined_rows()
        if self.errors:
            yield Heading(2, "Errors" if len(self.errors) <= _MOST_LISTED else "The first errors")
            yield Items([f"line {e.line}: error: {e.message}" for e in self.errors[:_MOST_LISTED]])
        yield Heading(2, "What changes in the rules")
        yield from memo.body()

    def _named(self, cause: Cause) -> str:
        return f"{self.diff.title(cause.rule)} [{cause.citation}]"

    def _undetermined_rows(self) -> Iterator[Block]:
        lines: dict[str, list[int]] = {}
        for row in self.undetermined:
            lines.setdefault("; ".join(row.failures), []).append(row.line)
        if not lines:
            return
        yield Heading(2, "Undetermined under both versions")
        items = []
        for reason, (first, *more) in islice(lines.items(), _MOST_LISTED):
            others = f" and {len(more):,} more" if more else ""
            items.append(f"line {first}{others}: {reason}")
        if len(lines) > _MOST_LISTED:
            items.append("CSV and JSON have the other rows.")
        yield Items(items)

    def _sample_rows(self) -> Iterator[Block]:
        samples = self._samples()
        if len(samples) < len(self):
            yield Heading(2, f"{len(samples)} of the {len(self):,} rows (CSV and JSON have all)")
        elif samples:
            yield Heading(2, "The rows")
        # The memo of the changes gives these caveats for all rows.
        said = {caveat.code for side in (self.diff.old, self.diff.new) for caveat in side.caveats}
        for row in samples:
            name = f"Line {row.line}, {row.isin}" if row.isin else f"Line {row.line}"
            turn = f"{_with_caveats(row.old, said)} → {_with_caveats(row.new, said)}"
            yield f"{name}: ", Styled(turn, _TONES.get(row.turn, "strong"))
            causes = [cause.told(self.diff.title(cause.rule)) for cause in row.causes]
            yield doc.Indented([*causes, *map(spoken, row.failures)])

    def _samples(self) -> list[RowChange]:
        """One row for each turn and set of causes, before a second of any."""
        first_of_its_kind = {
            (row.turn, *(cause.rule for cause in row.causes)): row for row in reversed(self.rows)
        }
        by_line = {row.line: row for row in (*first_of_its_kind.values(), *self.rows[:_SAMPLES])}
        return sorted(list(by_line.values())[:_SAMPLES], key=lambda row: row.line)

    def __str__(self) -> str:
        return terminal.plain(self.memo())

    def __iter__(self) -> Iterator[RowChange]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<Impact on {self.rule}: {len(self)} of {self.counts['rows']} rows>"


def _with_caveats(answer: Answer, said: Collection[str]) -> str:
    """An answer with the codes of its caveats, except for those already `said`."""
    own = [code for code in codes(answer.caveats) if code not in said]
    return f"{answer.text} (caveat: {', '.join(own)})" if own else answer.text


def _totals(what: str, rows: Iterable[tuple[str, RowChange]]) -> Iterator[Block]:
    """How many rows took each turn, for the groups with the most."""
    groups: dict[str, Counter[str]] = {}
    for name, row in rows:
        groups.setdefault(name, Counter())[row.turn] += 1
    if not groups:
        return
    turns = [turn for turn in _TURNS if any(own[turn] for own in groups.values())]
    ranked = sorted(groups.items(), key=lambda group: -group[1].total())
    if rest := [own for _, own in ranked[_MOST_LISTED:]]:
        ranked[_MOST_LISTED:] = [(f"{len(rest):,} more", sum(rest, Counter[str]()))]
    header = [what, *(_TURNS[turn].capitalize() for turn in turns)]
    cells = [[name, *(f"{own[turn]:,}" for turn in turns)] for name, own in ranked]
    yield ""
    yield doc.Grid(header, cells, right=len(turns))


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
