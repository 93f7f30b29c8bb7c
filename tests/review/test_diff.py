import json
import shutil
from datetime import date

import pytest

import fwbrules


def between(book, first, second, **options):
    loaded = fwbrules.load(book)
    return fwbrules.diff(loaded.on(first, **options), loaded.on(second, **options))


def by_rule(found):
    return {change.rule: change for change in found.changes}


def test_the_2023_circular_drops_the_test_of_opening_auctions():
    changes = by_rule(between("xetra", "2023-03-31", "2023-04-01"))
    assert {name: change.change for name, change in changes.items()} == {
        "sponsor_requirements_met": "changed",
        "min_opening_auction_rate": "repealed",
    }
    (detail,) = changes["sponsor_requirements_met"].details
    assert (detail.subject, detail.name, detail.effect) == (
        "condition",
        "opening_auctions",
        "dropped",
    )
    assert "sponsor_requirements_met" in changes["min_opening_auction_rate"].affects


def test_a_condition_is_told_in_words_with_the_threshold_of_its_day(cli):
    lines = cli("diff", "xetra", "2023-03-31", "2023-04-01", "--formulas").out.splitlines()
    assert lines[2] == "1 rule is changed and 1 is repealed."
    (dropped,) = (line for line in lines if "“opening auctions”, dropped" in line)
    assert "is at least the minimum participation in opening auctions (" in dropped
    assert "90 % for equity; 80 % for ETF and ETP" in dropped
    assert "  ETF or ETP        80 %" in lines


def test_a_changed_condition_has_words_and_formula_in_each_form(cli, example_book, draft):
    conditions = "{spread: 'ask - bid <= amount(max_spread, bid)', size: size > size_cap}"
    file = draft(f"valid_quote: {{title: V, cite: no. 1, all_of: {conditions}, unless: halted}}")
    text, memo, data = (
        cli("diff", example_book, "--with", file, "--formulas", "--format", form).out
        for form in ("text", "markdown", "json")
    )
    now = "the quoted size is above the largest size that is ever required (1500 shares)"
    assert f"After: {now}\n    As written: size >= min_size → size > size_cap\n" in text
    assert f"After: {now}\n\nAs written: `size >= min_size → size > size_cap`" in memo
    (detail,) = json.loads(data)["changes"][0]["details"]
    assert (detail["new"], detail["words"]["new"]) == ("size > size_cap", now)


def test_formulas_that_read_alike_are_shown_as_written(cli, example_book, draft):
    twin = "twin: {title: Minimum quote size, cite: no. 2, new: true, formula: size_cap}"
    conditions = "{spread: 'ask - bid <= amount(max_spread, bid)', size: size >= twin}"
    rule = f"valid_quote: {{title: V, cite: no. 1, all_of: {conditions}, unless: halted}}"
    run = cli("diff", example_book, "--with", draft(f"{rule}\n  {twin}"))
    assert "Condition “size”: size >= min_size → size >= twin" in run.out


def test_each_stage_of_the_13th_ordinance_has_its_own_day():
    changes = by_rule(between("fwb", "2015-11-25", "2015-12-03"))
    for name, change, nature, day in (
        ("reporting_half_year_period", "changed", "amended", date(2015, 11, 26)),
        ("block_agent_eligible", "repealed", "repealed", date(2015, 11, 30)),
        ("quote_request_outcome", "added", "new", date(2015, 12, 3)),
        ("volume_discovery_executable", "added", "awaiting_event", None),
        ("order_type_allowed", "changed", "awaiting_event", None),
    ):
        assert (changes[name].change, changes[name].nature, changes[name].day) == (
            change,
            nature,
            day,
        )
    assert "reporting_half_year_deadline" not in changes
    assert changes["reporting_half_year_period"].affects == ("reporting_half_year_deadline",)


def test_a_dated_event_makes_its_changes_real():
    found = between("fwb", "2015-11-30", "2015-12-02", events={"waiver_granted": "2015-12-02"})
    change = by_rule(found)["volume_discovery_executable"]
    assert (change.nature, change.day) == ("new", date(2015, 12, 2))


def test_a_rule_that_changed_and_changed_back_is_only_remarked():
    found = between("xetra", "2020-02-28", "2020-04-01")
    assert "requirements_waived" not in by_rule(found)
    assert "changed in between" in dict(found.remarks)["requirements_waived"]


def test_the_citation_is_of_the_amendment_that_changed_the_meaning(example_book):
    notice = (example_book / "2024-notice-7.yaml").read_text(encoding="utf-8")
    reprint = notice.replace("7/24", "8/24").replace("2024-03-01", "2024-05-01")
    (example_book / "reprint.yaml").write_text(reprint.split("repeals")[0], encoding="utf-8")
    change = by_rule(between(example_book, "2024-01-01", "2024-12-01"))["max_spread"]
    assert (change.citation, change.day) == ("Notice 7/24, no. 1", date(2024, 3, 1))


