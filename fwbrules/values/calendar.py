"""Exchange days."""

from dataclasses import dataclass
from datetime import date, timedelta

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
        from fwbrules.values.open_days import open_days  # `holidays` is slow to import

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
