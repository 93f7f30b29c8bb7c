"""Exchange days: from the `holidays` library, and from a book's own list of closures."""

from calendar import SATURDAY, SUNDAY, isleap
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Any

from fwbrules.errors import Undetermined

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Calendar:
    """The days on which an exchange is open.

    >>> Calendar("XETR").shift(date(2021, 4, 1), 1)
    datetime.date(2021, 4, 6)
    """

    name: str
    """The exchange's code in `holidays`, or the book's name if it has `own_years`."""
    closures: frozenset[date] = frozenset()
    """Further days without trading, which the book lists itself."""
    own_years: range | None = None
    """The years that `closures` cover, for a venue whose days the book alone gives."""

    def __str__(self) -> str:
        if not self.closures:
            return self.name
        venue = "weekdays" if self.own_years else self.name
        return f"{venue} without {', '.join(map(str, sorted(self.closures)))}"

    @property
    def years(self) -> range:
        """The years for which it is known which days are exchange days."""
        if self.own_years:
            return self.own_years
        library = _library(self.name)
        return range(min([library.start_year, *_early_years(self.name)]), library.end_year + 1)

    @property
    def weekend(self) -> frozenset[int]:
        """The days of the week without trading, counted from Monday as 0."""
        return frozenset((SATURDAY, SUNDAY) if self.own_years else _library(self.name).weekend)

    def is_open(self, day: date) -> bool:
        """Raises `Undetermined` for a year that the calendar does not cover."""
        return day in _open_days(self, day.year)

    def shift(self, day: date, count: int) -> date:
        """The `count`-th exchange day after `day`, or before it if `count` is negative."""
        step = _DAY if count > 0 else -_DAY
        for _ in range(abs(count)):
            day += step
            while not self.is_open(day):
                day += step
        return day

    def between(self, first: date, last: date) -> list[date]:
        """The exchange days from `first` to `last`, both included."""
        days = (first + _DAY * offset for offset in range((last - first).days + 1))
        return list(filter(self.is_open, days))


@cache
def _open_days(calendar: Calendar, year: int) -> frozenset[date]:
    years, weekend = calendar.years, calendar.weekend
    if year not in years:
        covered = f"{years[0]} to {years[-1]}"
        raise Undetermined(f"the calendar {calendar.name} covers {covered}, not {year}")
    closed = set(calendar.closures)
    if not calendar.own_years:
        closed.update(_early_years(calendar.name).get(year) or _library(calendar.name, year))
    days = (date(year, 1, 1) + timedelta(offset) for offset in range(365 + isleap(year)))
    return frozenset(day for day in days if day.weekday() not in weekend and day not in closed)


def _library(name: str, year: int | None = None) -> Any:
    import holidays  # slow to import, and most answers need no calendar

    return holidays.financial_holidays(name, years=year)


@cache
def _early_years(name: str) -> dict[int, list[date]]:
    """The closures of the years before those that the library has."""
    import yaml

    text = Path(__file__).with_name("calendars.yaml").read_text(encoding="utf-8")
    years = yaml.load(text, yaml.BaseLoader).get(name, {})
    return {
        int(year): [date.fromisoformat(f"{year}-{day}") for day in days]
        for year, days in years.items()
    }


@cache
def holidays_version() -> str:
    """The installed version of `holidays`. Its versions differ on some past closures."""
    from importlib.metadata import version

    return version("holidays")
