"""Smoothed turnover, and from it and XLM the liquidity category and class (Guide §3, §4.1)."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fwbrules.engine.book import Book
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, expect
from fwbrules.loading.books import as_book
from fwbrules.measuring.totals import mean, shortened
from fwbrules.tables import Column, TableOptions
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.functions import MONTHS
from fwbrules.values.literals import Unknown, innermost
from fwbrules.values.numbers import is_whole
from fwbrules.values.period import Period, add_months
from fwbrules.xetra.liquidity.rows import given_rows, is_closed
from fwbrules.xetra.liquidity.xlm import DailyXlm, daily_means, mean_xlm, read_snapshots, volume_of

_TURNOVER_COLUMNS = (
    Column("date", "date", required=True),
    Column("isin"),
    Column("turnover", "number", required=True, unit="EUR", bare=True, aliases=("umsatz",)),
)


_Figure = Fraction | Unknown


class MonthWindow(NamedTuple):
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
    category_window: MonthWindow
    class_window: MonthWindow
    warnings: tuple[str, ...]
    """The exchange days that the tables lack."""

    @property
    def liquidity_category(self) -> Result:
        return self.rules.evaluate("liquidity_category", **self.inputs)

    @property
    def liquidity_class(self) -> Result:
        return self.rules.evaluate("liquidity_class", **self.inputs)


def classify_liquidity(
    snapshots: object,
    turnover: object,
    *,
    on: date | str,
    book: Book | str = "xetra",
    strict: bool = False,
    known_on: date | str | None = None,
    accept: Collection[str] = (),
    options: TableOptions | None = None,
) -> dict[str | None, Liquidity]:
    """By ISIN, the liquidity as of the latest reviews up to the month of `on`.

    A verdict that needs a window with exchange days missing is undetermined, unless `accept` has
    `days_missing`.

    >>> books, turnover = "examples/order-books.csv", "examples/turnover.csv"
    >>> found = classify_liquidity(books, turnover, on="2021-02-01")
    >>> print(found["DE000EXAMP28"].liquidity_class)
    liquidity_class = 2
    """
    rules = as_book(book).on(on, strict=strict, known_on=known_on, accept=accept)
    books = read_snapshots(snapshots, rules.book, options)
    traded = _read_turnover(turnover, options)
    isins = dict.fromkeys([*(isin for isin, _, _ in books), *traded])
    if None in isins and len(isins) > 1:
        raise InputError("only some rows name an isin; name it in every row of both, or in none")
    wide, narrow = (
        daily_means(books, volume_of(rules.evaluate(rule).exact, rule))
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
    listed = rules.evaluate("category_review_months")
    names = list(innermost(listed.value))
    if not names or any(name not in MONTHS for name in names):
        raise InputError(f"{listed.rule} must name months, such as May (got {listed.text})")
    reviews = (add_months(this_month, -back) for back in range(len(MONTHS)))
    review = next(day for day in reviews if MONTHS[day.month - 1] in names)
    category, foreign = (_window(rules, r, review) for r in ("category_window", "foreign_window"))
    of_class = _window(rules, "class_window", this_month)

    def xlm(days: Sequence[DailyXlm], window: MonthWindow) -> tuple[_Figure, _Figure]:
        """The window's mean, and its share of missing observations."""
        within = [day for day in days if window.holds(day.date)]
        if gap := _gap(rules, "order book", {day.date for day in within}, window):
            return gap, gap
        found = mean_xlm(within)
        thin = "the book was always too thin"
        return _input(found.xlm, thin), _input(found.missing, thin)

    def mean_turnover(window: MonthWindow) -> _Figure:
        within = {day: value for day, value in traded.items() if window.holds(day)}
        gap = _gap(rules, "turnover", within.keys(), window)
        return gap or _input(_smoothed(within, rules), "no day is left after smoothing")

    inputs: dict[str, _Figure] = {}
    inputs["xlm_25k"], inputs["xlm_25k_missing"] = xlm(wide, category)
    inputs["xlm_10k"], inputs["xlm_10k_missing"] = xlm(narrow, of_class)
    inputs["xlm_3_months"], _ = xlm(wide, foreign)
    inputs["average_turnover"] = mean_turnover(category)
    inputs["turnover_3_months"] = mean_turnover(foreign)
    whole = MonthWindow(min(category.first, of_class.first), of_class.last)
    lacking = (
        _days_missing(rules.book, "order book", {day.date for day in wide}, whole),
        _days_missing(rules.book, "turnover", traded.keys(), category),
    )
    warnings = tuple(filter(None, lacking))
    return Liquidity(isin, rules, FrozenDict(inputs), category, of_class, warnings)


