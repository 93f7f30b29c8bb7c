"""The result of `impact`, and how it is put to a reader."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError
from fwbrules.model.source import Citation
from fwbrules.plurals import counted
from fwbrules.prose import document as doc
from fwbrules.prose.document import Block, Heading, Items, Styled, markdown, terminal
from fwbrules.prose.presentation import spoken
from fwbrules.review.comparison import Diff

_TURNS = {
    "newly_failing": "newly failing",
    "newly_passing": "newly passing",
    "other_value": "with another value",
    "newly_answered": "newly answered",
    "unanswered": "left without an answer",
    "failing_otherwise": "still failing, on other conditions",
    "unchanged": "unchanged",
    "never_answered": "without an answer under either",
    "error": "with an error",
}
_SAMPLES, _MOST_LISTED = 5, 15
_TONES: dict[str, doc.Tone] = {"newly_failing": "worse", "newly_passing": "better"}


@dataclass(frozen=True)
class RowAnswer(Answer):
    """A row's answer under one version: `failures` has their figures, `caveats` only codes."""

    caveats: tuple[str, ...] = ()  # type: ignore[assignment]
    _fields = ("outcome", "text", "failures", "caveats", "reason")

    def without(self, said: Collection[str]) -> str:
        """The answer with its caveats, except for those `said` of all rows."""
        own = [code for code in self.caveats if code not in said]
        return self.text + (f" (caveat: {', '.join(own)})" if own else "")

    def __str__(self) -> str:
        return self.without(())


class Cause(NamedTuple):
    """A changed rule behind a changed answer, with its two values for that row."""

    rule: str
    old: str | None
    new: str | None
    citation: Citation

    def told(self, name: str) -> str:
        return name + (f": {self.old} → {self.new}" if self.old else " itself changed")

    def __str__(self) -> str:
        return f"{self.told(self.rule)} [{self.citation}]"


class RowChange(NamedTuple):
    """A row whose answer changes."""

    line: int
    """Its line in the file, or its position among the mappings, from 1."""
    isin: str | None
    turn: str
    """`newly_failing`, `newly_passing`, `other_value`, `newly_answered` or `unanswered`."""
    old: RowAnswer
    new: RowAnswer
    causes: tuple[Cause, ...]
    cells: tuple[str, ...]
    """As in the file."""

    @property
    def why(self) -> list[str]:
        return [*map(str, self.causes), *self.failures]

    @property
    def failures(self) -> list[str]:
        """What fails or is lacking, before and after."""
        why: list[str] = []
        for answer, fails, lacks in ((self.old, "failed", "before"), (self.new, "fails", "now")):
            why += (f"{fails} {failure}" for failure in answer.failures)
            why += [f"{lacks}, {answer.reason}"] if answer.reason else []
        return why

    def to_dict(self) -> dict[str, Any]:
        return {
            "line": self.line,
            "isin": self.isin,
            "turn": self.turn,
            "old": self.old._asdict(),
            "new": self.new._asdict(),
            "causes": [cause._asdict() for cause in self.causes],
        }


