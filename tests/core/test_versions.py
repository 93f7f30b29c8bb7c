import re
import shutil
from datetime import date
from pathlib import Path

import pytest

import fwbrules


def change(effective, **values):
    rules = ", ".join(f"{n}: {{title: T, cite: §1, value: {v}}}" for n, v in values.items())
    return f"source: text\neffective: {effective}\nrules: {{{rules}}}\n"


BASE = "a: {title: A, cite: §1, value: 1}\nb: {title: B, cite: §2, value: 1}"


def codes(result):
    return [caveat.code for caveat in result.caveats]


def test_a_repealed_or_not_yet_enacted_rule_is_not_in_force(example_book):
    book = fwbrules.load(example_book)
    with pytest.raises(fwbrules.NotInForce, match=r"repealed \(2024-03-01; Notice 7/24, no. 3\)"):
        book.on("2024-03-01").evaluate("phone_desk")
    with pytest.raises(fwbrules.NotInForce, match="not yet in force"):
        book.on("2024-02-29").evaluate("record_retention")
    assert str(book.on("2024-03-01").evaluate("record_retention").value) == "5 years"


def test_before_the_first_known_text_a_rule_is_undetermined(write_book):
    book = fwbrules.load(write_book(BASE, later=change("2025-01-01", c=1)))
    with pytest.raises(fwbrules.Undetermined, match="no known text"):
        book.on("2024-12-31").evaluate("c")
    with pytest.raises(fwbrules.Undetermined, match="covers the days from 2024-01-01"):
        book.on("2023-12-31")


def test_an_event_leaves_only_its_own_rules_open(write_book):
    staged = change("{event: waiver, not_before: 2024-06-01}", a=2)
    book = fwbrules.load(write_book(BASE, staged=staged))
    assert book.on("2024-05-31").evaluate("a").value == 1
    assert book.on("2024-06-01").evaluate("b").value == 1
    with pytest.raises(fwbrules.Undetermined, match="--event waiver=DATE"):
        book.on("2024-06-01").evaluate("a")
    for happened, first_day in (("2024-02-01", "2024-06-01"), ("2024-07-01", "2024-07-01")):
        days = ["2024-05-31", "2024-06-01", "2024-06-30", "2024-07-01"]
        values = [book.on(day, events={"waiver": happened}).evaluate("a").value for day in days]
        assert values == [2 if day >= first_day else 1 for day in days]
    with pytest.raises(fwbrules.InputError, match="no event 'wavier'"):
        book.on("2024-06-01", events={"wavier": "2024-06-01"})


def test_a_text_known_by_a_day_answers_earlier_only_if_there_is_no_other(write_book):
    book = fwbrules.load(write_book(BASE, found=change("{by: 2024-06-01}", a=2, c=3)))
    early, late = book.on("2024-05-31"), book.on("2024-06-01")
    assert (early.evaluate("a").value, codes(early.evaluate("a"))) == (1, [])
    assert (early.evaluate("c").value, codes(early.evaluate("c"))) == (3, ["start_unknown"])
    assert (late.evaluate("a").value, codes(late.evaluate("c"))) == (2, [])


def test_a_draft_gives_an_undated_book_no_first_day(tmp_path):
    text = change("2027-01-01", extra_rule=1).replace("source: text", "source: {title: Notice}")
    (draft := tmp_path / "draft.yaml").write_text(text)
    assert fwbrules.load("stuttgart", extra=draft).on("1999-01-01").on == date(1999, 1, 1)


def test_the_latest_verified_through_counts(write_book):
    checked = "source: text\neffective: 2024-01-01\nverified_through: 2031-06-30"
    book = fwbrules.load(write_book(BASE, checked=checked))
    assert codes(book.on("2031-06-30").evaluate("a")) == []
    assert codes(book.on("2031-07-01").evaluate("a")) == ["beyond_verified"]


