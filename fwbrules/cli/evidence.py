"""`--evidence`: keeping a command's run in a folder, and running it again from there."""

import io
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import typer

from fwbrules.cli import grounds, parameters
from fwbrules.cli.app import command_named
from fwbrules.cli.parameters import Parameter, several
from fwbrules.cli.results import json_text
from fwbrules.cli.run import Run
from fwbrules.cli.status import OK
from fwbrules.engine.book import Book
from fwbrules.engine.result import adoptions
from fwbrules.errors import InputError, excerpt
from fwbrules.loading.packs import packed
from fwbrules.prose.document import html
from fwbrules.release import __version__
from fwbrules.replaying import evidence, evidence_page
from fwbrules.replaying.records import Record
from fwbrules.values.calendar import holidays_version

_HELP = "Keep the book, options, digests and results in a new folder, for `fwbrules replay`."
# The pack stands for the first two, the other options for the third, and the rest change no answer.
_NOT_KEPT = ("book", "drafts", "config", "form", "output", "problems", "scheduler", "evidence")
_TAKEN = "exists already, and evidence is never overwritten"

Evidence = Annotated[Path | None, typer.Option(metavar="FOLDER", help=_HELP)]


@contextmanager
def keeping(folder: Path | None, ctx: typer.Context, run: Run) -> Iterator[None]:
    """Keep the run in `folder`, if there is one. The block is the command's work."""
    if folder is None:
        yield
        return
    assert run.book, "only answers are kept"
    options, tables = _question(ctx)
    with _staged(folder, tables, run.output) as stage, ExitStack() as stack:
        (stage / evidence.BOOK).write_bytes(packed(run.book).encode())
        paths = {name: Path(name) for name in tables}
        if "-" in paths:
            paths["-"] = stage / evidence.STDIN
            stack.enter_context(_standard_input_kept_in(paths["-"]))
        inputs = [evidence.described(name, path, folder) for name, path in paths.items()]
        results = (stage / evidence.RESULTS).open("w", encoding="utf-8", newline="")
        with results as run.copy, suppress(typer.Exit):
            yield
        messages = [each for each in dict.fromkeys(run.messages) if each not in run.copied_document]
        index = {
            "evidence": evidence.FORMAT,
            "version": __version__,
            "holidays": holidays_version() if run.book.calendar else None,
            "made": datetime.now(UTC).isoformat(" ", "seconds"),
            "command": ctx.command.name,
            "options": options,
            "inputs": inputs,
            "status": run.status,
            "messages": messages,
        }
        _require_inputs_as_read(index, paths, run.book, stage)
        seal = _seal(index, run, run.book, stage)
    run.remark(f"evidence in {folder}; the SHA-256 of its {evidence.INDEX} is {seal}")
    run.exit()


def run_again(
    name: str, options: Record, book: Book, places: Mapping[str, Path], results: Path
) -> int:
    """Run a kept command under `book`, write its JSON to `results`, and return its status.

    Only options that evidence keeps are passed on, and only the verified inputs at `places`.
    """
    if name not in ("check", "measure"):
        raise InputError(f"it names the command {excerpt(name)}")
    command = command_named(name)
    kept = _kept_parameters(command)
    given = {"book": book.origin.path or book.name, "drafts": book.drafts, "output": results}
    for key, value in options.items():
        if (parameter := kept.get(key)) is None:
            raise InputError(f"it has the unknown option {excerpt(key)}")
        words = [str(word) for word in several(value)]
        if parameters.names_table(parameter):
            if unverified := set(words) - places.keys():
                raise InputError(f"it has no digest of {excerpt(min(unverified))}")
            words = [str(places[word]) for word in words]
        given[parameter.name] = words if parameters.takes_several(parameter) else " ".join(words)
    try:
        with redirect_stderr(io.StringIO()):
            command.invoke(command.make_context(name, ["--format=json"], default_map=given))
    except typer.Exit as stop:
        return stop.exit_code
    return OK


def _kept_parameters(command: Any) -> dict[str, Parameter]:
    """By their flags and words in `--help`, which later releases keep, unlike Python's names."""
    return {parameters.label(each): each for each in command.params if each.name not in _NOT_KEPT}


