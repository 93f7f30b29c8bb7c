"""The command line. `main` turns every outcome into an exit status."""

import atexit
import gc
import io
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from typing import TextIO

from fwbrules.cli.status import BAD_INPUT, status_of
from fwbrules.errors import Error
from fwbrules.output import printable

_DEFECT = 70  # EX_SOFTWARE
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE


def main(arguments: Sequence[str] | None = None) -> int:
    _prepare_streams()
    gc.set_threshold(100_000)  # a batch of rows is many objects, and none of them is garbage yet
    atexit.register(gc.freeze)  # spares a last search for garbage among all that was imported
    _unwind_on_signals()
    try:
        status = _run(arguments)
        sys.stdout.flush()
    except Error as error:
        _complain(f"error: {error}")
        return status_of(error)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        _silence(sys.stdout)
        if isinstance(error, BrokenPipeError):
            _silence(sys.stderr)
            return _PIPE_CLOSED
        _complain(f"error: {error}")
        return BAD_INPUT
    except Exception:  # a defect of the library: Python's own status would mean a violation
        _complain(traceback.format_exc().rstrip())
        return _DEFECT
    return status


def _unwind_on_signals() -> None:
    """When it is killed or its terminal closes, a command still removes its temporary files."""
    for number in signal.Signals:
        is_ignored = signal.getsignal(number) is signal.SIG_IGN  # as under nohup
        if number.name in ("SIGTERM", "SIGHUP", "SIGBREAK") and not is_ignored:
            with suppress(ValueError):  # only the main thread can
                signal.signal(number, lambda number, _: sys.exit(128 + number))


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller; `print` would put remarks among the results
            stream = open(os.devnull, "w")  # noqa: PTH123, SIM115
            setattr(sys, name, stream)
        if isinstance(stream, io.TextIOWrapper):
            # What goes to a file or a pipe does not depend on the locale.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _complain(message: str) -> None:
    """The status must stand even if the message cannot be written."""
    try:
        print(printable(message), file=sys.stderr)
    except OSError:
        _silence(sys.stderr)


def _silence(stream: TextIO) -> None:
    """Python flushes once more as it exits, which must not fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _run(arguments: Sequence[str] | None) -> int:
    from fwbrules.cli.app import make_app

    words = sys.argv[1:] if arguments is None else arguments
    try:
        make_app(words[0] if words else None)(arguments, prog_name="fwbrules")
    except SystemExit as stop:
        # Typer reports a closed pipe as status 1, which here would mean a violation.
        if isinstance(stop.__context__, BrokenPipeError):
            raise stop.__context__ from None
        return stop.code if isinstance(stop.code, int) else 0
    return 0
