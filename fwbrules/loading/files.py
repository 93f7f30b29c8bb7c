"""Finding a book's files and reading their text."""

import io
import json
import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, Any

from fwbrules import ceilings, decoding
from fwbrules.errors import InputError, RulebookError, excerpt, suggestion

PathLike = str | os.PathLike[str]

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


@cache
def _shipped_folders() -> dict[str, str]:
    shelf = os.path.join(_PACKAGE, "rulebooks")
    if not os.path.isdir(shelf):  # a checkout keeps the books beside the package
        shelf = os.path.join(os.path.dirname(_PACKAGE), "rulebooks")
    folders = {name: os.path.join(shelf, name) for name in sorted(os.listdir(shelf))}
    return {name: folder for name, folder in folders.items() if _is_book(folder)}


def _is_book(folder: str) -> bool:
    return os.path.isfile(os.path.join(folder, "book.yaml"))


def shipped_books() -> list[str]:
    """The names of the books that come with the library."""
    return list(_shipped_folders())


def is_shipped(book: PathLike) -> bool:
    """A shipped book's name means that book, whatever folders there are; `./xetra` is a path."""
    return isinstance(book, str) and book in _shipped_folders()


def is_pack(path: str) -> bool:
    return path.lower().endswith(".fwbook") and os.path.isfile(path)


def find_folder(book: PathLike) -> str:
    if not isinstance(book, str | os.PathLike):
        raise InputError(f"a book is a name or a path (got {excerpt(book)})")
    path = os.fspath(book)
    if is_shipped(book):
        return _shipped_folders()[path]
    folder = os.path.dirname(path) if os.path.basename(path) == "book.yaml" else path
    if not path or not (_is_book(folder) or is_pack(path)):
        names = shipped_books()
        raise InputError(
            f"no book '{excerpt(path, 200)}': give one of {', '.join(names)}, "
            f"a folder that holds a book.yaml, or a .fwbook file{suggestion(path, names)}"
        )
    return os.path.normpath(folder)


def change_files(folder: str) -> list[str]:
    """Every change below `folder`, in name order. Hidden files and folders are not the book's."""
    found: list[str] = []
    size, inside = 0, os.path.join(os.path.realpath(folder), "")
    for path in _walk(folder):
        if os.path.islink(path) and not os.path.realpath(path).startswith(inside):
            raise RulebookError("is a link to a place outside the book", path)
        if os.path.isdir(path):
            continue
        size += os.path.getsize(path) if os.path.isfile(path) else 0
        if len(found) >= ceilings.BOOK_FILES or size > ceilings.BOOK_BYTES:
            most = f"{ceilings.BOOK_FILES} files and {ceilings.BOOK_BYTES // 2**20} MiB"
            raise RulebookError(f"a book may have at most {most}", folder)
        found.append(path)
    return sorted(path for path in found if path != os.path.join(folder, "book.yaml"))


def _walk(folder: str) -> Iterator[str]:
    def unreadable(error: OSError) -> None:
        raise RulebookError(f"cannot be read: {error.strerror}", str(error.filename))

    for parent, folders, files in os.walk(folder, onerror=unreadable):
        folders[:] = [name for name in folders if not name.startswith(".")]
        changes = [n for n in files if n.lower().endswith((".yaml", ".yml")) and n[0] != "."]
        yield from (os.path.join(parent, name) for name in (*folders, *changes))


def read_text(path: str, *, shipped: bool = False) -> str:
    """The text of a book's file. One that is `shipped` is known to be in UTF-8."""
    if not os.path.isfile(path):
        raise RulebookError("is not a file" if os.path.exists(path) else "no such file", path)
    try:
        with open(path, "rb") as stream:
            data = stream.read(ceilings.BOOK_FILE_BYTES + 1)
        if len(data) > ceilings.BOOK_FILE_BYTES:
            raise ValueError(f"is larger than {ceilings.BOOK_FILE_BYTES // 2**20} MiB")
        return data.decode() if shipped else decoding.decode(data)
    except OSError as error:
        raise RulebookError(f"cannot be read: {error.strerror}", path) from None
    except ValueError as error:
        raise RulebookError(str(error), path, 1) from None


# JSON files as people save them. Numbers stay text, so that none becomes a float.


_SPACE = re.compile(r"\s*")


def read_json(file: str, row_start: str | None = None, most_mib: int = 256) -> Iterator[Any]:
    """Each value of a file, or of standard input for `-`.

    With `row_start`, each line that starts so, and each of JSON Lines, is a value by itself and is
    not kept in memory.
    """
    if not file:
        raise InputError("the name of a file is empty")
    try:
        with _rewindable(file) as stream:
            yield from _read(decoding.open_text(stream), row_start, most_mib)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file) from None
    except InputError as error:
        raise InputError(error.message, file, error.line) from None
    except ValueError:
        raise InputError("is not text; save it as UTF-8", file) from None


@contextmanager
def _rewindable(file: str) -> Iterator[IO[bytes]]:
    """A file, or what comes through a pipe in a temporary file."""
    with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
        if stream.seekable():
            yield stream
            return
        import shutil
        import tempfile

        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(stream, copy)
            copy.seek(0)
            yield copy


def _read(stream: IO[str], row_start: str | None, most_mib: int) -> Iterator[Any]:
    held, begun, most = io.StringIO(), False, most_mib * 2**20
    for number, line in enumerate(iter(lambda: stream.readline(most + 1), ""), 1):
        is_of_lines = not begun and line.startswith('{"') and line.rstrip().endswith("}")
        if row_start and (is_of_lines or line.startswith(row_start)):
            yield from _values(line.rstrip().removesuffix(","), number)
            line = "\n"
        begun = begun or bool(line.strip())
        held.write(line)
        if held.tell() > most:
            raise InputError(f"is larger than {most_mib} MiB")
    yield from _values(held.getvalue(), 1)


def _values(text: str, first_line: int) -> Iterator[Any]:
    end = 0
    while (start := _SPACE.match(text, end).end()) < len(text):  # type: ignore[union-attr]
        try:
            value, end = _DECODER.raw_decode(text, start)
        except json.JSONDecodeError as error:
            line = first_line + error.lineno - 1
            raise InputError(f"is not valid JSON: {error.msg}", line=line) from None
        except RecursionError:
            raise InputError("is nested too deeply") from None
        except ValueError as error:
            raise InputError(str(error)) from None
        yield value


def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Of a repeated key a reader sees the first and JSON keeps the last, so it is refused."""
    if len(content := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"repeats the key '{excerpt(key)}'; keep one")
    return content


_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, object_pairs_hook=distinct)
