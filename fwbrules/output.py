"""Writing safely: files that appear whole, and users' text that stays text."""

import csv
import os
import re
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from fwbrules.errors import InputError

AnyPath = str | os.PathLike[str]

# Control characters, the marks that reorder or break a line, and halves of surrogate pairs.
_UNSAFE = "\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff"
_CONTROL = re.compile(f"[{_UNSAFE}]")
_CONTROL_OR_BREAK = re.compile(f"[{_UNSAFE}\t\n]")
# A spreadsheet that expects semicolons starts a new cell after each one, quoted or not.
_FORMULA_START = re.compile(r'(^|;)(?=[\s"]*[=+\-@＝＋－＠]\s*\S)')
_SIGNED_NUMBER = re.compile(r"\s*[+-]?[\d.,]+([eE][+-]?\d+)?( ?[%€]| [A-Za-z]+)?\s*")
_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_NO_ROOM = re.compile("No space|quota|too large")  # Polars passes on the words, not the number
_SUSPECT = re.compile(r';[\s"]*[=+\-@＝＋－＠]')


@dataclass(frozen=True)
class NumberCell:
    """A figure as it is written, such as `2.50 %`. A workbook stores it as a number."""

    text: str

    def __str__(self) -> str:
        return self.text


def printable(text: str, *, keep_lines: bool = True) -> str:
    r"""`text` with every character that could control a terminal written as an escape.

    Tabs and line feeds stay, unless `keep_lines` is false.

    >>> print(printable("red\x1b[31m"))
    red\x1b[31m
    """
    if text.isprintable():
        return text
    unsafe = _CONTROL if keep_lines else _CONTROL_OR_BREAK
    return unsafe.sub(lambda found: ascii(found[0])[1:-1], text)


def csv_cell(value: object) -> str:
    """`value` as the text of a cell that a spreadsheet will not run.

    >>> [csv_cell(value) for value in ("=1+1", "-3.10", None, True)]
    ["'=1+1", '-3.10', '', 'true']
    """
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    text = printable(str(value).replace("\r\n", "\n"))
    return text if _SIGNED_NUMBER.fullmatch(text) else _FORMULA_START.sub(r"\1'", text)


class CsvWriter:
    """Writes rows whose cells have passed through `csv_cell`.

    >>> import sys
    >>> CsvWriter(sys.stdout).writerows([["name", "change"], ["@risk", -2]])
    name,change
    '@risk,-2
    """

    def __init__(self, stream: TextIO, delimiter: str = ",") -> None:
        self._writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")

    def writerow(self, cells: Iterable[object]) -> None:
        texts = [cell if isinstance(cell, str) else csv_cell(cell) for cell in cells]
        joined = ";" + ";".join(texts)  # most rows need no escaping, which one search shows
        if not joined.isprintable() or _SUSPECT.search(joined):
            texts = [csv_cell(text) for text in texts]
        self._writer.writerow(texts)

    def writerows(self, rows: Iterable[Iterable[object]]) -> None:
        for cells in rows:
            self.writerow(cells)


def refuse_to_replace(path: AnyPath, inputs: Iterable[AnyPath | None]) -> None:
    """Raise `InputError` if `path` is one of `inputs` under any name.

    An input may be `-`, for standard input, or a folder, which stands for the files below it.
    """
    target = Path(os.path.realpath(path))
    if not os.path.isfile(target):  # noqa: PTH113 (unlike Path.is_file, it never raises)
        return
    holders = [place.stat() for place in (target, *target.parents)]
    for source in inputs:
        if source is None:
            continue
        try:
            found = os.fstat(0) if source == "-" else Path(source).stat()
        except (OSError, ValueError):
            continue
        if any(os.path.samestat(found, place) for place in holders):
            raise InputError("the output would replace an input; choose another name", str(path))


@contextmanager
def atomic_file(path: AnyPath, inputs: Iterable[AnyPath | None] = ()) -> Iterator[TextIO]:
    """A text stream whose content appears at `path` whole, or not at all if the block fails.

    It refuses to replace any of `inputs`. Line ends are written as given; bytes go to `.buffer`.

    >>> path = getfixture("tmp_path") / "out.txt"
    >>> with atomic_file(path) as stream:
    ...     print("done", file=stream)
    >>> path.read_text()
    'done\\n'
    """
    try:
        refuse_to_replace(path, inputs)
        given = Path(path)
        if given.exists() and not given.is_file():  # a device or a pipe cannot be replaced
            with given.open("w", encoding="utf-8", errors="replace", newline="") as stream:
                yield stream
        else:
            if given.exists() and not given.stat().st_mode & _WRITABLE:
                raise InputError("is read-only, so it is not replaced", str(path))
            with _replacing(Path(os.path.realpath(given))) as stream:
                yield stream
                refuse_to_replace(path, inputs)  # some are only known once they have been read
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write this file: {error.strerror or error}", str(path)) from None


@contextmanager
def _replacing(target: Path) -> Iterator[TextIO]:
    temporary = target.with_name(f".{target.name[:100]}.{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("x", encoding="utf-8", errors="replace", newline="") as stream:
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def writing_scratch(folder: AnyPath) -> Iterator[None]:
    """Name the folder of temporary files if it has no room, since the user never chose it."""
    try:
        yield
    except OSError as error:
        if not _NO_ROOM.search(str(error)):
            raise
        message = f"cannot write a temporary file: {error}; TMPDIR names another folder"
        raise InputError(message, str(folder)) from None
