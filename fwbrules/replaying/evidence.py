"""The folder of `--evidence`: its index, the digests of its inputs, and its results."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from hashlib import sha256
from itertools import zip_longest
from pathlib import Path, PureWindowsPath
from typing import Any, Literal, NamedTuple

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt
from fwbrules.loading.files import read_json
from fwbrules.replaying.records import (
    Record,
    Replay,
    asks_nothing,
    canonical,
    read_records,
    validate,
)
from fwbrules.tables.folders import files_in

INDEX, BOOK, RESULTS, PAGE = "evidence.json", "book.fwbook", "results.json", "index.html"
STDIN = "standard-input"
FORMAT = 2
"""Format 1, of 0.2.0, has the same files. Its run took every gap in the data at its word."""

_CHUNK = 2**20
# These columns of a measurement hold no figure of their own. `--compare` adds a suffix to each.
_NOTED = ("caveats", "fingerprint", "turned")
_IGNORED = ("undetermined", "detail", "file")


class Compared(NamedTuple):
    """What came of replaying one record, one row, or one other part of evidence."""

    name: str
    outcome: Literal["same", "different", "without an answer", "not compared"]
    differences: Sequence[str] = ()
    notes: Sequence[str] = ()

    @classmethod
    def by(cls, name: str, differences: Sequence[str], notes: Sequence[str] = ()) -> "Compared":
        return cls(name, "different" if differences else "same", differences, notes)


# The index


def is_part_of_evidence(file: Path) -> bool:
    folder = file.resolve().parent
    is_evidence = (folder / INDEX).is_file() and (folder / BOOK).is_file()
    return is_evidence and file.resolve().name in (INDEX, BOOK, RESULTS, PAGE, STDIN)


def read_index(folder: Path) -> Record:
    file = folder / INDEX
    if not file.is_file():
        raise InputError(f"this folder is no evidence: it has no {INDEX}", str(folder))
    damaged = InputError("is damaged, or was not written by --evidence", str(file))
    try:
        (index,) = read_json(str(file))
        if (form := int(index["evidence"])) not in range(1, FORMAT + 1):
            raise InputError(f"is of format {excerpt(form)}; upgrade fwbrules", str(file))
        texts = [index["command"], *index["options"].keys()]
        texts += [index["sha256"][name] for name in (BOOK, RESULTS, PAGE)]
        for each in index["inputs"]:
            texts += [each["given"], each["path"], each["beside"], min(each["sha256"].values())]
            each["bytes"] = {name: int(size) for name, size in each.get("bytes", {}).items()}
        if "\0" in "".join(texts):
            raise damaged
        return dict(index, evidence=form, status=int(index["status"]))
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError):
        raise damaged from None


def own_faults(index: Record, folder: Path) -> list[str]:
    """Which of the folder's own files are missing or altered."""
    recorded = {name: index["sha256"][name] for name in (BOOK, RESULTS, PAGE)}
    found = {name: digest(folder / name) for name in recorded if (folder / name).is_file()}
    return _alterations(folder, recorded, found)


# The inputs


def digest(path: Path, size: int | None = None) -> str:
    """The SHA-256 of a file, or of its first `size` bytes."""
    found = sha256()
    for chunk in _chunks(path, size):
        found.update(chunk)
    return found.hexdigest()


def _chunks(path: Path, size: int | None) -> Iterator[bytes]:
    left = path.stat().st_size if size is None else size
    with path.open("rb") as stream:
        while left > 0 and (chunk := stream.read(min(left, _CHUNK))):
            left -= len(chunk)
            yield chunk


def _files(path: Path) -> dict[str, Path]:
    """A file under the name `.`, or each file that a command reads in a folder."""
    if path.is_dir():
        return {file.relative_to(path).as_posix(): file for file in files_in(path)}
    return {".": path} if path.is_file() else {}


def described(given: str, path: Path, folder: Path) -> dict[str, Any]:
    """An input as the index has it. Its place `beside` the evidence finds it if both move."""
    if not (files := _files(path)):
        raise InputError("--evidence needs a file, a folder, or - for standard input", given)
    place = beside = STDIN
    if given != "-":
        place = str(path.resolve())
        try:
            beside = Path(os.path.relpath(place, folder.resolve())).as_posix()
        except ValueError:  # on Windows, no relative path leads to another drive
            beside = place
    sizes = {name: file.stat().st_size for name, file in files.items()}
    digests = {name: digest(file, sizes[name]) for name, file in files.items()}
    return {"given": given, "path": place, "beside": beside, "bytes": sizes, "sha256": digests}


def _alterations(shown: Path, recorded: Record, found: Record) -> list[str]:
    """How the digests that were `found` differ from those recorded."""
    faults = []
    for name in sorted(recorded.keys() | found.keys()):
        if name not in found:
            faults.append(f"{shown / name} is missing")
        elif name not in recorded:
            faults.append(f"{shown / name} is new")
        elif recorded[name] != found[name]:
            faults.append(f"{shown / name} is altered")
    return faults


