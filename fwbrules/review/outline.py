"""What a memo says of a whole diff, and of each change beside its details."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from fwbrules.engine.rules import Rules
from fwbrules.prose.document import Styled
from fwbrules.prose.presentation import spoken
from fwbrules.prose.voice import listed
from fwbrules.review.detail import Detail
from fwbrules.review.direction import BECAME_KNOWN
from fwbrules.review.rule_changes import Changes, RuleChange

# The heading, and what is said of one such rule and of several.
SECTIONS = {
    "amended": ("Changed", "is changed", "are changed"),
    "new": ("New", "is new", "are new"),
    "repealed": ("Repealed", "is repealed", "are repealed"),
    "awaiting_event": ("Awaiting an event", "awaits an event", "await an event"),
    "not_yet_in_force": ("Not yet in force", "is not yet in force", "are not yet in force"),
    "no_known_text": ("Without a known text", "has no known text", "have no known text"),
    "removed": ("No longer in the book", "is no longer in the book", "are no longer in the book"),
    "became_known": ("Became known", "became known", "became known"),
}
_EFFECTS = {"stricter": "harder to meet", "looser": "easier to meet"}
_TESTS = ("condition", "exemption")
_WAYS: dict[tuple[str, str | None], str] = {
    ("condition", "added"): "stricter",
    ("condition", "dropped"): "looser",
    ("exemption", "added"): "looser",
    ("exemption", "dropped"): "stricter",
}
_READINGS = {
    ("old",): "The earlier text is a reading of the sources.",
    ("new",): "This rests on a reading of the sources.",
    ("old", "new"): "Both texts are readings of the sources.",
}


def heading(diff: Changes) -> str:
    old, new = diff.old, diff.new
    copies = old.book.file != new.book.file
    title = new.book.title + f" ({diff.role})" * bool(diff.role)
    if old.on == new.on and new.book.drafts and not (copies or old.book.drafts):
        return f"{title}: the effect of {_drafts(new)} on {new.when}"
    if old.on == new.on and old.known_on and not (copies or new.known_on or new.book.drafts):
        return f"{title}: {old.when} → with all that was announced later"
    return f"{title}: {_side(old, copies)} → {_side(new, copies)}"


def _side(rules: Rules, with_folder: bool) -> str:
    file = Path(rules.book.file)
    folder = f"{file.parent if file.name == 'book.yaml' else file} on " if with_folder else ""
    day = "any day" if rules.on == date.min else rules.when
    return f"{folder}{day}" + (f" with {_drafts(rules)}" if rules.book.drafts else "")


def _drafts(rules: Rules) -> str:
    return listed([Path(draft).name for draft in rules.book.drafts])


def tally(diff: Changes) -> str:
    counts = Counter(change.nature for change in diff.changes)
    clauses: list[str] = []
    for nature, (_, one, several) in SECTIONS.items():
        if count := counts[nature]:
            noun = "" if clauses else "rule " if count == 1 else "rules "
            clauses.append(f"{count} {noun}{one if count == 1 else several}")
    return listed(clauses) or "No change in meaning"


def caveats(diff: Changes) -> list[Styled]:
    """Those of either side, and any gap between them that bears on the rules compared."""
    first, last = sorted((diff.old.on, diff.new.on))
    found = {c.text: c.code for side in (diff.old, diff.new) for c in diff.caveats_of(side)}
    concerned = diff.asked.union(change.rule for change in diff.changes)
    for gap in (*diff.old.book.gaps, *diff.new.book.gaps):
        found.pop(str(gap), None)
        opens = first < gap.first and not diff.asked
        bears = opens or not gap.rules or concerned.intersection(gap.rules)
        if bears and gap.first <= last and first <= gap.last:
            titles = tuple(f"“{diff.title(rule)}”" for rule in gap.rules)
            found[str(gap._replace(rules=titles))] = "gap"
    return [Styled(f"Caveat, {spoken(code)}: {text}", "warning") for text, code in found.items()]


def ways(change: RuleChange) -> list[tuple[str, str]]:
    """Under which words a memo's lead names the rule, and with what aside."""
    if change.change != "changed":
        nature = change.nature
        if nature == "awaiting_event":
            nature = "new" if change.change == "added" else "repealed"
        return [(SECTIONS[nature][0].lower(), "")]
    details = [
        d for d in change.details if d.effect not in (BECAME_KNOWN, "added") or d.subject in _TESTS
    ]
    tests = {_WAYS[key] for d in details if (key := (d.subject, d.effect)) in _WAYS}
    effects = {_WAYS.get((detail.subject, detail.effect), detail.effect) for detail in details}
    # One test in place of another may be either, and a test may be that of a duty's beginning.
    found = [way for way in _EFFECTS if way in effects and len(tests) < 2]
    partly = ["not in every case"] * (len(effects) > 1)
    asides = ((way, ", ".join([_EFFECTS[way]] * (way in tests) + partly)) for way in found)
    return [(way, aside and f" ({aside})") for way, aside in asides] or [("changed", "")]


def part(detail: Detail) -> str:
    """What a detail is about, where it is too intricate to be told."""
    if detail.subject == "requirement":
        return "the inputs that it accepts change"
    if detail.subject not in _TESTS:
        return "the calculation changes" if detail.old or detail.effect else "it is a calculation"
    name = f" “{spoken(detail.name)}”" if detail.name else ""
    return f"the {detail.subject}{name} " + (f"is {detail.effect}" if detail.effect else "changes")


def shown(change: RuleChange) -> list[Detail]:
    """Of a rule that is gone, only its figures or its duty are worth a reader's time."""
    if change.change == "repealed" and any(
        d.subject not in ("value", "duty") for d in change.details
    ):
        return []
    return [
        Detail("duty", None, d.new) if (d.subject, d.effect) == ("duty", BECAME_KNOWN) else d
        for d in change.details
    ]


def notes(change: RuleChange) -> Iterator[str]:
    for step in (step for step in change.steps if step.corrects):
        what = f" ({'; '.join(map(str, step.corrected))})" * bool(step.corrected)
        since = f", as known from {step.announced}" * bool(step.announced)
        yield f"{step.citation.source.title} corrects {step.corrects}{what}{since}."
    if change.nature == "awaiting_event" and change.change != "changed":
        yield f"The rule will be {change.change}."
    elif not change.details and change.change == "changed":
        yield "Its meaning stays the same."
    if change.nature == "became_known" and change.change == "added" and change.steps[-1].draft:
        yield "If the rule did not apply before, mark it 'new: true'."
    inferred = tuple(
        side for side in change.inferred if change.change == "changed" or side == "new"
    )
    if inferred:
        yield _READINGS[inferred]
