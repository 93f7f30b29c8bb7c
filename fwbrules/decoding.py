"""From bytes to text. This is the one place that asks which encoding a file has."""

import codecs
import io
import re
from functools import partial
from typing import IO

# The encodings that the manual lists. Of those that are plausible, the lowest rank is taken: short
# UTF-8 text is often plausible as Windows-1252 too, and that in turn as UTF-16.
_RANKS = {"utf_8": 0, "cp1252": 1, "utf_16": 2, "utf_16_le": 2, "utf_16_be": 2, "utf_32": 2}
# The library's default suits prose, and would reject a table for its punctuation.
_TOLERATED_MESS = 3.0
_BLOCK = 2**16
_HEAD = 512
# Up to the first letter outside ASCII, some way beyond it, and on to where a character is sure to
# end in each of the encodings: after four aligned bytes of ASCII.
_FIRST_LETTERS = re.compile(rb"(?s)(?:[\0-\x7f]{4})*+(?:.{4}){1,128}(?:.{4})*?[\0-\x7f]{4}|.*")


def encoding_of(data: bytes, also: str | None = None) -> str:
    """The codec that reads `data`, and drops its byte order mark. Raises `ValueError`.

    `also` names one more encoding to consider.

    >>> text = "isin;name\\nDE000EXAMP10;Müller AG\\n"
    >>> encoding_of(text.encode("cp1252")), encoding_of(text.encode("utf-8-sig"))
    ('cp1252', 'utf-8-sig')
    """
    from charset_normalizer import from_bytes  # slow to import

    matches = from_bytes(
        data,
        threshold=_TOLERATED_MESS,
        cp_isolation=[*_RANKS, also] if also else [*_RANKS],
        preemptive_behaviour=False,
    )
    if not matches:
        raise ValueError("is not text; save it as UTF-8")
    match = min(matches, key=lambda match: _RANKS.get(match.encoding, 1))
    if match.encoding == "utf_8" and match.bom:
        return "utf-8-sig"
    return codecs.lookup(match.encoding).name


def decode(data: bytes) -> str:
    """The text of a small file. Raises `ValueError`."""
    return data.decode(encoding_of(data))


def sample(stream: IO[bytes]) -> bytes:
    """What `encoding_of` must see of a file of any size: its start, and its first letters outside
    ASCII, however late they come. The stream is rewound.
    """
    head = b""
    for block in iter(partial(stream.read, _BLOCK), b""):
        if not block.isascii():
            letters = _FIRST_LETTERS.match(block + stream.read(_BLOCK))
            assert letters is not None
            head += letters[0]
            break
        head = head or block[: min(_HEAD, len(block) // 4 * 4)]
    stream.seek(0)
    return head


def open_text(stream: IO[bytes]) -> io.TextIOWrapper:
    """The text of a file that can be rewound. Raises `ValueError`, also while it is read."""
    return io.TextIOWrapper(stream, encoding_of(sample(stream)))
