"""The guide's service passes `mypy --strict`, and prints what the guide shows."""

import doctest
import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs/guides/service.md").read_text(encoding="utf-8")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)[1]


def test_the_guides_commands_give_its_alarms(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    env = os.environ | {"MYPYPATH": str(ROOT)}
    for command in block("sh").splitlines():
        program, *words = command.split()
        module = [] if program == "python" else ["-m", program]
        words += ["--follow-imports=silent"] if program == "mypy" else []
        done = subprocess.run(
            [sys.executable, *module, *words], cwd=tmp_path, env=env, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
    assert doctest.OutputChecker().check_output(block("text"), done.stdout, doctest.ELLIPSIS)


def test_the_guide_quotes_the_service_as_it_is():
    service = (ROOT / "examples/quote_alarm.py").read_text(encoding="utf-8")
    assert textwrap.indent(block("python"), "    ") in service
