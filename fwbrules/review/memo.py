"""A diff as a memo for one who knows no identifier: in a terminal, on paper or on the site."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from fwbrules.analysis.names import Wording
from fwbrules.prose import document as doc
from fwbrules.prose.document import Block, Heading, Indented, Inline, Items, Styled, joined
from fwbrules.prose.presentation import spoken
from fwbrules.prose.sentences import capitalised
from fwbrules.prose.voice import listed
from fwbrules.review import outline
from fwbrules.review.grids import overlay
from fwbrules.review.rule_changes import Changes, RuleChange, Step
from fwbrules.review.telling import TONES, Telling
from fwbrules.review.witness import bears_on, is_own, sample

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
        yield Heading(1, outline.heading(self.diff))
        yield from self.body()

    def body(self) -> Iterator[Block]:
        told = [c for c in self.diff.changes if self.became_known or _is_news(c)]
        untold = [change for change in self.diff.changes if change not in told]
        flag = " (--became-known lists them)" * (bool(untold) and not self.folds)
        yield f"{outline.tally(self.diff)}{flag}."
        yield from outline.caveats(self.diff)
        is_backwards = self.diff.new.on < self.diff.old.on
        yield from [Styled(_BACKWARDS, "warning")] if is_backwards else self.lead()
        for nature, (title, *_) in outline.SECTIONS.items():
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
                for way, aside in outline.ways(change):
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
            is_gone = change.change == "repealed" and len(outline.shown(change)) < 2
            is_listed = nature in ("became_known", "no_known_text") and change.change != "changed"
            if is_listed and len(changes) > _MOST_TOLD and not change.steps[-1].draft:
                brief.append((self.rule(change.rule), " – ", self.sources(change)))
            elif is_gone and not any(
                d.region or d.subject == "duty" for d in outline.shown(change)
            ):
                was = "".join(f", which was {detail.old}" for detail in outline.shown(change))
                told = self.rule(change.rule), f"{was} – ", self.sources(change)
                brief.append(joined(" ", [told, *outline.notes(change)]))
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
        yield Styled(joined(" ", [self.sources(change), *outline.notes(change)]), "quiet")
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
        details = outline.shown(change)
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
            parts = capitalised(listed([*dict.fromkeys(map(outline.part, folded))]))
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


def _start(step: Step) -> str:
    if not (event := step.effective.event):
        return step.start
    if step.day:
        return f"from {step.day}, after the event “{spoken(event)}”"
    return f"on the event “{spoken(event)}”, not before {step.effective.day}"
