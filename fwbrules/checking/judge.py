"""Answering questions, so that one which fails never hides another."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache, partial
from typing import Literal, NamedTuple

from fwbrules.checking.questions import Question
from fwbrules.engine.book import Book, Day
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError, NotInForce, Undetermined
from fwbrules.values.literals import describe

Outcome = Literal["passed", "failed", "answered", "undetermined", "not in force", "error"]

_DAYS_REMEMBERED = 4_096


class Verdict(NamedTuple):
    """The answer to a question as cells of a table, or its `error`."""

    question: Question
    outcome: Outcome
    """`passed` or `failed` for a yes/no rule, and `answered` for any other."""
    value: str = ""
    failures: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    """Their codes, sorted."""
    fingerprint: str = ""
    error: Error | None = None
    result: Result | None = None
    """With the figures behind the verdict; `Judge.result` gives it where this is None."""

    def located(self, file: str) -> str:
        """The error's message, with the file and the line of its row."""
        return f"{file}:{self.question.line}: {self.error.message}" if self.error else ""


class Judge:
    """One rule of one book, on any day."""

    def __init__(
        self,
        book: Book,
        rule: str,
        *,
        events: Mapping[str, Day] | None = None,
        strict: bool = False,
    ) -> None:
        book.days(events)  # a misspelt event is the caller's fault, not a fault of each row
        self.book = book
        self.rule = rule
        self.events = events
        self.strict = strict
        self.rules_on = lru_cache(_DAYS_REMEMBERED)(partial(book.on, events=events, strict=strict))

    def verdicts(self, questions: Iterable[Question]) -> Iterator[Verdict]:
        """The verdict on each question, in order."""
        return map(self.verdict, questions)

    def verdict(self, question: Question) -> Verdict:
        if question.error:
            return Verdict(question, "error", error=question.error)
        fingerprint = ""
        try:
            rules = self.rules_on(question.on)
            fingerprint = rules.fingerprint
            result = self._evaluate(rules, question)
        except InputError as error:
            return Verdict(question, "error", error=error)
        except (NotInForce, Undetermined) as error:
            outcome: Outcome = "not in force" if isinstance(error, NotInForce) else "undetermined"
            return Verdict(question, outcome, fingerprint=fingerprint, error=error)
        value = result.exact
        return Verdict(
            question,
            "passed" if value is True else "failed" if value is False else "answered",
            describe(result.value) if self._has_one_unit(rules) else result.text,
            tuple(failure.name for failure in result.failures),
            tuple(sorted({caveat.code for caveat in result.caveats})),
            fingerprint,
            result=result,
        )

    def result(self, verdict: Verdict) -> Result:
        """The whole answer behind a verdict that has no error."""
        if verdict.result is not None:
            return verdict.result
        return self._evaluate(self.rules_on(verdict.question.on), verdict.question)

    def _evaluate(self, rules: Rules, question: Question) -> Result:
        # A question may carry inputs that only another book, or another version, declares.
        declared = rules.inputs(self.rule)
        inputs = {name: value for name, value in question.inputs.items() if name in declared}
        return rules.evaluate(self.rule, **inputs)

    def _has_one_unit(self, rules: Rules) -> bool:
        """Whether a bare number says all: a size is in shares, but a spread in % or in EUR."""
        if self.rule in rules and rules[self.rule].unit:
            return True
        declared = rules.inputs(self.rule).get(self.rule)
        return declared is not None and len(declared.units) == 1
