"""The result of a comparison: what became of each rule."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from fwbrules.engine.rules import Rules
from fwbrules.errors import expect
from fwbrules.model.change import Effective
from fwbrules.model.source import Citation
from fwbrules.review.detail import Detail
from fwbrules.values.literals import for_json


class Step(NamedTuple):
    """An amendment that changed a rule's meaning."""

    citation: Citation
    effective: Effective
    day: date | None
    draft: bool

    @classmethod
    def of(
        cls, citation: Citation, effective: Effective, events: Mapping[str, date], draft: bool
    ) -> "Step":
        dated = effective.day and (not effective.event or effective.event in events)
        return cls(citation, effective, effective.start(events) if dated else None, draft)

    @property
    def start(self) -> str:
        """When it starts, in words."""
        if self.effective.kind == "on":
            return f"from {self.day}"
        if self.effective.event and self.day:
            return f"from {self.day}, after the event {self.effective.event}"
        return str(self.effective)


@dataclass(frozen=True)
class RuleChange:
    """What became of one rule."""

    rule: str
    title: str
    change: str
    """`added`, `repealed` or `changed`."""
    nature: str
    """`new`, `amended`, `repealed`, `became_known` (the sources did not give it before) or
    `awaiting_event` (it will be so once an event has happened). Looking back in time, or at
    another copy of a book, also `not_yet_in_force`, `no_known_text` or `removed`; in a history,
    `first_text`, `restated` or `overridden` (by a draft)."""
    details: tuple[Detail, ...]
    affects: tuple[str, ...]
    """Every rule that depends on it, directly or not."""
    steps: tuple[Step, ...]
    """The amendments that brought it about, earliest first."""
    inferred: tuple[str, ...]
    """The sides, `old` and `new`, on which what changed is a reading of the source."""

    @property
    def citation(self) -> Citation:
        return self.steps[-1].citation

    @property
    def day(self) -> date | None:
        """The day of the last step; None if that is undated or awaits its event."""
        return self.steps[-1].day

    def to_dict(self) -> dict[str, Any]:
        last = self.steps[-1]
        return {
            "rule": self.rule,
            "title": self.title,
            "change": self.change,
            "nature": self.nature,
            "details": [detail.to_dict() for detail in self.details],
            "affects": list(self.affects),
            "citation": str(self.citation),
            "url": self.citation.source.url,
            "day": for_json(self.day),
            "event": last.effective.event,
            "draft": last.draft,
            "inferred": list(self.inferred),
            "steps": [{"citation": str(s.citation), "day": for_json(s.day)} for s in self.steps],
        }


class Remark(NamedTuple):
    """Something about a rule that is worth knowing, though its meaning is the same."""

    rule: str
    text: str


@dataclass(frozen=True, repr=False)
class Diff:
    """What changed from `old` to `new`. It is true if anything did, and prints as a summary."""

    old: Rules
    new: Rules
    changes: tuple[RuleChange, ...]
    remarks: tuple[Remark, ...]

    def about(self, rule: str) -> "Diff":
        """Only what concerns `rule` and the rules that it rests on."""
        expect("rule", rule, str, "the id of a rule")
        sides = [side for side in (self.old, self.new) if rule in side.book.rule_names]
        names = {rule}.union(*(side.dependencies(rule) for side in sides or [self.new]))
        changes = tuple(change for change in self.changes if change.rule in names)
        return Diff(self.old, self.new, changes, tuple(r for r in self.remarks if r.rule in names))

    def to_dict(self) -> dict[str, Any]:
        """Ready for `json.dumps`."""
        return {
            "from": side_dict(self.old),
            "to": side_dict(self.new),
            "changes": [change.to_dict() for change in self.changes],
            "remarks": [remark._asdict() for remark in self.remarks],
        }

    def to_markdown(
        self, level: int = 1, title: bool = True, link: Callable[[str], str | None] | None = None
    ) -> str:
        """A memo whose title is a heading of `level`. `link` gives the address of a rule."""
        from fwbrules.review.memo import memo

        expect("level", level, int, "a whole number")
        expect("link", link, Callable | None, "a function")
        return memo(self, level, title, link)

    def lines(self) -> Iterator[list[tuple[str, str]]]:
        """The summary, each piece of a line with its style."""
        from fwbrules.review.summary import lines

        return lines(self)

    def __str__(self) -> str:
        from fwbrules.review.summary import plain

        return plain(self.lines())

    def __iter__(self) -> Iterator[RuleChange]:
        return iter(self.changes)

    def __len__(self) -> int:
        return len(self.changes)

    def __repr__(self) -> str:
        return f"<Diff of {self.new.book.name}, {self.old.on} to {self.new.on}: {len(self)} rules>"


def side_dict(rules: Rules) -> dict[str, Any]:
    return {
        "book": rules.book.name,
        "on": rules.on.isoformat(),
        "fingerprint": rules.fingerprint,
        "events": for_json(rules.events),
        "drafts": list(rules.book.drafts),
        "caveats": [caveat._asdict() for caveat in rules.caveats],
    }
