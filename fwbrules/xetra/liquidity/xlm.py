"""The Xetra Liquidity Measure of one order book, a day and a window (Guide §3.1)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt, expect
from fwbrules.loading.books import as_book
from fwbrules.measuring.totals import mean
from fwbrules.tables import Column, TableOptions
from fwbrules.values.conversion import to_quantity
from fwbrules.values.dates import to_date
from fwbrules.values.numbers import to_decimal
from fwbrules.xetra.liquidity.rows import GivenRow, given_rows, is_closed

_BASIS_POINTS = 10_000
_SIDES = {
    **dict.fromkeys(("b", "bid", "kauf", "geld"), "buy"),
    **dict.fromkeys(("s", "ask", "offer", "verkauf", "brief"), "sell"),
}
_ORDER_COLUMNS = (
    Column("side", "word", required=True, choices=("buy", "sell"), synonyms=_SIDES),
    Column("price", "number", required=True, unit="EUR", bare=True),
    Column("quantity", "number", required=True, unit="shares", bare=True, aliases=("size",)),
    Column("sponsor", "boolean"),
)
_SNAPSHOT_COLUMNS = (Column("time", "datetime", required=True), Column("isin"), *_ORDER_COLUMNS)


class OrderBook:
    """The shares on offer at each price, without the Designated Sponsors' own."""

    def __init__(self) -> None:
        self._sides: dict[str, list[tuple[Decimal, Decimal]]] = {"buy": [], "sell": []}

    def add(self, row: GivenRow) -> None:
        """A row with no side, price or quantity stands for an empty book."""
        if not row.values.keys() & {"side", "price", "quantity"}:
            return
        price, quantity = level = _level(row.filled("price"), row.filled("quantity"))
        if price <= 0:
            raise row.fault(f"price must be above 0 (got {price})")
        if quantity < 0:
            raise row.fault(f"quantity must be at least 0 (got {quantity})")
        side = self._sides[row.filled("side")]
        if quantity and row.values.get("sponsor") != "true":
            side.append(level)

    @property
    def is_empty(self) -> bool:
        return not any(self._sides.values())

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
    """What so many shares come to, from the best level on; None if there are too few."""
    value = Fraction(0)
    for price, quantity in levels:
        taken = min(shares, Fraction(quantity))
        value += taken * Fraction(price)
        shares -= taken
        if not shares:
            return value
    return None


Snapshots = Mapping[tuple[str | None, date, str], tuple[OrderBook, GivenRow]]


def read_snapshots(table: object, book: Book, options: TableOptions | None) -> Snapshots:
    """The order books by ISIN, day and time, each with its first row."""
    books: dict[tuple[str | None, date, str], tuple[OrderBook, GivenRow]] = {}
    days: dict[str, date] = {}
    for row in given_rows(table, _SNAPSHOT_COLUMNS, options):
        if (time := row.filled("time")) not in days:
            try:
                days[time] = to_date(time, book.timezone)
            except ValueError as error:
                raise row.fault(f"time {error} (got {time})") from None
        if (key := (row.isin, days[time], time)) not in books:
            books[key] = OrderBook(), row
        books[key][0].add(row)
    closed = {day for day in set(days.values()) if is_closed(book, day)}
    return {
        (isin, day, time): (orders, first)
        for (isin, day, time), (orders, first) in books.items()
        if not (day in closed and orders.is_empty)
    }


class DailyXlm(NamedTuple):
    """A day's mean XLM in basis points, or None if the book was always too thin."""

    isin: str | None
    date: date
    xlm: Fraction | None
    snapshots: int
    missing: int
    """The snapshots whose book was too thin."""


class MeanXlm(NamedTuple):
    """The mean of daily means in basis points, and the share of missing observations in %."""

    xlm: Fraction | None
    missing: Fraction | None


def round_trip_cost(
    book: object, volume: object, *, options: TableOptions | None = None
) -> Decimal | None:
    """One XLM observation in basis points: buying and selling `volume` EUR through `book`.

    `book` has the columns `side, price, quantity`. The answer is None if it is too thin.

    >>> import polars as pl
    >>> book = pl.DataFrame({"side": ["buy", "sell"], "price": [99, 101], "quantity": [500, 500]})
    >>> round_trip_cost(book, 10_000), round_trip_cost(book, 100_000)
    (Decimal('200'), None)
    """
    amount, orders, file = volume_of(volume), OrderBook(), None
    first_seen: dict[str, str] = {}
    for row in given_rows(book, (*_ORDER_COLUMNS, Column("isin"), Column("time")), options):
        orders.add(row)
        file = row.file
        if row.isin and first_seen.setdefault("isin", row.isin) != row.isin:
            raise row.fault("a second isin begins here; daily_xlm takes several books")
        if (time := row.values.get("time")) and first_seen.setdefault("time", time) != time:
            raise row.fault(
                "a second time begins here; daily_xlm takes several snapshots, "
                "and if these are the times of the orders' entry, leave the column out"
            )
    try:
        cost = orders.round_trip(amount)
    except ValueError as error:
        raise InputError(str(error), file) from None
    return None if cost is None else to_decimal(cost)


def daily_xlm(
    snapshots: object,
    volume: object,
    *,
    book: Book | str = "xetra",
    options: TableOptions | None = None,
) -> list[DailyXlm]:
    """Each day's mean over its `snapshots`, which are order books with a `time` and an `isin`.

    >>> first, *_ = daily_xlm("examples/order-books.csv", 10_000)
    >>> str(first.date), first.xlm, first.snapshots, first.missing
    ('2020-10-01', Fraction(150, 1), 2, 0)
    """
    by_isin = daily_means(read_snapshots(snapshots, as_book(book), options), volume_of(volume))
    return [day for days in by_isin.values() for day in days]


def mean_xlm(days: Iterable[DailyXlm]) -> MeanXlm:
    """The XLM of a window. Each day counts alike, however many snapshots it has.

    >>> mean_xlm(daily_xlm("examples/order-books.csv", 10_000))
    MeanXlm(xlm=Fraction(14450, 83), missing=Fraction(0, 1))
    """
    expect("days", days, Iterable, "what daily_xlm returns")
    days = list(days)
    for day in days:
        expect("each day", day, DailyXlm, "one of those that daily_xlm returns")
    snapshots, missing = sum(day.snapshots for day in days), sum(day.missing for day in days)
    share = Fraction(100 * missing, snapshots) if snapshots else None
    return MeanXlm(mean([day.xlm for day in days]), share)


def volume_of(given: object, name: str = "volume") -> Fraction:
    try:
        volume = to_quantity(given)
        if volume.unit.symbol not in ("", "EUR") or volume.amount <= 0:
            raise ValueError("must be an amount above 0 EUR")
    except ValueError as error:
        raise InputError(f"{name} {error} (got {excerpt(given)})") from None
    return Fraction(volume.amount)


def daily_means(books: Snapshots, volume: Fraction) -> dict[str | None, list[DailyXlm]]:
    """By ISIN, its days in order; an ISIN without snapshots has none."""
    costs: dict[tuple[str | None, date], list[Fraction | None]] = defaultdict(list)
    for (isin, day, time), (orders, first) in books.items():
        try:
            costs[isin, day].append(orders.round_trip(volume))
        except ValueError as error:
            raise first.fault(f"at {time} {error}; leave such snapshots out") from None
    days = defaultdict(list)
    for isin, day in sorted(costs, key=lambda key: (key[0] or "", key[1])):
        each = costs[isin, day]
        days[isin].append(DailyXlm(isin, day, mean(each), len(each), each.count(None)))
    return days
