"""A diff as a memo for a reader who knows no identifier: in a terminal, on paper or on the site."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from fwbrules.analysis.names import RuleInContext
from fwbrules.plurals import counted
from fwbrules.prose import document as doc
from fwbrules.prose.document import Block, Heading, Indented, Inline, Items, Styled, joined
from fwbrules.prose.presentation import spoken
from fwbrules.prose.sentences import capitalised
from fwbrules.prose.voice import listed
from fwbrules.review.changes import Changes, Revision, RuleChange
from fwbrules.review.details import BECAME_KNOWN, Detail
from fwbrules.review.examples import WordedExample
from fwbrules.review.memo_heading import subject_of, what_is_compared
from fwbrules.review.overlay import overlay
from fwbrules.review.witness import bears_on, is_own, sample
from fwbrules.review.wording import TONES, Wording, provision_lines


class _Nature(NamedTuple):
    """The heading of a section, and what is said of one such rule and of several."""

    heading: str
    one: str
    several: str


_SECTIONS = {
    "amended": _Nature("Changed", "is changed", "are changed"),
    "new": _Nature("New", "is new", "are new"),
    "repealed": _Nature("Repealed", "is repealed", "are repealed"),
    "awaiting_event": _Nature("Awaiting an event", "awaits an event", "await an event"),
    "not_yet_in_force": _Nature("Not yet in force", "is not yet in force", "are not yet in force"),
    "no_known_text": _Nature("Without a known text", "has no known text", "have no known text"),
    "removed": _Nature(
        "No longer in the book", "is no longer in the book", "are no longer in the book"
    ),
    "became_known": _Nature("Became known", "became known", "became known"),
}
_TESTS = ("condition", "exemption")
# Whether a test that is added or dropped makes a yes harder or easier to come by.
_A_YES_GETS: dict[tuple[str, str | None], str] = {
    ("condition", "added"): "harder",
    ("condition", "dropped"): "easier",
    ("exemption", "added"): "easier",
    ("exemption", "dropped"): "harder",
}
# What that means for a firm, by the rule's verdict: the label in the lead, and its aside.
_DIRECTION_OF_A_TEST = {
    ("met", "harder"): ("stricter", "harder to meet"),
    ("met", "easier"): ("looser", "easier to meet"),
    ("breach", "harder"): ("looser", "fewer cases are a breach"),
    ("breach", "easier"): ("stricter", "more cases are a breach"),
    ("none", "harder"): ("changed", "it holds in fewer cases"),
    ("none", "easier"): ("changed", "it holds in more cases"),
}
_READINGS = {
    ("old",): "The earlier text is a reading of the sources.",
    ("new",): "This rests on a reading of the sources.",
    ("old", "new"): "Both texts are readings of the sources.",
}
_BACKWARDS = "This looks back in time: each change leads from the later text to the earlier one."
_MOST_NAMED = 2  # of the rules that a change affects, in a terminal
_MOST_TOLD = 6  # beyond this, rules that merely became known are listed without their texts


@dataclass
class Memo:
    """A diff as a document.

    `link` gives the address of a rule. `formulas` adds each rule's id and its formulas, and
    `became_known` the rules that merely became known. `folds` is for a page whose reader cannot
    ask for more: it holds the calculations, folded.
    """

    diff: Changes
    link: Callable[[str], str | None] | None = None
    formulas: bool = False
    became_known: bool = False
    folds: bool = False

    @property
    def is_page(self) -> bool:
        return bool(self.link) or self.folds

    def blocks(self) -> Iterator[Block]:
        yield from self.head()
        yield from self.body()

    def head(self, *, in_stages: bool = False) -> Iterator[Block]:
        """The title, what is compared, the day of writing, and whether the rules still stand."""
        diff = self.diff
        book = diff.new.book
        title = f"{book.title} ({diff.role})" if diff.role else book.title
        yield Heading(1, f"{title}: {subject_of(diff, in_stages)}")
        written = f"Written on {book.day('today')}. This is not legal advice."
        yield Styled(f"{what_is_compared(diff, in_stages)} {written}", "quiet")
        for gap in diff.later_gaps:
            yield Styled(f"Later, from {gap.first}: {gap.note}", "warning")

    def body(self) -> Iterator[Block]:
        changes = self.diff.all_changes
        told = [change for change in changes if self.became_known or change.is_news]
        untold = [change for change in changes if change not in told]
        if untold and not self.folds:
            yield f"{tally(self.diff)} (--became-known lists them)."
        else:
            yield f"{tally(self.diff)}."
        yield from _caveats(self.diff)
        if self.diff.new.on < self.diff.old.on:
            yield Styled(_BACKWARDS, "warning")
        else:
            yield from self.lead()
        for nature, section in _SECTIONS.items():
            if own := [change for change in told if change.nature == nature]:
                yield Heading(2, section.heading)
                yield from self.section(nature, own)
        if self.diff.remarks:
            yield Heading(2, "Remarks")
            yield Items([("“", self.rule(rule), f"” {text}") for rule, text in self.diff.remarks])
        if untold and self.folds:
            yield doc.Fold("The rules that became known", [*self.section("became_known", untold)])

    def lead(self) -> Iterator[Block]:
        """From when, by which source, and what got stricter or looser."""
        by_start: dict[str, list[RuleChange]] = {}
        for change in (each for each in self.diff.all_changes if each.is_news):
            starts = list(dict.fromkeys(map(_start, change.steps)))
            start = ", then ".join(starts)
            if len(starts) > 1:
                start += ", taken together"
            by_start.setdefault(start, []).append(change)
        for start, changes in by_start.items():
            steps = [step for change in changes for step in change.steps]
            sources = dict.fromkeys(map(_source, steps))
            yield ""
            yield Styled(capitalised(start), "strong"), " – ", joined("; ", sources)
            yield from dict.fromkeys(self.note(step) for step in steps if step.note)
            yield self.by_direction(changes)

    def note(self, step: Revision) -> Inline:
        return step.note or ""

    def notes_in_the_lead(self) -> set[str | None]:
        news = (each for each in self.diff.all_changes if each.is_news)
        return {step.note for change in news for step in change.steps}

    def by_direction(self, changes: Sequence[RuleChange]) -> Items:
        named: dict[str, list[Inline]] = {"stricter": [], "looser": [], "changed": []}
        for change in changes:
            for label, aside in _labels(change):
                named.setdefault(label, []).append((self.rule(change.rule), aside))
        items: list[Inline] = []
        for label, rules in named.items():
            if rules:
                styled = Styled(f"{capitalised(label)}:", TONES.get(label, "strong"))
                items.append((styled, " ", joined("; ", rules)))
        return Items(items)

    def section(self, nature: str, changes: Sequence[RuleChange]) -> Iterator[Block]:
        """The rules of which a line says all, and then the others in full."""
        if nature == "awaiting_event":
            yield self.awaited(changes)
        elif nature == "became_known":
            yield "The book does not say what applied before, so these may or may not be new."
        is_a_long_list = nature in ("became_known", "no_known_text") and len(changes) > _MOST_TOLD
        brief: list[Inline] = []
        full: list[Block] = []
        for change in changes:
            if is_a_long_list and change.change != "changed" and not change.steps[-1].standing:
                brief.append((self.rule(change.rule), " – ", self.sources(change)))
            elif _is_gone_in_a_line(change):
                was = "".join(f", which was {detail.old}" for detail in worth_showing(change))
                line = self.rule(change.rule), f"{was} – ", self.sources(change)
                brief.append(joined(" ", [line, *_notes(change)]))
            else:
                full += Heading(3, self.rule(change.rule)), Indented([*self.change(change)])
        if brief:
            yield Items(brief)
        yield from full

    def awaited(self, changes: Sequence[RuleChange]) -> Inline:
        """Which events these changes wait for."""
        events = self.diff.new.book.events
        names = dict.fromkeys(filter(None, (c.steps[-1].effective.event for c in changes)))
        told = "".join(f"The event: {events[n].rstrip('.')}. " for n in names if events[n])
        flags = doc.Code(" ".join(f"--event {name}=DATE" for name in names))
        return told, "What changes is undetermined until its day is given (", flags, ")."

    def rule(self, name: str) -> Inline:
        title = self.diff.title(name)
        if name in self.diff.old.book.obligation_names | self.diff.new.book.obligation_names:
            title = f"The obligation “{title}”"
        address = self.link(name) if self.link else None
        named = doc.Link(title, address) if address else title
        return (named, " (", doc.Code(name), ")") if self.formulas else named

    def sources(self, change: RuleChange) -> Inline:
        """The citation of each step, with its day unless the lead gives one day for all."""
        starts = {_start(step) for each in self.diff.all_changes for step in each.steps}
        cited: list[Inline] = []
        for step in change.steps:
            parts = [doc.web_link(str(step.citation), step.citation.source.url)]
            if len(starts) > 1 or change.nature == "became_known":
                parts.append(f", {_start(step)}")
            if step.standing:
                parts.append(f" ({step.standing})")
            if step.is_reprint:
                parts.insert(0, "As reprinted in ")
            cited.append(tuple(parts))
        return joined("; then ", cited), "."

    def change(self, change: RuleChange) -> Iterator[Block]:
        """All that is said of one rule below its heading."""
        yield Styled(joined(" ", [self.sources(change), *_notes(change)]), "quiet")
        for stage in change.stages:
            yield Styled(f"{capitalised(_start(stage.steps[0]))}:", "strong")
            yield Indented([*self._stage(stage)])
        if change.stages:
            yield Styled("Taken together:", "strong")
            yield Indented([*self._differences(change)])
        elif change.is_obligation:
            yield from provision_lines(change.details)
        else:
            yield from self._differences(change)
        yield from self._affected(change)

    def _affected(self, change: RuleChange) -> Iterator[Inline]:
        """The rules and obligations that rest on a change. A terminal shows the first few."""
        rules = [self.rule(name) for name in change.affects]
        obligations = [self.diff.title(name) for name in change.affected_obligations]
        if not (self.is_page or self.formulas) and len(rules) > _MOST_NAMED + 1:
            more = f"and {len(rules) - _MOST_NAMED} more"
            if obligations:
                more += f", with {counted(len(obligations), 'obligation')}"
            rules, obligations = [*rules[:_MOST_NAMED], more], []
        if rules:
            yield Styled(("Affects: ", joined("; ", rules), "."), "quiet")
        if obligations:
            yield Styled(f"Affects the measuring of: {'; '.join(obligations)}.", "quiet")

    def _stage(self, stage: RuleChange) -> Iterator[Block]:
        if stage.change == "repealed":
            yield "The rule is repealed."
        else:
            yield from self._differences(stage)

    def _differences(self, change: RuleChange) -> Iterator[Block]:
        sides = change.texts()
        if not sides:
            return
        wording = Wording(sides, formulas=self.formulas, page=self.is_page)
        details = worth_showing(change)
        is_amended = len(sides) == 2 and change.computes
        figures = [detail for detail in details if detail.subject == "value"]
        if is_amended and figures and (grid := overlay(sides[0], sides[1], figures)):
            yield from wording.grid(grid, figures)
            details = [detail for detail in details if detail not in figures]

        intricate = [] if self.formulas else wording.intricate(details)
        given: Mapping[str, Any] | None = None
        if change.witness:
            given = change.witness.inputs
        else:
            if change.change == "added" and any(d.subject == "formula" for d in intricate):
                given = sample(sides[0].rules, change.rule)
            # Only what an example can stand in for is left out.
            subjects = ("procedure", "value", "formula") if given else ("procedure",)
            intricate = [detail for detail in intricate if detail.subject in subjects]

        yield from wording.details([detail for detail in details if detail not in intricate])
        if intricate:
            yield self._in_short(intricate, wording)
        if given is not None:
            example = WordedExample(wording, given)
            if intricate or _adds_something(example, change):
                end = "" if example.is_short else "."
                yield example.told(), self._other_causes(change, sides, given), end
        elif is_amended and details and not change.witness:
            yield "No case was found in which the answer differs."
        if self.folds and (spelt := [each for each in intricate if each.subject != "procedure"]):
            yield doc.Fold("In full", [*wording.details(spelt)])

    def _in_short(self, intricate: Sequence[Detail], wording: Wording) -> Inline:
        """What the intricate details are about, and the rule's note if that is new."""
        subjects = dict.fromkeys(_subject_in_short(detail, wording) for detail in intricate)
        said = capitalised(listed(list(subjects)))
        if not self.is_page:
            said += " (--formulas spells it out)"
        *earlier_notes, note = (side.rule.note for side in wording.sides)
        return f"{said}. {note}" if note and note not in earlier_notes else f"{said}."

    def _other_causes(
        self, change: RuleChange, sides: Sequence[RuleInContext], given: Mapping[str, Any]
    ) -> Inline:
        """The changes beneath a rule that have a part in the answers of its example."""
        if not change.witness:
            return ""
        beneath = (c.rule for c in self.diff.changes if change.rule in c.affects and c.computes)
        others = [self.rule(name) for name in beneath if bears_on(sides, name, given)]
        if not others:
            return ""
        has_own_part = is_own(sides[0].rules, sides[1].rules, change.rule, given)
        how = "together with" if has_own_part else "owing to"
        return f", {how} the change to “", joined("” and “", others), "”"


