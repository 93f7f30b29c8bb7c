"""A command that needs an extra says so, in an installation that lacks it."""

import subprocess
import sys
from pathlib import Path

import pytest

CONFIG = Path(__file__).parents[2] / "examples/daily.toml"
PROGRAM = "import sys; sys.modules['polars'] = None; from fwbrules.cli import main; exit(main())"
REMEDY = 'this needs the frames extra: run pip install ".[frames]"'


def without_polars(*arguments):
    command = [sys.executable, "-c", PROGRAM, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("command", [["measure"], ["report", "--on", "2021-03-03"]])
def test_reading_logs_names_the_frames_extra(command, tmp_path):
    run = without_polars(*command, "--config", CONFIG, "-o", tmp_path / "out")
    assert run.returncode == 2
    assert run.stderr.startswith(f"error: {REMEDY}")
    assert not (tmp_path / "out").exists()


def test_replaying_a_measurement_names_the_frames_extra(cli, tmp_path):
    cli("measure", "--config", CONFIG, "--evidence", tmp_path / "evidence")
    run = without_polars("replay", tmp_path / "evidence")
    assert run.returncode == 2
    assert REMEDY in run.stdout + run.stderr
    assert "Traceback" not in run.stderr
