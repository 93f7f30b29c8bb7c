"""Order books, and the cost of a round trip through one (Designated Sponsor Guide §3.1)."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from fwbrules.engine.book import Book
from fwbrules.tables import Column, TableOptions
from fwbrules.values.moments import to_date
from fwbrules.xetra.liquidity.given_rows import Entry, entries, is_closed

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
    closed = {day for day in set(days.values()) if is_closed(book, day)}
    return {key: each for key, each in books.items() if not (key[1] in closed and each[0].is_empty)}
