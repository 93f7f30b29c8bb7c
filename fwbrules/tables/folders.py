"""A folder as one table: which files it holds, and the columns in the names of its folders."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from fwbrules.errors import InputError
from fwbrules.plurals import some

_HIDDEN = (".", "_", "~$")  # what file managers, Spark and Excel leave in a folder
_SIDE_FILES = ("._", "~$")  # of macOS and Excel: named like their file, but without its data
_TABLE = re.compile(r"(?i).*\.(csv|tsv|jsonl|ndjson|parquet|arrow|feather|xlsx|ods|gz|bz2|xz|zst)")
_TEXT = re.compile(r"(?i).*\.(txt|log)")  # a table, or only notes
_UNFINISHED = "_temporary"  # where Spark and Hive write before they commit
_EMPTY_PARTITION = "__HIVE_DEFAULT_PARTITION__"


class FolderContents(NamedTuple):
    files: list[Path]
    warnings: list[str]


def contents(folder: Path) -> FolderContents:
    """The files of a folder and of those below it, in name order.

    Links are followed, and what several names lead to is taken once. Hidden files and files of no
    bytes are passed over; a warning names those that seem to hold data. A table that only a `_`
    hides is refused: people see it in the folder, and some programs read it and others do not.
    """
    files: list[Path] = []
    passed_over: list[Path] = []
    for file in _walk(folder, passed_over):
        if file.stat().st_size:
            files.append(file)
    for file in sorted(passed_over):
        _refuse_visible_table(file, folder)
    if not files:
        raise InputError("the folder holds no file", str(folder))
    warnings = []
    if passed_over:
        names = some([str(path.relative_to(folder)) for path in sorted(passed_over)])
        text = f"hidden files are not read: {names}; rename any that belong to the table"
        warnings.append(str(InputError(text, str(folder))))
    return FolderContents(sorted(files), warnings)


def _refuse_visible_table(file: Path, folder: Path) -> None:
    names = file.relative_to(folder).parts
    is_hidden = any(name.startswith(".") or name == _UNFINISHED for name in names)
    if _TABLE.fullmatch(file.name) and not is_hidden:
        raise InputError(
            "a name that begins with _ leaves it open whether this belongs to the table; "
            "rename it if it does, and else move it out of the folder",
            str(file),
        )


def files_in(folder: Path) -> list[Path]:
    """The files that are read of a folder."""
    return contents(folder).files


def _walk(top: Path, passed_over: list[Path]) -> Iterator[Path]:
    """Each visible file. Links come last, so that a file keeps its own name where it has one."""
    refuse_versioned_table(top)
    seen = {top.resolve()}
    waiting = _entries(top)
    links: list[Path] = []
    while waiting or links:
        is_link = not waiting
        path = links.pop(0) if is_link else waiting.pop(0)
        if path.name.startswith(_HIDDEN):
            passed_over += _hidden_data(path)
        elif path.is_symlink() and not is_link:
            links.append(path)
        elif not os.path.exists(path):  # noqa: PTH110 (Path's raises on a loop of links)
            raise InputError(f"this link leads nowhere (to {path.readlink()})", str(path))
        elif (real := path.resolve()) not in seen and real not in path.parent.resolve().parents:
            seen.add(real)
            if is_link or path.is_dir():
                refuse_versioned_table(path)
            if path.is_dir():
                waiting += _entries(path)
            elif path.is_file():
                yield path


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"cannot read this folder: {error.strerror}", str(folder)) from None


def _hidden_data(path: Path) -> list[Path]:
    """The files at or below a hidden name that seem to hold data."""
    return [
        file
        for file in (path.rglob("*") if path.is_dir() else [path])
        if _TABLE.fullmatch(file.name) or _TEXT.fullmatch(file.name)
        if not file.name.startswith(_SIDE_FILES)
        if file.is_file() and file.stat().st_size
    ]


def refuse_versioned_table(path: Path) -> None:
    """Refuse any part of a Delta, Hudi or Iceberg table. Only its log says which files count."""
    real = path.resolve()
    for folder in (real, *real.parents):
        if kind := _versioned_kind(folder, real):
            cause = f"this is part of {kind} table, which keeps the files of its old versions"
            remedy = "export its current rows as Parquet"
            raise InputError(f"{cause}, so rows would count twice; {remedy}", str(path))


def _versioned_kind(folder: Path, part: Path) -> str | None:
    if os.path.isdir(folder / "_delta_log"):  # noqa: PTH112 (Path's raises without permission)
        return "a Delta"
    if os.path.isdir(folder / ".hoodie"):  # noqa: PTH112
        return "a Hudi"
    is_data = part == folder or part.is_relative_to(folder / "data")
    if is_data and any(folder.glob("metadata/*.metadata.json*")):
        return "an Iceberg"
    return None


def held_twice(file: str, other: str) -> InputError:
    return InputError(f"this repeats rows of {other}, which would count twice; remove one", file)


def partition(path: Path) -> dict[str, str | None]:
    """The cells that the folders above a file hold, as in `account=M`."""
    cells: dict[str, str | None] = {}
    for name in Path(os.path.abspath(path)).parent.parts:  # noqa: PTH100 (a link keeps its name)
        column, equals, cell = name.partition("=")
        if column and equals:
            cells[unquote(column)] = None if cell == _EMPTY_PARTITION else unquote(cell)
    return cells
