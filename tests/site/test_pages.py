import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import fwbrules
from command_page import commands_page
from fwbrules.site.edition import Edition
from fwbrules.site.script_data import KEYWORDS, script_data
from report_pages import report_pages

DRAFT = """
source: {title: Notice 9/24}
effective: 2024-06-01
rules:
  size_cap: {title: Largest size that is ever required, cite: no. 1, value: 300 shares}
"""


@pytest.fixture
def draft(tmp_path):
    file = tmp_path / "draft.yaml"
    file.write_text(DRAFT)
    return file


@pytest.mark.parametrize("name", ["xetra", "fwb", "stuttgart", "mifid"])
def test_every_rule_has_exactly_one_text_on_every_day(pages, shown, name):
    edition = Edition(fwbrules.load(name))
    days = ["1999-01-01", *(str(day) for version in edition.versions for day in version.days)]
    for topic, rules in edition.book.topics.items():
        page = pages(name)[edition.topic_pages[topic]]
        assert all(shown(page, rule, day).strip() for rule in rules for day in days)


def test_a_threshold_changes_in_the_sentence_of_a_rule_that_does_not(pages, shown):
    page = pages("xetra")["valid-quotes.md"]
    assert "stressed market (1)" in shown(page, "sponsor_spread_limit", "2025-11-02")
    assert "stressed market (2)" in shown(page, "sponsor_spread_limit", "2025-11-03")


def test_a_worked_example_gives_the_answer_of_the_day(pages, shown):
    page = pages("xetra")["rating.md"]
    assert "| AB+e |" in shown(page, "single_rating", "2020-02-04")
    assert "| ABe |" in shown(page, "single_rating", "2020-04-01")


@pytest.mark.parametrize(
    ("rule", "day", "words"),
    [
        ("max_spread", "2023-01-01", "The book begins after this day"),
        ("phone_desk", "2024-03-01", "Repealed 2024-03-01: Notice 7/24, no. 3"),
    ],
)
def test_a_rule_without_a_text_says_why(pages, shown, example_book, rule, day, words):
    page = next(text for text in pages(example_book).values() if f"{{#{rule}}}" in text)
    assert words in shown(page, rule, day)


def test_a_rule_before_its_first_known_text_is_not_called_out_of_force(pages, shown):
    text = shown(pages("xetra")["liquidity.md"], "liquidity_class", "2020-02-03")
    assert "The sources do not say what applied on this day" in text


def test_a_rule_that_awaits_an_event_shows_both_texts(pages, shown):
    text = shown(pages("fwb")["order-entry.md"], "order_entry", "2015-12-01")
    before, after = text.split("From the event on")
    assert "Awaiting an event" in before
    assert "old §72" in before
    assert "old §72" not in after


def test_a_dated_event_settles_the_text(pages, shown):
    page = pages("fwb", events={"waiver_granted": "2016-01-04"})["order-entry.md"]
    assert "old §72" in shown(page, "order_entry", "2016-01-03")
    assert "old §72" not in shown(page, "order_entry", "2016-01-04")
    assert "Awaiting" not in page


def test_the_limits_page_lists_readings_unknowns_and_gaps(pages, plain):
    xetra, fwb = plain(pages("xetra")["limits.md"]), plain(pages("fwb")["limits.md"])
    readings, unknowns = xetra.split("## Readings")[1].split("## Unknowns")
    assert "on a closed day, is read as made on the next exchange day" in readings
    assert readings.count("The earlier guide is not available; this is read") == 1
    assert "In the table: liquidity class 4." in unknowns
    assert "Minimum participation in stressed markets" in unknowns
    assert "Gap from 2013-06-18 to 2015-06-29" in fwb
    assert "Gap from 2017-03-02: These Exchange Rules were replaced" in fwb


def test_a_procedure_is_described_before_its_reading(pages, shown):
    text = shown(pages("stuttgart")["auction.md"], "auction_price", "2024-01-02")
    assert text.index("Take as candidates") < text.index("Reading")


def test_an_amendments_page_names_its_event_once_and_no_option(pages):
    (page,) = (text for path, text in pages("fwb").items() if "13th" in path)
    assert (page.count("The Hessian exchange supervisor"), "--event" in page) == (1, False)


