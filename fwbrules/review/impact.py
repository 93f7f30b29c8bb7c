"""Impact: the firm's own rows, answered under two versions."""

import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import tee
from typing import TYPE_CHECKING, Any, NamedTuple

from fwbrules.analysis.canonical import value_key
from fwbrules.checking import Judge, Question, Questions, open_questions
from fwbrules.checking.in_batches import in_batches
from fwbrules.engine.answer import Answer, codes
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.evaluation import Evaluation
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError, NotInForce, expect
from fwbrules.model.bodies import AllOf
from fwbrules.model.source import Citation
from fwbrules.plurals import counted
from fwbrules.prose import document as doc
from fwbrules.prose.document import Block, Heading, Items, Styled, markdown, terminal
from fwbrules.prose.presentation import spoken
from fwbrules.review.details import Detail
from fwbrules.review.diff import Diff, diff
from fwbrules.review.witness import is_own
from fwbrules.tables import Row, TableOptions
from fwbrules.tables.table import as_read
from fwbrules.values.literals import Unknown, Value, describe

if TYPE_CHECKING:
    from fwbrules.checking.questions import Directory


# The result of `impact`, and how it is put to a reader.


_TURN_WORDS = {
    "newly_failing": "newly failing",
    "newly_passing": "newly passing",
    "other_value": "with another value",
    "newly_answered": "newly answered",
    "unanswered": "left without an answer",
    "failing_otherwise": "still failing, on other conditions",
    "unchanged": "unchanged",
    "never_answered": "without an answer under either",
    "error": "with an error",
}
_SAMPLES, _MOST_LISTED = 5, 15
_TONES: dict[str, doc.Tone] = {"newly_failing": "worse", "newly_passing": "better"}


@dataclass(frozen=True)
class RowAnswer(Answer):
    """A row's answer under one version: `failures` has their figures, `caveats` only codes."""

    caveats: tuple[str, ...] = ()  # type: ignore[assignment]
    _fields = ("outcome", "text", "failures", "caveats", "reason")

    def without(self, said: Collection[str]) -> str:
        """The answer with its caveats, except for those `said` of all rows."""
        own = [code for code in self.caveats if code not in said]
        return self.text + (f" (caveat: {', '.join(own)})" if own else "")

    def __str__(self) -> str:
        return self.without(())


class Cause(NamedTuple):
    """A changed rule behind a changed answer, with its two values for that row."""

    rule: str
    old: str | None
    new: str | None
    citation: Citation

    def told(self, name: str) -> str:
        return name + (f": {self.old} → {self.new}" if self.old else " itself changed")

    def __str__(self) -> str:
        return f"{self.told(self.rule)} [{self.citation}]"


