"""The result of a measurement."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

import polars as pl

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt
from fwbrules.xetra import days_of_month
from fwbrules.xetra.measurement import tabular
from fwbrules.xetra.measurement.facts import Day, Listing, Role
from fwbrules.xetra.measurement.months import Month, Quarter, quarters_of


class Measurement:
    """`days`, `months` and `quarters` are exact records; `frame` gives any of them as a table.

    >>> from fwbrules import frames
    >>> measured = frames.measure("examples/logs/quotes.csv", "examples/logs/instruments.csv")
    >>> measured.days[0], measured.days[0].totals.effective_trading_time
    (<Day 2021-03-01 of DE000EXAMP10>, Fraction(30480, 1))
    """

    def __init__(
        self,
        book: Book,
        days: Sequence[Day],
        listings: Mapping[str, Sequence[Listing]],
        warnings: Sequence[str],
        marks: tuple[str | None, str | None] = (None, None),
    ) -> None:
        place = {isin: number for number, isin in enumerate(listings)}
        self.book = book
        self.days = tuple(sorted(days, key=lambda day: place[day.isin]))
        """By instrument, in the order of the instrument files, and then by date."""
        self.warnings = tuple(warnings)
        self.marks = marks
        """The delimiter and the decimal mark of the quotes, if they show any."""
        self._listings = listings

    def judged_under(self, book: Book, logs: "Measurement") -> "Measurement":
        """The sums of `logs`, put to another book. Their quotes are not judged again."""
        rules = {day.date: day.rules for day in self.days}
        rules = {day: book.on(day, **each.stance) for day, each in rules.items()}
        days = [replace(day, rules=rules[day.date]) for day in logs.days]
        return Measurement(book, days, self._listings, ())

    @cached_property
    def months(self) -> tuple[Month, ...]:
        """By month, instrument and role. The last may be the month so far."""
        months = self._months(self.days)
        days = [day.as_market_maker or day for day in self.days]
        twins = self._months(days, twins=True) if days != list(self.days) else months
        found = {(each.month, each.isin): each for each in twins if each.listing.role != "sponsor"}
        for month in months:
            month.as_market_maker = found.get((month.month, month.isin))
        return tuple(months)

    def _months(self, measured: Sequence[Day], twins: bool = False) -> list[Month]:
        through = max(day.date for day in measured)
        grouped: dict[date, dict[tuple[str, Role], list[Day]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for day in measured:
            grouped[day.date.replace(day=1)][day.isin, day.listing.role].append(day)
        months = []
        for first, by_isin in sorted(grouped.items()):
            calendar = days_of_month(self.book, first)
            for (isin, _), days in by_isin.items():
                listings = [e.as_market_maker if twins else e for e in self._listings[isin]]
                months.append(Month(days, listings, calendar, through))
        return months

    @cached_property
    def quarters(self) -> tuple[Quarter, ...]:
        return tuple(quarters_of(self.months))

    @cached_property
    def market_maker_firm(self) -> dict[str, bool | None]:
        """By month, Exchange Rules §80(1): whether the firm met its duty in some security."""
        verdicts = defaultdict(set)
        for month in self.months:
            if month.as_market_maker:
                verdicts[month.month].add(month.as_market_maker.requirements_met.value)
        owed = {month.month for month in self.months if month.listing.role == "market_maker"}
        return {
            month: True if True in found else None if None in found else False
            for month, found in verdicts.items()
            if month in owed
        }

    def rows(self, by: tabular.By = "month") -> tabular.Rows:
        """The column names, and each row's exact cells."""
        if by == "day":
            return tabular.rows(tabular.DAY, self.days)
        if by == "month":
            return tabular.rows(tabular.month_columns(self.market_maker_firm), self.months)
        if by == "quarter":
            return tabular.rows(tabular.QUARTER, self.quarters)
        raise InputError(f"by must be day, month or quarter (got {excerpt(by)})")

    def frame(self, by: tabular.By = "month") -> pl.DataFrame:
        """A row for each day, month or quarter, with the columns of `--format csv`.

        Its figures are floats, for display and analysis; the verdicts were reached before.

        >>> from fwbrules import frames
        >>> measured = frames.measure("examples/logs/quotes.csv", "examples/logs/instruments.csv")
        >>> measured.frame("day").select("date", "isin", "auctions").row(0)
        (datetime.date(2021, 3, 1), 'DE000EXAMP10', 3)
        """
        return tabular.frame(self.rows(by))

    def __repr__(self) -> str:
        dates, isins = {day.date for day in self.days}, {day.isin for day in self.days}
        return f"<Measurement of {len(isins)} instruments from {min(dates)} to {max(dates)}>"
