"""A book: its changes over time, and the rules in force on any day."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from fwbrules.engine.caveat import Caveat, accepted
from fwbrules.engine.rules import Rules
from fwbrules.engine.version import Timeline, Version, timeline
from fwbrules.errors import Undetermined
from fwbrules.model.change import Gap
from fwbrules.model.contents import Contents, Day
from fwbrules.values.moments import named_date

__all__ = ["Book", "Day"]


@dataclass(frozen=True, eq=False, repr=False)
class Book(Contents):
    """A rulebook in all its versions, with any drafts laid on top. `fwbrules.load` makes one.

    >>> import fwbrules
    >>> book = fwbrules.load("xetra")
    >>> [str(amendment.day) for amendment in book.history("max_spread")]
    ['2019-11-01', '2020-02-04']
    """

    def on(
        self,
        day: Day,
        *,
        events: Mapping[str, Day] | None = None,
        strict: bool = False,
        known_on: Day | None = None,
        accept: Collection[str] = (),
    ) -> Rules:
        """The rules in force on `day`. Raises `Undetermined` before the book begins.

        `events` dates the events that changes wait for. With `strict`, an answer that would carry
        a caveat is `Undetermined`, unless `accept` names its code. With `known_on`, only the
        changes announced by that day count.
        """
        day = named_date("on", day, self.timezone)
        dated, codes = self._dated(events), accepted(accept)
        known = None if known_on is None else named_date("known_on", known_on, self.timezone)
        if self.first_day and day < self.first_day:
            raise Undetermined(f"{self.name} has no rules for {day}: it covers {self.coverage}")
        entries = timeline(self.changes, day, dated, known)
        gaps = [gap for gap in self.gaps if gap.first <= day <= gap.last]
        if (key := (entries, tuple(gap for gap in gaps if gap.rules))) not in self._versions:
            self._versions[key] = Version(self, *key)
        caveats = tuple(self._caveats(day, gaps))
        return Rules(day, dated, strict, known, codes, self._versions[key], caveats, self)

    def every_version(self, known_on: date | None = None) -> Iterator[Rules]:
        """Each version once, with the events at their earliest and with none of them happened."""
        earliest, never = (dict.fromkeys(self.events, day) for day in (date.min, date.max))
        seen = set()
        for events in (earliest, never) if self.events else (earliest,):
            for day in self.days(earliest):
                rules = self.on(day, events=events, known_on=known_on)
                if (texts := frozenset(rules.version.texts.values())) not in seen:
                    seen.add(texts)
                    yield rules

    def _caveats(self, day: date, gaps: list[Gap]) -> Iterator[Caveat]:
        if self.verified_through and day > self.verified_through:
            book = self.title if self.origin.path else self.name  # the name is that of a folder
            doubt = f"verified through {self.verified_through}; a later amendment would be missing"
            yield Caveat("beyond_verified", f"{book} is {doubt}")
        yield from (Caveat("gap", str(gap)) for gap in gaps if not gap.rules)

    @cached_property
    def _versions(self) -> dict[tuple[Timeline, tuple[Gap, ...]], Version]:
        return {}

    def __repr__(self) -> str:
        return f"<Book {self.name}: {self.coverage}>"
