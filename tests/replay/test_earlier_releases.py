"""What 0.2.0 stored, byte for byte, still replays."""

import json
import re
import shutil
from pathlib import Path

import pytest

import fwbrules

STORED = Path(__file__).with_name("0.2.0")


@pytest.mark.parametrize(
    ("name", "was", "now"), [("breach", "passed", "failed"), ("fact", "failed", "answered")]
)
def test_a_record_is_the_same_although_its_outcome_has_another_name(cli, name, was, now):
    record = json.loads((STORED / f"{name}.json").read_text("utf-8"))
    again = fwbrules.replay(record)
    assert (again.same, record["outcome"], again.replayed["outcome"]) == (True, was, now)
    code, out, _ = cli("replay", STORED / f"{name}.json")
    assert code == 0
    assert f"its outcome was called {was}, and now {now}" in out
    assert not fwbrules.replay(record | {"value": not record["value"], "outcome": now}).same


def test_a_breach_of_today_cannot_be_passed_off_as_an_earlier_record():
    old = json.loads((STORED / "breach.json").read_text("utf-8"))
    record = fwbrules.replay(old).replayed
    assert fwbrules.replay(record).same
    assert not fwbrules.replay({**record, "outcome": "passed"}).same


@pytest.mark.parametrize("book", [[], ["--book", "xetra"]], ids=["its own book", "today's"])
@pytest.mark.parametrize(("command", "rows"), [("check", 5), ("measure", 3)])
def test_evidence_replays(cli, command, rows, book):
    if command == "measure":
        pytest.importorskip("polars")
    code, out, err = cli("replay", STORED / command, *book)
    assert (code, err.splitlines()[-1]) == (0, f"{rows} same"), out
    assert "exit status" not in err


def test_the_records_of_a_check_replay_without_their_folder(cli, tmp_path):
    results = shutil.copy(STORED / "check/results.json", tmp_path)
    assert cli("replay", results)[::2] == (0, "5 same\n")
    assert cli("replay", results, "--book", STORED / "check/book.fwbook")[::2] == (0, "5 same\n")


def test_a_measurement_with_a_gap_is_replayed_as_it_was_made(cli, tmp_path):
    """0.2.0 took a log at its word, which `--accept` now has to say."""
    pytest.importorskip("polars")
    tables = [f"--{name}={STORED / name}.csv" for name in ("instruments", "phases")]
    gaps = ["--since=2021-03-02", "--accept=days_missing", "--accept=no_trades"]
    cli("measure", STORED / "quotes.csv", *tables, *gaps, "--evidence", tmp_path / "ev")
    index = json.loads((file := tmp_path / "ev/evidence.json").read_text("utf-8"))
    del index["options"]["--accept"]
    file.write_text(json.dumps(index))
    assert cli("replay", tmp_path / "ev").code == 1
    file.write_text(json.dumps(index | {"evidence": 1}))
    assert cli("replay", tmp_path / "ev").code == 0


def as_earlier_evidence(cli, tmp_path):
    """The evidence of a check of a folder, in the format of 0.2.0."""
    pl = pytest.importorskip("polars")
    (rows := tmp_path / "rows").mkdir()
    month = {"date": ["2021-03-01"], "continuous_rate": [93]}
    pl.DataFrame(month).write_parquet(rows / "march.parquet")
    cli("check", "xetra", "market_maker_requirements_met", rows, "--evidence", tmp_path / "ev")
    index = json.loads((file := tmp_path / "ev/evidence.json").read_text("utf-8"))
    file.write_text(json.dumps(index | {"evidence": 1, "version": "0.2.0"}))
    return rows


def test_evidence_of_an_input_that_is_now_refused_says_why_and_replays_its_records(cli, tmp_path):
    rows = as_earlier_evidence(cli, tmp_path)
    shutil.copy(rows / "march.parquet", rows / "_late.parquet")
    code, out, err = cli("replay", tmp_path / "ev")
    assert (code, err.splitlines()[-1]) == (2, "1 same, 1 not compared")
    assert "its inputs are unaltered, but this release refuses" in out
    assert "_late.parquet: a name that begins with _" in out


def test_evidence_of_a_folder_with_a_link_names_what_was_not_read(cli, tmp_path):
    rows = as_earlier_evidence(cli, tmp_path)
    (rows / "april").symlink_to(shutil.copytree(rows, tmp_path / "disk"))
    code, out, _ = cli("replay", tmp_path / "ev")
    assert code == 1
    assert "march.parquet was not read: it is new, or lies behind a link" in out


