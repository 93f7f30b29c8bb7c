"""What a summary of changes says and in what order, alike in the terminal and in Markdown."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from fwbrules.analysis.scales import Term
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
_READINGS = {
    ("old",): "The earlier text is a reading of the sources.",
    ("new",): "This rests on a reading of the sources.",
    ("old", "new"): "Both texts are readings of the sources.",
}


def heading(diff: Changes) -> str:
    old, new = diff.old, diff.new
    copies = old.book.file != new.book.file
    if old.on == new.on and new.book.drafts and not (copies or old.book.drafts):
        return f"{new.book.title}: the effect of {_drafts(new)} on {new.when}"
    if old.on == new.on and old.known_on and not (copies or new.known_on or new.book.drafts):
        return f"{new.book.title}: {old.when} → with all that was announced later"
    return f"{new.book.title}: {_side(old, copies)} → {_side(new, copies)}"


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
    return f"{listed(clauses)}." if clauses else "No change in meaning."


def caveats(diff: Changes) -> list[Styled]:
    """Those of either side, and any gap of the book that lies between them."""
    first, last = sorted((diff.old.on, diff.new.on))
    gaps = (gap for gap in diff.new.book.gaps if gap.first <= last and first <= gap.last)
    found = [(c.code, c.text) for side in (diff.old, diff.new) for c in diff.caveats_of(side)]
    found += (("gap", str(gap)) for gap in gaps)
    return [Styled(f"Caveat, {code}: {text}", "warning") for code, text in dict.fromkeys(found)]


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


def scope(change: RuleChange) -> tuple[str, set[Term]]:
    """A line that says what all the regions share, and the terms that need not be repeated."""
    regions = [detail.region for detail in shown(change) if detail.region]
    first = regions[0] if len(regions) > 2 else ()
    common = (term for term in first if all(term in region for region in regions))
    shared = [term for term in common if not (term.banded or term.words)]
    bands = [[term.name for term in region if term.banded] for region in regions]
    unnamed = dict.fromkeys(spoken(names[0]) for names in bands if len(names) == 1)
    words = [f"for {', '.join(map(str, shared))}"] * bool(shared)
    words += [f"by {' or '.join(unnamed)}"] * bool(unnamed)
    line = ", ".join(words)
    return line and f"{line[0].upper()}{line[1:]}:", set(shared)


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
