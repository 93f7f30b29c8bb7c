"""A book and its drafts as one file: JSON that holds the lines of each YAML file, and no code."""

import json
import os
from collections.abc import Mapping
from dataclasses import replace
from hashlib import sha256

from fwbrules import ceilings
from fwbrules.engine.book import Book
from fwbrules.errors import InputError, RulebookError, excerpt
from fwbrules.loading import files
from fwbrules.loading.files import read_json
from fwbrules.model.bodies import Procedure

_FORMAT = 1
_DRAFTS = ".drafts/"  # hidden, so no file of the book can have such a name
_MOST_MIB = 4 * ceilings.BOOK_BYTES // 2**20


def packed(book: Book) -> str:
    """The texts that `book` was read from. Nothing in it depends on the time or the machine."""
    own = _own_texts(book)
    root = os.path.dirname(next(iter(own))) or "."
    texts = {os.path.relpath(path, root).replace(os.sep, "/"): text for path, text in own.items()}
    for number, path in enumerate(book.drafts, 1):
        texts[f"{_DRAFTS}{number}/{os.path.basename(path)}"] = book.origin.texts[path]
    lines = {name: text.replace("\r\n", "\n").split("\n") for name, text in texts.items()}
    _refuse_excess(texts, book.file)
    content = {"fwbook": _FORMAT, "name": book.name, "sha256": _digest(book.name, lines)}
    return json.dumps({**content, "files": lines}, indent=1) + "\n"


def procedures_remark(book: Book) -> str:
    """A sentence that names the procedures which a pack of `book` lacks; empty if it has none."""
    names = sorted({text.body.name for text in book.texts if isinstance(text.body, Procedure)})
    remark = f"A pack holds no code: these procedures come from Python: {', '.join(names)}"
    return remark if names else ""


def read_pack(path: str) -> tuple[str, dict[str, str], list[tuple[str, bool]]]:
    """The book's name, the text of each file, and each change with whether it is a draft."""
    try:
        (content,) = read_json(path, most_mib=_MOST_MIB)
        if (form := content["fwbook"]) != str(_FORMAT):
            if not (form.isdecimal() and int(form) > _FORMAT):
                raise ValueError
            raise RulebookError(f"is a pack of format {excerpt(form)}; upgrade fwbrules", path)
        name, lines = content["name"], content["files"]
        texts = {file: "\n".join(each) for file, each in lines.items()}
        "".join([name, *texts, *texts.values()]).encode()  # refuses halves of surrogate pairs
        is_whole = content["sha256"] == _digest(name, lines) and "book.yaml" in texts
    except InputError as error:
        raise RulebookError(f"this pack {error.message}", path, error.line) from None
    except (ValueError, TypeError, KeyError, AttributeError):
        raise RulebookError("is damaged, or was not written by `fwbrules pack`", path) from None
    if not is_whole or name in ("", ".", "..") or name != os.path.basename(name):
        raise RulebookError("is damaged or was edited: it does not match its SHA-256", path)
    _refuse_excess(texts, path)
    inside = os.path.join(path, "")
    changes = [(inside + n, n.startswith(_DRAFTS)) for n in texts if n != "book.yaml"]
    return name, {inside + n: texts[n] for n in ("book.yaml", *texts)}, changes


def located(book: Book, path: str) -> Book:
    """The book with the label and path by which records find it again.

    A copy of a shipped book keeps that book's name only while its files are the same.
    """
    if files.is_shipped(path):  # as a bare name, the path would mean the shipped book
        path = os.path.join(".", path)
    label = book.name
    if files.is_shipped(label):
        folder = files.find_folder(label)
        shipped = [os.path.join(folder, "book.yaml"), *files.change_files(folder)]
        own = [text.splitlines() for text in _own_texts(book).values()]
        if own != [files.read_text(file).splitlines() for file in shipped]:
            label = path
        elif not files.is_pack(path):
            return book
    file = path if files.is_pack(path) else book.file
    return replace(book, file=file, origin=book.origin._replace(label=label, path=path))


def _own_texts(book: Book) -> dict[str, str]:
    return {path: text for path, text in book.origin.texts.items() if path not in book.drafts}


def _digest(name: str, lines: object) -> str:
    return sha256(json.dumps([name, lines]).encode()).hexdigest()


def _refuse_excess(texts: Mapping[str, str], file: str) -> None:
    sizes = [len(text) for text in texts.values()]
    too_large = sum(sizes) > ceilings.BOOK_BYTES or max(sizes) > ceilings.BOOK_FILE_BYTES
    if too_large or len(sizes) > ceilings.BOOK_FILES:
        most = f"{ceilings.BOOK_FILES} files and {ceilings.BOOK_BYTES // 2**20} MiB"
        each = f"{ceilings.BOOK_FILE_BYTES // 2**20} MiB each"
        raise RulebookError(f"a pack may hold at most {most}, and {each}", file)
