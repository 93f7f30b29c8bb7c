"""A book's history, or one rule's, as data and as a document."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from fwbrules.analysis.names import RuleInContext
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules, Stance
from fwbrules.model.change import Amendment, Gap
from fwbrules.model.roles import Roles
from fwbrules.model.source import Citation
from fwbrules.prose.document import Block, Heading, Indented, Styled
from fwbrules.prose.presentation import announcement
from fwbrules.prose.sentences import capitalised
from fwbrules.review.changes import Revision, RuleChange
from fwbrules.review.details import Detail, only_became_known, whole_statement
from fwbrules.review.differences import compare
from fwbrules.review.memo import worth_showing
from fwbrules.review.obligations import ObligationState, obligation_change, obligations_resting_on
from fwbrules.review.wording import Wording, in_words, provision_lines
from fwbrules.values.literals import for_json

_NATURES = {
    "first_text": "first known text",
    "new": "new",
    "amended": "changed",
    "corrected": "corrected",
    "became_known": "became known",
    "restated": "restated with the same meaning",
    "repealed": "repealed",
}


@dataclass(frozen=True)
class HistoryEntry:
    """What one source did from one start. A rule's text is compared with its previous one."""

    amendment: Amendment
    step: Revision
    changes: tuple[RuleChange, ...]
    obligations: tuple[RuleChange, ...]

    def to_dict(self) -> dict[str, Any]:
        amendment, change = self.amendment, self.amendment.changes[0]
        names = [each.rule for each in self.changes]
        return {
            "day": for_json(self.step.day),
            "effective": str(amendment.effective),
            "announced": for_json(change.announced),
            "announced_is_assumed": change.announced_is_assumed,
            "corrects": change.corrects,
            "event": amendment.effective.event,
            "source": amendment.source.title,
            "url": amendment.source.url,
            "draft": amendment.draft,
            "adopted": change.adopted,
            "verified_by": change.verified_by,
            "rules": [name for name in names if name in amendment.rules],
            "repeals": [name for name in names if name in amendment.repeals],
            "obligations": [each.rule for each in self.obligations],
        }


