"""Records from delimited text."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress

from fwbrules import ceilings
from fwbrules.tables.records import LONG_CELL, Record

DELIMITERS = (";", "\t", ",", "|")
_SEP_LINE = re.compile(r'"?sep=([^"\n\0])"?[;,\t ]*\n?', re.IGNORECASE)
_WIDTH_BEYOND_CHANCE = 4

Lines = Iterator[tuple[int, str]]


def stated_delimiter(first_line: str) -> str | None:
    """The delimiter that Excel's `sep=;` line names."""
    found = _SEP_LINE.fullmatch(first_line)
    return found[1] if found and found[1] != " " else None


def delimited_records(lines: Lines, delimiter: str) -> Iterator[Record]:
    """Split each line. A quotation mark that never closes spoils its own line and no other."""
    unread: deque[tuple[int, str]] = deque()
    while entry := (unread.popleft() if unread else next(lines, None)):
        number, line = entry
        if number == 1 and stated_delimiter(line):
            continue
        if '"' in line:
            yield _quoted_record(number, line, delimiter, unread, lines)
        else:
            yield Record(number, line.removesuffix("\n").split(delimiter))


def _quoted_record(
    number: int, line: str, delimiter: str, unread: deque[tuple[int, str]], lines: Lines
) -> Record:
    borrowed: list[tuple[int, str]] = []

    def feed() -> Iterator[str]:
        yield line
        length = len(line)
        while len(borrowed) < ceilings.ROW_LINES - 1 and length <= ceilings.ROW_LENGTH:
            entry = unread.popleft() if unread else next(lines, None)
            if entry is None:
                return
            borrowed.append(entry)
            length += len(entry[1])
            yield entry[1]

    with suppress(csv.Error):
        cells = next(csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True))
        if not (borrowed and _are_rows([(number, line), *borrowed], delimiter, len(cells))):
            return Record(number, cells)
    unread.extendleft(reversed(borrowed))
    if borrowed or line.count('"') % 2:
        cells = line.removesuffix("\n").split(delimiter)
        return Record(number, cells, "a quotation mark is not closed")
    try:  # text follows a closing mark, as in `"A" shares`
        return Record(number, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
    except csv.Error:
        return Record(number, [], LONG_CELL)


def _are_rows(lines: list[tuple[int, str]], delimiter: str, width: int) -> bool:
    """Whether each line is a whole row, so that two stray marks would hide those between them."""
    widths = {line.count(delimiter) + 1 for _, line in lines if line.strip()}
    return width >= _WIDTH_BEYOND_CHANCE and widths == {width}
