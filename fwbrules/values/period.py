"""Periods of days and longer, counted as the German Civil Code counts them (BGB §§187, 188)."""

from dataclasses import dataclass
from datetime import date, timedelta

from fwbrules import ceilings
from fwbrules.values.numbers import Number, is_whole

_PER_YEAR = {"day": 366, "exchange day": 366, "week": 53, "month": 12, "year": 1}
_MADE_OF = {"week": (7, "day"), "year": (12, "month")}


@dataclass(frozen=True, eq=False, repr=False)
class Period:
    """So many days, exchange days, weeks, months or years.

    >>> str(Period(3, "month")), Period(12, "month") == Period(1, "year")
    ('3 months', True)
    """

    count: int
    unit: str

    @property
    def base(self) -> tuple[int, str]:
        """The same length in days, exchange days or months."""
        factor, unit = _MADE_OF.get(self.unit, (1, self.unit))
        return self.count * factor, unit

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Period) and self.base == other.base

    def __hash__(self) -> int:
        return hash(self.base)

    def __repr__(self) -> str:
        return f"Period({self.count}, {self.unit!r})"

    def __str__(self) -> str:
        return f"{self.count} {self.unit}{'' if self.count == 1 else 's'}"


def make_period(count: Number, words: str) -> Period | None:
    """The period that a number and its words name, or None if the words name none."""
    unit = words.lower().removesuffix("s").removeprefix("calendar ")
    if unit not in _PER_YEAR:
        return None
    if not is_whole(count) or not 0 <= count <= _PER_YEAR[unit] * ceilings.PERIOD_YEARS:
        raise ValueError(f"must be a whole number of {unit}s within {ceilings.PERIOD_YEARS} years")
    return Period(int(count), unit)


def add_months(day: date, months: int) -> date:
    """The same-numbered day, or the last of a month that lacks it (BGB §188(2), (3))."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    last = date(year, 12, 31) if month == 11 else date(year, month + 2, 1) - timedelta(days=1)
    return last.replace(day=min(day.day, last.day))
