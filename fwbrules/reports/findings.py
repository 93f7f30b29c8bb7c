"""What reconciling or comparing reports finds.

For some cells the sources allow two readings. The one that we do not write is no error.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from fwbrules.engine.caveat import Caveat
from fwbrules.loading.books import load
from fwbrules.reports.printed import Cell, PrintedFigures
from fwbrules.reports.report import Report

Outcome = Literal["agrees", "disagreement", "too_close", "not_checkable"]
STRESS = Caveat(
    "inferred",
    "the stress flag is read as judging the month so far, but the report description calls the "
    "rate daily, so it may judge the day",
)
RATING = Caveat(
    "inferred",
    "a single rating is read as beginning with A whenever the requirements are met (Guide §5.1), "
    "but the guide's table and the report description give B for a low AQTB",
)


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
    """A finding on one cell."""
    place = cell.report.file, cell.row.line, cell.row.isin, cell.column.key
    return Finding(outcome, *place, cell.text, tuple(expected), cause, citation, tuple(caveats))


def with_draft_caveats(findings: Iterable[Finding], reports: Sequence[Report]) -> list[Finding]:
    """Each finding on a report that was measured under a draft says so."""
    drafted = {report.file: draft_caveat(report) for report in reports if report.draft}
    return [
        each._replace(caveats=(*each.caveats, drafted[each.file])) if each.file in drafted else each
        for each in findings
    ]


def draft_caveat(report: Report) -> Caveat:
    name = report.file or report.file_name
    return Caveat("draft", f"{name} was measured under what is not law: {report.draft}")


def day_and_month_differ(printed: PrintedFigures) -> bool:
    """Whether the two stressed rates may lie on different sides of the scheme's minimum."""
    minimum = printed.span("min_stressed_rate")
    sides = set()
    for period in ("day", "month"):
        if printed.value(f"{period}.stressed_time") == 0:
            sides.add(True)
        elif minimum and (rate := printed.span(f"{period}.stressed_rate")):
            sides.add(rate.high >= minimum.high)
    return len(sides) > 1


def reading_between(cell: Cell, other: Cell, rows: list[PrintedFigures]) -> Caveat | None:
    """The reading, if any, by which two reports may differ in this cell."""
    figure, texts = cell.column.figure, sorted((cell.text, other.text))
    if figure.name == "stress_violation" and "N" not in texts:
        return STRESS if any(map(day_and_month_differ, rows)) else None
    rest = cell.text[1:]
    if figure.kind == "rating" and texts == [f"A{rest}", f"B{rest}"]:
        rules = load("xetra").on(cell.report.day)
        ratios = (each.span("month.time_ratio") for each in rows)  # the bonus only adds to it
        grades = (rules.evaluate("quoting_time_grade", aqtb=r.low if r else 0) for r in ratios)
        return RATING if any(grade.value == "B" for grade in grades) else None
    return None
