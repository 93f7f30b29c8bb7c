"""A version: the changes so far, folded into the state of every rule and obligation."""

import json
from collections import Counter, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum, auto
from functools import cached_property
from hashlib import sha256
from typing import Any, NamedTuple

from fwbrules import ceilings
from fwbrules.engine.caveat import Caveat, draft, reading
from fwbrules.errors import NotInForce, Undetermined
from fwbrules.model.change import Change, Gap
from fwbrules.model.contents import Contents
from fwbrules.model.inputs import Input
from fwbrules.model.obligation import Obligation
from fwbrules.model.rule import Rule
from fwbrules.values.frozen import FrozenDict

_FOR_READERS = ("title", "note", "headings", "for_issuer", "binds")


class ObligationsInForce(NamedTuple):
    stated: Mapping[str, Obligation]
    changes: Mapping[str, Change]
    """The change that states each."""
    awaited: Mapping[str, Change]
    """For each that may have been changed, the change whose event has no date."""


def folded(applied: Iterable[Change], pending: Iterable[Change]) -> ObligationsInForce:
    """One that does not say whom it binds does so as its earlier text."""
    stated: dict[str, Obligation] = {}
    changes: dict[str, Change] = {}
    for change in applied:
        for name, text in change.obligations.items():
            if text.binds is None and name in stated and stated[name].binds:
                text = replace(text, binds=stated[name].binds)
            stated[name], changes[name] = text, change
        for name in change.repealed_obligations.keys() & stated.keys():
            del stated[name], changes[name]
    awaited = {n: c for c in pending for n in (*c.obligations, *c.repealed_obligations)}
    return ObligationsInForce(FrozenDict(stated), FrozenDict(changes), FrozenDict(awaited))


def with_obligations(fingerprint: str, book: Contents, stated: Mapping[str, Obligation]) -> str:
    """The fingerprint of the rules, extended by all that decides what is measured."""
    laid_on = {name for change in book.changes if change.outside for name in change.obligations}
    own = [stated[name] for name in sorted(stated) if name not in book.migrated or name in laid_on]
    if not own:
        return fingerprint
    settings = book.measuring
    content = [
        fingerprint,
        [[each.id, each.citation, each.binds, _deciding(each)] for each in own],
        [[each.phase, each.start, each.end] for each in settings.timetable],
        [settings.stressed, settings.excused],
    ]
    return sha256(json.dumps(content).encode()).hexdigest()[: len(fingerprint)]


def _deciding(obligation: Obligation) -> list[tuple[str, object]]:
    return sorted(item for item in obligation.written.items() if item[0] not in _FOR_READERS)


class Text(NamedTuple):
    """A rule in force, the change that states it, and the caveats of any answer that reads it."""

    rule: Rule
    change: Change
    caveats: tuple[Caveat, ...]


@dataclass(frozen=True)
class Absence:
    """Why a rule of the book has no text on a day.

    `kind` is `repealed` or `not_yet` (not in force), or `no_text` or `pending` (undetermined).
    `change` is the one that repeals it, will state it, or waits for its event.
    """

    kind: str
    reason: str
    change: Change

    @property
    def label(self) -> str:
        return {
            "repealed": "repealed",
            "not_yet": "not yet in force",
            "no_text": "no known text",
            "pending": "awaiting an event",
        }[self.kind]

    def error(self) -> NotInForce | Undetermined:
        return (NotInForce if self.kind in ("repealed", "not_yet") else Undetermined)(self.reason)


class ChangeState(Enum):
    """How a change stands on a day."""

    APPLIED = auto()
    PENDING = auto()  # its event may have happened
    FUTURE = auto()
    UNANNOUNCED = auto()
    PERHAPS_ANNOUNCED = auto()  # it is left out, but it has no date and may have been known


Timeline = tuple[tuple[Change, ChangeState], ...]


def timeline(
    changes: Iterable[Change], day: date, events: Mapping[str, date], known_on: date | None
) -> Timeline:
    """The changes in the order in which they win, each with how it stands on `day`."""

    def status(change: Change) -> ChangeState:
        # A text of unknown start and announcement was not certain before its `by` day.
        is_vague = change.effective.kind == "by" and not change.announced
        future = (min(day, known_on or day) if is_vague else day) < change.effective.start(events)
        if not change.is_known(known_on):
            doubtful = change.announced_is_assumed and not future
            return ChangeState.PERHAPS_ANNOUNCED if doubtful else ChangeState.UNANNOUNCED
        if future:
            return ChangeState.FUTURE
        undated = change.effective.event is not None and change.effective.event not in events
        return ChangeState.PENDING if undated else ChangeState.APPLIED

    def rank(entry: tuple[Change, ChangeState]) -> tuple[object, ...]:
        # An event without a date may lie after any other change, so it comes after them all.
        change, state = entry
        return state is ChangeState.PENDING, *change.rank(events)

    return tuple(sorted(((change, status(change)) for change in changes), key=rank))