def test_an_amendments_page_has_its_diff(pages, plain):
    page = plain(pages("xetra")["designated-sponsor-guide.md"])
    assert "| from 8.00 EUR | 2.5 % → 2 % | 4 % → 3 % |" in page
    assert "Affects: Spread limit of a Designated Sponsor" in page
    assert re.search(r"The whole rule.*Before.*rounded up to a whole number.*After", page, re.S)


def test_two_amendments_of_one_day_each_show_only_their_own_changes(pages):
    trial, waiver = (pages("xetra")[f"xetra-circular-{n}-20.md"] for n in ("006", "024"))
    assert "### [A rating can carry" in trial
    assert "### [A rating can carry" not in waiver
    assert "### [The month counts as met" in waiver


def test_a_draft_is_marked_and_reaches_the_rules_that_read_it(pages, shown, example_book, draft):
    site = pages(example_book, draft)
    page = next(text for text in site.values() if "{#size_cap}" in text)
    assert "Draft" in shown(page, "size_cap", "2024-06-01")
    assert "(1\N{NARROW NO-BREAK SPACE}500 shares)" in shown(page, "min_size", "2024-05-31")
    assert "(300 shares Draft)" in shown(page, "min_size", "2024-06-01")
    assert re.search(r"\| \d+ shares Draft.* \|", shown(page, "min_size", "2024-06-01"))
    assert "1\u202f500 shares → 300 shares" in site["draft-notice-9-24.md"]


def test_topics_with_the_same_or_a_reserved_file_name_get_pages_of_their_own(pages, write_book):
    def change(number, title):
        rule = f"r{number}: {{title: R, cite: §1, value: 1}}"
        return f"title: {title}\nsource: text\neffective: 2024-01-01\nrules: {{{rule}}}"

    titles = ["Index", "Fees!", "Fees?", "../手数料"]
    files = {f"t{number}": change(number, title) for number, title in enumerate(titles)}
    site = pages(write_book("a: {title: A, cite: §1, value: 1}", **files))
    assert {"index.md", "index-2.md", "fees.md", "fees-2.md", "page.md"} <= set(site)


def drawings(page):
    return [ElementTree.fromstring(svg) for svg in re.findall("<svg.*?</svg>", page)]


def test_the_step_chart_draws_a_percentage_as_a_share_of_the_price(pages):
    chart = drawings(pages("xetra")["quote-parameters.md"])[0]
    labels = {text.text: text for text in chart.iter("text")}
    assert "Liquidity class 1 and 4" in labels
    class_2 = next(path for path in chart.iter("path") if path.get("class") == "fwb-series-1")
    points = re.findall(r"([\d.]+) ([\d.]+)", class_2.get("d"))
    # 3 % of 8.00 EUR is 0.24 EUR, so both bands meet at that height; a label sits 4 lower.
    heights = [float(y) + 4 for x, y in points if x == labels["8.00"].get("x")]
    assert heights == pytest.approx([float(labels["0.24"].get("y"))] * 2, abs=0.11)


def test_an_unknown_column_has_no_line(pages):
    older = drawings(pages("xetra")["quote-parameters.md"])[1]
    legend = [text.text for text in older.iter("text") if text.text.startswith("Liquidity")]
    assert legend == ["Liquidity class 1", "Liquidity class 2", "Liquidity class 3"]


@pytest.mark.parametrize(
    "cells", ["1 day, 2 days, 3 days", "unknown, unknown, none", "1 s, 2 %, 3 %"]
)
def test_cells_without_a_common_scale_get_no_chart(pages, write_book, cells):
    values = ", ".join(
        map("{}: {}".format, ["from 2 EUR", "from 1 EUR", "otherwise"], cells.split(", "))
    )
    rule = f"a: {{title: A, cite: §1, table: {{rows: price, values: {{{values}}}}}}}"
    page = pages(write_book(rule, "price: {unit: EUR}"))["text.md"]
    assert "≥ 2 EUR" in page
    assert not drawings(page)


def test_the_timeline_has_a_column_for_each_version(pages):
    (timeline,) = drawings(pages("xetra")["index.md"])
    starts = [rect.get("data-from") for rect in timeline.iter("rect")]
    assert starts == [str(day) for day in fwbrules.load("xetra").days()]


def test_the_command_reference_has_usage_and_options():
    page = commands_page().markdown
    assert "fwbrules show BOOK [RULE] [OPTIONS]" in page
    assert re.search(r"`--output DIR`.*Required|--output.*DIR.*Required", page)


