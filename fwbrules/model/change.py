"""A change: these rules, from this source, from this day. Also a book's gaps and amendments."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from fwbrules.model.obligation import Obligation
from fwbrules.model.rule import Rule
from fwbrules.model.source import Citation, Place, Source
from fwbrules.values.frozen import FrozenDict


@dataclass(frozen=True)
class Effective:
    """When a change starts.

    `kind` is `on` (that `day`), `event` (the later of `event` and `day`), `by` (at the latest on
    `day`) or `unknown` (no `day`).
    """

    kind: str
    day: date | None = None
    event: str | None = None

    def start(self, events: Mapping[str, date]) -> date:
        """Its first day; for an event without a date, the earliest that it could be."""
        day = self.day or date.min
        return max(day, events.get(self.event, day)) if self.event else day

    def __str__(self) -> str:
        return {
            "on": f"{self.day}",
            "event": f"on the event {self.event}, not before {self.day}",
            "by": f"by {self.day}",
            "unknown": "undated",
        }[self.kind]


class Repeal(NamedTuple):
    """The end of the rule `id`, and the provision that ends it."""

    id: str
    citation: Citation
    place: Place


@dataclass(frozen=True, eq=False, repr=False)
class Change:
    """One file of a book, or one that its user lays on top: a draft, or an adopted change."""

    source: Source
    effective: Effective
    rules: Mapping[str, Rule]
    repeals: Mapping[str, Repeal]
    title: str
    """The topic."""
    basis: str
    note: str | None
    verified_through: date | None
    place: Place
    outside: bool
    """Whether it is laid on top of the book, and is no file of the book itself."""
    adopted: bool = False
    """Whether it is outside the book, and its user takes it as law."""
    verified_by: str | None = None
    """Who checked the whole book through `verified_through`."""
    effective_note: str | None = None
    """Where the day comes from, if the source does not state it."""
    announced: date | None = None
    """The day from which it was known; None if it counts as known on every day."""
    announced_is_assumed: bool = False
    """Whether the source has no date, so that the effective day stands in for `announced`."""
    corrects: str | None = None
    """The title of the source whose text for the same day it replaces."""
    obligations: Mapping[str, Obligation] = FrozenDict()
    repealed_obligations: Mapping[str, Repeal] = FrozenDict()
    """Those of the file's `repeals` that name an obligation, and no rule."""

    @property
    def draft(self) -> bool:
        """Whether it is a what-if: outside the book, and not adopted."""
        return self.outside and not self.adopted

    @property
    def touched(self) -> tuple[str, ...]:
        """The ids of the rules and obligations that it states or repeals."""
        return *self.rules, *self.repeals, *self.obligations, *self.repealed_obligations

    @property
    def verifies_book(self) -> bool:
        """Whether its `verified_through` speaks for the whole book, not only for its own rules."""
        if self.verified_through is None:
            return False
        return not self.outside or (self.adopted and self.verified_by is not None)

    def rank(self, events: Mapping[str, date]) -> tuple[date, bool, bool]:
        """Its place in the one order of texts, where the later wins, whoever wrote it.

        On the same day an adopted change wins over the book, and a draft over both. A draft that
        has no day yet is a proposal for the future, so it comes last.
        """
        if self.draft and self.effective.day is None:
            return date.max, True, True
        return self.effective.start(events), self.outside, self.draft

    def is_known(self, day: date | None) -> bool:
        """Whether it had been announced by `day`. Without a day, every change is known."""
        return day is None or self.announced is None or self.announced <= day

    def __repr__(self) -> str:
        return f"<Change {self.place.file}: {self.effective}>"


class Gap(NamedTuple):
    """A period in which amendments are known to be missing."""

    first: date
    last: date
    """`date.max` if it has no end."""
    note: str
    rules: tuple[str, ...] = ()
    """The only rules that it concerns; empty if it concerns them all."""

    @property
    def extent(self) -> str:
        """Its days and rules, in words."""
        words = f"from {self.first}"
        if self.last != date.max:
            words += f" to {self.last}"
        if self.rules:
            words += f", for {', '.join(self.rules)}"
        return words

    def __str__(self) -> str:
        extent = self.extent if self.last == date.max else self.extent.removeprefix("from ")
        return f"{extent}: {self.note}"


@dataclass(frozen=True)
class Amendment:
    """An entry of a history: what one source did from one start, over however many files."""

    effective: Effective
    source: Source
    rules: Mapping[str, Rule]
    repeals: Mapping[str, Repeal]
    changes: tuple[Change, ...]

    @property
    def day(self) -> date | None:
        return self.effective.day

    @property
    def draft(self) -> bool:
        return self.changes[0].draft

    @property
    def obligations(self) -> Mapping[str, Obligation]:
        return {name: each for c in self.changes for name, each in c.obligations.items()}

    @property
    def repealed_obligations(self) -> Mapping[str, Repeal]:
        return {name: each for c in self.changes for name, each in c.repealed_obligations.items()}

    @property
    def adopted(self) -> bool:
        return self.changes[0].adopted


def amendments(changes: Iterable[Change], rule: str | None) -> Iterator[Amendment]:
    """Group the files that are parts of one act. With `rule`, keep only what concerns that rule."""
    acts: dict[object, list[Change]] = {}
    for change in changes:
        if rule is None or rule in change.touched:
            origin = change.source, change.outside, change.adopted
            act = origin, change.effective, change.announced, change.corrects
            acts.setdefault(act, []).append(change)
    for files in acts.values():
        rules = {name: text for change in files for name, text in change.rules.items()}
        repeals = {name: repeal for change in files for name, repeal in change.repeals.items()}
        if rule is not None:
            rules = {name: text for name, text in rules.items() if name == rule}
            repeals = {name: repeal for name, repeal in repeals.items() if name == rule}
        first = files[0]
        yield Amendment(
            first.effective, first.source, FrozenDict(rules), FrozenDict(repeals), tuple(files)
        )
