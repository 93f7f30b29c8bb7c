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
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from fwbrules import ceilings
from fwbrules.errors import Error, InputError, excerpt
from fwbrules.output import writing_scratch
from fwbrules.tables.decoding import CHUNK
from fwbrules.tables.options import name_key
from fwbrules.tables.records import NO_RESULT, Record, Sheet, Splitting, stored_number

# The one unpacking of a workbook, into a copy that the slow parser can be trusted with.


_SHEETS = "xl/worksheets/"
_LAST_ROW = re.compile(rb".*(?=<(?:\w+:)?(?:table-)?row[ >])", re.DOTALL)
_STRICT = re.compile(rb'="http://purl\.oclc\.org/ooxml/(\w+)/')
_FORMULA = rb'<c(?:( r="\w+")| t="n"| (?!t=)\w+="\w*")*><f\b[^<]*(?:</f>)?'
_WITHOUT_RESULT = re.compile(_FORMULA + rb"(?:<v ?/>|<v></v>)?</c>")
_WITH_AT_MOST_ZERO = re.compile(_FORMULA + rb"(?:<v ?/>|<v>0?</v>)?</c>")
_OTHER_RESULT = re.compile(rb"(?:</f>|<f\b[^<>]*/>)<v>(?!0?</v>)")
_ASKS_TO_COMPUTE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MARKED = rb'<c\1 t="e"><v>%b</v></c>' % NO_RESULT.encode()


def unpack(path: Path, copy: Path, file: str) -> bool:
    """Apply the ceilings, and say whether it is OpenDocument. Strict XLSX becomes the usual kind.

    The declared sizes are enough: `zipfile` never unpacks more.
    """
    by_ratio = path.stat().st_size * ceilings.UNPACKED_RATIO
    allowed = min(max(ceilings.UNPACKED_WORKBOOK_BYTES, by_ratio), ceilings.WORKBOOK_BYTES)
    with ZipFile(path) as archive, writing_scratch(copy.parent), ZipFile(copy, "w") as plain:
        _limit("the workbook", sum(part.file_size for part in archive.infolist()), allowed, file)
        uncomputed = _WITH_AT_MOST_ZERO if _is_uncomputed(archive, file) else _WITHOUT_RESULT
        for name in set(archive.namelist()):
            with plain.open(name, "w") as out:
                for piece in _pieces(archive, name, file):
                    usual = _STRICT.sub(rb'="http://schemas.openxmlformats.org/\1/2006/', piece)
                    out.write(uncomputed.sub(_MARKED, usual))
        return "content.xml" in archive.namelist()


def _is_uncomputed(archive: ZipFile, file: str) -> bool:
    """Some programs save 0 for every formula, and ask the spreadsheet to compute them."""

    def holds(pattern: re.Pattern[bytes], start: str) -> bool:
        names = (name for name in archive.namelist() if name.startswith(start))
        return any(pattern.search(p) for name in names for p in _pieces(archive, name, file))

    return holds(_ASKS_TO_COMPUTE, "xl/workbook") and not holds(_OTHER_RESULT, _SHEETS)


def _limit(what: str, size: int, most: int, file: str) -> None:
    if size > most:
        raise InputError(f"{what} unpacks to more than {most // 2**20} MiB", file)


def _pieces(archive: ZipFile, name: str, file: str) -> Iterator[bytes]:
    """A sheet, some whole rows at a time; any other part at once."""
    if not (name == "content.xml" or (name.startswith(_SHEETS) and name.endswith(".xml"))):
        _limit(excerpt(name), archive.getinfo(name).file_size, ceilings.WORKBOOK_PART_BYTES, file)
        yield archive.read(name)
        return
    rest = b""
    with archive.open(name) as sheet:
        for chunk in iter(partial(sheet.read, CHUNK), b""):
            rest += chunk
            if rows := _LAST_ROW.match(rest):
                yield rows[0]
                rest = rest[rows.end() :]
            _limit("a row", len(rest), ceilings.WORKBOOK_ROW_BYTES, file)
    yield rest


