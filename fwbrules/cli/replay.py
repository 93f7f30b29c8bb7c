"""`fwbrules replay`: records or evidence, run again."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import typer

from fwbrules.cli import options
from fwbrules.cli.evidence import run_again
from fwbrules.cli.parameters import several
from fwbrules.cli.results import write
from fwbrules.cli.run import Run, book_files
from fwbrules.cli.status import BAD_INPUT, FINDING, OK
from fwbrules.engine.book import Book
from fwbrules.engine.caveat import GAP_CODES
from fwbrules.errors import Error, InputError, excerpt
from fwbrules.loading.books import load
from fwbrules.output import printable
from fwbrules.plurals import counted
from fwbrules.replaying import evidence, records
from fwbrules.replaying.evidence import Compared
from fwbrules.replaying.records import Record
from fwbrules.values.calendar import holidays_version

_STATUSES = {"same": OK, "different": FINDING, "without an answer": OK, "not compared": BAD_INPUT}
_BOOKS_KEPT_LOADED = 16
_READ_OTHERWISE = (
    "the book and the inputs are unaltered, but an earlier release made this evidence; it misread "
    'some files, such as those with merged cells or FIX times: see "Changed defaults" in the '
    "changelog of 0.3.0"
)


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
        found = _evidence(run, Path(file), known_on, inputs or [])
    else:
        found = _records(run, file, loaded, known_on)
    counts, notes = Counter[str](), Counter[str]()

    def not_the_same() -> Iterator[Compared]:
        """The counts and notes are complete after the last."""
        for each in found:
            counts[each.outcome] += 1
            notes.update(each.notes)
            run.found(_STATUSES[each.outcome])
            if each.outcome != "same":
                yield each
        if counts.keys() <= {"without an answer"}:
            raise InputError("holds no answer to compare", file)

    def data() -> dict[str, Any]:
        findings = [each._asdict() for each in not_the_same()]
        return {"same": run.status == OK, "counts": counts, "findings": findings, "notes": notes}

    lines = (printable(line, keep_lines=False) for line in _lines(not_the_same(), notes))
    write(run, data=data, document=lines)
    run.remark(", ".join(f"{counts[each]:,} {each}" for each in _STATUSES if counts[each]))
    run.exit()


def _lines(findings: Iterable[Compared], notes: Counter[str]) -> Iterator[str]:
    for finding in findings:
        yield f"{finding.name}: {finding.outcome}"
        for difference in finding.differences:
            yield f"  {difference}"
    for note, answers in notes.items():
        yield f"note on {counted(answers, 'answer')}: {note}"


def _records(run: Run, file: str, book: Book | None, known_on: str | None) -> Iterator[Compared]:
    @lru_cache(_BOOKS_KEPT_LOADED)
    def loader(name: str, drafts: tuple[str, ...]) -> Book:
        loaded = load(name, drafts)
        run.inputs += book_files(loaded)
        return loaded

    for number, record in enumerate(records.read_records(file), 1):
        row = record if isinstance(record, dict) else {}
        name = evidence.row_name(row) if "line" in row else f"record {number}"
        if records.asks_nothing(row):
            yield Compared(name, "without an answer", [str(row.get("error"))])
            continue
        try:
            records.validate(record)
            name += f", {record['rule']} on {record['on']}"
            asked = book or records.book_of(record, loader)
            again = records.replay(record, asked, known_on=known_on)
            yield Compared.by(name, again.differences, again.notes)
        except Error as error:
            yield Compared(name, "not compared", [str(error)])


def _evidence(
    run: Run, folder: Path, known_on: str | None, others: list[Path]
) -> Iterator[Compared]:
    """Verify the folder's own files, then its inputs, and then run its command again."""
    index = evidence.read_index(folder)
    run.remark(f"the SHA-256 of {evidence.INDEX} is {evidence.digest(folder / evidence.INDEX)}")
    if faults := evidence.own_faults(index, folder):
        yield Compared.by("the evidence", faults)
        return
    pack = load(folder.absolute() / evidence.BOOK)
    with TemporaryDirectory(prefix="fwbrules-") as scratch:
        places, faults = _locate_inputs(run, index, folder, others, Path(scratch, "inputs"))
        if faults:
            advice = "if they have moved, name the place with --inputs"
            yield Compared.by("the inputs", [*faults, advice])
        else:
            try:
                yield from _run(
                    run, index, folder, pack, known_on, places, Path(scratch, "results")
                )
                return
            except _Refused as refusal:
                yield Compared("the run", "not compared", refusal.args)
    if index["command"] == "check":  # its records hold what was read
        yield from _records(run, str(folder / evidence.RESULTS), run.book or pack, known_on)


