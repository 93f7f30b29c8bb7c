import errno
import sys
from pathlib import Path

import pytest

from fwbrules.site.build import replacing_folder


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def earlier_site(tmp_path):
    with replacing_folder(tmp_path / "sites/out") as folder:
        (folder / "old").mkdir()
        (folder / "old/page.html").write_text("old")
    return tmp_path / "sites/out"


def test_a_site_replaces_an_earlier_one_whole(cli, example_book, earlier_site):
    run = cli("site", example_book, "--output", earlier_site)
    assert (run.code, run.out) == (0, "")
    assert "index.html" in run.err
    assert "not legal advice" in (earlier_site / "index.html").read_text(encoding="utf-8")
    assert not (earlier_site / "old").exists()
    assert list(earlier_site.parent.iterdir()) == [earlier_site]


@pytest.mark.parametrize("name", ["notes.txt", "old/notes.txt", ".git"])
def test_a_file_added_to_an_earlier_site_is_never_wiped(cli, earlier_site, name):
    (earlier_site / name).write_text("mine")
    before = contents(earlier_site)
    run = cli("site", "stuttgart", "--output", earlier_site)
    assert run.code == 2
    assert f"holds '{name}'" in run.err
    assert contents(earlier_site) == before


def test_the_books_own_folder_is_refused(cli, example_book):
    before = contents(example_book)
    assert cli("site", example_book, "--output", example_book).code == 2
    assert contents(example_book) == before


def test_a_file_is_no_folder(cli, example_book):
    run = cli("site", example_book, "--output", example_book / "book.yaml")
    assert (run.code, "is a file" in run.err) == (2, True)
    run = cli("site", example_book, "--output", example_book / "book.yaml/site")
    assert (run.code, "cannot write this folder" in run.err) == (2, True)


def test_the_current_folder_is_not_swapped_away(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "the folder that you are in" in cli("site", "stuttgart", "--output", ".").err


def test_a_failed_build_leaves_the_earlier_site(cli, earlier_site, example_book, monkeypatch):
    def run_out_of_space(config):
        Path(config.site_dir, "index.html").write_text("half a page")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("mkdocs.commands.build.build", run_out_of_space)
    before = contents(earlier_site.parent)
    assert cli("site", example_book, "--output", earlier_site).code == 2
    assert contents(earlier_site.parent) == before


def test_an_unknown_event_writes_nothing(cli, tmp_path):
    run = cli("site", "fwb", "--output", tmp_path / "a/out", "--event", "waiver=2016-01-04")
    assert run.code == 2
    assert "waiver_granted" in run.err
    assert not list(tmp_path.iterdir())


def test_without_the_docs_extra_it_says_what_to_install(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "mkdocs", None)
    run = cli("site", "xetra", "--output", tmp_path / "out")
    assert run.code == 2
    assert 'pip install ".[docs]" in your clone' in run.err
