"""A comparison that no single day can show: drafts in stages, or two copies in several versions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple

from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules, Stance
from fwbrules.prose.document import Block, Heading, Items
from fwbrules.review.changes import RuleChange
from fwbrules.review.diff import Diff, diff, laid_on_in_turn
from fwbrules.review.memo import Memo, tally


class Stage(NamedTuple):
    """What differs from one `day` on, beyond what the stages before it have told."""

    day: date
    diff: Diff
    whole: Diff
    """All that differs on that day, if the stage leaves out what it carries over."""
    is_dated: bool = True
    """False for a text without a start, which is only shown on `day`."""

    @property
    def start(self) -> str:
        return f"from {self.day}" if self.is_dated else "undated"

    def narrowed(self, narrow: Callable[[Diff], Diff]) -> "Stage":
        return self._replace(diff=narrow(self.diff), whole=narrow(self.whole))


@dataclass(frozen=True)
class Stages:
    """Several diffs in one memo, earliest first."""

    stages: tuple[Stage, ...]
    of_copies: bool

    def narrowed(self, narrow: Callable[[Diff], Diff]) -> "Stages":
        """With each diff cut down, as by `Diff.about`."""
        return replace(self, stages=tuple(stage.narrowed(narrow) for stage in self.stages))

    @property
    def with_news(self) -> list[Stage]:
        """The stages that have something of their own to say."""
        return [stage for stage in self.stages if stage.diff or stage.diff.remarks]

    def simplest(self) -> "Stages | Diff":
        """A plain diff, if one day shows all that there is."""
        differing = [stage for stage in self.stages if stage.whole] or self.with_news
        if len(self.stages) == 1 or (self.of_copies and len(differing) <= 1):
            return (differing or self.stages)[-1].whole
        return self

    def to_dict(self) -> dict[str, Any]:
        """As that of a diff, with the changes of all stages, and each of them under `stages`."""
        each = [stage.diff.to_dict() for stage in self._listed()]
        joined = {
            key: [entry for stage in each for entry in stage[key]]
            for key in ("changes", "obligations", "remarks")
        }
        return {**each[-1], "from": each[0]["from"], **joined, "stages": each}

    def memo(self, **options: bool) -> Iterator[Block]:
        """An overview, and then the memo of each stage. `options` are those of `Diff.memo`."""
        first, last = self.stages[0].diff, self.stages[-1].diff
        overall = replace(last, old=first.old, changes=(), obligations=(), remarks=())
        yield from Memo(overall, None, **options).head(in_stages=True)
        listed = self._listed()
        if self.of_copies:
            yield "A difference that lasts over several versions is told once, under the first."
        else:
            yield f"There are {len(listed)} stages. Each is compared with the rules before it."
        yield Items([f"{stage.start.capitalize()}: {self._summary(stage)}." for stage in listed])
        for stage in self.with_news:
            if self.of_copies:
                name = f"The version {stage.start}" if stage.is_dated else "The undated version"
                yield Heading(2, name)
            else:
                yield Heading(2, f"Stage {listed.index(stage) + 1} of {len(listed)}, {stage.start}")
            for block in Memo(stage.diff, None, **options).body():
                yield replace(block, level=block.level + 1) if isinstance(block, Heading) else block

    def _listed(self) -> Sequence[Stage]:
        """Of two copies, the versions from the first that differs up to where they agree again."""
        if not self.of_copies:
            return self.stages
        listed, differed = [], False
        for stage in self.stages:
            if stage.whole or stage.diff.remarks or differed:
                listed.append(stage)
            differed = bool(stage.whole)
        return listed or self.stages[-1:]

    def _summary(self, stage: Stage) -> str:
        if stage.diff or not self.of_copies:
            said = tally(stage.diff)
            return said[0].lower() + said[1:]
        return "the copies still differ as before" if stage.whole else "the copies mean the same"

    def __bool__(self) -> bool:
        return any(stage.diff for stage in self.stages)


def rules_on(book: Book, day: date | str, stance: Stance) -> Rules:
    """As `book.on`, without the dates of events that only the other side of a diff knows."""
    events = {name: on for name, on in (stance.get("events") or {}).items() if name in book.events}
    return book.on(day, **stance | Stance(events=events))


def draft_stages(base: Book, drafted: Book, stance: Stance) -> Stages:
    """What the changes that `drafted` lays on top of `base` do, on each day on which one starts.

    A change without a day is shown on the latest version.
    """
    events = rules_on(drafted, date.max, stance).events
    days = [day for day in drafted.days(events) if day >= base.days()[0]]
    stages, before = [], base
    for start, after in laid_on_in_turn(base, drafted, events):
        day = min(max(start, days[0]), days[-1])
        found = diff(rules_on(before, day, stance), rules_on(after, day, stance))
        stages.append(Stage(day, found, found, is_dated=start not in (date.min, date.max)))
        before = after
    if not stages:  # the book already had them
        return copy_stages(base, drafted, stance)
    return Stages(tuple(stages), of_copies=False)


def copy_stages(old: Book, new: Book, stance: Stance) -> Stages:
    """How two copies of a book differ in each version, as far as both reach back."""
    old_days, new_days = (book.days(rules_on(book, date.max, stance).events) for book in (old, new))
    first = max(old_days[0], new_days[0])
    stages, told = [], set[object]()
    for day in sorted(day for day in {*old_days, *new_days} if day >= first):
        whole = diff(rules_on(old, day, stance), rules_on(new, day, stance))
        own = replace(
            whole,
            changes=tuple(each for each in whole.changes if _gist(each) not in told),
            obligations=tuple(each for each in whole.obligations if _gist(each) not in told),
            remarks=tuple(each for each in whole.remarks if each not in told),
        )
        stages.append(Stage(day, own, whole, is_dated=day != date.min))
        told = {*map(_gist, whole.all_changes), *whole.remarks}
    return Stages(tuple(stages), of_copies=True)


def _gist(change: RuleChange) -> object:
    """Equal for a difference that carries over from one version into the next."""
    return change.rule, change.nature, tuple(map(str, change.details))
