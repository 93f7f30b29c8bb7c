"""What a diff holds: for each rule a `RuleChange`, with the amendments that made it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from fwbrules.analysis.names import RuleInContext
from fwbrules.engine.caveat import Caveat, draft
from fwbrules.engine.rules import Rules
from fwbrules.model.change import Change, Effective, Gap
from fwbrules.model.contents import Contents
from fwbrules.model.source import Citation
from fwbrules.prose.presentation import is_reprint, standing
from fwbrules.review.details import Detail
from fwbrules.review.witness import Witness, dated, find_witness
from fwbrules.values.literals import for_json


@dataclass(frozen=True)
class Revision:
    """One step of a change: an amendment that changed a rule's meaning."""

    citation: Citation
    effective: Effective
    day: date | None
    """Its first day; None if it is undated or awaits its event."""
    standing: str
    """`draft` or `adopted` if it is outside the book; otherwise empty."""
    announced: date | None = None
    corrects: str | None = None
    """The title of the source that it corrects."""
    corrected: tuple[Detail, ...] = ()
    """How it differs from that text, if the step before it is that text."""
    note: str | None = None
    """What the change says of itself."""
    is_reprint: bool = False
    """Whether its source only reprints the text, which an unknown amendment made."""
    origin: Change | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(
        cls, citation: Citation, change: Change, book: Contents, events: Mapping[str, date]
    ) -> "Revision":
        effective = change.effective
        is_dated = effective.day and (not effective.event or effective.event in events)
        return cls(
            citation=citation,
            effective=effective,
            day=effective.start(events) if is_dated else None,
            standing=standing(change),
            announced=change.announced,
            corrects=change.corrects,
            note=change.note,
            is_reprint=is_reprint(book, change),
            origin=change,
        )

    @property
    def draft(self) -> bool:
        return self.standing == "draft"

    @property
    def adopted(self) -> bool:
        return self.standing == "adopted"

    def to_dict(self) -> dict[str, Any]:
        return {
            "citation": str(self.citation),
            "day": for_json(self.day),
            "announced": for_json(self.announced),
            "corrects": self.corrects,
            "corrected": [detail.to_dict() for detail in self.corrected],
        }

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
    """What became of one rule, or of one obligation."""

    rule: str
    title: str
    change: str
    """`added`, `repealed` or `changed`."""
    nature: str
    """`new`, `amended`, `repealed`, `became_known` (the sources did not give it before) or
    `awaiting_event` (it will be so once an event has happened). Looking back in time, or at
    another copy of a book, also `not_yet_in_force`, `no_known_text` or `removed`; in a history,
    `first_text`, `corrected` or `restated`."""
    details: tuple[Detail, ...]
    affects: tuple[str, ...]
    """Every rule that depends on it, directly or not."""
    steps: tuple[Revision, ...]
    """The amendments that brought it about, earliest first."""
    inferred: tuple[str, ...]
    """The sides, `old` and `new`, on which what changed is a reading of the source."""
    sides: tuple[Rules, ...] = field(default=(), compare=False, repr=False)
    """The two versions; in a history, only the later."""
    verdict: str = "met"
    """What true means for the rule, which decides what counts as stricter."""
    stages: tuple["RuleChange", ...] = ()
    """What each step did, if there are several."""
    is_obligation: bool = False
    affected_obligations: tuple[str, ...] = ()
    """Every obligation that is measured by it, directly or not."""

    def texts(self) -> list[RuleInContext]:
        """The rule's texts before and after, where it has them; an awaited one as it will be."""
        sides = [dated(s, self.rule) for s in self.sides if self.rule in s.book.rule_names]
        return [RuleInContext(side[self.rule], side) for side in sides if self.rule in side]

    @property
    def computes(self) -> bool:
        """Whether the change can show in an answer, as that of a duty's words cannot."""
        never_shows = ("duty", "verdict", "dated_by", "provision")
        return self.change == "changed" and any(d.subject not in never_shows for d in self.details)

    @property
    def is_news(self) -> bool:
        """Whether it did more than become known. Whatever is laid on top of a book is news."""
        return self.nature != "became_known" or bool(self.steps[-1].standing)

    @cached_property
    def witness(self) -> Witness | None:
        """Inputs on which the two versions answer differently, if any were found."""
        if len(self.sides) < 2 or not self.computes:
            return None
        return find_witness(self.sides[0], self.sides[1], self.rule)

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
            "witness": self.witness._asdict() if self.witness else None,
            "affects": list(self.affects),
            "affected_obligations": list(self.affected_obligations),
            "citation": str(self.citation),
            "url": self.citation.source.url,
            "day": for_json(self.day),
            "event": last.effective.event,
            "draft": last.draft,
            "adopted": last.adopted,
            "inferred": list(self.inferred),
            "steps": [step.to_dict() for step in self.steps],
            "stages": [stage.to_dict() for stage in self.stages],
        }


def changed_back(steps: Iterable[Revision]) -> str:
    """The remark on what these amendments have left as it was."""
    cited = "; ".join(f"{step.citation}, {step.start}" for step in steps)
    return f"changed in between, and is now as before ({cited})"


class Remark(NamedTuple):
    """Something about a rule that is worth knowing, though its meaning is the same."""

    rule: str
    text: str


@dataclass(frozen=True, repr=False)
class Changes:
    """What a `Diff` holds, which is all that a memo needs."""

    old: Rules
    new: Rules
    changes: tuple[RuleChange, ...]
    remarks: tuple[Remark, ...]
    asked: frozenset[str] = frozenset()
    """The only rules that were compared; empty if all were."""
    role: str | None = None
    """The title of the only role whose rules were compared."""
    obligations: tuple[RuleChange, ...] = ()
    """What became of the obligations, which say what is measured."""

    @property
    def all_changes(self) -> tuple[RuleChange, ...]:
        """Those of the rules, and then those of the obligations."""
        return (*self.changes, *self.obligations)

    @property
    def later_gaps(self) -> list[Gap]:
        """The gaps after both days that never end, as when the rules have since been replaced."""
        last = max(self.old.on, self.new.on)
        return [
            g for g in self.new.book.gaps if last < g.first and g.last == date.max and not g.rules
        ]

    def title(self, rule: str) -> str:
        """That of the rule's text on either side, or else of its last text in either book."""
        for side in (self.new, self.old):
            if rule in side:
                return side[rule].title
            if rule in side.obligations:
                return side.obligations[rule].title
        changes = reversed((*self.old.book.changes, *self.new.book.changes))
        texts = (change.rules.get(rule) or change.obligations.get(rule) for change in changes)
        return next(text.title for text in texts if text)

    def caveats_of(self, side: Rules) -> list[Caveat]:
        """The caveats of a side's day, and any doubt that its changed texts applied on it."""
        texts = (side.version.texts.get(change.rule) for change in self.changes)
        doubts = [c for text in texts if text for c in text.caveats if c.code != "inferred"]
        # A draft's repeal and its obligations are no texts of rules.
        if side is self.new:
            for change in self.all_changes:
                drafts = (step.origin for step in change.steps if step.origin and step.draft)
                doubts += (draft(change.rule, each) for each in drafts)
        return list(dict.fromkeys((*side.caveats, *doubts)))
