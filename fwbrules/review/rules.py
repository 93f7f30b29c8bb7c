"""What became of each rule between two versions of a book, and by which amendments."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from fwbrules.analysis.names import RuleInContext
from fwbrules.engine.rules import Rules
from fwbrules.model.bodies import AllOf, parts
from fwbrules.model.change import Change
from fwbrules.model.formula import Formula
from fwbrules.model.roles import Roles
from fwbrules.model.rule import Rule
from fwbrules.review.changes import Remark, Revision, RuleChange, changed_back
from fwbrules.review.details import Detail, only_became_known, statement, whole_statement
from fwbrules.review.differences import compare
from fwbrules.review.obligations import obligations_resting_on
from fwbrules.review.wording import in_words

# The nature of a change after which a rule has no text, by the reason why it has none.
_ENDINGS = {
    "repealed": "repealed",
    "not_yet": "not_yet_in_force",
    "no_text": "no_known_text",
    "missing": "removed",
}


def rule_changes(versions: Sequence[Rules]) -> tuple[list[RuleChange], list[Remark]]:
    """The changes from the first version to the last, in the order in which they took effect.

    The remarks are on what is worth knowing though it changes no answer.
    """
    old, new = versions[0], versions[-1]
    pairs = [(old, new), *_with_events_dated(old, new)]
    changes, remarks = [], list(_other_roles(old, new))
    for name in _rule_names(old, new):
        moves = _moves(name, versions)
        for earlier, later in pairs:
            before, after = _RuleState.of(earlier, name), _RuleState.of(later, name)
            if difference := _difference(before, after):
                change = _rule_change(before, after, difference, moves)
                stages = _stages(_RuleState.of(old, name), moves)
                changes.append(replace(change, sides=(old, new), stages=stages))
                break
        else:
            texts = _remarks(_RuleState.of(old, name), _RuleState.of(new, name), moves)
            remarks += (Remark(name, text) for text in texts)
    changes.sort(key=lambda change: change.steps[-1].effective.start(new.events))
    return changes, remarks


class _RuleState(NamedTuple):
    """How a rule stands. While it awaits an event, `rule` is the text that it will have."""

    name: str
    rules: Rules
    kind: str
    """`text`, `missing` (the book has no such rule), or the kind of its `Absence`."""
    rule: Rule | None = None
    change: Change | None = None

    @classmethod
    def of(cls, rules: Rules, name: str) -> "_RuleState":
        if text := rules.version.texts.get(name):
            return cls(name, rules, "text", text.rule, text.change)
        if absence := rules.absent.get(name):
            awaited = absence.change.rules.get(name) if absence.kind == "pending" else None
            return cls(name, rules, absence.kind, awaited, absence.change)
        return cls(name, rules, "missing")

    @property
    def text(self) -> RuleInContext | None:
        return RuleInContext(self.rule, self.rules) if self.rule else None

    @property
    def is_settled(self) -> bool:
        """Whether its change has taken effect, by stating the rule or by repealing it."""
        return self.kind in ("text", "repealed")

    @property
    def is_reading(self) -> bool:
        if self.rule:
            return self.rule.basis == "inferred"
        if self.change and self.kind == "repealed":
            return self.change.basis == "inferred"
        return False

    @property
    def refusal(self) -> type | None:
        """The kind of error with which the rule answers, for want of a text."""
        absence = self.rules.absent.get(self.name)
        return type(absence.error()) if absence else None

    def revision(self) -> Revision:
        assert self.change
        citation = (self.change.rules.get(self.name) or self.change.repeals[self.name]).citation
        return Revision.of(citation, self.change, self.rules.book, self.rules.events)


class _RuleDifference(NamedTuple):
    """These three fields of a `RuleChange`."""

    change: str
    nature: str
    details: tuple[Detail, ...]


def _rule_names(old: Rules, new: Rules) -> list[str]:
    """The rules of both books, topic by topic."""
    topics = (*new.book.topics.values(), *old.book.topics.values())
    return list(dict.fromkeys(name for names in topics for name in names))


def _with_events_dated(old: Rules, new: Rules) -> list[tuple[Rules, Rules]]:
    """Both versions under each date that an awaited event may have: all bear on today's answers."""

    def dated(rules: Rules, events: Mapping[str, date]) -> Rules:
        own = {
            event: day if day == date.max else min(day, rules.on)
            for event, day in events.items()
            if event in rules.book.events
        }
        return rules.book.on(rules.on, **rules.stance | {"events": {**own, **rules.events}})

    datings = {
        tuple(sorted(side.events.items()))
        for rules in (old, new)
        for name in rules.book.rule_names
        for side in rules.sides(name)
    }
    return [(dated(old, dict(d)), dated(new, dict(d))) for d in sorted(datings, reverse=True)]


def _moves(name: str, versions: Sequence[Rules]) -> list[_RuleState]:
    """Each state on the way in which a rule means something else than in the one before.

    Empty if there is nothing between the first version and the last.
    """
    path = [_RuleState.of(versions[0], name)]
    for rules in versions[1:]:
        state = _RuleState.of(rules, name)
        path += [*_replaced_by_correction(state, since=path[-1]), state]
    if len(path) == 2:
        return []
    return [after for before, after in pairwise(path) if _difference(before, after)]


