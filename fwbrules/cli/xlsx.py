"""A result as an Excel workbook: a sheet of rows, and one that says what they rest on."""

import re
import shutil
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from fwbrules import ceilings
from fwbrules.errors import InputError
from fwbrules.output import NumberCell, printable

# Excel's own limits.
_ROWS, _CHARACTERS, _DIGITS, _FIRST_YEAR = 1_048_576, 32_767, 15, 1900
_NUMBER = re.compile(r'(-?[0-9]+(?:\.([0-9]+))?)(?: ([^"]{1,30}))?')
# Excel shows _x0041_ as A. XlsxWriter guards against that, but not where two such escapes share an
# underscore. That text is written in runs, none of which holds a whole escape.
_ESCAPES_THAT_OVERLAP = re.compile("(_x[0-9A-Fa-f]{4}){2}_")
_WITHIN_AN_ESCAPE = re.compile("(?<=_)(?=x[0-9A-Fa-f]{4}_)")
_MEASURED_ROWS, _WIDEST = 100, 60
_PIXELS_OF_A_DIGIT = 7


def write(stream: BinaryIO, rows: Iterable[Iterable[object]], about: Iterable[Any]) -> None:
    """The first of `rows` is the header. `about` is read after the last."""
    if stream.isatty():
        raise InputError("a workbook cannot be shown in a terminal; name a file with -o")
    with TemporaryDirectory() as scratch:
        file = Path(scratch, "workbook.xlsx")
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        try:
            with Workbook(file, options) as book:
                _SheetWriter(book, "Results").write(map(list, rows))
                _SheetWriter(book, "About").write(map(list, chain([("item", "value")], about)))
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, such as that of a full disk
        with file.open("rb") as finished:
            shutil.copyfileobj(finished, stream)


def require_room(rows: int) -> None:
    if rows >= _ROWS:
        raise InputError(
            f"there are more than the {_ROWS - 1:,} rows that a sheet holds below its header; "
            "write CSV, or divide the input"
        )


class _SheetWriter:
    """Writes each cell by its type. Text is never taken for a number or a formula."""

    def __init__(self, book: Any, title: str) -> None:
        self._sheet = book.add_worksheet(title)
        self._style = cache(lambda **properties: book.add_format(properties))

    def write(self, rows: Iterator[list[object]]) -> None:
        first = list(islice(rows, _MEASURED_ROWS))
        columns = len(first[0])
        if columns > ceilings.COLUMNS:
            raise InputError(f"a sheet holds {ceilings.COLUMNS:,} columns at most; write CSV")
        self._set_widths(first)
        self._sheet.freeze_panes(1, 0)
        for row, cells in enumerate(chain(first, rows)):
            require_room(row)
            for column, value in enumerate(cells):
                self._cell(row, column, value)
        self._sheet.autofilter(0, 0, row, columns - 1)

    def _set_widths(self, rows: list[list[object]]) -> None:
        for column, cells in enumerate(zip(*rows, strict=False)):
            longest = max(10 if type(cell) is Fraction else len(str(cell)) for cell in cells)
            pixels = min(longest + 3, _WIDEST) * _PIXELS_OF_A_DIGIT
            self._sheet.set_column_pixels(column, column, pixels)

    def _cell(self, row: int, column: int, value: object) -> None:
        sheet = self._sheet
        match value:
            case None:
                pass
            case str():
                self._text(row, column, value)
            case NumberCell() | Decimal():
                self._number(row, column, str(value))
            case bool():
                sheet.write_boolean(row, column, value)
            case int():
                sheet.write_number(row, column, value)
            case Fraction():
                sheet.write_number(row, column, float(value), self._style(num_format="0.00####"))
            case date() if value.year >= _FIRST_YEAR:
                style = self._style(num_format=_shown(value))
                sheet.write_datetime(row, column, _as_stored(value), style)
            case tuple():
                self._text(row, column, " | ".join(value))
            case _:
                self._text(row, column, str(value))

    def _number(self, row: int, column: int, text: str) -> None:
        """A figure with the decimals and the unit of `text`; text if Excel would round it."""
        number = _NUMBER.fullmatch(text)
        if not number or len(number[1].replace(".", "").strip("-0")) > _DIGITS:
            self._text(row, column, text)
            return
        digits, decimals, unit = number.groups("")
        shown = "0." + "0" * len(decimals) if decimals else "0"
        if unit:
            shown += f'" {unit}"'
        self._sheet.write_number(row, column, Decimal(digits), self._style(num_format=shown))

    def _text(self, row: int, column: int, text: str) -> None:
        if not text:
            return
        text = printable(text.replace("\r\n", "\n"))
        text = text.replace("\ufffe", r"\ufffe").replace("\uffff", r"\uffff")  # XML has neither
        style = self._style(
            bold=row == 0,
            text_wrap=len(text) > _WIDEST or "\n" in text,
            quote_prefix=text[0] in "=+-@",  # so that it stays text when it is edited
        )
        if _ESCAPES_THAT_OVERLAP.search(text):
            runs = _WITHIN_AN_ESCAPE.split(text)
            status = self._sheet.write_rich_string(row, column, *runs, style)
        else:
            status = self._sheet.write_string(row, column, text, style)
        if status != 0:
            message = f"a cell holds {_CHARACTERS:,} characters, and row {row + 1} needs more"
            raise InputError(message)


def _shown(day: date) -> str:
    """The number format of a day, or of a time on it."""
    if not isinstance(day, datetime):
        return "yyyy-mm-dd"
    return "yyyy-mm-dd hh:mm:ss.000" if day.microsecond else "yyyy-mm-dd h:mm:ss"


def _as_stored(day: date) -> date | timedelta:
    """XlsxWriter takes a time on 1900-01-01 for a time without a day, and would drop the day."""
    if isinstance(day, datetime) and day.date() == date(_FIRST_YEAR, 1, 1):
        return day - datetime(_FIRST_YEAR - 1, 12, 31)
    return day