@dataclass(frozen=True, repr=False)
class Impact:
    """The `rows` whose answer changes. It is true if there are any, and prints as a summary."""

    diff: Diff
    """The changes to the rule and to those that it rests on."""
    rule: str
    file: str | None
    header: tuple[str, ...]
    rows: tuple[RowChange, ...]
    errors: tuple[InputError, ...]
    """One for each row that could not be compared."""
    turns: Mapping[str, int]
    warnings: tuple[str, ...]
    caveats: tuple[Caveat, ...] = ()
    """Those of any row, under either version."""

    @property
    def counts(self) -> dict[str, int]:
        """All `rows`, those `changed`, and how many took each turn."""
        turns = {turn: self.turns.get(turn, 0) for turn in _TURNS}
        return {"rows": sum(turns.values()), "changed": len(self.rows), **turns}

    @property
    def totals(self) -> str:
        counts = self.counts
        parts = ", ".join(f"{counts[t]:,} {words}" for t, words in _TURNS.items() if counts[t])
        rows = counted(counts["rows"], "row")
        return f"The answer changes for {len(self.rows):,} of {rows}{': ' * bool(parts)}{parts}."

    def to_dict(self) -> dict[str, Any]:
        """Ready for `json.dumps`."""
        return {
            **self.diff.to_dict(),
            "rule": self.rule,
            "file": self.file,
            "rows": [row.to_dict() for row in self.rows],
            "errors": [{"line": error.line, "message": error.message} for error in self.errors],
            "counts": self.counts,
            "warnings": list(self.warnings),
        }

    def memo(self, **options: bool) -> Iterator[Block]:
        """Totals and a few rows, then the changes. `options` are those of `Diff.memo`."""
        heading, *changes = self.diff.memo(**options)
        subject = f"Impact on “{self.diff.title(self.rule)}”" + f" in {self.file}" * bool(self.file)
        yield from (heading, subject, Styled(self.totals, "strong"))
        by_cause = ((self._named(cause), row) for row in self.rows for cause in row.causes)
        yield from _totals("Cause", by_cause)
        yield from _totals("Instrument", ((row.isin, row) for row in self.rows if row.isin))
        if samples := self._samples():
            some = f"{len(samples)} of the {len(self):,} rows (CSV and JSON have all)"
            yield Heading(2, some if len(samples) < len(self) else "The rows")
        for row in samples:
            name = f"Line {row.line}" + (f", {row.isin}" if row.isin else "")
            turn = Styled(" → ".join(self._answers(row)), _TONES.get(row.turn, "strong"))
            why = [*(cause.told(self.diff.title(cause.rule)) for cause in row.causes)]
            yield from ((f"{name}: ", turn), doc.Indented([*why, *map(spoken, row.failures)]))
        if self.errors:
            yield Heading(2, "Errors" if len(self.errors) <= _MOST_LISTED else "The first errors")
            yield Items([f"line {e.line}: error: {e.message}" for e in self.errors[:_MOST_LISTED]])
        yield from (Heading(2, "What changes in the rules"), *changes)

    def _named(self, cause: Cause) -> str:
        return f"{self.diff.title(cause.rule)} [{cause.citation}]"

    def _samples(self) -> list[RowChange]:
        """One row for each turn and set of causes before a second of any."""
        kinds = {(r.turn, *(c.rule for c in r.causes)): r for r in reversed(self.rows)}
        rows = {row.line: row for row in (*kinds.values(), *self.rows[:_SAMPLES])}
        return sorted([*rows.values()][:_SAMPLES], key=lambda row: row.line)

    def lines(self) -> Iterator[terminal.Line]:
        return terminal.lines(self.memo())

    def to_markdown(self) -> str:
        """The totals, a few rows and the memo of the changes."""
        return markdown.render([*self.memo(), Items(self.warnings)]) + "\n"

    def _answers(self, row: RowChange) -> tuple[str, str]:
        """Before and after, without the caveats that the heading gives for all rows."""
        said = {caveat.code for side in (self.diff.old, self.diff.new) for caveat in side.caveats}
        return row.old.without(said), row.new.without(said)

    def __str__(self) -> str:
        return terminal.plain(self.memo())

    def __iter__(self) -> Iterator[RowChange]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<Impact on {self.rule}: {len(self)} of {self.counts['rows']} rows>"


def _totals(what: str, rows: Iterable[tuple[str, RowChange]]) -> Iterator[Block]:
    """How many rows took each turn, for the groups with the most."""
    groups: dict[str, Counter[str]] = {}
    for name, row in rows:
        groups.setdefault(name, Counter())[row.turn] += 1
    turns = [turn for turn in _TURNS if any(own[turn] for own in groups.values())]
    ranked = sorted(groups.items(), key=lambda each: -each[1].total())
    if rest := [own for _, own in ranked[_MOST_LISTED:]]:
        ranked[_MOST_LISTED:] = [(f"{len(rest):,} more", sum(rest, Counter[str]()))]
    if ranked:
        cells = [[name, *(f"{own[turn]:,}" for turn in turns)] for name, own in ranked]
        header = [what, *(_TURNS[turn].capitalize() for turn in turns)]
        yield from ("", doc.Grid(header, cells, len(turns)))
