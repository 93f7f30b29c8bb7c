"""Lines from a file of text, and records from lines with a delimiter."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from fwbrules import ceilings
from fwbrules.errors import InputError
from fwbrules.tables.records import LONG_CELL, Record, limit_empty_rows

DELIMITERS = (";", "\t", ",", "|")
_SEP_LINE = re.compile(r'"?sep=([^"\n\0])"?[;,\t ]*\n?', re.IGNORECASE)
_WIDTH_BEYOND_CHANCE = 4
_BLOCK = 2**13
_END_OF_FILE = "\x1a"  # DOS ends a file with Ctrl-Z

Lines = Iterator[tuple[int, str]]


def numbered_lines(path: Path, file: str) -> Lines:
    """Each line with its number, in bounded memory. Long runs of empty ones are passed over."""
    number = passed_over = 0
    with path.open(encoding="utf-8") as stream:
        while block := stream.read(_BLOCK) + stream.readline(ceilings.ROW_LENGTH + 2):
            if len(block) > _BLOCK and block.endswith("\n") and not block.strip(" \t\n,;|"):
                number += block.count("\n")
                passed_over += block.count("\n")
                limit_empty_rows(passed_over, file, number)
                continue
            for line in io.StringIO(block):
                number += 1
                if len(line) > ceilings.ROW_LENGTH + 1:
                    message = f"the line is longer than {ceilings.ROW_LENGTH:,} characters"
                    raise InputError(message, file, number)
                yield number, line.strip(_END_OF_FILE)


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
    """A record whose cells may run on over further lines. Those that it cannot use are put back."""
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
