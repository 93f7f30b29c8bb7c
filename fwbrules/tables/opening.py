"""Opening a file of any kind, told by its content and not its name, so that it can be read twice.

Whatever is piped, packed or in another encoding is first copied to a temporary file. All that
reads on from here finds plain bytes, and text in UTF-8.
"""

import codecs
import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Literal

from fwbrules import ceilings, decoding
from fwbrules.errors import InputError, excerpt
from fwbrules.output import writing_scratch
from fwbrules.tables.delimited import (
    DELIMITERS,
    Lines,
    delimited_records,
    numbered_lines,
    stated_delimiter,
)
from fwbrules.tables.folders import contents, partition, refuse_versioned_table
from fwbrules.tables.jsonl import array_elements, is_array, json_header, json_records
from fwbrules.tables.options import TableOptions, or_detected
from fwbrules.tables.records import CHUNK, Splitting

Format = Literal["csv", "jsonl", "xlsx", "parquet"]
"""`xlsx` stands for ODS too, and `parquet` for Arrow."""

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_COLUMNAR = b"PAR1", b"ARROW1", b"\xff\xff\xff\xff"  # the last begins a stream of Arrow
# How a packed file begins, by the module that unpacks it.
_PACKINGS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", "lzma": rb"\xfd7zXZ\0"}
_OTHER_PACKINGS = {
    "zstd": rb"\x28\xb5\x2f\xfd",
    "LZ4": rb"\x04\x22\x4d\x18",
    "Snappy": rb"\xff\x06\0\0sNaPpY",
    "7-Zip": rb"7z\xbc\xaf\x27\x1c",
    "RAR": rb"Rar!\x1a\x07",
    "tar": rb"(?s).{257}ustar( {2})?\0",
}
# Western letters, signs such as €, and the byte order mark, as UTF-8 spells them.
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}|\xef\xbb\xbf")
_NO_TABLE = "this is not a table in CSV, JSON Lines, XLSX or Parquet form"


class OpenFile:
    """A file, or a folder of Parquet, that is ready to be read."""

    name: str
    """What messages call it."""
    path: Path
    """Its unpacked bytes. Text is valid UTF-8 here, without a byte order mark."""
    files: list[Path]
    """The files that hold its rows: more than one only for a folder."""
    format: Format
    splittings: list[Splitting]
    """The ways in which it might be split into records."""

    partition: dict[str, str | None]
    """The cells that the names of the folders above it hold."""
    warnings: list[str]
    cut_line: str | None = None
    """The last line of a growing file, if it has no line end."""
    keeps_cut_line = False
    """Whether `path` has that line."""

    def __init__(
        self, name: str, path: Path, options: TableOptions, stack: ExitStack, is_growing: bool
    ) -> None:
        self.name = name
        self.path = path
        self.files = [path]
        self.partition = {} if name.startswith("<") else partition(Path(name))  # <stdin> has none
        self.warnings = []
        magic = b"" if path.is_dir() else _magic(path)
        for packing, start in _OTHER_PACKINGS.items():
            if re.match(start, magic):
                raise InputError(f"this file is packed with {packing}; unpack it first", name)
        if magic.startswith(_OLD_EXCEL):
            raise InputError(
                "this workbook is encrypted or in the old XLS form; save it as XLSX", name
            )
        if magic.startswith(_ZIP):
            self._open_workbook(options, stack)
        elif path.is_dir() or magic.startswith(_COLUMNAR):
            self._open_columnar(stack)
        else:
            self._open_text(options, stack, is_growing)

    def _open_workbook(self, options: TableOptions, stack: ExitStack) -> None:
        from fwbrules.tables.workbooks import sheets

        self.format = "xlsx"
        wanted = None if options.sheet is None else str(options.sheet)
        self.splittings = sheets(self.path, self.name, wanted, _scratch(stack), stack)

    def _open_columnar(self, stack: ExitStack) -> None:
        if self.path.is_dir():
            self.files, self.warnings = contents(self.path)
        else:
            refuse_versioned_table(self.path)
        for file in self.files:
            if not _magic(file).startswith(_COLUMNAR):
                raise ValueError(f"it is a folder, and {file.name} in it is not Parquet or Arrow")
        if find_spec("polars") is None:
            remedy = 'run pip install ".[frames]" in your clone'
            raise InputError(f"Parquet and Arrow need the frames extra: {remedy}", self.name)
        from fwbrules.tables import parquet

        with parquet.as_input_error(self.name):
            originals = self.files
            self.files = [parquet.readable(file, partial(_scratch, stack)) for file in originals]
            if len(originals) > 1:
                parquet.refuse_copies(self.files, originals)
        self.format = "parquet"
        self.splittings = [Splitting(partial(parquet.records, self.files, self.name), self.name)]

    def _open_text(self, options: TableOptions, stack: ExitStack, is_growing: bool) -> None:
        self.path = _as_utf8(self.path, self.name, options, stack, is_growing)
        self.files = [self.path]
        self._is_array = is_array(self.path)
        if is_growing and not self._is_array:
            self.cut_line = _take_off_cut_line(self.path)
            self._size_without_cut_line = self.path.stat().st_size
        filled = (line for _, line in islice(self._lines(), ceilings.EMPTY_ROWS) if line.strip())
        first, second = next(filled, ""), next(filled, "")
        if "\0" in (first + second)[:64]:
            raise InputError(_NO_TABLE, self.name)
        if first.lstrip().startswith("{") or second.startswith('{"'):
            header = json_header(self._lines(), self.name)
            self.format = "jsonl"
            self.splittings = [Splitting(lambda: json_records(self._lines(), header), self.name)]
        else:
            stated = options.delimiter or stated_delimiter(first)
            self.format = "csv"
            self.splittings = [self._split_at(mark) for mark in stated or DELIMITERS]

    def keep_cut_line(self, is_whole: bool) -> None:
        """Put the last line back or take it off. Which is right depends on the columns read."""
        with writing_scratch(self.path.parent), self.path.open("ab") as stream:
            stream.truncate(self._size_without_cut_line)
            if is_whole:
                stream.write(f"{self.cut_line}\n".encode())
        self.keeps_cut_line = is_whole

    def _lines(self) -> Lines:
        if self._is_array:
            return array_elements(self.path, self.name)
        return numbered_lines(self.path, self.name)

    def _split_at(self, delimiter: str) -> Splitting:
        return Splitting(lambda: delimited_records(self._lines(), delimiter), self.name, delimiter)


