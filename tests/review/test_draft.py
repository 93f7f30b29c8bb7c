import json

import pytest

import fwbrules
from fwbrules.loading.files import shipped_books


@pytest.fixture
def draft(cli, tmp_path):
    def run(book, *rules, day="2026-03-02", source="Circular 1/26"):
        file = tmp_path / "circular.yaml"
        return cli("draft", book, *rules, "--effective", day, "--source", source, "-o", file), file

    return run


@pytest.mark.parametrize("name", shipped_books())
def test_an_untouched_draft_of_every_rule_lints_clean_and_changes_nothing(cli, draft, name):
    rules = fwbrules.in_force(name, on="2026-03-02")
    run, file = draft(name, *rules, *rules.obligations)
    assert (run.code, "warning" in run.err) == (0, False)
    assert fwbrules.lint(name, file) == []
    found = cli("diff", name, "--with", file)
    assert (found.code, "No change in meaning." in found.out) == (0, True)
    assert "Remarks" not in found.out


def test_the_schema_line_names_a_file_beside_the_draft_and_replaces_none(draft):
    _, file = draft("xetra", "max_spread")
    first_line = file.read_text("utf-8").splitlines()[0]
    assert first_line == "# yaml-language-server: $schema=./fwbrules.schema.json"
    schema = file.with_name("fwbrules.schema.json")
    assert "$schema" in json.loads(schema.read_text("utf-8"))
    schema.write_text("{}", "utf-8")
    assert draft("xetra", "min_quote_volume")[0].code == 0
    assert schema.read_text("utf-8") == "{}"


def test_a_draft_from_before_an_amendment_is_warned_of(draft):
    run, _ = draft("xetra", "min_quote_size", day="2019-12-02")
    assert "changes min_quote_size from 2020-02-04, and this draft applies only until" in run.err


def test_a_reading_stays_a_reading(draft):
    _, file = draft("xetra", "max_spread", day="2019-12-02")
    old, new = (fwbrules.load("xetra", extra).on("2019-12-02") for extra in ((), file))
    assert (new["max_spread"].basis, new["max_spread"].note) == ("inferred", old["max_spread"].note)


def test_an_edit_is_the_diff_and_is_never_overwritten(cli, draft):
    title = 'Circular: "7" #ü'
    draft("xetra", "quote_size_cap")
    _, file = draft("xetra", "max_spread", "min_quote_volume", source=title)
    edited = file.read_text("utf-8").replace("[2 %,      3 %, ", "[2 %,      2.5 %, ")
    file.write_text(edited, "utf-8")
    assert cli("lint", "xetra", "--with", file).code == 0
    memo = cli("diff", "xetra", "--with", file).out
    assert "1 rule is changed" in memo and "3 % → 2.5 %, stricter" in memo and title in memo
    again, _ = draft("xetra", "max_spread")
    assert (again.code, "holds other work" in again.err) == (2, True)
    assert file.read_text("utf-8") == edited


@pytest.mark.parametrize(
    "rules",
    [
        "a: {title: A, cite: §1,\n   formula: x *\n    2}",
        "a:\n        title: A\n        cite: §1\n        cases:\n        - value: 1\n# b\n\n"
        "b: {title: B, cite: §2, formula: x}",
    ],
)
def test_any_layout_is_copied(draft, write_book, rules):
    book = write_book(rules, "x: {title: X, unit: EUR}")
    _, file = draft(book, "a")
    sides = (fwbrules.load(book, extra).on("2026-03-02") for extra in ((), file))
    assert not fwbrules.diff(*sides)


@pytest.mark.parametrize(
    ("rule", "day", "code", "message"),
    [
        ("max_sprad", "2026-03-02", 2, "did you mean 'max_spread'"),
        ("sponser", "2026-03-02", 2, "did you mean 'sponsor'"),
        ("max_spread", "soon", 2, "--effective must be"),
        ("quote_size_step", "2026-03-02", 3, "repealed"),
    ],
)
def test_a_refusal_writes_nothing(draft, rule, day, code, message):
    run, file = draft("xetra", rule, day=day)
    assert (run.code, message in run.err, file.exists()) == (code, True, False)
