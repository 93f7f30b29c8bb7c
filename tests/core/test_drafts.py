"""Changes laid on top of a book: their order, their caveat, and what they may vouch for."""

import pickle
from datetime import date
from pathlib import Path

import pytest

import fwbrules

CIRCULAR = Path(__file__).parents[2] / "examples/draft-circular.yaml"
INSTRUMENT = {"liquidity_class": 2, "reference_price": "21.50"}
QUOTE = {"bid": "21.20", "ask": "21.80", "bid_size": 400, "ask_size": 400}
FACTOR = "sponsor_stress_factor"


def codes(answer):
    return sorted(caveat.code for caveat in answer.caveats)


@pytest.fixture
def laid_on_xetra(tmp_path):
    """Loads `xetra` with one change for each `(effective, stress factor, further keys)`."""

    def load(*changes):
        paths = []
        for number, (effective, factor, keys) in enumerate(changes):
            paths.append(tmp_path / f"change-{number}.yaml")
            paths[-1].write_text(
                f"source: {{title: Notice {number}}}\neffective: {effective}\n{keys}\n"
                f"rules: {{{FACTOR}: {{title: Factor, cite: no. 1, value: {factor}}}}}\n"
            )
        return fwbrules.load("xetra", extra=paths)

    return load


def test_a_draft_marks_just_the_answers_that_read_its_text():
    rules = fwbrules.load("xetra", CIRCULAR).on("2026-03-02")
    for _ in range(105):  # the last ones are compiled
        result = rules.evaluate("valid_sponsor_quote", **INSTRUMENT, **QUOTE)
        assert codes(result) == ["beyond_verified", "draft"]
    assert "draft: Circular 900/26 (invented) is a draft, not law" in map(str, result.caveats)
    published = {"max_spread": "3 %", "min_quote_size": 349}
    assert codes(rules.evaluate("valid_sponsor_quote", **published, **QUOTE)) == ["beyond_verified"]
    assert codes(rules.evaluate("min_continuous_rate")) == ["beyond_verified"]


def test_a_failure_names_a_draft_only_if_its_condition_read_it(laid_on_xetra):
    rules = laid_on_xetra(("2021-01-04", 3, "")).on("2021-01-08")
    quote = QUOTE | {"ask": "24", "bid_size": 300, "stressed_market": True}
    for _ in range(105):
        failures = rules.evaluate("valid_sponsor_quote", **INSTRUMENT, **quote).failures
        assert {failure.name: failure.drafts for failure in failures} == {
            "spread": ("Notice 0",),
            "bid_size": (),
        }
    spread = next(failure for failure in failures if failure.name == "spread")
    assert spread.citation.endswith("Guide §4.2, under the draft Notice 0")


def test_strict_lets_a_draft_pass(laid_on_xetra):
    rules = laid_on_xetra(("2021-01-04", 3, "")).on("2021-01-08", strict=True)
    assert codes(rules.evaluate(FACTOR)) == ["draft"]
    assert rules.bind(FACTOR)() == 3


def test_a_bound_function_tells_its_caveats_and_fingerprint():
    rules = fwbrules.load("xetra", CIRCULAR).on("2031-01-02")
    bound = rules.bind("valid_sponsor_quote", **INSTRUMENT)
    assert set(rules.evaluate("valid_sponsor_quote", **INSTRUMENT, **QUOTE).caveats) <= set(
        bound.caveats
    )
    assert bound.fingerprint == rules.fingerprint
    published = rules.bind("valid_sponsor_quote", max_spread="3 %", min_quote_size=349)
    assert codes(published) == ["beyond_verified"]


def test_a_repeal_by_a_draft_says_so(tmp_path):
    text = f"source: {{title: Plan}}\neffective: 2021-01-04\nrepeals: {{{FACTOR}: no. 1}}"
    (draft := tmp_path / "plan.yaml").write_text(text)
    with pytest.raises(fwbrules.NotInForce, match="this is a draft, not law"):
        fwbrules.load("xetra", draft).on("2021-01-08").evaluate(FACTOR)