def several_sheets(splittings: list[Splitting], file: str) -> InputError:
    titles = excerpt(", ".join(str(each.sheet) for each in splittings), 200)
    return InputError(f"several sheets could be meant ({titles}); choose one with --sheet", file)


@contextmanager
def open_records(
    given: object,
    options: TableOptions | None = None,
    name: str | None = None,
    *,
    is_growing: bool = False,
) -> Iterator[OpenFile]:
    """Open a file, a folder of Parquet, `-` or a frame, to read its records.

    If it `is_growing`, another program may still be writing its last line.

    >>> path = getfixture("tmp_path") / "report.csv"
    >>> _ = path.write_text("MEMBER;XYZFR\\n\\nVIOL;VIOL\\n")
    >>> with open_records(path, TableOptions(delimiter=";")) as source:
    ...     [(record.line, record.cells) for record in source.splittings[0].records()]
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
        path = os.fspath(given)
        if not path:
            raise InputError("the name of a file is empty")
        name = name or ("<stdin>" if path == "-" else path)
        try:
            plain = _rereadable(path, stack)
            if plain.is_file():
                plain = _unpacked(plain, name, stack, is_growing)
            source = OpenFile(name, plain, or_detected(options), stack, is_growing)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or excerpt(error)
            raise InputError(f"cannot read this file: {cause}", name) from None
        yield source


def _magic(path: Path) -> bytes:
    """The first bytes of a file, which tell its kind."""
    with path.open("rb") as stream:
        return stream.read(512)


def _scratch(stack: ExitStack) -> Path:
    """The name for a temporary file, which is removed when `stack` closes."""
    return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fwbrules-"))) / "table"


def _rereadable(given: str, stack: ExitStack) -> Path:
    """A file or folder as it is; a pipe's content in a temporary file."""
    if given != "-":
        if Path(given).is_file() or Path(given).is_dir():
            return Path(given)
        pipe = stack.enter_context(Path(given).open("rb"))  # noqa: SIM115
    elif sys.stdin is None:
        raise ValueError("standard input is closed")
    copy = _scratch(stack)
    with writing_scratch(copy.parent), copy.open("wb") as spool:
        shutil.copyfileobj(sys.stdin.buffer if given == "-" else pipe, spool)
    return copy


