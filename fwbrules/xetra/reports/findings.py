"""What reconciling or comparing reports finds."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.xetra.reports.intervals import Cell

Outcome = Literal["agrees", "disagreement", "too_close", "not_checkable"]


class Finding(NamedTuple):
    """The outcome of one check of one cell, or of a whole row or column."""

    outcome: Outcome
    file: str | None
    line: int | None
    isin: str | None
    column: str | None
    printed: str | None = None
    expected: tuple[str, ...] = ()
    """What should be printed; several if it cannot be narrowed down."""
    cause: str = ""
    citation: str | None = None
    caveats: tuple[Caveat, ...] = ()

    @property
    def place(self) -> tuple[object, ...]:
        return self.file, self.line, self.isin, self.column

    def to_dict(self) -> dict[str, Any]:
        caveats = [caveat._asdict() for caveat in self.caveats]
        return self._asdict() | {"expected": list(self.expected), "caveats": caveats}


def finding(
    outcome: Outcome,
    cell: Cell,
    cause: str = "",
    expected: Iterable[str] = (),
    citation: str | None = None,
    caveats: Iterable[Caveat] = (),
) -> Finding:
    place = cell.report.file, cell.row.line, cell.row.isin, cell.column.key
    return Finding(outcome, *place, cell.text, tuple(expected), cause, citation, tuple(caveats))
