"""The one unpacking of a workbook, into a copy that the slow parser can be trusted with."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import ZipFile

from fwbrules.errors import InputError, excerpt
from fwbrules.tables import ceilings
from fwbrules.tables.decoding import CHUNK

NO_RESULT = "#NORESULT!"
"""What stands for a formula that a program wrote without computing it. It would read as empty."""

_UNCOMPUTED = re.compile(
    rb'<c(?:( r="\w+")| t="n"| (?!t=)\w+="\w*")*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_LAST_ROW = re.compile(rb".*(?=<(?:\w+:)?row[ >])", re.DOTALL)


def unpack(path: Path, copy: Path, file: str) -> None:
    """Apply the ceilings. The declared sizes are enough: `zipfile` never unpacks more."""
    by_ratio = path.stat().st_size * ceilings.UNPACKED_RATIO
    allowed = min(max(ceilings.UNPACKED_WORKBOOK_BYTES, by_ratio), ceilings.WORKBOOK_BYTES)
    with ZipFile(path) as archive, ZipFile(copy, "w") as plain:
        _limit("the workbook", sum(part.file_size for part in archive.infolist()), allowed, file)
        for part in archive.infolist():
            name = part.filename
            with archive.open(part) as stream, plain.open(name, "w") as out:
                if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                    out.writelines(map(_marked, _whole_rows(stream, file)))
                else:
                    _limit(excerpt(name), part.file_size, ceilings.WORKBOOK_PART_BYTES, file)
                    out.write(stream.read())


def _limit(what: str, size: int, most: int, file: str) -> None:
    if size > most:
        raise InputError(f"{what} unpacks to more than {most // 2**20} MiB", file)


def _whole_rows(sheet: IO[bytes], file: str) -> Iterator[bytes]:
    rest = b""
    for chunk in iter(partial(sheet.read, CHUNK), b""):
        rest += chunk
        if rows := _LAST_ROW.match(rest):
            yield rows[0]
            rest = rest[rows.end() :]
        _limit("a row", len(rest), ceilings.WORKBOOK_ROW_BYTES, file)
    yield rest


def _marked(rows: bytes) -> bytes:
    return _UNCOMPUTED.sub(rb'<c\1 t="e"><v>%b</v></c>' % NO_RESULT.encode(), rows)