def test_an_answer_from_a_draft_that_now_loses_to_a_later_circular_says_why(tmp_path):
    (draft := tmp_path / "draft.yaml").write_text(
        "source: {title: Rumour}\neffective: 2024-01-02\n"
        "rules: {sponsor_stress_factor: {title: Factor, cite: no. 1, value: 3}}"
    )
    rules = fwbrules.load("xetra", draft).on("2025-10-31")
    record = rules.evaluate("sponsor_stress_factor").to_dict() | {"on": "2025-11-03"}
    del record["verdict"]
    again = fwbrules.replay(record)
    assert (again.same, record["value"], again.replayed["value"]) == (False, "3", "2")
    assert "Rumour won over the later Xetra Circular 049/25" in again.notes[0]


def test_a_strict_answer_that_a_draft_vouched_for_says_why_it_differs(tmp_path):
    (draft := tmp_path / "draft.yaml").write_text(
        "source: {title: Rumour}\neffective: 2026-03-02\nverified_through: 2026-03-31\n"
        "rules: {sponsor_stress_factor: {title: Factor, cite: no. 1, value: 3}}"
    )
    book = fwbrules.load("xetra", draft)
    record = book.on("2026-03-02").evaluate("min_continuous_rate").to_dict() | {"strict": True}
    del record["verdict"]
    again = fwbrules.replay(record)
    assert (again.same, again.replayed["outcome"]) == (False, "undetermined")
    assert "vouched for the whole book through 2026-03-31" in again.notes[0]


@pytest.mark.parametrize(
    "line",
    [
        "check xetra valid_sponsor_quote rows.csv --strict",
        "measure quotes.csv --instruments instruments.csv --strict --accept=default_schedule "
        "--accept=no_trades",
    ],
)
def test_a_strict_run_of_the_earlier_format_can_be_run_again(cli, tmp_path, monkeypatch, line):
    pytest.importorskip("polars")
    monkeypatch.chdir(STORED)
    cli(*line.split(), "--accept=inferred", "--evidence", tmp_path / "ev")
    index = json.loads((file := tmp_path / "ev/evidence.json").read_text("utf-8"))
    index["options"]["--accept"] = ["inferred"]
    file.write_text(json.dumps(index | {"evidence": 1}))
    assert cli("replay", tmp_path / "ev").code == 0


def test_a_strict_measurement_with_a_gap_keeps_the_verdicts_that_it_had(cli, tmp_path):
    """0.2.0 gave them under `--strict` too, and only exited with 3."""
    pytest.importorskip("polars")
    tables = [f"--{name}={STORED / name}.csv" for name in ("instruments", "phases")]
    gaps = ["--since=2021-03-02", "--strict", "--accept=inferred", "--accept=days_missing"]
    gaps.append("--accept=no_trades")
    cli("measure", STORED / "quotes.csv", *tables, *gaps, "--evidence", tmp_path / "ev")
    index = json.loads((file := tmp_path / "ev/evidence.json").read_text("utf-8"))
    index["options"]["--accept"] = ["inferred"]
    file.write_text(json.dumps(index | {"evidence": 1}))
    assert cli("replay", tmp_path / "ev").code == 0


def test_a_strict_answer_of_a_book_that_was_never_verified_is_the_same():
    accept = ["beyond_verified", "start_unknown"]
    rules = fwbrules.in_force("stuttgart", on="2021-01-08", strict=True, accept=accept)
    record = rules.evaluate("qlp_waiver_max_period").to_dict() | {"accept": ["start_unknown"]}
    assert not fwbrules.replay(record).same
    del record["verdict"]
    assert fwbrules.replay(record).same


@pytest.mark.parametrize("name", ["fwb", "mifid", "stuttgart", "xetra"])
def test_an_earlier_copy_knows_what_true_means_and_which_date_decides(name, tmp_path):
    shipped = fwbrules.load(name)
    copy = shutil.copytree(Path(shipped.file).parent, tmp_path / "ours")
    for file in copy.rglob("*.yaml"):
        text = re.sub(r"(?m)^ +(verdict|dated_by): .*\n", "", file.read_text("utf-8"))
        file.write_text(text, "utf-8")
    ours, theirs = (
        [(text.id, text.verdict, text.dated_by) for text in book.texts]
        for book in (fwbrules.load(copy), shipped)
    )
    assert ours == theirs


def test_a_fact_in_a_stored_pack_is_no_failure(cli):
    pack = STORED / "check/book.fwbook"
    assert cli("eval", pack, "requirements_waived", "--on", "2021-03-03").code == 0
