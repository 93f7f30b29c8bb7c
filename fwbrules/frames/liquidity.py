"""From order books and daily turnover to the liquidity class (Designated Sponsor Guide §3, §4.1).

A table is a file, a Polars or pandas frame, or a list of mappings.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import NamedTuple

from fwbrules.engine.book import Book
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, excerpt
from fwbrules.frames.order_books import ORDER_COLUMNS, OrderBook, Snapshots, entries, read_snapshots
from fwbrules.loading.load import as_book
from fwbrules.tables import Column, TableOptions
from fwbrules.values.foreign import to_quantity
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Unknown
from fwbrules.values.numbers import to_decimal
from fwbrules.values.period import add_months

_TURNOVER_COLUMNS = (
    Column("date", "date", required=True),
    Column("isin"),
    Column("turnover", "number", required=True, unit="EUR", bare=True, aliases=("umsatz",)),
)
_MONTHS = "January February March April May June July August September October November December"
_DECIMALS = 60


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


class Window(NamedTuple):
    """Whole calendar months."""

    first: date
    last: date

    def holds(self, day: date) -> bool:
        return self.first <= day <= self.last


@dataclass(frozen=True, eq=False)
class Liquidity:
    """An equity's liquidity. A verdict that needs an unknown figure raises `Undetermined`."""

    isin: str | None
    rules: Rules
    inputs: Mapping[str, Fraction | Unknown]
    """The measured figures, ready for `rules.evaluate(..., **inputs)`."""
    category_window: Window
    class_window: Window
    warnings: tuple[str, ...]

    @property
    def liquidity_category(self) -> Result:
        return self.rules.evaluate("liquidity_category", **self.inputs)

    @property
    def liquidity_class(self) -> Result:
        return self.rules.evaluate("liquidity_class", **self.inputs)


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
    amount, orders, file = _volume(volume), OrderBook(), None
    for entry in entries(book, ORDER_COLUMNS, options):
        orders.add(entry)
        file = entry.file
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
    return _daily(read_snapshots(snapshots, as_book(book), options), _volume(volume))


def mean_xlm(days: Iterable[DailyXlm]) -> MeanXlm:
    """The XLM of a window. Each day counts alike, however many snapshots it has.

    >>> mean_xlm(daily_xlm("examples/order-books.csv", 10_000))
    MeanXlm(xlm=Fraction(175, 1), missing=Fraction(0, 1))
    """
    days = list(days)
    snapshots, missing = sum(day.snapshots for day in days), sum(day.missing for day in days)
    share = Fraction(100 * missing, snapshots) if snapshots else None
    return MeanXlm(_mean([day.xlm for day in days if day.xlm is not None]), share)


def average_turnover(
    turnover: object, rules: Rules, *, options: TableOptions | None = None
) -> dict[str | None, Fraction | None]:
    """By ISIN, the mean of all days in `turnover` but each month's busiest and quietest.

    >>> import fwbrules
    >>> days = [dict(date=f"2021-01-{day}", turnover=day**2) for day in range(11, 18)]
    >>> average_turnover(days, fwbrules.in_force("xetra", on="2021-02-01"))
    {None: Fraction(196, 1)}
    """
    return {isin: _smoothed(days, rules) for isin, days in _turnover(turnover, options).items()}


def classify_liquidity(
    snapshots: object,
    turnover: object,
    *,
    on: date | str,
    book: Book | str = "xetra",
    strict: bool = False,
    options: TableOptions | None = None,
) -> dict[str | None, Liquidity]:
    """By ISIN, the liquidity as of the latest reviews up to the month of `on`.

    >>> books, turnover = "examples/order-books.csv", "examples/turnover.csv"
    >>> found = classify_liquidity(books, turnover, on="2021-02-01")
    >>> print(found["DE000EXAMP28"].liquidity_class)
    liquidity_class = 2
    """
    rules = as_book(book).on(on, strict=strict)
    books, traded = read_snapshots(snapshots, rules.book, options), _turnover(turnover, options)
    isins = dict.fromkeys([*(isin for isin, _, _ in books), *traded])
    if None in isins and len(isins) > 1:
        raise InputError("only some rows name an isin; name it in every row of both, or in none")
    wide, narrow = (
        _by_isin(_daily(books, Fraction(rules.evaluate(rule).value)))
        for rule in ("xlm_category_volume", "xlm_class_volume")
    )
    return {i: _liquidity(i, rules, wide[i], narrow[i], traded.get(i, {})) for i in isins}


