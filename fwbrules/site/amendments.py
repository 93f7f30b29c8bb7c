"""The history of a book, and a page for each source with a memo of each of its stages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from fwbrules.model.change import Amendment, Change
from fwbrules.model.obligation import Obligation
from fwbrules.model.rule import Rule
from fwbrules.prose.document import Block, Fold, Grid, Heading, Inline, Link, Mark
from fwbrules.prose.presentation import announcement, is_reprint
from fwbrules.review import Diff, RuleChange
from fwbrules.review.changes import Revision
from fwbrules.review.diff import diff
from fwbrules.review.memo import Memo
from fwbrules.site.edition import HISTORY, TITLES, Edition, touched
from fwbrules.site.page import (
    ADOPTED,
    DRAFT,
    READING,
    REPEALED,
    Page,
    alternative,
    for_print,
    marked,
    published,
)
from fwbrules.site.picker import undated_notices
from fwbrules.site.rule_text import rule_text


def amendment_pages(edition: Edition) -> list[Page]:
    """The list of all stages, then each source, the latest first."""
    stages = [stage for _, _, own in edition.sources for stage in own]
    stages.sort(key=lambda stage: edition.start(stage.effective))
    rows = [
        [edition.when(stage.effective), edition.named(stage.changes[0]), *_extent(edition, stage)]
        for stage in reversed(stages)
    ]
    history: list[Block] = [
        Heading(1, TITLES[HISTORY]),
        for_print(edition.book.title, edition.book.title),
        undated_notices(edition),
        "What each source did, the latest first. “By” marks a text whose start is unknown: it is "
        "certain only from that day.",
        Grid(["Start", "Source", "Topics", "Rules"], rows, right=1),
    ]
    pages = [Page(HISTORY, TITLES[HISTORY], history)]
    for title, path, own in reversed(edition.sources):
        pages.append(Page(path, title, list(_source(edition, title, own))))
    return pages


def _extent(edition: Edition, stage: Amendment) -> list[Inline]:
    """Its topics, as the timeline has them, and the number of its rules."""
    return [", ".join(edition.subjects_of(stage.changes)), str(len(touched(stage.changes)))]


def _source(edition: Edition, title: str, stages: Sequence[Amendment]) -> Iterator[Block]:
    yield Heading(1, title)
    yield for_print(edition.book.title, f"{edition.book.title}: {_extent_in_time(edition, stages)}")
    yield undated_notices(edition)
    if stages[0].draft:
        yield DRAFT, " This is a draft, and no part of the book."
    elif stages[0].changes[0].outside:
        yield ADOPTED, " This is no part of the book, but was adopted as law."
    is_earlier = is_reprint(edition.book, stages[0].changes[0])
    if is_earlier:
        yield "These texts are known only because a later source reprints them to amend them."
    else:
        yield "Source: ", published(stages[0].source), "."
        yield stages[0].source.note or ""
    if len(stages) == 1:
        yield from _stage(edition, stages[0], f"{_start(edition, stages[0])}. ")
        return
    if not is_earlier:
        yield f"It takes effect in {len(stages)} stages."
    links = (Link(_start(edition, stage), f"#stage-{n}") for n, stage in enumerate(stages, 1))
    rows = [[link, *_extent(edition, stage)] for link, stage in zip(links, stages, strict=True)]
    yield Grid(["Start", "Topics", "Rules"], rows, right=1)
    for number, stage in enumerate(stages, 1):
        lead = "" if is_earlier else f"Stage {number} of {len(stages)}. "
        yield Heading(2, lead + _start(edition, stage), f"stage-{number}")
        for block in _stage(edition, stage, ""):
            yield replace(block, level=block.level + 1) if isinstance(block, Heading) else block


def _extent_in_time(edition: Edition, stages: Sequence[Amendment]) -> str:
    """Such as: from 2015-11-26, in 4 stages."""
    first = _start(edition, stages[0])
    first = first[0].lower() + first[1:]
    return f"{first}, in {len(stages)} stages" if len(stages) > 1 else first


def _start(edition: Edition, stage: Amendment) -> str:
    when = edition.when(stage.effective)
    return f"From {when}" if when[0].isdigit() else when


def _stage(edition: Edition, stage: Amendment, lead: str) -> Iterator[Block]:
    day = edition.start(stage.effective)
    found = _diff(edition, stage, day)
    if is_reprint(edition.book, stage.changes[0]):
        yield lead, "The text that was later amended by: ", published(stage.source), "."
    else:
        yield lead, " ".join(_announcements(stage))
    memo = None if found is None else _SiteMemo(found, edition, day)
    yield from _particulars(edition, stage, memo.notes_in_the_lead() if memo else set())
    stated = "The rules that it states or repeals" if stage.repeals else "The rules that it states"
    provisions = Grid(["Rule", "Place in the source"], list(_provisions(edition, stage, day)))
    if memo is None:
        yield "The book has no earlier text to compare this one with."
        yield Heading(2, stated)
        yield provisions
    else:
        yield from memo.body()
        yield Fold(stated, [provisions])


def _announcements(stage: Amendment) -> Iterator[str]:
    """Where parts were announced on different days, each names its topics."""
    topics: dict[str, dict[str, None]] = {}
    for change in stage.changes:
        topics.setdefault(announcement(change), {})[change.title] = None
    for said, own in topics.items():
        yield f"{said}: {', '.join(own)}." if len(topics) > 1 else f"{said}."


class _SiteMemo(Memo):
    """A memo with links to the rules, and each rule's whole texts below its changes."""

    def __init__(self, found: Diff, edition: Edition, day: date) -> None:
        super().__init__(found, lambda name: edition.href(name, day), became_known=True)
        self.edition = edition

    def awaited(self, changes: Sequence[RuleChange]) -> str:
        return "The day of the event is not known. From that day on:"  # the page has named it

    def note(self, step: Revision) -> Inline:
        return _note(step.origin) if step.origin else super().note(step)

    def change(self, change: RuleChange) -> Iterator[Block]:
        yield from super().change(change)
        new = self.diff.new
        happened = dict.fromkeys(new.book.events, date.min) | dict(new.events)
        sides = {"Before": self.diff.old, "After": new.book.on(new.on, events=happened)}
        texts = [
            alternative(side, rule_text(self.edition, rules, change.rule))
            for side, rules in sides.items()
            if change.rule in rules
        ]
        if texts:
            yield Fold("The whole rule", texts)


