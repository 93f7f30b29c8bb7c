import io
import json
import os
import shutil
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
NOTICES = [f"--with={ROOT}/examples/audit/notice-{n}.yaml" for n in (9, 10)]


@pytest.fixture
def check(cli, example_book, quotes, tmp_path):
    def run(*more, file=quotes):
        return cli("check", example_book, "valid_quote", file, "--evidence", tmp_path / "ev", *more)

    return run


@pytest.fixture
def evidence(check, tmp_path):
    check("--problems")
    return tmp_path / "ev"


@pytest.mark.parametrize("form", ["text", "csv", "json"])
def test_evidence_changes_no_output_and_holds_every_row(
    cli, check, example_book, quotes, tmp_path, form
):
    plain = cli("check", example_book, "valid_quote", quotes, "--problems", "--format", form)
    assert check("--problems", "--format", form)[:2] == plain[:2]
    index = json.loads((tmp_path / "ev/evidence.json").read_text("utf-8"))
    assert index["inputs"][0]["sha256"] == {".": sha256(quotes.read_bytes()).hexdigest()}
    page = (tmp_path / "ev/index.html").read_text("utf-8")
    assert "min_size = 187 shares" in page
    assert "&lt;b&gt;7" in page
    shutil.rmtree(example_book)
    code, out, err = cli("replay", tmp_path / "ev")
    assert (code, out, err.splitlines()[-1]) == (0, "", "5 same")


def test_options_and_drafts_are_replayed(cli, check, tmp_path):
    check(*NOTICES, "--known-on", "2024-07-02", "--strict", "--accept", "gap", "--decimal", "point")
    assert cli("replay", tmp_path / "ev").code == 0
    assert "min_volume" in cli("replay", tmp_path / "ev", "--known-on", "2024-06-03").out


def test_a_corrected_book_is_compared_on_request(cli, evidence, example_book, tighten):
    tighten(example_book)
    assert cli("replay", evidence).code == 0
    code, out, _ = cli("replay", evidence, "--book", example_book)
    assert code == 1
    assert "changed since: max_spread" in out


def test_an_input_that_is_altered_missing_or_moved(cli, evidence, quotes, tmp_path):
    (archive := tmp_path / "archive").mkdir()
    shutil.copy(quotes, archive)
    quotes.write_text(quotes.read_text() + "\n")
    code, out, _ = cli("replay", evidence)
    assert (code, f"{quotes} is altered" in out) == (1, True)
    quotes.unlink()
    code, out, _ = cli("replay", evidence)
    assert (code, f"{quotes} is missing" in out) == (1, True)
    assert cli("replay", evidence, "--inputs", archive).code == 0
    assert cli("replay", shutil.move(evidence, archive)).code == 0


@pytest.mark.parametrize("name", ["results.json", "book.fwbook", "index.html"])
def test_an_altered_part_of_the_evidence_is_named(cli, evidence, name):
    with (evidence / name).open("a") as stream:
        stream.write("\n")
    code, out, _ = cli("replay", evidence)
    assert (code, f"{name} is altered" in out) == (1, True)


@pytest.mark.parametrize("option", [{"--output": "x.txt"}, {"--instruments": "other.csv"}])
def test_evidence_cannot_name_an_output_or_an_unverified_input(cli, evidence, option):
    index = json.loads((evidence / "evidence.json").read_text("utf-8"))
    index["options"] |= option
    (evidence / "evidence.json").write_text(json.dumps(index))
    assert cli("replay", evidence).code == 2


def test_standard_input_is_kept_in_the_folder(cli, check, quotes, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(quotes.read_bytes())))
    quotes.unlink()
    assert "5 rows" in check(file="-").err
    moved = shutil.move(tmp_path / "ev", tmp_path / "moved")
    assert cli("replay", moved).err.endswith("5 same\n")


