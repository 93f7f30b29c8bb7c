"""A day's trades, by the phase in which each was made."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

import polars as pl

from fwbrules.measuring.reading import layouts
from fwbrules.measuring.resolution import PRICE_DECIMALS
from fwbrules.xetra.measurement.day.stretches import SLOT
from fwbrules.xetra.measurement.day.trading_day import Timeline
from fwbrules.xetra.measurement.totals import Trading, Turnover, added

_MARKS = {"key": pl.Int64, "phase": pl.String, "stressed": pl.Boolean}


def trading(trades: pl.DataFrame, timelines: Sequence[Timeline]) -> dict[int, Trading]:
    """By instrument, for those that have a trade."""
    rows = [
        (number * SLOT + start, phase, stressed)
        for number, timeline in enumerate(timelines)
        for start, phase, stressed in _marks(timeline)
    ]
    marks = pl.DataFrame(rows, _MARKS, orient="row")
    keys = trades["instrument"].cast(pl.Int64) * SLOT + trades["time"]
    quantity = pl.col("quantity").cast(pl.Int128)
    account = pl.col("account").fill_null(layouts.M_ACCOUNT)
    groups = (
        trades.hstack(marks[marks["key"].search_sorted(keys, "right") - 1])
        .with_columns(on_m=account.str.starts_with(layouts.M_ACCOUNT))
        .group_by("instrument", "on_m", "passive", "phase", "stressed")
        .agg(pl.len(), quantity.sum(), value=(quantity * pl.col("price")).sum())
    )
    parts: dict[int, dict[str, list[Turnover]]] = defaultdict(lambda: defaultdict(list))
    for instrument, on_m, passive, phase, stressed, count, units, value in groups.iter_rows():
        turnover = Turnover(count, units, Fraction(value, 10**PRICE_DECIMALS))
        for name in _fields(on_m, passive, phase, stressed):
            parts[instrument][name].append(turnover)
    return {
        instrument: Trading(**{name: added(each) for name, each in fields.items()})
        for instrument, fields in parts.items()
    }


def _marks(timeline: Timeline) -> Iterator[tuple[int, str, bool]]:
    """Where each phase's trades begin. An auction's bear the time of its price determination."""
    ends = {call.end for call in timeline.calls}
    for row in timeline.rows:
        call = next((each for each in timeline.calls if each.start <= row.time < each.end), None)
        yield row.time + (row.time in ends), call.phase if call else row.phase, row.stressed


def _fields(on_m: bool, passive: bool, phase: str, stressed: bool) -> list[str]:
    """The fields of `Trading` to which such a trade adds."""
    on_m_account = {
        "m_account": True,
        "passive": passive,
        **{kind: phase in phases for kind, phases in layouts.AUCTION_KINDS.items()},
        "continuous": phase == layouts.CONTINUOUS,
        "stressed": phase == layouts.CONTINUOUS and stressed,
    }
    return ["member", *(name for name, adds in on_m_account.items() if adds and on_m)]
