"""`fwbrules replay`: records or evidence, run again."""

import io
from collections import Counter
from collections.abc import Iterator
from contextlib import redirect_stderr
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, NamedTuple, TextIO

import typer

from fwbrules import replaying
from fwbrules.cli import main, options
from fwbrules.cli.app import make_app
from fwbrules.cli.evidence_option import is_input, kept_parameters, several
from fwbrules.cli.results import remark, write_result
from fwbrules.cli.status import BAD_INPUT, FINDING, OK, worst
from fwbrules.engine.book import Book
from fwbrules.errors import Error, InputError, excerpt
from fwbrules.loading.load import load
from fwbrules.output import printable
from fwbrules.plurals import counted
from fwbrules.replaying import evidence_folder as kept
from fwbrules.replaying.answers import book_of
from fwbrules.replaying.records import Record, read_records, validate

_STATUSES = {"same": OK, "different": FINDING, "without an answer": OK, "not compared": BAD_INPUT}


class _Finding(NamedTuple):
    name: str
    outcome: str
    differences: list[str]
    notes: list[str]


def replay(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="Records as JSON or JSON Lines, or a folder of --evidence."
        ),
    ],
    book: Annotated[
        str | None, typer.Option(metavar="BOOK", help="Ask this book, not the recorded one.")
    ] = None,
    drafts: options.Drafts = None,
    known_on: options.KnownOn = None,
    inputs: Annotated[
        list[Path] | None,
        typer.Option(metavar="FOLDER", help="Where to look for the inputs of evidence."),
    ] = None,
    form: options.TextOrJson = "text",
    output: options.Output = None,
) -> None:
    """Run recorded answers again, and say whether they are the same.

    The exit status is 0 if they are; 1 if one differs, or an input of evidence is missing or
    altered; 2 if a record is damaged or its book is gone.

    Example: `fwbrules replay answers.json --book xetra-2026.fwbook`
    """
    if drafts and not book:
        raise InputError("--with needs --book")
    loaded = load(book, drafts) if book else None
    if file and Path(file).is_dir():
        found = _evidence(Path(file), loaded, known_on, inputs or [])
    else:
        found = _records(file, loaded, known_on)
    counts, notes = Counter[str](), Counter[str]()

    def unusual() -> Iterator[_Finding]:
        for finding in found:
            counts[finding.outcome] += 1
            notes.update(finding.notes)
            if finding.outcome != "same":
                yield finding
        if counts.keys() <= {"without an answer"}:
            raise InputError("holds no answer to compare", file)

    def write(stream: TextIO) -> None:
        for name, outcome, differences, _ in unusual():
            lines = (
                printable(line, keep_lines=False) for line in [f"{name}: {outcome}", *differences]
            )
            print(*lines, sep="\n  ", file=stream)
        for note, count in notes.items():
            line = f"note on {counted(count, 'answer')}: {note}"
            print(printable(line, keep_lines=False), file=stream)

    def data() -> dict[str, Any]:
        findings = [finding._asdict() for finding in unusual()]
        same = not any(_STATUSES[outcome] for outcome in counts)
        return {"same": same, "counts": counts, "findings": findings, "notes": notes}

    read = [file, *(inputs or ()), *(options.book_files(loaded) if loaded else ())]
    write_result(form, output, read, data=data, own={"text": write})
    remark(", ".join(f"{counts[each]:,} {each}" for each in _STATUSES if counts[each]))
    raise typer.Exit(worst(_STATUSES[outcome] for outcome in counts))


def _records(file: str, book: Book | None, known_on: str | None) -> Iterator[_Finding]:
    loader = lru_cache(16)(load)
    for number, record in enumerate(read_records(file), 1):
        row = record if isinstance(record, dict) else {}
        name = kept.row_name(row) if "line" in row else f"record {number}"
        if kept.asks_nothing(row):
            yield _Finding(name, "without an answer", [str(row.get("error"))], [])
            continue
        try:
            validate(record)
            name += f", {record['rule']} on {record['on']}"
            again = replaying.replay(record, book or book_of(record, loader), known_on=known_on)
            yield _finding(name, list(again.differences), list(again.notes))
        except Error as error:
            yield _Finding(name, "not compared", [str(error)], [])


