"""Whole columns of cells as canonical values. Needs Polars.

Polars reads plain numbers, and the seconds of a time. Whatever else a cell holds goes to the
column's `CellReader`, each spelling once, so that a column means just what its cells mean singly.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import polars as pl

from fwbrules import ceilings
from fwbrules.errors import InputError
from fwbrules.tables.cells import CellReader
from fwbrules.tables.distinct import distinct
from fwbrules.tables.parquet import as_text

PLAIN_NUMBERS = {
    ".": r"(?:0|[1-9][0-9]*)(?:\.[0-9]+)?",
    ",": r"(?:0|[1-9][0-9]*|[1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,[0-9]+)?",
}
"""By decimal mark, the pattern of a number that needs no further reading."""

_AMBIGUOUS = r"^[1-9][0-9]{0,2}[.,][0-9]{3}$"
_PLAIN_WORD = re.compile(r"[0-9A-Za-z][-0-9A-Za-z_.:/ ]*")
_LONGEST_PLAIN_NUMBER = 40
_FLOAT_DIGITS = 15  # up to here, a float's shortest repr is the very number that was written
_SMALLEST_PLAIN_FLOAT = 1e-15

_CLOCK = re.compile(
    r"(?P<minute>[^:]*\d:\d\d:)\d\d(?:(?P<mark>[.,])\d+)?(?P<zone>(?:[^\d.,].*)?)", re.ASCII
)
_FROM_EPOCH = r"^1[0-9]{9}(?:(?:[0-9]{3}){0,3}|\.[0-9]{1,9})$"
_CANONICAL_MINUTE = re.compile(r"([-0-9]{10}T\d\d:\d\d:)00(?:\.0+)?([+-]\d\d:\d\d)?")
_MOST_LAYOUTS = 8


class ReadColumn(NamedTuple):
    values: pl.Series
    """Null where the cell is empty or unreadable."""
    unreadable: pl.Series
    is_plain: bool = False
    """Every cell is known to be a plain number or a plain word, which no output need escape."""


class NumberStyle(NamedTuple):
    """How a text file mostly writes its numbers."""

    mark: str
    is_uniform: bool = False
    """Every cell of every number column is known to be empty, or plain with this mark."""
    is_settled: bool = False
    """A cell such as 1.000 is known to be read by this mark."""


def read_column(
    reader: CellReader, cells: pl.Series, lines: pl.Series, unit: str | None, style: NumberStyle
) -> ReadColumn:
    """A column of text or of a Parquet file's own type, whose header may state a `unit`."""
    kind, is_number = reader.column.kind, cells.dtype.is_numeric() or cells.dtype == pl.Duration
    if unit == reader.column.unit:
        unit = None
    if unit is None and _is_canonical(cells, reader):
        return ReadColumn(cells, pl.repeat(False, len(cells), eager=True))
    plain = None
    if kind == "number" and not (unit and reader.column.bare):
        cells = text_of(cells)
        style = NumberStyle(".", is_settled=True) if is_number else style
        plain = _plain_numbers(reader, cells, lines, style)
        plain = plain + f" {unit}" if unit else plain
    elif kind == "datetime" and cells.dtype != pl.Date:
        cells = text_of(cells)
        plain = _plain_times(reader, cells)
    if plain is None:
        return _each_spelling(reader, cells, lines, is_number)
    if plain.null_count() == cells.null_count():
        return ReadColumn(plain, pl.repeat(False, len(cells), eager=True), kind == "number")
    rest = plain.is_null() & cells.is_not_null()
    values, unreadable, _ = _each_spelling(
        reader, cells.filter(rest), lines.filter(rest), is_number
    )
    places = rest.arg_true()
    return ReadColumn(plain.clone().scatter(places, values), rest.scatter(places, unreadable))


def text_of(cells: pl.Series) -> pl.Series:
    """The cells as the row reader sees them."""
    if cells.dtype == pl.String:
        return cells
    return cells.to_frame().select(as_text(pl.first(), cells.dtype).alias(cells.name)).to_series()


def as_numbers(texts: pl.Series) -> pl.Series:
    """Canonical numbers as integers or floats, if those hold every one exactly; else as they are.

    >>> as_numbers(pl.Series(["21.50", None])).to_list(), as_numbers(pl.Series(["3 %"])).to_list()
    ([21.5, None], ['3 %'])
    """
    if texts.dtype != pl.String or (texts.str.len_bytes() > _FLOAT_DIGITS).any():
        return texts
    has_point = texts.head(100).str.contains(".", literal=True).any()
    for dtype in (pl.Float64,) if has_point else (pl.Int64, pl.Float64):
        numbers = texts.cast(dtype, strict=False)
        if numbers.null_count() == texts.null_count():
            return numbers
    return texts


def _is_canonical(cells: pl.Series, reader: CellReader) -> bool:
    """Whether a column's own type leaves nothing to be read."""
    kind = reader.column.kind
    if kind == "datetime" and isinstance(cells.dtype, pl.Datetime):
        if reader.timezone and not cells.dtype.time_zone:
            return False
        return bool(cells.cast(pl.Date).dt.year().is_between(2, 9998).all())
    if kind == "number" and cells.dtype == pl.Float64:
        size = cells.abs()
        return bool((size.is_between(_SMALLEST_PLAIN_FLOAT, 10**_FLOAT_DIGITS) | (size == 0)).all())
    return kind == "number" and (cells.dtype.is_integer() or cells.dtype.is_decimal())


