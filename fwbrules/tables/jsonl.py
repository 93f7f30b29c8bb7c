"""Records from JSON Lines or one array. All keys, in order of appearance, are the header."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fwbrules import ceilings
from fwbrules.errors import InputError
from fwbrules.loading.files import distinct
from fwbrules.tables.decoding import CHUNK
from fwbrules.tables.delimited import Lines
from fwbrules.tables.records import Exact, Omitted, Record

_START = re.compile(r"[\s\ufeff]*\[\s*([{\]])")
_AFTER = re.compile(r"\s*([,\]])\s*")
_CUTTER = json.JSONDecoder(parse_int=str, parse_float=str)


def is_array(path: Path, encoding: str) -> bool:
    with path.open(encoding=encoding) as stream:
        return _START.match(stream.read(4096)) is not None


def array_elements(path: Path, file: str, encoding: str) -> Lines:
    """The text of each element, numbered from 1, in bounded memory."""
    with path.open(encoding=encoding) as stream:
        text = stream.read(CHUNK)
        mark = _START.match(text)
        at = mark.start(1) if mark else 0
        number = 0
        while mark and mark[1] != "]":
            number += 1
            if len(text) - at < ceilings.ROW_LENGTH and (more := stream.read(ceilings.ROW_LENGTH)):
                text, at = (text[at:] + more).lstrip(), 0
            try:
                _, end = _CUTTER.raw_decode(text, at)
                mark = _AFTER.match(text, end)
            except (ValueError, RecursionError):
                mark = None
            if mark is None or end - at > ceilings.ROW_LENGTH:
                message = f"element {number} of the JSON array is broken, cut short or too long"
                raise InputError(message, file)
            yield number, text[at:end]
            at = mark.end()
        if (text[at:].removeprefix("" if number else "]") + stream.read(CHUNK)).strip():
            raise InputError("text follows the JSON array; give one array, or JSON Lines", file)


def json_header(lines: Lines, file: str) -> Record:
    keys: dict[str, None] = {}
    first = length = 0
    problem = None
    for number, line in lines:
        if line.isspace() or not line:
            continue
        first = first or number
        try:
            new = [key for key in _entry(line) if key not in keys]
        except ValueError as error:
            problem = problem or InputError(str(error), file, number)
            continue
        keys.update(dict.fromkeys(new))
        length += sum(map(len, new))
        if len(keys) > ceilings.COLUMNS or length > ceilings.ROW_LENGTH:
            raise InputError("the lines have too many different keys", file, number)
    if problem and not keys:
        raise problem
    return Record(first, list(keys))


def json_records(lines: Lines, header: Record) -> Iterator[Record]:
    yield header
    for number, line in lines:
        if line.isspace() or not line:
            yield Record(number, [])
            continue
        try:
            entry = _entry(line)
            yield Record(number, [_cell(entry.get(key, Omitted())) for key in header.cells])
        except (ValueError, RecursionError) as error:
            yield Record(number, [], str(error))


_DECODER = json.JSONDecoder(
    parse_float=Exact, parse_int=Exact, parse_constant=str, object_pairs_hook=distinct
)


def _entry(line: str) -> dict[str, Any]:
    try:
        entry = _DECODER.decode(line)
    except json.JSONDecodeError as error:
        raise ValueError(f"each line must be one JSON object ({error.msg})") from None
    except RecursionError:
        raise ValueError("the line is nested too deeply") from None
    if not isinstance(entry, dict):
        raise ValueError("each row must be one JSON object")
    return entry


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    return "" if value is None else json.dumps(value, ensure_ascii=False)
