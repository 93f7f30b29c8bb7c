"""Days, months and quarters as rows: the one list of columns behind CSV, JSON and frames."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from fractions import Fraction
from operator import attrgetter
from typing import Any, Literal, NamedTuple

import polars as pl

from fwbrules.xetra.measurement.months import Month, Needs

By = Literal["day", "month", "quarter"]


class Rows(NamedTuple):
    """`kinds` has each column's name and type. A cell is of that type, or None."""

    kinds: dict[str, type]
    cells: Iterator[list[Any]]


class _Column(NamedTuple):
    name: str
    kind: type
    read: Callable[[Any], Any]


def _of(kind: type, path: str, names: str) -> list[_Column]:
    """Columns whose cells lie at `path`, in which `{}` stands for the column's name."""
    return [_Column(name, kind, attrgetter(path.format(name))) for name in names.split()]


def _needs(level: str) -> list[_Column]:
    rate, *counts, _ = Needs._fields
    path = f"needed_for_{level}.{{}}"
    return [*_of(Fraction, path, rate), *_of(int, path, " ".join(counts))]


def reasons(record: Any, names: Iterable[str]) -> tuple[str, ...]:
    """Why each of these answers is empty, if it is undetermined."""
    answers = ((name, getattr(record, name)) for name in names)
    return tuple(f"{name}: {answer.reason}" for name, answer in answers if answer.reason)


MONTH_VERDICTS = ("requirements_met", "fee_reimbursed", "rating")

_CONTINUOUS = [
    *_of(Fraction, "totals.{}", "effective_trading_time quoting_time"),
    *_of(Fraction, "{}", "continuous_rate"),
]
_SPREADS = [
    *_of(Fraction, "totals.{}", "spread_percent spread_absolute spread_ratio"),
    *_of(Fraction, "totals.{}", "average_bid_size average_ask_size"),
]
_COUNTS = [
    *_of(int, "totals.{}", "auctions auctions_quoted opening_auctions opening_auctions_quoted"),
    *_of(int, "totals.{}", "volatility_interruptions volatility_interruptions_quoted"),
    *_of(int, "totals.{}", "traded_shares"),
]
_CIRCUMSTANCES = [
    *_of(Fraction, "totals.{}", "stressed_time stressed_quoting_time stressed_rate excused_time"),
    *_of(int, "totals.{}", "excused_auctions"),
    *_of(tuple, "{}", "excuses"),
    *_of(str, "listing.{}", "role name"),
]
_TRAIL = [
    _Column("caveats", tuple, lambda row: tuple(dict.fromkeys(c.code for c in row.caveats))),
    *_of(str, "{}", "fingerprint"),
]
_REST_OF_DAY = _of(Fraction, "{}", "remaining_time time_missable")
DAY = [
    *_of(date, "{}", "date"),
    *_of(str, "{}", "isin"),
    *_CONTINUOUS,
    *_SPREADS,
    *_COUNTS,
    *_of(Fraction, "{}", "passive_share"),
    *_CIRCUMSTANCES,
    _Column("undetermined", tuple, lambda day: (day.doubt,) if day.doubt else ()),
    *_TRAIL,
    *_REST_OF_DAY,
]
_MONTH = [
    *_of(str, "{}", "month isin"),
    *_of(Fraction, "{}", "continuous_rate"),
    *_of(Fraction, "totals.{}", "auction_rate opening_auction_rate volatility_rate"),
    *_of(Fraction, "{}", "passive_share"),
    *_of(Fraction, "{}.figure", "aqtb atwsbs"),
    *_of(bool, "{}.value", "requirements_met fee_reimbursed"),
    *_of(str, "{}.value", "rating"),
    *_of(tuple, "requirements_met.{}", "failures"),
    *_of(tuple, "fee_reimbursed.failures", "reimbursement_failures"),
    _Column("days", int, lambda month: len(month.days)),
    *_of(int, "totals.{}", "quoted_days"),
    *_of(int, "{}", "remaining_days"),
    *_of(bool, "{}", "supported_whole_period"),
    *_CONTINUOUS[:2],
    *_of(Fraction, "{}", "bonus_time"),
    *_SPREADS,
    *_COUNTS,
    *_CIRCUMSTANCES,
    *_needs("minimum"),
    *(each._replace(name=f"reimbursement_{each.name}") for each in _needs("reimbursement")),
    *_of(Fraction, "needed_for_reimbursement.{}", "passive_share_needed"),
]
QUARTER = [
    *_of(str, "{}", "quarter"),
    _Column("equities", int, lambda quarter: len(quarter.equities)),
    *_of(Fraction, "{}", "compliant_share mean_aqtb mean_atwsbs enlight_share plus_share"),
    *_of(str, "{}.value", "rating"),
    _Column("undetermined", tuple, lambda quarter: reasons(quarter, ["rating"])),
    *_TRAIL,
]


def month_columns(firm: Mapping[str, bool | None]) -> list[_Column]:
    """`firm` holds, by month, the verdict on the firm as Market Maker."""

    def firm_verdict(month: Month) -> bool | None:
        return firm[month.month] if month.listing.role == "market_maker" else None

    return [
        *_MONTH,
        _Column("firm_requirements_met", bool, firm_verdict),
        _Column("undetermined", tuple, lambda month: reasons(month, MONTH_VERDICTS)),
        *_TRAIL,
        *_REST_OF_DAY,
    ]


def rows(columns: list[_Column], records: Iterable[object]) -> Rows:
    readers = [column.read for column in columns]
    cells = ([read(record) for read in readers] for record in records)
    return Rows({column.name: column.kind for column in columns}, cells)


def frame(table: Rows) -> pl.DataFrame:
    types = {Fraction: pl.Float64, int: pl.Int64, tuple: pl.List(pl.String)}
    cells = [[float(c) if type(c) is Fraction else c for c in row] for row in table.cells]
    schema: dict[str, Any] = {name: types.get(kind, kind) for name, kind in table.kinds.items()}
    return pl.DataFrame(cells, schema, orient="row")
