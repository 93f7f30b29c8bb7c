"""The sheets of an OpenDocument workbook, whose cells hold both a value and what is shown."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from fwbrules.tables import ceilings
from fwbrules.tables.records import NO_RESULT, Record, Sheet, stored_number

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
            yield Sheet(title, style not in hidden, partial(_rows, path, number))


def _elements(path: Path) -> Iterator[tuple[int, Element]]:
    """Each style, row and table as it ends, with the number of its sheet."""
    tags, number = (f"{_STYLE}style", f"{_TABLE}table-row", f"{_TABLE}table"), 0
    with ZipFile(path) as archive, archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag in tags:
                yield number, element
                number += element.tag == f"{_TABLE}table"
                element.clear()


def _rows(path: Path, sheet: int) -> Iterator[Record]:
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
        if text := _text(cell):
            if end > ceilings.COLUMNS:
                raise ValueError(f"a row has more than {ceilings.COLUMNS:,} cells")
            cells += [""] * (start - len(cells)) + [text] * (end - start)
    return cells


def _text(cell: Element) -> str:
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
