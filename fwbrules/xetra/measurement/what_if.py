"""The same logs without and with drafts, and the rule behind each difference."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

from fwbrules.engine.book import Book
from fwbrules.errors import Error
from fwbrules.model.change import Change, Effective
from fwbrules.xetra.measurement.day.demands import AUCTION_RULE, QUOTE_RULES
from fwbrules.xetra.measurement.day.trading_day import TIMETABLE
from fwbrules.xetra.measurement.measurement import Measurement
from fwbrules.xetra.measurement.months import Month
from fwbrules.xetra.measurement.months.margins import figures
from fwbrules.xetra.measurement.tabular import MONTH_VERDICTS

# A change to these, or to a rule beneath them, can only be seen by reading the logs again.
_READ_WITH_LOGS = (*QUOTE_RULES.values(), AUCTION_RULE, "quote_counts", *TIMETABLE)


class Pair(NamedTuple):
    """An instrument's month before and after."""

    old: Month
    new: Month
    turned: tuple[str, ...]
    """Those of the verdict, the fees and the rating that differ."""
    rules: tuple[str, ...]
    """The rules responsible for that, or else for any figure that differs."""


class WhatIf:
    """`measure` measures the logs under a book; `old` is without its drafts, and `new` with."""

    def __init__(self, book: Book, measure: Callable[[Book], Measurement]) -> None:
        old = measure(book.without_drafts())
        first, last = min(day.date for day in old.days), max(day.date for day in old.days)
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
            old = before[key]
            turned = tuple(n for n in MONTH_VERDICTS if _state(old, n) != _state(new, n))
            moved = turned or (None,) * (_state(old, None) != _state(new, None))
            rules = dict.fromkeys(rule for name in moved for rule in self._behind(old, new, name))
            pairs.append(Pair(old, new, turned, tuple(rules)))
        return sorted(
            pairs,
            key=lambda p: (p.new.month, *(n not in p.turned for n in MONTH_VERDICTS), not p.rules),
        )

    def _behind(self, old: Month, new: Month, name: str | None) -> list[str]:
        """The rules without whose change a verdict would have stayed, or else each that would do
        alone. Failing both, those that move it, or a figure, or a limit."""

        def differs(spared: Iterable[str], month: Month, what: str | None) -> bool:
            other = self._without(frozenset(spared)).get(_key(new), old)
            return _state(other, what) != _state(month, what)

        def suspects() -> Iterator[list[str]]:
            rules = self._amended
            if name:
                yield [rule for rule in rules if not differs([rule], old, name)]
                yield [rule for rule in rules if not differs({*rules} - {rule}, new, name)]
            yield from ([r for r in rules if differs([r], new, what)] for what in (name, None))
            rules = [rule for rule in rules if rule in self._read_with_logs] or rules
            yield [r for r in rules if new.ask(r).reason or old.ask(r).exact != new.ask(r).exact]

        return next(filter(None, suspects()), [])

    def carried(self, draft: Change) -> Iterator[Change]:
        """The book's amendments since the logs began that an early draft's texts bring along."""
        first = min(self.old.days, key=lambda day: day.date).rules
        for change in (c for c in self.old.book.changes if c.rules.keys() & draft.rules.keys()):
            start, until = (each.effective.start(first.events) for each in (change, draft))
            if first.on < start <= until:
                yield change

    @cached_property
    def _amended(self) -> list[str]:
        """A rule that a draft adds has its effect through one that it amends."""
        versions = {day.rules.version: day.rules for day in self.old.days}.values()
        drafts = (change for change in self.new.book.changes if change.draft)
        touched = dict.fromkeys(rule for each in drafts for rule in (*each.rules, *each.repeals))
        return [rule for rule in touched if any(rule in rules for rules in versions)]

    @cached_property
    def _read_with_logs(self) -> set[str]:
        versions = {day.rules.version: day.rules for day in self.old.days + self.new.days}.values()
        beneath = (r.dependencies(top) for r in versions for top in _READ_WITH_LOGS if top in r)
        return set(_READ_WITH_LOGS).union(*beneath).intersection(self._amended)

    def _measured_without(self, rules: frozenset[str]) -> dict[object, Month]:
        book = replace(self.new.book, changes=tuple(_sparing(rules, self.new.book)))
        spared = self._read_with_logs & rules
        try:
            if spared and spared != self._read_with_logs:
                return _by_key(self._measure(book))
            return _by_key(self.new.judged_under(book, self.old if spared else self.new))
        except Error:  # the rest of the draft cannot do without them
            return _by_key(self.old)


def _from(day: date, draft: Change) -> Change:
    return replace(draft, effective=Effective("on", day))


def _sparing(spared: frozenset[str], book: Book) -> Iterator[Change]:
    for change in book.changes:
        rules = {name: text for name, text in change.rules.items() if name not in spared}
        repeals = {name: text for name, text in change.repeals.items() if name not in spared}
        yield replace(change, rules=rules, repeals=repeals) if change.draft else change


def _key(month: Month) -> object:
    return month.month, month.isin, month.listing.role


def _by_key(measurement: Measurement) -> dict[object, Month]:
    return {_key(month): month for month in measurement.months}


def _state(month: Month, verdict: str | None) -> object:
    """That verdict, or else each rate, figure of the rating and failed condition."""
    if verdict:
        return getattr(month, verdict).text
    failures = [getattr(month, each).failures for each in MONTH_VERDICTS]
    return figures(month), month.aqtb.figure, month.atwsbs.figure, failures
