"""Answering questions, so that one which fails never hides another."""

from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import Any, Unpack

from fwbrules.checking.questions import Question
from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book, Day
from fwbrules.engine.empty_cells import answer_if_empty
from fwbrules.engine.record import answered, bare_record, refusal
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import InputError, NoAnswer
from fwbrules.values.literals import describe
from fwbrules.values.quantity import Quantity

EMPTY = "a cell that it needs is empty or 0"
"""Why a condition fails in an answer without a `result`."""
_NO_FIGURES = dict.fromkeys(("name", "citation", "formula", "actual", "limit", "unit", "values"))
_DAYS_REMEMBERED = 4_096


class Judge:
    """One rule of one book, on any day."""

    def __init__(self, book: Book, rule: str, **stance: Unpack[Stance]) -> None:
        # A misspelt event or code is the caller's fault, not a fault of each row.
        self.latest = book.on(date.max, **stance)
        self.book = book
        self.rule = rule
        self.rules_on = lru_cache(_DAYS_REMEMBERED)(self._rules_on)
        self._has_one_unit: dict[str | None, bool] = {}

    def _rules_on(self, day: Day) -> Rules:
        rules = self.book.on(day, **self.latest.stance)
        self._has_one_unit[rules.fingerprint] = _has_one_unit(rules, self.rule)
        return rules

    def answer(self, question: Question, *, figures: bool = False) -> Answer:
        """If its `figures` will be read, the interpreter must run anyway, so it alone is asked."""
        if question.error:
            return Answer.lacking(question.error)
        fingerprint = None
        try:
            rules = self.rules_on(question.on)
            fingerprint = rules.fingerprint
            answer = self._answer(rules, question, figures)
        except InputError as error:
            return Answer.lacking(error)
        except NoAnswer as error:
            answer = Answer.lacking(error, fingerprint)
        if question.caveats:
            return replace(answer, caveats=(*answer.caveats, *question.caveats))
        return answer

    def _answer(self, rules: Rules, question: Question, figures: bool) -> Answer:
        # A question may carry inputs that only another book declares.
        known = self.book.input_names
        inputs = {name: value for name, value in question.inputs.items() if name in known}
        if question.empty_cells:
            empty = answer_if_empty(rules, self.rule, inputs, question.empty_cells)
            if empty is not None:
                return empty
        if figures:
            result = rules.answer(self.rule, rules.parse(self.rule, inputs), given=inputs)
        else:
            result = rules.evaluate(self.rule, **inputs)
        return Answer.of(result, rules.fingerprint)

    def record(self, question: Question, answer: Answer) -> dict[str, Any]:
        """As `Result.to_dict` gives it, of a question that could be read."""
        result = answer.result
        found = self._bare(question, answer) if result is None else result.to_dict()
        if question.caveats:
            found["caveats"] = [{"code": it.code, "text": it.text} for it in answer.caveats]
        return found

    def _bare(self, question: Question, answer: Answer) -> dict[str, Any]:
        """The record of a question that the evaluator was not asked, or did not answer."""
        try:
            found = refusal(self.rules_on(question.on), self.rule, question.inputs)
        except NoAnswer:  # the book does not cover the day
            asked = self.rule, question.on, question.inputs, self.latest.stance
            found = bare_record(self.book, *asked)
        if question.empty_cells:
            found["empty_cells"] = list(question.empty_cells)
        if answer.error:
            return found | {"outcome": answer.outcome, "error": answer.reason}
        failures = [_NO_FIGURES | {"name": name, "reason": EMPTY} for name in answer.failures]
        return found | answered(False, (), answer.caveats, answer.verdict) | {"failures": failures}

    def cell(self, answer: Answer) -> str:
        """The value as a table shows it: without its unit, if the rule has no other."""
        if isinstance(answer.exact, Quantity) and self._has_one_unit[answer.fingerprint]:
            return describe(answer.value)
        return "" if answer.error else answer.text


def _has_one_unit(rules: Rules, rule: str) -> bool:
    """Whether a bare number says all: a size is in shares, but a spread in % or in EUR."""
    if rule in rules and rules[rule].unit:
        return True
    declared = rules.inputs(rule).get(rule)
    return declared is not None and len(declared.units) == 1
