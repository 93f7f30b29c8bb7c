"""Months and quarters. Instrument A has a limit of 3 % and 349 shares, and trades eight hours."""

from datetime import date
from fractions import Fraction

import pytest

import fwbrules
from fwbrules.measuring.needs import needs
from fwbrules.measuring.presenting.outlook import still_needed

GOOD, GONE = "A,20,349,20.45,349", "A,,,,"  # three quarters of the limit
MINIMUM, FEES = "sponsor_requirements_met", "fee_reimbursed"
TWO_DAYS = ["2021-03-01", "2021-03-02"]
ETF = "isin,product,max_spread,min_quote_size\nA,etf,3 %,100"


def exchange_days(first, last):
    calendar = fwbrules.load("xetra").calendar
    return calendar.between(date.fromisoformat(first), date.fromisoformat(last))


def codes(record):
    return [caveat.code for caveat in record.caveats]


def test_the_rate_is_the_mean_of_the_days_and_not_a_ratio_of_totals(measured):
    phases = "09:00,continuous\n2021-03-01T17:00,closed\n2021-03-02T11:00,closed"
    (month,) = measured(f"2021-03-01T08:00,{GOOD}", TWO_DAYS, phases=phases).months
    assert (month.continuous_rate, month.totals.time_rate) == (50, 80)


@pytest.mark.parametrize(("until", "met"), [("16:12:00", True), ("16:11:59.999999999", False)])
def test_a_nanosecond_decides_the_month(measured, until, met):
    (month,) = measured(f"08:00,{GOOD}\n{until},{GONE}\n17:00,{GOOD}").months
    assert month.requirements_met.value is met
    assert month.rating.value == ("AA" if met else None)


def test_each_days_bonus_goes_by_that_days_minimum_size(measured):
    instruments = """
        isin,valid_from,max_spread,min_quote_size
        A,2021-03-01,3 %,100
        A,2021-03-02,3 %,200
    """
    trades = "10:00,A,20,200,true"
    (month,) = measured(f"08:00,{GOOD}", TWO_DAYS, instruments=instruments, trades=trades).months
    assert month.bonus_time == 90 * 60  # 2 and 1 minimum sizes, at 30 minutes each
    assert month.aqtb.figure == 100 * Fraction(35, 32)
    assert month.atwsbs.figure == 75 * Fraction(32, 35)


def test_a_verdict_that_lacks_its_table_is_empty_unless_something_else_fails(measured):
    (month,) = measured(f"08:00,{GOOD}", phases=None).months
    assert month.requirements_met.value is None
    assert "volatility interruptions are unknown" in month.requirements_met.reason
    (month,) = measured(f"12:00,{GOOD}", phases=None).months
    assert month.requirements_met.value is False
    (month,) = measured(f"08:00,{GOOD}").months
    assert (month.requirements_met.value, month.fee_reimbursed.value) == (True, None)
    assert "no trades table" in month.fee_reimbursed.reason
    assert "no_trades" in codes(month)


def test_a_day_whose_rule_is_undetermined_never_lets_the_month_pass(measured):
    instruments = "A,4,21.50,scale,true"  # class 4 has no known limits before 2020-02-04
    on = ["2020-02-03", "2020-02-04"]
    result = measured("08:00,A,20,500,20.10,500", on, instruments=instruments)
    assert [day.continuous_rate for day in result.days] == [None, 100]
    assert [day.totals.auctions_quoted for day in result.days] == [None, 2]
    assert result.months[0].requirements_met.value is None
    assert "on 2020-02-03" in result.months[0].requirements_met.reason


def test_an_auction_that_needs_a_missing_parameter_is_undetermined(measured):
    instruments = "isin,liquidity_class,reference_price\nA,2,21.50"
    (month,) = measured(f"08:55,{GOOD}", instruments=instruments).months
    assert month.continuous_rate == 100
    assert "domestic is not known" in month.requirements_met.reason


def test_the_waiver_of_march_2020_applies(measured):
    (month,) = measured(f"16:00,{GOOD}", ["2020-03-02"]).months
    assert month.requirements_met.value is True
    assert needs(month, MINIMUM) == {}


def test_an_instrument_that_is_never_quoted_is_0_with_a_caveat(measured):
    instruments = "A,2,21.50,scale,true\nB,2,21.50,scale,true"
    _, month = measured(f"08:00,{GOOD}", instruments=instruments).months
    assert (month.continuous_rate, month.requirements_met.value) == (0, False)
    assert "never_quoted" in codes(month)