@dataclass(frozen=True)
class History:
    """What each source did to a book, or to one `rule` of it, earliest first."""

    book: Book
    rule: str | None
    entries: tuple[HistoryEntry, ...]
    open_events: Mapping[str, str]
    """The events that an entry waits for and that have no date, each with what it is."""
    known_on: date | None
    upcoming_on: date | None
    role: str | None
    """The title of the only role whose rules it covers."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "book": self.book.name,
            "rule": self.rule,
            **({"role": self.role} if self.role else {}),
            "known_on": for_json(self.known_on),
            "upcoming_on": for_json(self.upcoming_on),
            "verified_through": for_json(self.book.verified_through),
            "verified_by": self.book.verified_by,
            "amendments": [entry.to_dict() for entry in self.entries],
            "changes": [change.to_dict() for entry in self.entries for change in entry.changes],
            "obligations": [each.to_dict() for entry in self.entries for each in entry.obligations],
            "open_events": dict(self.open_events),
            "gaps": [_gap_dict(gap) for gap in self.book.gaps],
        }

    def blocks(self) -> Iterator[Block]:
        yield Heading(1, self._heading())
        yield f"It covers {self.book.coverage}."
        if not self.entries:
            yield ""
            yield "The book holds no such change."
        for entry in self.entries:
            yield ""
            yield from self._entry(entry)
        if titles := ", ".join(self._perhaps_announced()):
            yield ""
            yield f"Left out, as the day of its announcement is unknown: {titles}."
        if self.open_events:
            yield Heading(2, "Events still open")
            for name, what in self.open_events.items():
                yield Styled(name, "strong"), f": {what}" if what else ""
            yield "Date one with --event NAME=DATE."
        if self.book.gaps:
            yield Heading(2, "Gaps")
            yield from map(str, self.book.gaps)

    def _heading(self) -> str:
        title = f"{self.book.title} ({self.role})" if self.role else self.book.title
        if self.upcoming_on:
            what = f"{self.rule or 'changes'} announced and not yet in force on {self.upcoming_on}"
        else:
            what = f"the history of {self.rule or 'the book'}"
        if self.known_on not in (None, self.upcoming_on):
            what += f", as known on {self.known_on}"
        return f"{title}: {what}"

    def _entry(self, entry: HistoryEntry) -> Iterator[Block]:
        start = capitalised(entry.step.start)
        if entry.step.standing:
            start += f" ({entry.step.standing})"
        change = entry.amendment.changes[0]
        cited = str(entry.step.citation) if self.rule else change.source.title
        yield Styled(f"{start}: ", "strong"), cited
        facts = [announcement(change)]
        if entry.step.is_reprint:
            facts = ["The source only reprints this text; when and by what it was made is unknown"]
        if change.outside:
            what = "A draft, not law" if change.draft else "Adopted as law from outside the book"
            facts.append(f"{what} ({change.place.file})")
        if change.verifies_book and change.verified_by:
            facts.append(f"Book checked through {change.verified_through} by {change.verified_by}")
        yield Indented([Styled(fact, "quiet") for fact in facts])
        if self.rule:
            yield Indented([*_text([*entry.changes, *entry.obligations][0])])
        else:
            yield Indented([*_rules_by_nature(entry)])

    def _perhaps_announced(self) -> list[str]:
        """The sources that `known_on` leaves out only because they bear no date."""
        changes = (amendment.changes[0] for amendment in self.book.history(self.rule))
        unsure = (c for c in changes if c.announced_is_assumed and not c.is_known(self.known_on))
        return list(dict.fromkeys(change.source.title for change in unsure))


def history(
    book: Book,
    rule: str | None,
    stance: Stance,
    upcoming_on: str | None = None,
    role: str | None = None,
) -> History:
    """With `upcoming_on`, only what was announced by that day and had not begun for certain."""
    first = book.on(book.days()[0], **stance)
    today = None if upcoming_on is None else book.day(upcoming_on)
    known_on = first.known_on or today
    # An event without a date is taken at its earliest, so that its texts can be compared.
    events = {**dict.fromkeys(book.events, date.min), **first.events}
    roles = Roles(book)
    wanted = book.rule_names if role is None else roles.concerning(role)

    previous: dict[str, RuleInContext | None] = {}
    previous_obligations: dict[str, ObligationState] = {}
    entries = []
    for amendment in sorted(book.history(rule), key=lambda each: each.changes[0].rank(events)):
        change = amendment.changes[0]
        if not change.is_known(known_on):
            continue
        day = max(min(change.rank(events)[0], book.days(events)[-1]), first.on)
        rules = book.on(day, events=events, known_on=known_on)
        changes = tuple(
            _rule_change(name, amendment, rules, previous, first.events)
            for name in (*amendment.rules, *amendment.repeals)
            if name in wanted
        )
        obligations = tuple(
            _obligation_change(name, amendment, rules, previous_obligations, first.events)
            for name in (*amendment.obligations, *amendment.repealed_obligations)
            if rule in (None, name) and (role is None or _binds(book, name, roles.held(role)))
        )
        if changes or obligations:
            step = [*changes, *obligations][0].steps[0]
        elif change.verified_by and not (rule or role):  # it only vouches for the book
            step = Revision.of(Citation(change.source, ""), change, book, first.events)
        else:
            continue
        if not (today and _has_begun(step, today)):
            entries.append(HistoryEntry(amendment, step, changes, obligations))

    awaited = {entry.step.effective.event for entry in entries} - first.events.keys()
    return History(
        book=book,
        rule=rule,
        entries=tuple(entries),
        open_events={name: what for name, what in book.events.items() if name in awaited},
        known_on=known_on,
        upcoming_on=today,
        role=roles.titles[role] if role else None,
    )


def _rule_change(
    name: str,
    amendment: Amendment,
    rules: Rules,
    previous: dict[str, RuleInContext | None],
    events: Mapping[str, date],
) -> RuleChange:
    """What an amendment did to one rule, whose new text then takes its place in `previous`."""
    change, text = amendment.changes[0], amendment.rules.get(name)
    before = previous.get(name)
    after = RuleInContext(text, rules) if text else None
    kind, nature, details = _compared(before, after)
    if change.corrects and name in previous and details:
        nature = "corrected"
    previous[name] = after
    last_text = text or (before.rule if before else None)
    citation = (text or amendment.repeals[name]).citation
    return RuleChange(
        rule=name,
        title=last_text.title if last_text else name,
        change=kind,
        nature=nature,
        details=details,
        affects=rules.dependents(name),
        affected_obligations=obligations_resting_on(name, rules),
        steps=(Revision.of(citation, change, rules.book, events),),
        inferred=("new",) if text and text.basis == "inferred" else (),
        sides=(rules,),
        verdict=last_text.verdict if last_text else "met",
    )


def _obligation_change(
    name: str,
    amendment: Amendment,
    rules: Rules,
    previous: dict[str, ObligationState],
    events: Mapping[str, date],
) -> RuleChange:
    """As `_rule_change`, for an obligation."""
    text = amendment.obligations.get(name)
    in_force = rules.obligations.get(name)
    if text and in_force and in_force.place == text.place:
        text = in_force  # which has the roles that it inherits
    before, after = previous.get(name, ObligationState(None, rules)), ObligationState(text, rules)
    previous[name] = after
    citation = (text or amendment.repealed_obligations[name]).citation
    step = Revision.of(citation, amendment.changes[0], rules.book, events)
    change = obligation_change(name, before, after, [step])
    if text is None:
        return replace(change, nature="repealed", details=())
    if before.text is None and rules.on == rules.book.days()[0]:  # it may be older than the book
        return replace(change, nature="first_text")
    return change


def _binds(book: Book, obligation: str, roles: set[str]) -> bool:
    """Whether any text of an obligation binds one of these roles, or none says whom it binds."""
    texts = filter(None, (change.obligations.get(obligation) for change in book.changes))
    bound = {role for text in texts for role in text.binds or ()}
    return not bound or not bound.isdisjoint(roles)


def _compared(
    old: RuleInContext | None, new: RuleInContext | None
) -> tuple[str, str, tuple[Detail, ...]]:
    """The `change`, `nature` and `details` of a `RuleChange`."""
    if new is None:
        return "repealed", "repealed", ()
    if old is None:
        nature = "new" if new.rule.new else "first_text"
        return "added", nature, in_words(whole_statement(new.rule), None, new)
    details = in_words(compare(old, new), old, new)
    if not details:
        return "changed", "restated", ()
    return "changed", "became_known" if only_became_known(details) else "amended", details


def _has_begun(step: Revision, day: date) -> bool:
    """A text whose start is unknown is only evidence of older rules, and never upcoming."""
    if step.effective.kind in ("by", "unknown"):
        return True
    return step.day is not None and step.day <= day


def _rules_by_nature(entry: HistoryEntry) -> Iterator[Block]:
    for nature, words in _NATURES.items():
        if names := [change.rule for change in entry.changes if change.nature == nature]:
            yield Styled(f"{words}: ", "accent"), ", ".join(names)
    for change in entry.obligations:
        yield Styled(f"obligation, {_NATURES[change.nature]}: ", "accent"), change.rule


def _text(change: RuleChange) -> Iterator[Block]:
    """A rule's first text, or how a later one differs from the one before."""
    lead = _NATURES[change.nature].capitalize()
    if change.inferred:
        lead += ", a reading of the sources"
    yield Styled(f"{lead}:" if change.details else lead, "accent")
    if change.is_obligation:
        yield Indented([*provision_lines(change.details)])
    elif details := worth_showing(change):
        yield Indented([*Wording(change.texts(), formulas=True).details(details)])


def _gap_dict(gap: Gap) -> Any:
    last = None if gap.last == date.max else gap.last
    return for_json({"from": gap.first, "to": last, "note": gap.note, "rules": gap.rules})
