"""Impact: the firm's own rows, answered under two versions."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import tee
from typing import TYPE_CHECKING, Any

from fwbrules.analysis.canonical import value_key
from fwbrules.checking import Judge, Question, Questions, open_questions
from fwbrules.checking.in_batches import in_batches
from fwbrules.engine.answer import Answer, codes
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.evaluation import Evaluation
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError, NotInForce, expect
from fwbrules.model.bodies import AllOf
from fwbrules.review.comparison import Diff
from fwbrules.review.detail import Detail
from fwbrules.review.effects import Cause, Impact, RowAnswer, RowChange
from fwbrules.review.versions import diff
from fwbrules.review.witness import is_own
from fwbrules.tables import Row, TableOptions
from fwbrules.tables.as_read import as_read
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