@pytest.mark.parametrize(
    ("first", "last", "whole"),
    [("03", "31", True), ("04", "31", False), ("03", "28", False)],  # May 2021 begins on Monday 3
)
def test_a_span_that_misses_an_exchange_day_is_not_rated(measured, first, last, whole):
    instruments = f"""
        isin,valid_from,valid_to,liquidity_class,reference_price,segment,domestic
        A,2021-05-{first},2021-05-{last},2,21.50,scale,true
    """
    on = ["2021-05-03", "2021-05-04"]
    (month,) = measured(f"2021-05-04T08:00,{GOOD}", on, instruments=instruments).months
    assert month.whole_month is month.rated.value is whole
    assert len(month.days) == (2 if first == "03" else 1)


BROKEN = """
    isin,valid_from,valid_to,liquidity_class,reference_price,segment,domestic
    A,2021-03-01,2021-03-{},2,21.50,scale,true
    A,2021-03-08,,2,21.50,scale,true
"""


@pytest.mark.parametrize(("last", "days", "has_gap"), [("03", 4, True), ("05", 6, False)])
def test_a_gap_of_exchange_days_is_not_measured_and_says_so(measured, last, days, has_gap):
    on = ["2021-03-01", "2021-03-08"]  # Mondays, so a row that ends on the 5th leaves a weekend
    (month,) = measured(f"08:00,{GOOD}", on, instruments=BROKEN.format(last), phases=None).months
    assert len(month.days) == days
    assert month.whole_month is not has_gap
    assert ("mandate_gap" in codes(month)) is has_gap


def test_a_quote_in_a_gap_is_refused(measured):
    with pytest.raises(fwbrules.InputError, match=r"quotes.csv:2: .* 2021-03-04: .* in a gap"):
        measured(f"08:00,{GOOD}", ["2021-03-04"], instruments=BROKEN.format("03"))


def test_what_is_still_needed_is_against_both_levels_for_an_etf(measured):
    quotes = f"2021-03-01T08:00,{GOOD}"  # then a day lost, and 21 of 23 are left
    (month,) = measured(quotes, TWO_DAYS, instruments=ETF).months
    minimum, fees = needs(month, MINIMUM), needs(month, FEES)
    assert minimum["continuous_rate_needed"] == Fraction(80 * 23 - 100, 21)
    assert fees["continuous_rate_needed"] == Fraction(90 * 23 - 100, 21)
    # Of 4 + 63 auctions 13 may be missed at 80 % and 6 at 90 %; of 23 openings, 4 and 2.
    assert (minimum["auctions_missable"], fees["auctions_missable"]) == (11, 4)
    assert (minimum["opening_auctions_missable"], fees["opening_auctions_missable"]) == (3, 1)


def test_a_month_is_lost_when_more_than_100_is_needed(measured):
    (month,) = measured(
        f"2021-03-01T08:00,{GOOD}", exchange_days("2021-03-01", "2021-03-04")
    ).months
    assert needs(month, MINIMUM)["continuous_rate_needed"] == Fraction(90 * 23 - 100, 19) > 100
    assert needs(month, MINIMUM)["opening_auctions_missable"] == -1


def test_the_passive_share_still_needed_counts_only_days_that_have_one(measured):
    market = "2021-03-01,A,10000\n2021-03-02,A,0"
    result = measured(f"08:00,{GOOD}", TWO_DAYS, trades="10:00,A,20,10,true", market=market)
    assert result.months[0].passive_share == 2
    assert needs(result.months[0], FEES)["passive_share_needed"] == Fraction(5 * 22 - 2, 21)


def test_a_finished_month_needs_nothing_and_names_the_days_that_it_lacks(measured):
    (month,) = measured(f"08:00,{GOOD}", ["2021-03-31"]).months
    assert needs(month, FEES) == {}
    assert "2021-03-01 and 21 more" in str(month.caveats)


@pytest.mark.parametrize(("start", "firm"), [("13:00", True), ("13:01", False)])
def test_one_security_at_half_the_time_satisfies_a_market_makers_duty(measured, start, firm):
    instruments = "A,2,21.50,scale,true\nB,2,21.50,scale,true"
    rows = measured(f"{start},{GOOD}", instruments=instruments, role="market_maker").frame()
    assert rows["requirements_met"].to_list() == [firm, False]
    assert rows["firm_requirements_met"].to_list() == [firm, firm]
    assert rows["rating"].to_list() == rows["fee_reimbursed"].to_list() == [None, None]


@pytest.mark.parametrize(("failing", "rating"), [(1, "ABe"), (2, None)])
def test_the_quarter_rates_the_equities_that_are_rated_throughout(measured, failing, rating):
    isins = [f"E{number}" for number in range(10)]
    instruments = [
        "isin,valid_from,liquidity_class,reference_price,segment,domestic,enlight",
        *(f"{isin},,2,21.50,scale,true,true" for isin in isins),
        "LATE,2021-01-15,2,21.50,scale,true,",
        "FOREIGN,,2,21.50,quotation_board,false,",
    ]
    quotes = [f"08:00,{isin},20,349,20.48,349" for isin in isins]
    quotes += [f"2021-02-01T13:00,{isin},,,," for isin in isins[:failing]]
    on = ["2021-01-29", "2021-02-01", "2021-03-31"]
    logs = {"quotes": "\n".join(quotes), "on": on, "instruments": "\n".join(instruments)}
    assert "--accept days_missing" in measured(**logs).quarters[0].rating.reason
    (quarter,) = measured(**logs, accept=["days_missing", "no_trades"]).quarters
    assert (quarter.quarter, len(quarter.equities)) == ("2021-Q1", 10)
    assert quarter.compliant_share == 100 - 10 * failing
    assert (quarter.mean_aqtb, quarter.mean_atwsbs) == (100 - Fraction(50 * failing, 30), 80)
    assert (quarter.rating.value, quarter.rating.reason) == (rating, None)
    assert "inferred" in codes(quarter)


