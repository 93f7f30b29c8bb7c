"""What `limits` gives a quoting engine, and what it says has changed overnight."""

import json
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
T7, NEXT, TICKS = (EXAMPLES / f"t7-{name}.csv" for name in ("instruments", "next-week", "ticks"))


@pytest.fixture
def limits(cli):
    def limits(*arguments):
        done = cli("limits", *arguments, "--format", "json")
        assert done.out, done.err
        return done.code, json.loads(done.out)

    return limits


@pytest.fixture
def altered(tmp_path):
    def altered(old, new, file=T7):
        assert old in file.read_text()
        (path := tmp_path / "t7.csv").write_text(file.read_text().replace(old, new))
        return path

    return altered


def by_isin(found):
    return {row["isin"]: row for row in found["instruments"]}


def changes(found):
    return [(c["isin"][-2:], c["change"], c["what"], c["old"], c["new"]) for c in found["changes"]]


def test_a_spread_comes_as_a_number_and_a_unit(limits):
    rows = by_isin(limits(T7)[1])
    spreads = [
        (rows[isin]["max_spread"], rows[isin]["max_spread_number"], rows[isin]["max_spread_unit"])
        for isin in ("DE000EXAMP28", "DE000EXAMP36", "DE000EXAMP69")
    ]
    assert spreads == [("3 %", "3", "%"), ("0.32 EUR", "0.32", "EUR"), (None, None, None)]
    assert rows["DE000EXAMP28"]["max_size_divergence"] == "50 %"


@pytest.mark.parametrize(("day", "sponsors"), [("31.10.2025", "3 %"), ("03.11.2025", "6 %")])
def test_the_stressed_spread_follows_the_role_and_the_day(limits, altered, day, sponsors):
    rows = by_isin(limits(altered("30.07.2021", day), "--member", "XYZFR")[1])
    sponsored, made = rows["DE000EXAMP28"], rows["DE000EXAMP51"]
    assert (sponsored["stressed_for"], sponsored["stressed_spread"]) == ("sponsor", sponsors)
    assert (made["stressed_for"], made["stressed_spread_number"]) == ("market_maker", "4")


def test_the_counts_keep_the_undetermined_apart(limits):
    status, found = limits(T7, "--member", "XYZFR", "--strict")  # the Market Maker's is a reading
    counts = {"with_limits": 3, "without_limits": 0, "undetermined": 1, "error": 0}
    assert (status, found["counts"]) == (3, counts)


def test_a_draft_marks_just_the_limits_that_it_gives(limits, altered):
    file, draft = altered("30.07.2021", "03.03.2026"), EXAMPLES / "draft-circular.yaml"
    rows = by_isin(limits(file, "--with", draft, "--closes", EXAMPLES / "closes.csv")[1])
    assert rows["DE000EXAMP28"]["max_spread"] == "2.5 %"
    assert ["draft" in rows[i]["caveats"] for i in ("DE000EXAMP28", "IE000EXAMP77")] == [
        True,
        False,
    ]


def test_an_audit_under_a_draft_marks_its_findings(cli, altered):
    file, draft = altered("30.07.2021", "03.03.2026"), EXAMPLES / "draft-circular.yaml"
    found = json.loads(cli("audit", file, "--with", draft, "--format", "json").out)
    assert {"draft" in each["caveats"] for each in found["findings"]} == {True}


def test_against_lists_what_changed_for_a_member(limits):
    status, found = limits(NEXT, "--against", T7, "--member", "XYZFR")
    assert (status, changes(found)) == (
        1,
        [
            ("28", "changed", "min_quote_size", "349", "341"),
            ("51", "changed", "stressed_spread", "4 %", "2 %"),
            ("51", "changed", "member_roles", "market_maker", "sponsor market_maker"),
            ("77", "removed", "mandate", "spread 1.5 %, size 1000", ""),
        ],
    )
    assert list(found["counts"].values()) == [2, 0, 1, 0, 1]


def test_another_members_changes_and_another_spelling_are_no_change(limits, altered):
    file = altered(
        "EX3;ABCFR#;0.32;;1429", "EX3;ABCFR#;0.32;;1500", altered(";;3;349", ";;3.0;349")
    )
    assert limits(file, "--against", T7, "--member", "XYZFR")[0] == 0
    assert changes(limits(file, "--against", T7)[1]) == [
        ("36", "changed", "min_quote_size", "1429", "1500")
    ]


def test_a_first_and_a_last_mandate_are_changes(limits, altered):
    file = altered("EX6;;", "EX6;NEWFR#;")
    assert changes(limits(file, "--against", T7, "--member", "NEWFR")[1])[0][1] == "added"
    assert changes(limits(T7, "--against", file, "--member", "NEWFR")[1])[0][1] == "removed"


def test_an_unreadable_row_is_not_taken_for_a_mandate_that_ended(limits, altered):
    status, found = limits(altered(";349;", ";many;"), "--against", T7, "--member", "XYZFR")
    assert (status, [change[:2] for change in changes(found)]) == (2, [("28", "undetermined")])


def test_a_changed_tick_is_listed(limits, altered):
    file = altered("20;0.02;50;0.05;100;0.1;", "20;0.05;50;0.05;100;0.1;", TICKS)
    assert changes(limits(file, "--against", TICKS)[1]) == [
        ("28", "changed", "ticks", "0.02 at a price of 20", "0.05 at a price of 20")
    ]


def test_the_old_file_may_be_saved_limits(cli, limits, tmp_path):
    cli("limits", T7, "--member", "XYZFR", "-o", tmp_path / "old.csv")
    _, found = limits(NEXT, "--against", tmp_path / "old.csv", "--member", "XYZFR")
    assert [change[:2] for change in changes(found)] == [("28", "changed"), ("77", "removed")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((T7, "--against", NEXT), "--against takes the older one"),
        ((NEXT, "--against", T7, "--member", "XYZF"), "did you mean XYZFR"),
    ],
)
def test_a_comparison_that_cannot_be_meant_is_refused(cli, arguments, message):
    done = cli("limits", *arguments)
    assert (done.code, message in done.err) == (2, True)
