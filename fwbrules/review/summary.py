"""A diff as lines of text. Each piece of a line names its style, for a terminal to use."""

from collections.abc import Collection, Iterable, Iterator

from fwbrules.analysis.scales import Term
from fwbrules.review import outline
from fwbrules.review.comparison import Diff, RuleChange
from fwbrules.review.detail import Detail

Line = list[tuple[str, str]]

_EFFECTS = {"stricter": "bold red", "looser": "bold green"}
_LONG = 70  # beyond this, the two sides are easier to compare one above the other


def lines(diff: Diff) -> Iterator[Line]:
    yield [(outline.heading(diff), "bold")]
    yield [(outline.tally(diff), "")]
    yield from ([(caveat, "yellow")] for caveat in outline.caveats(diff))
    for section in outline.sections(diff):
        yield from title(section.title)
        if section.explanation:
            yield [(section.explanation, "")]
        for change in section.in_full:
            yield from ([], *_change(change))
        for source, topics in section.in_brief.items():
            yield from ([], [(source, "bold")])
            for topic, changes in topics.items():
                names = ", ".join(f"{c.rule} ({c.citation.section})" for c in changes)
                yield [(f"  {topic}: ", "cyan"), (names, "")]
    if diff.remarks:
        yield from title("Same meaning")
        yield from ([(remark.rule, "bold"), (f" {remark.text}", "")] for remark in diff.remarks)


def plain(styled: Iterable[Line]) -> str:
    return "\n".join("".join(text for text, _ in line) for line in styled)


def title(text: str) -> list[Line]:
    return [[], [(text, "bold")], [("=" * len(text), "")]]


def _change(change: RuleChange) -> Iterator[Line]:
    yield [(f"{change.rule}: {change.title}", "bold")]
    for step in change.steps:
        yield [(f"  {step.citation}; {step.start}{'; draft' * step.draft}", "dim")]
    yield from detail_lines(change)
    yield from ([(f"  {note}", "yellow")] for note in outline.notes(change))
    if change.affects:
        yield [(f"  Affects {', '.join(change.affects)}", "dim")]


def detail_lines(change: RuleChange) -> Iterator[Line]:
    scope, shared = outline.scope(change)
    if scope:
        yield [(f"  {scope}", "")]
    for detail in outline.shown(change):
        indent = "    " if scope and detail.region else "  "
        yield from ([(indent, ""), *line] for line in _detail(detail, shared))
        if any(detail.words):
            yield [(f"{indent}  as written: {detail.written}", "dim")]


def _detail(detail: Detail, shared: Collection[Term]) -> Iterator[Line]:
    where, (old, new) = detail.where(shared), detail.sides
    lead = [(f"{where}: ", "")] if where else []
    verdict = [(", ", ""), (detail.verdict, _EFFECTS.get(detail.effect or "", "cyan"))]
    verdict = verdict if detail.verdict else []
    if old is None or new is None:
        if detail.effect:
            lead = [(f"{where} ", ""), verdict[1], (": ", "")]
        elif new is None:
            lead.append(("was: " if detail.subject == "duty" else "was ", ""))
        yield [*lead, (new or old or "", "")]
    elif len(old + new) > _LONG:
        if lead or verdict:
            yield [(where or detail.subject, ""), *verdict, (":", "")]
        indent = "  " if lead or verdict else ""
        yield from ([(f"{indent}was: ", ""), (old, "dim")], [(f"{indent}now: {new}", "")])
    else:
        yield [*lead, (old, "dim"), (" → ", ""), (new, "bold"), *verdict]
