"""A book's history, or one rule's, as data and as a document."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

from fwbrules.analysis.names import Wording
from fwbrules.engine.book import Book
from fwbrules.engine.standing import Stance
from fwbrules.model.change import Amendment, Gap
from fwbrules.model.roles import Roles
from fwbrules.prose.document import Block, Heading, Indented, Styled
from fwbrules.prose.presentation import announcement
from fwbrules.review import memo
from fwbrules.review.changes import Revision, RuleChange
from fwbrules.review.details import Detail, only_became_known
from fwbrules.review.differences import compare
from fwbrules.review.wording import Telling, in_words, statement
from fwbrules.values.literals import for_json
from fwbrules.values.moments import named_date

_VERBS = {
    "first_text": "first known text",
    "new": "new",
    "amended": "changed",
    "corrected": "corrected",
    "became_known": "became known",
    "overridden": "overridden by a draft",
    "restated": "restated with the same meaning",
    "repealed": "repealed",
}


class HistoryEntry(NamedTuple):
    """What one source did from one start. A rule's text is compared with its previous one."""

    amendment: Amendment
    step: Revision
    changes: tuple[RuleChange, ...]


class History(NamedTuple):
    book: Book
    rule: str | None
    entries: tuple[HistoryEntry, ...]
    open_events: Mapping[str, str]
    known_on: date | None
    upcoming_on: date | None
    role: str | None

    def to_dict(self) -> dict[str, Any]:
        return {
            "book": self.book.name,
            "rule": self.rule,
            **({"role": self.role} if self.role else {}),
            "known_on": for_json(self.known_on),
            "upcoming_on": for_json(self.upcoming_on),
            "verified_through": for_json(self.book.verified_through),
            "amendments": list(map(_entry_dict, self.entries)),
            "changes": [change.to_dict() for entry in self.entries for change in entry.changes],
            "open_events": dict(self.open_events),
            "gaps": [_gap_data(gap) for gap in self.book.gaps],
        }

    def blocks(self) -> Iterator[Block]:
        what = f"the history of {self.rule or 'the book'}"
        if self.upcoming_on:
            what = f"{self.rule or 'changes'} announced and not yet in force on {self.upcoming_on}"
        known = f", as known on {self.known_on}" * (self.known_on not in (None, self.upcoming_on))
        role = f" ({self.role})" * bool(self.role)
        yield Heading(1, f"{self.book.title}{role}: {what}{known}")
        yield f"It covers {self.book.coverage}."
        yield from () if self.entries else ("", "The book holds no such change.")
        for entry in self.entries:
            start = entry.step.start + " (draft)" * entry.step.draft
            cited = entry.changes[0].citation if self.rule else entry.amendment.source.title
            yield from ("", (Styled(f"{start[0].upper()}{start[1:]}: ", "strong"), cited))
            yield Indented([Styled(announcement(entry.amendment.changes[0]), "quiet")])
            yield Indented(_version(entry.changes[0]) if self.rule else [*_touched(entry)])
        changes = (amendment.changes[0] for amendment in self.book.history(self.rule))
        unsure = (c for c in changes if c.announced_is_assumed and not c.is_known(self.known_on))
        if titles := ", ".join(dict.fromkeys(change.source.title for change in unsure)):
            yield from ("", f"Left out, as the day of its announcement is unknown: {titles}.")
        if self.open_events:
            yield Heading(2, "Events still open")
            for name, what in self.open_events.items():
                yield Styled(name, "strong"), f": {what}" * bool(what)
            yield "Date one with --event NAME=DATE."
        if self.book.gaps:
            yield Heading(2, "Gaps")
            yield from map(str, self.book.gaps)


