"""Times of day, as nanoseconds that have elapsed since midnight in the book's zone."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from fwbrules.measuring.resolution import SECOND


def instant(moment: datetime, zone: str | None) -> int:
    """Nanoseconds from the epoch."""
    elapsed = moment.replace(tzinfo=ZoneInfo(zone or "UTC")) - datetime.fromtimestamp(0, UTC)
    return elapsed // timedelta(microseconds=1) * 1000


def midnight(day: date, zone: str | None) -> int:
    return instant(datetime(day.year, day.month, day.day), zone)


def since_midnight(moment: datetime, zone: str | None) -> int:
    return instant(moment, zone) - midnight(moment.date(), zone)


def clock(nanoseconds: int) -> str:
    """A time of day, with the decimals that it needs.

    >>> clock(32_404_943_000_000)
    '09:00:04.943'
    """
    seconds, rest = divmod(nanoseconds, SECOND)
    fraction = f".{rest:09}".removesuffix("000").removesuffix("000") if rest else ""
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{fraction}"


def wall_clock(elapsed: int, day: date, zone: str | None) -> str:
    """What the exchange's clock showed so long after midnight, also on the day that it changes."""
    seconds, rest = divmod(midnight(day, zone) + elapsed, SECOND)
    shown = datetime.fromtimestamp(seconds, ZoneInfo(zone or "UTC"))
    return clock(since_midnight(shown, "UTC") + rest)
