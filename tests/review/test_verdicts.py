"""`verdict` and `dated_by` in a diff, a history, `show` and `lint`."""

import json

import pytest

import fwbrules

INPUTS = "x: {title: Ratio, unit: EUR}"
DATES = "sent: {title: Day of sending, type: date}\ngot: {title: Day of receipt, type: date}"


@pytest.fixture
def amended(write_book):
    def write(old, new, inputs=INPUTS):
        notice = f"source: text\neffective: 2024-06-01\nrules:\n  a: {{title: A, cite: §2, {new}}}"
        return write_book(f"a: {{title: A, cite: §1, {old}}}", inputs, notice=notice)

    return write


def memo(folder):
    book = fwbrules.load(folder)
    return fwbrules.diff(book.on("2024-05-31"), book.on("2024-06-01"))


@pytest.mark.parametrize(
    ("verdict", "more", "said"),
    [
        ("met", "all_of: {a: x > 1, b: x < 9}", "Stricter: A (harder to meet)"),
        ("breach", "all_of: {a: x > 1, b: x < 9}", "Looser: A (fewer cases are a breach)"),
        ("breach", "all_of: {a: x > 1}, unless: x < 0", "Stricter: A (more cases are a breach)"),
        ("none", "all_of: {a: x > 1, b: x < 9}", "Changed: A (it holds in fewer cases)"),
    ],
)
def test_the_direction_of_a_condition_follows_the_verdict(amended, verdict, more, said):
    assert f"- {said}\n" in str(memo(amended(f"verdict: {verdict}, all_of: {{a: x > 1}}", more)))


@pytest.mark.parametrize(
    ("verdict", "effect"), [("met", "looser"), ("breach", "stricter"), ("none", None)]
)
def test_a_no_that_becomes_a_yes_follows_the_verdict(amended, verdict, effect):
    table = "table: {{rows: x, values: {{from {}: true, otherwise: false}}}}".format
    (change,) = memo(amended(f"verdict: {verdict}, {table(5)}", table(3)))
    assert [detail.effect for detail in change.details] == [effect]


def test_another_verdict_is_a_change_in_meaning(cli, amended):
    book = amended("formula: x > 1", "verdict: breach, formula: x > 1")
    (change,) = found = memo(book)
    assert [(d.subject, d.old, d.new) for d in change.details] == [("verdict", "met", "breach")]
    assert "After: Yes means a breach." in str(found) and "No case" not in str(found)
    assert "After: Yes means a breach." in cli("history", book, "a").out
    assert "Yes means a breach." in cli("show", book, "a").out
    assert json.loads(cli("show", book, "a", "--format", "json").out)["verdict"] == "breach"


def test_a_dated_rule_says_so_and_has_a_witness(cli, amended):
    text = "dated_by: sent, formula: 'after(sent, wait)'"
    book = amended(text, text.replace("wait", "longer"), DATES.splitlines()[0])
    (book / "periods.yaml").write_text(
        "source: text\neffective: 2024-01-01\nrules:\n"
        "  wait: {title: Wait, cite: §3, value: 1 day}\n"
        "  longer: {title: Longer wait, cite: §3, value: 2 days}",
        "utf-8",
    )
    (change,) = memo(book)
    assert "error" not in (change.witness.old, change.witness.new)
    assert "in force on this day applies: “Day of sending”" in cli("history", book, "a").out
    assert "Dated by sent" in cli("show", book, "a").out


def test_another_dating_is_a_change_and_a_fault(amended):
    book = amended(
        "dated_by: sent, formula: got > sent", "dated_by: got, formula: got > sent", DATES
    )
    (change,) = memo(book)
    assert [(d.subject, d.old, d.new) for d in change.details] == [("dated_by", "sent", "got")]
    (fault,) = fwbrules.lint(book)
    assert fault.message.startswith("a is dated by got, but by sent at ")


def test_a_verdict_needs_a_yes_or_no(write_book):
    (fault,) = fwbrules.lint(
        write_book("a: {title: A, cite: §1, verdict: met, formula: x}", INPUTS)
    )
    assert fault.message == "a has a verdict, which is for a yes/no rule, but gives EUR"
