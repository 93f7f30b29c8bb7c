"""How long an instrument has had a valid quote, in memory that does not grow with its quotes."""

from collections.abc import Iterable
from typing import NamedTuple


class Lap(NamedTuple):
    """The day up to just before `time`, whatever its phases. All are nanoseconds from midnight."""

    time: int = 0
    valid_ns: int = 0
    undetermined_ns: int = 0
    valid: bool | None = False
    """Whether a valid quote stood just before `time`; None if the rules do not say."""
    since: int = 0
    """When `valid` took that value."""
    not_invalid_since: int = 0
    """When the last stretch without a valid quote ended, if undetermined quotes were valid."""

    def continued(self, until: int, valid: bool | None) -> "Lap":
        """This lap, and then a stretch in which `valid` holds. One of no length breaks no run."""
        if (length := until - self.time) <= 0:
            return self
        return Lap(
            until,
            self.valid_ns + (length if valid else 0),
            self.undetermined_ns + (length if valid is None else 0),
            valid,
            self.since if valid is self.valid else self.time,
            self.time if self.valid is False else self.not_invalid_since,
        )


class Stopwatch:
    """It keeps a lap for each edge of a phase, so the time within any phase is a difference."""

    def __init__(self) -> None:
        self.valid: bool | None = False
        """What has held since the last change."""
        self._last = Lap()
        self._at_edges: dict[int, Lap] = {}

    def change(self, time: int, valid: bool | None, edges: Iterable[int]) -> None:
        """From `time` on, `valid` holds. `edges` are all the times that may be asked for later."""
        last = self._last
        for edge in edges:
            if last.time <= edge < time:
                self._at_edges[edge] = last.continued(edge, self.valid)
        self._last = last.continued(time, self.valid)
        self.valid = valid

    def lap(self, time: int) -> Lap:
        """At an edge, or at any time since the last change."""
        if time < self._last.time:
            return self._at_edges[time]
        return self._last.continued(time, self.valid)
