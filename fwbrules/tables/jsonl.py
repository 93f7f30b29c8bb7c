"""Records from JSON Lines or one array. All keys, in order of appearance, are the header."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fwbrules import ceilings
from fwbrules.errors import InputError
from fwbrules.loading.files import distinct
from fwbrules.tables.delimited import Lines
from fwbrules.tables.records import CHUNK, Record

_START = re.compile(r"\s*\[\s*([{\]])")
_AFTER = re.compile(r"\s*([,\]])\s*")
_CUTTER = json.JSONDecoder(parse_int=str, parse_float=str)


@dataclass(frozen=True)
class _Digits:
    """A JSON number as it is written, so that it never becomes a float."""

    text: str


_DECODER = json.JSONDecoder(
    parse_float=_Digits, parse_int=_Digits, parse_constant=str, object_pairs_hook=distinct
)


def is_array(path: Path) -> bool:
    with path.open(encoding="utf-8") as stream:
        return _START.match(stream.read(4096)) is not None


def array_elements(path: Path, file: str) -> Lines:
    """The text of each element, numbered from 1, in bounded memory."""
    with path.open(encoding="utf-8") as stream:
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
        rest = text[at:] if number else text[at:].removeprefix("]")
        if (rest + stream.read(CHUNK)).strip():
            raise InputError("text follows the JSON array; give one array, or JSON Lines", file)


def json_header(lines: Lines, file: str) -> Record:
    """The keys of all lines. A broken line is passed over, unless no line is whole."""
    keys: dict[str, None] = {}
    first = length = 0
    problem = None
    for number, line in lines:
        if line.isspace() or not line:
            continue
        first = first or number
        try:
            entry = _entry(line)
        except ValueError as error:
            problem = problem or InputError(str(error), file, number)
            continue
        if number == first and entry and all(isinstance(each, dict) for each in entry.values()):
            cause = "this object holds whole columns or rows, and not the cells of one row"
            remedy = 'give one object for each row, as pandas does with orient="records"'
            raise InputError(f"{cause}; {remedy}", file, number)
        new = [key for key in entry if key not in keys]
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
            yield _record(number, _entry(line), header.cells)
        except (ValueError, RecursionError) as error:
            yield Record(number, [], str(error))


def _record(number: int, entry: dict[str, Any], keys: list[str]) -> Record:
    values = [entry.get(key) for key in keys]
    return Record(
        number,
        [_cell(value) for value in values],
        numbers=frozenset(place for place, value in enumerate(values) if type(value) is _Digits),
        omitted=frozenset(place for place, key in enumerate(keys) if key not in entry),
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
    if isinstance(value, _Digits):
        return value.text
    if value is None:
        return ""
    return json.dumps(value, ensure_ascii=False, default=lambda digits: digits.text)
