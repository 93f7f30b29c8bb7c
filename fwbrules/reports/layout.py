"""The nine reports' layouts, as layouts/*.yaml and figures.yaml give them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any, Literal

from fwbrules.values.frozen import FrozenDict
from fwbrules.xetra import shipped

Kind = Literal[
    "text", "word", "date", "month", "days", "count", "amount", "average", "rate", "duration",
    "flag", "rating",
]  # fmt: skip

ROLES = {"DS": "sponsor", "MM": "market_maker"}
"""By the word in LICENSE_TYPE."""


@dataclass(frozen=True)
class Figure:
    """Something that reports print. The head of figures.yaml explains the fields."""

    name: str
    kind: Kind
    meaning: str
    decimals: int = 0
    words: tuple[str, ...] = ()
    ratio: tuple[str, ...] = ()
    mean: bool = False
    at_most: str | None = None
    rule: str | None = None
    inferred: str | None = None
    measured: str | None = None

    @property
    def adds_up(self) -> bool:
        """Whether a month's figure is the sum of its days'."""
        return self.kind in ("count", "amount", "duration")

    @property
    def is_verdict(self) -> bool:
        """Whether an empty cell is an answer: no violation, or no rating."""
        return self.kind in ("flag", "rating")


@dataclass(frozen=True)
class ReportColumn:
    """A column of a report."""

    name: str
    """As the report prints it."""
    key: str
    """Its name in a row: `name`, with `_MTD` added where a report uses a name again."""
    figure: Figure
    period: str | None
    """`day`, `month` (so far), or None for what describes the instrument."""

    @property
    def address(self) -> str:
        """What it holds, alike in every report, as in `month.auction_rate`."""
        return self.beside(self.figure.name)

    def beside(self, figure: str) -> str:
        """The address of another figure of the same period."""
        return f"{self.period}.{figure}" if self.period else figure


@dataclass(frozen=True, repr=False)
class ReportLayout:
    """One of the nine reports: whom and what it covers, and its columns in order."""

    code: str
    title: str
    roles: tuple[str, ...]
    products: tuple[str, ...]
    columns: tuple[ReportColumn, ...]

    def file_name(self, member: str, day: date) -> str:
        """The name under which the exchange hands the report out.

        >>> layouts()["RPTDS002"].file_name("XYZFR", date(2021, 3, 31))
        '51RPTDS002XYZFR20210331.CSV'
        """
        return f"51{self.code}{member}{day:%Y%m%d}.CSV"

    def __repr__(self) -> str:
        return f"<Layout {self.code}>"


@cache
def layouts() -> Mapping[str, ReportLayout]:
    """The layouts by code.

    >>> column = layouts()["RPTDS003"].columns[5]
    >>> column.name, column.address
    ('PARTIC_RATE_ALL_AUCT_IN_PERC_MTD', 'month.auction_rate')
    """
    names = sorted(file.name for file in files(__package__).joinpath("layouts").iterdir())
    codes = [name.removesuffix(".yaml") for name in names if name.endswith(".yaml")]
    return FrozenDict({code: _layout(code) for code in codes})


def header_fields() -> Mapping[str, str]:
    """The five fields above every report's columns, with their meanings.

    >>> list(header_fields())
    ['RPT_NAME', 'TRADING_DAY', 'MEMBER_ID', 'ADD_ID', 'MEMBER_NAME']
    """
    return FrozenDict(shipped("fwbrules.reports", "figures.yaml")["header"])


@cache
def figures() -> Mapping[str, Figure]:
    written = shipped("fwbrules.reports", "figures.yaml")["figures"]
    return FrozenDict({name: _figure(name, **fields) for name, fields in written.items()})


def _figure(name: str, decimals: str = "0", mean: str = "false", **others: Any) -> Figure:
    fields: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in others.items()}
    return Figure(name, decimals=int(decimals), mean=mean == "true", **fields)


def _layout(code: str) -> ReportLayout:
    written = shipped("fwbrules.reports", f"layouts/{code}.yaml")
    columns: list[ReportColumn] = []
    for entry in written["columns"]:
        [(name, address)] = entry.items()
        period, _, figure = address.rpartition(".")
        key = f"{name}_MTD" if any(name == column.name for column in columns) else name
        columns.append(ReportColumn(name, key, figures()[figure], period or None))
    roles, products = tuple(written["roles"]), tuple(written["products"])
    return ReportLayout(code, written["title"], roles, products, tuple(columns))
