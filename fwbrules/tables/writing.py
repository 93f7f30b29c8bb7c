"""Columns of text as CSV, byte for byte as `CsvWriter` would write their rows. Needs Polars."""

from collections.abc import Mapping, Sequence
from typing import TextIO

import polars as pl

from fwbrules.output import csv_cell
from fwbrules.tables.columns import text_of
from fwbrules.tables.distinct import distinct
from fwbrules.tables.scanning import Batch

# What `csv_cell` may change: a control character, or the start of a formula.
_SUSPECT = r'[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]|(?:^|;)[\s"]*[=+\-@＝＋－＠]'


def own_cells(batch: Batch, width: int, odd: Mapping[int, Sequence[object]]) -> list[pl.Series]:
    """The first `width` columns of a batch. `odd` has the cells of its odd rows, by line."""
    places = batch.lines.search_sorted(pl.Series(list(odd), dtype=batch.lines.dtype))
    columns = []
    for place in range(width):
        column = batch.column(place)
        if odd:
            cells = pl.Series([str(row[place]) for row in odd.values()], dtype=pl.String)
            column = _escaped(text_of(column).clone().scatter(places, cells))
        elif not _is_written_as_it_is(column, is_plain=place in batch.plain_places):
            column = _escaped(text_of(column))
        columns.append(column)
    return columns


def _is_written_as_it_is(column: pl.Series, *, is_plain: bool) -> bool:
    """Polars writes numbers and days just as they read as text, and none is a formula."""
    if column.dtype == pl.Float64:
        return bool(column.is_finite().all())
    if column.dtype == pl.String:
        return is_plain
    return column.dtype.is_integer() or column.dtype == pl.Date


def spread(texts: Sequence[str], positions: pl.Series) -> pl.Series:
    """A column with the text at each position."""
    return pl.Series([csv_cell(text) or None for text in texts], dtype=pl.String).gather(positions)


def located(batch: Batch, messages: Sequence[str | None], positions: pl.Series) -> pl.Series:
    """A column with the message at each position, behind the file and line of its row."""
    message = pl.Series(messages, dtype=pl.String).gather(positions)
    if message.null_count() == len(message):
        return message
    return _escaped(f"{batch.table.name}:" + batch.lines.cast(pl.String) + ": " + message)


def _escaped(texts: pl.Series) -> pl.Series:
    """Polars would put quotation marks around empty text, so that becomes null."""
    is_suspect = texts.str.contains(_SUSPECT) | (texts.str.len_bytes() == 0)
    if not is_suspect.any():
        return texts
    places = is_suspect.arg_true()
    positions, suspects = distinct(texts.gather(places))
    return texts.clone().scatter(places, spread(suspects, positions))


def write_csv(stream: TextIO, columns: Sequence[pl.Series], delimiter: str) -> None:
    frame = pl.DataFrame([column.alias(str(place)) for place, column in enumerate(columns)])
    stream.write(frame.write_csv(include_header=False, separator=delimiter))