def worth_showing(change: RuleChange) -> list[Detail]:
    """Of a rule that is gone, only its figures or its duty are worth a reader's time."""
    is_plain = all(detail.subject in ("value", "duty") for detail in change.details)
    if change.change == "repealed" and not is_plain:
        return []
    return [
        Detail("duty", None, d.new) if (d.subject, d.effect) == ("duty", BECAME_KNOWN) else d
        for d in change.details
    ]


def _is_gone_in_a_line(change: RuleChange) -> bool:
    """Whether a rule has ended that was at most one figure."""
    shown = worth_showing(change)
    if change.change != "repealed" or len(shown) > 1:
        return False
    return not any(detail.region or detail.subject == "duty" for detail in shown)


def _adds_something(example: WordedExample, change: RuleChange) -> bool:
    """Whether an example helps beside details that are all told."""
    if not example.values or example.is_refused:  # it would only show a choice that one side lacks
        return False
    only_values = all(each.subject in ("value", "input", "choices") for each in change.details)
    return example.is_short or not only_values


def tally(diff: Changes) -> str:
    """Such as "4 rules are changed and 2 are repealed"."""
    clauses: list[str] = []
    for noun, changes in (("rule", diff.changes), ("obligation", diff.obligations)):
        counts = Counter(change.nature for change in changes)
        natures = [nature for nature in _SECTIONS if counts[nature]]
        for nature in natures:
            count, section = counts[nature], _SECTIONS[nature]
            subject = counted(count, noun) if nature == natures[0] else str(count)
            clauses.append(f"{subject} {section.one if count == 1 else section.several}")
    return listed(clauses) or "No change in meaning"


