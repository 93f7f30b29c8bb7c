"""The script of the CI guide, run in a real repository on the pull requests that the guide has."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs/guides/ci.md").read_text("utf-8")

pytestmark = pytest.mark.skipif(
    not (shutil.which("git") and shutil.which("bash")), reason="it needs git and bash"
)


def block(language, start=""):
    blocks = re.findall(rf"^```{language}\n(.*?)^```", GUIDE, re.MULTILINE | re.DOTALL)
    return next(text for text in blocks if text.startswith(start))


class Repository:
    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(ROOT / "examples/example-book", folder / "book")
        (folder / "check-book.sh").write_text(block("bash"), "utf-8")
        self.run("git", "init", "-b", "main").check_returncode()
        self.commit()
        self.run("git", "switch", "-c", "proposal").check_returncode()

    def run(self, *command):
        own = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
        own["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{own['PATH']}"
        return subprocess.run(command, cwd=self.folder, env=own, capture_output=True, text=True)

    def commit(self):
        self.run("git", "add", ".").check_returncode()
        author = "-c", "user.name=Test", "-c", "user.email=test@example.org"
        self.run("git", *author, "commit", "-m", "Amend").check_returncode()

    def edit(self, old, new):
        file = self.folder / "book/2023-handbook.yaml"
        file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")

    def check(self):
        self.commit()
        return self.run("bash", "check-book.sh", "main")


def test_the_memo_has_a_new_notice_and_an_edit_of_the_past(tmp_path):
    repository = Repository(tmp_path)
    (tmp_path / "book/2024-notice-9.yaml").write_text(block("yaml", "source:"), "utf-8")
    assert repository.check().returncode == 0
    memo = (tmp_path / "memo.md").read_text("utf-8")
    assert set(block("markdown").splitlines()) <= set(memo.splitlines())

    repository.edit("[1 %, 2.5 %]", "[1.5 %, 2.5 %]")
    assert repository.check().returncode == 0
    memo = (tmp_path / "memo.md").read_text("utf-8")
    assert "## The version from 2023-01-02" in memo and "1 % → 1.5 %" in memo
    assert "## The version from 2024-09-02" in memo and "1500 shares → 2000 shares" in memo


def test_a_failing_example_fails_the_script(tmp_path):
    repository = Repository(tmp_path)
    repository.edit("ceil(", "floor(")
    run = repository.check()
    assert run.returncode == 1
    assert "it expects 373 shares, but the rule gives 372 shares" in run.stdout
