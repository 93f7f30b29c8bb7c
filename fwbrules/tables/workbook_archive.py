"""The one unpacking of a workbook, into a copy that the slow parser can be trusted with."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from zipfile import ZipFile

from fwbrules.errors import InputError, excerpt
from fwbrules.output import writing_scratch
from fwbrules.tables import ceilings
from fwbrules.tables.decoding import CHUNK
from fwbrules.tables.records import NO_RESULT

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
