"""Cells for which the sources allow two readings. The one that we do not write is no error."""

from fwbrules.engine.caveat import Caveat
from fwbrules.loading.load import load
from fwbrules.xetra.reports.intervals import Cell
from fwbrules.xetra.reports.printed import Figures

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


def day_and_month_differ(printed: Figures) -> bool:
    """Whether the two stressed rates may lie on different sides of the scheme's minimum."""
    minimum = printed.span("min_stressed_rate")
    sides = set()
    for period in ("day", "month"):
        if printed.value(f"{period}.stressed_time") == 0:
            sides.add(True)
        elif minimum and (rate := printed.span(f"{period}.stressed_rate")):
            sides.add(rate.high >= minimum.high)
    return len(sides) > 1


def reading_between(cell: Cell, other: Cell, rows: list[Figures]) -> Caveat | None:
    """The reading, if any, by which two reports may differ in this cell."""
    figure, texts = cell.column.figure, sorted((cell.text, other.text))
    if figure.name == "stress_violation" and "N" not in texts:
        return STRESS if any(map(day_and_month_differ, rows)) else None
    if figure.kind == "rating" and texts == [letter + cell.text[1:] for letter in "AB"]:
        rules = load("xetra").on(cell.report.day)
        ratios = (each.span("month.time_ratio") for each in rows)  # the bonus only adds to it
        grades = (rules.evaluate("quoting_time_grade", aqtb=r.low if r else 0) for r in ratios)
        return RATING if any(grade.value == "B" for grade in grades) else None
    return None
