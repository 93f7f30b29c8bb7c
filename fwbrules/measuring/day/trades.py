"""A day's trades, by the phase in which each was made."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

import polars as pl

from fwbrules.measuring.day.stretches import SLOT
from fwbrules.measuring.resolution import PRICE_DECIMALS
from fwbrules.measuring.timetable import AUCTION_KINDS, CONTINUOUS, TradingDay
from fwbrules.measuring.totals import Trading, Turnover, added

_MARKS = {"key": pl.Int64, "phase": pl.String, "stressed": pl.Boolean}


def trading(trades: pl.DataFrame, days: Sequence[TradingDay]) -> dict[int, Trading]:
    """By instrument, for those that have a trade."""
    rows = [
        (number * SLOT + start, phase, stressed)
        for number, day in enumerate(days)
        for start, phase, stressed in _marks(day)
    ]
    marks = pl.DataFrame(rows, _MARKS, orient="row")
    keys = trades["instrument"].cast(pl.Int64) * SLOT + trades["time"]
    quantity = pl.col("quantity").cast(pl.Int128)
    groups = (
        trades.select("instrument", "counts", "passive", "price", "quantity")
        .hstack(marks[marks["key"].search_sorted(keys, "right") - 1])
        .group_by("instrument", "counts", "passive", "phase", "stressed")
        .agg(pl.len(), quantity.sum(), value=(quantity * pl.col("price")).sum())
    )
    parts: dict[int, dict[str, list[Turnover]]] = defaultdict(lambda: defaultdict(list))
    for instrument, counts, passive, phase, stressed, count, units, value in groups.iter_rows():
        turnover = Turnover(count, units, Fraction(value, 10**PRICE_DECIMALS))
        for name in ("member", *(_fields(passive, phase, stressed) if counts else ())):
            parts[instrument][name].append(turnover)
    return {
        instrument: Trading(**{name: added(each) for name, each in fields.items()})
        for instrument, fields in parts.items()
    }


def _marks(day: TradingDay) -> Iterator[tuple[int, str, bool]]:
    """Where each phase's trades begin. An auction's bear the time of its price determination."""
    ends = {call.end for call in day.calls}
    for row in day.rows:
        call = next((each for each in day.calls if each.start <= row.time < each.end), None)
        start = row.time + 1 if row.time in ends else row.time
        yield start, call.phase if call else row.phase, row.stressed


def _fields(passive: bool, phase: str, stressed: bool) -> list[str]:
    """The fields of `Trading` to which a trade that counts adds."""
    adds = {
        "counted": True,
        "passive": passive,
        **{kind: phase in phases for kind, phases in AUCTION_KINDS.items()},
        "continuous": phase == CONTINUOUS,
        "stressed": phase == CONTINUOUS and stressed,
    }
    return [name for name in adds if adds[name]]
