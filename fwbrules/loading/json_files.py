"""JSON files as people save them. Numbers stay text, so that none becomes a float."""

import codecs
import io
import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fwbrules.errors import InputError, excerpt
from fwbrules.loading.files import decoded

_SPACE = re.compile(r"\s*")


def read_json(file: str, row_start: str | None = None, most_mib: int = 256) -> Iterator[Any]:
    """Each value of a file, or of standard input for `-`.

    With `row_start`, each line that starts so, and each of JSON Lines, is a value by itself and is
    not kept in memory.
    """
    if not file:
        raise InputError("the name of a file is empty")
    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as raw:
            yield from _read(io.BufferedReader(raw), row_start, most_mib)  # type: ignore[arg-type]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file) from None
    except InputError as error:
        raise InputError(error.message, file, error.line) from None
    except ValueError:
        raise InputError("is not text; save it as UTF-8", file) from None


def _read(data: io.BufferedReader, row_start: str | None, most_mib: int) -> Iterator[Any]:
    wide = data.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    stream = io.TextIOWrapper(data, "utf-16" if wide else "latin-1")
    held, begun, most = io.StringIO(), False, most_mib * 2**20
    for number, line in enumerate(iter(lambda: stream.readline(most + 1), ""), 1):
        line = line if wide else decoded(line.encode("latin-1"))  # files may have been joined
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