def _caveats(diff: Changes) -> list[Styled]:
    """Those of either side, and any gap between them that bears on the rules compared."""
    first, last = sorted((diff.old.on, diff.new.on))
    codes = {c.text: c.code for side in (diff.old, diff.new) for c in diff.caveats_of(side)}
    concerned = diff.asked.union(change.rule for change in diff.changes)
    for gap in (*diff.old.book.gaps, *diff.new.book.gaps):
        codes.pop(str(gap), None)  # it is said below, with titles in place of ids
        opens_in_between = first < gap.first and not diff.asked
        bears = opens_in_between or not gap.rules or concerned.intersection(gap.rules)
        if bears and gap.first <= last and first <= gap.last:
            titles = tuple(f"“{diff.title(rule)}”" for rule in gap.rules)
            codes[str(gap._replace(rules=titles))] = "gap"
    return [Styled(f"Caveat, {spoken(code)}: {text}", "warning") for text, code in codes.items()]


def _start(step: Revision) -> str:
    event = step.effective.event
    if not event:
        return step.start
    if step.day:
        return f"from {step.day}, after the event “{spoken(event)}”"
    return f"on the event “{spoken(event)}”, not before {step.effective.day}"


def _source(step: Revision) -> Inline:
    source = step.citation.source
    linked = doc.web_link(source.title, source.url)
    if step.is_reprint:
        return "an amendment that is not known; its text is reprinted in ", linked
    if step.standing:
        return linked, ", a draft" if step.draft else ", adopted from outside the book"
    return linked


