"""What a quick look into a workbook's archive shows, before the slow parser is trusted with it."""

import re
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from fwbrules.errors import InputError, excerpt
from fwbrules.tables import ceilings
from fwbrules.tables.decoding import CHUNK

_FORMULA_WITHOUT_RESULT = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_ROW_START = re.compile(rb"<(\w+:)?row[ >]")
_OVERLAP = 32


def refuse_oversize(path: Path, file: str) -> None:
    """Apply the ceilings. The declared sizes are enough: `zipfile` never unpacks more."""

    def refusal(what: str, most: int) -> InputError:
        return InputError(f"{what} unpacks to more than {most // 2**20} MiB", file)

    by_ratio = path.stat().st_size * ceilings.UNPACKED_RATIO
    allowed = min(max(ceilings.UNPACKED_WORKBOOK_BYTES, by_ratio), ceilings.WORKBOOK_BYTES)
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
    if sum(part.file_size for part in parts) > allowed:
        raise refusal("the workbook", allowed)
    for part in parts:
        if part.file_size > ceilings.WORKBOOK_PART_BYTES and not _is_sheet(part.filename):
            raise refusal(excerpt(part.filename), ceilings.WORKBOOK_PART_BYTES)
    in_this_row = 0
    for chunk in _sheet_chunks(path):
        in_this_row = 0 if _ROW_START.search(chunk) else in_this_row + len(chunk)
        if in_this_row > ceilings.WORKBOOK_ROW_BYTES:
            raise refusal("a row", ceilings.WORKBOOK_ROW_BYTES)


def may_lack_results(path: Path) -> bool:
    """Whether a program wrote formulas without computing them. They would read as empty cells."""
    return any(map(_FORMULA_WITHOUT_RESULT.search, _sheet_chunks(path)))


def _is_sheet(part: str) -> bool:
    return part.startswith("xl/worksheets/") and part.endswith(".xml")


def _sheet_chunks(path: Path) -> Iterator[bytes]:
    """The XML of the sheets, in pieces that overlap so that no tag is cut in two."""
    with zipfile.ZipFile(path) as archive:
        for part in filter(_is_sheet, archive.namelist()):
            with archive.open(part) as stream:
                tail = b""
                for chunk in iter(partial(stream.read, CHUNK), b""):
                    yield tail + chunk
                    tail = chunk[-_OVERLAP:]
