import errno
import io
import json
import os
import re
import shutil
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import pytest

import fwbrules.replaying.evidence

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
    code, _, err = cli("replay", tmp_path / "ev")
    assert (code, err.splitlines()[-1]) == (0, "4 same, 1 without an answer")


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
    assert cli("replay", moved).err.endswith("4 same, 1 without an answer\n")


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


def test_evidence_of_nothing_but_an_error_proves_nothing(cli, check, quotes, tmp_path):
    header, *_, faulty = quotes.read_text().splitlines()
    quotes.write_text(f"{header}\n{faulty}\n")
    check()
    code, _, err = cli("replay", tmp_path / "ev")
    assert (code, "holds no answer to compare" in err) == (2, True)


def test_the_page_counts_each_caveat_and_prints_each_verdict(check, quotes, tmp_path, browser):
    header, row, *_ = quotes.read_text().splitlines(keepends=True)
    quotes.write_text(header + row * 300 + row.replace("2024", "2031") * 3)
    check()
    page = browser.new_page()
    page.goto((tmp_path / "ev/index.html").as_uri())
    page.emulate_media(media="print")
    printed = page.inner_text("body")
    assert re.search(r"beyond_verified: .*would be missing\s+3\n", printed)
    assert "Line 2, 2024-06-03: passed\n" in printed
    assert "Line 304, 2031-06-03: passed (caveat: beyond_verified)" in printed
    assert "203 of the 303 rows follow" in printed


def test_a_draft_does_not_vouch_for_the_book_on_the_page(check, tmp_path):
    (draft := tmp_path / "draft.yaml").write_text(
        "source: {title: Rumour}\neffective: 2024-06-01\nverified_through: 2099-12-31\n"
        "rules: {max_spread: {title: Spread, cite: no. 1, value: 3 %}}"
    )
    check("--with", draft)
    page = (tmp_path / "ev/index.html").read_text("utf-8")
    assert ("verified through 2024-12-31" in page, "2099" in page) == (True, False)
    assert "under the draft “Rumour”" in page


@pytest.fixture
def measure_until(cli, tmp_path):
    """Keeps evidence of a folder's log that ends, for now, in the middle of a line."""
    pytest.importorskip("polars")
    (log := tmp_path / "logs/quotes.csv").parent.mkdir()
    whole = (ROOT / "examples/logs/quotes.csv").read_text()
    log.write_text(whole[: whole.index("2021-03-03T10:30:00") + 30])
    tables = [f"--{name}={ROOT}/examples/logs/{name}.csv" for name in ("instruments", "phases")]

    def run(source, until="2021-03-03T10:00:00"):
        return cli("measure", source, *tables, "--until", until, "--evidence", tmp_path / "ev")

    return run, log, whole


@pytest.mark.parametrize("given", ["logs", "logs/quotes.csv"])
def test_a_log_that_has_grown_replays_from_the_part_that_was_read(
    cli, measure_until, tmp_path, given
):
    run, log, whole = measure_until
    run(tmp_path / given)
    log.write_text(whole)
    log.with_name("tomorrow.csv").write_text(whole.replace("-03-0", "-04-0"))
    code, _, err = cli("replay", tmp_path / "ev")
    assert (code, "has grown since" in err) == (0, True)
    log.write_text(whole.replace("47.40", "47.41"))
    code, out, _ = cli("replay", tmp_path / "ev")
    assert (code, "quotes.csv is altered" in out) == (1, True)


@pytest.mark.parametrize(("until", "is_kept"), [("10:00:00", True), ("17:00:00", False)])
def test_a_log_may_grow_during_the_run_only_beyond_the_moment_asked_for(
    cli, measure_until, tmp_path, monkeypatch, until, is_kept
):
    run, log, whole = measure_until
    describe = fwbrules.replaying.evidence.described

    def describe_and_grow(*arguments):
        entry = describe(*arguments)
        log.write_text(whole)
        return entry

    monkeypatch.setattr("fwbrules.replaying.evidence.described", describe_and_grow)
    err = run(log, f"2021-03-03T{until}").err
    assert ((tmp_path / "ev").exists(), "changed while" in err) == (is_kept, not is_kept)
    if is_kept:
        assert cli("replay", tmp_path / "ev").code == 0


def test_the_page_of_a_measurement_says_what_it_rests_on(measure_until, tmp_path):
    run, log, _ = measure_until
    run(log)
    page = (tmp_path / "ev/index.html").read_text("utf-8")
    assert "reading of them" in page
    assert fwbrules.in_force("xetra", on="2021-03-03").fingerprint in page
    assert "Designated Sponsor Guide §4.2" in page


def test_an_input_on_another_drive_is_recorded_by_its_path(
    cli, check, quotes, tmp_path, monkeypatch
):
    relpath = os.path.relpath

    def on_windows(path, start):
        if Path(path) == quotes:
            raise ValueError("path is on mount 'D:', start on mount 'C:'")
        return relpath(path, start)

    monkeypatch.setattr("os.path.relpath", on_windows)
    assert "evidence in" in check().err
    assert cli("replay", tmp_path / "ev").code == 0


def test_evidence_made_on_windows_finds_its_input_elsewhere(cli, evidence, tmp_path):
    index = json.loads((evidence / "evidence.json").read_text("utf-8"))
    index["inputs"][0] |= dict.fromkeys(["path", "beside"], r"D:\desk\quotes.csv")
    (evidence / "evidence.json").write_text(json.dumps(index))
    assert r"D:\desk\quotes.csv is missing" in cli("replay", evidence).out
    assert cli("replay", evidence, "--inputs", tmp_path).code == 0


def test_an_empty_folder_is_filled_where_nothing_is_renamed_onto_one(check, tmp_path, monkeypatch):
    rename = os.rename

    def on_windows(source, target):
        if Path(target).exists():
            raise FileExistsError(errno.EEXIST, "Cannot create a file when it already exists")
        rename(source, target)

    monkeypatch.setattr("os.rename", on_windows)
    monkeypatch.setattr("os.replace", on_windows)
    (tmp_path / "ev").mkdir()
    assert "evidence in" in check().err


def test_the_slower_of_two_runs_leaves_the_folder_to_the_other(check, tmp_path, monkeypatch):
    describe = fwbrules.replaying.evidence.described

    def describe_and_lose(*arguments):
        (tmp_path / "ev").mkdir()
        (tmp_path / "ev/evidence.json").write_text("of the other run")
        return describe(*arguments)

    monkeypatch.setattr("fwbrules.replaying.evidence.described", describe_and_lose)
    code, _, err = check()
    assert (code, "was filled during this run" in err, "Errno" in err) == (2, True, False)
    assert (tmp_path / "ev/evidence.json").read_text() == "of the other run"
    assert not list(tmp_path.glob(".*"))
