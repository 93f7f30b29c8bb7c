"""Logs that are not what they seem. Each would give a figure, and a wrong one, so it is refused."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import polars as pl

from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.clock import clock
from fwbrules.measuring.reading.layouts import Layout
from fwbrules.measuring.resolution import PRICE_DECIMALS, SECOND
from fwbrules.tables import Table, name_key
from fwbrules.tables.cells import TRUTHS

_WORDS_FOR_NOTHING = {"NULL", "\\N", "NONE", "NAN", "NA", "N/A", "#N/A", "<NA>", "(NULL)"}
_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}[0-9]")
_FIRST_ROWS = 200

_UNDONE = r"canc|^can$|cxl|^del|delet|^rej|reject|remov|storn|l(ö|oe)sch|bust|revers|void"
_ENDED = re.compile(rf"{_UNDONE}|expir|withdr|pull|inactiv|fill|execut|suspend|^closed$|^off$")
_CANCELLED = re.compile(rf"{_UNDONE}|correct|amend|^[cdx]$")
# Add, new, update, modify, quote, and FIX's type of a quote. Any other code may end one.
_CODES_OF_A_QUOTE = {"a", "n", "u", "m", "q", "s", "ok", "on"}
# By name, the columns that can only be about what happened to the row, and the flags that say so.
_EVENT = re.compile(
    r"(quote|order|ord|trade|update)?(action|aktion|operation|status|state|event)"
    r"|(event|exec|msg|message)type"
)
_FLAG_OF_ENDED = re.compile(r"(is)?(cancel+ed|deleted)(flag)?")
_FLAG_OF_STANDING = re.compile(r"(is)?(active|live)(flag)?")
# In any other column, a code or a word such as `suspended` may be about the instrument.
_PLAINLY_CANCELLED = re.compile(r"cancel|cxl|delete|reject|storn|gelöscht|busted|withdraw")

_BACKWARDS = 4
"""A log runs backwards if its time falls so many times as often as it rises."""
_OTHER_SCALE = 50
"""Prices in cents are 100 times too high. No market moves half as far from a reference price."""
_SHIFT = 30 * 60 * SECOND  # zones differ by at least this, and a desk's habits mostly by less


def refuse_orders(table: Table, layout: Layout) -> None:
    """A firm may have many orders on a side at once, but a row here replaces the whole side."""
    if "order_id" in table.positions and "order_id" in layout.telltales:
        raise InputError(
            "the column order_id shows this to be a log of orders; give a log of quotes, or say "
            "with --column order_id= that each row does replace its side of the quote",
            table.name,
            table.header_line,
        )


def refuse_cancellations(rows: pl.DataFrame, layout: Layout, file: str) -> None:
    """A cancellation that repeats price and size would pass for a quote, or for a trade."""
    sizes = [c.name for c in layout.columns if c.required and c.unit == "shares"]
    for name in layout.telltales:
        if name not in rows:
            continue
        cells = rows[name].cast(pl.String)
        ending = [cell for cell in cells.unique().drop_nulls() if _may_cancel(name, cell, layout)]
        if not ending:
            continue
        found = rows.filter(cells.is_in(ending), pl.all_horizontal(pl.col(sizes) > 0))
        if found.is_empty():
            continue
        if layout.replaces:
            remedy = "it would count as a standing quote; empty its prices and sizes"
        else:
            remedy = "it would count as a trade; remove it, with any trade that it undoes"
        raise InputError(
            f"{name} is '{excerpt(found[name][0])}', so this row may be a cancellation, but "
            f"{remedy}, or say with --column {name}= that the column means nothing of the kind",
            file,
            found["line"][0],
        )


def _may_cancel(column: str, cell: str, layout: Layout) -> bool:
    key, word = name_key(column), cell.strip().lower()
    if _FLAG_OF_ENDED.fullmatch(key):
        return TRUTHS.get(word) == "true"
    if _FLAG_OF_STANDING.fullmatch(key):
        return TRUTHS.get(word) == "false" and bool(layout.replaces)  # a trade may be active
    if key == "type" and len(word) <= 2:
        return word in ("c", "d", "x", "z")
    if key != "type" and not _EVENT.fullmatch(key):
        return _PLAINLY_CANCELLED.search(word) is not None
    if not layout.replaces:
        return _CANCELLED.search(word) is not None
    if 0 < len(word) <= 2:
        return word not in _CODES_OF_A_QUOTE
    return _ENDED.search(word) is not None


def refuse_backward_ties(rows: pl.DataFrame, layout: Layout, file: str) -> None:
    """Of two rows with one time the lower is the later, unless the log has its newest row first.

    Then it may be either, as the log may have been sorted or turned round.
    """
    if not layout.replaces or rows["time"].is_sorted():
        return
    step = pl.col("time").diff()
    if not _mostly_falls(rows, step):
        return
    keys = [name for name in layout.replaces if rows[name].null_count() < len(rows)]
    if not _mostly_falls(rows, step.over(keys) if keys else step, by=_BACKWARDS):
        return
    distinct = rows.unique([name for name in rows.columns if name != "line"], maintain_order=True)
    tied = distinct.filter(distinct.select("time", *keys).is_duplicated())
    if not tied.is_empty():
        raise InputError(
            "the log runs backwards, and this row shares its time with another, so it is unclear "
            "which of them is the later; put the rows in the order in which they happened",
            file,
            tied["line"][0],
        )


def _mostly_falls(rows: pl.DataFrame, step: pl.Expr, by: int = 1) -> bool:
    falls, rises = rows.select(falls=(step < 0).sum(), rises=(step > 0).sum()).row(0)
    return bool(falls > by * rises)


def refuse_word_for_nothing(isin: str, file: str, line: int) -> None:
    if isin.strip().upper() in _WORDS_FOR_NOTHING:
        message = f"isin is {isin.strip()}, a program's word for no value; leave such cells empty"
        raise InputError(message, file, line)


def refuse_words_for_nothing(rows: pl.DataFrame, file: str) -> None:
    for isin, line in (
        rows.select("isin", "line")
        .drop_nulls()
        .unique("isin", keep="first", maintain_order=True)
        .iter_rows()
    ):
        refuse_word_for_nothing(isin, file, line)


def check_without_isin(table: Table, unread: Mapping[str, int]) -> list[str]:
    """Rows without an ISIN hold for all instruments, so no `unread` column may name one."""
    if "isin" in table.positions or not unread:
        return []
    cause = "there is no column isin, so every row holds for all instruments"
    for record in islice(table.records(), _FIRST_ROWS):
        for name, place in unread.items():
            if _ISIN.fullmatch(record.cells[place].strip()):
                column = f"'{excerpt(name)}'" if name else f"column {place + 1}"
                message = f"{cause}, but {column} names one; call that column isin"
                raise InputError(message, table.name, record.line)
    if not any(unread):  # pandas' index has no name
        return []
    first = excerpt(next(filter(None, unread)))
    text = f"{cause}; if '{first}' or another column names one, call that column isin"
    return [str(InputError(text, table.name, table.header_line))]


def refuse_scaled_prices(
    rows: pl.DataFrame, reference_prices: Mapping[str, Decimal | Fraction], file: str
) -> None:
    """Refuse a piece of quotes or trades whose prices are in cents, or in a feed's fixed point.

    One stray price proves nothing: all of an instrument's must lie far from its reference price.
    """
    price = pl.col("price" if "price" in rows else "bid")
    if not reference_prices or not _any_begins_far(rows.select("isin", price), reference_prices):
        return
    ranges = (
        rows.lazy()
        .filter(price > 0)
        .group_by("isin")
        .agg(pl.first("line"), low=price.min(), high=pl.max("price" if "price" in rows else "ask"))
        .sort("line")
        .collect()
    )
    for isin, line, low, high in ranges.drop_nulls().iter_rows():
        stated = reference_prices.get(isin.strip().upper())
        if not stated:
            continue
        reference = Fraction(stated) * 10**PRICE_DECIMALS
        if low > reference * _OTHER_SCALE:
            distance = f"at least {low // reference:,} times"
        elif 0 < high * _OTHER_SCALE < reference:
            distance = f"at most 1/{reference // high:,} of"
        else:
            continue
        raise InputError(
            f"the prices of {excerpt(isin)} are {distance} its reference price; write them in "
            "its currency, not in cents or in fixed point, or correct the reference price",
            file,
            line,
        )


def _any_begins_far(prices: pl.DataFrame, stated: Mapping[str, Decimal | Fraction]) -> bool:
    """Whether some instrument's first price is not plainly near its reference price.

    That is far quicker to see than the range of all its prices.
    """
    for isin, price in prices[prices["isin"].to_physical().arg_unique()].iter_rows():
        if reference := stated.get((isin or "").strip().upper()):
            near = int(reference * 10**PRICE_DECIMALS)
            if not near < (price or 0) * _OTHER_SCALE < near * _OTHER_SCALE**2:
                return True
    return False


class Hours(NamedTuple):
    """When a day's quotes and its phases begin and end, counted from midnight."""

    first_quote: int
    last_quote: int
    opens: int
    closes: int

    @property
    def shifts(self) -> tuple[int, int]:
        return self.first_quote - self.opens, self.last_quote - self.closes

    @property
    def looks_shifted(self) -> bool:
        """Whether quotes that span most of the day both begin and end early, or both late."""
        is_long = 2 * (self.last_quote - self.first_quote) > self.closes - self.opens
        return is_long and (min(self.shifts) >= _SHIFT or max(self.shifts) <= -_SHIFT)

    @property
    def is_plainly_shifted(self) -> bool:
        """Whether both ends lie off by about the same, as they do in another zone."""
        return self.looks_shifted and max(self.shifts) - min(self.shifts) <= _SHIFT


def check_hours(hours: Mapping[date, Hours], is_settled: bool) -> list[str]:
    """Refuse quotes that are plainly shifted against the phases on most days; or else warn.

    It `is_settled` if the user has named the zone. A file's own word is not enough, as programs
    save a local time as UTC when they are not told its zone.
    """
    shifted = [day for day, each in hours.items() if each.looks_shifted]
    if 2 * len(shifted) <= len(hours):
        return []
    quoted_from, quoted_to, opens, closes = (clock(time)[:5] for time in hours[shifted[0]])
    found = (
        f"the quotes look shifted against the phases: on {shifted[0]} they run from "
        f"{quoted_from} to {quoted_to} and the phases from {opens} to {closes}"
    )
    plain = sum(each.is_plainly_shifted for each in hours.values())
    if 2 * plain > len(hours) and not is_settled:
        raise InputError(
            f"{found}; name the zone of their times, as in --timezone quotes=UTC, or correct "
            "the zone that they state; if the times are right, give --timezone the exchange's own"
        )
    return [f"{found}; is --timezone right? --timezone quotes=UTC names the zone of one table"]
