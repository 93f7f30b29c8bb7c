"""What every kind of file is reduced to: numbered rows of text cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from fwbrules import ceilings
from fwbrules.errors import InputError

CHUNK = 2**18
"""How many bytes or characters are read at a time."""
LONG_CELL = f"a cell is longer than {ceilings.CELL_LENGTH:,} characters"
NO_RESULT = "#NORESULT!"
"""The cell of a formula that a program wrote without computing it."""


class Record(NamedTuple):
    """The cells of a row, with the line on which it begins."""

    line: int
    cells: list[str]
    fault: str | None = None
    """Why the row is broken, if it is."""
    numbers: frozenset[int] = frozenset()
    """The places of the cells that the file stores as numbers. Their point is a decimal point."""
    omitted: frozenset[int] = frozenset()
    """The places of the cells that are left out, which is not the same as empty or `null`."""


@dataclass(frozen=True)
class Splitting:
    """One way to split a file into records: at a delimiter, or by choosing a sheet."""

    split: Callable[[], Iterator[Record]]
    file: str
    delimiter: str | None = None
    sheet: str | None = None

    def records(self) -> Iterator[Record]:
        """The records that are not empty. One that exceeds a ceiling has a fault."""
        empty_rows = 0
        for record in self.split():
            text = "".join(record.cells)
            if record.fault is None and (not text or text.isspace()):
                empty_rows += 1
                limit_empty_rows(empty_rows, self.file, record.line)
            elif len(text) > ceilings.CELL_LENGTH and _has_long_cell(record):
                yield Record(record.line, [], LONG_CELL)
            elif len(record.cells) > ceilings.COLUMNS:
                yield Record(record.line, [], f"the row has more than {ceilings.COLUMNS:,} cells")
            else:
                yield record


def _has_long_cell(record: Record) -> bool:
    return any(len(cell) > ceilings.CELL_LENGTH for cell in record.cells)


def limit_empty_rows(empty_rows: int, file: str, line: int) -> None:
    if empty_rows > ceilings.EMPTY_ROWS:
        raise InputError(f"more than {ceilings.EMPTY_ROWS:,} rows are empty", file, line)