class RowChange(NamedTuple):
    """A row whose answer changes."""

    line: int
    """Its line in the file, or its position among the mappings, from 1."""
    isin: str | None
    turn: str
    """`newly_failing`, `newly_passing`, `other_value`, `newly_answered` or `unanswered`."""
    old: RowAnswer
    new: RowAnswer
    causes: tuple[Cause, ...]
    cells: tuple[str, ...]
    """As in the file."""

    @property
    def why(self) -> list[str]:
        return [*map(str, self.causes), *self.failures]

    @property
    def failures(self) -> list[str]:
        """What fails or is lacking, before and after."""
        why: list[str] = []
        for answer, fails, lacks in ((self.old, "failed", "before"), (self.new, "fails", "now")):
            why += (f"{fails} {failure}" for failure in answer.failures)
            why += [f"{lacks}, {answer.reason}"] if answer.reason else []
        return why

    def to_dict(self) -> dict[str, Any]:
        return {
            "line": self.line,
            "isin": self.isin,
            "turn": self.turn,
            "old": self.old._asdict(),
            "new": self.new._asdict(),
            "causes": [cause._asdict() for cause in self.causes],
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

    @property
    def counts(self) -> dict[str, int]:
        """All `rows`, those `changed`, and how many took each turn."""
        turns = {turn: self.turns.get(turn, 0) for turn in _TURN_WORDS}
        return {"rows": sum(turns.values()), "changed": len(self.rows), **turns}

    @property
    def totals(self) -> str:
        counts = self.counts
        parts = ", ".join(f"{counts[t]:,} {words}" for t, words in _TURN_WORDS.items() if counts[t])
        rows = counted(counts["rows"], "row")
        return f"The answer changes for {len(self.rows):,} of {rows}{': ' * bool(parts)}{parts}."

    def to_dict(self) -> dict[str, Any]:
        """Ready for `json.dumps`."""
        return {
            **self.diff.to_dict(),
            "rule": self.rule,
            "file": self.file,
            "rows": [row.to_dict() for row in self.rows],
            "errors": [{"line": error.line, "message": error.message} for error in self.errors],
            "counts": self.counts,
            "warnings": list(self.warnings),
        }

    def memo(self, **options: bool) -> Iterator[Block]:
        """Totals and a few rows, then the changes. `options` are those of `Diff.memo`."""
        heading, *changes = self.diff.memo(**options)
        subject = f"Impact on “{self.diff.title(self.rule)}”" + f" in {self.file}" * bool(self.file)
        yield from (heading, subject, Styled(self.totals, "strong"))
        by_cause = ((self._named(cause), row) for row in self.rows for cause in row.causes)
        yield from _totals("Cause", by_cause)
        yield from _totals("Instrument", ((row.isin, row) for row in self.rows if row.isin))
        if samples := self._samples():
            some = f"{len(samples)} of the {len(self):,} rows (CSV and JSON have all)"
            yield Heading(2, some if len(samples) < len(self) else "The rows")
        for row in samples:
            name = f"Line {row.line}" + (f", {row.isin}" if row.isin else "")
            turn = Styled(" → ".join(self._answers(row)), _TONES.get(row.turn, "strong"))
            why = [*(cause.told(self.diff.title(cause.rule)) for cause in row.causes)]
            yield from ((f"{name}: ", turn), doc.Indented([*why, *map(spoken, row.failures)]))
        if self.errors:
            yield Heading(2, "Errors" if len(self.errors) <= _MOST_LISTED else "The first errors")
            yield Items([f"line {e.line}: error: {e.message}" for e in self.errors[:_MOST_LISTED]])
        yield from (Heading(2, "What changes in the rules"), *changes)

    def _named(self, cause: Cause) -> str:
        return f"{self.diff.title(cause.rule)} [{cause.citation}]"

    def _samples(self) -> list[RowChange]:
        """One row for each turn and set of causes before a second of any."""
        kinds = {(r.turn, *(c.rule for c in r.causes)): r for r in reversed(self.rows)}
        rows = {row.line: row for row in (*kinds.values(), *self.rows[:_SAMPLES])}
        return sorted([*rows.values()][:_SAMPLES], key=lambda row: row.line)

    def lines(self) -> Iterator[terminal.Line]:
        return terminal.lines(self.memo())

    def to_markdown(self) -> str:
        """The totals, a few rows and the memo of the changes."""
        return markdown.render([*self.memo(), Items(self.warnings)]) + "\n"

    def _answers(self, row: RowChange) -> tuple[str, str]:
        """Before and after, without the caveats that the heading gives for all rows."""
        said = {caveat.code for side in (self.diff.old, self.diff.new) for caveat in side.caveats}
        return row.old.without(said), row.new.without(said)

    def __str__(self) -> str:
        return terminal.plain(self.memo())

    def __iter__(self) -> Iterator[RowChange]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<Impact on {self.rule}: {len(self)} of {self.counts['rows']} rows>"


def _totals(what: str, rows: Iterable[tuple[str, RowChange]]) -> Iterator[Block]:
    """How many rows took each turn, for the groups with the most."""
    groups: dict[str, Counter[str]] = {}
    for name, row in rows:
        groups.setdefault(name, Counter())[row.turn] += 1
    turns = [turn for turn in _TURN_WORDS if any(own[turn] for own in groups.values())]
    ranked = sorted(groups.items(), key=lambda each: -each[1].total())
    if rest := [own for _, own in ranked[_MOST_LISTED:]]:
        ranked[_MOST_LISTED:] = [(f"{len(rest):,} more", sum(rest, Counter[str]()))]
    if ranked:
        cells = [[name, *(f"{own[turn]:,}" for turn in turns)] for name, own in ranked]
        header = [what, *(_TURN_WORDS[turn].capitalize() for turn in turns)]
        yield from ("", doc.Grid(header, cells, len(turns)))


_TURNS = {("passed", "failed"): "newly_failing", ("failed", "passed"): "newly_passing"}


def impact(
    old: Rules,
    new: Rules,
    rule: str,
    rows: str | os.PathLike[str] | Iterable[Mapping[str, Any]],
    *,
    instruments: "Directory | None" = None,
    options: TableOptions | None = None,
) -> Impact:
    """The rows whose answer to `rule` differs between `old` and `new`, and why.

    `rows` is a file, as `fwbrules check` reads it, or mappings of inputs. Each row is answered
    under both versions, whatever its own date. `instruments` and `options` apply to a file.

    >>> import fwbrules
    >>> book = fwbrules.load("xetra")
    >>> quote = dict(liquidity_class=2, reference_price="21.50", bid="21.20", ask="21.90",
    ...              bid_size=700, ask_size=700)
    >>> old, new = book.on("2020-02-03"), book.on("2020-02-04")
    >>> (row,) = fwbrules.impact(old, new, "valid_sponsor_quote", [quote]).rows
    >>> print(row.old.text, row.new.text, *row.causes)
    true false max_spread: 4 % → 3 % [Designated Sponsor Guide §4.2]
    """
    tally = _Tally(diff(old, new).about(rule), rule)
    if not isinstance(rows, str | os.PathLike):
        tally.add(_questions(rows, old), None)
        return tally.result(None, (), ())
    books, known_on = [old.book, new.book], [old.known_on, new.known_on]
    with open_questions(
        rows, books, rule, on=old.on, instruments=instruments, options=options, known_on=known_on
    ) as questions:
        tally.add(questions, questions.table.name)
        return tally.result(questions.table.name, questions.table.header, questions.warnings)


def _questions(rows: Iterable[Mapping[str, Any]], rules: Rules) -> Iterator[Question]:
    if hasattr(rows, "columns"):
        raise InputError("give a frame as a file, or as one mapping of inputs for each row")
    expect("rows", rows, Iterable, "a file or mappings of inputs")
    for number, row in enumerate(rows, 1):
        expect(f"row {number}", row, Mapping, "a mapping of inputs")
        isin = row.get("isin") or getattr(row, "isin", None)
        keys = {"isin": str(isin)} if isin else {}
        yield Question(Row(number, [], keys, None), rules.on, dict(row), None)


class _Side:
    def __init__(self, rules: Rules, rule: str) -> None:
        self.rules, self.rule = rules, rule
        self.judge = Judge(rules.book, rule, **rules.stance)

    def answer(self, question: Question, *, figures: bool = False) -> Answer:
        if self.rule not in self.rules.book.rule_names:
            return Answer.lacking(question.error or NotInForce("the book has no such rule"))
        return self.judge.answer(question._replace(on=self.rules.on), figures=figures)

    def answers(self, questions: Iterable[Question], file: str | None) -> Iterator[Answer]:
        if file is None or self.rule not in self.rules.book.rule_names:
            return map(self.answer, questions)
        dated = (question._replace(on=self.rules.on) for question in questions)
        return (answer for _, answer in in_batches(dated, self.judge))

    def path(self, question: Question) -> dict[str, Value]:
        """The value of each rule that the answer derived on its way."""
        if self.rule not in self.rules.book.rule_names:
            return {}
        declared = self.rules.inputs(self.rule)
        given = {name: value for name, value in question.inputs.items() if name in declared}
        top = Evaluation(self.rules.version, self.rule, self.rules.parse(self.rule, given))
        with suppress(Error):
            top.answer()
        values: dict[str, Value] = {}
        for evaluation in (*top.applications, top):
            found = {**dict.fromkeys(evaluation.undetermined, Unknown()), **evaluation.values}
            values.update({n: v for n, v in found.items() if n not in evaluation.supplied})
        return values

    def read_by(self, conditions: set[str]) -> set[str]:
        body = self.rules[self.rule].body
        formulas = (
            [c.formula for c in body.conditions if c.name in conditions]
            if isinstance(body, AllOf)
            else []
        )
        names = {n for f in formulas for n in (*f.names, *(rule for rule, _ in f.applications))}
        return names.union(*(self.rules.dependencies(name) for name in names if name in self.rules))


class _Tally:
    def __init__(self, changes: Diff, rule: str) -> None:
        self.diff, self.rule = changes, rule
        self.sides = _Side(changes.old, rule), _Side(changes.new, rule)
        self.rows: list[RowChange] = []
        self.errors: list[InputError] = []
        self.caveats: dict[Caveat, None] = {}
        self.counts: Counter[str] = Counter()
        self.overridden: Counter[str] = Counter()
        self.own: dict[tuple[str, str], bool] = {}
        # The rules that a row can supply, and so hide a change of theirs or beneath them.
        amended = (change for change in changes if change.change == "changed")
        beneath = {name for change in amended for name in (change.rule, *change.affects)}
        self.overridable = beneath - {rule}

    def add(self, questions: Iterable[Question], file: str | None) -> None:
        asked, *copies = tee(questions, 3)
        sides = (side.answers(each, file) for side, each in zip(self.sides, copies, strict=True))
        for question, old, new in zip(asked, *sides, strict=True):
            turn = _turn(old, new)
            self.counts[turn] += 1
            self.caveats.update(dict.fromkeys((*old.caveats, *new.caveats)))
            for name in self.overridable.intersection(question.inputs):
                self.overridden[name] += 1
            if turn == "error":
                self.errors.append(_error(old, new, file, question.line))
            elif turn not in ("unchanged", "failing_otherwise", "never_answered"):
                before, after = (
                    _in_words(side.answer(question, figures=True) if answer.failures else answer)
                    for side, answer in zip(self.sides, (old, new), strict=True)
                )
                causes, row = self.causes(question, old, new), question.row
                cells = (*as_read(questions.table, row),) if type(questions) is Questions else ()
                self.rows.append(
                    RowChange(question.line, question.isin, turn, before, after, causes, cells)
                )

    def causes(self, question: Question, old: Answer, new: Answer) -> tuple[Cause, ...]:
        """The changed rules whose value differs for this row, and the rule itself if it changed."""
        before, after = (side.path(question) for side in self.sides)
        differing = {
            n for n in before if n in after and value_key(before[n]) != value_key(after[n])
        }
        others = [change for change in self.diff if change.rule == self.rule]
        if (turned := {*old.failures, *new.failures}) and not (old.error or new.error):
            # What bears only on conditions that the row meets under both versions is no cause.
            read = set[str]().union(*(side.read_by(turned) for side in self.sides))
            own = [c for c in others if any(_concerns(detail, turned) for detail in c.details)]
            if own or differing & read:
                differing, others = differing & read, own
        above = {name for c in self.diff if c.rule in differing for name in c.affects}
        above &= differing & {change.rule for change in self.diff} - {self.rule}
        differing -= {name for name in above if not self.is_own(name, question.inputs)}
        causes = [
            Cause(c.rule, describe(before[c.rule]), describe(after[c.rule]), c.citation)
            for c in self.diff
            if c.rule in differing and c.rule != self.rule
        ]
        if not causes and not others:  # a rule that one side lacks, or that awaits an event
            others = [c for c in self.diff if (c.rule in before) != (c.rule in after)]
        return (*causes, *(Cause(change.rule, None, None, change.citation) for change in others))

    def is_own(self, rule: str, inputs: Mapping[str, Any]) -> bool:
        """Many rows share the inputs of a limit."""
        old, new = self.diff.old, self.diff.new
        key = rule, repr([inputs.get(n, ...) for n in (*old.inputs(rule), *new.inputs(rule))])
        if key not in self.own:
            self.own[key] = is_own(old, new, rule, inputs)
        return self.own[key]

    def result(self, file: str | None, header: Iterable[str], warnings: Iterable[str]) -> Impact:
        hidden = (
            f"{count:,} of the rows supply {name}, so a change in how it is derived passes them by"
            for name, count in sorted(self.overridden.items())
        )
        return Impact(
            self.diff,
            self.rule,
            file,
            tuple(header),
            tuple(self.rows),
            tuple(self.errors),
            self.counts,
            (*warnings, *hidden),
            tuple(self.caveats),
        )


def _turn(old: Answer, new: Answer) -> str:
    if "error" in (old.outcome, new.outcome):
        return "error"
    if old.error or new.error:
        if old.outcome == new.outcome:
            return "never_answered"
        return "unanswered" if new.error else "newly_answered"
    if old.outcome != new.outcome:
        return _TURNS.get((old.outcome, new.outcome), "other_value")
    if value_key(old.exact) != value_key(new.exact):  # 2 % is 200 bp
        return "other_value"
    return "unchanged" if set(old.failures) == set(new.failures) else "failing_otherwise"


def _in_words(answer: Answer) -> RowAnswer:
    failures = answer.failures if answer.result is None else tuple(map(str, answer.result.failures))
    return RowAnswer(answer.exact, failures, codes(answer.caveats), answer.reason, answer.error)


def _concerns(detail: Detail, conditions: set[str]) -> bool:
    return detail.subject != "condition" or detail.name in conditions


def _error(old: Answer, new: Answer, file: str | None, line: int) -> InputError:
    faulty = old if old.outcome == "error" else new
    side = "earlier" if faulty is old else "later"
    lead = "" if old.outcome == new.outcome else f"under the {side} rules, "
    return InputError(f"{lead}{faulty.reason}", file or "row", line)
