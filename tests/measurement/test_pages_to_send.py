"""The issuer's report, the summary of several months, and the quarter's page."""

import html
import re
from datetime import date
from pathlib import Path

import pytest

import fwbrules

EXAMPLES = Path(__file__).parents[2] / "examples"
QUOTE = "21.20,400,21.60,500"
INSTRUMENTS = """
    isin,name,product,liquidity_class,reference_price,segment,domestic,promised_spread
    A,<b>Alpha</b> AG,equity,2,21.50,scale,true,2 %
    B,Beta SE,equity,2,21.50,scale,true,
    C,Gamma AG,equity,4,21.50,scale,true,
"""


def exchange_days(first, last):
    return list(map(str, fwbrules.load("xetra").calendar.between(first, last)))


def text_of(markup):
    body = markup.partition("<body>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", body)).split())


@pytest.fixture
def march(write_logs):
    """A quotes all month, but for two hours on the 2nd."""
    days = exchange_days(date(2021, 3, 1), date(2021, 3, 31))
    quotes = f"08:00,A,{QUOTE}\n08:00,B,{QUOTE}\n2021-03-02T10:00,A,,,,\n2021-03-02T12:00,A,{QUOTE}"
    return write_logs(quotes, days, instruments=INSTRUMENTS, trades="10:00,A,21.20,100,true")


@pytest.fixture
def quarter(write_logs):
    """B stops at noon in February. Each day brings each instrument 21,200 EUR of passive trades."""
    days = exchange_days(date(2021, 1, 1), date(2021, 3, 31))
    quotes = [f"08:00,{isin},21.20,500,21.60,500" for isin in "ABC"]
    quotes += (f"{day}T12:00,B,,,," for day in days if day.startswith("2021-02"))
    return write_logs(
        "\n".join(quotes),
        days,
        instruments=INSTRUMENTS,
        trades="\n".join(f"10:00,{isin},21.20,1000,true" for isin in "ABC"),
        market="\n".join(f"{day},{isin},100000" for day in days for isin in "ABC"),
    )


def test_one_instrument_gets_its_promises_beside_what_was_achieved(run, march):
    out = run(march, "--isin", "A", "--format", "html").out
    text = text_of(out)
    assert (
        text.startswith("Quoting report for A (<b>Alpha</b> AG), March 2021") and "<b>" not in out
    )
    assert "Presence at least 90 % 98.91 %" in text  # (22 × 100 + 75) / 23
    assert "Spread at most 3 % 1.89 %" in text  # 0.40 / 21.20
    assert "Size, bid / ask at least 349 shares 400 / 500" in text
    assert "Tue 2021-03-02 ▼ 75.00 % 90 % 1.89 % 3 % 400 / 500 349 shares 2/2" in text
    assert "Beta" not in text and "--why" not in text


def test_a_contract_stands_beside_the_exchanges_rules_on_one_a4(browser, run, march, tmp_path):
    contract = "--with", EXAMPLES / "issuer-contract.yaml"
    run(march, "--isin", "A", *contract, "-o", tmp_path / "report.html")
    page = browser.new_page(viewport={"width": 703, "height": 1000})
    page.goto((tmp_path / "report.html").as_uri())
    promised = " ".join(page.locator(".card").last.inner_text().split())
    assert promised.startswith(
        "Quoting for the issuer Met promised achieved Presence at least 80 %"
    )
    assert "at most 2 %" in promised and "at least 300 shares" in promised
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) == 1
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 703


def test_a_day_that_was_not_measured_is_on_the_report(run, march):
    text = text_of(run(march, "--isin", "A", "--since", "2021-03-08", "--format", "html").out)
    assert "Undetermined" in text and "Mon 2021-03-01 not measured" in text


def test_the_report_of_another_venue_has_that_books_limits(cli):
    scheme = EXAMPLES / "scheme"
    isin = (scheme / "instruments.csv").read_text().splitlines()[1].split(",")[0]
    tables = "--instruments", scheme / "instruments.csv", "--book", scheme / "book"
    text = text_of(
        cli("measure", scheme / "quotes.csv", *tables, "--isin", isin, "--format", "html").out
    )
    assert "each day at least 85 %" in text and "at least 500 shares" in text
    assert "Xetra" not in text and "Auctions" not in text


