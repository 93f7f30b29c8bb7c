"""A caller's times, as a day on the book's clock and the nanoseconds since its midnight."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.resolution import SECOND

_DAY = timedelta(days=1)
_WITH_A_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):\d\d(?::\d\d(?:[.,]\d{6}(\d+))?)?")


class Moments:
    """Places times in their day. It keeps the last day's midnight, which most times share."""

    def __init__(self, zone: str | None) -> None:
        self._zone = ZoneInfo(zone or "UTC")
        self._turn_to(date.fromordinal(2))

    def now(self) -> datetime:
        """What this machine's clock shows, in the book's zone."""
        return datetime.now(self._zone)

    def placed(self, name: str, given: object, *, is_event: bool = False) -> tuple[date, int]:
        """Raises `InputError`, which calls the argument `name`.

        An event needs a zone in the hour that a change of the clocks skips or repeats.
        """
        try:
            moment, nanoseconds = (given, 0) if type(given) is datetime else _read(given)
            elapsed = self._since_midnight(moment)
            if elapsed.days or self._length != _DAY:
                local = moment.astimezone(self._zone) if moment.tzinfo else moment
                if local.date() != self._day:
                    self._turn_to(local.date())
                    elapsed = self._since_midnight(moment)
        except (ValueError, OverflowError):
            demand = "a datetime, or text such as 2021-03-01T09:00:00"
            raise InputError(
                f"{name} must be {demand} (got {excerpt(given)})", input=name
            ) from None
        if self._length != _DAY and is_event and not moment.tzinfo:
            self._refuse_if_unclear(name, moment)
        seconds = elapsed.days * 86_400 + elapsed.seconds
        return self._day, seconds * SECOND + elapsed.microseconds * 1000 + nanoseconds

    def in_the_form_of(self, given: object, day: date) -> Callable[[int], datetime]:
        """Turns nanoseconds back into a time, which has a zone if `given` has one."""
        zone, midnight = _read(given)[0].tzinfo, self._midnight_of(day)

        def moment(elapsed: int) -> datetime:
            instant = midnight + timedelta(microseconds=elapsed // 1000)
            return instant.astimezone(zone or self._zone).replace(tzinfo=zone)

        return moment

    def _refuse_if_unclear(self, name: str, moment: datetime) -> None:
        before, after = (self._zone.utcoffset(moment.replace(fold=fold)) for fold in (0, 1))
        if before != after:
            message = (
                f"{name} {moment} is ambiguous or does not exist in {self._zone}, "
                "where the clocks change then; give it with its offset"
            )
            raise InputError(message, input=name)

    def _since_midnight(self, moment: datetime) -> timedelta:
        if moment.tzinfo:
            return moment - self._midnight
        if self._length == _DAY:
            return moment - self._midnight_on_the_clock
        return moment.replace(tzinfo=self._zone) - self._midnight

    def _turn_to(self, day: date) -> None:
        midnight, following = self._midnight_of(day), self._midnight_of(day + _DAY)
        self._day, self._midnight, self._length = day, midnight, following - midnight
        self._midnight_on_the_clock = datetime.combine(day, time())

    def _midnight_of(self, day: date) -> datetime:
        return datetime.combine(day, time(), self._zone).astimezone(UTC)


def _read(given: object) -> tuple[datetime, int]:
    """A moment, and the nanoseconds that a `datetime` cannot hold. Raises `ValueError`."""
    if type(given) is datetime:
        return given, 0
    text = given.isoformat() if isinstance(given, datetime) else str(given).strip()
    if not (found := _WITH_A_TIME.match(text)):
        raise ValueError
    return datetime.fromisoformat(text), int(found[1][:3].ljust(3, "0")) if found[1] else 0