def _replaced_by_correction(state: _RuleState, since: _RuleState) -> list[_RuleState]:
    """The texts that a correction replaces, as far as they came after `since`."""
    name, correction, changes = state.name, state.change, state.rules.book.changes
    if not (correction and correction.corrects and state.is_settled):
        return []
    places = [change.place for change in changes]
    first = 0
    if since.change and since.is_settled and since.change.place in places:
        first = places.index(since.change.place) + 1
    replaced = []
    for change in changes[first : changes.index(correction)]:
        if change.effective != correction.effective:
            continue
        if name in change.rules:
            replaced.append(_RuleState(name, state.rules, "text", change.rules[name], change))
        elif name in change.repeals:
            replaced.append(_RuleState(name, state.rules, "repealed", None, change))
    return replaced


def _difference(old: _RuleState, new: _RuleState) -> _RuleDifference | None:
    """None if the rule means the same on both sides."""
    awaiting = "awaiting_event" if new.kind == "pending" else None
    if old.text and new.text:
        details = compare(old.text, new.text)
        if not details and old.kind == new.kind:
            return None
        nature = "became_known" if only_became_known(details) else "amended"
        return _RuleDifference("changed", awaiting or nature, details)
    if new.rule:
        is_new = old.kind in ("not_yet", "repealed") or (old.kind == "missing" and new.rule.new)
        nature = "new" if is_new else "became_known"
        return _RuleDifference("added", awaiting or nature, whole_statement(new.rule))
    if old.rule:
        gone = tuple(detail.reversed() for detail in statement(old.rule.body))
        return _RuleDifference("repealed", awaiting or _ENDINGS[new.kind], gone)
    if old.kind != new.kind and (awaiting or (old.kind == "pending" and new.kind == "repealed")):
        return _RuleDifference("repealed", awaiting or "repealed", ())
    # A rule without a text takes the default from an input of its name.
    is_read = old.name in old.rules.book.input_names or "missing" not in (old.kind, new.kind)
    if is_read and old.refusal != new.refusal:
        return _RuleDifference("repealed", _ENDINGS[new.kind], ())
    return None


def _rule_change(
    old: _RuleState, new: _RuleState, difference: _RuleDifference, moves: Sequence[_RuleState]
) -> RuleChange:
    name = new.name
    text = new.rule or old.rule or next(each.rules[name] for each in new.rules.book.history(name))
    steps = tuple(_revisions(moves)) or ((new if new.change else old).revision(),)
    inferred = tuple(
        side
        for side, state in (("old", old), ("new", new))
        if state.is_reading or any(side in detail.inferred for detail in difference.details)
    )
    return RuleChange(
        rule=name,
        title=text.title,
        change=difference.change,
        nature=difference.nature,
        details=in_words(difference.details, old.text, new.text),
        affects=_affected(name, old.rules, new.rules),
        affected_obligations=obligations_resting_on(name, new.rules),
        steps=steps,
        inferred=inferred,
        verdict=text.verdict,
    )


def _stages(first: _RuleState, moves: Sequence[_RuleState]) -> tuple[RuleChange, ...]:
    """What each of several moves did. A corrected text was never law, and makes no stage."""
    if len(moves) < 2 or any(not move.change or move.change.corrects for move in moves):
        return ()
    stages = []
    for before, after in pairwise([first, *moves]):
        if difference := _difference(before, after):
            stage = _rule_change(before, after, difference, [after])
            stages.append(replace(stage, sides=(before.rules, after.rules)))
    return tuple(stages)


def _revisions(moves: Sequence[_RuleState]) -> Iterator[Revision]:
    earlier = None
    for move in moves:
        if not move.change:
            continue
        step, text = move.revision(), move.text
        if step.corrects and earlier and text:
            step = replace(step, corrected=in_words(compare(earlier, text), earlier, text))
        earlier = text
        yield step


def _affected(name: str, old: Rules, new: Rules) -> tuple[str, ...]:
    """A rule's readers now, and its former readers that are still there."""
    former = (reader for reader in old.dependents(name) if _RuleState.of(new, reader).rule)
    return tuple(dict.fromkeys((*new.dependents(name), *former)))


def _other_roles(old: Rules, new: Rules) -> Iterator[Remark]:
    """The rules that bind others than before, as far as both sides say whom."""
    old_roles, new_roles = Roles(old.book), Roles(new.book)
    for name in new:
        if name in old:
            was, now = old_roles.bound(old[name]), new_roles.bound(new[name])
            if was and now and was != now:
                yield Remark(name, f"binds others than before: {was} → {now}")


def _remarks(old: _RuleState, new: _RuleState, moves: Sequence[_RuleState]) -> Iterator[str]:
    """What is worth knowing of a rule that means the same on both sides."""
    if moves:
        yield changed_back(move.revision() for move in moves)
    before, after = old.rule, new.rule
    if not before or not after:
        return
    if _has_a_reading(after) and not _has_a_reading(before):
        why = f": {after.note}" if after.basis == "inferred" and after.note else ""
        yield f"is restated, now as a reading ({after.citation}){why}"
    elif _has_a_reading(before) and not _has_a_reading(after):
        yield f"is restated, no longer as a reading ({after.citation})"
    is_computed = any(isinstance(part, Formula) for part in parts(after.body))
    if is_computed and before.unit is not after.unit:
        was, now = (rule.unit.symbol if rule.unit else "none" for rule in (before, after))
        yield f"is restated, and the unit of its answer goes from {was} to {now}"
    if isinstance(before.body, AllOf) and isinstance(after.body, AllOf):
        names = sorted(condition.name for condition in after.body.conditions)
        if names != sorted(condition.name for condition in before.body.conditions):
            yield f"is restated, with its conditions now named {', '.join(names)}"


def _has_a_reading(rule: Rule) -> bool:
    return any(grounds.basis == "inferred" for grounds in rule.all_grounds())
