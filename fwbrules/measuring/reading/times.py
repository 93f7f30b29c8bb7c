"""Times as integers: `DAY` times the exchange's day, and the nanoseconds since its midnight."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple, cast
from zoneinfo import ZoneInfo

import polars as pl

from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.clock import midnight, since_midnight
from fwbrules.measuring.resolution import DAY, SECOND
from fwbrules.values.dates import to_datetime

_EPOCH = date(1970, 1, 1)
TIMED_TABLES = ("quotes", "phases", "trades", "exclusions")
_MINUTE = "%Y-%m-%dT%H:%M"
_FIRST_YEAR, _LAST_YEAR = 1970, 2199  # well within what 64 bits of nanoseconds hold
_PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}


class Zones(NamedTuple):
    """The zone of times that state none, and the exchange's."""

    given: str
    exchange: str
    is_stated: bool = True

    @classmethod
    def checked(cls, given: str | None, exchange: str | None) -> "Zones":
        zones = cls(given or exchange or "UTC", exchange or given or "UTC", bool(given))
        try:
            pl.Series([0], dtype=pl.Datetime).dt.replace_time_zone(ZoneInfo(zones.given).key)
        except (KeyError, TypeError, ValueError, OSError, pl.exceptions.PolarsError):
            wanted = "must be a zone such as UTC or Europe/London"
            raise InputError(f"--timezone {wanted} (got {excerpt(given)})") from None
        return zones


def zones_by_table(given: str | Mapping[str, str] | None, exchange: str | None) -> dict[str, Zones]:
    named = given if isinstance(given, Mapping) else dict.fromkeys(TIMED_TABLES, given)
    if unknown := [name for name in named if name not in TIMED_TABLES]:
        tables = ", ".join(TIMED_TABLES)
        raise InputError(f"--timezone names no table with times ({tables}): {excerpt(unknown[0])}")
    return {name: Zones.checked(named.get(name), exchange) for name in TIMED_TABLES}


def moment_of(given: object, zone: str | None) -> int | None:
    """The time since midnight, if one is given. pandas keeps a date as a midnight."""
    if given is None or ":" not in str(given):
        return None
    try:
        elapsed = since_midnight(to_datetime(given, zone), zone)
    except ValueError as error:
        raise InputError(f"until {error} (got {excerpt(given)})") from None
    return elapsed if elapsed or isinstance(given, str) else None


def day_of(number: int) -> date:
    return _EPOCH + timedelta(days=number)


def number_of(day: date) -> int:
    return (day - _EPOCH).days


def per_second(kind: pl.DataType) -> int:
    assert isinstance(kind, pl.Datetime)
    return _PER_SECOND[kind.time_unit]


def exchange_times(times: pl.Series, zones: Zones) -> pl.Series:
    """Canonical text or datetimes on the exchange's clock; null where `time_fault` has a cause."""
    if times.dtype == pl.String:
        return _of_text(times, zones)
    first, last = (number_of(date(year, 1, 1)) * 86_400 for year in (_FIRST_YEAR, _LAST_YEAR + 1))
    seconds = times.to_physical() // per_second(times.dtype)
    usable = pl.select(pl.when(seconds.is_between(first, last - 1)).then(times)).to_series()
    moments = usable.dt.cast_time_unit("ns")
    if cast(pl.Datetime, times.dtype).time_zone is None:
        moments = moments.dt.replace_time_zone(zones.given, ambiguous="null", non_existent="null")
    days = moments.dt.convert_time_zone(zones.exchange).dt.date().to_physical()
    shifts = {n: n * DAY - midnight(day_of(n), zones.exchange) for n in days.drop_nulls().unique()}
    return moments.to_physical() + days.replace_strict(shifts, default=None, return_dtype=pl.Int64)


def _of_text(times: pl.Series, zones: Zones) -> pl.Series:
    """Parsing and placing a time is dear, so it is done once for each run of a log's minutes."""
    minutes, rest = times.str.head(16), times.str.slice(17)
    seconds = rest.cast(pl.Float64, strict=False)  # 14 digits at most, which a float carries
    if seconds.has_nulls():
        minutes += rest.str.strip_chars_start(".0123456789")  # the offset
        seconds = rest.str.extract(r"^([0-9.]+)").cast(pl.Float64)
    runs = minutes.rle_id()
    firsts = minutes.gather(runs.arg_unique())

    def placed(form: str) -> pl.Series:
        return exchange_times(firsts.str.to_datetime(form, time_unit="ms", strict=False), zones)

    starts = placed(_MINUTE)
    if starts.has_nulls():
        starts = starts.fill_null(placed(f"{_MINUTE}%:z"))
    return starts.gather(runs) + (seconds * SECOND * 1000).round().cast(pl.Int64) // 1000


def time_fault(time: pl.Series, zones: Zones) -> str:
    """Why the one time in the series cannot be placed."""
    as_utc = exchange_times(time, Zones("UTC", "UTC"))
    if as_utc[0] is None:
        shown = time.cast(pl.String)[0] if time.dtype == pl.String else time.to_physical()[0]
        wanted = f"a date and a time of day in the years {_FIRST_YEAR} to {_LAST_YEAR}"
        return f"{time.name} must be {wanted} (got {excerpt(shown)})"
    naive = (as_utc % DAY + as_utc // DAY * 86_400 * SECOND).cast(pl.Datetime("ns"))
    earlier = naive.dt.replace_time_zone(zones.given, ambiguous="earliest", non_existent="null")
    cause = "does not exist" if earlier[0] is None else "is ambiguous"
    return (
        f"{time.name} {naive[0]} {cause} in {zones.given}, where the clocks change then; "
        "write it with its offset, or name the right zone with --timezone"
    )
