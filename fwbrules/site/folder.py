"""A folder that appears whole, and replaces only what an earlier run wrote."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fwbrules.errors import InputError, excerpt

MANIFEST = ".fwbrules-site"
"""Lists the files of a site, so that a later run can tell them from anything else."""

_LEFT_BY_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")


@contextmanager
def replacing_folder(path: Path) -> Iterator[Path]:
    """An empty folder that takes the place of `path` if the block succeeds."""
    try:
        target = Path(os.path.realpath(path))
        _refuse_to_wipe(target, path)
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.name[:100]}.{os.urandom(6).hex()}.tmp")
        draft.mkdir()
        try:
            yield draft
            (draft / MANIFEST).write_text("\n".join(_contents(draft)) + "\n", encoding="utf-8")
            _refuse_to_wipe(target, path)  # a build takes seconds, in which a file may arrive
            _swap(draft, target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"cannot write this folder: {error.strerror or error}", str(path)
        ) from None


def _refuse_to_wipe(target: Path, given: Path) -> None:
    if not target.exists():
        return
    if not target.is_dir():
        raise InputError("is a file; a site needs a folder", str(given))
    manifest = target / MANIFEST
    listed = manifest.read_text("utf-8", "replace").splitlines() if manifest.is_file() else []
    ours = {MANIFEST, *listed}
    for name in _contents(target):
        if name not in ours and Path(name).name not in _LEFT_BY_FILE_MANAGERS:
            raise InputError(
                f"holds '{excerpt(name)}', which is no part of an earlier site; "
                "choose a new or empty folder",
                str(given),
            )
    if Path.cwd().is_relative_to(target):
        raise InputError("is the folder that you are in; name one below it", str(given))


def _contents(folder: Path) -> Iterator[str]:
    """Every file, link and folder below `folder`."""

    def unreadable(error: OSError) -> None:
        raise error

    for parent, folders, files in os.walk(folder, onerror=unreadable):
        folders.sort()
        for name in (*sorted(files), *folders):
            yield Path(parent, name).relative_to(folder).as_posix()


def _swap(draft: Path, target: Path) -> None:
    if not target.exists():
        draft.rename(target)
        return
    shutil.copymode(target, draft)
    old = draft.with_suffix(".old")
    target.rename(old)
    try:
        draft.rename(target)
    except BaseException:
        old.rename(target)
        raise
    shutil.rmtree(old, ignore_errors=True)
