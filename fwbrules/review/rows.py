"""Impact: the firm's own rows, answered under two versions."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import tee
from typing import TYPE_CHECKING, Any

from fwbrules.analysis.canonical import value_key
from fwbrules.checking import Judge, Question, Verdict, open_questions
from fwbrules.engine.evaluation import Evaluation
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError, NotInForce, expect
from fwbrules.model.bodies import AllOf
from fwbrules.review.comparison import Diff
from fwbrules.review.detail import Detail
from fwbrules.review.effects import Cause, Impact, RowAnswer, RowChange
from fwbrules.review.versions import diff
from fwbrules.tables import Row, TableOptions
from fwbrules.values.literals import Unknown, Value, describe

if TYPE_CHECKING:
    from fwbrules.checking.questions import Directory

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
    books = [old.book, new.book]
    with open_questions(
        rows, books, rule, on=old.on, instruments=instruments, options=options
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


def _without_the_rule(question: Question) -> Verdict:
    if question.error:
        return Verdict(question, "error", error=question.error)
    return Verdict(question, "not in force", error=NotInForce("the book has no such rule"))


class _Side:
    def __init__(self, rules: Rules, rule: str) -> None:
        self.rules, self.rule = rules, rule
        self.judge = Judge(rules.book, rule, events=rules.events, strict=rules.strict)

    def verdicts(self, questions: Iterable[Question], in_batches: bool) -> Iterator[Verdict]:
        if self.rule not in self.rules.book.rule_names:
            return map(_without_the_rule, questions)
        day = self.rules.on
        dated = (Question(row, day, inputs, error) for row, _, inputs, error in questions)
        if in_batches:
            return self.judge.verdicts(dated, text_suffices=True)
        return map(self.judge.verdict, dated)

    def units(self) -> object:
        """Those that the text of a verdict may leave out."""
        own = self.rules.inputs(self.rule).get(self.rule) if self.rule in self.rules else None
        return self.rule in self.rules and self.rules[self.rule].unit, own and own.units

    def answer(self, verdict: Verdict) -> RowAnswer:
        if verdict.error:
            return RowAnswer.lacking(verdict.error)
        result = self.judge.result(verdict)
        failures = tuple(map(str, result.failures))
        return RowAnswer(result.exact, failures, verdict.caveats)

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
        self.same_units = self.sides[0].units() == self.sides[1].units()
        self.rows: list[RowChange] = []
        self.errors: list[InputError] = []
        self.counts: Counter[str] = Counter()
        self.overridden: Counter[str] = Counter()
        # The rules that a row can supply, and so hide a change of theirs or beneath them.
        amended = (change for change in changes if change.change == "changed")
        beneath = {name for change in amended for name in (change.rule, *change.affects)}
        self.overridable = beneath - {rule}

    def add(self, questions: Iterable[Question], file: str | None) -> None:
        # A caller's mappings may hold any kind of number, which only the evaluator reads.
        earlier, later = (
            side.verdicts(own, in_batches=file is not None)
            for side, own in zip(self.sides, tee(questions), strict=True)
        )
        for old, new in zip(earlier, later, strict=True):
            question, turn = old.question, self.turn(old, new)
            self.counts[turn] += 1
            for name in self.overridable.intersection(question.inputs):
                self.overridden[name] += 1
            if turn == "error":
                self.errors.append(_error(old, new, file))
            elif turn not in ("unchanged", "failing_otherwise", "never_answered"):
                answers = self.sides[0].answer(old), self.sides[1].answer(new)
                causes, cells = self.causes(old, new), tuple(question.row.cells)
                self.rows.append(
                    RowChange(question.line, question.isin, turn, *answers, causes, cells)
                )

    def turn(self, old: Verdict, new: Verdict) -> str:
        if "error" in (old.outcome, new.outcome):
            return "error"
        if old.error or new.error:
            if old.outcome == new.outcome:
                return "never_answered"
            return "unanswered" if new.error else "newly_answered"
        if old.outcome != new.outcome:
            return _TURNS.get((old.outcome, new.outcome), "other_value")
        if old.outcome == "answered" and (old.value != new.value or not self.same_units):
            before, after = self.sides[0].judge.result(old), self.sides[1].judge.result(new)
            if value_key(before.exact) != value_key(after.exact):  # 2 % is 200 bp
                return "other_value"
        return "unchanged" if set(old.failures) == set(new.failures) else "failing_otherwise"

    def causes(self, old: Verdict, new: Verdict) -> tuple[Cause, ...]:
        """The changed rules whose value differs for this row, and the rule itself if it changed."""
        before, after = (side.path(old.question) for side in self.sides)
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
        causes = [
            Cause(c.rule, describe(before[c.rule]), describe(after[c.rule]), c.citation)
            for c in self.diff
            if c.rule in differing and c.rule != self.rule
        ]
        if not causes and not others:  # a rule that one side lacks, or that awaits an event
            others = [c for c in self.diff if (c.rule in before) != (c.rule in after)]
        return (*causes, *(Cause(change.rule, None, None, change.citation) for change in others))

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
        )


def _concerns(detail: Detail, conditions: set[str]) -> bool:
    return detail.subject != "condition" or detail.name in conditions


def _error(old: Verdict, new: Verdict, file: str | None) -> InputError:
    faulty = old if old.outcome == "error" else new
    assert faulty.error
    side = "earlier" if faulty is old else "later"
    lead = "" if old.outcome == new.outcome else f"under the {side} rules, "
    return InputError(lead + faulty.error.message, file or "row", faulty.question.line)
