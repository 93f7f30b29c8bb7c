"""An impact as a memo: its totals, a few of its rows, and then what changes in the rules."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from fwbrules.engine.answer import Answer, codes
from fwbrules.prose import document as doc
from fwbrules.prose.document import Block, Heading, Items, Styled
from fwbrules.prose.presentation import spoken
from fwbrules.review.causes import Cause
from fwbrules.review.memo import Memo

if TYPE_CHECKING:
    from fwbrules.review.impact import Impact, RowChange

# Each turn that a row's answer can take, in words.
TURNS = {
    "newly_failing": "newly failing",
    "newly_passing": "newly passing",
    "other_value": "with another value",
    "newly_answered": "newly answered",
    "unanswered": "left without an answer",
    "failing_otherwise": "still failing, on other conditions",
    "unchanged": "unchanged",
    "never_answered": "undetermined under both",
    "error": "with an error",
}
_TONES: dict[str, doc.Tone] = {"newly_failing": "worse", "newly_passing": "better"}
_SAMPLES = 5
_MOST_LISTED = 15


def impact_memo(impact: "Impact", **options: bool) -> Iterator[Block]:
    memo = Memo(impact.diff, None, **options)
    yield from memo.head()
    subject = f"Impact on “{impact.diff.title(impact.rule)}”"
    yield f"{subject} in {impact.file}" if impact.file else subject
    yield Styled(impact.totals, "strong")
    by_cause = ((_named(impact, cause), row) for row in impact.rows for cause in row.causes)
    yield from _totals("Cause", by_cause)
    yield from _totals("Instrument", ((row.isin, row) for row in impact.rows if row.isin))
    yield from _sample_rows(impact)
    yield from _undetermined_rows(impact)
    if impact.errors:
        yield Heading(2, "Errors" if len(impact.errors) <= _MOST_LISTED else "The first errors")
        yield Items([f"line {e.line}: error: {e.message}" for e in impact.errors[:_MOST_LISTED]])
    yield Heading(2, "What changes in the rules")
    yield from memo.body()


def _named(impact: "Impact", cause: Cause) -> str:
    return f"{impact.diff.title(cause.rule)} [{cause.citation}]"


def _undetermined_rows(impact: "Impact") -> Iterator[Block]:
    lines: dict[str, list[int]] = {}
    for row in impact.undetermined:
        lines.setdefault("; ".join(row.failures), []).append(row.line)
    if not lines:
        return
    yield Heading(2, "Undetermined under both versions")
    items = []
    for reason, (first, *more) in islice(lines.items(), _MOST_LISTED):
        others = f" and {len(more):,} more" if more else ""
        items.append(f"line {first}{others}: {reason}")
    if len(lines) > _MOST_LISTED:
        items.append("CSV and JSON have the other rows.")
    yield Items(items)


def _sample_rows(impact: "Impact") -> Iterator[Block]:
    samples = _samples(impact)
    if len(samples) < len(impact):
        yield Heading(2, f"{len(samples)} of the {len(impact):,} rows (CSV and JSON have all)")
    elif samples:
        yield Heading(2, "The rows")
    # The memo of the changes gives these caveats for all rows.
    said = {caveat.code for side in (impact.diff.old, impact.diff.new) for caveat in side.caveats}
    for row in samples:
        name = f"Line {row.line}, {row.isin}" if row.isin else f"Line {row.line}"
        turn = f"{_with_caveats(row.old, said)} → {_with_caveats(row.new, said)}"
        yield f"{name}: ", Styled(turn, _TONES.get(row.turn, "strong"))
        causes = [cause.told(impact.diff.title(cause.rule)) for cause in row.causes]
        yield doc.Indented([*causes, *map(spoken, row.failures)])


def _samples(impact: "Impact") -> list["RowChange"]:
    """One row for each turn and set of causes, before a second of any."""
    first_of_its_kind = {
        (row.turn, *(cause.rule for cause in row.causes)): row for row in reversed(impact.rows)
    }
    by_line = {row.line: row for row in (*first_of_its_kind.values(), *impact.rows[:_SAMPLES])}
    return sorted(list(by_line.values())[:_SAMPLES], key=lambda row: row.line)


def _with_caveats(answer: Answer, said: Collection[str]) -> str:
    """An answer with the codes of its caveats, except for those already `said`."""
    own = [code for code in codes(answer.caveats) if code not in said]
    return f"{answer.text} (caveat: {', '.join(own)})" if own else answer.text


def _totals(what: str, rows: Iterable[tuple[str, "RowChange"]]) -> Iterator[Block]:
    """How many rows took each turn, for the groups with the most."""
    groups: dict[str, Counter[str]] = {}
    for name, row in rows:
        groups.setdefault(name, Counter())[row.turn] += 1
    if not groups:
        return
    turns = [turn for turn in TURNS if any(own[turn] for own in groups.values())]
    ranked = sorted(groups.items(), key=lambda group: -group[1].total())
    if rest := [own for _, own in ranked[_MOST_LISTED:]]:
        ranked[_MOST_LISTED:] = [(f"{len(rest):,} more", sum(rest, Counter[str]()))]
    header = [what, *(TURNS[turn].capitalize() for turn in turns)]
    cells = [[name, *(f"{own[turn]:,}" for turn in turns)] for name, own in ranked]
    yield ""
    yield doc.Grid(header, cells, right=len(turns))
