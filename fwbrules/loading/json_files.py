"""JSON files as people save them. Numbers stay text, so that none becomes a float."""

import codecs
import io
import json
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from fwbrules.errors import InputError, excerpt
from fwbrules.values.text import decoded

_MOST_MIB = 256
_SPACE = re.compile(r"\s*")
_IsWhole = Callable[[str, bool], bool]


def read_json(file: str, is_whole: _IsWhole = lambda line, begun: False) -> Iterator[Any]:
    """Each value of a file, or of standard input for `-`.

    A line for which `is_whole` holds is a value by itself, and is not kept in memory. It is told
    whether another value has begun.
    """
    if not file:
        raise InputError("the name of a file is empty")
    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as raw:
            yield from _read(io.BufferedReader(raw), is_whole)  # type: ignore[arg-type]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file) from None
    except InputError as error:
        raise InputError(error.message, file, error.line) from None
    except ValueError:
        raise InputError("is not text; save it as UTF-8", file) from None


def _read(data: io.BufferedReader, is_whole: _IsWhole) -> Iterator[Any]:
    wide = data.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    stream = io.TextIOWrapper(data, "utf-16" if wide else "latin-1")
    held, begun, most = io.StringIO(), False, _MOST_MIB * 2**20
    for number, line in enumerate(iter(lambda: stream.readline(most + 1), ""), 1):
        line = line if wide else decoded(line.encode("latin-1"))  # files may have been joined
        if is_whole(line, begun):
            yield from _values(line.rstrip().removesuffix(","), number)
            line = "\n"
        begun = begun or bool(line.strip())
        held.write(line)
        if held.tell() > most:
            raise InputError(f"is larger than {_MOST_MIB} MiB")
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
        yield value


def _object(items: list[tuple[str, Any]]) -> dict[str, Any]:
    """Of a repeated key a reader sees the first and JSON keeps the last, so it is refused."""
    content: dict[str, Any] = {}
    for key, value in items:
        if key in content:
            raise InputError(f"repeats the key '{excerpt(key)}'")
        content[key] = value
    return content


_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, object_pairs_hook=_object)
