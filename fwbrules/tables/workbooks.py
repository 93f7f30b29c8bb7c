"""Records from an XLSX or ODS workbook, with each cell as the spreadsheet means it."""

import datetime as dt
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from functools import cache, lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from fwbrules import ceilings
from fwbrules.errors import Error, InputError, excerpt
from fwbrules.output import writing_scratch
from fwbrules.tables.options import name_key
from fwbrules.tables.records import CHUNK, NO_RESULT, Record, Splitting
from fwbrules.values.dates import read_duration

_FREE_GAPS = 200
# After a number, any word is a unit. Before it only a currency is, since LC2 is no amount.
_UNIT_SHOWN = re.compile(r"(?<=0)[^0]*(?:[^\W\d]|[%€$£])|[€$£]|\b[A-Z]{3}(?![A-Za-z])")


class _SheetCell(NamedTuple):
    text: str
    is_number: bool = False


class _SheetRow(NamedTuple):
    line: int
    cells: list[_SheetCell]
    merges: Sequence[tuple[int, int]] = ()
    """For each cell that is merged with those below it: its place, and the last line it covers."""


class _Sheet(NamedTuple):
    title: str
    is_visible: bool
    rows: Callable[[], Iterator[_SheetRow]]


_EMPTY = _SheetCell("")


