"""The book `mifid`: what its worked cases leave out."""

import csv
import io
import re
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

import fwbrules

EXAMPLES = Path(__file__).parents[2] / "examples"


def evaluate(rule, on="2021-07-30", **inputs):
    return fwbrules.in_force("mifid", on=on).evaluate(rule, **inputs)


def test_six_versions_rest_on_published_texts_with_links():
    book = fwbrules.load("mifid")
    assert {(str(c.effective.day), str(c.source.published)) for c in book.changes} == {
        ("2018-01-03", "2017-03-31"),
        ("2019-04-09", "2019-03-20"),
        ("2020-03-26", "2019-12-05"),
        ("2023-06-05", "2023-05-16"),
        ("2025-09-29", "2024-03-08"),
        ("2026-03-02", "2025-11-03"),
    }
    assert all("eur-lex.europa.eu" in rule.citation.source.url for rule in book.texts)


def test_the_tick_table_is_the_annex(shared):
    text = (shared / "sources/eu/2017-588-rts11.txt").read_text(encoding="utf-8")
    lines = (re.sub(r"\s", "", line).replace(",", ".") for line in text.splitlines())
    rows = [line.split("|") for line in lines if "≤price" in line]
    assert len(rows) == 19
    for prices, *ticks in rows:
        low, _, high = prices.partition("≤price")
        for price in (low, Decimal(high[1:] or 10**9) - Decimal("0.0001")):
            found = [evaluate("tick_size", liquidity_band=b, price=price) for b in range(1, 7)]
            assert [result.value for result in found] == list(map(Decimal, ticks))


@pytest.mark.parametrize(
    ("published", "band", "turnover"),
    [
        ("2023-03-31", "2023-04-01", "2023-04-01"),
        ("2023-06-04", "2024-04-01", "2023-04-01"),
        ("2024-03-01", "2024-04-01", "2024-04-01"),  # Easter Monday
        ("2025-04-06", "2025-04-07", "2025-04-07"),
        ("2025-04-07", "2026-04-06", "2025-04-07"),
    ],
)
def test_a_late_band_waits_a_year_and_a_late_turnover_does_not(published, band, turnover):
    days = [
        evaluate(r, published, published_on=published) for r in ("band_start", "turnover_start")
    ]
    assert [str(day.value) for day in days] == [band, turnover]


@pytest.mark.parametrize(
    ("rule", "inputs", "is_a_reading"),
    [
        ("competitive_prices", {"bid": 5, "ask": "5.1", "max_spread": "3 %"}, True),
        ("competitive_prices", {"bid": 5, "ask": "5.1", "max_spread": "0.16 EUR"}, False),
        ("price_on_tick", {"product": "etp"}, False),
        ("counted_orders", {"order_type": "book_or_cancel", "action": "delete"}, True),
        ("counted_orders", {"order_type": "book_or_cancel"}, False),
        ("daily_presence_met", {"continuous_rate": 50}, False),
        ("annual_turnover_calculated", {"first_trading_day": "2025-12-02"}, True),
        (
            "annual_turnover_calculated",
            {"first_trading_day": "2025-12-02", "on": "2026-03-02"},
            False,
        ),
    ],
)
def test_only_the_path_that_rests_on_a_reading_says_so(rule, inputs, is_a_reading):
    codes = [caveat.code for caveat in evaluate(rule, **inputs).caveats]
    assert codes == (["inferred"] if is_a_reading else [])


@pytest.mark.parametrize(
    ("rule", "inputs"),
    [
        ("continuous_rate", {"quoting_time": 2, "effective_trading_time": 1}),
        ("agreement_required", {"strategy_days": 22, "trading_days": 21}),
        ("venue_tick_allowed", {"product": "etp"}),
    ],
)
def test_inputs_that_cannot_be_judged_are_refused(rule, inputs):
    with pytest.raises(fwbrules.InputError, match="requires"):
        evaluate(rule, **inputs)


def test_the_memo_of_june_2023_names_what_moved(cli):
    memo = " ".join(cli("diff", "mifid", "2023-06-04", "2023-06-05").out.split())
    assert memo.count("first day of April → first Monday of April") == 2
    assert re.search(r"1,?000,?000 EUR → 3,?000,?000 EUR", memo)


def test_a_firm_can_pass_xetras_month_and_miss_a_day(cli):
    pytest.importorskip("polars")
    measure = ["measure", EXAMPLES / "short-day.csv", "--phases", EXAMPLES / "short-day-phases.csv"]
    for week in ("t7-instruments.csv", "t7-next-week.csv"):
        measure += ["--instruments", EXAMPLES / week]
    assert cli(*measure, "--role", "market_maker").code == 0
    run = cli(*measure, "--book", "mifid", "--by", "day", "--format", "csv")
    verdicts = [row["daily_presence_met"] for row in csv.DictReader(io.StringIO(run.out))]
    assert (run.code, verdicts) == (1, ["true", "false", "true"])


@pytest.mark.parametrize(
    ("words", "day"),
    [
        ("third Friday of March", date(2024, 3, 15)),
        ("last Thursday of February", date(2024, 2, 29)),
        ("last day of December", date(2024, 12, 31)),
        ("fifth Monday of May", None),
        ("Easter", None),
    ],
)
def test_a_day_of_the_year_is_named_in_words(write_book, words, day):
    rule = f"r: {{title: R, cite: §1, formula: \"day_in_year('{words}', d)\"}}"
    rules = fwbrules.in_force(write_book(rule, "d: {title: D, type: date}"), on="2024-06-01")
    if day:
        assert rules.evaluate("r", d="2024-06-01").value == day
    else:
        with pytest.raises(fwbrules.RulebookError, match="such as 'first Monday of April'"):
            rules.evaluate("r", d="2024-06-01")
