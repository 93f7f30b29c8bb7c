"""From bytes to lines: which encoding a file has, and its lines in bounded memory."""

import codecs
import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from fwbrules import ceilings
from fwbrules.errors import InputError
from fwbrules.tables.records import refuse_endless

CHUNK = 2**18
_BLOCK = 2**13
_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def find_encoding(path: Path, file: str, given: str | None) -> str:
    """An encoding in which the whole file decodes, so that no later row can fail to."""
    with path.open("rb") as stream:
        head = stream.read(4096)
    stated = given or _evident_encoding(head)
    encoding = stated or "utf-8"
    line, ascii_before = _first_undecodable(path, encoding)
    if line and not stated and b"\0" in head[:64]:
        raise InputError("this is not a table in CSV, JSON Lines, XLSX or Parquet form", file)
    # Once UTF-8 has spelt a letter, reading the file as Windows-1252 would garble that letter.
    if line and not stated and ascii_before:
        encoding = "cp1252"
        line, _ = _first_undecodable(path, encoding)
    if line:
        raise InputError(f"this is not {encoding} text; say what it is with --encoding", file, line)
    return encoding


def _evident_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_undecodable(path: Path, encoding: str) -> tuple[int | None, bool]:
    """The line that does not decode, and whether all before the bad byte is ASCII."""
    decoder = codecs.getincrementaldecoder(encoding)()
    is_ascii = True
    with path.open("rb") as stream:
        try:
            for chunk in iter(partial(stream.read, CHUNK), b""):
                is_ascii &= decoder.decode(chunk).isascii()
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            is_ascii &= error.object[: error.start].isascii()
            return _line_of_replacement(path, encoding), is_ascii
        except UnicodeError:  # UTF-16 without its mark
            return 1, False
    return None, is_ascii


def _line_of_replacement(path: Path, encoding: str) -> int:
    line = 1
    with path.open(encoding=encoding, errors="replace") as stream:
        for chunk in iter(partial(stream.read, CHUNK), ""):
            before, found, _ = chunk.partition("\ufffd")
            line += before.count("\n")
            if found:
                break
    return line


def numbered_lines(path: Path, file: str, encoding: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, but for long runs of empty ones. A line ends in a line feed."""
    number = passed_over = 0
    with path.open(encoding=encoding) as stream:
        while block := stream.read(_BLOCK) + stream.readline(ceilings.ROW_LENGTH + 2):
            if len(block) > _BLOCK and block.endswith("\n") and not block.strip(" \t\n,;|"):
                number += block.count("\n")
                passed_over += block.count("\n")
                refuse_endless(passed_over, file, number)
                continue
            for line in io.StringIO(block):
                number += 1
                if len(line) > ceilings.ROW_LENGTH + 1:
                    message = f"the line is longer than {ceilings.ROW_LENGTH:,} characters"
                    raise InputError(message, file, number)
                # Files that were joined have a mark at each seam; DOS ends a file with Ctrl-Z.
                yield number, line.strip("\ufeff\x1a")
