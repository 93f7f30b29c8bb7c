import os
import shutil
import textwrap
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from fwbrules.cli import main

ROOT = Path(__file__).parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.register_profile("long", deadline=None, database=None, max_examples=5_000)
settings.load_profile("seeded")


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(scope="session")
def shared():
    """Real exchange files and further cases, which are not part of the repository."""
    folder = ROOT.parent / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture(scope="module")
def browser():
    sync_playwright = pytest.importorskip("playwright.sync_api").sync_playwright

    path = shutil.which(os.environ.get("FWBRULES_CHROMIUM", "chromium"))
    if not path:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("no chromium on PATH, and FWBRULES_CHROMIUM names none")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        return Run(code, *capsys.readouterr())

    return run


@pytest.fixture
def example_book(tmp_path):
    return Path(shutil.copytree(ROOT / "examples/example-book", tmp_path / "example-book"))


@pytest.fixture
def write_book(tmp_path):
    """Writes a book whose `rules.yaml` starts on 2024-01-01; its first rule is on line 4."""

    def block(key, text):
        body = textwrap.indent(textwrap.dedent(text).strip("\n"), "  ")
        return f"{key}:\n{body}\n" if body else ""

    def write(rules, inputs="", **other_files):
        folder = tmp_path / "book"
        folder.mkdir(exist_ok=True)
        files = {
            "book": "title: Test\nverified_through: 2030-12-31\ncalendar: XETR\n"
            "timezone: Europe/Berlin\nsources: {text: {title: Text}}\n" + block("inputs", inputs),
            "rules": "source: text\neffective: 2024-01-01\n" + block("rules", rules),
            **{name: textwrap.dedent(text).lstrip("\n") for name, text in other_files.items()},
        }
        for name, text in files.items():
            (folder / f"{name}.yaml").write_text(text, encoding="utf-8")
        return folder

    return write
