"""The memo as a terminal words it: short lines in place of tables and lists."""

from collections.abc import Collection, Iterator, Sequence

from fwbrules.analysis.scales import Term
from fwbrules.prose.document import Block, Heading, Indented, Inline, Styled, Tone, joined
from fwbrules.review import outline
from fwbrules.review.detail import Detail
from fwbrules.review.memo import Memo
from fwbrules.review.rule_changes import RuleChange

_EFFECTS: dict[str | None, Tone] = {"stricter": "worse", "looser": "better"}
_LONG = 70  # beyond this, the two sides are easier to compare one above the other


class Summary(Memo):
    def by_topic(self, rows: Sequence[tuple[str, Inline]]) -> Block:
        return Indented([(Styled(f"{topic}: ", "accent"), rules) for topic, rules in rows])

    def remarks(self) -> Iterator[Block]:
        return ((Styled(rule, "strong"), f" {text}") for rule, text in self.diff.remarks)

    def change(self, change: RuleChange) -> Iterator[Block]:
        steps = (f"{step.citation}; {step.start}{'; draft' * step.draft}" for step in change.steps)
        lines = [*(Styled(step, "quiet") for step in steps), *detail_lines(change)]
        lines += (Styled(note, "warning") for note in outline.notes(change))
        if change.affects:
            lines.append(Styled(f"Affects {', '.join(change.affects)}", "quiet"))
        yield from (Heading(3, f"{change.rule}: {change.title}"), Indented(lines))


def detail_lines(change: RuleChange) -> Iterator[Block]:
    scope, shared = outline.scope(change)
    if scope:
        yield scope
    for detail in outline.shown(change):
        lines = _detail(detail, shared)
        if any(detail.words):
            lines.append(Indented([Styled(f"as written: {detail.written}", "quiet")]))
        yield from [Indented(lines)] if scope and detail.region else lines


def _detail(detail: Detail, shared: Collection[Term]) -> list[Block]:
    where, (old, new) = detail.where(shared), detail.sides
    lead = where and f"{where}: "
    verdict = detail.verdict and Styled(detail.verdict, _EFFECTS.get(detail.effect, "accent"))
    if old is None or new is None:
        if detail.effect:
            return [(f"{where} ", verdict, f": {new or old or ''}")]
        was = "" if new is not None else "was: " if detail.subject == "duty" else "was "
        return [f"{lead}{was}{new or old or ''}"]
    if len(old + new) <= _LONG:
        return [joined(", ", [(lead, Styled(old, "quiet"), " → ", Styled(new, "strong")), verdict])]
    both: list[Block] = [("was: ", Styled(old, "quiet")), f"now: {new}"]
    if lead or verdict:
        return [(joined(", ", [where or detail.subject, verdict]), ":"), Indented(both)]
    return both