def _each_spelling(
    reader: CellReader, cells: pl.Series, lines: pl.Series, is_number: bool
) -> ReadColumn:
    if cells.dtype.is_integer() or cells.dtype == pl.Date:  # only the few values become text
        positions, stored = distinct(cells.to_physical())
        spellings = text_of(pl.Series(stored).cast(cells.dtype)).to_list()
    else:
        positions, spellings = distinct(text_of(cells))
    first_lines = {}
    if reader.column.kind == "number":  # the reader notes where it meets each decimal mark
        firsts = positions.arg_unique()
        first_lines = dict(zip(positions.gather(firsts), lines.gather(firsts), strict=True))
    values: list[str | None] = [None] * len(spellings)
    unreadable = [False] * len(spellings)
    for at, spelling in enumerate(spellings):
        try:
            if spelling and len(spelling) <= ceilings.CELL_LENGTH:
                values[at] = reader.read(spelling, first_lines.get(at, 0), is_number) or None
        except InputError:
            unreadable[at] = True
    return ReadColumn(
        pl.Series(values, dtype=pl.String).gather(positions),
        pl.Series(unreadable, dtype=pl.Boolean).gather(positions),
        all(spelling is None or _PLAIN_WORD.fullmatch(spelling) for spelling in spellings),
    )


def _plain_numbers(
    reader: CellReader, cells: pl.Series, lines: pl.Series, style: NumberStyle
) -> pl.Series:
    """The canonical text of each plain number, and null for any other cell."""
    is_plain = cells.str.len_bytes() <= _LONGEST_PLAIN_NUMBER
    if not style.is_uniform:
        is_plain &= cells.str.contains(f"^{PLAIN_NUMBERS[style.mark]}$")
    if not style.is_settled:
        is_ambiguous = cells.str.contains(_AMBIGUOUS)
        if is_ambiguous.any() and reader.settled_decimal != style.mark:
            is_plain &= ~is_ambiguous
        if style.mark not in reader.marks:
            # The reader warns of a file that mixes the marks, so it must meet one with this.
            shows_mark = is_plain & ~is_ambiguous & cells.str.contains("[.,]")
            if shows_mark.any():
                first = shows_mark.arg_true()[0]
                reader.read(cells[first], lines[first])
    if not is_plain.all():
        cells = pl.select(pl.when(is_plain).then(cells)).to_series()
    if style.mark == ",":
        cells = cells.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True)
    return cells


def _plain_times(reader: CellReader, cells: pl.Series) -> pl.Series | None:
    """The canonical text of each time that has seconds, and null for any other cell.

    A file writes its times in one layout or a few. The first cell that is left shows the next.
    """
    times, rest = None, cells
    for _ in range(_MOST_LAYOUTS):
        example = rest.first(ignore_nulls=True)
        layout = _layout(rest, str(example))
        if layout is None:
            break
        found = _by_minute(reader, rest, layout)
        times = found if times is None else times.fill_null(found)
        if layout.fits.all():
            break
        rest = pl.select(pl.when(~layout.fits).then(rest)).to_series()
    return times


class _TimeLayout(NamedTuple):
    """How to cut times into their minute and their seconds."""

    fits: pl.Series
    minutes: pl.Expr
    seconds: pl.Expr
    on_the_minute: Callable[[str], str]
    """Spells the time at which a minute begins."""


def _layout(cells: pl.Series, example: str) -> _TimeLayout | None:
    time = pl.first()
    if re.match(_FROM_EPOCH, example):
        whole = time.str.head(10).cast(pl.Int64)
        fraction = time.str.slice(10).str.strip_prefix(".").str.pad_end(1, "0")
        seconds = (whole % 60).cast(pl.String).str.zfill(2) + "." + fraction
        return _TimeLayout(cells.str.contains(_FROM_EPOCH), whole // 60 * 60, seconds, str)
    clock = _CLOCK.fullmatch(example)
    if clock is None or not example.isascii():
        return None
    start, mark, zone = len(clock["minute"]), clock["mark"] or ".", clock["zone"]
    minute = rf"[ -9;-~]{{{start - 4}}}:[0-9]{{2}}:"  # the class is ASCII without the colon
    second = rf"[0-5][0-9](?:[{mark}][0-9]{{1,9}})?"
    fits = cells.str.contains(f"^{minute}{second}{pl.escape_regex(zone)}$")
    seconds, zero = time.str.slice(start), "00"
    if zone:
        seconds = seconds.str.strip_suffix(zone)
    if mark == ",":
        seconds, zero = seconds.str.replace(",", ".", literal=True), "00,0"
    return _TimeLayout(fits, time.str.head(start), seconds, lambda minute: minute + zero + zone)


def _by_minute(reader: CellReader, cells: pl.Series, layout: _TimeLayout) -> pl.Series:
    """The reader reads each minute once, and the seconds are put back in."""
    times = cells.to_frame()
    if not layout.fits.all():
        times = times.select(pl.when(layout.fits).then(pl.first()))
    minutes = times.select(layout.minutes).to_series()
    runs = minutes.rle_id()  # in a log, most rows have the minute of the row before
    positions, spellings = distinct(minutes.gather(runs.arg_unique()))
    starts: list[str | None] = [None] * len(spellings)
    offsets = [""] * len(spellings)
    is_canonical = True
    for at, minute in enumerate(spellings):
        if minute is None:
            continue
        written, time = layout.on_the_minute(minute), ""
        with suppress(InputError):
            time = reader.read(written, 0)
        if parts := _CANONICAL_MINUTE.fullmatch(time):
            starts[at], offsets[at] = parts.groups("")
        if not parts or time != written:
            is_canonical = False
    if is_canonical:
        return times.to_series()
    positions = positions.gather(runs)
    pieces = [pl.lit(pl.Series(starts, dtype=pl.String).gather(positions)), layout.seconds]
    if any(offsets):
        pieces.append(pl.lit(pl.Series(offsets).gather(positions)))
    return times.select(pl.concat_str(pieces)).to_series()
