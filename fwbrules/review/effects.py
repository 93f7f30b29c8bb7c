"""The result of `impact`, and how it is put to a reader."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError
from fwbrules.model.source import Citation
from fwbrules.plurals import counted
from fwbrules.prose.document import (
    Block,
    Grid,
    Heading,
    Indented,
    Items,
    Styled,
    Tone,
    markdown,
    terminal,
)
from fwbrules.review import outline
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
_TONES: dict[str, Tone] = {"newly_failing": "worse", "newly_passing": "better"}


@dataclass(frozen=True)
class RowAnswer(Answer):
    """A row's answer under one version: `failures` has their figures, `caveats` only codes."""

    caveats: tuple[str, ...] = ()  # type: ignore[assignment]

    def to_dict(self) -> dict[str, Any]:
        names = ("outcome", "text", "failures", "caveats", "reason")
        return {name: getattr(self, name) for name in names}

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

    def __str__(self) -> str:
        what = f": {self.old} → {self.new}" if self.old else " itself changed"
        return f"{self.rule}{what} [{self.citation}]"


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
        why = [str(cause) for cause in self.causes]
        for answer, fails, lacks in ((self.old, "failed", "before"), (self.new, "fails", "now")):
            why += (f"{fails} {failure}" for failure in answer.failures)
            why += [f"{lacks}, {answer.reason}"] if answer.reason else []
        return why

    def to_dict(self) -> dict[str, Any]:
        return {
            "line": self.line,
            "isin": self.isin,
            "turn": self.turn,
            "old": self.old.to_dict(),
            "new": self.new.to_dict(),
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

    def summary(self) -> Iterator[Block]:
        yield from (Heading(1, outline.heading(self.diff)), self._subject)
        yield from outline.caveats(self.diff)
        for row in self.rows:
            name = f"line {row.line}" + (f", {row.isin}" if row.isin else "")
            turn = Styled(" → ".join(self._answers(row)), _TONES.get(row.turn, "strong"))
            yield from (Heading(3, (f"{name}: ", turn)), Indented(row.why))
        yield from [""] * bool(self.errors)
        yield from (Styled(f"line {e.line}: error: {e.message}", "bad") for e in self.errors)
        yield from ("", Styled(self.totals, "strong"))

    def memo(self) -> Iterator[Block]:
        yield from (*self.diff.memo(), Heading(2, self._subject), self.totals)
        rows = [[str(r.line), r.isin or "", *self._answers(r), "; ".join(r.why)] for r in self.rows]
        if rows:
            yield Grid(["Line", "ISIN", "Before", "After", "Why"], rows)
        if notes := [*(f"Line {e.line}: {e.message}" for e in self.errors), *self.warnings]:
            yield Items(notes)

    def lines(self) -> Iterator[terminal.Line]:
        return terminal.lines(self.summary())

    def to_markdown(self) -> str:
        """The memo of the changes, followed by the rows."""
        return markdown.render(self.memo()) + "\n"

    def _answers(self, row: RowChange) -> tuple[str, str]:
        """Before and after, without the caveats that the heading gives for all rows."""
        said = {caveat.code for side in (self.diff.old, self.diff.new) for caveat in side.caveats}
        return row.old.without(said), row.new.without(said)

    @property
    def _subject(self) -> str:
        return f"Impact on {self.rule}" + (f" in {self.file}" if self.file else "")

    def __str__(self) -> str:
        return terminal.plain(self.summary())

    def __iter__(self) -> Iterator[RowChange]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<Impact on {self.rule}: {len(self)} of {self.counts['rows']} rows>"
