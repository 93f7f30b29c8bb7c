"""A folder as one table, which may keep columns in the names of its own folders."""

import os
from pathlib import Path
from urllib.parse import unquote

from fwbrules.errors import InputError

_HIDDEN = (".", "_", "~$")  # what file managers, Spark and Excel leave in a folder
_EMPTY = "__HIVE_DEFAULT_PARTITION__"


def files_in(folder: Path) -> list[Path]:
    """The files of a folder and those below it, in name order."""
    if (folder / "_delta_log").is_dir():
        message = "a Delta table keeps the files of its old versions, so rows would count twice"
        raise InputError(f"{message}; export it as Parquet", str(folder))
    found = [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not any(p.startswith(_HIDDEN) for p in path.relative_to(folder).parts)
    ]
    if not found:
        raise InputError("the folder holds no file", str(folder))
    return found


def partition(path: Path) -> dict[str, str | None]:
    """The cells that the folders above a file hold, as in `account=M`."""
    folders = Path(os.path.abspath(path)).parent.parts  # noqa: PTH100 (links stay as they are named)
    pairs = (name.partition("=") for name in folders if "=" in name[1:])
    return {unquote(key): None if cell == _EMPTY else unquote(cell) for key, _, cell in pairs}
