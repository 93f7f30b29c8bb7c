"""A JSON array, cut into its elements as if each stood on a line of its own."""

import json
import re
from pathlib import Path

from fwbrules.errors import InputError
from fwbrules.tables import ceilings
from fwbrules.tables.decoding import CHUNK
from fwbrules.tables.delimited import Lines

_START = re.compile(r"[\s\ufeff]*\[\s*([{\]])")
_AFTER = re.compile(r"\s*([,\]])\s*")
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str)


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
                _, end = _DECODER.raw_decode(text, at)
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
