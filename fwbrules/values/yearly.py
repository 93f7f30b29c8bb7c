"""Days that come once a year, such as the first Monday of April."""

from datetime import date

from fwbrules.values.period import add_months
from fwbrules.values.quantity import Mismatch

_PLACES = {"first": 0, "second": 1, "third": 2, "fourth": 3, "last": -1}
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_MONTHS = "January February March April May June July August September October November December"
MONTHS = _MONTHS.split()


def day_in(year: int, words: object) -> date:
    """The day of that year which the words name. No holiday moves it.

    >>> str(day_in(2025, "first Monday of April")), str(day_in(2024, "last day of February"))
    ('2025-04-07', '2024-02-29')
    """
    weekdays = _WEEKDAYS.split()
    match str(words).split():
        case [place, kind, "of", month] if (
            place in _PLACES and kind in ("day", *weekdays) and month in MONTHS
        ):
            last = add_months(date(year, 1, 31), MONTHS.index(month))
            days = (last.replace(day=number + 1) for number in range(last.day))
            return [day for day in days if kind in ("day", weekdays[day.weekday()])][_PLACES[place]]
    raise Mismatch("needs a day of the year, such as 'first Monday of April' or 'last day of May'")
