"""The same logs without and with drafts, and the rule behind each difference."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import cache, cached_property
from typing import Generic, NamedTuple, TypeVar

from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.measuring.periods import Month
from fwbrules.measuring.results import Performance
from fwbrules.model.change import Change, Effective

Side = TypeVar("Side", bound=Performance)

_OF_THE_FIGURES = ("day.answers", "day.incentives", "month.answers", "month.incentives")


class Pair(NamedTuple):
    """An instrument's month under one obligation, before and after."""

    old: Month
    new: Month
    turned: tuple[str, ...]
    """The rules of those verdicts, grades and amounts that differ."""
    rules: tuple[str, ...]
    """The rules and obligations responsible for that, or else for any figure that differs."""


class WhatIf(Generic[Side]):
    """`measure` measures the logs under a book; `old` is without its drafts, and `new` with."""

    def __init__(self, book: Book, measure: Callable[[Book], Side]) -> None:
        old = measure(book.without_drafts())
        first, last = old.measured[0].date, old.measured[-1].date
        events = old.days[0].rules.events
        self.early = [c for c in book.changes if c.draft and c.effective.start(events) > last]
        """The drafts that start after the logs, and so are applied before their time."""
        changes = (_from(first, c) if c in self.early else c for c in book.changes)
        self.old, self.new = old, measure(replace(book, changes=tuple(changes)))
        self._measure = measure
        self._without = cache(self._measured_without)

    @cached_property
    def pairs(self) -> list[Pair]:
        """By month; those that turn come first, and then those whose figures move."""
        pairs, before = [], _by_key(self.old)
        for key, new in _by_key(self.new).items():
            if (old := before.get(key)) is None:
                continue
            turned = tuple(n for n in decisions(old, new) if _state(old, n) != _state(new, n))
            moved: tuple[str | None, ...] = turned
            if not turned and _state(old, None) != _state(new, None):
                moved = (None,)
            rules = dict.fromkeys(rule for name in moved for rule in self._behind(old, new, name))
            pairs.append(Pair(old, new, turned, tuple(rules)))
        return sorted(pairs, key=_weight)

    @property
    def unpaired(self) -> tuple[list[Month], list[Month]]:
        """The months that only the old side has, and those that only the new one has."""
        old, new = _by_key(self.old), _by_key(self.new)
        return [old[key] for key in old if key not in new], [new[k] for k in new if k not in old]

    def _behind(self, old: Month, new: Month, name: str | None) -> list[str]:
        """The rules without whose change a verdict would have stayed, or else each that would do
        alone. Failing both, those that move it, or a figure, or a limit."""

        def differs(spared: Iterable[str], month: Month, what: str | None) -> bool:
            other = self._without(frozenset(spared)).get(_key(new), old)
            return _state(other, what) != _state(month, what)

        def is_moved(rule: str) -> bool:
            if rule in self.new.book.obligation_names:
                return rule == new.obligation.id
            return bool(new.ask(rule).reason) or old.ask(rule).exact != new.ask(rule).exact

        def suspects() -> Iterator[list[str]]:
            rules = self._amended
            if name:
                yield [rule for rule in rules if not differs([rule], old, name)]
                yield [rule for rule in rules if not differs({*rules} - {rule}, new, name)]
            yield from ([r for r in rules if differs([r], new, what)] for what in (name, None))
            yield [*filter(is_moved, [r for r in rules if r in self._read_with_logs] or rules)]

        return next(filter(None, suspects()), [])

    def carried(self, draft: Change) -> Iterator[Change]:
        """The book's amendments since the logs began that an early draft's texts bring along."""
        first = self.old.measured[0].rules
        for change in (c for c in self.old.book.changes if c.rules.keys() & draft.rules.keys()):
            start, until = (each.effective.start(first.events) for each in (change, draft))
            if first.on < start <= until:
                yield change

    @cached_property
    def _amended(self) -> list[str]:
        """A rule that a draft adds has its effect through one that it amends."""
        versions = _versions(self.old)
        touched = dict.fromkeys(
            name
            for draft in self.new.book.changes
            if draft.draft
            for name in (*draft.rules, *draft.repeals, *draft.obligations)
        )
        return [n for n in touched if any(n in each or n in each.obligations for each in versions)]

    @cached_property
    def _read_with_logs(self) -> set[str]:
        """A change to one of these can only be seen by reading the logs again."""
        found = set(self.new.book.obligation_names)
        for rules in (*_versions(self.old), *_versions(self.new)):
            named = (mention for each in rules.obligations.values() for mention in each.mentions())
            for mention in (*rules.book.measuring.mentions(), *named):
                if mention.key not in _OF_THE_FIGURES:
                    found.update((mention.rule, *rules.dependencies(mention.rule)))
        return found.intersection(self._amended)

    def _measured_without(self, rules: frozenset[str]) -> dict[object, Month]:
        book = replace(self.new.book, changes=tuple(_sparing(rules, self.new.book)))
        spared = self._read_with_logs & rules
        try:
            if spared and spared != self._read_with_logs:
                return _by_key(self._measure(book))
            return _by_key(self.new.judged_under(book, self.old if spared else self.new))
        except Error:  # the rest of the draft cannot do without them
            return _by_key(self.old)


def decisions(*months: Month) -> list[str]:
    """The answers that decide something in any of these, in the order in which they are shown."""
    month = months[-1]
    found = []
    if not month.verdicts and any(day.verdicts for day in month.days):
        found.append("requirements_met")
    asked = [*(n for n in month.obligation.headings if n in month.answers), *month.answers]
    for rule in dict.fromkeys(asked):
        if any(each.decides(rule) for each in months):
            found.append(rule)
    return found


def _weight(pair: Pair) -> tuple[object, ...]:
    names = decisions(pair.old, pair.new)
    first = min((names.index(name) for name in pair.turned), default=len(names))
    return pair.new.month, not pair.turned, first, not pair.rules


def _versions(performance: Performance) -> list[Rules]:
    return list({day.rules.version: day.rules for day in performance.days}.values())


def _from(day: date, draft: Change) -> Change:
    return replace(draft, effective=Effective("on", day))


def _sparing(spared: frozenset[str], book: Book) -> Iterator[Change]:
    for change in book.changes:
        if change.draft:
            yield replace(
                change,
                rules={name: text for name, text in change.rules.items() if name not in spared},
                repeals={name: text for name, text in change.repeals.items() if name not in spared},
                obligations={n: text for n, text in change.obligations.items() if n not in spared},
            )
        else:
            yield change


def _key(month: Month) -> object:
    return month.month, month.isin, month.obligation.id


def _by_key(performance: Performance) -> dict[object, Month]:
    return {_key(month): month for month in performance.months}


def _state(month: Month, rule: str | None) -> object:
    """That answer, or else each figure and each failed condition."""
    if rule is None:
        answers = [(each.figure, each.failures) for each in month.answers.values()]
        return month.continuous_rate, month.inputs, answers
    if rule in month.answers:
        return month.answers[rule].text
    return month.requirements_met.outcome if rule == "requirements_met" else None
