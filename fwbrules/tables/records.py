"""What every kind of file is reduced to: numbered rows of text cells."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from fwbrules import ceilings
from fwbrules.errors import InputError

LONG_CELL = f"a cell is longer than {ceilings.CELL_LENGTH:,} characters"
NO_RESULT = "#NORESULT!"
"""The cell of a formula that a program wrote without computing it."""

# After a number, any word; before it only a currency, since LC2 is no amount.
_UNIT_SHOWN = re.compile(r"(?<=0)[^0]*(?:[^\W\d]|[%€$£])|[€$£]|\b[A-Z]{3}(?![A-Za-z])")


class Exact(str):
    """A cell that the file stored as a number, so that its point is a decimal point."""

    __slots__ = ()


def stored_number(number: float, shown: str, *, is_share: bool) -> Exact:
    """A workbook's number, with any unit that is `shown` around the 0 that stands for it."""
    # A spreadsheet computes and shows 15 digits; what lies beyond is binary noise.
    digits = str(number) if isinstance(number, int) else f"{number:.15g}"
    if is_share:
        mantissa, _, exponent = digits.partition("e")
        return Exact(f"{Decimal(f'{mantissa}e{int(exponent or 0) + 2}'):f} %")
    unit = _UNIT_SHOWN.search(shown)
    return Exact(f"{digits} {unit[0].strip()}" if unit else digits)


class Omitted(str):
    """The empty cell of a key that a JSON line leaves out, which is not the same as `null`."""

    __slots__ = ()


class Record(NamedTuple):
    """The cells of a row that is not empty, its first line, and why it is broken if it is."""

    line: int
    cells: list[str]
    fault: str | None = None


class Sheet(NamedTuple):
    title: str
    is_visible: bool
    rows: Callable[[], Iterator[Record]]


@dataclass(frozen=True)
class Splitting:
    """One way to cut a file into records: by a delimiter, or by choosing a sheet."""

    cut: Callable[[], Iterator[Record]]
    file: str
    delimiter: str | None = None
    sheet: str | None = None

    def records(self) -> Iterator[Record]:
        """The records that hold something, with overlong cells marked as faults."""
        empty = 0
        for record in self.cut():
            text = "".join(record.cells)
            if record.fault is None and (not text or text.isspace()):
                empty += 1
                refuse_endless(empty, self.file, record.line)
            elif len(text) > ceilings.CELL_LENGTH < max(map(len, record.cells)):
                yield Record(record.line, [], LONG_CELL)
            elif len(record.cells) > ceilings.COLUMNS:
                yield Record(record.line, [], f"the row has more than {ceilings.COLUMNS:,} cells")
            else:
                yield record


def refuse_endless(empty_rows: int, file: str, line: int) -> None:
    if empty_rows > ceilings.EMPTY_ROWS:
        raise InputError(f"more than {ceilings.EMPTY_ROWS:,} rows are empty", file, line)