def _finding(name: str, differences: list[str], notes: list[str]) -> _Finding:
    return _Finding(name, "different" if differences else "same", differences, notes)


def _evidence(
    folder: Path, book: Book | None, known_on: str | None, others: list[Path]
) -> Iterator[_Finding]:
    index = kept.read_index(folder)
    remark(f"the SHA-256 of {kept.INDEX} is {kept.digest(folder / kept.INDEX)}")
    own = {name: index["sha256"][name] for name in (kept.BOOK, kept.RESULTS, kept.PAGE)}
    found = {name: kept.digest(folder / name) for name in own if (folder / name).is_file()}
    if faults := list(kept.alterations(str(folder), own, found)):
        yield _finding("the evidence", faults, [])
        return
    pack, places = load(folder.absolute() / kept.BOOK), {}
    for each in index["inputs"]:
        places[each["given"]], wrong = kept.locate(each, folder, others)
        faults += wrong
    if faults:
        yield _finding(
            "the inputs", [*faults, "if they have moved, name the place with --inputs"], []
        )
        if index["command"] == "check":  # its records hold what was read
            yield from _records(str(folder / kept.RESULTS), book or pack, known_on)
        return
    chosen = index["options"] | ({"--known-on": known_on} if known_on else {})
    with TemporaryDirectory(prefix="fwbrules-") as scratch:
        results = Path(scratch, kept.RESULTS)
        words = _arguments(index["command"], chosen, book or pack, places)
        with redirect_stderr(io.StringIO()) as messages:
            status = main([index["command"], f"--output={results}", "--format=json", *words])
        if not results.exists():
            raise InputError(f"it cannot be run again: {messages.getvalue().strip()}", str(folder))
        is_same = status == index["status"]
        for row in kept.compared(folder / kept.RESULTS, results):
            is_same &= not row[1]
            yield _finding(*row)
    if status != index["status"]:
        yield _finding("the exit status", [f"was {index['status']}, now {status}"], [])
    if not is_same and index["command"] == "measure" and (changed := _changed(pack, book or pack)):
        yield _finding("the book", [f"changed since: {', '.join(changed)}"], [])


def _changed(old: Book, new: Book) -> list[str]:
    """The rules whose own text differs on some day."""
    days = [d for d in {*old.days(), *new.days()} if d >= max(old.days()[0], new.days()[0])]
    changed = set()
    for day in days:
        was, now = old.on(day).version, new.on(day).version
        for rule in old.rule_names | new.rule_names:
            if was.fingerprints(rule)[1][rule] != now.fingerprints(rule)[1][rule]:
                changed.add(rule)
    return sorted(changed)


def _arguments(command: str, chosen: Record, book: Book, places: dict[str, Path]) -> list[str]:
    """Only options that evidence keeps are passed on, and only inputs that were verified."""
    if command not in ("check", "measure"):
        raise InputError(f"the evidence is damaged: it names the command {excerpt(command)}")
    group: Any = typer.main.get_command(make_app(command))
    parameters = kept_parameters(group.commands[command])
    if unknown := chosen.keys() - parameters.keys():
        raise InputError(f"the evidence has the unknown option {excerpt(min(unknown))}")
    path = book.origin.path or book.name
    flags, rest = ([f"--book={path}"], []) if command == "measure" else ([], [path])
    flags += [f"--with={draft}" for draft in book.drafts]
    for key in (key for key in parameters if key in chosen):
        values = [str(value) for value in several(chosen[key])]
        if is_input(parameters[key]):
            if unverified := set(values) - places.keys():
                raise InputError(f"the evidence has no digest of {excerpt(min(unverified))}")
            values = [str(places[value]) for value in values]
        if not key.startswith("-"):
            rest += values
        elif chosen[key] is True or len(values) == parameters[key].nargs > 1:
            flags += [key, *(values if chosen[key] is not True else ())]
        else:
            flags += [f"{key}={value}" for value in values]
    return [*flags, "--", *rest]