def faults_of(entry: Record, place: Path) -> list[str]:
    """How the input at `place` differs from its `entry` in the index."""
    recorded = entry["sha256"]
    files = _recorded_files(entry, place)
    with suppress(InputError):  # a folder that is now refused is not altered; running it says why
        files |= _files(place)
    linked = [
        name
        for name, file in files.items()
        if name not in recorded and file.parent.resolve() != place.resolve() / Path(name).parent
    ]
    found = {name: digest(file) for name, file in files.items() if name not in linked}
    return _alterations(place, recorded, found) + [
        f"{place / name} was not read: it is new, or lies behind a link that 0.2.0 did not follow"
        for name in linked
    ]


def _recorded_files(entry: Record, place: Path) -> dict[str, Path]:
    """Those files of an `entry` that `place` has. A damaged index cannot name one outside it."""
    files = {}
    for name in entry["sha256"]:
        relative = PureWindowsPath(name)
        if not relative.anchor and ".." not in relative.parts and os.path.isfile(place / name):  # noqa: PTH113
            files[name] = place / name
    return files


def places_of(entry: Record, folder: Path, others: Iterable[Path]) -> list[Path]:
    """The files or folders that may be the input of an `entry`, the likeliest first."""
    name = PureWindowsPath(entry["path"]).name  # which takes either kind of slash
    places = [folder / entry["path"], folder / entry["beside"], folder / name]
    places += [*(other / name for other in others), *others]
    is_of_kind = os.path.isfile if "." in entry["sha256"] else os.path.isdir
    return [Path(os.path.realpath(place)) for place in places if is_of_kind(place)]


def part_read(entry: Record, place: Path, scratch: Path) -> Path | None:
    """A copy of a log as it was read, if the log at `place` has only grown since."""
    files, sizes = _recorded_files(entry, place), entry["bytes"]
    for name, recorded in entry["sha256"].items():
        if name not in files or name not in sizes or digest(files[name], sizes[name]) != recorded:
            return None
    # The folders above it are kept, as their names may be columns.
    copy = scratch.joinpath(*place.absolute().parts[1:])
    for name in entry["sha256"]:
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        with (copy / name).open("wb") as stream:
            stream.writelines(_chunks(files[name], sizes[name]))
    return copy


# The results


def compared(recorded: Path, replayed: Path) -> Iterator[Compared]:
    """Each row of two results."""
    pairs = zip_longest(read_records(str(recorded)), read_records(str(replayed)))
    number = 0
    for number, (old, new) in enumerate(pairs, 1):
        if not isinstance(row := old or new, dict):
            raise InputError(f"row {number} is damaged", str(recorded))
        yield _compared_row(row_name(row) or f"row {number}", old, new)
    if not number:
        yield Compared("the empty result", "same")


def _compared_row(name: str, old: Record | None, new: Record | None) -> Compared:
    if not old:
        return Compared.by(name, ["only in the replay"])
    if not new:
        return Compared.by(name, ["only in the evidence"])
    if asks_nothing(old) or asks_nothing(new):
        cause = str(old.get("error") or new.get("error"))
        if changes := _changes(old, new, ("line", "outcome")):
            return Compared.by(name, [*changes, cause])
        return Compared(name, "without an answer", [cause])
    if "outcome" in new:  # a record of `check`, and not a row of `measure`
        validate(old)
        both = Replay(old, new)
        moved = _changes(old, new, ("line", "isin", "on"))
        return Compared.by(name, [*moved, *both.differences], both.notes)
    figures = [key for key in old if not key.startswith(_NOTED + _IGNORED)]
    noted = [key for key in old if key.startswith(_NOTED)]
    return Compared.by(name, _changes(old, new, figures), _changes(old, new, noted))


def _changes(old: Record, new: Record, keys: Iterable[str]) -> list[str]:
    changes = []
    for key in keys:
        was, now = canonical(old.get(key)), canonical(new.get(key))
        if was != now:
            changes.append(f"{key} was {was}, now {now}".replace('"', ""))
    return changes


def row_name(row: Record) -> str:
    if "outcome" in row and "line" in row:
        return f"line {row['line']}"
    keys = ("isin", "obligation", "date", "month", "quarter", "from")
    return " ".join(str(row[key]) for key in keys if key in row)


def changed_rules(old: tuple[Book, Path], new: tuple[Book, Path]) -> list[str]:
    """The rules that differ between two measurements, each given as its book and its results.

    The versions that the rows name are searched first, and then all.
    """
    first = max(old[0].days()[0], new[0].days()[0])
    days = sorted(day for day in {*old[0].days(), *new[0].days()} if day >= first)
    in_named, in_any = set[str](), set[str]()
    sides = zip(_versions(*old, days), _versions(*new, days), strict=True)
    for (was_named, before), (is_named, after) in sides:
        changed = {rule for rule, _ in before.items() ^ after.items()}
        in_any |= changed
        if was_named and is_named:
            in_named |= changed
    return sorted(in_named or in_any)


def _versions(book: Book, results: Path, days: list[date]) -> Iterator[tuple[bool, dict[str, str]]]:
    """For each day: whether a row names its version, and the digest of each rule."""
    stated = json.loads(results.read_bytes())
    cells = (cell for row in stated["rows"] for cell in row.items())
    named = {str(value) for key, value in cells if key.startswith("fingerprint")}
    for day in days:
        version = book.on(day, events=stated["events"], known_on=stated["known_on"]).version
        digests = {rule: version.fingerprints(rule)[1][rule] for rule in book.rule_names}
        yield version.fingerprint in named, digests
