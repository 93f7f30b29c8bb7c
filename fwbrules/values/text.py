"""Text as editors save it."""

import codecs


def decoded(data: bytes) -> str:
    """The text of a small file in UTF-8, UTF-16 or Windows-1252. Raises `ValueError`."""
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise ValueError("is not text; save it as UTF-8")