def _liquidity(
    isin: str | None,
    rules: Rules,
    wide: Sequence[DailyXlm],
    narrow: Sequence[DailyXlm],
    traded: Mapping[date, Fraction],
) -> Liquidity:
    this_month = rules.on.replace(day=1)
    names = rules.evaluate("category_review_months").value
    reviews = (add_months(this_month, -back) for back in range(len(_MONTHS.split())))
    review = next(day for day in reviews if _MONTHS.split()[day.month - 1] in names)
    category, foreign = (_window(rules, r, review) for r in ("category_window", "foreign_window"))
    of_class = _window(rules, "class_window", this_month)

    def xlm(days: Sequence[DailyXlm], window: Window) -> list[Fraction | Unknown]:
        within = [day for day in days if window.holds(day.date)]
        gap = _gap("order book", [day.date for day in within], window)
        return [
            gap or _input(figure, "the book was always too thin") for figure in mean_xlm(within)
        ]

    def mean_turnover(window: Window) -> Fraction | Unknown:
        within = {day: value for day, value in traded.items() if window.holds(day)}
        mean = _smoothed(within, rules)
        return _gap("turnover", within, window) or _input(mean, "no day is left after smoothing")

    inputs = dict(zip(("xlm_25k", "xlm_25k_missing"), xlm(wide, category), strict=True))
    inputs |= zip(("xlm_10k", "xlm_10k_missing"), xlm(narrow, of_class), strict=True)
    inputs |= {
        "xlm_3_months": xlm(wide, foreign)[0],
        "average_turnover": mean_turnover(category),
        "turnover_3_months": mean_turnover(foreign),
    }
    whole = Window(min(category.first, of_class.first), of_class.last)
    warnings = (
        *_days_left_out(rules.book, "order book", {day.date for day in wide}, whole),
        *_days_left_out(rules.book, "turnover", set(traded), category),
    )
    return Liquidity(isin, rules, FrozenDict(inputs), category, of_class, warnings)


def _window(rules: Rules, rule: str, review: date) -> Window:
    count, unit = rules.evaluate(rule).value.base
    if unit != "month":
        raise InputError(f"{rule} must be a number of months to be measured")
    return Window(add_months(review, -count), review - timedelta(days=1))


def _gap(what: str, days: Iterable[date], window: Window) -> Unknown | None:
    covered, month = {day.replace(day=1) for day in days}, window.first
    while month in covered:
        month = add_months(month, 1)
    return Unknown(f"there is no {what} for {month:%Y-%m}") if window.holds(month) else None


def _days_left_out(book: Book, what: str, days: set[date], window: Window) -> Iterator[str]:
    expected = book.calendar.between(*window) if book.calendar else []
    if lacking := [day for day in expected if day not in days]:
        yield f"no {what} on {len(lacking)} of {len(expected)} exchange days, from {lacking[0]}"


def _input(figure: Fraction | None, reason: str) -> Fraction | Unknown:
    """A mean over many prices has a denominator too long for the rules. A shorter number between
    the same two 60-place decimals lies on the same side of every limit."""
    if figure is None:
        return Unknown(reason)
    scale = 10**_DECIMALS
    if figure.denominator <= scale:
        return figure
    return Fraction(2 * floor(figure * scale) + 1, 2 * scale)


def _volume(given: object) -> Fraction:
    try:
        volume = to_quantity(given)
        if volume.unit.symbol not in ("", "EUR") or volume.amount <= 0:
            raise ValueError("must be an amount above 0 EUR")
    except ValueError as error:
        raise InputError(f"volume {error} (got {excerpt(given)})") from None
    return Fraction(volume.amount)


def _daily(books: Snapshots, volume: Fraction) -> list[DailyXlm]:
    costs: dict[tuple[str | None, date], list[Fraction | None]] = defaultdict(list)
    for (isin, day, time), (orders, first) in books.items():
        try:
            costs[isin, day].append(orders.round_trip(volume))
        except ValueError as error:
            raise first.fault(f"at {time} {error}; leave such snapshots out") from None
    days = (
        DailyXlm(*key, _mean([c for c in each if c is not None]), len(each), each.count(None))
        for key, each in costs.items()
    )
    return sorted(days, key=lambda day: (day.isin or "", day.date))


def _by_isin(days: Iterable[DailyXlm]) -> Mapping[str | None, list[DailyXlm]]:
    grouped = defaultdict(list)
    for day in days:
        grouped[day.isin].append(day)
    return grouped


def _turnover(
    table: object, options: TableOptions | None
) -> dict[str | None, dict[date, Fraction]]:
    found: dict[str | None, dict[date, Fraction]] = {}
    for entry in entries(table, _TURNOVER_COLUMNS, options):
        days, day = found.setdefault(entry.isin, {}), date.fromisoformat(entry.filled("date"))
        if day in days:
            raise entry.fault(f"{day} already has a turnover")
        days[day] = Fraction(entry.filled("turnover"))
        if days[day] < 0:
            raise entry.fault(f"turnover must be at least 0 (got {entry.filled('turnover')})")
    return found


def _smoothed(days: Mapping[date, Fraction], rules: Rules) -> Fraction | None:
    quietest = int(rules.evaluate("turnover_quietest_days_dropped").value)
    busiest = int(rules.evaluate("turnover_busiest_days_dropped").value)
    months = defaultdict(list)
    for day, value in days.items():
        months[day.year, day.month].append(value)
    kept = (sorted(each)[quietest : max(len(each) - busiest, 0)] for each in months.values())
    return _mean([value for month in kept for value in month])


def _mean(figures: Sequence[Fraction]) -> Fraction | None:
    return sum(figures, Fraction(0)) / len(figures) if figures else None