def test_a_reports_page_lists_its_columns_and_links_their_rules():
    overview, *each = report_pages(Edition(fwbrules.load("xetra")), "rules/xetra")
    page = next(page.markdown for page in each if page.title == "RPTDS003")
    assert len(each) == 9
    assert "`PARTIC_RATE_ALL_AUCT_IN_PERC_MTD`" in page
    assert "(../../rules/xetra/participation.md#sponsor_requirements_met)" in page
    assert "Unconfirmed" in page
    assert "Unconfirmed" in overview.markdown


def test_a_reading_of_a_folded_case_says_that_it_concerns_only_that_case(pages, shown):
    text = shown(pages("mifid")["tick-sizes.md"], "price_on_tick", "2021-02-01")
    shown_at_once, folded = text.split("This reading concerns only a part of the rule.")
    assert "whole multiple of it" in shown_at_once
    assert re.search(r"Otherwise .*whole multiple of it", folded)


def test_a_rule_says_when_yes_is_a_breach_and_which_day_picks_its_text(pages, shown):
    site, day = pages("mifid"), "2021-02-01"
    assert "Yes means a breach" in shown(
        site["order-to-trade-ratio.md"], "order_to_trade_exceeded", day
    )
    bands = shown(site["setting-the-liquidity-band.md"], "band_start", day)
    assert "The text in force on this day applies: “Day of publication”" in bands


CONTRACT = """
source: {title: Contract}
effective: 2024-06-03
rules:
  opens: {title: Start of the window, cite: §1, new: true, value: "09:05"}
  kept:
    title: The day is kept
    cite: §2
    new: true
    formula: continuous_rate >= min_market_maker_rate
obligations:
  contract:
    title: Quoting for the issuer
    cite: §1, §2
    valid: valid_sponsor_quote
    from: opens
    day: {inputs: {continuous_rate: continuous_rate}, answers: [kept]}
"""


def test_an_obligation_has_its_page_its_days_and_its_place_in_the_history(
    pages, shown, plain, tmp_path
):
    (draft := tmp_path / "contract.yaml").write_text(CONTRACT, encoding="utf-8")
    site = pages("xetra", [draft])
    page = site["obligations.md"]
    assert "## Draft: Quoting for the issuer" in page
    assert "Not in force" in shown(page, "contract", "2024-05-31")
    text = shown(page, "contract", "2024-06-03")
    for words in ("This text is not law", "start of the window (09:05 Draft)", "The day is kept"):
        assert words in text
    assert "(valid-quotes.md#valid_sponsor_quote)" in page
    assert "(obligations.md?on=2024-06-03#contract)" in site["draft-contract.md"]
    assert "What is measured" in plain(site["history.md"])
    assert "[What is measured](obligations.md)" in site["index.md"]


SCHEME = Path(__file__).parents[2] / "examples/scheme/book"
SOONER = """
source: {title: Notice 12}
effective: 2026-09-01
rules:
  grace: {title: Time allowed after the opening, cite: no. 2, value: 10 minutes}
"""


def test_a_time_that_rests_on_a_draft_is_marked_on_its_page_and_in_the_search(
    pages, shown, tmp_path
):
    (draft := tmp_path / "sooner.yaml").write_text(SOONER, encoding="utf-8")
    page = pages(SCHEME, [draft])["obligations.md"]
    assert "start of the duty (09:20)" in shown(page, "liquidity_scheme", "2026-08-31")
    assert "start of the duty (09:10 Draft)" in shown(page, "liquidity_scheme", "2026-09-01")
    keywords = json.loads(dict(script_data(Edition(fwbrules.load(SCHEME, [draft]))))[KEYWORDS])
    assert keywords["obligations.html#liquidity_scheme"]["draft"]


def test_what_is_measured_tells_a_test_from_a_figure_and_a_count_from_a_duty(pages, shown):
    page = pages("xetra")["obligations.md"]
    sponsor, market_maker = (shown(page, id, "2021-02-01") for id in ("sponsor", "market_maker"))
    assert "For each day, “Rating bonus for turnover” is worked out." in sponsor
    assert "assessed by “A Designated Sponsor meets the month's minimum requirements”." in sponsor
    assert "only counted" in market_maker and "only counted" not in sponsor


def test_two_pages_do_not_differ_in_their_capitals_alone(pages):
    headings = [page.splitlines()[0].casefold() for page in pages(SCHEME).values()]
    assert len(set(headings)) == len(headings)
    assert not any("German" in page for page in pages(SCHEME).values())
