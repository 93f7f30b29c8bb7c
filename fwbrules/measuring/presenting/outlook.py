"""What the rest of a month, and of an unfinished day, must still bring."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import floor

from fwbrules.measuring.gaps import NO_TRADES
from fwbrules.measuring.needs import columns_of_needs, needs, tests_of
from fwbrules.measuring.periods import Day, Month
from fwbrules.measuring.presenting.wording import duration, label, level, plain, share
from fwbrules.model.obligation import MONTH_FIGURES
from fwbrules.prose.document import Block, Grid, Heading, Inline, Styled

_TODAY = ("quoted", "of", "to come", "may lose, for the day", "for the month so far")


def outlook(months: Sequence[Month], *, only_today: bool = False) -> Iterator[Block]:
    """What the rest of the month, and of an unfinished day, must bring in one section."""
    if not only_today:
        headings = _headings_of_needs(months)
        rows = [row for month in months for row in still_needed(month, headings)]
        title = "Still needed"
        if any(gap.code != NO_TRADES for month in months for gap in month.open_gaps):
            title += ", if the logs are taken at their word despite their gaps"
        yield from _grid(title, ["for", *headings.values()], rows, len(headings))
    rows = [_today(month) for month in months if month.rest]
    title = "Today so far, against the minimum rate in continuous trading"
    yield from _grid(title, _TODAY, rows, len(_TODAY))


def _grid(title: str, header: Iterable[str], rows: list[list[str]], right: int) -> Iterator[Block]:
    if rows:
        cells: list[list[Inline]] = [
            [Styled(text, "bad") if text == "lost" else text for text in row] for row in rows
        ]
        yield from (Heading(3, title), Grid(["instrument", *header], cells, right=right))


def _headings_of_needs(months: Sequence[Month]) -> dict[str, str]:
    """By input, for those of which some month needs something."""
    needed = {name for month in months for rule in tests_of(month) for name in needs(month, rule)}
    found = {}
    for name, feed in months[0].assessment.inputs.items():
        if needed.intersection(columns := columns_of_needs(name, feed)):
            text = months[0].obligation.headings.get(name) or plain(name)
            unit = months[0].declared(name).units[0].symbol
            is_missable = next(iter(columns)).endswith("_missable")
            found[name] = f"may miss {text}" if is_missable else f"{text} {unit}".strip()
    return found


def still_needed(month: Month, inputs: Iterable[str]) -> Iterator[list[str]]:
    """A row for each yes/no answer that asks for something else than the one before it."""
    before: object = {}
    for rule in tests_of(month):
        if (needed := needs(month, rule)) and needed != before:
            before = needed
            yield [
                label(month, short=True),
                level(month, rule),
                *(_need(month, n, needed) for n in inputs),
            ]


def _need(month: Month, name: str, needed: dict[str, Fraction | int | None]) -> str:
    feed = month.assessment.inputs[name]
    first, *second = (needed.get(column) for column in columns_of_needs(name, feed))
    if first is None:
        return ""
    if feed.aggregate == "count":
        return "lost" if (second[0] or 0) < 0 else f"{first} more"
    if feed.aggregate is None:
        if second and second[0]:
            return f"needs {second[0]} more"
        return "lost" if first < 0 else str(first)
    is_rate = feed.name in MONTH_FIGURES and MONTH_FIGURES[feed.name].unit == "%"
    is_lost = is_rate and first * Fraction(month.declared(name).units[0].scale) > 1
    return "lost" if is_lost and feed.aggregate == "mean" else share(Fraction(first))


def _today(month: Month) -> list[str]:
    """What may be lost is rounded down."""
    day = month.days[-1]
    times = (day.totals.quoting_time, day.totals.effective_trading_time, day.remaining_time)
    return [label(month, short=True), *map(duration, times), _missable(day), _missable(month)]


def _missable(period: Day | Month) -> str:
    if (time := period.time_missable) is None:
        return "?"
    return "lost" if time < 0 else duration(Fraction(floor(time)))
