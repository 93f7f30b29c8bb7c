"""A report's cells: typed from every plausible form, and written in one."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any, assert_never

from fwbrules import tables
from fwbrules.errors import InputError, excerpt
from fwbrules.tables.cells import CellReader
from fwbrules.tables.dates import read_moment
from fwbrules.tables.evidence import Evidence
from fwbrules.tables.records import Exact
from fwbrules.values.rounding import rounded
from fwbrules.xetra.reports.content import QuotedDays
from fwbrules.xetra.reports.layout import Column, Figure

NUMBERS = ("count", "amount", "average", "rate", "duration")

_NOTHING = {"", "-", "–", "--", "n/a", "n.a.", "na", "null", "none", "nan"}
_DAYS = re.compile(r"'?([0-9]{1,2}) *(?:/|of|von) *([0-9]{1,2})")
_YEAR_FIRST = re.compile(r"((?:19|20)[0-9]{2})[-/. ]?([0-9]{1,2})")
_MONTH_FIRST = re.compile(r"([0-9]{1,2})[-/.]?((?:19|20)[0-9]{2})")
_DATE_AS_FLOAT = re.compile(r"([0-9]{6}|[0-9]{8})[.,]0+")
_RATING = re.compile(r"([A-Z]{2}) *(\+?) *(E?)")


def table_kind(figure: Figure) -> tables.Kind:
    if figure.kind in NUMBERS:
        return "number"
    return "date" if figure.kind == "date" else "word" if figure.words else "text"


class ColumnReader:
    """Types the cells of one column. Numbers, dates and words are read as in any table."""

    def __init__(
        self,
        column: Column,
        place: int,
        options: tables.TableOptions,
        evidence: Callable[[], Evidence],
    ) -> None:
        self.column, self.place = column, place
        figure = column.figure
        unit = {"rate": "%", "duration": "s"}.get(figure.kind)
        wanted = tables.Column(
            column.name, table_kind(figure), choices=figure.words, unit=unit, bare=bool(unit)
        )
        self._plain = CellReader(wanted, place, None, options, evidence)

    def read(self, cell: str, line: int) -> Any:
        """The value of `cell`, or an `InputError`."""
        kind, text = self.column.figure.kind, cell.strip()
        if kind == "text":
            return (text.upper() if self.column.figure.name == "isin" else text) or None
        if text.lower() in _NOTHING:
            return None
        if kind in ("date", "month") and (digits := _DATE_AS_FLOAT.fullmatch(text)):
            cell = text = digits[1]
        try:
            return self._typed(cell if type(cell) is Exact else text, line)
        except ValueError as error:
            raise InputError(f"{self.column.name} {error} (got {excerpt(text)})") from None

    def _typed(self, cell: str, line: int) -> Any:
        match kind := self.column.figure.kind:
            case "days":
                return _quoted_days(cell)
            case "month":
                return _month(cell)
            case "rating":
                return _rating(cell)
            case "count" | "amount" | "average" | "rate" | "duration":
                return _number(self._plain.read(cell, line), whole=kind == "count")
            case "date":
                return date.fromisoformat(self._plain.read(cell, line))
            case "word" | "flag" | "text":
                word = self._plain.read(cell, line)
                return int(word) if word.isdigit() else word
        assert_never(kind)


def _number(canonical: str, *, whole: bool) -> Decimal | int:
    number = Decimal(canonical.partition(" ")[0])
    if number < 0:
        raise ValueError("must not be negative")
    top, bottom = number.as_integer_ratio()
    if whole and bottom != 1:
        raise ValueError("must be a whole number")
    return top if whole else number.copy_abs()


def _quoted_days(text: str) -> QuotedDays:
    if not (found := _DAYS.fullmatch(text)):
        raise ValueError("must be two numbers of days, as in 21/23")
    return QuotedDays(int(found[1]), int(found[2]))


def _month(text: str) -> str:
    if found := _YEAR_FIRST.fullmatch(text):
        spellings = [f"{found[1]}-{found[2]}-1"]
    elif found := _MONTH_FIRST.fullmatch(text):
        spellings = [f"{found[2]}-{found[1]}-1"]
    else:  # a spreadsheet makes a day of it, or "Mrz 21"
        spellings = [text, f"1 {text}"]
    for spelling in spellings:
        try:
            (month,) = {day[:7] for day in read_moment(spelling).readings.values()}
        except ValueError:
            continue
        return month
    raise ValueError("must be a month, as in 202103")


def _rating(text: str) -> str:
    if not (found := _RATING.fullmatch(text.upper())):
        raise ValueError("must be a rating, as in AB or AB+e")
    return found[1] + found[2] + found[3].lower()


def as_printed(figure: Figure, value: Any) -> Any:
    """A measured value as it will be read back."""
    if value is None or figure.kind not in NUMBERS:
        return value
    number = rounded(value, figure.decimals)
    return int(number) if figure.kind == "count" else number


def cell_text(figure: Figure, value: Any) -> str:
    """A typed value in the form that is written."""
    if value is None:
        return ""
    match figure.kind:
        case "date":
            return f"{value:%Y%m%d}"
        case "month":
            return str(value).replace("-", "")
        case "duration":
            whole, point, fraction = f"{value:f}".partition(".")
            minutes, seconds = divmod(int(whole), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}{point}{fraction}"
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