# The sheets of an OpenDocument workbook, whose cells hold both a value and what is shown.


_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_ERROR = re.compile(r"#\w|Err:")
_DURATION = re.compile(r"^PT(\d+)H(\d\d)M([\d.]+)S$")
_DIGITS = re.compile(r"[-+−]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?")


def ods_sheets(path: Path) -> Iterator[Sheet]:
    hidden = set()
    for number, element in _elements(path):
        if element.find(f"{_STYLE}table-properties[@{_TABLE}display='false']") is not None:
            hidden.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table":
            title, style = element.get(f"{_TABLE}name", ""), element.get(f"{_TABLE}style-name")
            yield Sheet(title, style not in hidden, partial(_ods_rows, path, number))


def _elements(path: Path) -> Iterator[tuple[int, Element]]:
    """Each style, row and table as it ends, with the number of its sheet."""
    tags, number = (f"{_STYLE}style", f"{_TABLE}table-row", f"{_TABLE}table"), 0
    with ZipFile(path) as archive, archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag in tags:
                yield number, element
                number += element.tag == f"{_TABLE}table"
                element.clear()


def _ods_rows(path: Path, sheet: int) -> Iterator[Record]:
    line = 1
    for number, row in _elements(path):
        if number == sheet and row.tag == f"{_TABLE}table-row":
            cells, times = _cells(row), int(row.get(f"{_TABLE}number-rows-repeated", 1))
            if cells and times > ceilings.REPEATED_ROWS:
                raise ValueError(f"a row is repeated more than {ceilings.REPEATED_ROWS:,} times")
            yield from (Record(line + more, cells) for more in range(times if cells else 0))
            line += times


def _cells(row: Element) -> list[str]:
    """Up to the last that is filled: the empty ones after it may run to the sheet's edge."""
    cells: list[str] = []
    end = 0
    for cell in row:
        start, end = end, end + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if text := _ods_text(cell):
            if end > ceilings.COLUMNS:
                raise ValueError(f"a row has more than {ceilings.COLUMNS:,} cells")
            cells += [""] * (start - len(cells)) + [text] * (end - start)
    return cells


def _ods_text(cell: Element) -> str:
    shown = "\n".join("".join(each.itertext()) for each in cell.findall(f"{_TEXT}p"))
    kind = cell.get(f"{_OFFICE}value-type")
    if kind is None and not shown and f"{_TABLE}formula" in cell.attrib:
        return NO_RESULT
    if kind in (None, "string") or _ERROR.match(shown):
        return shown or cell.get(f"{_OFFICE}string-value", "")
    if (number := cell.get(f"{_OFFICE}value")) is not None:
        unit = cell.get(f"{_OFFICE}currency") or _DIGITS.sub("0", shown)
        return stored_number(float(number), unit, is_share=kind == "percentage")
    value = _DURATION.sub(r"\1:\2:\3", cell.attrib[f"{_OFFICE}{kind}-value"])
    return value if ":" in shown else value.removesuffix("T00:00:00")


# In a number's format: text that is shown, and what only spaces or colours.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[[^\]]*\]')
_PLACES = re.compile(r"General|@|[#0?][#0?.,]*(?:[eE][-+]0+)?")
_SCALED = re.compile(r"[#0?],(?![#0?])")
_FREE_GAPS = 200


def sheet_grids(
    path: Path, file: str, wanted: str | None, scratch: Path, stack: ExitStack
) -> list[Splitting]:
    """A grid for the wanted sheet, or for each visible one."""
    with _as_input_error(file):
        is_ods = unpack(path, scratch, file)
        sheets = list(ods_sheets(scratch) if is_ods else _xlsx_sheets(scratch, stack))
    return [
        Splitting(partial(_records, sheet, file), file, sheet=sheet.title)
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
