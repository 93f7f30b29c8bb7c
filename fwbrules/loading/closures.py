"""A book's exchange days: the `calendar` that it names, and the `closures` that it lists."""

from datetime import date

from fwbrules.loading.nodes import Fields
from fwbrules.loading.scalars import parsed
from fwbrules.values.calendar import Calendar
from fwbrules.values.dates import to_date


def read_calendar(settings: Fields, book_name: str) -> Calendar | None:
    """The calendar of `book.yaml`. Without a named one, the listed years are all that it covers."""
    by_year = settings.get("closures", {})
    closures: set[date] = set()
    for year, days in by_year.items():
        for written in days:
            day = parsed(to_date, written, "a closure")
            if day.year != int(year):
                raise written.place.fault(f"the closure {day} stands under the year {year}")
            closures.add(day)
    if "calendar" in settings:
        return Calendar(str(settings["calendar"]), frozenset(closures))
    if not by_year:
        return None
    listed = set(map(int, by_year))
    years = range(min(listed), max(listed) + 1)
    if skipped := set(years) - listed:
        message = f"closures lacks the year {min(skipped)}; write [] for a year without any"
        raise by_year.place.fault(message)
    return Calendar(book_name, frozenset(closures), years)