def _labels(change: RuleChange) -> list[tuple[str, str]]:
    """Under which words the lead names a rule, such as "stricter", each with its aside."""
    if change.change != "changed":
        nature = change.nature
        if nature == "awaiting_event":
            nature = "new" if change.change == "added" else "repealed"
        return [(_SECTIONS[nature].heading.lower(), "")]
    of_tests: dict[str, str] = {}
    effects: set[str | None] = set()
    for detail in change.details:
        if detail.subject == "verdict":  # which turns the meaning of all else
            return [("changed", " (what its answer means)")]
        if gets := _A_YES_GETS.get((detail.subject, detail.effect)):
            label, aside = _DIRECTION_OF_A_TEST[change.verdict, gets]
            of_tests[aside] = label
            effects.add(label)
        elif detail.effect not in (BECAME_KNOWN, "added"):
            effects.add(detail.effect)
    if len(of_tests) > 1:  # one test in place of another may go either way
        return [("changed", "")]
    labels: list[tuple[str, str]] = []
    for label in ("stricter", "looser", "changed"):
        if label in effects:
            asides = [aside for aside, own in of_tests.items() if own == label]
            if len(effects) > 1:
                asides.append("not in every case")
            labels.append((label, f" ({', '.join(asides)})" if asides else ""))
    return labels or [("changed", "")]


