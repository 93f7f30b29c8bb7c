import json
import pickle
import shutil
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path

import pytest

import fwbrules
from fwbrules import InputError, NotInForce, Undetermined, Unknown, replay

ROOT = Path(__file__).parents[2]
RELEASED = Path(__file__).with_name("records-0.1.0.jsonl")
NOTICES = [ROOT / "examples/audit/notice-9.yaml", ROOT / "examples/audit/notice-10.yaml"]
QUOTE = {"tier": 2, "reference_price": "21.50", "bid": "21.20", "ask": "21.60", "size": 200}


def stored(answer):
    return json.loads(json.dumps(answer.to_dict()))


def judged(book, **changes):
    rules = fwbrules.in_force(book, on="2024-06-03")
    return stored(rules.evaluate("valid_quote", **QUOTE | changes))


@pytest.mark.parametrize("line", RELEASED.read_text("utf-8").splitlines(), ids=range(12))
def test_a_record_of_the_first_release_replays(line):
    assert replay(json.loads(line)).same


def test_every_example_of_the_shipped_books_replays():
    count = 0
    for name in ("xetra", "fwb", "stuttgart"):
        *_, rules = fwbrules.load(name).every_version()
        for rule, example in ((r, e) for r in rules for e in rules[r].examples):
            try:
                record = stored(rules.evaluate(rule, **example.given))
            except (Undetermined, NotInForce) as error:
                record = stored(error)
            again = replay(record)
            assert (again.same, again.notes, again.replayed) == (True, (), record)
            count += 1
    assert count > 100


def test_a_rules_fingerprint_follows_only_what_it_rests_on(example_book):
    before, after = (fwbrules.in_force(example_book, on=d) for d in ("2024-02-29", "2024-03-01"))
    changed = {r for r in after if before.fingerprint_of(r) != after.fingerprint_of(r)}
    assert changed == {"max_spread", "valid_quote", "record_retention"}
    assert judged(example_book)["rule_fingerprint"] == after.fingerprint_of("valid_quote")


def test_a_difference_names_the_rule_that_changed(example_book, tighten):
    record = judged(example_book)
    tighten(example_book)
    again = replay(record)
    assert (again.same, bool(again), again.changed_rules) == (False, False, ("max_spread",))
    assert again.differences[1:] == (
        "replayed: failed (fails spread)",
        "changed since: max_spread",
    )


def test_changed_rules_and_caveats_are_noted_but_do_not_fail(example_book, tighten):
    record = judged(example_book, ask="21.30")
    tighten(example_book)
    settings = example_book / "book.yaml"
    settings.write_text(settings.read_text().replace("2024-12-31", "2024-05-31"))
    again = replay(record)
    assert again.same
    assert "changed since: max_spread" in again.notes
    assert "the caveats were none, now beyond_verified" in again.notes


def test_a_fraction_is_not_rounded(write_book):
    book = write_book(
        "is_third: {title: T, cite: §1, formula: x * 3 == 1}", "x: {title: X, type: number}"
    )
    result = fwbrules.in_force(book, on="2024-06-03").evaluate("is_third", x=Fraction(1, 3))
    record = stored(result)
    assert (record["value"], record["inputs"]["x"]["exact"]) == (True, "1/3")
    assert replay(record).same
    record["inputs"]["x"]["value"] = "0.5"
    with pytest.raises(InputError, match="damaged: x is recorded as"):
        replay(record)


def test_a_list_keeps_its_fractions_and_units(write_book):
    book = write_book(
        "same: {title: T, cite: §1, formula: rows}",
        "rows: {title: R, type: list, fields: {id: {type: text}, limit: {unit: [EUR, '%']}}}",
    )
    rules = fwbrules.in_force(book, on="2024-06-03")
    third = fwbrules.values.quantity.with_unit(Fraction(1, 3), "EUR")
    rows = [{"id": "1/3", "limit": "2 %"}, {"id": "b", "limit": third}]
    record = stored(rules.evaluate("same", rows=rows))
    assert [row["limit"] for row in record["inputs"]["rows"]["exact"]] == ["2 %", "1/3 EUR"]
    assert replay(record).replayed == record


