"""Who must do what: roles in a book, the register of duties, and `--role` on diff and history."""

import csv
import io
import json

import pytest

import fwbrules

BOOKS = ["xetra", "fwb", "stuttgart", "mifid"]
BOOK = """\
title: Desk
verified_through: 2030-01-01
roles:
  trader: {title: Trader}
  head: {title: Head of desk, includes: trader}
  clerk: {title: Clerk}
inputs:
  size: {title: Size, type: number}
"""
FIRST = """\
source: {title: Handbook}
effective: 2024-01-01
rules:
  base: {title: Base, cite: §1, binds: clerk, value: 5}
  factor: {title: Factor, cite: §1, value: 2}
  within: {title: Size is allowed, cite: §2, binds: trader, formula: size <= base * factor}
  review: {title: Review, cite: §3, binds: [head], duty: Reviews the day.}
  conduct: {title: Conduct, cite: §4, duty: Behaves.}
"""


def change(*rules):
    return "source: {title: Notice}\neffective: 2024-06-01\nrules:\n  " + "\n  ".join(rules)


@pytest.fixture
def desk(tmp_path):
    def write(later=None, book=BOOK):
        files = {"book": book, "1": FIRST} | ({"2": later} if later else {})
        for name, text in files.items():
            (tmp_path / f"{name}.yaml").write_text(text, encoding="utf-8")
        return tmp_path

    return write


def register(cli, *arguments):
    rows = csv.DictReader(io.StringIO(cli("list", *arguments, "--format", "csv").out))
    assert rows.fieldnames[:4] == ["rule", "kind", "title", "citation"]
    return {row["rule"]: row for row in rows}


@pytest.mark.parametrize(
    ("role", "expected"),
    [
        ("trader", "base factor within conduct"),
        ("head", "base factor within review conduct"),
        ("clerk", "base conduct"),
    ],
)
def test_a_role_has_its_own_rules_those_it_includes_and_all_beneath(cli, desk, role, expected):
    assert list(register(cli, desk(), "--role", role)) == expected.split()


def test_a_change_beneath_a_duty_stays_in_the_diff_and_history_of_its_role(cli, desk):
    book = desk(
        change("base: {title: Base, cite: §1, value: 4}", "review: {title: R, cite: §3, duty: No.}")
    )
    for role, names in {"trader": ["base"], "head": ["base", "review"], "clerk": ["base"]}.items():
        only = "--role", role, "--format", "json"
        changes = json.loads(cli("diff", book, "2024-05-31", "2024-06-01", *only).out)["changes"]
        assert [each["rule"] for each in changes] == names
        assert json.loads(cli("history", book, *only).out)["amendments"][-1]["rules"] == names
    row = register(cli, book)["within"]
    assert (row["since"], row["last_change"]) == ("2024-01-01", "2024-06-01")


def test_a_rule_that_binds_others_keeps_its_fingerprint_and_is_told_to_both(cli, desk):
    book = desk(change("review: {title: Review, cite: §3, binds: clerk, duty: Reviews the day.}"))
    for role in ("head", "clerk"):
        told = cli("diff", book, "2024-05-31", "2024-06-01", "--role", role).out
        assert "binds others than before: Head of desk → Clerk" in told
    assert "review" not in register(cli, book, "--role", "head")
    assert "review" in register(cli, book, "--role", "head", "--on", "2024-05-31")
    stated = fwbrules.load(book).on("2024-01-01").fingerprint
    (book / "1.yaml").write_text(FIRST.replace("binds: trader, ", ""), encoding="utf-8")
    assert fwbrules.load(book).on("2024-01-01").fingerprint == stated


@pytest.mark.parametrize(
    ("later", "book", "fault"),
    [
        (change("a: {title: A, cite: §1, binds: tradr, value: 1}"), BOOK, "2.yaml:4: unknown role"),
        (None, BOOK.replace("includes: trader", "includes: [x]"), "book.yaml:5: unknown role 'x'"),
        (None, BOOK.replace("includes: trader", "includes: head"), "'head' includes itself"),
        (change("a: {title: A, cite: §1, binds: {a: b}, value: 1}"), BOOK, "2.yaml:4: "),
    ],
)
def test_lint_names_a_faulty_role(desk, later, book, fault):
    (found,) = fwbrules.lint(desk(later, book))
    assert fault in str(found)


@pytest.mark.parametrize("book", BOOKS)
def test_every_shipped_rule_binds_someone_and_the_list_fits_100_columns(cli, book):
    assert [name for name, row in register(cli, book).items() if not row["binds"]] == []
    assert max(map(len, cli("list", book).out.splitlines())) <= 100


def test_the_register_has_the_figure_its_day_and_whether_it_is_computed(cli):
    rows = register(cli, "xetra", "--role", "sponsor", "--on", "2021-01-08")
    assert rows["min_market_maker_rate"]["in_words"] == "50 %"
    assert "unknown\nOtherwise:\n• if " in rows["min_quote_volume"]["in_words"]
    assert "7500 EUR" in rows["min_quote_volume"]["in_words"]
    assert rows["min_quote_volume"]["since"] == "2020-02-04"
    computable = {"sponsor_quoting": "no", "max_spread": "partly", "valid_sponsor_quote": "yes"}
    assert {name: rows[name]["computable"] for name in computable} == computable
    assert "inferred" in rows["market_maker_spread_limit"]["caveats"]
    others = register(cli, "xetra", "--role", "market_maker")
    assert {"max_spread", "liquidity_class"} <= others.keys()
    assert not {"min_quote_size", "single_rating", "sponsor_quoting"} & others.keys()


def test_the_register_names_the_readings_of_single_cases_by_title(cli):
    rows = register(cli, "mifid")
    assert (
        "“The prices are competitive”: The text names no" in rows["competitive_prices"]["caveats"]
    )
    assert "at least half" in rows["agreement_required"]["caveats"]
    assert "_" not in "".join(row["caveats"] + row["in_words"] for row in rows.values())


def test_only_a_text_of_unknown_start_may_be_older(cli):
    assert register(cli, "mifid")["min_daily_presence"]["caveats"] == ""
    assert "may be older" in register(cli, "xetra")["min_market_maker_rate"]["caveats"]


def test_the_rows_of_a_table_stand_under_their_case(cli):
    lines = register(cli, "mifid")["counted_orders"]["in_words"].splitlines()
    below = lines[lines.index("If the kind of message is modify:") + 1 :]
    assert below[1] == "• if the type of order is quote: 4"
    assert below[4] == "• if the type of order is anything else: unknown"


def test_a_grid_has_a_line_for_each_row(cli):
    lines = register(cli, "mifid")["tick_size"]["in_words"].splitlines()
    assert len(lines) == 2 + 19
    assert "≥ 50000 EUR and the liquidity band is 1: 500 EUR; if 2: 200 EUR; " in lines[2]


def test_a_topic_and_words_narrow_the_list(cli):
    found = register(cli, "xetra", "--topic", "duties", "--search", "FLAG §80")
    assert list(found) == ["market_maker_flagging"]
    assert register(cli, "xetra", "--search", "zebra") == {}
    assert "it has: Quote parameters" in cli("list", "xetra", "--topic", "zebra").err
    assert "it has: market_maker, sponsor" in cli("list", "xetra", "--role", "zebra").err
