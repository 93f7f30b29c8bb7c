"""The two small tables: the market's passive values, and excused time."""

from collections.abc import Container, Iterator
from datetime import date
from fractions import Fraction
from typing import NamedTuple

import polars as pl

from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.reading import layouts
from fwbrules.measuring.reading.layouts import EXCLUSIONS
from fwbrules.measuring.reading.sources import Given, Inputs
from fwbrules.measuring.reading.times import Zones, day_of, exchange_times, number_of
from fwbrules.measuring.reading.validating import placed_times
from fwbrules.measuring.resolution import DAY
from fwbrules.measuring.timetable import Exclusion
from fwbrules.tables import Row

_BOUNDS = ("from", "to")
_WHOLE_DAY = "a date without a time stands for the whole day"


class MarketValue(NamedTuple):
    value: Fraction
    file: str
    line: int


def read_market(
    given: Given, inputs: Inputs, isins: Container[str], currency: str | None
) -> dict[tuple[date, str], MarketValue]:
    """By day and ISIN. The table may cover the whole market; other instruments are passed over."""
    market: dict[tuple[date, str], MarketValue] = {}
    for file, (line, _, values, *_) in inputs.rows(given, layouts.market(currency)):
        isin, text = values["isin"].upper(), values.get("passive_value")
        if isin not in isins or text is None:
            continue
        if (value := Fraction(text)) < 0:
            raise InputError(f"passive_value must be at least 0 (got {excerpt(text)})", file, line)
        day = date.fromisoformat(values["date"])
        first = market.setdefault((day, isin), MarketValue(value, file, line))
        if first.value != value:
            message = f"{excerpt(isin)} has another value on {day} at {first.file}:{first.line}"
            raise InputError(message, file, line)
    return market


def read_exclusions(
    given: Given, inputs: Inputs, isins: Container[str], zones: Zones
) -> list[Exclusion]:
    exclusions, rows = [], list(inputs.rows(given, EXCLUSIONS))
    texts = pl.Series([row.values[name] for _, row in rows for name in _BOUNDS], dtype=pl.String)
    placed = dict(zip(texts, exchange_times(texts, zones), strict=True))
    for file, row in rows:
        start, end = (placed[row.values[n]] or _bound(row, n, file, zones) for n in _BOUNDS)
        if end <= start:
            hint = f"; {_WHOLE_DAY}" if end == start and not end % DAY else ""
            raise InputError(f"to must be later than from{hint}", file, row.line)
        exclusion = Exclusion(start, end, row.values["reason"], _instrument(row, file, isins))
        doubts = _doubts(exclusion, row, isins)
        inputs.warnings += (str(InputError(doubt, file, row.line)) for doubt in doubts)
        exclusions.append(exclusion)
    return exclusions


def _instrument(row: Row, file: str, isins: Container[str]) -> str | None:
    """Without an ISIN all are excused, so one in a column that is not read must not pass."""
    if "isin" in row.values:
        return row.values["isin"].upper()
    for cell in map(str.strip, row.cells):
        if cell.upper() in isins and cell != row.values["reason"]:
            how = "put it in a column isin, or all instruments would be excused"
            raise InputError(
                f"{excerpt(cell)} is in a column that is not read; {how}", file, row.line
            )
    return None


def _doubts(exclusion: Exclusion, row: Row, isins: Container[str]) -> Iterator[str]:
    start, end, _, isin = exclusion
    if isin and isin not in isins:
        yield f"{excerpt(isin)} is not among the instruments, so this excuses nothing"
    # pandas keeps dates as midnights.
    if "T" in row.values["to"] and not (start % DAY or end % DAY):
        yield f"this ends as {day_of(end // DAY)} begins, so that day is not excused; {_WHOLE_DAY}"


def _bound(row: Row, name: str, file: str, zones: Zones) -> int:
    """A date without a time stands for the whole day. Raises for a time that has no place."""
    text = row.values[name]
    if "T" not in text:
        return (number_of(date.fromisoformat(text)) + (name == "to")) * DAY
    return int(placed_times(pl.DataFrame({name: [text], "line": [row.line]}), name, file, zones)[0])


def on_day(exclusions: list[Exclusion], day: date) -> list[Exclusion]:
    """Those that touch `day`, with times counted from its midnight."""
    midnight = number_of(day) * DAY
    return [
        each._replace(start=max(each.start - midnight, 0), end=min(each.end - midnight, DAY))
        for each in exclusions
        if each.start < midnight + DAY and each.end > midnight
    ]
