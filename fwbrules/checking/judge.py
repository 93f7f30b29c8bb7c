"""Answering questions, so that one which fails never hides another."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache, partial
from importlib.util import find_spec
from itertools import islice
from typing import Any

from fwbrules.checking.questions import Question
from fwbrules.checking.verdict import Outcome, Verdict
from fwbrules.engine.book import Book, Day
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, NotInForce, Undetermined

_OUTCOMES: dict[str, Outcome] = {"true": "passed", "false": "failed"}
_DAYS_REMEMBERED = 4_096
# Fewer rows than this are answered sooner than Polars is imported.
BATCH_ROWS = 10_000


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

    def verdicts(
        self, questions: Iterable[Question], *, text_suffices: bool = False
    ) -> Iterator[Verdict]:
        """The verdict on each question, in order; for a long file through Polars, if it can.

        A value other than yes or no comes with its `result`, unless its text suffices.
        """
        fits_a_frame = text_suffices or self.book.is_all_of(self.rule)
        if self.rule in self.book.rule_names and fits_a_frame and find_spec("polars"):
            return self._in_batches(iter(questions))
        return map(self.verdict, questions)

    def _in_batches(self, questions: Iterator[Question]) -> Iterator[Verdict]:
        while True:
            batch: list[Question] = []
            try:
                batch.extend(islice(questions, BATCH_ROWS))
            except InputError:  # a fault of the file: the rows before it still get their answers
                yield from map(self.verdict, batch)
                raise
            if len(batch) < BATCH_ROWS:
                yield from map(self.verdict, batch)
                return
            yield from self._batch(batch)

    def _batch(self, questions: list[Question]) -> Iterator[Verdict]:
        from fwbrules.checking.in_bulk import batch_answers

        answers = batch_answers(self.book, self.rule, questions, self.events, self.strict)
        known: dict[object, tuple[Any, ...]] = {}
        for question, answer in zip(questions, answers, strict=True):
            if answer is None:
                yield self.verdict(question)
                continue
            if answer not in known:
                text, unit, failures, caveats, _ = answer
                rules = self.rules_on(question.on)
                known[answer] = self._cells(rules, text, unit, failures.split(), caveats.split())
            yield Verdict(question, *known[answer])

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
        failures = (failure.name for failure in result.failures)
        caveats = (caveat.code for caveat in result.caveats)
        cells = self._cells(rules, result.text, result.unit, failures, caveats)
        return Verdict(question, *cells, result=result)

    def _cells(
        self,
        rules: Rules,
        text: str,
        unit: str | None,
        failures: Iterable[str],
        caveats: Iterable[str],
    ) -> tuple[Outcome, str, tuple[str, ...], tuple[str, ...], str]:
        if unit and self._has_one_unit(rules):
            text = text.removesuffix(f" {unit}")
        outcome = _OUTCOMES.get(text, "answered")
        return outcome, text, tuple(failures), tuple(sorted(set(caveats))), rules.fingerprint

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
