"""A diff as a memo for one who knows no identifier: in a terminal, on paper or on the site."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from fwbrules.analysis.names import Wording
from fwbrules.engine.rules import Rules
from fwbrules.prose import document as doc
from fwbrules.prose.document import Block, Heading, Indented, Inline, Items, Styled, joined
from fwbrules.prose.presentation import spoken
from fwbrules.prose.sentences import capitalised
from fwbrules.prose.voice import listed
from fwbrules.review.changes import Changes, Revision, RuleChange
from fwbrules.review.details import BECAME_KNOWN, Detail
from fwbrules.review.witness import bears_on, is_own, sample
from fwbrules.review.wording import TONES, Telling, overlay

# What a memo says of a whole diff, and of each change beside its details.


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


_MOST_NAMED, _MOST_TOLD = 2, 6
_BACKWARDS = "This looks back in time: each change leads from the later text to the earlier one."


@dataclass
class Memo:
    """`link` gives the address of a rule. `formulas` adds each rule's id and its formulas, and
    `became_known` the rules that merely became known. `folds` is for a page whose reader cannot
    ask for more: it holds the calculations, folded."""

    diff: Changes
    link: Callable[[str], str | None] | None = None
    formulas: bool = False
    became_known: bool = False
    folds: bool = False

    def blocks(self) -> Iterator[Block]:
        yield Heading(1, heading(self.diff))
        yield from self.body()

    def body(self) -> Iterator[Block]:
        told = [c for c in self.diff.changes if self.became_known or _is_news(c)]
        untold = [change for change in self.diff.changes if change not in told]
        flag = " (--became-known lists them)" * (bool(untold) and not self.folds)
        yield f"{tally(self.diff)}{flag}."
        yield from caveats(self.diff)
        is_backwards = self.diff.new.on < self.diff.old.on
        yield from [Styled(_BACKWARDS, "warning")] if is_backwards else self.lead()
        for nature, (title, *_) in SECTIONS.items():
            if changes := [change for change in told if change.nature == nature]:
                yield Heading(2, title)
                yield from self.section(nature, changes)
        if self.diff.remarks:
            yield Heading(2, "Remarks")
            yield Items([("“", self.rule(rule), f"” {text}") for rule, text in self.diff.remarks])
        if untold and self.folds:
            yield doc.Fold("The rules that became known", [*self.section("became_known", untold)])

    def lead(self) -> Iterator[Block]:
        """From when, by which source, and what got stricter or looser."""
        stages: dict[str, list[RuleChange]] = {}
        for change in filter(_is_news, self.diff.changes):
            first, *later = dict.fromkeys(map(_start, change.steps))
            start = ", then ".join([first, *later]) + ", taken together" * bool(later)
            stages.setdefault(start, []).append(change)
        for start, changes in stages.items():
            steps = [step for change in changes for step in change.steps]
            sources = dict.fromkeys(
                (
                    doc.web_link(s.citation.source.title, s.citation.source.url),
                    ", a draft" * s.draft,
                )
                for s in steps
            )
            yield from ("", (Styled(capitalised(start), "strong"), " – ", joined("; ", sources)))
            yield from dict.fromkeys(step.note for step in steps if step.note)
            named: dict[str, list[Inline]] = {"stricter": [], "looser": [], "changed": []}
            for change in changes:
                for way, aside in ways(change):
                    named.setdefault(way, []).append((self.rule(change.rule), aside))
            labels = {
                way: Styled(f"{capitalised(way)}:", TONES.get(way, "strong")) for way in named
            }
            yield Items([(labels[w], " ", joined("; ", own)) for w, own in named.items() if own])

    def section(self, nature: str, changes: Sequence[RuleChange]) -> Iterator[Block]:
        if nature == "awaiting_event":
            yield self.awaited(changes)
        elif nature == "became_known":
            yield "The book does not say what applied before, so these may or may not be new."
        brief: list[Inline] = []
        full: list[Block] = []
        for change in changes:
            is_gone = change.change == "repealed" and len(shown(change)) < 2
            is_listed = nature in ("became_known", "no_known_text") and change.change != "changed"
            if is_listed and len(changes) > _MOST_TOLD and not change.steps[-1].draft:
                brief.append((self.rule(change.rule), " – ", self.sources(change)))
            elif is_gone and not any(d.region or d.subject == "duty" for d in shown(change)):
                was = "".join(f", which was {detail.old}" for detail in shown(change))
                told = self.rule(change.rule), f"{was} – ", self.sources(change)
                brief.append(joined(" ", [told, *notes(change)]))
            else:
                full += Heading(3, self.rule(change.rule)), Indented([*self.change(change)])
        yield from [Items(brief), *full] if brief else full

    def awaited(self, changes: Sequence[RuleChange]) -> Inline:
        events = self.diff.new.book.events
        names = dict.fromkeys(filter(None, (c.steps[-1].effective.event for c in changes)))
        told = "".join(f"The event: {events[n].rstrip('.')}. " for n in names if events[n])
        flags = doc.Code(" ".join(f"--event {name}=DATE" for name in names))
        return told, "What changes is undetermined until its day is given (", flags, ")."

    def rule(self, name: str) -> Inline:
        title, address = self.diff.title(name), self.link and self.link(name)
        named = doc.Link(title, address) if address else title
        return (named, " (", doc.Code(name), ")") if self.formulas else named

    def sources(self, change: RuleChange) -> Inline:
        """With the day of each, unless the lead gives one day for all."""
        has_stages = len({_start(s) for each in self.diff.changes for s in each.steps}) > 1
        steps = (
            (
                doc.web_link(str(s.citation), s.citation.source.url),
                f", {_start(s)}" * (has_stages or change.nature == "became_known"),
                " (draft)" * s.draft,
            )
            for s in change.steps
        )
        return joined("; then ", steps), "."

    def change(self, change: RuleChange) -> Iterator[Block]:
        yield Styled(joined(" ", [self.sources(change), *notes(change)]), "quiet")
        if sides := change.texts():
            yield from self._differences(change, sides)
        if affected := change.affects:
            is_whole = len(affected) <= _MOST_NAMED + 1 or self.formulas or self.link or self.folds
            named = affected if is_whole else affected[:_MOST_NAMED]
            more = len(affected) - len(named)
            rules = joined("; ", [*map(self.rule, named), f"and {more} more" * bool(more)])
            yield Styled(("Affects: ", rules, "."), "quiet")

    def _differences(self, change: RuleChange, sides: Sequence[Wording]) -> Iterator[Block]:
        telling = Telling(sides, formulas=self.formulas, page=bool(self.link) or self.folds)
        details = shown(change)
        is_amended, witness = len(sides) == 2 and change.computes, change.witness
        values = [detail for detail in details if detail.subject == "value"]
        if is_amended and values and (grid := overlay(sides[0], sides[1], values)):
            yield from telling.grid(grid, values)
            details = [detail for detail in details if detail not in values]
        folded = [] if self.formulas else telling.intricate(details)
        is_new = change.change == "added" and any(d.subject == "formula" for d in folded)
        given = (
            witness.inputs if witness else sample(sides[0].rules, change.rule) if is_new else None
        )
        if not witness:  # only what an example stands in for
            subjects = ("procedure", "value", "formula") if given else ("procedure",)
            folded = [detail for detail in folded if detail.subject in subjects]
        yield from telling.details([detail for detail in details if detail not in folded])
        if folded:
            *earlier, note = (side.rule.note for side in sides)
            parts = capitalised(listed([*dict.fromkeys(map(part, folded))]))
            hint = " (--formulas spells it out)" * (not self.link and not self.folds)
            yield joined(" ", [f"{parts}{hint}.", note if note and note not in earlier else ""])
        if given is not None and (given or folded):
            beneath = (c.rule for c in self.diff.changes if change.rule in c.affects and c.computes)
            also = [self.rule(name) for name in beneath if witness and bears_on(sides, name, given)]
            has_part = also and is_own(sides[0].rules, sides[1].rules, change.rule, given)
            how = f", {'together with' if has_part else 'owing to'} the change to “"
            yield telling.example(given), (how, joined("” and “", also), "”") if also else ""
        elif is_amended and details and not witness:
            yield "No case was found in which the answer differs."
        if self.folds and (spelt := [d for d in folded if d.subject != "procedure"]):
            yield doc.Fold("In full", [*telling.details(spelt)])


def _is_news(change: RuleChange) -> bool:
    """Whatever a draft states is, even a rule that it does not mark as new."""
    return change.nature != "became_known" or change.steps[-1].draft


def _start(step: Revision) -> str:
    if not (event := step.effective.event):
        return step.start
    if step.day:
        return f"from {step.day}, after the event “{spoken(event)}”"
    return f"on the event “{spoken(event)}”, not before {step.effective.day}"
