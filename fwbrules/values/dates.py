"""Days and moments as callers give them: as objects, or as text in the ways that people write it.

A spelling that could have either the day or the month first says so; its table settles the order.
"""

import datetime as dt
import re
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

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


_MONTH_NAMES = (
    "january januar jänner",
    "february februar",
    "march märz maerz mrz",
    "april",
    "may mai",
    "june juni",
    "july juli",
    "august",
    "september sept",
    "october oktober",
    "november",
    "december dezember",
)
_MONTHS = {
    spelling: str(number)
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_TIME = re.compile(
    r"(?:T|(?<=\d)D|,? |-(?=\d\d:))(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,12}))?)?(?: ?(?P<half>[ap])\.?m\.?| Uhr)?"
    r" ?(?:(?P<utc>Z|UTC|GMT)|(?P<hours>[+-](?:[01]\d|2[0-3]))(?::?(?P<minutes>[0-5]\d))?)?$",
    re.ASCII | re.IGNORECASE,
)
_YEAR = r"(?P<y>[0-9]{4}|[0-9]{2})"
_MONTH_NAME = r"(?P<m>[a-zä]+)\.?"
_DAY = r"(?P<d>[0-9]{1,2})(?:st|nd|rd|th|\.)?"
_WEEKDAY = r"(?:[a-z]+\.?, )?"
_PLAIN_FORMS = [
    re.compile(pattern)
    for pattern in (
        r"(?P<y>[0-9]{4})([-/.])(?P<m>[0-9]{1,2})\2(?P<d>[0-9]{1,2})",
        r"(?P<y>(?:19|20)[0-9]{2})(?P<m>[0-9]{2})(?P<d>[0-9]{2})",
        rf"{_WEEKDAY}{_DAY}[ -]?{_MONTH_NAME},?[ -]?{_YEAR}",
        rf"{_WEEKDAY}{_MONTH_NAME} {_DAY},? {_YEAR}",
    )
]
_OPEN_FORM = re.compile(rf"{_WEEKDAY}([0-9]{{1,2}})([-/.]) ?([0-9]{{1,2}})\2 ?{_YEAR}")
# Seconds, milli-, micro- or nanoseconds in the years 2001 to 2033. No date begins like these.
_FROM_EPOCH = re.compile(r"(1[0-9]{9})((?:[0-9]{3}){0,3})(?:[.,]([0-9]+))?")
_FIX_FORM = re.compile(r"[0-9]{8}-[0-9:.]+")
_DURATION = re.compile(
    r"(?:([0-9]{1,3})(?: days?,? |D))?([0-9]{1,6}):([0-5][0-9]):([0-5][0-9])(?:[.,]([0-9]{1,9}))?"
)
_ISO_DURATION = re.compile(
    r"P(?=.*[0-9])(?:([0-9]{1,9})D)?"
    r"(?:T(?:([0-9]{1,9})H)?(?:([0-9]{1,9})M)?(?:([0-9]{1,9})(?:\.([0-9]+))?S)?)?"
)
_WANTED = "must be a date such as 2020-02-04 or 04.02.2020"


class Moment(NamedTuple):
    """A cell's ISO date under each order that fits it (`""`: under any), its time and offset."""

    readings: dict[str, str]
    time: str
    offset: str


def read_moment(text: str, order: str | None = None) -> Moment:
    """Every way to read `text`, or a `ValueError` that says what it must be.

    >>> read_moment("03/04/2021 2:05 PM")
    Moment(readings={'dmy': '2021-04-03', 'mdy': '2021-03-04'}, time='14:05:00', offset='')
    """
    if len(text) > 100:
        raise ValueError(_WANTED)
    text = " ".join(text.split())
    if count := _FROM_EPOCH.fullmatch(text):
        fraction = (count[2] + (count[3] or ""))[:9] or "0"
        text = f"{dt.datetime.fromtimestamp(int(count[1]), dt.UTC):%Y-%m-%d %H:%M:%S}.{fraction}Z"
    elif _FIX_FORM.fullmatch(text):  # FIX defines it as UTC
        text += "Z"
    clock = _TIME.search(text)
    readings = {}
    day_text = (text[: clock.start()] if clock else text).lower()
    for name, (year, month, day) in _candidates(day_text, order).items():
        with suppress(ValueError):
            readings[name] = dt.date(_full_year(year), int(month), int(day)).isoformat()
    if not readings:
        raise ValueError(f"must be a date in the order {order}" if order else _WANTED)
    return Moment(readings, _time(clock), _offset(clock)) if clock else Moment(readings, "", "")


def as_iso(given: object) -> object:
    """A day or time in any form that has only one reading, as ISO text; all else as it is."""
    if isinstance(given, str | int | float):
        with suppress(ValueError):
            readings, time, offset = read_moment(str(given))
            (day,) = set(readings.values())
            return f"{day}T{time}{offset}" if time else day
    return given


def read_duration(text: str) -> str:
    """The seconds of a length of time as a clock shows it, perhaps with days, or as ISO 8601 does.

    >>> read_duration("00:02:40"), read_duration("PT160S"), read_duration("P0DT0H2M40.5S")
    ('160', '160', '160.5')
    """
    if not (found := _DURATION.fullmatch(text) or _ISO_DURATION.fullmatch(text)):
        raise ValueError("must be a length of time, as HH:MM:SS or in seconds")
    days, hours, minutes, seconds = (int(part or 0) for part in found.groups()[:4])
    return f"{((days * 24 + hours) * 60 + minutes) * 60 + seconds}.{found[5] or ''}".rstrip(".")


def _full_year(digits: str) -> int:
    """As spreadsheets read a year of two digits, but for a later turn of the century."""
    year = int(digits)
    if len(digits) == 4:
        return year
    return year + 2000 if year < 69 else year + 1900


def _candidates(text: str, order: str | None) -> dict[str, tuple[str, str, str]]:
    """The year, month and day under each order that the form of `text` allows."""
    for form in _PLAIN_FORMS:
        if found := form.fullmatch(text):
            return {"": (found["y"], _MONTHS.get(found["m"], found["m"]), found["d"])}
    if not (found := _OPEN_FORM.fullmatch(text)):
        return {}
    first, mark, second, last = found.groups()
    orders = {"dmy": (last, second, first), "mdy": (last, first, second)}
    if len(first) == len(last) == 2 and (order or mark == "-"):
        orders["ymd"] = (first, second, last)
    if order:
        return {"": orders[order]} if order in orders else {}
    # Where dots divide a date, the day comes first.
    return {"": orders["dmy"]} if mark == "." else orders


def _time(clock: re.Match[str]) -> str:
    hour, minute, second = int(clock["hour"]), clock["minute"], clock["second"] or "00"
    if hour > (12 if clock["half"] else 23) or minute > "59" or second > "59":
        raise ValueError("must have a time of day that exists")
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] in "pP" else 0)
    return f"{hour:02}:{minute}:{second}" + (f".{clock['fraction']}" if clock["fraction"] else "")


def _offset(clock: re.Match[str]) -> str:
    if clock["hours"]:
        return f"{clock['hours']}:{clock['minutes'] or '00'}"
    return "+00:00" if clock["utc"] else ""
