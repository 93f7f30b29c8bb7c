"""Times as the exchange's clock shows them: integers, in nanoseconds since its 1970-01-01."""

from datetime import date, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import polars as pl

from fwbrules.errors import InputError, excerpt
from fwbrules.xetra.measurement.totals import SECOND

_EPOCH = date(1970, 1, 1)
_NAIVE = "%Y-%m-%dT%H:%M:%S"
_FRACTIONS: dict[object, str] = {19: "", 23: "%.3f", 26: "%.6f"}  # by the length of the text
_FIRST_YEAR, _LAST_YEAR = 1970, 2199  # well within what 64 bits of nanoseconds hold
_PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}


class Zones(NamedTuple):
    """The zone of times that state none, and the exchange's."""

    given: str
    exchange: str

    @classmethod
    def checked(cls, given: str | None, exchange: str | None) -> "Zones":
        zones = cls(given or exchange or "UTC", exchange or given or "UTC")
        try:
            pl.Series([0], dtype=pl.Datetime).dt.replace_time_zone(ZoneInfo(zones.given).key)
        except (KeyError, ValueError, OSError, pl.exceptions.PolarsError):
            wanted = "must be a zone such as UTC or Europe/London"
            raise InputError(f"--timezone {wanted} (got {excerpt(given)})") from None
        return zones


def day_of(number: int) -> date:
    return _EPOCH + timedelta(days=number)


def number_of(day: date) -> int:
    return (day - _EPOCH).days


def clock(nanoseconds: int) -> str:
    """A time of day, with the decimals that it needs.

    >>> clock(32_404_943_000_000)
    '09:00:04.943'
    """
    seconds, rest = divmod(nanoseconds, SECOND)
    fraction = f".{rest:09}".removesuffix("000").removesuffix("000") if rest else ""
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{fraction}"


def per_second(kind: pl.DataType) -> int:
    assert isinstance(kind, pl.Datetime)
    return _PER_SECOND[kind.time_unit]


def exchange_times(times: pl.Series, zones: Zones) -> pl.Series:
    """Canonical text or datetimes on the exchange's clock; null where `time_fault` has a cause."""
    if times.dtype == pl.String:
        times = times.set(~_is_in_range(times.str.head(4).cast(pl.Int32, strict=False)), None)
        naive = times.str.to_datetime(_naive_form(times), time_unit="ns", strict=False, cache=False)
        local = _converted(naive, zones)
        if naive.null_count() == times.null_count():
            return local
        aware = times.str.to_datetime(f"{_NAIVE}%.f%:z", time_unit="ns", strict=False, cache=False)
        return local.fill_null(_converted(aware, zones))
    first, last = (number_of(date(year, 1, 1)) * 86_400 for year in (_FIRST_YEAR, _LAST_YEAR + 1))
    seconds = times.to_physical() // per_second(times.dtype)
    usable = pl.select(pl.when(seconds.is_between(first, last - 1)).then(times)).to_series()
    return _converted(usable.dt.cast_time_unit("ns"), zones)


def _naive_form(times: pl.Series) -> str:
    """Polars parses a fixed number of decimals several times as fast."""
    lengths = times.str.len_bytes()
    length = lengths.min()
    fraction = _FRACTIONS.get(length, "%.f") if length == lengths.max() else "%.f"
    return _NAIVE + fraction


def _is_in_range(years: pl.Series) -> pl.Series:
    return years.is_between(_FIRST_YEAR, _LAST_YEAR).fill_null(False)


def _converted(times: pl.Series, zones: Zones) -> pl.Series:
    assert isinstance(times.dtype, pl.Datetime)
    if times.dtype.time_zone is None:
        zoned = times.dt.replace_time_zone(zones.given, ambiguous="null", non_existent="null")
        if zones.given == zones.exchange and zoned.null_count() == times.null_count():
            return times.to_physical()
        times = zoned
    return times.dt.convert_time_zone(zones.exchange).dt.replace_time_zone(None).to_physical()


def time_fault(time: pl.Series, zones: Zones) -> str:
    """Why the one time in the series cannot be placed."""
    as_utc = exchange_times(time, Zones("UTC", "UTC"))
    if as_utc[0] is None:
        shown = time.cast(pl.String)[0] if time.dtype == pl.String else time.to_physical()[0]
        wanted = f"a date and a time of day in the years {_FIRST_YEAR} to {_LAST_YEAR}"
        return f"{time.name} must be {wanted} (got {excerpt(shown)})"
    naive = as_utc.cast(pl.Datetime("ns"))
    earlier = naive.dt.replace_time_zone(zones.given, ambiguous="earliest", non_existent="null")
    cause = "does not exist" if earlier[0] is None else "is ambiguous"
    return (
        f"{time.name} {naive[0]} {cause} in {zones.given}, where the clocks change then; "
        "write it with its offset, or name the right zone with --timezone"
    )
