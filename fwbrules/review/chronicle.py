"""A book's history, or one rule's, as data and as a document."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

from fwbrules.analysis.names import Wording
from fwbrules.engine.book import Book
from fwbrules.model.change import Amendment, Gap
from fwbrules.prose.document import Block, Heading, Indented, Styled
from fwbrules.review.detail import Detail, only_became_known
from fwbrules.review.rule_changes import RuleChange, Step
from fwbrules.review.statement import statement
from fwbrules.review.summary import detail_lines
from fwbrules.review.texts import compare
from fwbrules.review.words import in_words
from fwbrules.values.literals import for_json

_VERBS = {
    "first_text": "first known text",
    "new": "new",
    "amended": "changed",
    "became_known": "became known",
    "overridden": "overridden by a draft",
    "restated": "restated with the same meaning",
    "repealed": "repealed",
}


class Entry(NamedTuple):
    """What one source did from one start. A rule's text is compared with its previous one."""

    amendment: Amendment
    step: Step
    changes: tuple[RuleChange, ...]


class Timeline(NamedTuple):
    book: Book
    rule: str | None
    entries: tuple[Entry, ...]
    open_events: Mapping[str, str]

    def to_dict(self) -> dict[str, Any]:
        return {
            "book": self.book.name,
            "rule": self.rule,
            "verified_through": for_json(self.book.verified_through),
            "amendments": list(map(_entry_dict, self.entries)),
            "changes": [change.to_dict() for entry in self.entries for change in entry.changes],
            "open_events": dict(self.open_events),
            "gaps": [_gap_data(gap) for gap in self.book.gaps],
        }

    def blocks(self) -> Iterator[Block]:
        yield Heading(1, f"{self.book.title}: the history of {self.rule or 'the book'}")
        yield f"It covers {self.book.coverage}."
        for entry in self.entries:
            start = entry.step.start + " (draft)" * entry.step.draft
            cited = entry.changes[0].citation if self.rule else entry.amendment.source.title
            yield from ("", (Styled(f"{start[0].upper()}{start[1:]}: ", "strong"), cited))
            yield Indented(_version(entry.changes[0]) if self.rule else [*_touched(entry)])
        if self.open_events:
            yield Heading(2, "Events still open")
            for name, what in self.open_events.items():
                yield Styled(name, "strong"), f": {what}" * bool(what)
            yield "Date one with --event NAME=DATE."
        if self.book.gaps:
            yield Heading(2, "Gaps")
            yield from map(str, self.book.gaps)


def timeline(book: Book, rule: str | None, events: Mapping[str, str]) -> Timeline:
    first = book.on(book.days(events)[0], events=events)
    dated = {**dict.fromkeys(book.events, date.min), **first.events}
    previous: dict[str, Wording | None] = {}
    entries = []
    for amendment in sorted(book.history(rule), key=lambda each: each.effective.start(dated)):
        effective = amendment.effective
        rules = book.on(max(effective.start(dated), first.on), events=dated)
        changes = []
        for name in (*amendment.rules, *amendment.repeals):
            before, text = previous.get(name), amendment.rules.get(name)
            after = Wording(text, rules) if text else None
            standing = rules.version.texts.get(name) or rules.absent[name]
            if standing.change.draft and not amendment.draft:
                outcome = "changed" if text else "repealed", "overridden", tuple[Detail, ...]()
            else:
                outcome, previous[name] = _outcome(before, after), after
            citation = (text or amendment.repeals[name]).citation
            step = Step.of(citation, effective, first.events, amendment.draft)
            title = text.title if text else before.rule.title if before else name
            inferred = ("new",) if text and text.basis == "inferred" else ()
            changes.append(
                RuleChange(name, title, *outcome, rules.dependents(name), (step,), inferred)
            )
        if changes:
            entries.append(Entry(amendment, changes[0].steps[0], tuple(changes)))
    awaited = {entry.step.effective.event for entry in entries} - first.events.keys()
    return Timeline(
        book, rule, tuple(entries), {e: w for e, w in book.events.items() if e in awaited}
    )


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


def _entry_dict(entry: Entry) -> dict[str, Any]:
    amendment = entry.amendment
    return {
        "day": for_json(entry.step.day),
        "effective": str(amendment.effective),
        "event": amendment.effective.event,
        "source": amendment.source.title,
        "url": amendment.source.url,
        "draft": amendment.draft,
        "rules": list(amendment.rules),
        "repeals": list(amendment.repeals),
    }


def _touched(entry: Entry) -> Iterator[Block]:
    for nature, verb in _VERBS.items():
        if names := [change.rule for change in entry.changes if change.nature == nature]:
            yield Styled(f"{verb}: ", "accent"), ", ".join(names)


def _version(change: RuleChange) -> list[Block]:
    reading = ", a reading of the sources" * bool(change.inferred)
    lead = f"{_VERBS[change.nature].capitalize()}{reading}{':' * bool(change.details)}"
    return [Styled(lead, "accent"), Indented([*detail_lines(change)])]


def _gap_data(gap: Gap) -> Any:
    last = None if gap.last == date.max else gap.last
    return for_json({"from": gap.first, "to": last, "note": gap.note, "rules": gap.rules})