def _window(rules: Rules, rule: str, review: date) -> MonthWindow:
    period = rules.evaluate(rule).value
    if not isinstance(period, Period) or period.base[1] != "month":
        raise InputError(f"{rule} must be a number of months to be measured")
    return MonthWindow(add_months(review, -period.base[0]), review - timedelta(days=1))


def _gap(rules: Rules, what: str, days: Collection[date], window: MonthWindow) -> Unknown | None:
    """Why a window has no figure. Single days may be accepted as missing, a whole month not."""
    covered, month = {day.replace(day=1) for day in days}, window.first
    while month in covered:
        month = add_months(month, 1)
    if window.holds(month):
        return Unknown(f"there is no {what} for {month:%Y-%m}")
    lacking = _days_missing(rules.book, what, days, window)
    if lacking and "days_missing" not in rules.accept:
        return Unknown(f"there is {lacking}; supply those days, or accept days_missing")
    return None


def _days_missing(book: Book, what: str, days: Collection[date], window: MonthWindow) -> str | None:
    expected = book.calendar.between(*window) if book.calendar else []
    if lacking := [day for day in expected if day not in days]:
        return f"no {what} on {len(lacking)} of {len(expected)} exchange days, from {lacking[0]}"
    return None


def _input(figure: Fraction | None, reason: str) -> _Figure:
    return Unknown(reason) if figure is None else shortened(figure)


def average_turnover(
    turnover: object, rules: Rules, *, options: TableOptions | None = None
) -> dict[str | None, Fraction | None]:
    """By ISIN, the mean of all days in `turnover` but each month's busiest and quietest.

    >>> import fwbrules
    >>> days = [dict(date=f"2021-01-{day}", turnover=day**2) for day in range(11, 18)]
    >>> average_turnover(days, fwbrules.in_force("xetra", on="2021-02-01"))
    {None: Fraction(196, 1)}
    """
    expect("rules", rules, Rules, "the rules of a day, as in book.on(day)")
    by_isin = _read_turnover(turnover, options)
    return {isin: _smoothed(days, rules) for isin, days in by_isin.items()}


def _read_turnover(
    table: object, options: TableOptions | None
) -> dict[str | None, dict[date, Fraction]]:
    found: dict[str | None, dict[date, Fraction]] = {}
    for row in given_rows(table, _TURNOVER_COLUMNS, options):
        days, day = found.setdefault(row.isin, {}), date.fromisoformat(row.filled("date"))
        if day in days:
            raise row.fault(f"{day} already has a turnover")
        days[day] = Fraction(row.filled("turnover"))
        if days[day] < 0:
            raise row.fault(f"turnover must be at least 0 (got {row.filled('turnover')})")
    return found


def _smoothed(days: Mapping[date, Fraction], rules: Rules) -> Fraction | None:
    quietest = _count(rules.evaluate("turnover_quietest_days_dropped"))
    busiest = _count(rules.evaluate("turnover_busiest_days_dropped"))
    months = defaultdict(list)
    for day, value in days.items():
        if value or not is_closed(rules.book, day):
            months[day.year, day.month].append(value)
    kept = (sorted(each)[quietest : max(len(each) - busiest, 0)] for each in months.values())
    return mean([value for month in kept for value in month])


def _count(days: Result) -> int:
    if not isinstance(days.value, Decimal) or days.value < 0 or not is_whole(days.value):
        raise InputError(f"{days.rule} must be a whole number from 0 (got {days.text})")
    return int(days.value)
