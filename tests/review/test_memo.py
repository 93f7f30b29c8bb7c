import io
import re
from datetime import timedelta

import pytest

import fwbrules
from fwbrules.loading.files import shipped_books
from fwbrules.prose.document import terminal

GUIDE = ("diff", "xetra", "2020-02-03", "2020-02-04")


def test_the_memo_of_2020_leads_with_what_got_stricter(cli):
    run = cli(*GUIDE)
    lines = [" ".join(line.split()) for line in run.out.splitlines()]
    assert run.code == 1
    lead = "\n".join(lines[:10])
    assert "From 2020-02-04 – Designated Sponsor Guide" in lead
    assert "- Stricter: Maximum spread" in lead and "- Looser: Minimum quote volume" in lead
    assert "no longer rounded up to" in lead
    for line in (
        "from 8.00 EUR 2.5 % → 2 % 4 % → 3 % 5 % → 4 % 2 % †",
        "from 2.00 EUR to below 2.40 EUR 0.20 EUR → 0.16 EUR 10 % 10 % 0.16 EUR †",
        "10 % → 0.16 EUR: stricter on a base above 1.60 EUR, looser below",
        "2 15000 EUR 7500 EUR looser",
    ):
        assert line in lines
    assert "class 2 at 21.50 EUR: 700 shares → 349 shares" in run.out
    assert "[" not in run.out


def test_what_became_known_is_listed_on_request(cli):
    title = fwbrules.in_force("xetra", on="2020-02-04")["record_retention"].title
    assert title not in cli(*GUIDE).out
    assert f"- {title} – Designated Sponsor Guide §8" in cli(*GUIDE, "--became-known").out


@pytest.mark.parametrize("name", shipped_books())
def test_no_memo_of_a_shipped_book_holds_an_identifier(name):
    book = fwbrules.load(name)
    for day in book.days()[1:]:
        text = str(fwbrules.diff(book.on(day - timedelta(1)), book.on(day)))
        assert not re.findall(r"\w+_\w+\b(?!=DATE)|no default", text), day


def test_a_witness_names_only_the_other_changes_that_move_it(cli):
    assert "349 shares, together with the change to “Minimum quote volume”\n" in cli(*GUIDE).out


def test_the_memo_fits_in_75_lines_of_a_terminal_with_120_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    book, screen = fwbrules.load("xetra"), io.StringIO()
    screen.isatty = lambda: True
    terminal.write(screen, fwbrules.diff(book.on(GUIDE[2]), book.on(GUIDE[3])).memo())
    assert 60 < len(screen.getvalue().splitlines()) <= 75


def test_a_new_rules_long_calculation_is_an_example_and_folded_on_a_page(cli, tmp_path):
    formula = "max(min_quote_volume * 3, min(bid * bid_size, ask * ask_size) / (1 + 10 / 100))"
    rule = f"cap: {{title: Cap, cite: §1, new: true, formula: '{formula} + min_quote_volume * 2'}}"
    draft = tmp_path / "draft.yaml"
    draft.write_text(f"source: {{title: C}}\neffective: 2026-03-02\nrules:\n  {rule}", "utf-8")
    text, page = (
        cli("diff", "xetra", "--with", draft, "--format", f).out for f in ("text", "html")
    )
    assert "[" not in text and re.search(r"Example: .*class is 2. Then .* 37500 EUR", text)
    assert "--formulas" not in page and "times 3" in page.partition("<details>")[2]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["2015-11-25", "2015-11-26"], False),
        (["2015-11-25", "2015-11-26", "--rule", "subscription_rights_window"], True),
        (["2013-06-17", "2015-11-26"], True),
        (["2013-06-17", "2015-11-26", "--rule", "midpoint_price"], False),
    ],
)
def test_a_gap_for_named_rules_is_said_only_where_they_are_concerned(cli, arguments, said):
    assert ("does not reprint §71" in cli("diff", "fwb", *arguments).out) == said


def test_a_grid_never_shows_a_cell_that_another_case_takes(write_book):
    rule = (
        "a: {{title: A, cite: §1, cases: [{{when: x < 5, value: 0}}, {{table: {{rows: x, "
        "columns: {{t: [1, 2]}}, values: {{from 1: [{}, 3], otherwise: [4, 4]}}}}}}]}}"
    ).format
    notice = f"source: text\neffective: 2024-06-01\nrules:\n  {rule(2)}"
    inputs = "x: {title: Price, unit: EUR}\nt: {title: Tier, one_of: [1, 2]}"
    book = fwbrules.load(write_book(rule(1), inputs, notice=notice))
    text = str(fwbrules.diff(book.on("2024-05-31"), book.on("2024-06-01")))
    assert "from 5 EUR" in text and "from 1" not in text


def test_a_misspelt_word_among_the_titles_is_a_fault(example_book):
    with (example_book / "book.yaml").open("a", encoding="utf-8") as file:
        file.write("choice_titles:\n  tier: {1: first, 7: seventh}\n  teir: {1: first}\n")
    word, name = (fault.message for fault in fwbrules.lint(example_book))
    assert "'7'" in word and "did you mean 'tier'" in name


