"""What became of each obligation between two versions of a book."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from fwbrules.engine.rules import Rules
from fwbrules.model.change import Change
from fwbrules.model.obligation import Obligation
from fwbrules.prose.obligations import Provision, provisions
from fwbrules.review.changes import Remark, Revision, RuleChange, changed_back
from fwbrules.review.details import Detail
from fwbrules.review.wording import voice_of


class ObligationState(NamedTuple):
    """An obligation's text in one version, or the text that it will have after an event."""

    text: Obligation | None
    rules: Rules
    awaits: Change | None = None

    @classmethod
    def of(cls, rules: Rules, name: str) -> "ObligationState":
        if change := rules.version.obligations.awaited.get(name):
            return cls(change.obligations.get(name), rules, change)
        return cls(rules.obligations.get(name), rules)

    def provisions(self) -> dict[str, Provision]:
        if self.text is None:
            return {}
        found = provisions(self.text, self.rules, voice_of(self.rules.book))
        return {provision.key: provision for provision in found}


def obligation_details(old: ObligationState, new: ObligationState) -> tuple[Detail, ...]:
    """A detail for each provision that differs; empty if the two mean the same."""
    before, after = old.provisions(), new.provisions()
    details = []
    for key in {**after, **before}:
        was, now = before.get(key), after.get(key)
        if was and now and was.written == now.written:
            continue
        effect = None
        if before and after and not (was and now):
            effect = "added" if now else "dropped"
        details.append(
            Detail(
                subject="provision",
                old=was.written if was else None,
                new=now.written if now else None,
                name=key,
                effect=effect,
                words=(was.sentence if was else None, now.sentence if now else None),
            )
        )
    return tuple(details)


def obligation_changes(versions: Sequence[Rules]) -> Iterator[RuleChange]:
    """The obligations that differ between the first of these versions and the last."""
    for name, old, new, steps in _paths(versions):
        if _differ(old, new):
            yield obligation_change(name, old, new, steps)


def obligation_remarks(versions: Sequence[Rules]) -> Iterator[Remark]:
    """The obligations that changed on the way, and changed back."""
    for name, old, new, steps in _paths(versions):
        if steps and not _differ(old, new):
            yield Remark(name, changed_back(steps))


def _paths(
    versions: Sequence[Rules],
) -> Iterator[tuple[str, ObligationState, ObligationState, list[Revision]]]:
    """Each obligation's first and last state, and the amendments that moved it in between."""
    changes = (*versions[-1].book.changes, *versions[0].book.changes)
    for name in dict.fromkeys(name for change in changes for name in change.obligations):
        states = [ObligationState.of(rules, name) for rules in versions]
        steps = [_revision(name, *pair) for pair in pairwise(states) if _differ(*pair)]
        yield name, states[0], states[-1], steps


def obligations_resting_on(rule: str, rules: Rules) -> tuple[str, ...]:
    """Those in force that name a rule, or one that reads it."""
    readers = {rule, *rules.dependents(rule)}
    is_shared = any(each.rule in readers for each in rules.book.measuring.mentions())
    return tuple(
        name
        for name, obligation in rules.obligations.items()
        if is_shared or any(each.rule in readers for each in obligation.mentions())
    )


def obligation_change(
    name: str, old: ObligationState, new: ObligationState, steps: Sequence[Revision]
) -> RuleChange:
    details = obligation_details(old, new)
    if new.text is None:
        change = "repealed"
        nature = _ending(name, new.rules)
    elif old.text is None:
        change, nature = "added", "new"
    else:
        change, nature = "changed", "amended" if details else "restated"
    if new.awaits:
        nature = "awaiting_event"
    elif old.awaits and nature == "restated":
        nature = "amended"
    text = new.text or old.text
    sides = {"old": old.text, "new": new.text}
    return RuleChange(
        rule=name,
        title=text.title if text else name,
        change=change,
        nature=nature,
        details=details,
        affects=(),
        steps=tuple(steps),
        inferred=tuple(side for side, own in sides.items() if own and own.basis == "inferred"),
        is_obligation=True,
    )


def _differ(old: ObligationState, new: ObligationState) -> bool:
    return bool(old.awaits) != bool(new.awaits) or bool(obligation_details(old, new))


def _repeal(name: str, rules: Rules) -> Change | None:
    """The last change that has repealed an obligation by the day of `rules`."""
    repeals = (change for change in rules.book.changes[::-1] if name in change.repealed_obligations)
    return next((c for c in repeals if c.effective.start(rules.events) <= rules.on), None)


def _ending(name: str, rules: Rules) -> str:
    """Why an obligation has no text, as the `nature` of a change."""
    if name not in rules.book.obligation_names:
        return "removed"
    return "repealed" if _repeal(name, rules) else "not_yet_in_force"


def _revision(name: str, old: ObligationState, new: ObligationState) -> Revision:
    """The change that leads to `new`; looking back or at another copy, the one that is undone."""
    for state in (new, old):
        rules = state.rules
        change = state.awaits or rules.version.obligations.changes.get(name) or _repeal(name, rules)
        if change:
            citation = (change.obligations.get(name) or change.repealed_obligations[name]).citation
            return Revision.of(citation, change, rules.book, rules.events)
    raise AssertionError(f"no change leads to or from {name}")
