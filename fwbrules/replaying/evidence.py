"""The folder of `--evidence`: its index, the digests of its inputs, and its results."""

import json
import os
from collections.abc import Iterable, Iterator
from hashlib import file_digest
from itertools import zip_longest
from pathlib import Path
from typing import Any

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt
from fwbrules.loading.files import read_json
from fwbrules.replaying.records import Record, Replay, canonical, read_records, validate
from fwbrules.tables.folders import files_in

INDEX, BOOK, RESULTS, PAGE = "evidence.json", "book.fwbook", "results.json", "index.html"
STDIN = "standard-input"
FORMAT = 1

# Wording, and where a file lay, change no figure. `--compare` puts a suffix on each name.
_INCIDENTAL = ("caveats", "fingerprint", "undetermined", "detail", "file")


def digest(path: Path) -> str:
    with path.open("rb") as stream:
        return file_digest(stream, "sha256").hexdigest()


def digests(path: Path) -> dict[str, str]:
    """Of a file under the name `.`, or of each file that a command reads in a folder."""
    found = files_in(path) if path.is_dir() else [path] if path.is_file() else []
    return {file.relative_to(path).as_posix(): digest(file) for file in found}


def described(given: str, path: Path, folder: Path) -> dict[str, Any]:
    """An input. Its place beside the evidence finds it again when both have moved."""
    if not (found := digests(path)):
        raise InputError("--evidence needs a file, a folder, or - for standard input", given)
    if given == "-":
        return {"given": given, "path": STDIN, "beside": STDIN, "sha256": found}
    beside = Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    return {"given": given, "path": str(path.resolve()), "beside": beside, "sha256": found}


def read_index(folder: Path) -> Record:
    file = folder / INDEX
    if not file.is_file():
        raise InputError(f"this folder is no evidence: it has no {INDEX}", str(folder))
    try:
        (index,) = read_json(str(file))
        if (form := index["evidence"]) != str(FORMAT):
            raise InputError(f"is of format {excerpt(form)}; upgrade fwbrules", str(file))
        words = [index["command"], *index["options"].keys()]
        words += (index["sha256"][name] for name in (BOOK, RESULTS, PAGE))
        for each in index["inputs"]:
            words += [each["given"], each["path"], each["beside"], min(each["sha256"].values())]
        if "\0" not in "".join(words):
            return dict(index, status=int(index["status"]))
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError):
        pass
    raise InputError("is damaged, or was not written by --evidence", str(file))


def alterations(shown: str, recorded: Record, found: Record) -> Iterator[str]:
    for name in sorted(recorded.keys() | found.keys()):
        if recorded.get(name) != found.get(name):
            state = "missing" if name not in found else "altered" if name in recorded else "new"
            yield f"{Path(shown, name)} is {state}"


def locate(described: Record, folder: Path, others: Iterable[Path]) -> tuple[Path, list[str]]:
    """Where an input lies unaltered; or else what is wrong with it."""
    name = Path(described["path"]).name
    places = [folder / described["path"], folder / described["beside"]]
    places += [*(other / name for other in (folder, *others)), *others]
    faults: list[str] = []
    for place in (Path(os.path.realpath(place)) for place in places):
        found = digests(place) if place.is_dir() != ("." in described["sha256"]) else {}
        if found == described["sha256"]:
            return place, []
        if found and not faults:
            faults = list(alterations(str(place), described["sha256"], found))
    return places[0], faults or [f"{places[0]} is missing"]


def compared(recorded: Path, replayed: Path) -> Iterator[tuple[str, list[str], list[str]]]:
    """Each row of two results: its name, its differences, and what else has changed."""
    pairs = zip_longest(read_records(str(recorded)), read_records(str(replayed)))
    number = 0
    for number, (old, new) in enumerate(pairs, 1):
        if not isinstance(row := old or new, dict):
            raise InputError(f"row {number} is damaged", str(recorded))
        name = row_name(row) or f"row {number}"
        if not (old and new):
            yield name, [f"only in the {'evidence' if old else 'replay'}"], []
        elif asks_nothing(old) or asks_nothing(new):
            changes = _changes(old, new, ("line", "outcome"))
            yield name, changes + [str(old.get("error") or new.get("error"))] * bool(changes), []
        elif "outcome" in new:
            validate(old)
            both = Replay(old, new)
            moved = _changes(old, new, ("line", "isin", "on"))
            yield name, [*moved, *both.differences], list(both.notes)
        else:
            figures = (key for key in old if not key.startswith(_INCIDENTAL))
            noted = (key for key in old if key.startswith(_INCIDENTAL[:2]))
            yield name, _changes(old, new, figures), _changes(old, new, noted)
    if not number:
        yield "the empty result", [], []


def changed_rules(*runs: tuple[Book, Path]) -> list[str]:
    """Between two measurements: in the versions that their rows name, or else in any."""
    first = max(book.days()[0] for book, _ in runs)
    days = {day for book, _ in runs for day in book.days() if day >= first}
    named, changed = set(days), {day: set[tuple[str, str]]() for day in days}
    for book, results in runs:
        stated = json.loads(text := results.read_text("utf-8"))
        for day in days:
            version = book.on(day, events=stated["events"], known_on=stated["known_on"]).version
            changed[day] ^= {(r, version.fingerprints(r)[1][r]) for r in book.rule_names}
            if version.fingerprint not in text:
                named.discard(day)
    relevant = [day for day in named if changed[day]] or days
    return sorted({rule for day in relevant for rule, _ in changed[day]})


def asks_nothing(row: Record) -> bool:
    """A row that `check` could not read; or one that 0.1.0 could not answer, and did not keep."""
    return "inputs" not in row and row.get("outcome") in ("error", "undetermined", "not in force")


def row_name(row: Record) -> str:
    if "outcome" in row and "line" in row:
        return f"line {row['line']}"
    return " ".join(str(row[k]) for k in ("isin", "date", "month", "quarter", "from") if k in row)


def _changes(old: Record, new: Record, keys: Iterable[str]) -> list[str]:
    cells = ((key, canonical(old.get(key)), canonical(new.get(key))) for key in keys)
    return [f"{key} was {was}, now {now}".replace('"', "") for key, was, now in cells if was != now]
