"""`--evidence`: a command's run, kept in a folder from which it can be replayed."""

import io
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import typer

from fwbrules.cli.results import json_text
from fwbrules.cli.run import Run
from fwbrules.errors import InputError
from fwbrules.release import __version__

_HELP = "Keep the book, options, digests and results in a new folder, for `fwbrules replay`."
# The pack stands for the first two, and the others change no answer.
_NOT_KEPT = ("book", "drafts", "form", "output", "problems", "scheduler", "evidence")

Evidence = Annotated[Path | None, typer.Option(metavar="FOLDER", help=_HELP)]


def kept_parameters(command: Any) -> dict[str, Any]:
    """By flag or metavar, which a later release keeps, unlike the names in Python."""
    kept = (each for each in command.params if each.name not in _NOT_KEPT)
    return {each.opts[0] if each.opts[0][0] == "-" else each.metavar: each for each in kept}


def is_input(parameter: Any) -> bool:
    return parameter.metavar in ("FILE", "QUOTES")


def several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


@contextmanager
def keeping(folder: Path | None, ctx: typer.Context, run: Run) -> Iterator[None]:
    """Around the work of a command, which ends in `run.exit()`."""
    if folder is None:
        yield
        return
    from fwbrules.loading.packs import packed
    from fwbrules.prose.document import html
    from fwbrules.replaying import evidence as kept
    from fwbrules.replaying.evidence_page import judged, page

    book = run.book
    assert book, "evidence is of answers"
    parameters, given = kept_parameters(ctx.command), ctx.params
    earlier = len(run.messages)
    options = {key: given[each.name] for key, each in parameters.items()}
    options = {key: value for key, value in options.items() if value not in (None, False, [], ())}
    names = [n for key in options if is_input(parameters[key]) for n in several(options[key])]
    with _staged(folder, names, given["output"]) as stage, ExitStack() as stack:
        (stage / kept.BOOK).write_bytes(packed(book).encode())
        paths = {name: stage / kept.STDIN if name == "-" else Path(name) for name in names}
        if "-" in paths:
            with paths["-"].open("wb") as stream:
                shutil.copyfileobj(sys.stdin.buffer if sys.stdin else io.BytesIO(), stream)
            stack.callback(setattr, sys, "stdin", sys.stdin)
            sys.stdin = stack.enter_context(paths["-"].open())
        inputs = [kept.described(name, path, folder) for name, path in paths.items()]
        with (stage / kept.RESULTS).open("w", encoding="utf-8", newline="") as results:
            run.copy = results
            with suppress(typer.Exit):
                yield
        if inputs != [kept.described(name, path, folder) for name, path in paths.items()]:
            raise InputError("an input changed while it was read", str(folder))
        messages = dict.fromkeys(run.messages[earlier:])
        index: dict[str, Any] = {
            "evidence": kept.FORMAT,
            "version": __version__,
            "made": datetime.now(UTC).isoformat(" ", "seconds"),
            "command": ctx.command.name,
            "options": options,
            "inputs": inputs,
            "status": run.status,
            "messages": [message for message in messages if message not in run.copied_document],
            "sha256": {name: kept.digest(stage / name) for name in (kept.BOOK, kept.RESULTS)},
        }
        blocks = page(index, book, run.copied_document or judged(stage / kept.RESULTS, book))
        (stage / kept.PAGE).write_bytes(html.page(blocks).encode())
        index["sha256"][kept.PAGE] = kept.digest(stage / kept.PAGE)
        (stage / kept.INDEX).write_bytes(json_text(index).encode() + b"\n")
        seal = kept.digest(stage / kept.INDEX)
    run.remark(f"evidence in {folder}; the SHA-256 of its {kept.INDEX} is {seal}")
    run.exit()


@contextmanager
def _staged(folder: Path, inputs: list[str], output: str | Path | None) -> Iterator[Path]:
    """A hidden folder that becomes `folder` if the block succeeds."""
    target = folder.resolve()
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError("exists already, and evidence is never overwritten", str(folder))
    if any(target.is_relative_to(Path(name).resolve()) for name in inputs if name):
        raise InputError("the evidence cannot lie in a folder that is an input", str(folder))
    if output and Path(output).resolve().is_relative_to(target):
        raise InputError("--output cannot lie in the folder of --evidence", str(output))
    if not target.parent.is_dir():
        raise InputError("cannot write this folder: the one above it does not exist", str(folder))
    with TemporaryDirectory(".tmp", ".fwbrules-", target.parent) as scratch:
        (stage := Path(scratch, "evidence")).mkdir()  # the scratch folder itself is private
        yield stage
        stage.replace(target)
