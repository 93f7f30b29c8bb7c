"""What a book holds: its settings, and its changes over time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from fwbrules.errors import InputError, excerpt, expect, suggestion
from fwbrules.model.bodies import AllOf
from fwbrules.model.change import Amendment, Change, Gap, amendments
from fwbrules.model.inputs import Input
from fwbrules.model.obligation import NO_SETTINGS, MeasuringSettings
from fwbrules.model.rule import Rule
from fwbrules.model.source import Source
from fwbrules.values.calendar import Calendar
from fwbrules.values.dates import named_date, today
from fwbrules.values.frozen import FrozenDict, by_fields

Day = date | datetime | str


class Origin(NamedTuple):
    """The files that a book was read from."""

    label: str
    """What a record calls the book."""
    path: str | None
    """Its folder or pack; None for a shipped book."""
    texts: Mapping[str, str]
    """The text of each file, by its path."""
    pages: str = ""
    """The path of the file that holds its words for readers, if it has one."""


class Overtaken(NamedTuple):
    """A `change` outside the book, whose text of `rule` gives way to the book's own later one."""

    rule: str
    change: Change
    by: Change


@dataclass(frozen=True, eq=False, repr=False)
class Contents:
    """What the files of a book say. `Book` adds the rules in force on a day."""

    name: str
    file: str
    """Its `book.yaml`, or its pack."""
    title: str
    note: str | None
    stated_verified_through: date | None
    """The day that `book.yaml` gives; a change may move it."""
    calendar: Calendar | None
    timezone: str | None
    sources: Mapping[str, Source]
    inputs: Mapping[str, Input]
    written_inputs: Mapping[str, Any]
    """The YAML of the inputs, which fingerprints digest."""
    events: Mapping[str, str]
    """Every event that a change waits for, with what it is."""
    gaps: tuple[Gap, ...]
    changes: tuple[Change, ...]
    """Earliest first, drafts among them. Corrections come last on their day, as announced."""
    origin: Origin
    choice_titles: Mapping[str, Mapping[str, str]] = FrozenDict()
    """By input or rule: what each of its words is called for a reader."""
    written_roles: Mapping[str, Any] = FrozenDict()
    measuring: MeasuringSettings = NO_SETTINGS
    migrated: frozenset[str] = frozenset()
    """The obligations and rules that its files lack, and that it was given on loading."""

    @cached_property
    def verified_through(self) -> date | None:
        """The last day for which the whole book was checked against its sources."""
        days = [change.verified_through for change in self.changes if change.verifies_book]
        return max(filter(None, [self.stated_verified_through, *days]), default=None)

    @cached_property
    def verified_by(self) -> str | None:
        """Who checked the book through that day, if a change says so."""
        for change in self.changes:
            is_latest = change.verifies_book and change.verified_through == self.verified_through
            if is_latest and change.verified_by:
                return change.verified_by
        return None

    def day(self, given: Day, name: str = "on") -> date:
        """The day that a caller means. `"today"` is the current day in the book's time zone."""
        if isinstance(given, str) and given.strip().lower() == "today":
            return today(self.timezone)
        return named_date(name, given, self.timezone)

    def history(self, rule: str | None = None) -> tuple[Amendment, ...]:
        """What each source did and when, earliest first; with `rule`, only what it did to that."""
        expect("rule", rule, str | None, "the id of a rule")
        if rule is not None and rule not in self.rule_names | self.obligation_names:
            hint = suggestion(rule, self.rule_names)
            raise InputError(f"no rule '{excerpt(rule)}' in {self.name}{hint}")
        return tuple(amendments(self.changes, rule))

    @cached_property
    def first_day(self) -> date | None:
        """The day on which the book begins; None if its own texts are all undated."""
        dated = [change for change in self.changes if change.effective.day]
        if all(change.outside for change in dated):
            return None
        return min(change.effective.start({}) for change in dated)

    def days(self, events: Mapping[str, Day] | None = None) -> tuple[date, ...]:
        """The first day of each version. An undated book's first version starts on `date.min`."""
        dated = self._dated(events)
        first = self.first_day or date.min
        return tuple(sorted({first, *(max(first, c.effective.start(dated)) for c in self.changes)}))

    def spans(self, events: Mapping[str, Day] | None = None) -> Iterator[tuple[date, date]]:
        """The first and last day of each version; the last version ends on `date.max`."""
        starts = self.days(events)
        ends = [*(start - timedelta(days=1) for start in starts[1:]), date.max]
        return zip(starts, ends, strict=True)

    @property
    def coverage(self) -> str:
        """The days that the book answers for, in words."""
        start = f"the days from {self.first_day}" if self.first_day else "any day"
        return f"{start}, {self.verification}" if self.verified_through else start

    @property
    def verification(self) -> str:
        """Through which day the book was checked, and by whom, in words."""
        if self.verified_through is None:
            return "not verified for any day"
        words = f"verified through {self.verified_through}"
        return f"{words} by {self.verified_by}" if self.verified_by else words

    @cached_property
    def drafts(self) -> tuple[str, ...]:
        """The files laid on top of the book, those that are adopted included."""
        return tuple(change.place.file for change in self.changes if change.outside)

    @cached_property
    def adopted(self) -> tuple[Change, ...]:
        """The changes laid on top of the book that their user takes as law."""
        return tuple(change for change in self.changes if change.adopted)

    @cached_property
    def adopted_titles(self) -> tuple[str, ...]:
        """The titles of their sources, each once."""
        return tuple(dict.fromkeys(change.source.title for change in self.adopted))

    @cached_property
    def dated_by(self) -> Mapping[str, str]:
        """By rule, the input whose day decides which of its texts applies."""
        return FrozenDict({text.id: text.dated_by for text in self.texts if text.dated_by})

    def overtaken(self) -> Iterator[Overtaken]:
        """Each rule or obligation of an outside change that the book changes on a later day."""
        in_turn = sorted(self.changes, key=lambda change: change.rank({}))
        for position, change in enumerate(in_turn):
            if not change.outside:
                continue
            for rule in change.touched:
                later = (each for each in in_turn[position + 1 :] if rule in each.touched)
                successor = next(later, None)
                if successor and not successor.outside:
                    yield Overtaken(rule, change, successor)

    @cached_property
    def texts(self) -> tuple[Rule, ...]:
        """Every text of every rule, earliest first."""
        return tuple(rule for change in self.changes for rule in change.rules.values())

    def is_all_of(self, rule: str) -> bool:
        """Whether the book has the rule, and every text of it is a list of conditions."""
        return {type(text.body) for text in self.texts if text.id == rule} == {AllOf}

    @cached_property
    def rule_names(self) -> frozenset[str]:
        """Every rule of any version."""
        return frozenset(name for change in self.changes for name in change.rules)

    @cached_property
    def obligation_names(self) -> frozenset[str]:
        """Every obligation of any version."""
        return frozenset(name for change in self.changes for name in change.obligations)

    @cached_property
    def input_names(self) -> frozenset[str]:
        """Every input of the book, and of any rule in any version."""
        return frozenset(self.inputs).union(*(rule.inputs for rule in self.texts))

    @cached_property
    def topics(self) -> Mapping[str, tuple[str, ...]]:
        """The rules of each topic. A rule stays in the topic of its first text."""
        topic_of: dict[str, str] = {}
        for change in self.changes:
            for name in change.rules:
                topic_of.setdefault(name, change.title)
        topics: dict[str, tuple[str, ...]] = {}
        for name, topic in topic_of.items():
            topics[topic] = (*topics.get(topic, ()), name)
        return FrozenDict(topics)

    def _dated(self, events: Mapping[str, Day] | None) -> Mapping[str, date]:
        """The caller's dates of events, validated."""
        expect("events", events, Mapping | None, "a mapping of names to dates")
        dated = {}
        for name, day in (events or {}).items():
            if name not in self.events:
                known = ", ".join(self.events) or "none"
                raise InputError(f"no event '{excerpt(name)}' in {self.name}; it has: {known}")
            dated[name] = self.day(day, f"the event {name}")
        return FrozenDict(dated)

    def __reduce__(self) -> tuple[Any, ...]:
        return by_fields(self)
