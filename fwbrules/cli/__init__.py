"""The command line. `main` turns every outcome into an exit status."""

import io
import os
import sys
import traceback
from collections.abc import Sequence

from fwbrules.cli.status import BAD_INPUT, status_of
from fwbrules.errors import Error
from fwbrules.output import printable

_DEFECT = 70  # EX_SOFTWARE
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What goes to a file or a pipe does not depend on the locale.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        status = _run(arguments)
        sys.stdout.flush()
    except Error as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        return status_of(error)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Python flushes once more as it exits, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _PIPE_CLOSED
        print(f"error: {printable(str(error))}", file=sys.stderr)
        return BAD_INPUT
    except Exception:  # a defect of the library: Python's own status would mean a violation
        traceback.print_exc()
        return _DEFECT
    return status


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