def test_a_reading_marks_only_the_answers_that_pass_it():
    rates = dict.fromkeys(("continuous_rate", "auction_rate", "opening_auction_rate"), 95)
    rules = fwbrules.in_force("xetra", on="2021-01-08")
    assert codes(rules.evaluate("sponsor_requirements_met", **rates, volatility_rate=95)) == []
    without = rules.evaluate("sponsor_requirements_met", **rates, volatility_rate=None)
    assert codes(without) == ["inferred"]


def test_the_fingerprint_follows_the_content_in_force_and_nothing_else(write_book):
    def fingerprint(rules, on="2024-01-01", **files):
        return fwbrules.in_force(write_book(rules, **files), on=on).fingerprint

    first = fingerprint(BASE)
    reordered = "# a comment\nb: {value: 1, title: B, cite: §2}\na: {title: A, cite: §1, value: 1}"
    assert fingerprint(reordered, on="2024-05-05") == first
    assert fingerprint(BASE.replace("title: A", "title: Z"), inputs="n: {type: date}") == first
    assert fingerprint(BASE.replace("value: 1", "value: 2", 1)) != first
    assert fingerprint(BASE, later=change("2025-01-01", a=2, c=1)) == first
    assert fingerprint(BASE, on="2025-01-01") != first


def with_gaps(folder, gaps):
    with (folder / "book.yaml").open("a") as file:
        file.write(f"gaps: [{gaps}]\n")
    return fwbrules.load(folder)


def test_a_gap_without_an_end_rides_on_every_later_answer(write_book):
    book = with_gaps(write_book(BASE), "{from: 2025-01-01, note: Replaced.}")
    assert codes(book.on("2024-12-31").evaluate("a")) == []
    (caveat,) = book.on("2030-12-31").evaluate("a").caveats
    assert str(caveat) == "gap: from 2025-01-01: Replaced."


def test_a_gap_for_named_rules_rides_only_on_the_answers_that_read_them(write_book):
    rules = BASE + "\nc: {title: C, cite: §3, formula: a if x else b}"
    gap = "{from: 2024-03-01, to: 2024-03-31, rules: [a], note: Lost.}"
    book = with_gaps(write_book(rules, "x: {type: boolean}"), gap)
    days = ["2024-02-29", "2024-03-01", "2024-03-31", "2024-04-01"]
    assert [codes(book.on(day).evaluate("c", x=True)) for day in days] == [[], ["gap"], ["gap"], []]
    strict = book.on("2024-03-01", strict=True).bind("c")
    assert strict(x=False) == 1
    with pytest.raises(fwbrules.Undetermined, match="to 2024-03-31, for a: Lost"):
        strict(x=True)


def test_a_gap_cannot_name_an_unknown_rule(write_book):
    with pytest.raises(fwbrules.RulebookError, match=r"book.yaml:6: .* unknown rule 'z'"):
        with_gaps(write_book(BASE), "{from: 2024-03-01, rules: [z], note: Lost.}")


def test_the_origin_of_a_day_is_shown_and_leaves_the_rules_stated(write_book, cli):
    folder = write_book(
        BASE, later=change("2025-01-01", a=2) + "effective_note: Dated by Notice 3."
    )
    assert fwbrules.in_force(folder, on="2025-01-01")["a"].basis == "stated"
    assert "(Dated by Notice 3)" in cli("show", folder, "a", "--on", "2025-01-01").out


def test_a_book_that_was_never_verified_says_so_on_every_day(example_book, tmp_path):
    file = Path(shutil.copytree(example_book, tmp_path / "book")) / "book.yaml"
    file.write_text(re.sub(r"(verified_through:).*", r"\1 unknown", file.read_text("utf-8")))
    book = fwbrules.load(file.parent)
    for day in (book.first_day, "2099-01-02"):
        result = book.on(day).evaluate("min_size", tier=1, reference_price=20)
        assert "not verified for any day" in dict(result.caveats)["beyond_verified"]
