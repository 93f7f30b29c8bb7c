"""The history of a book, and a page for each amendment with its diff."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from fwbrules.model.amendment import Amendment
from fwbrules.prose.document import Block, Fold, Grid, Heading, Inline, Mark
from fwbrules.prose.presentation import announcement
from fwbrules.review import Diff, RuleChange, diff
from fwbrules.review.memo import Memo
from fwbrules.site.edition import HISTORY, Edition
from fwbrules.site.page import DRAFT, READING, REPEALED, Page, alternative, marked, published
from fwbrules.site.rule_text import rule_text


def amendment_pages(edition: Edition) -> list[Page]:
    """The list of all, then each, the latest first."""
    amendments = edition.amendments[::-1]
    rows: list[list[Inline]] = [
        [
            edition.when(amendment.effective),
            marked(edition.amendment_link(amendment.changes[0]), DRAFT, amendment.draft),
            announcement(amendment.changes[0]),
            ", ".join(dict.fromkeys(change.title for change in amendment.changes)),
            str(len(amendment.rules) + len(amendment.repeals)),
        ]
        for amendment in amendments
    ]
    history: list[Block] = [
        Heading(1, "All amendments"),
        "What each source did, the latest first. “By” marks a text whose start is unknown: it is "
        "certain only from that day.",
        Grid(["Start", "Source", "Known", "Topics", "Rules"], rows, right=1),
    ]
    return [Page(HISTORY, "All amendments", history), *(_page(edition, a) for a in amendments)]


def _page(edition: Edition, amendment: Amendment) -> Page:
    title = (
        "Draft: " * amendment.draft
        + f"{edition.when(amendment.effective)}: {amendment.source.title}"
    )
    day = edition.start(amendment.effective)
    blocks = [Heading(1, title), *_particulars(edition, amendment)]
    if (found := _diff(edition, amendment, day)) is None:
        blocks.append("The book has no earlier text to compare this one with.")
    else:
        blocks += _SiteMemo(found, edition, day).body()
    blocks += [
        Heading(2, "The rules that it states" + " or repeals" * bool(amendment.repeals)),
        Grid(["Rule", "Place in the source"], list(_provisions(edition, amendment, day))),
    ]
    return Page(edition.amendment_link(amendment.changes[0]).address, title, blocks)


class _SiteMemo(Memo):
    """With links, and each rule's whole texts below its changes."""

    def __init__(self, found: Diff, edition: Edition, day: date) -> None:
        super().__init__(found, lambda name: edition.href(name, day), became_known=True)
        self.edition = edition

    def awaited(self, changes: Sequence[RuleChange]) -> str:
        return "The day of the event is not known. From that day on:"  # the page has named it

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


def _particulars(edition: Edition, amendment: Amendment) -> Iterator[Block]:
    source, effective = amendment.source, amendment.effective
    if amendment.draft:
        yield DRAFT, " This is a draft, and no part of the book."
    yield "Source: ", published(source), f". {announcement(amendment.changes[0])}."
    for later in edition.amendments:
        change = later.changes[0]
        if (change.corrects, later.day) == (source.title, amendment.day) and later is not amendment:
            yield Mark("Corrected", "caveat"), " by ", edition.amendment_link(change), "."
    yield source.note or ""
    if event := effective.event:
        yield f"It starts with this event: {edition.book.events[event] or event}"
    if effective.kind == "by":
        yield f"The start of this text is unknown. It is certain only from {effective.day}."
    yield from dict.fromkeys(
        (READING, " ", change.note) if change.basis == "inferred" else change.note
        for change in amendment.changes
        if change.note
    )
    yield from dict.fromkeys(change.effective_note or "" for change in amendment.changes)


def _diff(edition: Edition, amendment: Amendment, day: date) -> Diff | None:
    """What this amendment alone did, although another may start on the same day."""
    book, names = edition.book, {*amendment.rules, *amendment.repeals}
    later = book.changes[book.changes.index(amendment.changes[-1]) + 1 :]
    book = replace(book, changes=tuple(c for c in book.changes if not (c.corrects and c in later)))
    if not amendment.draft:  # a draft would hide what the book's own amendment does
        book = replace(book, changes=tuple(c for c in book.changes if not c.draft))
    if amendment.draft or amendment.changes[0].corrects:
        others = tuple(change for change in book.changes if change not in amendment.changes)
        earlier, eve = replace(book, changes=others), day
    elif day == date.min:
        return None
    else:
        earlier, eve = book, day - timedelta(days=1)
    if earlier.first_day and eve < earlier.first_day:
        return None
    old = earlier.on(eve, events=edition.events)
    found = diff(old, book.on(day, events=edition.events))
    changes = tuple(change for change in found.changes if change.rule in names)
    remarks = tuple(remark for remark in found.remarks if remark.rule in names)
    if amendment.effective.kind == "by" and not (changes or remarks):
        return None
    return Diff(found.old, found.new, changes, remarks)


def _provisions(edition: Edition, amendment: Amendment, day: date) -> Iterator[list[Inline]]:
    for name, rule in amendment.rules.items():
        own = rule.citation.source == amendment.source
        place = rule.citation.section if own else str(rule.citation)
        yield [edition.rule_link(name, day), marked(place, READING, rule.basis == "inferred")]
    for name, repeal in amendment.repeals.items():
        yield [edition.rule_link(name, day), marked(repeal.citation.section, REPEALED)]