def sheets(
    path: Path, file: str, wanted: str | None, scratch: Path, stack: ExitStack
) -> list[Splitting]:
    """The wanted sheet, or each visible one. The workbook is unpacked to `scratch`."""
    with _as_input_error(file), ZipFile(path) as archive:
        is_ods = _ODS_CONTENT in archive.namelist()
        if not is_ods and not any(name.startswith("xl/") for name in archive.namelist()):
            raise InputError("this is a ZIP archive, and no workbook; unpack it first", file)
        _unpack(archive, path.stat().st_size, scratch, file)
        found = list(_ods_sheets(scratch) if is_ods else _xlsx_sheets(scratch, file, stack))
    return [
        Splitting(partial(_records, sheet, file), file, sheet=sheet.title)
        for sheet in _chosen(found, wanted, file)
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


def _chosen(sheets: list[_Sheet], wanted: str | None, file: str) -> list[_Sheet]:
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


def _records(sheet: _Sheet, file: str) -> Iterator[Record]:
    rows, empty_cells = _with_merged_cells(sheet.rows()), 0
    while True:
        with _as_input_error(file):
            batch = list(islice(rows, 100))
        if not batch:
            return
        # One cell far to the right takes a few bytes to write, but a whole row to read.
        empty_cells += sum(max(0, row.cells.count(_EMPTY) - _FREE_GAPS) for row in batch)
        if empty_cells > ceilings.WORKBOOK_EMPTY_CELLS:
            message = f"more than {ceilings.WORKBOOK_EMPTY_CELLS:,} cells are empty"
            raise InputError(message, file, batch[-1].line)
        for row in batch:
            numbers = frozenset(place for place, cell in enumerate(row.cells) if cell.is_number)
            yield Record(row.line, [cell.text for cell in row.cells], numbers=numbers)


def _with_merged_cells(rows: Iterator[_SheetRow]) -> Iterator[_SheetRow]:
    """A merged cell holds for every row that it covers, unless that row has nothing of its own."""
    merged: dict[int, tuple[int, _SheetCell]] = {}  # by place: the last line, and the cell
    for row in rows:
        merged = {place: merge for place, merge in merged.items() if merge[0] >= row.line}
        cells = row.cells
        if merged and any(cell.text for place, cell in enumerate(cells) if place not in merged):
            cells = cells + [_EMPTY] * (max(merged) + 1 - len(cells))
            for place, (_, cell) in merged.items():
                cells[place] = cell
        elif merged:
            cells = []
        for place, last_line in row.merges:
            merged[place] = last_line, cells[place] if place < len(cells) else _EMPTY
        yield row._replace(cells=cells)


def _number(number: float, shown: str, *, is_share: bool) -> _SheetCell:
    """A stored number with its unit. `shown` is how the cell would show the number 0."""
    # A spreadsheet computes and shows 15 digits; what lies beyond is binary noise.
    digits = str(number) if isinstance(number, int) else f"{number:.15g}"
    if is_share:
        mantissa, _, exponent = digits.partition("e")
        per_cent = Decimal(f"{mantissa}e{int(exponent or 0) + 2}")
        return _SheetCell(f"{per_cent:f} %", is_number=True)
    unit = _UNIT_SHOWN.search(shown)
    return _SheetCell(f"{digits} {unit[0].strip()}" if unit else digits, is_number=True)


# Unpacking

_XLSX_SHEETS, _ODS_CONTENT = "xl/worksheets/", "content.xml"
_UP_TO_LAST_ROW = re.compile(rb".*(?=<(?:\w+:)?(?:table-row|row|mergeCell)[ >])", re.DOTALL)
_STRICT_NAMESPACE = re.compile(rb'="http://purl\.oclc\.org/ooxml/(\w+)/')
_USUAL_NAMESPACE = rb'="http://schemas.openxmlformats.org/\1/2006/'
_FORMULA = rb'<c(?:( r="\w+")| t="n"| (?!t=)\w+="\w*")*><f\b[^<]*(?:</f>)?'
_WITHOUT_RESULT = re.compile(_FORMULA + rb"(?:<v ?/>|<v></v>)?</c>")
_WITH_AT_MOST_ZERO = re.compile(_FORMULA + rb"(?:<v ?/>|<v>0?</v>)?</c>")
_OTHER_RESULT = re.compile(rb"(?:</f>|<f\b[^<>]*/>)<v>(?!0?</v>)")
_ASKS_TO_COMPUTE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
# XLSX writes a character as _x000D_, and so an underscore before such text as _x005F_.
_ESCAPE = re.compile(rb"_x(000[9ADad]|00[2-7][0-9A-Fa-f])_")
_NO_RESULT_CELL = rb'<c\1 t="e"><v>%b</v></c>' % NO_RESULT.encode()


def _unpack(archive: ZipFile, packed_size: int, copy: Path, file: str) -> None:
    """Write a copy that lies within the ceilings, and that openpyxl reads rightly.

    Strict XLSX becomes the usual kind, escapes are undone, and formulas without results are marked.
    """
    by_ratio = packed_size * ceilings.UNPACKED_RATIO
    allowed = min(max(ceilings.UNPACKED_WORKBOOK_BYTES, by_ratio), ceilings.WORKBOOK_BYTES)
    # The declared sizes are enough: `zipfile` never unpacks more.
    _limit("the workbook", sum(part.file_size for part in archive.infolist()), allowed, file)
    uncomputed = _WITH_AT_MOST_ZERO if _is_uncomputed(archive, file) else _WITHOUT_RESULT
    with writing_scratch(copy.parent), ZipFile(copy, "w") as plain:
        for name in set(archive.namelist()):
            with plain.open(name, "w") as out:
                for piece in _pieces(archive, name, file):
                    usual = _STRICT_NAMESPACE.sub(_USUAL_NAMESPACE, piece)
                    if name.startswith((_XLSX_SHEETS, "xl/sharedStrings")):
                        usual = _ESCAPE.sub(rb"&#x\1;", usual)
                    out.write(uncomputed.sub(_NO_RESULT_CELL, usual))


def _is_uncomputed(archive: ZipFile, file: str) -> bool:
    """Some programs save 0 for every formula, and ask the spreadsheet to compute them."""

    def holds(pattern: re.Pattern[bytes], start: str) -> bool:
        names = (name for name in archive.namelist() if name.startswith(start))
        return any(pattern.search(p) for name in names for p in _pieces(archive, name, file))

    return holds(_ASKS_TO_COMPUTE, "xl/workbook") and not holds(_OTHER_RESULT, _XLSX_SHEETS)


def _limit(what: str, size: int, most: int, file: str) -> None:
    if size > most:
        raise InputError(f"{what} unpacks to more than {most // 2**20} MiB", file)


def _pieces(archive: ZipFile, name: str, file: str) -> Iterator[bytes]:
    """The bytes of a sheet, some whole rows at a time; those of any other part at once."""
    is_sheet = name == _ODS_CONTENT or (name.startswith(_XLSX_SHEETS) and name.endswith(".xml"))
    if not is_sheet:
        _limit(excerpt(name), archive.getinfo(name).file_size, ceilings.WORKBOOK_PART_BYTES, file)
        yield archive.read(name)
        return
    rest = b""
    with archive.open(name) as sheet:
        for chunk in iter(partial(sheet.read, CHUNK), b""):
            rest += chunk
            if rows := _UP_TO_LAST_ROW.match(rest):
                yield rows[0]
                rest = rest[rows.end() :]
            _limit("a row", len(rest), ceilings.WORKBOOK_ROW_BYTES, file)
    yield rest


# XLSX

# In a number's format: text that is shown, and what only spaces or colours.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[[^\]]*\]')
_PLACES = re.compile(r"General|@|[#0?][#0?.,]*(?:[eE][-+]0+)?")
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell\s+ref=["\']([A-Z]{1,3})([0-9]+):[A-Z]{1,3}([0-9]+)')
_SCALED = re.compile(r"[#0?],(?![#0?])")


def _xlsx_sheets(path: Path, file: str, stack: ExitStack) -> Iterator[_Sheet]:
    import openpyxl  # slow to import

    stream = stack.enter_context(path.open("rb"))
    book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        merges = cache(partial(_xlsx_merges, path, sheet._worksheet_path, file))  # type: ignore[attr-defined]
        rows = partial(_xlsx_rows, sheet, merges)
        yield _Sheet(sheet.title, sheet.sheet_state == "visible", rows)


def _xlsx_merges(path: Path, part: str, file: str) -> dict[int, list[tuple[int, int]]]:
    """The merges that begin on each line. openpyxl tells them only of a sheet held in memory."""
    from openpyxl.utils import column_index_from_string

    merges = defaultdict(list)
    with ZipFile(path) as archive:
        for piece in _pieces(archive, part, file):
            for letters, first, last in _MERGE.findall(piece):
                if int(last) > int(first):
                    place = column_index_from_string(letters.decode()) - 1
                    merges[int(first)].append((place, int(last)))
    return merges


def _xlsx_rows(
    sheet: Any, merges: Callable[[], dict[int, list[tuple[int, int]]]]
) -> Iterator[_SheetRow]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
    for line, row in enumerate(sheet.iter_rows(), 1):
        yield _SheetRow(line, list(map(_xlsx_cell, row)), merges().get(line, ()))


def _xlsx_cell(cell: Any) -> _SheetCell:
    value = cell.value
    if value is None:
        return _EMPTY
    if isinstance(value, bool):
        return _SheetCell("true" if value else "false")
    if isinstance(value, int | float):
        codes, shown = _format(cell.number_format)
        return _number(value, shown, is_share="%" in codes)
    if isinstance(value, dt.datetime):
        codes, _ = _format(cell.number_format)
        has_time = "h" in codes.lower() or value.time() != dt.time()
        return _SheetCell(value.isoformat() if has_time else value.date().isoformat())
    return _SheetCell(str(value))


@lru_cache(maxsize=256)
def _format(number_format: str) -> tuple[str, str]:
    """The codes of a format, and how it shows 0. A format that shows thousands gives no unit."""
    codes = _LITERAL.sub("", number_format)
    if _SCALED.search(codes):
        return codes, ""
    for_positive_numbers = _PLACES.sub("0", number_format).partition(";")[0]
    return codes, _LITERAL.sub(r"\1\2\3", for_positive_numbers)


# ODS, whose cells hold both a value and what is shown

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_ERROR = re.compile(r"#\w|Err:")
_DIGITS = re.compile(r"[-+−]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?")


def _ods_sheets(path: Path) -> Iterator[_Sheet]:
    hidden_styles = set()
    for number, element in _ods_elements(path):
        if element.find(f"{_STYLE}table-properties[@{_TABLE}display='false']") is not None:
            hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table":
            title, style = element.get(f"{_TABLE}name", ""), element.get(f"{_TABLE}style-name")
            yield _Sheet(title, style not in hidden_styles, partial(_ods_rows, path, number))


def _ods_elements(path: Path) -> Iterator[tuple[int, Element]]:
    """Each style, row and table as it ends, with the number of its sheet."""
    tags, number = (f"{_STYLE}style", f"{_TABLE}table-row", f"{_TABLE}table"), 0
    with ZipFile(path) as archive, archive.open(_ODS_CONTENT) as stream:
        for _, element in iterparse(stream):
            if element.tag in tags:
                yield number, element
                if element.tag == f"{_TABLE}table":
                    number += 1
                element.clear()


def _ods_rows(path: Path, sheet: int) -> Iterator[_SheetRow]:
    line = 1
    for number, element in _ods_elements(path):
        if number != sheet or element.tag != f"{_TABLE}table-row":
            continue
        row, times = _ods_row(element, line), int(element.get(f"{_TABLE}number-rows-repeated", 1))
        if row.cells or row.merges:
            if times > ceilings.REPEATED_ROWS:
                raise ValueError(f"a row is repeated more than {ceilings.REPEATED_ROWS:,} times")
            yield from (row._replace(line=line + more) for more in range(times))
        line += times


def _ods_row(row: Element, line: int) -> _SheetRow:
    """Up to the last cell that is filled: the empty ones after it may run to the sheet's edge."""
    cells: list[_SheetCell] = []
    merges = []
    end = 0
    for element in row:
        start, end = end, end + int(element.get(f"{_TABLE}number-columns-repeated", 1))
        rows_covered = int(element.get(f"{_TABLE}number-rows-spanned", 1))
        if rows_covered > 1 and start < ceilings.COLUMNS:
            merges.append((start, line + rows_covered - 1))
        cell = _ods_cell(element)
        if cell.text:
            if end > ceilings.COLUMNS:
                raise ValueError(f"a row has more than {ceilings.COLUMNS:,} cells")
            cells += [_EMPTY] * (start - len(cells)) + [cell] * (end - start)
    return _SheetRow(line, cells, merges)


def _ods_cell(cell: Element) -> _SheetCell:
    shown = "\n".join("".join(each.itertext()) for each in cell.findall(f"{_TEXT}p"))
    kind = cell.get(f"{_OFFICE}value-type")
    if kind is None and not shown and f"{_TABLE}formula" in cell.attrib:
        return _SheetCell(NO_RESULT)
    if kind in (None, "string") or _ERROR.match(shown):
        return _SheetCell(shown or cell.get(f"{_OFFICE}string-value", ""))
    if (number := cell.get(f"{_OFFICE}value")) is not None:
        unit = cell.get(f"{_OFFICE}currency") or _DIGITS.sub("0", shown)
        return _number(float(number), unit, is_share=kind == "percentage")
    value = cell.attrib[f"{_OFFICE}{kind}-value"]
    if kind == "time":
        return _SheetCell(_as_clock(value))
    return _SheetCell(value if ":" in shown else value.removesuffix("T00:00:00"))


def _as_clock(duration: str) -> str:
    """An ISO duration as a clock shows it.

    >>> _as_clock("PT11H20M5S"), _as_clock("PT90.5S")
    ('11:20:05', '00:01:30.5')
    """
    try:
        whole, point, decimals = read_duration(duration).partition(".")
    except ValueError:
        return duration
    minutes, seconds = divmod(int(whole), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}{point}{decimals}"
