"""Finding a book's files and reading their text."""

import os
from collections.abc import Iterator
from pathlib import Path

from fwbrules import ceilings
from fwbrules.errors import InputError, RulebookError, excerpt, suggestion
from fwbrules.values.text import decoded

PathLike = str | os.PathLike[str]

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds the books inside the package; a checkout keeps them beside it.
SHIPPED = (
    _PACKAGE / "rulebooks" if (_PACKAGE / "rulebooks").is_dir() else _PACKAGE.parent / "rulebooks"
)


def shipped_books() -> list[str]:
    """The names of the books that come with the library."""
    return sorted(path.parent.name for path in SHIPPED.glob("*/book.yaml"))


def is_shipped(book: PathLike) -> bool:
    """A shipped book's name means that book, whatever folders there are; `./xetra` is a path."""
    return isinstance(book, str) and book in shipped_books()


def find_folder(book: PathLike) -> Path:
    if is_shipped(book):
        return SHIPPED / book
    if not isinstance(book, str | os.PathLike):
        raise InputError(f"a book is a name or a path (got {excerpt(book)})")
    path = Path(book)
    folder = path.parent if path.name == "book.yaml" else path
    if not os.path.isfile(folder / "book.yaml"):  # noqa: PTH113 (Path's raises on a bad name)
        names = shipped_books()
        raise InputError(
            f"no book '{excerpt(book, 200)}': give one of {', '.join(names)}, "
            f"or a folder that holds a book.yaml{suggestion(str(book), names)}"
        )
    return folder


def change_files(folder: Path) -> list[Path]:
    """Every change below `folder`, in name order. Hidden files and folders are not the book's."""
    found: list[Path] = []
    size = 0
    for path in _walk(folder):
        if not Path(os.path.realpath(path)).is_relative_to(folder.resolve()):
            raise RulebookError("is a link to a place outside the book", str(path))
        if path.is_dir():
            continue
        size += path.stat().st_size if path.is_file() else 0
        if len(found) >= ceilings.BOOK_FILES or size > ceilings.BOOK_BYTES:
            most = f"{ceilings.BOOK_FILES} files and {ceilings.BOOK_BYTES // 2**20} MiB"
            raise RulebookError(f"a book may have at most {most}", str(folder))
        found.append(path)
    return sorted(path for path in found if path != folder / "book.yaml")


def _walk(folder: Path) -> Iterator[Path]:
    def unreadable(error: OSError) -> None:
        raise RulebookError(f"cannot be read: {error.strerror}", str(error.filename))

    for parent, folders, files in os.walk(folder, onerror=unreadable):
        folders[:] = [name for name in folders if not name.startswith(".")]
        changes = [n for n in files if n.lower().endswith((".yaml", ".yml")) and n[0] != "."]
        yield from (Path(parent, name) for name in (*folders, *changes))


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252."""
    try:
        if not path.is_file():
            raise RulebookError("is not a file" if path.exists() else "no such file", str(path))
        with path.open("rb") as stream:
            data = stream.read(ceilings.BOOK_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise RulebookError(f"cannot be read: {cause}", str(path)) from None
    if len(data) > ceilings.BOOK_FILE_BYTES:
        raise RulebookError(f"is larger than {ceilings.BOOK_FILE_BYTES // 2**20} MiB", str(path), 1)
    try:
        return decoded(data)
    except ValueError as error:
        raise RulebookError(str(error), str(path), 1) from None
