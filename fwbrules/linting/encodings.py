"""A book's files that are not in UTF-8. They are read, but in an encoding that is only inferred."""

from collections.abc import Iterator
from pathlib import Path

from fwbrules import decoding
from fwbrules.engine.book import Book
from fwbrules.errors import RulebookError


def files_not_in_utf8(book: Book) -> Iterator[RulebookError]:
    for file in book.origin.texts:
        if not Path(file).is_file():  # it lies within a pack
            continue
        with Path(file).open("rb") as stream:
            encoding = decoding.encoding_of(stream)
        if not encoding.startswith("utf-8"):
            yield RulebookError(
                f"is not UTF-8, and is read as {encoding}; save it as UTF-8", file, 1
            )