@pytest.mark.parametrize("keys", ["", "adopted: true"])
def test_the_later_text_wins_whoever_wrote_it(laid_on_xetra, keys):
    book = laid_on_xetra(("2024-01-02", 3, keys))
    assert [book.on(day).evaluate(FACTOR).value for day in ("2025-11-02", "2025-11-03")] == [3, 2]
    assert codes(book.on("2025-11-03").evaluate(FACTOR)) == []
    ((rule, change, later),) = book.overtaken()
    assert (rule, change.source.title) == (FACTOR, "Notice 0")
    assert later.source.title == "Xetra Circular 049/25"


def test_on_one_day_a_draft_wins_over_an_adopted_change_and_that_over_the_book(laid_on_xetra):
    book = laid_on_xetra(("2025-11-03", 4, ""), ("2025-11-03", 3, "adopted: true"))
    books = book, book.without_drafts(), book.own()
    assert [each.on("2025-11-03").evaluate(FACTOR).value for each in books] == [4, 3, 2]
    assert not list(book.overtaken())


def test_a_draft_without_a_day_comes_after_every_text(laid_on_xetra):
    result = laid_on_xetra(("unknown", 3, "")).on("2025-11-03").evaluate(FACTOR)
    assert (result.value, codes(result)) == (3, ["draft", "start_unknown"])


def test_an_adopted_change_is_law_and_is_named(laid_on_xetra):
    result = laid_on_xetra(("2021-01-04", 3, "adopted: true")).on("2021-01-08").evaluate(FACTOR)
    assert (result.value, result.caveats) == (3, ())
    assert result.to_dict()["adopted"] == ["Notice 0"]
    assert "Adopted on top of the book: Notice 0" in result.explain()


@pytest.mark.parametrize("keys", ["", "adopted: true", "verified_by: Compliance"])
def test_the_day_of_a_change_covers_only_its_own_rules(laid_on_xetra, keys):
    book = laid_on_xetra(("2026-01-02", 3, f"verified_through: 2099-12-31\n{keys}"))
    assert (book.verified_through, book.verified_by) == (date(2025, 12, 1), None)
    rules = book.on("2031-01-02", strict=True)
    assert rules.evaluate(FACTOR).value == 3
    assert codes(rules) == ["beyond_verified"]
    for ask in (rules.evaluate, lambda rule: rules.bind(rule)()):
        with pytest.raises(fwbrules.Undetermined, match="verified through 2025-12-01"):
            ask("min_continuous_rate")
    assert "beyond_verified" in codes(book.on("2100-01-04").evaluate(FACTOR))


def test_an_adopted_change_that_names_its_checker_moves_the_books_day(laid_on_xetra):
    keys = "adopted: true\nverified_through: 2031-01-02\nverified_by: Compliance"
    book = laid_on_xetra(("2026-01-02", 3, keys))
    record = book.on("2031-01-02", strict=True).evaluate("min_continuous_rate").to_dict()
    assert (record["verified_through"], record["verified_by"]) == ("2031-01-02", "Compliance")
    (caveat,) = book.on("2031-01-03").evaluate("min_continuous_rate").caveats
    assert "verified through 2031-01-02 by Compliance" in caveat.text
    assert book.own().verified_through == date(2025, 12, 1)


def test_a_checker_without_a_day_is_a_fault(laid_on_xetra):
    with pytest.raises(fwbrules.RulebookError, match="'verified_by' without 'verified_through'"):
        laid_on_xetra(("2026-01-02", 3, "adopted: true\nverified_by: Compliance"))


def test_a_pickle_holds_the_draft_itself(laid_on_xetra):
    book = laid_on_xetra(("2021-01-04", 3, ""))
    result = book.on("2021-01-08").evaluate(FACTOR)
    pickled = pickle.dumps(result)
    Path(book.drafts[0]).unlink()
    assert pickle.loads(pickled) == result
    assert len(pickled) < 2_000


def test_an_attestation_of_today_gives_a_strict_clean_answer_for_today(tmp_path):
    today = fwbrules.load("xetra").day("today")
    attestation = (CIRCULAR.parent / "attestation.yaml").read_text()
    (ours := tmp_path / "attestation.yaml").write_text(
        attestation.replace("2026-03-31", str(today))
    )
    book = fwbrules.load("xetra", [CIRCULAR.parent / "adopted-circular.yaml", ours])
    result = book.on(today, strict=True).evaluate("valid_sponsor_quote", **INSTRUMENT, **QUOTE)
    assert (result.passed, result.caveats) == (True, ())
