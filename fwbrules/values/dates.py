"""Days and moments as callers give them: as objects, or as any text that has only one reading."""

import re
from datetime import date, datetime

from fwbrules.errors import InputError, excerpt

_ISO_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_BELOW_MICROSECONDS = re.compile(r"[.,][0-9]{6}[0-9]*[1-9]")


def _read(given: object, timezone: str | None) -> date | None:
    """A date, or a datetime, naive if it is on the clock of `timezone`; None if it is neither."""
    try:
        if type(given).__name__ == "datetime64":
            given = str(given)
        if isinstance(given, str) and _ISO_DAY.match(text := given.strip()):
            if text[11:13] == "24":  # Python 3.14 would read the next day, and 3.11 nothing
                return None
            given = (date if _ISO_DAY.fullmatch(text) else datetime).fromisoformat(text)
        if not isinstance(given, datetime):
            return given if isinstance(given, date) else None
        if given.utcoffset() is not None and timezone:
            from zoneinfo import ZoneInfo

            given = given.astimezone(ZoneInfo(timezone)).replace(tzinfo=None)
        return datetime.combine(given.date(), given.timetz())
    except (ValueError, OverflowError):
        return None


def _respelt(given: object) -> object:
    """Another spelling, such as `04.02.2020`, as ISO text. It is read as a table's cell is."""
    if isinstance(given, date) or (isinstance(given, str) and _ISO_DAY.fullmatch(given)):
        return given
    from fwbrules.values.date_spellings import as_iso

    return as_iso(given)


def to_date(given: object, timezone: str | None = None) -> date:
    """The day of a date, a datetime or a text. Raises `ValueError`."""
    moment = _read(_respelt(given), timezone)
    if moment is None:
        raise ValueError("must be a date, written as YYYY-MM-DD")
    return moment.date() if isinstance(moment, datetime) else moment


def to_datetime(given: object, timezone: str | None = None) -> datetime:
    """A moment on the clock of `timezone`. Raises `ValueError`."""
    given = _respelt(given)
    moment = _read(given, timezone)
    if not isinstance(moment, datetime):
        raise ValueError("must be a date and time, written as YYYY-MM-DDTHH:MM:SS")
    if moment.tzinfo:
        raise ValueError("must have no offset here, as there is no timezone to convert it to")
    if _BELOW_MICROSECONDS.search(str(given)):  # cutting it off could move it inside a deadline
        raise ValueError("must not be finer than a microsecond")
    return moment


def named_date(name: str, given: object, timezone: str | None = None) -> date:
    """`to_date` for an argument, with an `InputError` that names it."""
    try:
        return to_date(given, timezone)
    except ValueError as error:
        raise InputError(f"{name} {error} (got {excerpt(given)})", input=name) from None


def today(timezone: str | None) -> date:
    """The current day in a time zone; without one, on this machine's clock."""
    from zoneinfo import ZoneInfo

    return datetime.now(ZoneInfo(timezone) if timezone else None).date()
