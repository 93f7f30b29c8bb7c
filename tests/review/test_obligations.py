"""Obligations in lint, diff, history, list, show and draft."""

import csv
import json

import pytest

import fwbrules

INPUTS = """
bid: {title: Bid, unit: EUR}
ask: {title: Ask, unit: EUR}
presence: {title: Presence, unit: "%"}
days: {title: Days met, type: number, whole: true}
turnover: {title: Turnover, unit: EUR}
"""
RULES = """
tight: {title: The quote is tight, cite: §1, formula: ask - bid <= 1}
opens: {title: Opening, cite: §2, value: "09:00"}
closes: {title: Close, cite: §2, value: "17:30"}
grace: {title: Grace, cite: §2, value: 5 minutes}
start: {title: Start of measurement, cite: §2, formula: opens + grace}
day_met: {title: The day counts, cite: §3, formula: presence >= least}
least: {title: Least presence, cite: §3, value: 80 %}
month_met: {title: The month is met, cite: §4, formula: days >= 15}
"""
SCHEME = """
source: text
effective: 2024-01-01
obligations:
  scheme:
    title: Presence
    cite: §5
    valid: tight
    from: start
    to: closes
    day:
      inputs: {presence: continuous_rate}
      answers: [day_met]
    month:
      inputs: {days: {count: day_met}, turnover: {sum: passive_value}}
      answers: [month_met]
"""
NOTICE = "source: {title: Notice 2}\neffective: 2024-06-03\n"


@pytest.fixture
def book(write_book):
    return write_book(RULES, INPUTS, scheme=SCHEME)


def test_a_sound_obligation_has_no_fault_and_uses_the_inputs_that_it_fills(book):
    assert fwbrules.lint(book) == []


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("valid: tight", "valid: tihgt", "unknown rule 'tihgt'; did you mean 'tight'?"),
        ("valid: tight", "valid: least", "names least, which must give true or false, but gives %"),
        ("from: start", "from: grace", "which must give a time of day, but gives minutes"),
        ("to: closes", "to: opens", "scheme measures no time: it runs from 09:05 to 09:00"),
        ("5 minutes", "16 hours", "scheme.from cannot be worked out"),
        ("5 minutes", "5 EUR", "start mixes dimensions"),
        ("opens + grace", "opens + closes", "start mixes dimensions"),
        ("presence: continuous_rate", "presence: continous_rate", "unknown figure"),
        ("presence: continuous_rate", "presence: quoting_time", "a time in seconds, but that"),
        ("sum: passive_value", "sum: traded_shares", "a number of shares, but that input takes"),
        ("turnover: {sum: passive_value}", "turnover: {count: day_met}", "a number of days"),
        ("sum: passive_value", "sum: day_met", "must give a number, but gives true or false"),
    ],
)
def test_lint_finds(write_book, old, new, said):
    faults = fwbrules.lint(write_book(RULES.replace(old, new), INPUTS, s=SCHEME.replace(old, new)))
    assert [said in fault.message for fault in faults] == [True]


def test_lint_finds_a_repealed_rule_unless_the_obligation_ends_too(book):
    (book / "notice.yaml").write_text(f"{NOTICE}repeals: {{month_met: no. 1}}", "utf-8")
    (fault,) = fwbrules.lint(book)
    assert "scheme.month.answers names month_met, which is repealed (2024-06-03" in fault.message
    (book / "notice.yaml").write_text(f"{NOTICE}repeals: {{month_met: a, scheme: b}}", "utf-8")
    assert fwbrules.lint(book) == []


def test_a_drafted_obligation_changes_nothing_until_it_is_edited(cli, book, tmp_path):
    file = tmp_path / "notice.yaml"
    cli("draft", book, "scheme", "--effective", "2024-06-03", "--source", "Notice 2", "-o", file)
    assert (fwbrules.lint(book, file), cli("diff", book, "--with", file).code) == ([], 0)

    file.write_text(file.read_text("utf-8").replace("from: start", "from: opens"), "utf-8")
    run = cli("diff", book, "--with", file)
    assert (run.code, "1 obligation is changed." in run.out) == (1, True)
    assert "Caveat, draft: Notice 2" in run.out
    assert "Before: Time before the start of measurement (09:05) is not measured." in run.out
    assert "After: Time before the opening (09:00) is not measured." in run.out
    data = json.loads(cli("diff", book, "--with", file, "--format", "json").out)
    ((detail,),) = (change["details"] for change in data["obligations"])
    assert (data["changes"], detail["name"], detail["new"]) == ([], "from", "opens")

    first, second = cli("history", book, "scheme", "--with", file).out.split("From 2024-06-03")
    assert "Each day is assessed by “The day counts”." in first and "After: Time" in second

    file.write_text(file.read_text("utf-8").replace("from: opens", "from: grace"), "utf-8")
    assert ["time of day" in fault.message for fault in fwbrules.lint(book, file)] == [True]


def test_a_repealed_obligation_is_a_change(cli, book):
    (book / "notice.yaml").write_text(f"{NOTICE}repeals: {{scheme: no. 1}}", "utf-8")
    run = cli("diff", book, "2024-06-02", "2024-06-03")
    assert (run.code, "- The obligation “Presence” – Notice 2, no. 1." in run.out) == (1, True)
    assert "obligation, repealed: scheme" in cli("history", book).out
    assert cli("show", book, "scheme").code == 3


def test_list_and_show_tell_it_in_sentences(cli, book):
    sentence = "Time counts while the firm's quote passes “The quote is tight”."
    *_, row = csv.DictReader(cli("list", book, "--format", "csv").out.splitlines(keepends=True))
    assert (row["rule"], row["kind"], row["citation"]) == ("scheme", "obligation", "Text §5")
    assert sentence in row["in_words"]
    assert sentence in cli("show", book, "scheme").out and sentence in cli("show", book).out


def test_an_obligation_that_changes_and_changes_back_gets_a_remark(cli, book):
    for day, start in (("2024-06-03", "opens"), ("2024-07-01", "start")):
        restated = SCHEME.replace("2024-01-01", day).replace("from: start", f"from: {start}")
        (book / f"{day}.yaml").write_text(restated, "utf-8")
    run = cli("diff", book, "2024-06-02", "2024-07-01")
    assert run.code == 0
    assert "“Presence”" in run.out and "changed in between, and is now as before" in run.out


def test_a_changed_rule_names_the_obligations_that_rest_on_it(cli, book):
    notice = NOTICE + "rules: {grace: {title: Grace, cite: no. 1, value: 9 minutes}}"
    (book / "notice.yaml").write_text(notice, "utf-8")
    days = "2024-06-02", "2024-06-03"
    (change,) = json.loads(cli("diff", book, *days, "--format", "json").out)["changes"]
    assert (change["affects"], change["affected_obligations"]) == (["start"], ["scheme"])
    assert "Affects the measuring of: Presence." in cli("diff", book, *days).out
