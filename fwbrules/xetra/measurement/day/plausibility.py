"""Signs that a day's quotes cannot be taken at their word. None of them changes a figure."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import cast

import polars as pl

from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError
from fwbrules.measuring.reading.times import clock
from fwbrules.measuring.resolution import SECOND

_MINUTE = 60 * SECOND
_BUSY_MINUTES, _LONG_MINUTES, _USUAL_PAUSES = 10, 30, 5


def of_file(rows: pl.DataFrame, deciding: Iterable[str], file: str) -> Iterator[InputError]:
    """A column `deciding` whether a quote counts is filled only in part; or most rows are half."""
    for name in deciding:
        if 0 < rows[name].null_count() < len(rows):
            text = f"{name} is empty, so the quote counts; so do others like it"
            lines = rows["line"].filter(rows[name].is_null() & rows["stands"])
            yield from (InputError(text, file, line) for line in lines[:1])
    if 2 * rows["stands"].sum() < len(rows):
        bid, ask = ((rows[side] > 0).fill_null(False) for side in ("bid", "ask"))
        if 2 * len(lines := rows["line"].filter(bid ^ ask)) > len(rows):
            text = "most rows of this day are one-sided, and each such row withdraws the quote"
            yield InputError(f"{text}; a row for each side needs side, price, size", file, lines[0])


def taking_turns(rows: pl.DataFrame, files: list[str]) -> Iterator[InputError]:
    """An instrument has one quote here, while each account may have its own at the exchange."""
    accounts = rows["account"].drop_nulls() if len(rows) else pl.Series()
    if len(accounts) and (accounts != accounts[0]).any():
        changes = (pl.col("account") != pl.col("account").shift()).over("instrument")
        turns = rows.sort("time", maintain_order=True).filter(changes)
        turns = turns.filter((pl.len().over("instrument") > 1) | ~pl.col("stands"))
        text = "accounts such as M1 and M2 take turns here, so one's row ends the other's quote"
        for piece, line in turns[:1, ["piece", "line"]].rows():
            yield InputError(text, files[piece], line)


def ending_early(rows: pl.DataFrame, day: date, end: int) -> Iterator[Caveat]:
    """A busy log is silent from long before `end`, and for far longer than it usually pauses."""
    last = cast(int, rows["time"].max() or end)
    if end - last >= _LONG_MINUTES * _MINUTE:
        minutes = (rows["time"] // _MINUTE).n_unique()
        pause = (last - cast(int, rows["time"].min())) // minutes
        final = rows.sort("time", maintain_order=True).unique("instrument", keep="last")
        if (
            minutes >= _BUSY_MINUTES
            and end - last > _USUAL_PAUSES * pause
            and final["stands"].any()
        ):
            text = f"on {day} the log falls silent for all instruments at {clock(last)[:8]}"
            yield Caveat(
                "log_ends_early", f"{text}; the last quotes are taken to stand from then on"
            )
