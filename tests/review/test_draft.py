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
    run, file = draft(name, *fwbrules.in_force(name, on="2026-03-02"))
    assert (run.code, run.err) == (0, "")
    assert file.read_text("utf-8").startswith("# yaml-language-server: $schema=file:")
    assert fwbrules.lint(name, file) == []
    found = cli("diff", name, "--with", file)
    assert (found.code, "No change in meaning." in found.out) == (0, True)
    assert "Remarks" not in found.out


def test_a_draft_restates_what_it_reads_and_the_book_later_repeals(cli, draft):
    _, file = draft("xetra", "min_quote_size", day="2019-12-02")
    assert "\n  quote_size_step:" in file.read_text("utf-8")
    assert fwbrules.lint("xetra", file) == []
    assert cli("diff", "xetra", "--with", file).code == 0
    assert draft("xetra", "max_spread")[0].code == 0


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
        ("max_spread", "soon", 2, "--effective must be"),
        ("quote_size_step", "2026-03-02", 3, "repealed"),
    ],
)
def test_a_refusal_writes_nothing(draft, rule, day, code, message):
    run, file = draft("xetra", rule, day=day)
    assert (run.code, message in run.err, file.exists()) == (code, True, False)