def test_a_quarter_is_undetermined_if_a_month_or_a_verdict_is_missing(measured):
    (quarter,) = measured(f"08:00,{GOOD}").quarters
    assert "only 1 of its three months" in quarter.rating.reason
    (quarter,) = measured(
        f"08:00,{GOOD}", exchange_days("2021-01-29", "2021-03-01"), phases=None
    ).quarters
    assert "volatility interruptions are unknown" in quarter.rating.reason


def test_a_quarter_of_many_equities_with_odd_trading_times_is_rated(measured):
    isins = [f"E{number}" for number in range(120)]
    phases = ["time,isin,phase", "09:00,,continuous"]
    phases += [
        f"17:00:00.{7919 * number + 1:09},{isin},closed" for number, isin in enumerate(isins)
    ]
    (quarter,) = measured(
        "\n".join(f"09:01,{isin},20,349,20.45,349" for isin in isins),
        ["2021-01-29", "2021-02-26", "2021-03-31"],
        instruments="\n".join(f"{isin},2,21.50,scale,true" for isin in isins),
        phases="\n".join(phases),
        accept=["days_missing"],
    ).quarters
    assert (quarter.mean_atwsbs, quarter.rating.value) == (75, "AA")


def test_each_role_has_a_month_of_its_own_days(measured):
    instruments = """
        isin,valid_from,role,liquidity_class,reference_price,segment,domestic
        A,2021-03-01,market_maker,2,21.50,scale,true
        A,2021-03-02,sponsor,2,21.50,scale,true
    """
    small = "A,20,1,20.45,1"  # valid only for a Market Maker
    quotes = f"2021-03-01T08:00,{small}\n2021-03-02T08:00,{GOOD}\n2021-03-02T16:30,{small}"
    before, month = measured(quotes, TWO_DAYS, instruments=instruments).months
    assert (before.listing.role, before.continuous_rate) == ("market_maker", 100)
    assert (before.remaining_days, "role_changed" in codes(before)) == (0, True)
    assert (before.obligation.id, month.obligation.id) == ("market_maker", "sponsor")
    assert (month.continuous_rate, month.totals.auctions) == (Fraction("93.75"), 2)
    assert (month.whole_month, month.rated.value) == (False, False)
    assert "role_changed" in codes(month) and "mandate_gap" not in codes(month)


def test_phases_on_a_holiday_count_with_a_caveat(measured):
    (month,) = measured(f"2021-04-01T08:00,{GOOD}", ["2021-04-01", "2021-04-02"]).months
    assert month.continuous_rate == 50
    assert any(code == "closed_day" and "2021-04-02" in text for code, text in month.caveats)


@pytest.mark.parametrize(("traded_on", "total"), [("01", 1000), ("02", None)])
def test_the_markets_total_is_unknown_if_it_lacks_a_day_with_own_trades(measured, traded_on, total):
    tables = {"trades": f"2021-03-{traded_on}T10:00,A,20,10,true", "market": "2021-03-01,A,1000"}
    (month,) = measured(f"08:00,{GOOD}", TWO_DAYS, **tables).months
    assert month.market_passive_value == total
    assert "market_missing" in codes(month)


@pytest.mark.parametrize(
    ("quoted", "held", "missable", "needed"),
    [(0, 0, 0, 0), (4, 4, 1, 0), (4, 5, 0, 0), (3, 4, 0, 1), (0, 1, 0, 4)],
)
def test_interruptions_that_may_be_missed_or_must_be_quoted(
    measured, quoted, held, missable, needed
):
    calls = (f"1{n}:10,volatility_interruption\n1{n}:12,continuous\n" for n in range(held))
    phases = f"09:00,continuous\n{''.join(calls)}17:00,closed"
    (month,) = measured(f"08:00,{GOOD}\n1{quoted}:00,{GONE}", phases=phases).months
    found = needs(month, MINIMUM)
    assert found["volatility_interruptions_missable"] == missable
    assert found["volatility_interruptions_needed"] == needed
    (row,) = still_needed(month, ["volatility_rate"])
    assert row[-1] == (f"needs {needed} more" if needed else str(missable))