def _particulars(edition: Edition, amendment: Amendment, told: set[str | None]) -> Iterator[Block]:
    """Its corrections, how it starts, and its notes, other than those `told` by the memo."""
    source, effective = amendment.source, amendment.effective
    for later in edition.amendments:
        change = later.changes[0]
        corrects_it = change.corrects == source.title and later.day == amendment.day
        if corrects_it and change not in amendment.changes:
            yield Mark("Corrected", "caveat"), " by ", edition.amendment_link(change), "."
    if event := effective.event:
        yield f"It starts with this event: {edition.book.events[event] or event}"
    if effective.kind == "by":
        yield f"The start of this text is unknown. It is certain only from {effective.day}."
    untold = (change for change in amendment.changes if change.note and change.note not in told)
    yield from dict.fromkeys(map(_note, untold))
    yield from dict.fromkeys(change.effective_note or "" for change in amendment.changes)


def _note(change: Change) -> Inline:
    note = change.note or ""
    return (READING, " ", note) if change.basis == "inferred" else note


def _diff(edition: Edition, amendment: Amendment, day: date) -> Diff | None:
    """What this amendment alone did, although another may start on the same day."""
    book, names = edition.book, touched(amendment.changes)
    later = book.changes[book.changes.index(amendment.changes[-1]) + 1 :]
    book = book.keeping(lambda change: not (change.corrects and change in later))
    is_outside = amendment.changes[0].outside
    if not is_outside:  # a change laid on top would hide what the book's own amendment does
        book = book.own()
    if is_outside or amendment.changes[0].corrects:
        earlier, eve = book.keeping(lambda change: change not in amendment.changes), day
    elif day == date.min:
        return None
    else:
        earlier, eve = book, day - timedelta(days=1)
    if earlier.first_day and eve < earlier.first_day:
        return None
    old = earlier.on(eve, events=edition.events)
    found = diff(old, book.on(day, events=edition.events)).only(names)
    return None if amendment.effective.kind == "by" and not (found or found.remarks) else found


def _provisions(edition: Edition, amendment: Amendment, day: date) -> Iterator[list[Inline]]:
    texts: dict[str, Rule | Obligation] = {**amendment.rules, **amendment.obligations}
    for name, rule in texts.items():
        own = rule.citation.source == amendment.source
        place = rule.citation.section if own else str(rule.citation)
        yield [edition.rule_link(name, day), marked(place, READING, rule.basis == "inferred")]
    for name, repeal in {**amendment.repeals, **amendment.repealed_obligations}.items():
        yield [edition.rule_link(name, day), marked(repeal.citation.section, REPEALED)]