def test_an_unknown_input_is_kept(example_book):
    record = judged(example_book, ask="30", size=Unknown("not logged"))
    assert record["inputs"]["size"]["unknown"] == "not logged"
    assert replay(record).replayed == record


def test_an_input_that_was_not_read_serves_a_corrected_rule(example_book):
    record = judged(example_book, halted=True, ask="30")
    handbook = example_book / "2023-handbook.yaml"
    handbook.write_text(handbook.read_text("utf-8").replace("unless: halted", ""), "utf-8")
    assert replay(record).replayed["outcome"] == "failed"


@pytest.mark.parametrize(
    ("rule", "inputs", "outcome"),
    [
        ("phone_desk", {}, "not in force"),
        ("valid_quote", QUOTE | {"size": Unknown("not logged")}, "undetermined"),
    ],
)
def test_no_answer_has_a_record_too(example_book, rule, inputs, outcome):
    with pytest.raises((Undetermined, NotInForce)) as caught:
        fwbrules.in_force(example_book, on="2024-06-03").evaluate(rule, **inputs)
    record = stored(pickle.loads(pickle.dumps(caught.value)))
    assert (record["outcome"], record["error"]) == (outcome, caught.value.message)
    assert replay(record).replayed == record


@pytest.mark.parametrize("day", ["2020-01-02", "2023-06-01"])
def test_eval_prints_the_record_of_no_answer(cli, example_book, day):
    words = ["tier=2", "reference_price=0.50", "--on", day, "--format", "json"]
    code, out, err = cli("eval", example_book, "max_spread", *words)
    record = json.loads(out)
    assert (code, record["outcome"], record["inputs"]["tier"]["value"]) == (3, "undetermined", "2")
    assert record["error"] in err
    assert replay(record).same


def test_both_clocks_and_accepted_caveats_are_honoured(example_book):
    book = fwbrules.load(example_book, NOTICES)
    rules = book.on("2025-06-03", known_on="2024-07-02", strict=True, accept=["beyond_verified"])
    record = stored(rules.evaluate("min_volume", tier=2))
    assert record["value"] == "5400"
    assert replay(record).same
    assert replay(record, known_on="2024-07-15").replayed["value"] == "4500"


def test_an_edited_copy_is_not_recorded_under_the_shipped_name(tmp_path, monkeypatch):
    copy = Path(shutil.copytree(ROOT / "rulebooks/xetra", tmp_path / "xetra"))
    for file in copy.rglob("*.yaml"):
        file.write_text(file.read_text("utf-8").replace("90 %", "91 %"), "utf-8")
    monkeypatch.chdir(tmp_path)
    record = stored(fwbrules.in_force("./xetra", on="2021-01-08").evaluate("min_continuous_rate"))
    assert (Path(record["book"]), record["value"]) == (Path("xetra"), "91")
    assert record["book"] != "xetra"
    assert replay(record).same
    assert replay(record, "xetra").changed_rules == ("min_continuous_rate",)


def test_a_draft_that_is_gone_is_an_error_until_a_book_is_given(example_book, tmp_path):
    draft = Path(shutil.copy(NOTICES[0], tmp_path))
    record = judged(fwbrules.load(example_book, draft))
    draft.unlink()
    with pytest.raises(InputError, match=r"notice-9\.yaml: no such file.*give the book"):
        replay(record)
    assert "replayed without a draft" in str(replay(record, example_book))
    assert replay(record, fwbrules.load(example_book, NOTICES[0])).same


@pytest.mark.parametrize(
    "edit",
    [
        {"value": False},
        {"value": 1},
        {"outcome": "failed"},
        {"unit": "EUR"},
        {"failures": [{"name": "size"}]},
        {"on": "2020-01-02"},
    ],
)
def test_an_edited_answer_is_not_the_same(example_book, edit):
    assert not replay(judged(example_book) | edit).same


