"""Smoothed daily turnover (Designated Sponsor Guide §3.2)."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from fractions import Fraction

from fwbrules.engine.rules import Rules
from fwbrules.errors import expect
from fwbrules.tables import Column, TableOptions
from fwbrules.xetra.liquidity.given_rows import entries, is_closed
from fwbrules.xetra.means import mean

_TURNOVER_COLUMNS = (
    Column("date", "date", required=True),
    Column("isin"),
    Column("turnover", "number", required=True, unit="EUR", bare=True, aliases=("umsatz",)),
)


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
    return {isin: smoothed(days, rules) for isin, days in read_turnover(turnover, options).items()}


def read_turnover(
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


def smoothed(days: Mapping[date, Fraction], rules: Rules) -> Fraction | None:
    quietest = int(rules.evaluate("turnover_quietest_days_dropped").value)
    busiest = int(rules.evaluate("turnover_busiest_days_dropped").value)
    months = defaultdict(list)
    for day, value in days.items():
        if value or not is_closed(rules.book, day):
            months[day.year, day.month].append(value)
    kept = (sorted(each)[quietest : max(len(each) - busiest, 0)] for each in months.values())
    return mean([value for month in kept for value in month])
