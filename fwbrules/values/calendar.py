"""Exchange days."""

from calendar import isleap
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path

from fwbrules.errors import Undetermined

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Calendar:
    """The days on which an exchange is open.

    >>> Calendar("XETR").shift(date(2021, 4, 1), 1)
    datetime.date(2021, 4, 6)
    """

    name: str

    def is_open(self, day: date) -> bool:
        """Raises `Undetermined` for a year that the calendar does not cover."""
        return day in open_days(self.name, day.year)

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


# The days on which an exchange is open: from `holidays`, and from `calendars.yaml` before that.


@cache
def open_days(name: str, year: int) -> frozenset[date]:
    import holidays  # slow to import, and most answers need no calendar
    import yaml

    library = holidays.financial_holidays(name, years=year)
    text = Path(__file__).with_name("calendars.yaml").read_text(encoding="utf-8")
    earlier = yaml.load(text, yaml.BaseLoader).get(name, {})
    if str(year) in earlier:
        closed = {date.fromisoformat(f"{year}-{day}") for day in earlier[str(year)]}
    elif library.start_year <= year <= library.end_year:
        closed = set(library)
    else:
        first = min(library.start_year, *map(int, earlier), library.end_year)
        raise Undetermined(f"the calendar {name} covers {first} to {library.end_year}, not {year}")
    days = (date(year, 1, 1) + timedelta(offset) for offset in range(365 + isleap(year)))
    return frozenset(d for d in days if d.weekday() not in library.weekend and d not in closed)
