import json
import shutil
from hashlib import sha256
from pathlib import Path

import pytest

import fwbrules

ROOT = Path(__file__).parents[2]
DRAFT = ROOT / "examples/audit/notice-9.yaml"


def resealed(path, files):
    content = json.loads(path.read_text())
    content["files"] |= files
    content["sha256"] = sha256(json.dumps([content["name"], content["files"]]).encode()).hexdigest()
    path.write_text(json.dumps(content))
    return path


@pytest.fixture
def pack(cli, example_book, tmp_path):
    path = tmp_path / "a.fwbook"
    assert cli("pack", example_book, "--with", DRAFT, "-o", path).code == 0
    return path


def test_the_bytes_depend_on_no_place_time_or_line_end(cli, pack, example_book, tmp_path):
    moved = Path(shutil.move(example_book, tmp_path / "elsewhere/example-book"))
    for file in moved.iterdir():
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    cli("pack", moved, "--with", DRAFT, "-o", second := tmp_path / "b.fwbook")
    cli("pack", pack, "-o", third := tmp_path / "c.fwbook")
    assert pack.read_bytes() == second.read_bytes() == third.read_bytes()


@pytest.mark.parametrize("name", ["xetra", "fwb", "stuttgart"])
def test_a_pack_has_every_version_of_its_book(cli, tmp_path, name):
    _, _, err = cli("pack", name, "-o", path := tmp_path / "a.fwbook")
    books = fwbrules.load(name), fwbrules.load(path)
    first, second = ([rules.fingerprint for rules in book.every_version()] for book in books)
    assert first == second
    assert name != "fwb" or "these procedures come from Python" in err


def test_a_packed_draft_stays_a_draft_and_its_records_replay(pack, example_book):
    shutil.rmtree(example_book)
    book = fwbrules.load(pack)
    record = book.on("2024-06-03").evaluate("min_volume", tier=2).to_dict()
    assert (record["value"], [Path(draft).name for draft in book.drafts]) == ("5400", [DRAFT.name])
    assert fwbrules.replay(record).same
    assert fwbrules.lint(book) == []


@pytest.mark.parametrize(
    "words",
    [
        ["list"],
        ["show", "min_volume"],
        ["history"],
        ["lint"],
        ["eval", "size_cap", "--on", "2024-06-03"],
        ["site", "-o", "site"],
    ],
)
def test_a_command_takes_a_pack(cli, pack, words, monkeypatch):
    monkeypatch.chdir(pack.parent)
    code, _, err = cli(words[0], pack, *words[1:])
    assert code == 0, err


@pytest.mark.parametrize(
    ("form", "fault"),
    [(2, "format 2; upgrade"), *((each, "is damaged") for each in (None, "n/a", 1.0, 0, []))],
)
def test_only_a_later_format_calls_for_an_upgrade(pack, form, fault):
    pack.write_text(json.dumps(json.loads(pack.read_text()) | {"fwbook": form}))
    with pytest.raises(fwbrules.RulebookError, match=fault):
        fwbrules.load(pack)


def test_an_edited_pack_is_refused(pack):
    pack.write_text(pack.read_text().replace("5400", "5000"))
    with pytest.raises(fwbrules.RulebookError, match="does not match its SHA-256"):
        fwbrules.load(pack)


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        ("formula: nonsense", r"more\.yaml:3: x reads the unknown name"),
        ("procedure: absent, with: {}", r"more\.yaml:3: "),
        ("value: 1, note: " + "x" * 2**20, "at most"),
    ],
    ids=["name", "procedure", "size"],
)
def test_a_pack_is_validated_like_any_book(pack, rule, fault):
    lines = [
        "source: handbook",
        "effective: 2024-01-01",
        f"rules: {{x: {{title: X, cite: §1, {rule}}}}}",
    ]
    with pytest.raises(fwbrules.RulebookError, match=fault):
        fwbrules.load(resealed(pack, {"more.yaml": lines}))


def test_a_pack_needs_its_suffix_and_never_replaces_its_source(cli, pack, tmp_path):
    assert "must end in .fwbook" in cli("pack", "xetra", "-o", tmp_path / "a.json").err
    assert "would replace an input" in cli("pack", pack, "-o", pack).err


def test_a_pack_replaces_another_only_by_force(cli, pack, example_book):
    earlier = pack.read_bytes()
    assert cli("pack", example_book, "--with", DRAFT, "-o", pack).code == 0
    code, _, err = cli("pack", example_book, "-o", pack)
    assert (code, pack.read_bytes()) == (2, earlier)
    assert "holds another pack" in err
    assert cli("pack", example_book, "-o", pack, "--force").code == 0
    assert not fwbrules.load(pack).drafts
