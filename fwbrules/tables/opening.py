"""Opening a file of any kind, by its content and not its name, so that it can be read twice."""

import os
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Literal

from fwbrules import ceilings
from fwbrules.errors import InputError, excerpt
from fwbrules.output import writing_scratch
from fwbrules.tables.decoding import CHUNK, find_encoding, numbered_lines
from fwbrules.tables.delimited import DELIMITERS, Lines, delimited_records, stated_delimiter
from fwbrules.tables.folders import files_in
from fwbrules.tables.jsonl import array_elements, is_array, json_header, json_records
from fwbrules.tables.options import TableOptions, or_detected
from fwbrules.tables.records import Splitting

Format = Literal["csv", "jsonl", "xlsx", "parquet"]
"""`xlsx` stands for ODS too, and `parquet` for Arrow."""

_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_COLUMNAR = b"PAR1", b"ARROW1", b"\xff\xff\xff\xff"  # the last begins a stream of Arrow


class OpenFile:
    """An open file: its `name` for messages, and a `path` that holds its unpacked bytes."""

    format: Format
    grids: list[Splitting]
    """The ways in which the file might be cut into records."""

    def __init__(self, name: str, path: Path, options: TableOptions, stack: ExitStack) -> None:
        self.name = name
        self.path = path
        self.encoding: str | None = None
        magic = _magic(path)
        if magic.startswith(_OLD_EXCEL):
            raise InputError(
                "this workbook is encrypted or in the old XLS form; save it as XLSX", name
            )
        if magic.startswith(_ZIP):
            from fwbrules.tables.workbooks import sheet_grids

            self.format = "xlsx"
            sheet = None if options.sheet is None else str(options.sheet)
            self.grids = sheet_grids(path, name, sheet, _scratch(stack), stack)
        elif magic.startswith(_COLUMNAR):
            if find_spec("polars") is None:
                remedy = 'run pip install ".[frames]" in your clone'
                raise InputError(f"Parquet and Arrow need the frames extra: {remedy}", name)
            from fwbrules.tables.parquet import parquet_records

            self.format, self.grids = (
                "parquet",
                [Splitting(partial(parquet_records, path, name), name)],
            )
        else:
            self._open_text(options)

    def _open_text(self, options: TableOptions) -> None:
        try:
            self.encoding = find_encoding(self.path, self.name, options.encoding)
        except InputError:
            if not (options.fallback and options.fallback.encoding):
                raise
            self.encoding = find_encoding(self.path, self.name, options.fallback.encoding)
        self._is_array = is_array(self.path, self.encoding)
        head = islice(self._lines(), ceilings.EMPTY_ROWS)
        first, *next_ones = [*islice((line for _, line in head if line.strip()), 2)] or [""]
        if first.lstrip().startswith("{") or any(line.startswith('{"') for line in next_ones):
            header = json_header(self._lines(), self.name)
            self.format = "jsonl"
            self.grids = [Splitting(lambda: json_records(self._lines(), header), self.name)]
        else:
            stated = options.delimiter or stated_delimiter(first)
            self.format = "csv"
            self.grids = [self._split(mark) for mark in stated or DELIMITERS]

    def _lines(self) -> Lines:
        lines = array_elements if self._is_array else numbered_lines
        return lines(self.path, self.name, self.encoding or "utf-8")

    def _split(self, delimiter: str) -> Splitting:
        return Splitting(lambda: delimited_records(self._lines(), delimiter), self.name, delimiter)


def several_sheets(grids: list[Splitting], file: str) -> InputError:
    titles = excerpt(", ".join(str(grid.sheet) for grid in grids), 200)
    return InputError(f"several sheets could be meant ({titles}); choose one with --sheet", file)


@contextmanager
def open_records(
    given: object, options: TableOptions | None = None, name: str | None = None
) -> Iterator[OpenFile]:
    """Open a file, a folder of Parquet, `-` or a frame, to iterate over the records of its `grids`.

    >>> path = getfixture("tmp_path") / "report.csv"
    >>> _ = path.write_text("MEMBER;XYZFR\\n\\nVIOL;VIOL\\n")
    >>> with open_records(path, TableOptions(delimiter=";")) as source:
    ...     [(record.line, record.cells) for record in source.grids[0].records()]
    [(1, ['MEMBER', 'XYZFR']), (3, ['VIOL', 'VIOL'])]
    """
    if isinstance(given, OpenFile):
        yield given
        return
    with ExitStack() as stack:
        if not isinstance(given, str | os.PathLike):
            from fwbrules.tables.parquet import saved

            name = name or "<frame>"
            given = saved(given, _scratch(stack), name)
        if not (path := os.fspath(given)):
            raise InputError("the name of a file is empty")
        name = name or ("<stdin>" if path == "-" else path)
        try:
            plain = _rereadable(path, stack)
            if _magic(plain).startswith(_GZIP):
                plain = _gunzip(plain, name, stack)
            source = OpenFile(name, plain, or_detected(options), stack)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or excerpt(error)
            raise InputError(f"cannot read this file: {cause}", name) from None
        yield source


def _magic(path: Path) -> bytes:
    if path.is_dir():
        for file in files_in(path):
            if not _magic(file).startswith(_COLUMNAR):
                raise ValueError(f"it is a folder, and {file.name} in it is not Parquet or Arrow")
        return _COLUMNAR[0]
    with path.open("rb") as stream:
        return stream.read(6)


def _scratch(stack: ExitStack) -> Path:
    return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fwbrules-"))) / "table"


def _rereadable(given: str, stack: ExitStack) -> Path:
    """A file or folder as it is; a pipe's content in a temporary file."""
    if given != "-" and (Path(given).is_file() or Path(given).is_dir()):
        return Path(given)
    if given == "-" and sys.stdin is None:
        raise ValueError("standard input is closed")
    stream = sys.stdin.buffer if given == "-" else stack.enter_context(Path(given).open("rb"))  # noqa: SIM115
    copy = _scratch(stack)
    with writing_scratch(copy.parent), copy.open("wb") as spool:
        shutil.copyfileobj(stream, spool)
    return copy


def _gunzip(packed: Path, name: str, stack: ExitStack) -> Path:
    import gzip

    plain, raw = _scratch(stack), stack.enter_context(packed.open("rb"))
    with gzip.open(raw) as stream, writing_scratch(plain.parent), plain.open("wb") as spool:
        try:
            for chunk in iter(partial(stream.read, CHUNK), b""):
                spool.write(chunk)
                if spool.tell() > max(
                    ceilings.UNPACKED_BYTES, raw.tell() * ceilings.UNPACKED_RATIO
                ):
                    raise InputError(
                        f"the file unpacks to more than {ceilings.UNPACKED_BYTES // 2**20} MiB and "
                        f"{ceilings.UNPACKED_RATIO} times its size; if you trust it, unpack it",
                        name,
                    )
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise InputError("the gzip file is damaged or cut short", name) from None
    return plain