class _Refused(Exception):
    """This release refuses what an earlier one ran. Its arguments are the lines that say so."""


def _locate_inputs(
    run: Run, index: Record, folder: Path, others: list[Path], scratch: Path
) -> tuple[dict[str, Path], list[str]]:
    """Where each input lies as it was read, and what is wrong with those that lie nowhere."""
    places, faults = {}, []
    for entry in index["inputs"]:
        candidates = evidence.places_of(entry, folder, others)
        run.inputs += candidates
        place = next((each for each in candidates if not evidence.faults_of(entry, each)), None)
        if place is None and "--until" in index["options"]:
            parts = (evidence.part_read(entry, each, scratch) for each in candidates)
            if place := next(filter(None, parts), None):
                run.remark(f"{entry['given']} has grown since; the part that was read is replayed")
        if place:
            places[entry["given"]] = place
        elif candidates:
            faults += evidence.faults_of(entry, candidates[0])
        else:
            faults.append(f"{entry['path']} is missing")
    return places, faults


def _run(
    run: Run,
    index: Record,
    folder: Path,
    pack: Book,
    known_on: str | None,
    places: dict[str, Path],
    replayed: Path,
) -> Iterator[Compared]:
    recorded, book, chosen = folder / evidence.RESULTS, run.book or pack, dict(index["options"])
    if known_on:
        chosen["--known-on"] = known_on
    is_of_earlier_release = index["evidence"] < evidence.FORMAT
    is_other = book is not pack or known_on
    if is_of_earlier_release:
        chosen["--accept"] = [*several(chosen.get("--accept")), *_overlooked(index, book)]
    try:
        status = run_again(index["command"], chosen, book, places, replayed)
    except Error as error:
        if is_of_earlier_release and not is_other:
            raise _Refused(
                "the evidence and its inputs are unaltered, but this release refuses what the "
                "earlier one read, so its results may be wrong",
                str(error),
                f"its results and its page stand in {folder}; to repeat them, use fwbrules "
                f"{excerpt(index.get('version'))}",
            ) from None
        raise InputError(f"it cannot be run again: {error}", str(folder)) from None
    causes = [*records.drafts_read_otherwise(book)] if is_of_earlier_release else []
    if is_of_earlier_release and not is_other and not causes:
        causes.append(_READ_OTHERWISE)
    # A record names the cause of its own difference, and a row of a measurement cannot.
    if index["command"] == "measure":
        if is_other and (changed := evidence.changed_rules((pack, recorded), (book, replayed))):
            causes.append(f"changed since: {', '.join(changed)}")
        if change := records.calendar_change(index.get("holidays"), holidays_version()):
            causes.append(change)
            run.remark(change)
    for row in evidence.compared(recorded, replayed):
        if row.outcome == "different":
            row = row._replace(differences=[*row.differences, *causes])
        yield row
    if status != index["status"]:
        change = f"was {index['status']}, now {status}"
        if is_of_earlier_release:  # which did not know what true means, nor count every doubt
            run.remark(f"the exit status {change}")
        else:
            yield Compared.by("the exit status", [change])


def _overlooked(index: Record, book: Book) -> list[str]:
    """The doubts that did not keep 0.2.0 from giving a verdict, even under `--strict`."""
    codes = [*GAP_CODES, *records.overlooked(book)]
    if index["command"] == "measure":
        from fwbrules.measuring.gaps import CAVEATS_OF_LOGS

        codes += CAVEATS_OF_LOGS
    return codes
