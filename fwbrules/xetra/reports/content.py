"""A report: its header and its typed rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from fwbrules.errors import InputError
from fwbrules.values.frozen import FrozenDict
from fwbrules.xetra.reports.layout import ROLES, Column, Layout, header_fields


class QuotedDays(NamedTuple):
    """A cell such as `21/23`."""

    quoted: int
    trading: int

    def __str__(self) -> str:
        return f"{self.quoted}/{self.trading}"


@dataclass(frozen=True, eq=False)
class Row(Mapping[str, Any]):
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

    layout: Layout
    day: date
    member: str | None
    rows: tuple[Row, ...]
    add_id: str | None = None
    member_name: str | None = None
    file: str | None = field(default=None, compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    skipped: tuple[InputError, ...] = field(default=(), compare=False)
    """Why each row that was left out could not be read."""

    @property
    def code(self) -> str:
        return self.layout.code

    @property
    def header(self) -> Mapping[str, Any]:
        """The five header fields under the exchange's names."""
        values = f"XETR {self.code}", self.day, self.member, self.add_id, self.member_name
        return FrozenDict(zip(header_fields(), values, strict=True))

    @property
    def columns(self) -> tuple[Column, ...]:
        """The layout's columns that the rows have."""
        return tuple(c for c in self.layout.columns if not self.rows or c.key in self.rows[0])

    def role(self, row: Row) -> str | None:
        """The licence under which `row` was measured, if the report says."""
        only, *others = self.layout.roles
        return ROLES.get(row.get("LICENSE_TYPE") or "") if others else only

    def __repr__(self) -> str:
        return f"<Report {self.code} of {self.member} on {self.day}: {len(self.rows)} rows>"