def test_evidence_is_whole_or_absent_and_never_overwritten(check, quotes, tmp_path):
    before = set(tmp_path.iterdir())
    assert check("--on", "never").code == 2
    assert set(tmp_path.iterdir()) == before
    (tmp_path / "ev").mkdir()
    assert "evidence in" in check().err
    code, out, err = check()
    assert (code, out, "never overwritten" in err) == (2, "", True)


@pytest.mark.parametrize("more", [["--by", "day"], ["--why", "DE000EXAMP28", "2021-03-02"], []])
def test_a_measurement_replays(cli, tmp_path, more):
    pytest.importorskip("polars")
    logs = Path(shutil.copytree(ROOT / "examples/logs", tmp_path / "logs"))
    (logs / "days").mkdir()
    shutil.move(logs / "quotes.csv", logs / "days")
    tables = [f"--{name}={logs / name}.csv" for name in ("instruments", "phases", "trades")]
    words = "measure", logs / "days", *tables, *more, "--format=csv", "--accept=no_trades"
    assert cli(*words, "--evidence", tmp_path / "ev")[:2] == cli(*words)[:2]
    results = json.loads((tmp_path / "ev/results.json").read_text("utf-8"))
    assert (results["known_on"], results["accept"]) == (None, ["no_trades"])
    assert results["rows"]
    assert "DE000EXAMP28" in (tmp_path / "ev/index.html").read_text("utf-8")
    assert cli("replay", tmp_path / "ev")[:2] == (0, "")
    if not more:
        (draft := tmp_path / "draft.yaml").write_text(
            "source: {title: Draft}\neffective: 2021-01-01\n"
            "rules: {min_continuous_rate: {title: Rate, cite: no. 1, value: 100 %}}"
        )
        (later := tmp_path / "later.yaml").write_text(
            "source: {title: Later}\neffective: 2029-01-01\n"
            "rules: {max_size_divergence: {title: Rate, cite: no. 1, value: 10 %}}"
        )
        drafts = f"--with={draft}", f"--with={later}"
        code, out, _ = cli("replay", tmp_path / "ev", "--book", "xetra", *drafts)
        assert (code, "requirements_met was true, now false" in out) == (1, True)
        assert "changed since: min_continuous_rate\n" in out
    (logs / "days/late.csv").write_text("time\n")
    assert "late.csv is new" in cli("replay", tmp_path / "ev").out


def test_a_comparison_replays_under_an_unrelated_amendment(cli, tmp_path):
    pytest.importorskip("polars")
    logs, draft = ROOT / "examples/logs", f"--with={ROOT}/examples/draft-circular.yaml"
    tables = [f"--{name}={logs / name}.csv" for name in ("instruments", "phases")]
    cli("measure", logs / "quotes.csv", *tables, draft, "--compare", "--evidence", tmp_path / "ev")
    book = Path(shutil.copytree(ROOT / "rulebooks/xetra", tmp_path / "book"))
    (book / "more.yaml").write_text(
        "source: {title: More}\neffective: 2021-01-01\n"
        "rules: {unrelated: {title: Unrelated, cite: no. 1, value: 1}}"
    )
    code, out, _ = cli("replay", tmp_path / "ev", "--book", book, draft)
    assert (code, "fingerprint_new was" in out) == (0, True)


def test_a_new_process_replays_from_the_evidence_alone(check, example_book, quotes, tmp_path):
    check(*NOTICES)
    shutil.rmtree(example_book)
    (auditor := tmp_path / "auditor/desk").mkdir(parents=True)
    folder = shutil.move(tmp_path / "ev", auditor)
    elsewhere = shutil.move(quotes, tmp_path / "auditor/renamed.csv")

    def replay(*words):
        command = [sys.executable, "-m", "fwbrules", "replay", *words]
        env = os.environ | {"PYTHONPATH": str(ROOT)}
        return subprocess.run(command, cwd=auditor, env=env, capture_output=True).returncode

    assert replay("ev/results.json", "--book", "ev/book.fwbook") == 0
    assert replay("ev") == 1
    shutil.move(elsewhere, Path(folder, quotes.name))
    assert replay("ev") == 0