def _unpacked(path: Path, name: str, stack: ExitStack, is_growing: bool) -> Path:
    """The file itself, or what it unpacks to if it is packed with gzip, bzip2 or xz."""
    magic = _magic(path)
    packing = next((module for module, start in _PACKINGS.items() if re.match(start, magic)), None)
    if packing is None:
        return path
    plain = _scratch(stack)
    with (
        path.open("rb") as packed,
        import_module(packing).open(packed) as stream,
        writing_scratch(plain.parent),
        plain.open("wb") as spool,
    ):
        while True:
            try:
                chunk = stream.read1(CHUNK)
            except Exception as error:  # each module has its own kinds
                if is_growing and isinstance(error, EOFError):
                    return plain
                raise InputError("the packed file is damaged or cut short", name) from None
            if not chunk:
                return plain
            spool.write(chunk)
            _limit_unpacked(spool.tell(), packed.tell(), name)


def _limit_unpacked(unpacked: int, packed: int, name: str) -> None:
    if unpacked > max(ceilings.UNPACKED_BYTES, packed * ceilings.UNPACKED_RATIO):
        raise InputError(
            f"the file unpacks to more than {ceilings.UNPACKED_BYTES // 2**20} MiB and "
            f"{ceilings.UNPACKED_RATIO} times its size; if you trust it, unpack it",
            name,
        )


def _as_utf8(
    path: Path, name: str, options: TableOptions, stack: ExitStack, is_growing: bool
) -> Path:
    """The file itself if it is plain UTF-8, and else a copy that is.

    All of it is decoded here, so that no later row can fail to be. A growing file is always
    copied, so that it is the same each time that it is read.
    """
    encoding = _encoding(path, name, options)
    if encoding == "utf-8" and not is_growing:
        for _ in _decoded(path, name, encoding, is_growing):
            pass
        return path
    copy = _scratch(stack)
    with writing_scratch(copy.parent), copy.open("w", encoding="utf-8", newline="") as spool:
        spool.writelines(_decoded(path, name, encoding, is_growing))
    return copy


def _encoding(path: Path, name: str, options: TableOptions) -> str:
    if options.encoding:
        is_utf8 = codecs.lookup(options.encoding).name == "utf-8"
        return "utf-8-sig" if is_utf8 else options.encoding
    with path.open("rb") as stream:
        found = decoding.encoding_of(stream)
    if found != "cp1252":
        return found
    _refuse_mixed_encodings(path, name)
    # No file shows which code page it has, so one that was named for another file holds here too.
    advised = options.fallback.encoding if options.fallback else None
    return advised if advised and not codecs.lookup(advised).name.startswith("utf") else found


def _refuse_mixed_encodings(path: Path, name: str) -> None:
    """Any bytes pass for Windows-1252, so lines from a UTF-8 file would be garbled."""
    line = 1
    with path.open("rb") as stream:
        while chunk := stream.read(CHUNK) + stream.readline(CHUNK):
            if letter := _UTF8_LETTER.search(chunk):
                line += chunk.count(b"\n", 0, letter.start())
                cause = f"this line is not UTF-8 text, but line {line} has letters in UTF-8"
                remedy = "save the whole file in one encoding, or name it with --encoding"
                raise InputError(f"{cause}; {remedy}", name, _undecodable_line(path, "utf-8"))
            line += chunk.count(b"\n")


def _take_off_cut_line(path: Path) -> str | None:
    """Shorten a copy by its last line, if that has no line end and is not a whole JSON object."""
    with path.open("r+b") as stream:
        start = stream.seek(max(0, path.stat().st_size - ceilings.ROW_LENGTH))
        end = stream.read()
        line_start = max(end.rfind(b"\n"), end.rfind(b"\r")) + 1
        line = end[line_start:]
        if not line_start or not line.strip():
            return None
        with suppress(ValueError, RecursionError):
            if isinstance(json.loads(line), dict):
                return None
        stream.truncate(start + line_start)
    return line.decode()


def _decoded(path: Path, name: str, encoding: str, is_growing: bool) -> Iterator[str]:
    """The text of a file, a chunk at a time. A growing one may end within a character."""
    decoder = codecs.getincrementaldecoder(encoding)()
    with path.open("rb") as stream:
        try:
            for chunk in iter(partial(stream.read, CHUNK), b""):
                yield decoder.decode(chunk)
            yield decoder.decode(b"", final=not is_growing)
        except UnicodeError:
            if encoding == "utf-8" and b"\0" in _magic(path):
                raise InputError(_NO_TABLE, name) from None
            message = f"this is not {encoding} text; say what it is with --encoding"
            raise InputError(message, name, _undecodable_line(path, encoding)) from None


def _undecodable_line(path: Path, encoding: str) -> int:
    line = 1
    with path.open(encoding=encoding, errors="replace") as stream, suppress(UnicodeError):
        for chunk in iter(partial(stream.read, CHUNK), ""):
            before, found, _ = chunk.partition("\ufffd")
            line += before.count("\n")
            if found:
                break
    return line
