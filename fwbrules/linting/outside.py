"""Drafts and adopted changes, held against what the book itself has come to say."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from fwbrules.analysis.names import RuleInContext
from fwbrules.engine.book import Book
from fwbrules.errors import RulebookError
from fwbrules.linting.faults import KnownFaults
from fwbrules.model.change import Change, Repeal
from fwbrules.model.obligation import Obligation
from fwbrules.model.rule import Rule
from fwbrules.plurals import some
from fwbrules.review.differences import compare
from fwbrules.review.obligations import ObligationState, obligation_details

_MOST_DIFFERENCES = 2  # that a message spells out


class _Rivals(NamedTuple):
    """What a change outside the book and one of the book's own say of one rule or obligation."""

    name: str
    outside: Change
    own: Change
    is_same_change: bool
    """Whether the book's is the very change that was adopted, and not a later one."""


def outside_faults(book: Book, known_faults: KnownFaults) -> Iterator[RulebookError]:
    """Each text outside the book that the book has overtaken, or now has in other words."""
    for name, outside, own, is_same_change in _rivals(book):
        mine, theirs = _entries(outside)[name], _entries(own)[name]
        if any(isinstance(text, Rule) and known_faults.is_faulty(text) for text in (mine, theirs)):
            continue
        cited = f"{theirs.citation}, at {theirs.place}"
        differences = _differences(book, name, outside, own)
        if is_same_change and differences:
            yield mine.place.fault(
                f"{name} is now in the book ({cited}), and differs from this adopted text: "
                f"{some(differences, _MOST_DIFFERENCES)}; correct this text, or delete it"
            )
        elif is_same_change and own.effective != outside.effective:
            yield mine.place.fault(
                f"{name} is now in the book ({cited}), where it starts {own.effective} and not "
                f"{outside.effective}; correct this day, or delete the text"
            )
        elif differences:
            what = "draft" if outside.draft else "adopted change"
            yield mine.place.fault(
                f"{name} is overtaken: from {own.effective} the book has a later text ({cited}), "
                f"which wins over this {what}: {some(differences, _MOST_DIFFERENCES)}; "
                "restate the rule from that day, or delete it here"
            )


def now_in_the_book(book: Book) -> Iterator[str]:
    """A remark for each change outside the book whose texts the book now has as well."""
    alike: dict[tuple[Change, str], list[str]] = {}
    for name, outside, own, _ in _rivals(book):
        if not _differences(book, name, outside, own):
            alike.setdefault((outside, f"{own.source.title}, {own.effective}"), []).append(name)
    for (outside, source), names in alike.items():
        yield f"{outside.place.file}: the book now has the same for {some(names)} ({source})"


def attestation_faults(book: Book) -> Iterator[RulebookError]:
    """A `verified_by` that looks as if it vouched for the book, and does not."""
    for change in book.changes:
        if change.verified_by and change.draft:
            yield change.place.fault(
                "verified_by vouches for the book only in a change that is marked 'adopted: true'"
            )


def _entries(change: Change) -> dict[str, Rule | Obligation | Repeal]:
    return {**change.rules, **change.repeals, **change.obligations, **change.repealed_obligations}


def _rivals(book: Book) -> Iterator[_Rivals]:
    twins = {
        (name, adopted): own
        for adopted in book.adopted
        for own in book.changes
        if not own.outside and _is_same_change(adopted, own, book)
        for name in _entries(adopted)
        if name in _entries(own)
    }
    for (name, adopted), own in twins.items():
        yield _Rivals(name, adopted, own, is_same_change=True)
    for name, outside, own in book.overtaken():
        is_restated = any(
            change.outside and change.effective == own.effective and name in _entries(change)
            for change in book.changes
        )
        if not is_restated and (name, outside) not in twins:
            yield _Rivals(name, outside, own, is_same_change=False)


def _is_same_change(adopted: Change, own: Change, book: Book) -> bool:
    """Whether both come from one source, and from one stage of it, or else start on one day.

    A firm's own rule that sets the book's text aside from its first day on is not the same change.
    """
    mine, theirs = adopted.source, own.source
    if mine.published and theirs.published and mine.published != theirs.published:
        return False  # two editions
    if mine.title.casefold() != theirs.title.casefold():
        return adopted.effective == own.effective and not _sets_aside(adopted, book)
    stages = {c.effective for c in book.changes if not c.outside and c.source == theirs}
    is_named_by_key = any(mine is source for source in book.sources.values())
    return adopted.effective == own.effective or (len(stages) == 1 and not is_named_by_key)


def _sets_aside(adopted: Change, book: Book) -> bool:
    """Whether an earlier change of the same source shows this one to be a restatement."""
    return any(
        change.source.title == adopted.source.title and change.rank({}) < adopted.rank({})
        for change in book.adopted
    )


def _differences(book: Book, name: str, outside: Change, own: Change) -> list[str]:
    """How the book's text differs from the outside one, each as "outside → the book's"."""
    mine, theirs = _entries(outside)[name], _entries(own)[name]
    if isinstance(mine, Repeal) and isinstance(theirs, Repeal):
        return []
    if isinstance(theirs, Repeal):
        return ["the book repeals it"]
    if isinstance(mine, Repeal):
        return ["the book does not repeal it"]
    events = dict.fromkeys(book.events, date.min)
    before, after = (
        side.on(max(change.effective.start(events), side.days()[0]), events=events)
        for side, change in ((book, outside), (book.own(), own))
    )
    if isinstance(mine, Rule) and isinstance(theirs, Rule):
        details = compare(RuleInContext(mine, before), RuleInContext(theirs, after))
    else:
        assert isinstance(mine, Obligation) and isinstance(theirs, Obligation)
        details = obligation_details(ObligationState(mine, before), ObligationState(theirs, after))
    return [
        ": ".join(
            filter(None, (d.where(), f"{d.old or 'nothing'} here, {d.new or 'nothing'} there"))
        )
        for d in details
    ]
