"""Obligations as part of a book: how they load, change and migrate."""

import re
import shutil
from pathlib import Path

import pytest

import fwbrules
from fwbrules import RulebookError

ROOT = Path(__file__).parents[2]
SCHEME = "examples/scheme/book"
RESTATED = "obligations: {sponsor: {title: Quoting, cite: no. 1, valid: valid_market_maker_quote}}"


@pytest.fixture
def drafted(tmp_path):
    def load(text, book="xetra", effective="2026-06-01"):
        draft = tmp_path / "draft.yaml"
        draft.write_text(f"source: {{title: Notice}}\neffective: {effective}\n{text}\n", "utf-8")
        return fwbrules.load(book, extra=[draft])

    return load


def test_an_obligation_is_restated_whole_and_moves_the_fingerprint(drafted):
    book = drafted(RESTATED)
    before, after = book.on("2026-05-31"), book.on("2026-06-01")
    assert before.obligations["sponsor"].valid == "valid_sponsor_quote"
    assert after.obligations["sponsor"].valid == "valid_market_maker_quote"
    assert after.obligations["sponsor"].counts is None
    assert after.obligations["sponsor"].binds == ("sponsor",)
    assert before.fingerprint != after.fingerprint
    assert [str(each.day) for each in book.history("sponsor")] == ["2019-11-01", "2026-06-01"]


def test_an_obligation_can_be_repealed(drafted):
    book = drafted("repeals: {liquidity_scheme: no. 1}", SCHEME)
    assert list(book.on("2026-05-31").obligations) == ["liquidity_scheme"]
    assert not book.on("2026-06-01").obligations


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("valid: valid_qoute", "unknown rule 'valid_qoute'; did you mean 'valid_quote'"),
        ("counts: valid_quote", "lacks 'valid'"),
        ("valid: valid_quote, binds: boss", "unknown role 'boss'"),
        ("valid: valid_quote, day: {inputs: {presence: rate}}", "unknown figure 'rate'"),
        ("valid: valid_quote, day: {inputs: {presense: quoting_time}}", "input 'presense'"),
        ("valid: valid_quote, month: {inputs: {good_days: {count: day_met}}}", "answer of the day"),
        ("valid: valid_quote, month: {inputs: {turnover: {max: quoting_time}}}", "key 'max'"),
    ],
)
def test_a_fault_is_named_with_its_line(drafted, keys, message):
    with pytest.raises(RulebookError, match=rf"draft.yaml:4: .*{re.escape(message)}"):
        drafted(f"obligations:\n  other: {{title: Other, cite: no. 1, {keys}}}", SCHEME)


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_copy_of_an_earlier_release_is_measured_as_the_shipped_book(tmp_path, release):
    pytest.importorskip("polars")
    copy = Path(shutil.copytree(ROOT / "rulebooks/xetra", tmp_path / "xetra"))
    (copy / "pages.yaml").unlink()
    next(copy.rglob("*-obligations.yaml")).unlink()
    dropped = [r"^measuring:\n(  .*\n)+", r"^pages: .*\n"]
    if release == "0.1.0":  # no timetable, no rule on excused time, and no roles
        for name in ("*-timetable.yaml", "*-opening-call.yaml"):
            next(copy.rglob(name)).unlink()
        dropped += [r"^  excused_time_left_out:\n(    .*\n)+", r"^  trading_day: .*\n"]
        dropped += [r"^roles:\n(  .*\n)+", r"^ *binds: .*\n"]
    for file in copy.rglob("*.yaml"):
        file.write_text(re.sub("|".join(dropped), "", file.read_text("utf-8"), flags=re.M), "utf-8")
    logs = "examples/logs/quotes.csv", "examples/logs/instruments.csv"
    old, new = (fwbrules.frames.measure(*logs, book=book).frame() for book in (copy, "xetra"))
    assert old.drop("fingerprint").equals(new.drop("fingerprint"))
    assert fwbrules.load(copy).on("2025-12-01").evaluate("opening_call_start").text == "08:55"

    # A firm's own file may restate an obligation that the copy is given on loading.
    fees = ROOT / "examples/fees-at-stake.yaml"
    (other := tmp_path / "other.yaml").write_text(
        fees.read_text("utf-8").replace("{sum: passive_value}", "{mean: passive_value}"), "utf-8"
    )
    first, second = (fwbrules.load(copy, extra=[file]).on("2021-03-01") for file in (fees, other))
    assert list(first.obligations) == ["sponsor", "market_maker"]
    assert first.fingerprint != second.fingerprint


def test_a_stored_pack_keeps_its_fingerprint():
    rules = fwbrules.in_force(ROOT / "tests/replay/0.2.0/measure/book.fwbook", on="2021-03-01")
    assert (list(rules.obligations), rules.fingerprint) == (
        ["sponsor", "market_maker"],
        "8e2e93307b0464d6",
    )