class Signature(NamedTuple):
    """All that a rule can read, directly or through other rules."""

    inputs: Mapping[str, Input]
    """Nearest first. A name that is also a rule may be supplied, and is derived otherwise."""
    rules: tuple[str, ...]
    """The other rules that it depends on, in force or not."""


class Unverified(NamedTuple):
    """On a day after the book's last check: its caveat, and the changes that were checked later."""

    caveat: Caveat
    except_for: tuple[Change, ...]


class Version:
    """The text or the absence of every rule. Days on which these are the same share one."""

    def __init__(
        self,
        book: Contents,
        entries: Timeline,
        gaps: tuple[Gap, ...] = (),
        unverified: Unverified | None = None,
    ) -> None:
        self.book = book
        self._entries = entries
        states = _fold(entries)
        for gap in gaps:
            for name in gap.rules:
                if isinstance(text := states.get(name), Text):
                    caveats = (*text.caveats, Caveat("gap", str(gap), name))
                    states[name] = text._replace(caveats=caveats)
        if unverified:
            for name, state in states.items():
                if isinstance(state, Text) and state.change not in unverified.except_for:
                    states[name] = state._replace(caveats=(unverified.caveat, *state.caveats))
        # A plain dict, because evaluation looks things up in a `FrozenDict` at half the speed.
        self.texts: Mapping[str, Text] = {n: s for n, s in states.items() if isinstance(s, Text)}
        self._rules = {name: text.rule for name, text in self.texts.items()}
        self.absent: Mapping[str, Absence] = FrozenDict(
            {name: state for name, state in states.items() if isinstance(state, Absence)}
        )
        self._pending = {n: each for n, each in self.absent.items() if each.kind == "pending"}
        self._signatures: dict[str, Signature] = {}
        self._fingerprints: dict[str, tuple[str, Mapping[str, str]]] = {}
        # For each rule and set of input names: how often it was evaluated, then its compiled form.
        self.calls = Counter[tuple[str, ...]]()
        self.compiled: dict[tuple[str, ...], Any] = {}
        self.templates: dict[object, Any] = {}
        """What bound functions that differ only in their bound numbers share."""
        self.has_drafts = any(text.change.draft for text in self.texts.values())
        self._dated: dict[str, Mapping[str, str]] = {}

    def signature(self, rule: str) -> Signature:
        if rule not in self._signatures:
            self._signatures[rule] = _find_signature(self.book, self._rules, rule)
        return self._signatures[rule]

    def awaited(self, rule: str) -> list[Absence]:
        """The absences of those rules, among `rule` and all it reads, that await an event."""
        names = (rule, *self.signature(rule).rules) if self._pending else ()
        return [self._pending[name] for name in names if name in self._pending]

    def dated(self, rule: str) -> Mapping[str, str]:
        """Those among `rule` and the rules that it reads which are `dated_by` an input, with it."""
        if rule not in self._dated:
            found = {}
            for name in (rule, *self.signature(rule).rules):
                own = self._rules[name].dated_by if name in self._rules else None
                if dated_by := own or self.book.dated_by.get(name):
                    found[name] = dated_by
            self._dated[rule] = found
        return self._dated[rule]

    def verdict(self, rule: str) -> str:
        """What true means for `rule`. Without a text, it is what the rule's last text says."""
        if rule in self._rules:
            return self._rules[rule].verdict
        return [text for text in self.book.texts if text.id == rule][-1].verdict

    @cached_property
    def fingerprint(self) -> str:
        """A digest of what decides answers; titles, notes, examples and unread inputs do not."""
        from fwbrules.engine.fingerprint import fingerprint

        own = {name: rule for name, rule in self._rules.items() if name not in self.book.migrated}
        of_rules = fingerprint(self.book, own, self._possible())
        return with_obligations(of_rules, self.book, self.obligations.stated)

    @cached_property
    def obligations(self) -> ObligationsInForce:
        applied = (change for change, status in self._entries if status is ChangeState.APPLIED)
        pending = (change for change, status in self._entries if status is ChangeState.PENDING)
        return folded(applied, pending)

    def _possible(self) -> dict[str, list[Rule]]:
        """For each rule that awaits an event, the texts that may be in force."""
        begun = [
            c for c, status in self._entries if status in (ChangeState.APPLIED, ChangeState.PENDING)
        ]
        return {n: [c.rules[n] for c in begun if n in c.rules] for n in self._pending}

    def fingerprints(self, rule: str) -> tuple[str, Mapping[str, str]]:
        """The digest of `rule` with all that it rests on, and the digest of each of those."""
        if rule not in self._fingerprints:
            from fwbrules.engine.fingerprint import fingerprints

            absent = {name: absence.kind for name, absence in self.absent.items()}
            found = fingerprints(self.book, self._rules, self._possible(), absent, rule)
            self._fingerprints[rule] = found
        return self._fingerprints[rule]


