"""All that a measurement has found: its days, added up into months, and the firm's own verdicts."""

from calendar import monthrange
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import ClassVar, Self

from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules
from fwbrules.measuring.assessing import Measured
from fwbrules.measuring.gaps import DAYS_MISSING
from fwbrules.measuring.listings import Listing, Listings
from fwbrules.measuring.periods import Coverage, Day, Month
from fwbrules.measuring.terms import Scope


@dataclass(eq=False, repr=False)
class Performance:
    """`days` and `months` are exact records, one for each instrument and obligation."""

    scope: Scope
    listings: Listings
    measured: Sequence[Day]
    """By date. Among them are those that count only towards the firm's verdict."""
    warnings: tuple[str, ...] = ()
    marks: tuple[str | None, str | None] = (None, None)
    """The delimiter and the decimal mark of the quotes, if they show any."""
    is_partial: bool = False
    """Whether only some of the firm's instruments were asked for."""
    due: date | None = None
    """The day up to which they were asked for. Days before it are missing, and not yet to come."""

    month_type: ClassVar[type[Month]] = Month
    answer_columns: ClassVar[Mapping[str, str]] = {}
    """By rule, the column by which users know its answer, if that is not the rule's id."""

    @property
    def book(self) -> Book:
        return self.scope.book

    @cached_property
    def days(self) -> tuple[Day, ...]:
        """By instrument, in the order of the instrument files, then by obligation and date."""
        return tuple(self._in_order(day for day in self.measured if not day.terms.is_incidental))

    @cached_property
    def months(self) -> tuple[Month, ...]:
        """By month, instrument and obligation. The last may be the month so far."""
        return self._shown_months

    @cached_property
    def _shown_months(self) -> tuple[Month, ...]:
        return tuple(self._months(self.days, with_incidental=False))

    @cached_property
    def every_month(self) -> tuple[Month, ...]:
        """Likewise, but with the days on which an obligation binds only an included role."""
        if len(self.days) == len(self.measured):
            return self._shown_months
        return tuple(self._months(self._in_order(self.measured), with_incidental=True))

    def _in_order(self, days: Iterable[Day]) -> list[Day]:
        """An instrument's obligations come in the order in which they are first measured."""
        place = {isin: number for number, isin in enumerate(self.listings.by_isin)}
        grouped = defaultdict(list)
        for day in days:
            grouped[day.isin, day.obligation.id].append(day)
        return [
            day for key in sorted(grouped, key=lambda key: place[key[0]]) for day in grouped[key]
        ]

    def _months(self, days: Iterable[Day], with_incidental: bool) -> Iterator[Month]:
        grouped: dict[date, dict[object, list[Day]]] = defaultdict(lambda: defaultdict(list))
        for day in days:
            grouped[day.date.replace(day=1)][day.isin, day.obligation.id].append(day)
        for first, groups in sorted(grouped.items()):
            calendar = self.days_of_month(first)
            for own in groups.values():
                yield self.month_type(tuple(own), self._coverage(own, calendar, with_incidental))

    def days_of_month(self, day: date) -> list[date]:
        """The exchange days of its month. Without a calendar, they are those that were measured."""
        first, last = day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1])
        if self.book.calendar:
            return self.book.calendar.between(first, last)
        return sorted({each.date for each in self.measured if first <= each.date <= last})

    def _coverage(self, days: list[Day], calendar: list[date], with_incidental: bool) -> Coverage:
        last, through = days[-1], self.measured[-1].date
        if self.due and DAYS_MISSING not in last.rules.accept:
            through = max(through, self.due)
        listings = self.listings.by_isin[last.isin]
        dates = {day.date for day in days}
        bound, lapsed, role_changes = [], [], False
        for day in calendar:
            if day in dates:
                bound.append(day)
            elif (listing := next((each for each in listings if each.holds_on(day)), None)) is None:
                if listings[0].first < day < listings[-1].last:
                    lapsed.append(day)
            elif self._binds(last, listing, day, with_incidental):
                bound.append(day)
            elif last.obligation.binds:
                role = self.scope.role_of(listing, last.rules)
                role_changes |= role not in last.obligation.binds
        return Coverage(
            exchange_days=len(calendar),
            whole_month=len(bound) == len(calendar),
            remaining_days=sum(day > through for day in bound),
            missing=tuple(day for day in bound if day <= through and day not in dates),
            lapsed=tuple(lapsed),
            closed=tuple(sorted(dates.difference(calendar))),
            role_changes=role_changes,
        )

    def _binds(self, last: Day, listing: Listing, day: date, with_incidental: bool) -> bool:
        """Whether the obligation of `last` holds on a day that was not measured."""
        return last.obligation.id in self._in_force(day, last.rules) and any(
            terms.obligation.id == last.obligation.id
            and (with_incidental or not terms.is_incidental)
            for terms in self.scope.terms(last.rules, [listing])
        )

    def _in_force(self, day: date, like: Rules) -> Collection[str]:
        """The ids of a day's obligations. There are none before the book begins."""
        if day < (self.book.first_day or day):
            return ()
        if day not in self._obligations:
            self._obligations[day] = self.book.on(day, **like.stance).obligations
        return self._obligations[day]

    @cached_property
    def _obligations(self) -> dict[date, Collection[str]]:
        return {}

    def firm_verdict(self, period: Measured) -> bool | None:
        """Whether the firm kept the period's obligation then, if one instrument suffices for it.

        None if that is undetermined, or if each instrument stands alone.
        """
        if not period.obligation.one_instrument_suffices:
            return None
        name = period.obligation.id
        if isinstance(period, Month) and period.verdicts:
            return self._firm_months[period.month, name]
        if not isinstance(period, Month):
            return self._firm_days.get((period.date, name))
        month = period.date.replace(day=1)
        days = {d: met for (d, of), met in self._firm_days.items() if of == name}
        verdicts = {met for day, met in days.items() if day.replace(day=1) == month}
        if any(day not in days for day in period.coverage.missing):
            verdicts.add(None)
        return False if False in verdicts else None if None in verdicts else True

    @cached_property
    def _firm_months(self) -> dict[tuple[str, str], bool | None]:
        months = (each for each in self.every_month if each.obligation.one_instrument_suffices)
        grouped = defaultdict(list)
        for month in months:
            grouped[month.month, month.obligation.id].append(month.requirements_met.passed)
        return {key: self._in_any(verdicts) for key, verdicts in grouped.items()}

    @cached_property
    def _firm_days(self) -> dict[tuple[date, str], bool | None]:
        grouped = defaultdict(list)
        for day in self.measured:
            if not (day.obligation.one_instrument_suffices and day.verdicts):
                continue
            if (answer := day.requirements_met).reason or answer.passed is not None:
                grouped[day.date, day.obligation.id].append(answer.passed)
        return {key: self._in_any(verdicts) for key, verdicts in grouped.items()}

    def _in_any(self, verdicts: list[bool | None]) -> bool | None:
        if True in verdicts:
            return True
        return None if None in verdicts or self.is_partial else False

    def judged_under(self, book: Book, logs: "Performance") -> Self:
        """The sums of `logs`, put to another book. Their quotes are not judged again."""
        scope, days = self.scope.under(book), []
        stance = self.measured[0].rules.stance
        rules = {day: book.on(day, **stance) for day in {day.date for day in logs.measured}}
        for day in logs.measured:
            listed = (each for each in logs.listings.by_isin[day.isin] if each.holds_on(day.date))
            for terms in scope.terms(rules[day.date], listed):
                if terms.obligation.id == day.obligation.id:
                    days.append(replace(day, rules=rules[day.date], terms=terms))
        return replace(self, scope=scope, measured=days, warnings=())

    def __repr__(self) -> str:
        dates, isins = {day.date for day in self.days}, {day.isin for day in self.days}
        span = f"from {min(dates)} to {max(dates)}"
        return f"<{type(self).__name__} of {len(isins)} instruments {span}>"
