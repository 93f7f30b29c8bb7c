"""A diff shows every stage of a draft, and every version in which two copies differ."""

import json
import shutil

import pytest

import fwbrules


@pytest.fixture
def stage(tmp_path):
    def write(day, cap, adopted=False):
        file = tmp_path / f"from-{day}.yaml"
        rule = f"size_cap: {{title: Cap, cite: no. 1, stricter: higher, value: {cap} shares}}"
        head = f"source: {{title: Notice 9}}\neffective: {day}\nadopted: {str(adopted).lower()}"
        file.write_text(f"{head}\nrules:\n  {rule}\n", "utf-8")
        return "--with", file

    return write


@pytest.fixture
def older(example_book, tmp_path):
    def copy(*edits):
        folder = shutil.copytree(example_book, tmp_path / "older")
        for file in folder.iterdir():
            text = file.read_text("utf-8")
            for old, new in edits:
                text = text.replace(old, new)
            file.write_text(text, "utf-8")
        return "--against", folder

    return copy


def test_each_stage_has_its_own_day_and_figures(cli, example_book, stage):
    drafts = *stage("2024-06-03", 2000), *stage("2024-09-02", 3000)
    run = cli("diff", example_book, *drafts)
    first, second = run.out.split("Stage 1 of 2, from 2024-06-03")[1].split("Stage 2 of 2")
    assert "1500 shares → 2000 shares, stricter" in first
    assert "2000 shares → 3000 shares, stricter" in second
    data = json.loads(cli("diff", example_book, *drafts, "--format", "json").out)
    assert [(each["day"], each["details"][0]["new"]) for each in data["changes"]] == [
        ("2024-06-03", "2000 shares"),
        ("2024-09-02", "3000 shares"),
    ]
    assert (run.code, len(data["stages"])) == (1, 2)


def test_a_stage_that_undoes_the_first_hides_nothing(cli, example_book, stage):
    run = cli("diff", example_book, *stage("2024-06-03", 2000), *stage("2024-09-02", 1500))
    assert run.code == 1
    assert "1500 shares → 2000 shares, stricter" in run.out
    assert "2000 shares → 1500 shares, looser" in run.out


@pytest.mark.parametrize("first", ["2024-05-02", "2024-10-01"])
def test_two_versions_show_the_stages_between_them(example_book, stage, first):
    files = stage("2024-06-03", 2000)[1], stage("2024-09-02", 3000)[1]
    old = fwbrules.in_force(example_book, on=first)
    found = fwbrules.diff(old, fwbrules.load(example_book, files).on("2024-10-01"))
    (change,) = found
    assert [(str(each.day), str(each.details[0])) for each in change.stages] == [
        ("2024-06-03", "1500 shares → 2000 shares, stricter"),
        ("2024-09-02", "2000 shares → 3000 shares, stricter"),
    ]
    assert "From 2024-06-03:\n    1500 shares → 2000 shares" in str(found)
    assert "Taken together:\n    1500 shares → 3000 shares" in str(found)


def test_impact_asks_for_the_day_if_its_rule_changes_in_stages(cli, example_book, stage, tmp_path):
    (rows := tmp_path / "rows.csv").write_text("tier,reference_price\n1,1.00\n", "utf-8")
    asked = *stage("2024-06-03", 2000), *stage("2024-09-02", 3000), "--rule", "min_size"
    run = cli("diff", example_book, *asked, "--impact", rows)
    assert (run.code, "changes on 2024-06-03 and 2024-09-02" in run.err) == (2, True)
    assert "→ 2000 shares" in cli("diff", example_book, "2024-06-03", *asked, "--impact", rows).out


def test_every_version_that_differs_is_shown(cli, example_book, older):
    against = older(("[1 %, 2.5 %]", "[1 %, 3 %]"), ("5 years", "4 years"))
    run = cli("diff", example_book, *against)
    first, second = run.out.split("The version from 2023-01-02")[1].split("The version from 2024")
    assert "3 % → 2.5 %" in first and "4 years → 5 years" in second
    assert (run.code, run.err) == (1, "")


def test_a_difference_that_carries_over_is_told_once(cli, example_book, older):
    out = cli("diff", example_book, *older(("1500 shares", "1400 shares"))).out
    assert out.count("1400 shares → 1500 shares") == 1
    assert "From 2024-03-01: the copies still differ as before." in out


def test_a_copy_that_begins_on_another_day_is_a_finding(cli, example_book, older):
    assert cli("diff", example_book, *older(("2023-01-02", "2023-02-01"))).code == 1


def test_an_adopted_change_is_no_draft(cli, example_book, stage):
    adopted = stage("2024-06-03", 2000, adopted=True)
    memo = cli("diff", example_book, *adopted).out
    assert "Notice 9, adopted from outside the book" in memo and "draft" not in memo
    history = cli("history", example_book, "size_cap", *adopted).out
    assert "From 2024-06-03 (adopted)" in history and "draft" not in history


def test_an_adopted_change_stands_on_both_sides(cli, example_book, stage):
    adopted = stage("2024-06-03", 2000, adopted=True)
    assert cli("diff", example_book, "2024-07-01", "2024-08-01", *adopted).code == 0
    memo = cli("diff", example_book, *adopted, *stage("2024-09-02", 3000)).out
    assert "2000 shares → 3000 shares" in memo and "1500" not in memo
    assert "Caveat, draft: Notice 9 is a draft, not law" in memo


def test_an_undated_draft_is_a_stage_of_its_own(cli, example_book, stage):
    drafts = *stage("2024-06-03", 2000), *stage("unknown", 3000)
    first, second = cli("diff", example_book, *drafts).out.split("Stage 2 of 2, undated")
    assert "1500 shares → 2000 shares" in first and "2000 shares → 3000 shares" in second
    history = cli("history", example_book, "size_cap", *drafts).out
    assert "1500 shares → 2000 shares" in history and "2000 shares → 3000 shares" in history


def test_a_draft_from_before_the_book_is_overtaken_by_it(cli, example_book, stage):
    run = cli("diff", example_book, *stage("2020-01-02", 2000))
    assert (run.code, "only until Quoting Handbook changes it" in run.err) == (0, True)