def _fold(entries: Timeline) -> dict[str, Text | Absence]:
    """The state of each rule, once the changes have been applied in turn."""
    # Rules keep the order in which they were first stated.
    first = _first_statements([change for change, _ in entries])
    states: dict[str, Text | Absence] = {n: _unannounced(n, change) for n, change in first.items()}
    known = [
        c for c, s in entries if s not in (ChangeState.UNANNOUNCED, ChangeState.PERHAPS_ANNOUNCED)
    ]
    for name, change in _first_statements(known).items():
        states[name] = _before_first_text(change.rules[name], change)
    for change, status in entries:
        if status is ChangeState.PERHAPS_ANNOUNCED:
            for name in states.keys() & {*change.rules, *change.repeals}:
                states[name] = _perhaps_changed(name, states[name], change)
        elif status is ChangeState.PENDING:
            states.update({n: _pending(n, change) for n in (*change.rules, *change.repeals)})
        elif status is ChangeState.APPLIED:
            undated = change.effective.kind == "unknown"
            states.update({n: _text(rule, change, undated) for n, rule in change.rules.items()})
            for name, repeal in change.repeals.items():
                reason = f"{name} is repealed ({change.effective}; {repeal.citation})"
                if change.basis == "inferred":
                    reason += f"; this is a reading: {change.note or 'the source does not say so'}"
                if change.draft:
                    reason += "; this is a draft, not law"
                states[name] = Absence("repealed", reason, change)
    return states


def _first_statements(changes: Sequence[Change]) -> dict[str, Change]:
    """The change that first states each rule."""
    first: dict[str, Change] = {}
    for change in sorted(changes, key=lambda change: change.effective.start({})):
        for name in change.rules:
            was = first.setdefault(name, change).effective
            if change.corrects and change.effective == was and was.kind == "by":
                first[name] = change
    return first


def _before_first_text(rule: Rule, change: Change) -> Text | Absence:
    if change.effective.kind == "by":
        return _text(rule, change, start_unknown=True)
    start = f"{change.effective}; {rule.citation}"
    if rule.new:
        return Absence("not_yet", f"{rule.id} is not yet in force (it starts {start})", change)
    return Absence("no_text", f"{rule.id} has no known text before its first ({start})", change)


def _unannounced(name: str, change: Change) -> Absence:
    reason = f"{name} was not yet known: {change.source.title} is known from {change.announced}"
    return Absence("not_yet" if change.rules[name].new else "no_text", reason, change)


def _perhaps_changed(name: str, state: Text | Absence, change: Change) -> Text | Absence:
    """The state of a rule that a change of unknown announcement may already have touched."""
    doubt = f"{change.source.title} has no date, and is read as unknown before {change.announced}"
    if isinstance(state, Absence):
        return Absence("no_text", f"{name} may have been announced: {doubt}", state.change)
    caveat = Caveat("inferred", f"{name}: {doubt}", name, doubt)
    return state._replace(caveats=(*state.caveats, caveat))


def _text(rule: Rule, change: Change, start_unknown: bool) -> Text:
    caveats = [draft(rule.id, change)] if change.draft else []
    if rule.basis == "inferred":
        caveats.append(reading(rule.id, rule.grounds))
    if start_unknown:
        day, source = change.effective.day, rule.citation.source.title
        known = f"; it is certain only from {day}" if day else ""
        doubt = f"the start of this text ({source}) is unknown{known}"
        caveats.append(Caveat("start_unknown", doubt, rule.id))
    return Text(rule, change, tuple(caveats))


def _pending(name: str, change: Change) -> Absence:
    event = change.effective.event
    reason = (
        f"{name} changes {change.effective} ({change.source.title}), and the event's date is not "
        f"known; supply it as events={{'{event}': DATE}} or --event {event}=DATE"
    )
    return Absence("pending", reason, change)


def _find_signature(book: Contents, texts: Mapping[str, Rule], name: str) -> Signature:
    """Raises `RulebookError` if two of the rules declare one input differently."""
    top = texts.get(name)
    declared = (top.inputs.get(name) if top else None) or book.inputs.get(name)
    inputs = {name: declared} if declared else {}
    if not top and (dated_by := book.dated_by.get(name, "")) in book.inputs:
        inputs[dated_by] = book.inputs[dated_by]  # its day may lie under a text of the rule
    rules: dict[str, None] = {}
    queue = deque([(top, frozenset[str]())] if top else [])
    seen = set(queue)
    while queue:
        rule, replaced = queue.popleft()
        if len(seen) > len(texts) + ceilings.RULE_APPLICATIONS:
            raise rule.place.fault(f"{name} applies rules in too many ways")
        for read, replacing, _ in rule.mentions():
            if read in replaced and not replacing:
                continue
            declared = None if replacing else rule.inputs.get(read) or book.inputs.get(read)
            if declared and inputs.setdefault(read, declared) != declared:
                raise declared.place.fault(
                    f"{name} reads the input {read} as declared both here and, differently, "
                    f"at {inputs[read].place}"
                )
            if read in book.rule_names:
                rules[read] = None
            if read in texts and (step := (texts[read], replaced.union(replacing))) not in seen:
                seen.add(step)
                queue.append(step)
    return Signature(inputs, tuple(rules))
