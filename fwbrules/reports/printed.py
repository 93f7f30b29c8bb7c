"""The figures that the given reports print for one instrument, and what each may stand for."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from statistics import median_low
from typing import Any, NamedTuple

from fwbrules.loading.books import load
from fwbrules.reports.layout import ReportColumn, figures, layouts
from fwbrules.reports.report import (
    NUMBERS,
    UNDETERMINED_MARK,
    QuotedDays,
    Report,
    ReportRow,
    cell_text,
)
from fwbrules.xetra import days_of_month


class Interval(NamedTuple):
    """The numbers from `low` to `high`."""

    low: Fraction
    high: Fraction

    def meets(self, other: "Interval") -> bool:
        """Whether one number could lie behind both. 90.00 and 90.01 only touch, so they differ."""
        low, high = self & other
        return low < high or (low == high and (self.low == self.high or other.low == other.high))

    def __and__(self, other: "Interval") -> "Interval":
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def scaled(self, factor: Fraction) -> "Interval":
        return Interval(self.low * factor, self.high * factor)


ALL = Interval(Fraction(0), Fraction(100))
"""Every percentage of a whole."""


def total(spans: Sequence[Interval]) -> Interval:
    return Interval(Fraction(sum(s.low for s in spans)), Fraction(sum(s.high for s in spans)))


class Cell(NamedTuple):
    """A cell of a report, with its row and column."""

    report: Report
    row: ReportRow
    column: ReportColumn
    span: Interval | None
    """For a number, all the values that would be printed so."""

    @property
    def value(self) -> Any:
        return self.row[self.column.key]

    @property
    def is_undetermined(self) -> bool:
        return self.column.figure.is_verdict and self.value == UNDETERMINED_MARK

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


def _usual_places(report: Report, column: ReportColumn) -> int:
    """A spreadsheet saves 90.00 as 90; the column's other cells still show the precision."""
    values = (row[column.key] for row in report.rows)
    return median_low([_places(value) for value in values if isinstance(value, Decimal)] or [0])


def _span(column: ReportColumn, value: Any, usual_places: int) -> Interval | None:
    if value is None or column.figure.kind not in NUMBERS:
        return None
    number = Fraction(value)
    if column.figure.kind == "count":
        return Interval(number, number)
    half = Fraction(1, 2 * 10 ** max(_places(value), usual_places))
    return Interval(max(number - half, Fraction(0)), number + half)


class PrintedFigures:
    """All that is printed for one instrument on one day: a row, and its peers in other reports.

    A figure is named by its address, such as `month.auction_rate`, which is alike in every report.
    """

    def __init__(self, report: Report, row: ReportRow, cells: Mapping[str, Cell]) -> None:
        self.report, self.row, self.role = report, row, report.role(row)
        self.cells = list(cells.values())
        self.own = {cell.column.address: cell for cell in reversed(self.cells)}
        """The row's own cells, by address. Of two with the same address it has the first."""
        self.peers: list[PrintedFigures] = []
        """The instrument's rows in the other reports of the same day."""
        self.earlier: list[PrintedFigures] = []
        """The peers from reports that were given before this one."""
        self.by_day: dict[date, PrintedFigures] = {}
        """The instrument's rows in the reports of each day."""

    def printed(self, address: str) -> list[Cell]:
        """The cells that hold a figure, filled or not; the row's own comes first."""
        return [each.own[address] for each in (self, *self.peers) if address in each.own]

    def value(self, address: str) -> object:
        return next((c.value for c in self.printed(address) if c.value is not None), None)

    def span(self, address: str) -> Interval | None:
        """A figure, as narrowly as all the cells that agree with the row's own pin it down."""
        known = None
        for each in (self, *self.peers):
            printed = each.own[address].span if address in each.own else None
            for span in filter(None, (printed, each.ratio(address))):
                if known is None:
                    known = span
                elif known.meets(span):
                    known &= span
        return known

    def terms(self, address: str) -> tuple[Cell, Cell] | None:
        """The row's cells of which a rate is the ratio."""
        period, _, name = address.rpartition(".")
        figure = figures()[name]
        if not figure.ratio or (figure.mean and period == "month"):
            return None
        part, whole = (self.own.get(f"{period}.{term}") for term in figure.ratio)
        return (part, whole) if part and whole else None

    def ratio(self, address: str) -> Interval | None:
        """A rate, worked out from the row's counts, times or values."""
        terms = self.terms(address)
        part, whole = (term.span for term in terms) if terms else (None, None)
        if not (part and whole and whole.low):
            return None
        return Interval(ALL.high * part.low / whole.high, ALL.high * part.high / whole.low)

    def from_days(self, name: str, days: Sequence[date]) -> Interval | None:
        """A month's figure as the sum or mean of the daily reports, if all `days` have one."""
        figure, address = figures()[name], f"day.{name}"
        rows = [self.by_day.get(day) for day in days]
        daily = [row.span(address) for row in rows if row and row.printed(address)]
        spans = [span for span in daily if span]
        if not spans or len(daily) < len(days):
            return None
        if figure.mean:  # of the days that have the figure
            return total(spans).scaled(Fraction(1, len(spans)))
        return total(spans) if figure.adds_up and len(spans) == len(days) else None

    def lack(self, address: str) -> str:
        """Words for a figure that is not at hand, with the report that would have it."""
        if printed := self.printed(address):
            return f"{printed[0].column.name}, which is empty"
        products = set(self.report.layout.products)
        for layout in layouts().values():
            if (self.role or "sponsor") in layout.roles and products & set(layout.products):
                for column in layout.columns:
                    if column.address == address:
                        return f"{layout.code} of the same day"
        return address.rpartition(".")[2]


def rows_of(reports: Sequence[Report]) -> list[PrintedFigures]:
    """Every row, linked to those of the same member, day, instrument and licence."""
    rows = [
        PrintedFigures(report, row, cells)
        for report in reports
        for row, cells in zip(report.rows, cells_of(report), strict=True)
    ]
    groups: dict[tuple[object, date], list[PrintedFigures]] = defaultdict(list)
    for each in rows:
        report = each.report
        held = report.member, report.add_id, report.draft, each.row.isin, each.role
        groups[held, report.day].append(each)
    by_day: dict[object, dict[date, PrintedFigures]] = defaultdict(dict)
    for (mandate, day), group in groups.items():
        # Of two rows for one ISIN in a report, either could be the one that another report means.
        single = [a for a in group if sum(a.report is b.report for b in group) == 1]
        for place, each in enumerate(single):
            each.by_day = by_day[mandate]
            each.by_day[day] = each
            each.earlier = single[:place]
            each.peers = each.earlier + single[place + 1 :]
    return rows