def test_the_page_stands_alone_and_prints_on_three_pages(cli, tmp_path, browser):
    file = tmp_path / "memo.html"
    assert cli(*GUIDE, "-o", file).code == 1
    page, fetched = browser.new_page(viewport={"width": 390, "height": 800}), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(file.as_uri())
    text = page.inner_text("body")
    assert "Xetra Designated Sponsors" in page.title() and "Designated Sponsor Guide" in text
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.set_viewport_size({"width": 1280, "height": 800})
    assert page.locator("table").evaluate_all(
        "all => all.every(t => t.scrollWidth <= t.clientWidth)"
    )
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})  # A4 within its margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 680
    assert 1 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 3
    assert fetched == [file.as_uri()]
    page.close()


def lead_of(write_book, first, *later, inputs="x: {title: X, unit: EUR}"):
    """`later` are the texts from June, July and so on."""
    notices = {
        f"notice{month}": f"source: text\neffective: 2024-0{month}-01\nrules:\n  {text}"
        for month, text in enumerate(later, 6)
    }
    book = fwbrules.load(write_book(first, inputs, **notices))
    return str(fwbrules.diff(book.on("2024-05-31"), book.on("2024-08-01"))).split("====")[0]


def test_a_net_change_is_not_dated_by_its_last_step(write_book):
    limit = "a: {{title: A, cite: §1, stricter: lower, value: {}}}".format
    lead = lead_of(write_book, limit(60), limit(20), limit(40))
    assert "From 2024-06-01, then from 2024-07-01, taken together" in lead
    assert "- Stricter: A\n" in lead


@pytest.mark.parametrize(
    ("conditions", "said"),
    [
        ("low: x > 1, high: x < 9, odd: x != 5", "- Stricter: A (harder to meet)\n\n"),
        ("low: x > 1", "- Looser: A (easier to meet)\n\n"),
        ("low: x > 1, renamed: x < 8", "- Changed: A\n\n"),
    ],
)
def test_one_condition_in_place_of_another_has_no_direction(write_book, conditions, said):
    test = "a: {{title: A, cite: §1, all_of: {{{}}}}}".format
    assert said in lead_of(write_book, test("low: x > 1, high: x < 9"), test(conditions))


def test_a_look_back_in_time_says_so_and_dates_nothing_as_stricter(cli):
    out = cli("diff", "xetra", "2020-02-04", "2020-02-03").out
    assert "This looks back in time" in out and "Stricter:" not in out


def test_a_drafts_rule_is_told_though_it_is_not_marked_as_new(cli, tmp_path):
    draft = tmp_path / "draft.yaml"
    rule = "cap: {title: Cap, cite: no. 1, value: 5}"
    draft.write_text(f"source: {{title: C}}\neffective: 2026-03-02\nrules:\n  {rule}")
    out = cli("diff", "xetra", "--with", draft).out
    assert "mark it 'new: true'" in out and "--became-known" not in out


def test_a_page_names_no_flag_and_groups_its_digits(cli):
    page = cli(*GUIDE, "--format", "html").out
    assert "--became-known" not in page and "15\u202f000 EUR" in page
    assert "Weekly parameters" in page.rpartition("<details>")[2]


@pytest.mark.parametrize("form", ["text", "markdown", "html"])
def test_a_memo_has_a_title_its_day_and_no_claim_to_be_advice(cli, form):
    out = cli("diff", "xetra", "--with", "examples/draft-circular.yaml", "--format", form).out
    assert "Market Makers: the effect of Circular 900/26 (invented)" in out
    assert re.search(r"Written on \d{4}-\d\d-\d\d\. This is not legal advice\.", out)


@pytest.mark.parametrize("form", ["text", "markdown", "html", "json"])
def test_the_memo_of_the_13th_ordinance_says_that_its_rules_were_replaced(cli, form):
    assert "replaced" in cli("diff", "fwb", "2015-11-25", "2015-11-26", "--format", form).out


def test_only_real_changes_of_2020_are_stressed(cli):
    stressed = re.findall(r"\*\*(.+?)\*\*", cli(*GUIDE, "--format", "markdown").out)
    assert "4 % → 3 %" in stressed
    assert not [text for text in stressed if "known" in text or "†" in text]


def test_a_reprinted_text_is_not_put_down_to_the_ordinance_that_reprints_it(cli):
    out = cli("diff", "fwb", "2015-06-29", "2015-06-30").out
    assert "By 2015-06-30 – an amendment that is not known; its text is reprinted in" in out


def test_the_memo_of_the_waiver_reads_as_sentences(cli):
    out = cli("diff", "fwb", "2015-11-30", "2015-12-01").out
    assert "“Order type” can now also be “volume discovery”." in out
    assert not re.search(r"Argument|Condition:|route:|price:|not accepted", out)
