"""The diff of two versions of a book: its rules and obligations, through the versions between.

Where no single day can show a comparison, as for drafts in stages, it is a diff for each stage.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple

from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import expect
from fwbrules.model.roles import Roles
from fwbrules.prose.document import Block, Heading, Items, markdown, terminal
from fwbrules.review.changes import Changes, RuleChange
from fwbrules.review.memo import Memo, tally
from fwbrules.review.obligations import obligation_changes, obligation_remarks
from fwbrules.review.rules import rule_changes
from fwbrules.values.literals import for_json


@dataclass(frozen=True, repr=False)
class Diff(Changes):
    """What changed from `old` to `new`. It is true if anything did, and prints as a memo."""

    def about(self, rule: str) -> "Diff":
        """Only what concerns a rule or an obligation, and the rules that it rests on."""
        expect("rule", rule, str, "the id of a rule")
        if rule in self.old.book.obligation_names | self.new.book.obligation_names:
            texts = filter(None, (side.obligations.get(rule) for side in (self.old, self.new)))
            named = {mention.rule for text in texts for mention in text.mentions()}
            return self.only({rule}.union(*(self.about(name).asked for name in named)))
        sides = [side for side in (self.old, self.new) if rule in side.book.rule_names]
        names = {rule}
        for side in sides or [self.new]:  # which raises the error for a rule that neither has
            names.update(side.dependencies(rule))
            for awaited in side.sides(rule):
                names.update(awaited.version.signature(rule).rules)
        return self.only(names)

    def for_role(self, role: str) -> "Diff":
        """Only the rules that bind `role` in any version, and those that they rest on."""
        expect("role", role, str, "the name of a role")
        old, new = Roles(self.old.book), Roles(self.new.book)
        names = new.concerning(role)
        if role in old.titles:
            names |= old.concerning(role)
        else:
            names |= old.book.rule_names - new.book.rule_names
        held = new.held(role)
        for side in (self.old, self.new):
            for name, obligation in side.obligations.items():
                if obligation.binds is None or held.intersection(obligation.binds):
                    names.add(name)
        return replace(self.only(names), role=new.titles[role])

    def only(self, names: Collection[str]) -> "Diff":
        """Only what became of these rules and obligations."""
        return replace(
            self,
            changes=tuple(change for change in self.changes if change.rule in names),
            obligations=tuple(change for change in self.obligations if change.rule in names),
            remarks=tuple(remark for remark in self.remarks if remark.rule in names),
            asked=frozenset(names),
        )

    def to_dict(self) -> dict[str, Any]:
        """Ready for `json.dumps`."""
        return {
            "from": _side_dict(self.old, self.caveats_of(self.old)),
            "to": _side_dict(self.new, self.caveats_of(self.new)),
            **({"role": self.role} if self.role else {}),
            "changes": [change.to_dict() for change in self.changes],
            "obligations": [change.to_dict() for change in self.obligations],
            "remarks": [remark._asdict() for remark in self.remarks],
            "later_gaps": [str(gap) for gap in self.later_gaps],
        }

    def to_markdown(
        self, level: int = 1, title: bool = True, link: Callable[[str], str | None] | None = None
    ) -> str:
        """A memo whose title is a heading of `level`. `link` gives the address of a rule."""
        expect("level", level, int, "a whole number")
        expect("link", link, Callable | None, "a function")
        heading, *rest = Memo(self, link).blocks()
        return markdown.render([heading, *rest] if title else rest, level) + "\n"

    def memo(self, **options: bool) -> Iterator[Block]:
        """The memo as a document. `options` are `formulas`, `became_known` and `folds`."""
        return Memo(self, None, **options).blocks()

    def lines(self) -> Iterator[terminal.Line]:
        """The memo, each piece of a line with its style."""
        return terminal.lines(self.memo())

    def __str__(self) -> str:
        return terminal.plain(self.memo())

    def __iter__(self) -> Iterator[RuleChange]:
        return iter(self.changes)

    def __bool__(self) -> bool:
        return bool(self.all_changes)

    def __len__(self) -> int:
        return len(self.changes)

    def __repr__(self) -> str:
        return f"<Diff of {self.new.book.name}, {self.old.on} to {self.new.on}: {len(self)} rules>"


def _side_dict(rules: Rules, caveats: Iterable[Caveat]) -> dict[str, Any]:
    return {
        "book": rules.book.name,
        "on": rules.on.isoformat(),
        "fingerprint": rules.fingerprint,
        "events": for_json(rules.events),
        "known_on": for_json(rules.known_on),
        "drafts": list(rules.book.drafts),
        "adopted": [change.place.file for change in rules.book.adopted],
        "caveats": [{"code": caveat.code, "text": caveat.text} for caveat in caveats],
    }


def diff(old: Rules, new: Rules) -> Diff:
    """What changed in meaning between any two `Rules`: two days, a draft, or two copies of a book.

    >>> import fwbrules
    >>> book = fwbrules.load("xetra")
    >>> found = fwbrules.diff(book.on("2020-02-03"), book.on("2020-02-04"))
    >>> volume = next(change for change in found.changes if change.rule == "min_quote_volume")
    >>> print(volume.details[0])
    product equity, liquidity class 2: 15000 EUR → 7500 EUR, looser
    """
    expect("old", old, Rules, "the rules of a day, as in book.on(day)")
    expect("new", new, Rules, "the rules of a day, as in book.on(day)")
    versions = [old, *_versions_between(old, new), new]
    changes, remarks = rule_changes(versions)
    remarks += obligation_remarks(versions)
    obligations = tuple(obligation_changes(versions))
    return Diff(old, new, tuple(changes), tuple(remarks), obligations=obligations)


def laid_on_in_turn(
    base: Book, drafted: Book, events: Mapping[str, date]
) -> Iterator[tuple[date, Book]]:
    """Each start of the changes that `drafted` lays on top of `base`, and the book up to that.

    A draft without a day comes last, as if it began on `date.max`.
    """
    starts = {
        change: change.rank(events)[0]
        for change in drafted.changes
        if change.outside and change.place.file not in base.drafts
    }

    def up_to(day: date) -> Book:
        return drafted.keeping(lambda change: starts.get(change, date.min) <= day)

    for start in sorted(set(starts.values())):
        yield start, up_to(start)


def _versions_between(old: Rules, new: Rules) -> list[Rules]:
    """The versions that a book passes through on the way, and the stages of a draft."""
    if old.book.file != new.book.file or old.stance != new.stance:
        return []
    versions = [
        book.on(old.on, **new.stance)
        for start, book in laid_on_in_turn(old.book, new.book, new.events)
        if old.on <= new.on and (start <= old.on or start == date.max)
    ]
    days = [day for day in new.book.days(new.events) if old.on < day <= new.on]
    versions += (new.book.on(day, **new.stance) for day in days)
    return versions if len(versions) > 1 else []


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
