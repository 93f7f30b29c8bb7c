"""A diff as a document, for a pull request, a memo or the site."""

from collections.abc import Callable, Collection, Iterator, Sequence

from fwbrules.analysis.scales import Term
from fwbrules.prose.document import (
    Block,
    Code,
    Grid,
    Heading,
    Inline,
    Items,
    Link,
    Styled,
    joined,
    web_link,
)
from fwbrules.review import outline
from fwbrules.review.detail import Detail
from fwbrules.review.rule_changes import Changes, RuleChange, Step

_FORMULAS = ("formula", "condition", "exemption", "requirement", "procedure", "argument")
_MOST_IN_FULL = 6


class Memo:
    """The one walk over a diff. The terminal and the site each reword some of its parts."""

    def __init__(self, diff: Changes, link: Callable[[str], str | None] | None = None) -> None:
        self.diff, self.link = diff, link

    def blocks(self) -> Iterator[Block]:
        yield Heading(1, outline.heading(self.diff))
        yield from self.body()

    def body(self) -> Iterator[Block]:
        yield outline.tally(self.diff)
        yield from outline.caveats(self.diff)
        for nature, (title, *_) in outline.SECTIONS.items():
            if changes := [change for change in self.diff.changes if change.nature == nature]:
                yield Heading(2, title)
                yield from self.section(nature, changes)
        if self.diff.remarks:
            yield Heading(2, "Same meaning")
            yield from self.remarks()

    def section(self, nature: str, changes: Sequence[RuleChange]) -> Iterator[Block]:
        if nature == "awaiting_event":
            yield self.awaited(changes)
        elif nature == "became_known":
            yield "The book does not say what applied before, so these may or may not be new."
        many = nature in ("became_known", "no_known_text") and len(changes) > _MOST_IN_FULL
        topic_of = {name: t for t, names in self.diff.new.book.topics.items() for name in names}
        brief: dict[str, dict[str, list[Inline]]] = {}
        for change in changes:
            last = change.steps[-1]
            if many and change.change != "changed" and not last.draft:
                topics = brief.setdefault(f"{last.citation.source.title}, {last.start}", {})
                named = self.rule(change.rule), f" ({change.citation.section})"
                topics.setdefault(topic_of.get(change.rule, ""), []).append(named)
            else:
                yield from self.change(change)
        for source, topics in brief.items():
            yield Heading(3, source)
            yield self.by_topic([(topic, joined(", ", rules)) for topic, rules in topics.items()])

    def awaited(self, changes: Sequence[RuleChange]) -> str:
        events = self.diff.new.book.events
        names = dict.fromkeys(filter(None, (c.steps[-1].effective.event for c in changes)))
        told = "".join(f"{name}: {events[name].rstrip('.')}. " for name in names if events[name])
        return told + "What changes is undetermined until the event is dated (--event NAME=DATE):"

    def by_topic(self, rows: Sequence[tuple[str, Inline]]) -> Block:
        return Grid(["Topic", "Rules"], rows)

    def remarks(self) -> Iterator[Block]:
        yield Items([(self.rule(rule), f" {text}") for rule, text in self.diff.remarks])

    def rule(self, name: str) -> Inline:
        address = self.link and self.link(name)
        return Link(Code(name), address) if address else Code(name)

    def opening(self, name: str) -> Inline:
        """What stands before the sources of a change."""
        return self.rule(name)

    def cell(self, content: Inline) -> Inline:
        return content

    def change(self, change: RuleChange) -> Iterator[Block]:
        yield Heading(3, change.title)
        yield self.opening(change.rule), ": ", joined("; then ", map(_step, change.steps)), "."
        scope, shared = outline.scope(change)
        details = outline.shown(change)
        yield scope
        if regional := [detail for detail in details if _fits_a_row(detail)]:
            columns: dict[str, Sequence[Inline]] = {
                "Where": [detail.where(shared) for detail in regional],
                "Before": [self.cell(_sides(detail)[0]) for detail in regional],
                "After": [self.cell(_sides(detail)[1]) for detail in regional],
                "Effect": [detail.verdict for detail in regional],
            }
            columns = {name: cells for name, cells in columns.items() if any(cells)}
            yield Grid(list(columns), list(zip(*columns.values(), strict=True)))
        if others := [item for d in details if not _fits_a_row(d) for item in _items(d, shared)]:
            yield Items(others)
        affected = joined(", ", map(self.rule, change.affects))
        yield joined(" ", [*outline.notes(change), affected and ("Affects ", affected, ".")])


def _step(step: Step) -> Inline:
    cited = web_link(str(step.citation), step.citation.source.url)
    return cited, f", {step.start}{' (draft)' * step.draft}"


def _sides(detail: Detail) -> list[Inline]:
    """Before and after; a formula that has words follows them."""
    sides: list[Inline] = []
    for text, words in zip((detail.old, detail.new), detail.words, strict=True):
        shown = "" if text is None else Code(text) if detail.subject in _FORMULAS else text
        sides.append((f"{words} (", shown, ")") if words and words != text else shown)
    return sides


def _fits_a_row(detail: Detail) -> bool:
    return bool(detail.region) and not any(detail.words)


def _items(detail: Detail, shared: Collection[Term]) -> Sequence[Inline | Items]:
    where, verdict = detail.where(shared), detail.verdict and Styled(detail.verdict, "strong")
    old, new = _sides(detail)
    if old and new and (detail.subject == "duty" or any(detail.words)):
        lead, both = joined(", ", [where, verdict]), [("Before: ", old), ("After: ", new)]
        return [(lead, ":"), Items(both)] if lead else both
    if old and new:
        return [joined(": ", [where, joined(", ", [(old, " → ", new), verdict])])]
    return [joined(": ", [joined(" ", [where, verdict or (old and "was")]), old or new])]
