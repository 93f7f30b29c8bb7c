"""Order books, and the cost of a round trip through one (Designated Sponsor Guide §3.1)."""

import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt
from fwbrules.frames.columnar import from_pandas
from fwbrules.tables import Column, TableOptions, open_table
from fwbrules.values.moments import to_date

_BASIS_POINTS = 10_000
_SIDES = {
    **dict.fromkeys(("b", "bid", "kauf", "geld"), "buy"),
    **dict.fromkeys(("s", "ask", "offer", "verkauf", "brief"), "sell"),
}
ORDER_COLUMNS = (
    Column("side", "word", required=True, choices=("buy", "sell"), synonyms=_SIDES),
    Column("price", "number", required=True, unit="EUR", bare=True),
    Column("quantity", "number", required=True, unit="shares", bare=True, aliases=("size",)),
    Column("sponsor", "boolean"),
)
_SNAPSHOT_COLUMNS = (Column("time", "datetime", required=True), Column("isin"), *ORDER_COLUMNS)


class Entry(NamedTuple):
    """A row of a file or frame."""

    values: Mapping[str, str]
    file: str
    line: int

    def fault(self, message: str) -> InputError:
        return InputError(message, self.file, self.line)

    @property
    def isin(self) -> str | None:
        return self.values["isin"].upper() if "isin" in self.values else None

    def filled(self, name: str) -> str:
        """A cell that must be filled."""
        if name not in self.values:
            raise self.fault(f"{name} is empty")
        return self.values[name]


def entries(
    table: object, columns: Sequence[Column], options: TableOptions | None
) -> Iterator[Entry]:
    """The rows of a file, of a Polars or pandas frame, or of a list of mappings."""
    with ExitStack() as stack:
        if isinstance(table, str | os.PathLike):
            path, name = table, None
        else:  # by way of a file, so that a frame's cells are read by the same rules
            path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "frame")
            name = "<frame>"
            _write_frame(table, path)
            options = options or TableOptions()
            options = replace(options, decimal=options.decimal or "point")
        try:
            opened = stack.enter_context(open_table(path, columns, options))
            for row in opened:
                if row.error:
                    raise row.error
                yield Entry(row.values, name or opened.name, row.line)
        except InputError as error:
            raise InputError(error.message, name or error.file, error.line or None) from None


def _write_frame(table: object, path: Path) -> None:
    try:
        frame = _as_polars(table)
        frame.with_columns(_as_text(c) for c in frame if c.dtype == pl.Object).write_parquet(path)
    except (TypeError, ValueError, pl.exceptions.PolarsError) as error:
        raise InputError(f"this is neither a file nor a frame ({excerpt(error)})") from None


def _as_polars(table: Any) -> pl.DataFrame:
    if from_pandas.is_pandas(table):
        return from_pandas.to_polars(table, [name for name in table if isinstance(name, str)])
    if isinstance(table, pl.LazyFrame):
        return table.collect()
    return pl.DataFrame(table, infer_schema_length=None, strict=False)


def _as_text(column: pl.Series) -> pl.Series:
    return pl.Series(column.name, [None if c is None else str(c) for c in column], pl.String)


class OrderBook:
    """The shares on offer at each price, without the Designated Sponsors' own."""

    def __init__(self) -> None:
        self._sides: dict[str, list[tuple[Decimal, Decimal]]] = {"buy": [], "sell": []}

    def add(self, entry: Entry) -> None:
        """A row with no side, price or quantity stands for an empty book."""
        if not entry.values.keys() & {"side", "price", "quantity"}:
            return
        price, quantity = level = _level(entry.filled("price"), entry.filled("quantity"))
        if price <= 0:
            raise entry.fault(f"price must be above 0 (got {price})")
        if quantity < 0:
            raise entry.fault(f"quantity must be at least 0 (got {quantity})")
        side = self._sides[entry.filled("side")]
        if quantity and entry.values.get("sponsor") != "true":
            side.append(level)

    def round_trip(self, volume: Fraction) -> Fraction | None:
        """The cost in basis points; None if a side is too thin. `ValueError` if it is crossed."""
        bids, asks = sorted(self._sides["buy"], reverse=True), sorted(self._sides["sell"])
        if not (bids and asks):
            return None
        (bid, _), (ask, _) = bids[0], asks[0]
        if bid > ask:
            raise ValueError(f"the book is crossed (bid {bid}, ask {ask}), as in an auction's call")
        shares = 2 * volume / (Fraction(bid) + Fraction(ask))
        paid, received = _value(asks, shares), _value(bids, shares)
        if paid is None or received is None:
            return None
        return _BASIS_POINTS * (paid - received) / volume


@lru_cache(maxsize=2**16)
def _level(price: str, quantity: str) -> tuple[Decimal, Decimal]:
    """Most orders rest for many minutes, so their snapshots share one object."""
    return Decimal(price), Decimal(quantity)


def _value(levels: Sequence[tuple[Decimal, Decimal]], shares: Fraction) -> Fraction | None:
    value = Fraction(0)
    for price, quantity in levels:
        taken = min(shares, Fraction(quantity))
        value += taken * Fraction(price)
        shares -= taken
        if not shares:
            return value
    return None


Snapshots = Mapping[tuple[str | None, date, str], tuple[OrderBook, Entry]]


def read_snapshots(table: object, book: Book, options: TableOptions | None) -> Snapshots:
    """The order books by ISIN, day and time, each with its first row."""
    books: dict[tuple[str | None, date, str], tuple[OrderBook, Entry]] = {}
    days: dict[str, date] = {}
    for entry in entries(table, _SNAPSHOT_COLUMNS, options):
        if (time := entry.filled("time")) not in days:
            try:
                days[time] = to_date(time, book.timezone)
            except ValueError as error:
                raise entry.fault(f"time {error} (got {time})") from None
        if (key := (entry.isin, days[time], time)) not in books:
            books[key] = OrderBook(), entry
        books[key][0].add(entry)
    return books
