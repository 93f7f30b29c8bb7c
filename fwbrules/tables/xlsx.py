"""Records from an Excel workbook, with each cell as Excel means it."""

import datetime as dt
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from functools import lru_cache, partial
from itertools import islice, repeat
from pathlib import Path
from typing import Any

from fwbrules.errors import Error, InputError, excerpt
from fwbrules.tables import ceilings
from fwbrules.tables.columns import name_key
from fwbrules.tables.records import Exact, Grid, Record, filled
from fwbrules.tables.xlsx_archive import may_lack_results, refuse_oversize

_FORMAT_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_FREE_GAPS = 200
_NO_RESULT = "a formula has no saved result; open the workbook in a spreadsheet and save it"


def sheet_grids(path: Path, file: str, wanted: str | None, stack: ExitStack) -> list[Grid]:
    """A grid for the wanted sheet, or for each visible one."""
    import openpyxl  # slow to import, and most tables are text

    def load(*, results: bool) -> Any:
        stream = stack.enter_context(path.open("rb"))
        return openpyxl.load_workbook(stream, read_only=True, data_only=results, keep_links=False)

    with _as_input_error(file):
        refuse_oversize(path, file)
        lacks_results = may_lack_results(path)
        sheets = load(results=True).worksheets
        formulas = load(results=False) if lacks_results else None
        return [
            Grid(partial(_sheet_records, sheet, formulas, file), sheet=sheet.title)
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


def _sheet_records(sheet: Any, formulas: Any, file: str) -> Iterator[Record]:
    def rows(of: Any) -> Any:
        of.reset_dimensions()  # some programs state them wrongly, which would cut rows off
        return of.iter_rows()

    def batches() -> Iterator[Record]:
        sources = rows(formulas[sheet.title]) if formulas else repeat(())
        numbered = enumerate(zip(rows(sheet), sources, strict=False), 1)
        empty_cells = 0
        while True:
            with _as_input_error(file):
                batch = [_record(line, *pair) for line, pair in islice(numbered, 100)]
            if not batch:
                return
            # One cell far to the right takes a few bytes to write, but a whole row to read.
            empty_cells += sum(max(0, record.cells.count("") - _FREE_GAPS) for record in batch)
            if empty_cells > ceilings.WORKBOOK_EMPTY_CELLS:
                message = f"more than {ceilings.WORKBOOK_EMPTY_CELLS:,} cells are empty"
                raise InputError(message, file, batch[-1].line)
            yield from batch

    return filled(batches(), file)


def _record(line: int, row: Any, sources: Any) -> Record:
    cells = [_text(cell) for cell in row]
    lacks_result = any(
        source.data_type == "f" and cell.value is None and cell.data_type == "n"
        for cell, source in zip(row, sources, strict=False)
    )
    return Record(line, cells, _NO_RESULT if lacks_result else None)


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
