"""From bytes to text. This is the one place that asks which encoding a file has."""

import io
from functools import partial
from typing import IO

_ENCODINGS = ("ascii", "utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_BLOCK = 2**16


def encoding_of(stream: IO[bytes]) -> str:
    """The codec that reads a file of any size, and drops its byte order mark.

    It is UTF-8 unless the bytes show another. The stream is rewound.

    >>> text = "isin;name\\nDE000EXAMP10;Müller AG\\n"
    >>> [encoding_of(io.BytesIO(text.encode(each))) for each in ("cp1252", "utf-8-sig")]
    ['cp1252', 'utf-8-sig']
    """
    import chardet  # slow to import

    part = _telling_part(stream)
    found = chardet.detect(part, include_encodings=_ENCODINGS, compat_names=False)["encoding"]
    return "utf-8" if found is None or found == "ascii" else found


def _telling_part(stream: IO[bytes]) -> bytes:
    """The part with the first letters outside ASCII, however late they come, or else the start."""
    blocks = iter(partial(stream.read, _BLOCK), b"")
    part = next((block + next(blocks, b"") for block in blocks if not block.isascii()), None)
    stream.seek(0)
    part = part or stream.read(_BLOCK)
    stream.seek(0)
    return part


def decode(data: bytes) -> str:
    """The text of a small file. Raises `ValueError`."""
    try:
        return data.decode(encoding_of(io.BytesIO(data)))
    except UnicodeError:
        raise ValueError("is not text; save it as UTF-8") from None


def open_text(stream: IO[bytes]) -> io.TextIOWrapper:
    """The text of a file that can be rewound. Raises `ValueError` while it is read."""
    return io.TextIOWrapper(stream, encoding_of(stream))