def test_looking_back_undoes_each_change(example_book):
    changes = by_rule(between(example_book, "2024-03-01", "2024-02-29"))
    assert {name: (change.change, change.nature) for name, change in changes.items()} == {
        "max_spread": ("changed", "amended"),
        "phone_desk": ("added", "new"),
        "record_retention": ("repealed", "not_yet_in_force"),
    }


def test_a_gap_between_the_days_is_said():
    assert "Ordinances 8 to 12" in str(between("fwb", "2013-06-17", "2015-11-25"))


def test_no_change_is_false_and_exits_with_0(cli):
    assert not between("xetra", "2021-01-04", "2021-01-08")
    run = cli("diff", "xetra", "2021-01-04", "2021-01-08")
    assert (run.code, run.out.splitlines()[-1]) == (0, "No change in meaning.")


def test_json_tells_a_text_that_became_known_from_a_new_rule(cli, example_book):
    def entry(name, *arguments):
        changes = json.loads(cli("diff", *arguments, "--format", "json").out)["changes"]
        return next(change for change in changes if change["rule"] == name)

    known = entry("record_retention", "xetra", "2020-02-03", "2020-02-04")
    new = entry("record_retention", example_book, "2024-02-29", "2024-03-01")
    assert (known["change"], known["nature"]) == ("added", "became_known")
    assert (new["change"], new["nature"], new["day"]) == ("added", "new", "2024-03-01")
    assert new["details"][0]["text"] == "5 years"


@pytest.fixture
def draft(tmp_path):
    def write(rules, title="Draft"):
        file = tmp_path / "draft.yaml"
        text = f"source: {{title: '{title}'}}\neffective: 2024-06-03\nrules:\n  {rules}\n"
        file.write_text(text, encoding="utf-8")
        return file

    return write


def test_a_draft_applies_to_the_later_side(cli, example_book, draft):
    file = draft("size_cap: {title: Cap, cite: no. 1, stricter: higher, value: 2000 shares}")
    for days in ([], ["2024-07-01"], ["2024-07-01", "2024-07-02"]):
        run = cli("diff", example_book, *days, "--with", file)
        assert "1500 shares → 2000 shares, stricter\n  Affects: Minimum quote size" in run.out
    early = cli("diff", example_book, "2024-05-01", "--with", file)
    assert early.code == 0
    assert "starts 2024-06-03, after 2024-05-01" in early.err


def test_an_undated_draft_is_shown_on_the_latest_version(cli, example_book, draft):
    file = draft("size_cap: {title: Cap, cite: no. 1, value: 2000 shares}")
    file.write_text(file.read_text("utf-8").replace("2024-06-03", "unknown"), "utf-8")
    out = cli("diff", example_book, "--with", file).out
    assert "the rules of 2024-03-01, without" in out and "1 rule is changed" in out


def test_a_draft_that_a_later_amendment_overtakes_says_so(cli, draft):
    file = draft("sponsor_stress_factor: {title: F, cite: no. 1, value: 3}")
    run = cli("diff", "xetra", "--with", file)
    assert "1 → 3" in run.out
    assert "sets sponsor_stress_factor only until Xetra Circular 049/25" in run.err
    history = cli("history", "xetra", "sponsor_stress_factor", "--with", file).out
    assert "3 → 2" in history.split("From 2025-11-03")[1]


def test_a_formula_that_loses_its_unit_is_remarked(cli, example_book, draft):
    formula = "'min(ceil(min_volume / reference_price), size_cap)'"
    file = draft(f"min_size: {{title: S, cite: no. 1, formula: {formula}}}")
    assert "answer goes from shares to none" in cli("diff", example_book, "--with", file).out


def test_a_calculation_and_its_case_are_told_in_words_on_request(cli):
    text = cli("diff", "xetra", "2020-02-03", "2020-02-04", "--formulas").out
    assert "After: the smaller of [the minimum quote volume divided by the reference price" in text
    assert not [line for line in text.splitlines() if " * " in line and "As written" not in line]


def test_an_awaited_event_is_described():
    text = str(between("fwb", "2015-11-30", "2015-12-01"))
    assert "The event: The Hessian" in text and "--event waiver_granted=DATE" in text