def test_an_edited_default_or_a_lost_input_is_damage(example_book):
    record = judged(example_book)
    record["inputs"]["halted"]["value"] = True
    with pytest.raises(InputError, match="halted is recorded as true, but is false"):
        replay(record)
    del record["inputs"]["bid"]
    with pytest.raises(InputError, match="needs the input bid"):
        replay(record)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", ["lines", "array", "appended"])
def test_a_file_of_records_reads_however_it_was_saved(cli, tmp_path, form, encoding):
    records = [json.loads(line) for line in RELEASED.read_text("utf-8").splitlines()]
    text = {
        "lines": "\n\n".join(map(json.dumps, records)),
        "array": json.dumps(records),
        "appended": "\n".join(json.dumps(r, indent=2, ensure_ascii=False) for r in records),
    }[form]
    (path := tmp_path / "records").write_text(text, encoding, newline="\r\n")
    code, _, err = cli("replay", path)
    assert (code, err) == (0, "12 same\n")


def test_the_json_of_check_replays(cli, example_book, quotes, tmp_path, tighten):
    cli("check", example_book, "valid_quote", quotes, "-o", answers := tmp_path / "answers.json")
    code, _, err = cli("replay", answers)
    assert (code, err) == (0, "4 same, 1 without an answer\n")
    tighten(example_book)
    code, out, _ = cli("replay", answers, "--format", "json")
    first = json.loads(out)["findings"][0]
    assert (code, first["name"]) == (1, "line 2, valid_quote on 2024-06-03")
    assert "changed since: max_spread" in first["differences"]
    answers.write_text(answers.read_text("utf-8").rpartition("\n  ]")[0], "utf-8")
    code, _, err = cli("replay", answers)
    assert code == 2
    assert "is not valid JSON" in err


@pytest.mark.parametrize("text", ["", "[]", '{"rows": []}', "{}", "7", '{"a": 1, "a": 2}'])
def test_a_file_with_nothing_to_compare_does_not_pass(cli, tmp_path, text):
    (path := tmp_path / "records.json").write_text(text)
    assert cli("replay", path).code == 2


def test_an_undetermined_row_of_the_first_release_is_no_damage(cli, tmp_path):
    row = {"line": 7, "outcome": "undetermined", "on": "2018-01-08", "value": None, "error": "why"}
    (path := tmp_path / "rows.jsonl").write_text(RELEASED.read_text("utf-8") + json.dumps(row))
    assert cli("replay", path)[::2] == (0, "12 same, 1 without an answer\n")


@pytest.mark.parametrize("more", [[], ["--problems"]])
@pytest.mark.parametrize("layout", ["as written", "reformatted"])
def test_a_row_that_was_deleted_is_missed(cli, example_book, quotes, tmp_path, more, layout):
    answers = tmp_path / "answers.json"
    cli("check", example_book, "valid_quote", quotes, "-o", answers, *more)
    assert cli("replay", answers).code == 0
    lines = answers.read_text("utf-8").splitlines(keepends=True)
    text = "".join(line for line in lines if '"outcome": "failed"' not in line)
    answers.write_text(text if layout == "as written" else json.dumps(json.loads(text)), "utf-8")
    code, _, err = cli("replay", answers)
    assert (code, "it counts 1 as failed, but holds 0" in err) == (2, True)


def test_another_version_of_the_calendars_is_named():
    record = stored(fwbrules.in_force("xetra", on="2021-01-08").evaluate("min_continuous_rate"))
    assert (record["holidays"], replay(record).notes) == (version("holidays"), ())
    named = f"those of holidays 0.1, and are now those of {version('holidays')}"
    assert named in replay(record | {"holidays": "0.1"}).notes[0]
    assert named in replay(record | {"holidays": "0.1", "value": "91"}).differences[-1]
