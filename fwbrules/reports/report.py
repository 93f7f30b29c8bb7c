"""A report: its header, its typed rows, and the forms in which a cell is read and written."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, assert_never

from fwbrules import tables
from fwbrules.errors import InputError, excerpt
from fwbrules.reports.layout import ROLES, Figure, ReportColumn, ReportLayout, header_fields
from fwbrules.tables.cells import CellReader
from fwbrules.tables.conventions import Conventions
from fwbrules.values.dates import read_moment
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.numbers import rounded

DRAFT_PREFIX = "DRAFT-"
"""What the file of a what-if has before the exchange's name for it."""
UNDETERMINED_MARK = "?"
"""A flag or rating that could not be determined. Left empty, it would read as a pass."""


class QuotedDays(NamedTuple):
    """A cell such as `21/23`."""

    quoted: int
    trading: int

    def __str__(self) -> str:
        return f"{self.quoted}/{self.trading}"


@dataclass(frozen=True, eq=False)
class ReportRow(Mapping[str, Any]):
    """One instrument's cells by column name. An empty cell is None."""

    cells: Mapping[str, Any]
    line: int | None = None

    def __getitem__(self, key: str) -> Any:
        return self.cells[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.cells)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def isin(self) -> str:
        return str(self["ISIN"])


@dataclass(frozen=True, repr=False)
class Report:
    """A report. Two are equal if their headers and cells are, however the files were saved."""

    layout: ReportLayout
    day: date
    member: str | None
    rows: tuple[ReportRow, ...]
    add_id: str | None = None
    member_name: str | None = None
    file: str | None = field(default=None, compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    skipped: tuple[InputError, ...] = field(default=(), compare=False)
    """Why each row that was left out could not be read."""
    draft: str | None = None
    """The drafts under which it was measured, if it is a what-if and not the rules in force."""
    caveats: tuple[str, ...] = ()
    """The codes of the caveats that were noted when it was measured."""

    @property
    def code(self) -> str:
        return self.layout.code

    @property
    def file_name(self) -> str:
        """The exchange's name for it, which a what-if never has."""
        member = "".join(filter(str.isalnum, self.member or ""))
        name = self.layout.file_name(member, self.day)
        return DRAFT_PREFIX + name if self.draft else name

    @property
    def header(self) -> Mapping[str, Any]:
        """The five header fields under the exchange's names."""
        values = f"XETR {self.code}", self.day, self.member, self.add_id, self.member_name
        return FrozenDict(zip(header_fields(), values, strict=True))

    @property
    def columns(self) -> tuple[ReportColumn, ...]:
        """The layout's columns that the rows have."""
        return tuple(c for c in self.layout.columns if not self.rows or c.key in self.rows[0])

    def role(self, row: ReportRow) -> str | None:
        """The licence under which `row` was measured, if the report says."""
        if len(self.layout.roles) == 1:
            return self.layout.roles[0]
        return ROLES.get(row.get("LICENSE_TYPE") or "")

    def __repr__(self) -> str:
        return f"<Report {self.code} of {self.member} on {self.day}: {len(self.rows)} rows>"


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
    if figure.kind == "date":
        return "date"
    return "word" if figure.words else "text"


class ColumnReader:
    """Types the cells of one column. Numbers, dates and words are read as in any table."""

    def __init__(
        self,
        column: ReportColumn,
        place: int,
        options: tables.TableOptions,
        conventions: Callable[[], Conventions],
    ) -> None:
        self.column, self.place = column, place
        figure = column.figure
        unit = {"rate": "%", "duration": "s"}.get(figure.kind)
        wanted = tables.Column(
            column.name, table_kind(figure), choices=figure.words, unit=unit, bare=bool(unit)
        )
        self._plain = CellReader(wanted, place, None, options, conventions)

    def read(self, cell: str, line: int, is_number: bool = False) -> Any:
        """The value of `cell`, or an `InputError`."""
        kind, text = self.column.figure.kind, cell.strip()
        if kind == "text":
            return (text.upper() if self.column.figure.name == "isin" else text) or None
        if text == UNDETERMINED_MARK and self.column.figure.is_verdict:
            return UNDETERMINED_MARK
        if text.lower() in _NOTHING:
            return None
        if kind in ("date", "month") and (digits := _DATE_AS_FLOAT.fullmatch(text)):
            text = digits[1]
        try:
            return self._typed(text, line, is_number)
        except ValueError as error:
            raise InputError(f"{self.column.name} {error} (got {excerpt(text)})") from None

    def _typed(self, cell: str, line: int, is_number: bool) -> Any:
        match kind := self.column.figure.kind:
            case "days":
                return _quoted_days(cell)
            case "month":
                return _month(cell)
            case "rating":
                return _rating(cell)
            case "count" | "amount" | "average" | "rate" | "duration":
                return _number(self._plain.read(cell, line, is_number), whole=kind == "count")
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