def test_a_plain_table_is_compared_with_a_table_inside_cases(cli, draft):
    values = (
        "{from 8: [2 %, 4 %, 2.5 %, 2 %], from 3.2: [0.16 EUR, 0.32 EUR, 0.24 EUR, 0.16 EUR], "
        "from 2.4: [0.16 EUR, 10 %, 0.24 EUR, 0.16 EUR], "
        "from 1.6: [0.16 EUR, 10 %, 10 %, 0.16 EUR], "
        "from 1: [10 %, 10 %, 10 %, 10 %], otherwise: [0.1 EUR, 0.1 EUR, 0.1 EUR, 0.1 EUR]}"
    )
    table = (
        f"{{rows: reference_price, columns: {{liquidity_class: [4, 3, 2, 1]}}, values: {values}}}"
    )
    file = draft(f"max_spread: {{title: S, cite: no. 1, stricter: lower, table: {table}}}")
    (change,) = json.loads(cli("diff", "xetra", "--with", file, "--format", "json").out)["changes"]
    real, *others = (detail["text"] for detail in change["details"])
    assert real == "product equity, liquidity class 2, from 8 EUR: 3 % → 2.5 %, stricter"
    assert others and all(text.startswith("product etf or etp") for text in others)


def test_another_copy_is_the_earlier_side(cli, example_book, tmp_path):
    older = shutil.copytree(example_book, tmp_path / "older")
    file = older / "2023-handbook.yaml"
    file.write_text(file.read_text("utf-8").replace("[1 %, 2.5 %]", "[1 %, 3 %]"), "utf-8")
    run = cli("diff", example_book, "2023-06-01", "--against", older)
    assert "3 % → 2.5 %, stricter" in run.out
    unseen = cli("diff", example_book, "2024-06-01", "--against", older)
    assert (unseen.code, unseen.out.splitlines()[-1]) == (0, "No change in meaning.")
    assert "differ in the versions from 2023-01-02" in unseen.err
    # Without a day, no difference can pass unseen.
    assert cli("diff", example_book, "--against", older).out == run.out.replace("06-01", "01-02")
    assert cli("diff", example_book, "--against", example_book).code == 0


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (
            "effective: 2023-01-02",
            "effective: 2023-02-01",
            "other copy covers the days from 2023-02",
        ),
        ("through: 2024-12-31", "through: 2024-06-30", "verified through 2024-06-30; this one"),
        (
            "calendar:",
            "gaps: [{from: 2023-05-02, to: 2023-05-31, note: N}]\ncalendar:",
            "a gap from",
        ),
    ],
)
def test_copies_that_cover_other_days_say_so(cli, example_book, tmp_path, old, new, warning):
    other = shutil.copytree(example_book, tmp_path / "other")
    for file in other.iterdir():
        file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    assert warning in cli("diff", example_book, "--against", other).err


def test_another_calendar_changes_the_rules_that_count_days(example_book, tmp_path):
    other = shutil.copytree(example_book, tmp_path / "other")
    file = other / "book.yaml"
    file.write_text(file.read_text("utf-8").replace("XETR", "XNYS"), "utf-8")
    found = fwbrules.diff(*(fwbrules.in_force(b, on="2024-06-03") for b in (example_book, other)))
    assert [(c.rule, str(c.details[0])) for c in found] == [
        ("last_quoting_day", "calendar: XETR → XNYS")
    ]


def test_a_books_text_stays_text(cli, example_book, draft):
    rule = 'desk: {title: "<b>|*x*", cite: "[a](b)", new: true, duty: "{{ y }} \\e[31m [red]"}'
    arguments = ("diff", example_book, "--with", draft(rule, "<script>"))
    memo = cli(*arguments, "--format", "markdown").out
    assert "### &lt;b>&#124;\\*x\\*" in memo
    assert not any(mark in memo for mark in ("<script", "{{", "[a](b)", "\x1b"))
    assert "{{ y }} \\x1b[31m [red]" in cli(*arguments).out


def test_markdown_has_a_table_of_regions(example_book):
    memo = between(example_book, "2024-02-29", "2024-03-01").to_markdown(2, link="#{}".format)
    assert "| from 5.00 EUR | 1 % | **2.5 % → 2 %, stricter** |" in memo
    assert "### Changed" in memo and "Affects: [The quote counts](#valid_quote)." in memo


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ([], 2, "give the days"),
        (["2021-01-04"], 2, "give a second day"),
        (["2021-01-04", "soon"], 2, "TO must be"),
        (["2001-01-04", "2021-01-04"], 3, "has no rules for 2001-01-04"),
        (["2021-01-04", "2021-01-05", "--rule", "max_sprad"], 2, "did you mean 'max_spread'"),
        (["2021-01-04", "2021-01-05", "--impact", "x.csv"], 2, "--impact needs --rule"),
        (["2021-01-04", "2021-01-05", "--format", "csv"], 2, "needs --impact"),
        (["2021-01-04", "2021-01-05", "--event", "x=2021-01-01"], 2, "no event 'x'"),
    ],
)
def test_bad_usage_is_explained(cli, arguments, code, message):
    run = cli("diff", "xetra", *arguments)
    assert (run.code, run.out) == (code, "")
    assert message in run.err


def test_a_book_is_not_the_rules_of_a_day():
    with pytest.raises(fwbrules.InputError, match=r"book\.on\(day\)"):
        fwbrules.diff(fwbrules.load("xetra"), fwbrules.load("xetra"))
