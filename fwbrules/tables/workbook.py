"""Records from a workbook, with each cell as the spreadsheet means it."""

import datetime as dt
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

from fwbrules.errors import Error, InputError, excerpt
from fwbrules.tables import ceilings
from fwbrules.tables.columns import name_key
from fwbrules.tables.ods import ods_sheets
from fwbrules.tables.records import Grid, Record, Sheet, stored_number
from fwbrules.tables.workbook_archive import unpack

# In a number's format: text that is shown, and what only spaces or colours.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[[^\]]*\]')
_PLACES = re.compile(r"General|@|[#0?][#0?.,]*(?:[eE][-+]0+)?")
_SCALED = re.compile(r"[#0?],(?![#0?])")
_FREE_GAPS = 200


def sheet_grids(
    path: Path, file: str, wanted: str | None, scratch: Path, stack: ExitStack
) -> list[Grid]:
    """A grid for the wanted sheet, or for each visible one."""
    with _as_input_error(file):
        is_ods = unpack(path, scratch, file)
        sheets = list(ods_sheets(scratch) if is_ods else _xlsx_sheets(scratch, stack))
    return [
        Grid(partial(_records, sheet, file), file, sheet=sheet.title)
        for sheet in _chosen(sheets, wanted, file)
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
        raise InputError(
            f"this is not a readable XLSX or ODS file ({excerpt(error)})", file
        ) from None


def _chosen(sheets: list[Sheet], wanted: str | None, file: str) -> list[Sheet]:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.is_visible] or sheets
    found = (
        [sheet for sheet in sheets if sheet.title == wanted]
        or [sheet for sheet in sheets if name_key(sheet.title) == name_key(wanted)]
        or [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
    )
    if not found:
        titles = excerpt(", ".join(sheet.title for sheet in sheets), 200)
        raise InputError(f"there is no sheet '{excerpt(wanted)}'; there are: {titles}", file)
    return found


def _records(sheet: Sheet, file: str) -> Iterator[Record]:
    rows, empty_cells = sheet.rows(), 0
    while True:
        with _as_input_error(file):
            batch = list(islice(rows, 100))
        if not batch:
            return
        # One cell far to the right takes a few bytes to write, but a whole row to read.
        empty_cells += sum(max(0, record.cells.count("") - _FREE_GAPS) for record in batch)
        if empty_cells > ceilings.WORKBOOK_EMPTY_CELLS:
            message = f"more than {ceilings.WORKBOOK_EMPTY_CELLS:,} cells are empty"
            raise InputError(message, file, batch[-1].line)
        yield from batch


def _xlsx_sheets(path: Path, stack: ExitStack) -> Iterator[Sheet]:
    import openpyxl  # slow to import

    stream = stack.enter_context(path.open("rb"))
    book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        yield Sheet(sheet.title, sheet.sheet_state == "visible", partial(_rows, sheet))


def _rows(sheet: Any) -> Iterator[Record]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
    for line, row in enumerate(sheet.iter_rows(), 1):
        yield Record(line, list(map(_text, row)))


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        codes, shown = _format(cell.number_format)
        return stored_number(value, shown, is_share="%" in codes)
    if isinstance(value, dt.datetime):
        shows_time = "h" in _format(cell.number_format)[0].lower() or value.time() != dt.time()
        return (value if shows_time else value.date()).isoformat()
    return str(value)


@lru_cache(maxsize=256)
def _format(number_format: str) -> tuple[str, str]:
    """Its codes, and what it shows around a 0, unless it shows thousands or millions."""
    codes = _LITERAL.sub("", number_format)
    shown = _LITERAL.sub(r"\1\2\3", _PLACES.sub("0", number_format).partition(";")[0])
    return codes, "" if _SCALED.search(codes) else shown
