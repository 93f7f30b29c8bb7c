"""A diff as Markdown, for a pull request, a memo or the site."""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from fwbrules.analysis.scales import Term
from fwbrules.prose import markup
from fwbrules.prose.markup import code, escape
from fwbrules.review import outline
from fwbrules.review.comparison import Diff, RuleChange, Step
from fwbrules.review.detail import Detail

_FORMULAS = ("formula", "condition", "exemption", "requirement", "procedure", "argument")


def memo(diff: Diff, level: int, title: bool, link: Callable[[str], str | None] | None) -> str:
    writer = _Writer(level, link)
    blocks = [writer.heading(0, escape(outline.heading(diff)))] * title
    return "\n\n".join([*blocks, *writer.blocks(diff)]) + "\n"


class _Writer(NamedTuple):
    level: int
    link: Callable[[str], str | None] | None

    def heading(self, depth: int, text: str) -> str:
        return f"{'#' * min(self.level + depth, 6)} {text}"

    def rule(self, name: str) -> str:
        address = self.link and self.link(name)
        return f"[{code(name)}]({address})" if address else code(name)

    def blocks(self, diff: Diff) -> Iterator[str]:
        yield outline.tally(diff)
        yield from map(escape, outline.caveats(diff))
        for section in outline.sections(diff):
            yield self.heading(1, section.title)
            if section.explanation:
                yield escape(section.explanation)
            for change in section.in_full:
                yield from self.change(change)
            for source, topics in section.in_brief.items():
                yield self.heading(2, escape(source))
                rows = ([escape(topic), self.briefly(each)] for topic, each in topics.items())
                yield markup.table(["Topic", "Rules"], rows)
        if diff.remarks:
            yield self.heading(1, "Same meaning")
            yield "\n".join(f"- {self.rule(rule)} {escape(text)}" for rule, text in diff.remarks)

    def briefly(self, changes: list[RuleChange]) -> str:
        return ", ".join(f"{self.rule(c.rule)} ({escape(c.citation.section)})" for c in changes)

    def change(self, change: RuleChange) -> Iterator[str]:
        yield self.heading(2, escape(change.title))
        yield f"{self.rule(change.rule)}: {'; then '.join(map(_step, change.steps))}."
        scope, shared = outline.scope(change)
        details = outline.shown(change)
        yield from [escape(scope)] if scope else ()
        if regional := [detail for detail in details if _fits_a_row(detail)]:
            columns = {
                "Where": [escape(detail.where(shared)) for detail in regional],
                "Before": [_sides(detail)[0] for detail in regional],
                "After": [_sides(detail)[1] for detail in regional],
                "Effect": [escape(detail.verdict) for detail in regional],
            }
            columns = {name: cells for name, cells in columns.items() if any(cells)}
            yield markup.table(list(columns), zip(*columns.values(), strict=True))
        if others := [_item(detail, shared) for detail in details if not _fits_a_row(detail)]:
            yield "\n".join(others)
        closing = [escape(note) for note in outline.notes(change)]
        if change.affects:
            closing.append(f"Affects {', '.join(map(self.rule, change.affects))}.")
        yield from [" ".join(closing)] if closing else ()


def _step(step: Step) -> str:
    cited = markup.link(escape(step.citation), step.citation.source.url)
    return f"{cited}, {escape(step.start)}{' (draft)' * step.draft}"


def _sides(detail: Detail) -> list[str]:
    """Before and after; a formula that has words follows them."""
    sides = []
    for text, words in zip((detail.old, detail.new), detail.words, strict=True):
        shown = "" if text is None else code(text) if detail.subject in _FORMULAS else escape(text)
        sides.append(f"{escape(words)} ({shown})" if words and words != text else shown)
    return sides


def _fits_a_row(detail: Detail) -> bool:
    return bool(detail.region) and not any(detail.words)


def _item(detail: Detail, shared: Collection[Term]) -> str:
    where, verdict = escape(detail.where(shared)), escape(detail.verdict)
    old, new = _sides(detail)
    if old and new and (detail.subject == "duty" or any(detail.words)):
        lead = ", ".join(filter(None, (where, verdict and f"**{verdict}**")))
        head, indent = (f"- {lead}:\n", "    ") if lead else ("", "")
        return f"{head}{indent}- Before: {old}\n{indent}- After: {new}"
    if old and new:
        return f"- {where}{': ' * bool(where)}{old} → {new}" + f", **{verdict}**" * bool(verdict)
    lead = " ".join(filter(None, (where, f"**{verdict}**" if verdict else old and "was")))
    return f"- {lead}{': ' * bool(lead)}{old or new}"