def _question(ctx: typer.Context) -> tuple[dict[str, Any], list[str]]:
    """The options in effect, from `--config` and the command line, and the tables they name."""
    options, tables = {}, []
    for label, parameter in _kept_parameters(ctx.command).items():
        value = ctx.params[parameter.name]
        if value not in (None, False, [], ()):
            options[label] = value
            if parameters.names_table(parameter):
                tables += several(value)
    return options, tables


@contextmanager
def _standard_input_kept_in(file: Path) -> Iterator[None]:
    with file.open("wb") as stream:
        shutil.copyfileobj(sys.stdin.buffer if sys.stdin else io.BytesIO(), stream)
    original = sys.stdin
    try:
        with file.open() as sys.stdin:
            yield
    finally:
        sys.stdin = original


def _require_inputs_as_read(
    index: Record, paths: Mapping[str, Path], book: Book, stage: Path
) -> None:
    """Only under `--until` may a log grow during the run, and only by rows that change nothing."""
    changed = [each for each in index["inputs"] if evidence.faults_of(each, paths[each["given"]])]
    if not changed:
        return
    advice = "keep evidence of a copy, or measure --until a moment that has passed"
    refusal = InputError(f"changed while it was read; {advice}", changed[0]["given"])
    if "--until" not in index["options"]:
        raise refusal
    with TemporaryDirectory(prefix="fwbrules-") as scratch:
        places, again = dict(paths), Path(scratch, "results")
        for entry in changed:
            part = evidence.part_read(entry, paths[entry["given"]], Path(scratch, "inputs"))
            if part is None:
                raise refusal
            places[entry["given"]] = part
        run_again(index["command"], index["options"], book, places, again)
        if any(row.differences for row in evidence.compared(stage / evidence.RESULTS, again)):
            raise refusal


def _seal(index: Record, run: Run, book: Book, stage: Path) -> str:
    """Write the page, and last the index. Returns the index's SHA-256, which covers all."""
    digests = {name: evidence.digest(stage / name) for name in (evidence.BOOK, evidence.RESULTS)}
    index = {**index, "sha256": digests}
    blocks = evidence_page.page(
        index,
        book,
        stage / evidence.RESULTS,
        changes=[*grounds.draft_lines(run), *adoptions(book)],
        versions=run.all_versions,
        document=run.copied_document,
    )
    (stage / evidence.PAGE).write_bytes(html.page(blocks).encode())
    digests[evidence.PAGE] = evidence.digest(stage / evidence.PAGE)
    (stage / evidence.INDEX).write_bytes(json_text(index).encode() + b"\n")
    return evidence.digest(stage / evidence.INDEX)


@contextmanager
def _staged(folder: Path, inputs: list[str], output: Path | None) -> Iterator[Path]:
    """A hidden folder that becomes `folder` if the block succeeds."""
    target = folder.resolve()
    if _is_taken(target):
        raise InputError(_TAKEN, str(folder))
    if any(target.is_relative_to(Path(name).resolve()) for name in inputs if name):
        raise InputError("the evidence cannot lie in a folder that is an input", str(folder))
    if output and output.resolve().is_relative_to(target):
        raise InputError("--output cannot lie in the folder of --evidence", str(output))
    if not target.parent.is_dir():
        raise InputError("cannot write this folder: the one above it does not exist", str(folder))
    with TemporaryDirectory(".tmp", ".fwbrules-", target.parent) as scratch:
        stage = Path(scratch, "evidence")  # the scratch folder itself is private
        stage.mkdir()
        yield stage
        try:
            if target.is_dir():
                target.rmdir()  # Windows renames nothing onto a folder, not even an empty one
            stage.rename(target)
        except OSError as error:
            if _is_taken(target):
                message = "was filled during this run, and evidence is never overwritten"
                raise InputError(f"{message}; give each run its own folder", str(folder)) from None
            raise InputError(f"cannot write this folder: {error.strerror}", str(folder)) from None


def _is_taken(folder: Path) -> bool:
    return folder.exists() and (not folder.is_dir() or any(folder.iterdir()))