def timeline(
    book: Book,
    rule: str | None,
    stance: Stance,
    upcoming_on: str | None = None,
    role: str | None = None,
) -> History:
    """With `upcoming_on`, only what was announced by that day and had not begun for certain."""
    first = book.on(book.days()[0], **stance)
    today = None if upcoming_on is None else named_date("on", upcoming_on, book.timezone)
    known_on = first.known_on or today
    dated = {**dict.fromkeys(book.events, date.min), **first.events}
    previous: dict[str, Wording | None] = {}
    entries, roles = [], Roles(book)
    wanted = book.rule_names if role is None else roles.concerning(role)
    for amendment in sorted(book.history(rule), key=lambda each: each.effective.start(dated)):
        effective, change = amendment.effective, amendment.changes[0]
        if not change.is_known(known_on):
            continue
        rules = book.on(max(effective.start(dated), first.on), events=dated, known_on=known_on)
        changes = []
        for name in (n for n in (*amendment.rules, *amendment.repeals) if n in wanted):
            before, text = previous.get(name), amendment.rules.get(name)
            after = Wording(text, rules) if text else None
            standing = rules.version.texts.get(name) or rules.absent[name]
            if standing.change.draft and not amendment.draft:
                outcome = "changed" if text else "repealed", "overridden", tuple[Detail, ...]()
            else:
                outcome = _outcome(before, after)
                if change.corrects and name in previous and text and outcome[2]:
                    outcome = outcome[0], "corrected", outcome[2]
                previous[name] = after
            citation = (text or amendment.repeals[name]).citation
            step = Revision.of(citation, change, first.events)
            title = text.title if text else before.rule.title if before else name
            inferred = ("new",) if text and text.basis == "inferred" else ()
            affects = rules.dependents(name)
            changes.append(RuleChange(name, title, *outcome, affects, (step,), inferred, (rules,)))
        if changes and not (today and _has_begun(changes[0].steps[0], today)):
            entries.append(HistoryEntry(amendment, changes[0].steps[0], tuple(changes)))
    awaited = {entry.step.effective.event for entry in entries} - first.events.keys()
    open_events = {name: what for name, what in book.events.items() if name in awaited}
    return History(
        book, rule, tuple(entries), open_events, known_on, today, role and roles.titles[role]
    )


def _has_begun(step: Revision, day: date) -> bool:
    """A text whose start is unknown is only evidence of older rules, and never upcoming."""
    return step.effective.kind in ("by", "unknown") or bool(step.day and step.day <= day)


def _outcome(old: Wording | None, new: Wording | None) -> tuple[str, str, tuple[Detail, ...]]:
    if new is None:
        return "repealed", "repealed", ()
    if old is None:
        nature = "new" if new.rule.new else "first_text"
        return "added", nature, in_words(statement(new.rule.body), None, new)
    details = in_words(compare(old, new), old, new)
    if not details:
        return "changed", "restated", ()
    return "changed", "became_known" if only_became_known(details) else "amended", details


def _entry_dict(entry: HistoryEntry) -> dict[str, Any]:
    amendment, change = entry.amendment, entry.amendment.changes[0]
    names = [each.rule for each in entry.changes]
    return {
        "day": for_json(entry.step.day),
        "effective": str(amendment.effective),
        "announced": for_json(change.announced),
        "announced_is_assumed": change.announced_is_assumed,
        "corrects": change.corrects,
        "event": amendment.effective.event,
        "source": amendment.source.title,
        "url": amendment.source.url,
        "draft": amendment.draft,
        "rules": [name for name in names if name in amendment.rules],
        "repeals": [name for name in names if name in amendment.repeals],
    }


def _touched(entry: HistoryEntry) -> Iterator[Block]:
    for nature, verb in _VERBS.items():
        if names := [change.rule for change in entry.changes if change.nature == nature]:
            yield Styled(f"{verb}: ", "accent"), ", ".join(names)


def _version(change: RuleChange) -> list[Block]:
    reading = ", a reading of the sources" * bool(change.inferred)
    lead = f"{_VERBS[change.nature].capitalize()}{reading}{':' * bool(change.details)}"
    details = memo.shown(change)
    told = Telling(change.texts(), formulas=True).details(details) if details else ()
    return [Styled(lead, "accent"), Indented([*told])]


def _gap_data(gap: Gap) -> Any:
    last = None if gap.last == date.max else gap.last
    return for_json({"from": gap.first, "to": last, "note": gap.note, "rules": gap.rules})
