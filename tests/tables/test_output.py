import os
import re
import zipfile

import pytest

from fwbrules.errors import InputError
from fwbrules.output import atomic_file, csv_cell, printable


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_file(path) as stream:
        stream.write("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_input_is_never_replaced_under_any_name(tmp_path, link):
    source = target = tmp_path / "in.csv"
    source.write_text("data")
    if link:
        target = tmp_path / "alias.csv"
        link(source, target)
    with pytest.raises(InputError, match="replace an input"), atomic_file(target, [None, source]):
        pass
    assert source.read_text() == "data"


def test_a_folder_of_inputs_protects_its_files(tmp_path):
    (tmp_path / "book.yaml").write_text("data")
    with pytest.raises(InputError), atomic_file(tmp_path / "book.yaml", [tmp_path]):
        pass


def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    path, alias = tmp_path / "out.csv", tmp_path / "latest.csv"
    path.write_text("old")
    path.chmod(0o600)
    alias.symlink_to(path)
    with atomic_file(alias) as stream:
        stream.write("new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)
    assert alias.is_symlink()


@pytest.mark.parametrize("name", ["missing/out.csv", "."])
def test_a_place_that_cannot_be_written_is_named(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"), atomic_file(tmp_path / name):
        pass


@pytest.mark.parametrize("text", ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "\t=1", " =1", "-1+A1"])
def test_text_cannot_become_a_formula(text):
    assert csv_cell(text) == "'" + text


def test_text_cannot_become_a_formula_where_semicolons_divide_cells():
    assert csv_cell("a;=1+1") == "a;'=1+1"


@pytest.mark.parametrize(
    "text", ["-3.10", "-3,10", "+5", "-1e-3", "-2 %", "-", "AB+e", "2020-02-04"]
)
def test_numbers_and_plain_words_stay_as_they_are(text):
    assert csv_cell(text) == text


def test_control_characters_are_shown_and_not_sent():
    assert printable("a\x1b]0;x\x07\r\u202e\x9b\nä") == "a\\x1b]0;x\\x07\\r\\u202e\\x9b\nä"
    assert printable("a\nb", keep_lines=False) == "a\\nb"
    assert csv_cell("\x1b[2J") == "\\x1b[2J"


def test_text_that_looks_like_an_escape_survives_in_a_workbook(cli, tmp_path):
    given, book = tmp_path / "in.csv", tmp_path / "out.xlsx"
    given.write_text("date,liquidity_class,reference_price,note\n2021-03-01,2,21,_x0041_x0042_\n")
    cli("check", "xetra", "max_spread", given, "-o", book)
    with zipfile.ZipFile(book) as archive:
        sheet = archive.read("xl/worksheets/sheet1.xml")
    assert b"x0042_" in sheet
    assert not re.search(rb"(?<!_x005F)_x004[12]_", sheet)  # which Excel would show as a letter
    assert "_x0041_x0042_" in cli("check", "xetra", "max_spread", book, "--format", "csv").out
