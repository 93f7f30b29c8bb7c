"""The book `xetra` where no worked case can speak: its caveats, its labels and its timetable."""

import pytest

import fwbrules

BOOK = fwbrules.load("xetra")
RATED = {"liquidity_class": 2, "segment": "scale", "sponsor_requirements_met": True, "atwsbs": 70}


@pytest.mark.parametrize(
    ("day", "aqtb", "rating", "codes"),
    [
        ("2021-01-29", 90, "AA", []),
        ("2021-01-29", "89.99", "AA", ["inferred"]),
        ("2020-03-31", 90, "AA", []),
        ("2020-03-31", "89.99", "BA", ["inferred"]),
    ],
)
def test_a_single_rating_begins_with_b_only_while_the_minimum_is_waived(day, aqtb, rating, codes):
    result = BOOK.on(day).evaluate("single_rating", aqtb=aqtb, passive_share=0, **RATED)
    assert (result.value, [caveat.code for caveat in result.caveats]) == (rating, codes)


def test_the_end_of_the_plus_trial_is_no_caveat_on_a_quarterly_rating():
    quarter = {"compliant_share": 100, "mean_aqtb": 89, "mean_atwsbs": 70, "plus_share": 100}
    assert BOOK.on("2021-03-31", strict=True).evaluate("quarterly_rating", **quarter).value == "BA"


@pytest.mark.parametrize("rule", ["valid_sponsor_quote", "valid_market_maker_quote"])
def test_a_quote_off_the_m_account_or_without_the_flag_fails_a_check(rule):
    quote = {"max_spread": "3 %", "min_quote_size": 1, "bid": 10, "ask": "10.1"}
    quote |= {"bid_size": 5, "ask_size": 5}
    rows = [quote, {**quote, "account": "P", "liquidity_provision_flag": False}]
    rules = BOOK.on("2021-01-08")
    assert [rules.bind(rule)(**row) for row in rows] == [True, False]
    assert [f.name for f in rules.evaluate(rule, **rows[1]).failures] == ["account", "flag"]


@pytest.mark.parametrize("day", ["2019-11-01", "2021-01-08"])
@pytest.mark.parametrize("rule", ["min_quote_volume", "quote_size_cap"])
@pytest.mark.parametrize("product", ["etf", "etp"])
def test_the_sizes_for_equities_do_not_answer_for_other_products(day, rule, product):
    with pytest.raises(fwbrules.Undetermined, match="each ETF and ETP"):
        BOOK.on(day).evaluate(rule, product=product, liquidity_class=2)


def test_a_figure_of_the_guide_is_stated_though_its_date_is_not():
    rules = BOOK.on("2021-01-08")
    assert rules["max_spread"].basis == rules["min_continuous_rate"].basis == "stated"
    external = {name for name in rules if rules[name].basis == "external"}
    assert external == {"plus_mark_in_use", "rating_fee_per_equity"}


@pytest.mark.parametrize(
    ("day", "times"),
    [
        ("2025-11-28", "08:50 09:00 13:00 13:02 17:30 17:35"),
        ("2025-12-01", "08:55 09:00 13:00 13:02 17:30 17:35"),
        ("2021-12-30", "08:50 09:00 13:00 13:02 14:00 14:05"),
        ("2023-12-29", "08:50 09:00 13:00 13:02 14:00 14:05"),
    ],
)
def test_the_timetable_follows_the_day(day, times):
    rules = BOOK.on(day)
    found = (rules.evaluate(name, trading_day=day).text for name in BOOK.topics["Timetable"])
    assert [text for text in found if ":" in text] == times.split()


def test_the_diff_cites_the_later_opening_call():
    (change,) = fwbrules.diff(BOOK.on("2025-11-30"), BOOK.on("2025-12-01"))
    assert change.rule == "opening_call_start"
    assert "052/25" in change.citation