def _subject_in_short(detail: Detail, wording: Wording) -> str:
    """What a detail is about, where it is too intricate to be told."""
    if detail.subject == "requirement":
        return "it covers other cases"
    if detail.subject not in _TESTS:
        return "the calculation changes" if detail.old or detail.effect else "it is a calculation"
    subject = f"the {detail.subject}"
    if detail.name:
        subject += f" “{wording.part(detail.name)}”"
    return f"{subject} is {detail.effect}" if detail.effect else f"{subject} changes"


def _notes(change: RuleChange) -> Iterator[str]:
    """The sentences that follow the citation of a change."""
    for step in change.steps:
        if step.corrects:
            said = f"{step.citation.source.title} corrects {step.corrects}"
            if step.corrected:
                said += f" ({'; '.join(map(str, step.corrected))})"
            yield f"{said}, as known from {step.announced}." if step.announced else f"{said}."
    if change.nature == "awaiting_event" and change.change != "changed":
        yield f"The rule will be {change.change}."
    elif not change.details and change.change == "changed":
        yield "Its meaning stays the same."
    if change.nature == "became_known" and change.change == "added" and change.steps[-1].standing:
        yield "If the rule did not apply before, mark it 'new: true'."
    if change.change == "changed" and change.inferred:
        yield _READINGS[change.inferred]
    elif "new" in change.inferred:
        yield _READINGS[("new",)]