def test_several_months_open_with_counts_trend_and_money(browser, run, quarter, tmp_path):
    run(quarter, "--with", EXAMPLES / "fees-at-stake.yaml", "-o", tmp_path / "months.html")
    page = browser.new_page(viewport={"width": 703, "height": 1000})
    page.goto((tmp_path / "months.html").as_uri())
    rows = [" ".join(row.split()) for row in page.locator(".trend tbody tr").all_inner_texts()]
    # 20 days of 21,200 EUR at 0.48 bp are 20.352 EUR.
    assert rows == [
        "2021-01 3 3 0 0 3 0 0 100.00 % 0.00 EUR",
        "2021-02 3 2 1 0 ▼ worse 2 1 0 ▼ worse 79.16 % 20.35 EUR",
        "2021-03 3 3 0 0 ▲ better 3 0 0 ▲ better 100.00 % 0.00 EUR",
        "all months 3 8 1 0 8 1 0 93.05 % 20.35 EUR",
    ]
    page.emulate_media(media="print")
    assert page.locator(".summary").evaluate("part => part.getBoundingClientRect().bottom") < 1030


def test_a_firms_own_rule_on_fees_stays_out_of_the_issuers_report(run, quarter):
    del quarter["market"]  # so that the fees are undetermined, and the notes would say why
    fees = "--with", EXAMPLES / "fees-at-stake.yaml"
    text = text_of(run(quarter, *fees, "--isin", "A", "--format", "html").out)
    assert "Summary" in text and "AA" in text
    assert not re.search("at stake|reimburse|EUR", text, re.IGNORECASE)


def test_a_total_says_how_many_amounts_it_lacks(run, quarter):
    del quarter["market"]
    fees = "--with", EXAMPLES / "fees-at-stake.yaml"
    out = run(quarter, *fees, "--since", "2021-02-01", "--until", "2021-02-28").out
    assert "Fees at stake, in all: 20.35 EUR + 1 undetermined." in out


def test_an_empty_rating_has_its_reason_and_an_isin_its_name(run, quarter):
    out = run(quarter, "--since", "2021-02-01", "--until", "2021-02-28").out
    assert "B has no rating, as the Designated Sponsor misses the month's minimum" in out
    assert "C has no rating, as no rating of category A equities is ordered" in out
    assert re.search(r"^B \(Beta SE\) +no +no ", out, re.M)


def test_the_page_of_a_quarter_has_its_rating_and_its_months(run, quarter):
    text = text_of(run(quarter, "--by", "quarter", "--format", "html").out)
    assert text.startswith("Quarterly rating, 2021-Q1")
    assert "2021-Q1 none 2 50.00" in text
    assert re.search(r"B Beta SE met AA [\d. ]+ not met – [\d. ]+ met AA [\d. ]+ yes", text)
    assert (
        "2021-Q1 has no rating, as the share of equities that met the requirements is 50 %" in text
    )


def test_a_limit_is_found_in_a_rule_that_the_quotes_rule_reads(cli):
    logs = EXAMPLES / "short-day.csv", "--phases", EXAMPLES / "short-day-phases.csv"
    t7 = "--instruments", EXAMPLES / "t7-instruments.csv"
    text = text_of(cli("measure", *logs, *t7, "--book", "mifid", "--format", "html").out)
    assert "Spread at most 2 %" in text
    assert "Mon 2021-08-02 100.00 %" in text and "Wed 2021-08-04 ? 100.00 %" in text  # another week


def test_a_quarter_says_beside_its_question_mark_why_it_has_no_rating(browser, run, march):
    page = browser.new_page(viewport={"width": 360, "height": 700})
    page.set_content(run(march, "--by", "quarter", "--format", "html").out)
    why = page.locator(".wide + p").first.inner_text()
    assert why == "Undetermined: 2021-Q1 rating: the logs cover only 1 of its three months"
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_comparison_names_its_instruments_and_columns_and_shows_no_identifier(run, march):
    draft = "--with", EXAMPLES / "draft-circular.yaml"
    text = text_of(run(march, *draft, "--compare", "--format", "html").out)
    assert "B Beta SE" in text
    assert "AQTB : Average quoting time with bonus" in text
    assert "A reading, in “" in text
    assert not re.findall(r"(?<![\w/-])[a-z]+_[a-z_]+\b(?!/)", text.replace("--accept ", "-"))
