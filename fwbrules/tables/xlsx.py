"""Records from an Excel workbook, with each cell as Excel means it."""

import datetime as dt
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from fwbrules.errors import Error, InputError, excerpt
from fwbrules.tables import ceilings
from fwbrules.tables.columns import name_key
from fwbrules.tables.records import Exact, Grid, Record
from fwbrules.tables.xlsx_archive import NO_RESULT, unpack

_FORMAT_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_FREE_GAPS = 200
_UNCOMPUTED = "a formula has no saved result; open the workbook in a spreadsheet and save it"


def sheet_grids(
    path: Path, file: str, wanted: str | None, scratch: Path, stack: ExitStack
) -> list[Grid]:
    """A grid for the wanted sheet, or for each visible one."""
    with _as_input_error(file):
        unpack(path, scratch, file)
        stream = stack.enter_context(scratch.open("rb"))
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    return [
        Grid(partial(_sheet_records, sheet, file), file, sheet=sheet.title)
        for sheet in _chosen(book.worksheets, wanted, file)
    ]


@contextmanager
def _as_input_error(file: str) -> Iterator[None]:
    """openpyxl has no error of its own for a damaged file: any kind may come."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Error:
        raise
    except Exception as error:
        raise InputError(f"this is not a readable XLSX workbook ({excerpt(error)})", file) from None


def _chosen(sheets: list[Any], wanted: str | None, file: str) -> list[Any]:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    found = (
        [sheet for sheet in sheets if sheet.title == wanted]
        or [sheet for sheet in sheets if name_key(sheet.title) == name_key(wanted)]
        or [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
    )
    if not found:
        titles = excerpt(", ".join(sheet.title for sheet in sheets), 200)
        raise InputError(f"there is no sheet '{excerpt(wanted)}'; there are: {titles}", file)
    return found


def _sheet_records(sheet: Any, file: str) -> Iterator[Record]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
    rows = enumerate(sheet.iter_rows(), 1)
    empty_cells = 0
    while True:
        with _as_input_error(file):
            batch = [(line, list(map(_text, row))) for line, row in islice(rows, 100)]
        if not batch:
            return
        for line, cells in batch:
            # One cell far to the right takes a few bytes to write, but a whole row to read.
            empty_cells += max(0, cells.count("") - _FREE_GAPS)
            if empty_cells > ceilings.WORKBOOK_EMPTY_CELLS:
                message = f"more than {ceilings.WORKBOOK_EMPTY_CELLS:,} cells are empty"
                raise InputError(message, file, line)
            if NO_RESULT in cells:
                yield Record(line, ["" if c == NO_RESULT else c for c in cells], _UNCOMPUTED)
            else:
                yield Record(line, cells)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        # Excel computes and shows 15 digits; what lies beyond is binary noise.
        digits = str(value) if isinstance(value, int) else f"{value:.15g}"
        if _is_percent(cell.number_format):
            mantissa, _, exponent = digits.partition("e")
            return Exact(f"{Decimal(f'{mantissa}e{int(exponent or 0) + 2}'):f} %")
        return Exact(digits)
    if isinstance(value, dt.datetime):
        shows_time = "h" in _FORMAT_LITERAL.sub("", cell.number_format).lower()
        return (value if shows_time or value.time() != dt.time() else value.date()).isoformat()
    return str(value)


@lru_cache(maxsize=256)
def _is_percent(number_format: str) -> bool:
    return "%" in _FORMAT_LITERAL.sub("", number_format)
