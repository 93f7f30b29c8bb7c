"""`fwbrules replay`: records or evidence, run again."""

import io
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import redirect_stderr
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, NamedTuple

import typer

from fwbrules import replaying
from fwbrules.cli import options
from fwbrules.cli.app import make_app
from fwbrules.cli.evidence import is_input, kept_parameters, several
from fwbrules.cli.results import write
from fwbrules.cli.run import Run
from fwbrules.cli.status import BAD_INPUT, FINDING, OK
from fwbrules.engine.book import Book
from fwbrules.errors import Error, InputError, excerpt
from fwbrules.loading.books import load
from fwbrules.output import printable
from fwbrules.plurals import counted
from fwbrules.replaying import evidence as kept
from fwbrules.replaying.records import Record, book_of, read_records, validate

_STATUSES = {"same": OK, "different": FINDING, "without an answer": OK, "not compared": BAD_INPUT}


class _Finding(NamedTuple):
    name: str
    outcome: str
    differences: Sequence[str]
    notes: Sequence[str] = ()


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
    run = Run(form, output, loaded, inputs=[file, *(inputs or ())])
    if file and Path(file).is_dir():
        found = _evidence(run, Path(file), loaded, known_on, inputs or [])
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

    def lines() -> Iterator[str]:
        for name, outcome, differences, _ in unusual():
            yield from (f"{name}: {outcome}", *(f"  {each}" for each in differences))
        yield from (f"note on {counted(n, 'answer')}: {note}" for note, n in notes.items())

    def data() -> dict[str, Any]:
        findings = [finding._asdict() for finding in unusual()]
        same = not any(_STATUSES[outcome] for outcome in counts)
        return {"same": same, "counts": counts, "findings": findings, "notes": notes}

    text = (printable(line, keep_lines=False) for line in lines())
    write(run, data=data, document=text)
    run.remark(", ".join(f"{counts[each]:,} {each}" for each in _STATUSES if counts[each]))
    run.found(*(_STATUSES[outcome] for outcome in counts))
    run.exit()


def _records(file: str, book: Book | None, known_on: str | None) -> Iterator[_Finding]:
    loader = lru_cache(16)(load)
    for number, record in enumerate(read_records(file), 1):
        row = record if isinstance(record, dict) else {}
        name = kept.row_name(row) if "line" in row else f"record {number}"
        if kept.asks_nothing(row):
            yield _Finding(name, "without an answer", [str(row.get("error"))])
            continue
        try:
            validate(record)
            name += f", {record['rule']} on {record['on']}"
            again = replaying.replay(record, book or book_of(record, loader), known_on=known_on)
            yield _finding(name, again.differences, again.notes)
        except Error as error:
            yield _Finding(name, "not compared", [str(error)])


def _finding(name: str, differences: Sequence[str], notes: Sequence[str] = ()) -> _Finding:
    return _Finding(name, "different" if differences else "same", differences, notes)


def _evidence(
    run: Run, folder: Path, book: Book | None, known_on: str | None, others: list[Path]
) -> Iterator[_Finding]:
    index = kept.read_index(folder)
    run.remark(f"the SHA-256 of {kept.INDEX} is {kept.digest(folder / kept.INDEX)}")
    own = {name: index["sha256"][name] for name in (kept.BOOK, kept.RESULTS, kept.PAGE)}
    found = {name: kept.digest(folder / name) for name in own if (folder / name).is_file()}
    if faults := list(kept.alterations(str(folder), own, found)):
        yield _finding("the evidence", faults)
        return
    pack, places = load(folder.absolute() / kept.BOOK), {}
    for each in index["inputs"]:
        places[each["given"]], wrong = kept.locate(each, folder, others)
        faults += wrong
    if faults:
        yield _finding("the inputs", [*faults, "if they have moved, name the place with --inputs"])
        if index["command"] == "check":  # its records hold what was read
            yield from _records(str(folder / kept.RESULTS), book or pack, known_on)
        return
    chosen = index["options"] | ({"--known-on": known_on} if known_on else {})
    with TemporaryDirectory(prefix="fwbrules-") as scratch:
        old, new, book = folder / kept.RESULTS, Path(scratch, "results"), book or pack
        try:
            status = _run(index["command"], chosen, book, places, new)
        except Error as error:
            raise InputError(f"it cannot be run again: {error}", str(folder)) from None
        # A record names its own cause, and a row of a measurement cannot.
        is_other = index["command"] == "measure" and (book is not pack or known_on)
        changed = kept.changed_rules((pack, old), (book, new)) if is_other else []
        for name, differences, notes in kept.compared(old, new):
            cause = [f"changed since: {', '.join(changed)}"] if differences and changed else []
            yield _finding(name, differences + cause, notes)
    if status != index["status"]:
        yield _finding("the exit status", [f"was {index['status']}, now {status}"])


def _run(name: str, chosen: Record, book: Book, places: dict[str, Path], results: Path) -> int:
    """Only options that evidence keeps are passed on, and only inputs that were verified."""
    if name not in ("check", "measure"):
        raise InputError(f"it names the command {excerpt(name)}")
    command = typer.main.get_group(make_app(name)).commands[name]
    parameters = kept_parameters(command)
    given = {"book": book.origin.path or book.name, "drafts": book.drafts, "output": results}
    for key, value in chosen.items():
        if (parameter := parameters.get(key)) is None:
            raise InputError(f"it has the unknown option {excerpt(key)}")
        words = [str(word) for word in several(value)]
        if is_input(parameter):
            if unverified := set(words) - places.keys():
                raise InputError(f"it has no digest of {excerpt(min(unverified))}")
            words = [str(places[word]) for word in words]
        is_list = parameter.multiple or parameter.nargs != 1
        given[parameter.name] = words if is_list else " ".join(words)
    try:
        with redirect_stderr(io.StringIO()):
            command.invoke(command.make_context(name, ["--format=json"], default_map=given))
    except typer.Exit as stop:
        return stop.exit_code
    return OK
