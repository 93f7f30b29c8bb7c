"""The exit status and the results stay true when a standard stream is closed."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="closes file descriptors")

QUOTES = Path(__file__).parents[2] / "examples/quotes.csv"
CHECK = [sys.executable, "-m", "fwbrules", "check", "xetra", "valid_sponsor_quote"]


def without(descriptor, *arguments):
    command = ["sh", "-c", f'exec "$@" {descriptor}>&-', "sh", *CHECK, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_remarks_never_land_among_the_results():
    assert "5 rows" not in without(2, QUOTES, "--format", "csv").stdout


def test_the_status_needs_no_standard_output():
    run = without(1, QUOTES)
    assert (run.returncode, run.stderr) == (1, "5 rows: 3 passed, 2 failed, 0 undetermined\n")


@pytest.mark.parametrize(("file", "status"), [("no-such-file.csv", 2), (QUOTES, 141)])
def test_a_message_that_nobody_reads_is_no_violation(file, status):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*CHECK, file], stdout=subprocess.DEVNULL, stderr=writer, check=False)
    os.close(writer)
    assert run.returncode == status
