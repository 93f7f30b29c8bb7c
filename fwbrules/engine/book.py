"""A book: its changes over time, and the rules in force on any day."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from fwbrules.engine.caveat import Caveat, accepted
from fwbrules.engine.rules import Rules
from fwbrules.engine.version import Timeline, Unverified, Version, timeline
from fwbrules.errors import Undetermined
from fwbrules.model.change import Change, Gap
from fwbrules.model.contents import Contents, Day
from fwbrules.values.frozen import FrozenDict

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
        a caveat is `Undetermined`, unless `accept` names its code or the caveat is `draft`. With
        `known_on`, only the changes announced by that day count.
        """
        day = self.day(day)
        dated, codes = self._dated(events), accepted(accept)
        known = None if known_on is None else self.day(known_on, "known_on")
        if self.first_day and day < self.first_day:
            raise Undetermined(f"{self.name} has no rules for {day}: it covers {self.coverage}")

        gaps = [gap for gap in self.gaps if gap.first <= day <= gap.last]
        caveats = common = tuple(Caveat("gap", str(gap)) for gap in gaps if not gap.rules)
        unverified = None
        if self.verified_through is None or day > self.verified_through:
            caveats = (self._beyond_verified, *caveats)
            checked = tuple(
                c for c in self.changes if c.verified_through and day <= c.verified_through
            )
            # A draft vouches for its own texts, so the doubt lies on each of the others.
            if checked:
                unverified = Unverified(self._beyond_verified, checked)
            else:
                common = caveats

        entries = timeline(self.changes, day, dated, known)
        key = entries, tuple(gap for gap in gaps if gap.rules), unverified
        if key not in self._versions:
            self._versions[key] = Version(self, *key)
        return Rules(day, dated, strict, known, codes, self._versions[key], caveats, common, self)

    def without_drafts(self) -> "Book":
        """The law as its user knows it: the book with the adopted changes, and no what-if."""
        return self.keeping(lambda change: not change.draft)

    def own(self) -> "Book":
        """The book with nothing laid on top."""
        return self.keeping(lambda change: not change.outside)

    def keeping(self, wanted: Callable[[Change], bool]) -> "Book":
        """The book with only those of its changes that are `wanted`."""
        changes = tuple(filter(wanted, self.changes))
        if changes == self.changes:
            return self
        dropped = {change.place.file for change in self.changes if not wanted(change)}
        texts = {file: text for file, text in self.origin.texts.items() if file not in dropped}
        return replace(self, changes=changes, origin=self.origin._replace(texts=FrozenDict(texts)))

    def every_version(self, known_on: date | None = None) -> Iterator[Rules]:
        """Each version once, with the events at their earliest and with none of them happened."""
        earliest, never = (dict.fromkeys(self.events, day) for day in (date.min, date.max))
        seen = set()
        for events in (earliest, never) if self.events else (earliest,):
            for day in self.days(earliest):
                rules = self.on(day, events=events, known_on=known_on)
                version = rules.version
                texts = frozenset([*version.texts.values(), *version.obligations.changes.items()])
                if texts not in seen:
                    seen.add(texts)
                    yield rules

    @cached_property
    def _beyond_verified(self) -> Caveat:
        book = self.title if self.origin.path else self.name  # the name is that of a folder
        doubt = f"{book} is {self.verification}; a later amendment would be missing"
        return Caveat("beyond_verified", doubt)

    @cached_property
    def _versions(self) -> dict[tuple[Timeline, tuple[Gap, ...], Unverified | None], Version]:
        return {}

    def __repr__(self) -> str:
        return f"<Book {self.name}: {self.coverage}>"
