"""The `console` and `pycon` examples of the README and the manual give what they show."""

import doctest
import io
import re
import shlex
import shutil
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^( *)```(console|pycon)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def commands(block):
    for command in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        line, _, shown = command.partition("\n")
        yield shlex.split(line, comments=True), shown


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_a_pages_examples_run_as_shown(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for _, language, block in BLOCK.findall(page.read_text("utf-8")):
        block = textwrap.dedent(block)
        if language == "pycon":
            example = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert (
                not doctest.DocTestRunner(optionflags=FLAGS).run(example, clear_globs=False).failed
            )
            names = example.globs
            continue
        for (program, *arguments), shown in commands(block):
            assert program == "fwbrules"
            if "|" in arguments:
                bar = arguments.index("|")
                piped = io.BytesIO(cli(*arguments[:bar]).out.encode())
                monkeypatch.setattr("sys.stdin", io.TextIOWrapper(piped))
                arguments = arguments[bar + 2 :]
            _, out, err = cli(*arguments)
            # A page may leave out what goes to standard error, or show it before or after.
            matches = doctest.OutputChecker().check_output
            forms = (out or err, out + err, err + out)
            assert any(matches(shown, got, FLAGS) for got in forms), f"{arguments}\n{out}{err}"
