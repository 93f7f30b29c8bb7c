"""A result as an Excel workbook: a sheet of rows, and one that says what they rest on."""

import re
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice
from typing import Any, BinaryIO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from fwbrules import ceilings
from fwbrules.errors import InputError
from fwbrules.output import NumberCell, printable

# Excel's own limits.
_ROWS, _CHARACTERS, _DIGITS, _FIRST_YEAR = 1_048_576, 32_767, 15, 1900
_NUMBER = re.compile(r'(-?[0-9]+(?:\.([0-9]+))?)(?: ([^"]{1,30}))?')
_NOT_IN_XML = str.maketrans({"\ufffe": r"\ufffe", "\uffff": r"\uffff"})
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel would show _x0041_ as A
_MEASURED_ROWS, _WIDEST = 100, 60
_WRAPPED = Alignment(wrap_text=True)


def write(stream: BinaryIO, rows: Iterable[Iterable[object]], about: Iterable[Any]) -> None:
    """The first of `rows` is the header. `about` is read after the last."""
    if stream.isatty():
        raise InputError("a workbook cannot be shown in a terminal; name a file with -o")
    book = Workbook(write_only=True)
    _add_sheet(book, "Results", map(list, rows))
    _add_sheet(book, "About", map(list, chain([("item", "value")], about)))
    book.save(stream)


def require_room(rows: int) -> None:
    if rows >= _ROWS:
        raise InputError(
            f"there are more than the {_ROWS - 1:,} rows that a sheet holds below its header; "
            "write CSV, or divide the input"
        )


def _add_sheet(book: Workbook, title: str, rows: Iterator[list[object]]) -> None:
    first = list(islice(rows, _MEASURED_ROWS))
    if len(first[0]) > ceilings.COLUMNS:
        raise InputError(f"a sheet holds {ceilings.COLUMNS:,} columns at most; write CSV")
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for place, column in enumerate(zip(*first, strict=False), 1):
        width = max(10 if type(cell) is Fraction else len(str(cell)) for cell in column)
        sheet.column_dimensions[get_column_letter(place)].width = min(width + 3, _WIDEST)
    with closing(sheet):
        for number, row in enumerate(chain(first, rows)):
            require_room(number)
            cells = [_cell(sheet, value, number + 1) for value in row]
            if number == 0:
                for cell in filter(None, cells):
                    cell.font = Font(bold=True)
            sheet.append(cells)
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(first[0]))}{number + 1}"


def _cell(sheet: Any, value: object, row: int) -> Any:
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, date) and value.year >= _FIRST_YEAR:
        is_fine = getattr(value, "microsecond", 0)
        return _shown(sheet, value, "yyyy-mm-dd hh:mm:ss.000") if is_fine else value
    if isinstance(value, Fraction):
        return _shown(sheet, float(value), "0.00####")
    text = " | ".join(value) if isinstance(value, tuple) else str(value)
    number = isinstance(value, NumberCell | Decimal) and _NUMBER.fullmatch(text)
    if number and len(number[1].replace(".", "").strip("-0")) <= _DIGITS:
        digits, decimals, unit = number.groups("")
        shown = "0." + "0" * len(decimals) if decimals else "0"
        if unit:
            shown += f'" {unit}"'
        return _shown(sheet, Decimal(digits), shown)
    return _text_cell(sheet, text, row)


def _text_cell(sheet: Any, text: str, row: int) -> Any:
    text = printable(text.replace("\r\n", "\n")).translate(_NOT_IN_XML)
    if len(text) > _CHARACTERS:
        raise InputError(f"a cell holds {_CHARACTERS:,} characters, and row {row} needs more")
    if not text:
        return None
    cell = WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", text))
    if len(text) > _WIDEST or "\n" in text:
        cell.alignment = _WRAPPED
    if text[0] in "=+-@":
        cell.quotePrefix = True  # so that it stays text when it is edited
    cell.data_type = "s"  # openpyxl would take =1+1 for a formula, and #N/A for an error
    return cell


def _shown(sheet: Any, value: Any, number_format: str) -> Any:
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = number_format
    return cell
