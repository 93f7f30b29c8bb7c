"""What a printed number may stand for."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from statistics import median_low
from typing import Any, NamedTuple

from fwbrules.loading.load import load
from fwbrules.xetra import days_of_month
from fwbrules.xetra.reports.content import QuotedDays, Report, Row
from fwbrules.xetra.reports.forms import NUMBERS, cell_text
from fwbrules.xetra.reports.layout import Column


class Span(NamedTuple):
    """The numbers from `low` to `high`."""

    low: Fraction
    high: Fraction

    def meets(self, other: "Span") -> bool:
        """Whether one number could lie behind both. 90.00 and 90.01 only touch, so they differ."""
        low, high = self & other
        return low < high or (low == high and (self.low == self.high or other.low == other.high))

    def __and__(self, other: "Span") -> "Span":
        return Span(max(self.low, other.low), min(self.high, other.high))

    def scaled(self, factor: Fraction) -> "Span":
        return Span(self.low * factor, self.high * factor)


def total(spans: Sequence[Span]) -> Span:
    return Span(Fraction(sum(s.low for s in spans)), Fraction(sum(s.high for s in spans)))


class Cell(NamedTuple):
    """A cell in its place. A number has the `span` of all that would be printed so."""

    report: Report
    row: Row
    column: Column
    span: Span | None

    @property
    def value(self) -> Any:
        return self.row[self.column.key]

    @property
    def text(self) -> str:
        return cell_text(self.column.figure, self.value) or "empty"

    @property
    def place(self) -> str:
        file = self.report.file or self.report.code
        return f"{file}:{self.row.line}" if self.row.line else file

    def agrees(self, other: "Cell") -> bool:
        if self.span and other.span:
            return self.span.meets(other.span)
        return bool(self._meant == other._meant)

    @property
    def _meant(self) -> object:
        """The exchange days so far are read as the same figure as those of the whole month."""
        if isinstance(self.value, QuotedDays):
            days = days_of_month(load("xetra"), self.report.day)
            if self.value.trading == sum(day <= self.report.day for day in days):
                return self.value._replace(trading=len(days))
        return self.value


def cells_of(report: Report) -> list[Mapping[str, Cell]]:
    """Each row's cells by column key."""
    usual = {column: _usual_places(report, column) for column in report.columns}
    return [
        {c.key: Cell(report, row, c, _span(c, row[c.key], places)) for c, places in usual.items()}
        for row in report.rows
    ]


def _places(number: Decimal) -> int:
    return -int(number.as_tuple().exponent)


def _usual_places(report: Report, column: Column) -> int:
    """A spreadsheet saves 90.00 as 90; the column's other cells still show the precision."""
    values = (row[column.key] for row in report.rows)
    return median_low([_places(value) for value in values if isinstance(value, Decimal)] or [0])


def _span(column: Column, value: Any, usual_places: int) -> Span | None:
    if value is None or column.figure.kind not in NUMBERS:
        return None
    number = Fraction(value)
    if column.figure.kind == "count":
        return Span(number, number)
    half = Fraction(1, 2 * 10 ** max(_places(value), usual_places))
    return Span(max(number - half, Fraction(0)), number + half)
