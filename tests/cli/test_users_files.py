"""No command writes over a file that it reads, or over one that is meant to last."""

import shutil
from pathlib import Path

import pytest
import typer

from fwbrules.cli.app import make_app

EXAMPLES = Path(__file__).parents[2] / "examples"
DAY = "--on 2024-06-03"
LOGS = "logs/quotes.csv --instruments logs/instruments.csv --phases logs/phases.csv"
NOTICE = "audit/notice-9.yaml"
# A run of each command, and files that it reads.
READS = {
    "list": ("example-book", ["example-book/book.yaml"]),
    "show": (f"example-book --with {NOTICE}", [NOTICE, "example-book/2023-handbook.yaml"]),
    "site": ("example-book", ["example-book/book.yaml"]),
    "eval": (f"example-book min_volume {DAY} --inputs tier.json", ["tier.json"]),
    "solve": (f"example-book min_size reference_price tier=2 --gives 200 {DAY}", ["daily.toml"]),
    "check": ("example-book valid_quote audit/quotes.csv", ["audit/quotes.csv"]),
    "limits": ("t7-instruments.csv --closes closes.csv", ["t7-instruments.csv", "closes.csv"]),
    "audit": ("t7-instruments.csv --closes closes.csv", ["t7-instruments.csv", "closes.csv"]),
    "draft": ("example-book min_size --effective 2025-01-02 --source N", ["daily.toml"]),
    "lint": (f"example-book --with {NOTICE}", [NOTICE, "example-book/book.yaml"]),
    "diff": (
        f"example-book --with {NOTICE} --rule valid_quote --impact audit/quotes.csv",
        [NOTICE, "audit/quotes.csv"],
    ),
    "history": ("example-book", ["example-book/book.yaml"]),
    "pack": (f"example-book --with {NOTICE}", [NOTICE]),
    "replay": ("record.json", ["record.json", "example-book/book.yaml"]),
    "export": ("example-book --to js", ["example-book/book.yaml"]),
    "measure": (LOGS, ["logs/quotes.csv", "logs/phases.csv"]),
    "report": (f"{LOGS} --member XYZFR --on 2021-03-03", ["logs/quotes.csv"]),
    "reconcile": ("reports", ["reports/51RPTDS003XYZFR20210331.CSV"]),
}


@pytest.fixture
def desk(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "desk", copy_function=shutil.copyfile))
    Path("tier.json").write_text('{"tier": 2}')
    Path("daily.toml").write_text("# nothing yet\n")
    cli("eval", "example-book", "min_volume", "tier=2", *DAY.split(), "-o", "record.json")


def test_every_command_is_tried():
    assert READS.keys() == typer.main.get_group(make_app()).commands.keys()


@pytest.mark.parametrize("name", READS)
def test_an_output_never_replaces_an_input_under_another_name(cli, desk, name):
    if name in ("measure", "report"):
        pytest.importorskip("polars")
    words, files = READS[name]
    for number, file in enumerate(map(Path, files)):
        before = file.read_bytes()
        alias = Path(f"alias{number}.fwbook" if name == "pack" else f"alias{number}")
        alias.symlink_to(file)
        code, _, err = cli(name, *words.split(), "--config", "daily.toml", "-o", alias)
        assert (code, file.read_bytes()) == (2, before)
        assert "would replace an input" in err or name == "site"


def test_an_output_never_replaces_a_part_of_evidence_or_its_input(cli, desk):
    check = ["check", "example-book", "valid_quote", "quotes.txt"]
    before = Path(shutil.copy("audit/quotes.csv", "quotes.txt")).read_bytes()
    cli(*check, "--evidence", "june")
    assert "is a part of evidence" in cli(*check, "-o", "june/results.json").err
    assert "is a part of evidence" in cli("pack", "xetra", "-o", "june/book.fwbook").err
    assert "would replace an input" in cli("replay", "june", "-o", "quotes.txt").err
    assert (cli("replay", "june").code, Path("quotes.txt").read_bytes()) == (0, before)


def test_a_file_that_is_read_only_stays(cli, tmp_path):
    (file := tmp_path / "signed.txt").write_text("signed off")
    file.chmod(0o444)
    code, _, err = cli("list", "-o", file)
    assert (code, "is read-only" in err, file.read_text()) == (2, True, "signed off")
    file.chmod(0o644)
    assert cli("list", "-o", file).code == 0
    assert list(tmp_path.iterdir()) == [file]
