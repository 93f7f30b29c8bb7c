"""Drafts and adopted changes, against what the book has come to say."""

import pytest

import fwbrules

RULE = "sponsor_stress_factor"
CIRCULAR = "Xetra Circular 049/25"  # which sets the factor to 2 from 2025-11-03


@pytest.fixture
def outside(tmp_path):
    def write(day, factor, source="House rule", head=""):
        file = tmp_path / f"{day}.yaml"
        rule = f"{RULE}: {{title: Factor, cite: no. 1, value: {factor}}}"
        text = f"source: {{title: {source}}}\neffective: {day}\nrules:\n  {rule}\n{head}"
        file.write_text(text, "utf-8")
        return file

    return write


@pytest.mark.parametrize(("head", "what"), [("", "draft"), ("adopted: true", "adopted change")])
def test_an_overtaken_text_is_a_fault_until_it_is_restated(outside, head, what):
    first = outside("2024-01-02", 3, head=head)
    (fault,) = fwbrules.lint("xetra", first)
    assert (fault.file, fault.line) == (str(first), 4)
    assert fault.message.startswith(f"{RULE} is overtaken: from 2025-11-03")
    assert CIRCULAR in fault.message and f"this {what}: 3 here, 2 there" in fault.message
    assert fwbrules.lint("xetra", [first, outside("2025-11-03", 3, head=head)]) == []


def test_an_adopted_change_that_the_book_now_has_is_only_remarked(cli, outside):
    run = cli("lint", "xetra", "--with", outside("2025-11-03", 2, CIRCULAR, "adopted: true"))
    assert (run.code, run.out) == (0, "")
    assert f"the book now has the same for {RULE} ({CIRCULAR}, 2025-11-03)" in run.err


@pytest.mark.parametrize(
    ("day", "factor", "source", "said"),
    [
        ("2025-11-03", 3, CIRCULAR, "differs from this adopted text: 3 here, 2 there"),
        ("2025-11-03", 3, "Circular 49", "differs from this adopted text: 3 here, 2 there"),
        ("2025-11-04", 2, CIRCULAR, "it starts 2025-11-03 and not 2025-11-04"),
    ],
)
def test_an_adopted_change_that_differs_from_the_books_is_a_fault(
    outside, day, factor, source, said
):
    (fault,) = fwbrules.lint("xetra", outside(day, factor, source, "adopted: true"))
    assert "is now in the book" in fault.message and said in fault.message


def test_an_adopted_repeal_that_the_book_now_has_is_no_second_repeal(example_book, tmp_path):
    file = tmp_path / "notice.yaml"
    notice = (example_book / "2024-notice-7.yaml").read_text("utf-8")
    file.write_text(f"adopted: true\n{notice}", "utf-8")
    assert fwbrules.lint(example_book, file) == []


@pytest.mark.parametrize(
    ("head", "said"),
    [
        ("verified_by: Compliance\nverified_through: 2026-03-31", "marked 'adopted: true'"),
        ("verified_by: Compliance\nadopted: true", "verified_through"),
    ],
)
def test_an_attestation_that_has_no_effect_is_a_fault(outside, head, said):
    (fault,) = fwbrules.lint("xetra", outside("2026-03-02", 3, head=head))
    assert said in fault.message
