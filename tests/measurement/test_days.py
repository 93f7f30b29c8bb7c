"""One day. Instrument A has a limit of 3 % and 349 shares, and trades from 09:00 to 17:00."""

from decimal import Decimal, localcontext
from fractions import Fraction

import pytest

import fwbrules

GOOD, WIDE, GONE = "A,21.20,349,21.60,349", "A,21.20,349,22.20,349", "A,,,,"
HOUR = 3600
STRESS = """
    time,phase,stressed
    09:00,continuous,false
    15:00,continuous,true
    17:00,closed,false
"""


@pytest.mark.parametrize(
    ("quote", "is_valid"),
    [
        ("21.20,349,21.836,698", True),  # spread, size and divergence each on their limit
        ("21.20,349,21.836001,349", False),
        ("21.20,349,21.836000000000001,349", False),
        ("21.200000000001,349,21.83600000000103,349", True),
        ("21.20,348,21.60,349", False),
        ("21.20,349,21.60,699", False),
        ("21.20,349,,", False),
        ("21.20,349,21.60,", False),
        ("0,349,21.60,349", False),
        ("21.20,0,21.60,0", False),
        ("21.60,349,21.20,349", False),
        ("21.20,349,21.20,349", False),
    ],
)
def test_a_quote_stands_until_the_next_and_is_judged_exactly(measured, quote, is_valid):
    (day,) = measured(f"08:00,{GOOD}\n15:00,A,{quote}").days
    assert day.totals.quoting_time == (8 if is_valid else 6) * HOUR
    assert day.continuous_rate == (100 if is_valid else 75)


def test_of_equal_times_the_later_row_wins_in_any_order(measured):
    (day,) = measured(f"13:00,{GOOD}\n11:00,{GOOD}\n13:00,{GONE}\n09:00,{WIDE}").days
    assert day.totals.quoting_time == 2 * HOUR


def test_no_quote_stands_overnight_and_a_day_without_quotes_is_0(measured):
    days = measured(f"2021-03-01T00:00,{GOOD}", on=["2021-03-01", "2021-03-02"]).days
    assert [day.continuous_rate for day in days] == [100, 0]
    assert [day.totals.quoted_days for day in days] == [1, 0]
    assert days[1].totals.spread_percent is None


def test_nanoseconds_are_kept(measured):
    (day,) = measured(f"09:00:00.000000001,{GOOD}").days
    assert day.totals.quoting_time == 8 * HOUR - Fraction(1, 10**9)


def test_rows_that_do_not_count_neither_stand_nor_withdraw(measured):
    result = measured(f"""
        time,isin,bid,bid_size,ask,ask_size,account,liquidity_provision_flag
        09:00,{GOOD},P,true
        11:00,{GOOD},M1,ja
        12:00,{GONE},M,false
        13:00,UNLISTED,1,1,2,1,A,true
        14:00,{GOOD},,true
    """)
    assert result.days[0].continuous_rate == 75
    assert "quotes.csv:6: account is empty" in result.warnings[0]


def test_spreads_and_sizes_are_weighted_by_valid_time(measured):
    quotes = f"09:00,A,20,400,20.20,500\n12:00,A,20,800,20.60,900\n13:00,{WIDE}"
    with localcontext(prec=2):
        totals = measured(quotes).days[0].totals
    assert (totals.spread_percent, totals.spread_ratio) == (Decimal("1.5"), 50)
    assert totals.spread_absolute == Decimal("0.3")
    assert (totals.average_bid_size, totals.average_ask_size) == (500, 600)


@pytest.mark.parametrize(
    ("day", "role", "hours"),
    [("2021-03-01", "sponsor", 0), ("2025-11-03", "sponsor", 2), ("2021-03-01", "market_maker", 2)],
)
def test_the_limit_doubles_in_a_stressed_market_where_the_rules_say(measured, day, role, hours):
    totals = measured("08:00,A,20,400,20.90,400", [day], phases=STRESS, role=role).days[0].totals
    assert totals.quoting_time == totals.stressed_quoting_time == hours * HOUR
    assert totals.stressed_time == 2 * HOUR
    assert totals.spread_ratio == (75 if hours else None)  # 4.5 % of the doubled 6 %


def test_huge_sizes_and_prices_do_not_overflow(measured):
    size = 10**15 - 1
    quote, instruments = f"08:00,A,900000000,{size},909000000,{size}", "A,2,900000000,scale,true"
    totals = measured(quote, instruments=instruments).days[0].totals
    assert (totals.average_bid_size, totals.spread_percent) == (size, 1)


def test_each_instrument_is_judged_in_its_own_role(measured):
    instruments = "isin,role,max_spread,min_quote_size\nA,sponsor,3 %,349\nB,market_maker,3 %,349"
    quotes = "08:00,A,20,5,20.10,5\n08:00,B,20,5,20.10,5"
    days = measured(quotes, instruments=instruments).days
    assert [day.continuous_rate for day in days] == [0, 100]
    days = measured(quotes, instruments=instruments, role="market_maker").days
    assert [day.continuous_rate for day in days] == [100, 100]


@pytest.mark.parametrize(
    ("quotes", "domestic", "foreign"),
    [
        (f"08:51:00,{GOOD}", 1, 1),
        (f"08:51:00.000000001,{GOOD}", 0, 1),
        (f"08:00,{GOOD}\n08:55,A,21.30,349,21.70,349", 1, 1),
        (f"08:00,{GOOD}\n08:55,{GONE}\n08:56,{GOOD}", 0, 1),
        (f"08:00,{GOOD}\n08:55,{GONE}\n08:55,{GOOD}", 1, 1),
        (f"08:00,{GOOD}\n08:59:59.999999999,{WIDE}", 0, 0),
        (f"08:00,{GOOD}\n09:00,{GONE}", 1, 1),
        (f"09:00,{GOOD}", 0, 0),
    ],
)
def test_an_auction_needs_an_unbroken_run_up_to_its_price(measured, quotes, domestic, foreign):
    instruments = "A,2,21.50,scale,true\nB,2,21.50,scale,false"
    days = measured(f"{quotes}\n{quotes.replace('A', 'B')}", instruments=instruments).days
    assert [day.totals.opening_auctions_quoted for day in days] == [domestic, foreign]


def test_a_volatility_interruption_in_a_call_only_extends_it(measured):
    phases = """
        08:50,opening_auction
        09:00,volatility_interruption
        09:02,continuous
        10:00,volatility_interruption
        10:02,volatility_interruption
        10:05,continuous
        17:00,closed
    """
    totals = measured(f"08:00,{GOOD}\n09:01,{GONE}\n10:00:30,{GOOD}", phases=phases).days[0].totals
    assert (totals.auctions, totals.auctions_quoted) == (1, 0)
    assert (totals.volatility_interruptions, totals.volatility_interruptions_quoted) == (1, 1)
    assert totals.effective_trading_time == 8 * HOUR - 7 * 60


def test_excused_time_is_suspended_and_its_auctions_are_left_out(measured):
    exclusions = "from,to,reason,isin\n2021-03-01T08:00,2021-03-01T11:00,line down,a"
    instruments = "A,2,21.50,scale,true\nB,2,21.50,scale,true"
    excused, other = measured(f"11:00,{GOOD}", exclusions=exclusions, instruments=instruments).days
    assert (excused.continuous_rate, excused.totals.excused_time) == (100, 2 * HOUR)
    assert (excused.totals.auctions, excused.totals.excused_auctions) == (1, 1)
    assert (excused.excuses, other.excuses, other.totals.auctions) == (("line down",), (), 2)


def test_a_voided_day_has_no_rate_and_does_not_lower_the_month(measured):
    on = ["2021-03-01", "2021-03-02"]
    result = measured(f"2021-03-01T08:00,{GOOD}", on, exclusions="2021-03-02,2021-03-02,voided")
    assert [day.continuous_rate for day in result.days] == [100, None]
    assert (result.months[0].continuous_rate, result.months[0].totals.auction_rate) == (100, 100)


def test_trades_go_to_the_phase_in_which_they_were_made(measured):
    phases = """
        time,phase,stressed
        08:50,opening_auction,false
        09:00,continuous,false
        10:00,volatility_interruption,false
        10:02,continuous,true
        17:00,closing_auction,false
        17:05,closed,false
    """
    trades = """
        time,isin,price,quantity,passive,account
        09:00,A,10,1,true,M
        09:30,A,10.5,2,false,M
        10:02,A,10,4,false,M
        11:00,A,10,8,true,M
        12:00,A,10,16,true,P
        17:05,A,10,32,false,M
    """
    (day,) = measured(f"08:00,{GOOD}", phases=phases, trades=trades, market="2021-03-01,A,900").days
    assert {name: part.units for name, part in day.totals.trading._asdict().items()} == {
        "auctions": 33,
        "opening_auctions": 1,
        "volatility_interruptions": 4,
        "continuous": 10,
        "stressed": 8,
        "counted": 47,
        "passive": 9,
        "member": 63,
    }
    assert day.totals.trading.continuous == (2, 10, 101)
    assert day.passive_share == 10


def test_without_phases_every_exchange_day_has_the_default_schedule(measured):
    result = measured(f"2021-04-01T08:00,{GOOD}\n2021-04-07T08:00,{GOOD}", phases=None)
    assert [day.date.day for day in result.days] == [1, 6, 7]  # Easter
    totals = result.days[0].totals
    assert (totals.effective_trading_time, totals.auctions) == (8.5 * HOUR - 120, 3)
    assert (totals.volatility_interruptions, totals.stressed_time) == (None, None)
    assert "default_schedule" in [caveat.code for caveat in result.months[0].caveats]


def test_times_are_converted_before_days_are_cut(measured):
    quotes = f"2021-02-28T23:30:00Z,{GOOD}\n2021-03-01T09:00:00-05:00,{GONE}"
    assert measured(quotes).days[0].totals.quoting_time == 6 * HOUR
    in_utc = measured(f"08:00,{GOOD}\n12:00,{GONE}", phases=None, timezone="UTC")
    assert in_utc.days[0].totals.quoting_time == 4 * HOUR


def test_quotes_that_look_shifted_need_their_zone(measured):
    quotes = f"07:49,{GOOD}\n16:35,{GONE}"
    with pytest.raises(fwbrules.InputError, match="look shifted"):
        measured(quotes, phases=None)
    assert "look shifted" in measured(quotes, phases=None, timezone="Europe/Berlin").warnings[0]
    assert not measured(quotes, phases=None, timezone="UTC").warnings


def test_a_draft_changes_the_measurement(measured, tmp_path):
    draft = tmp_path / "draft.yaml"
    draft.write_text(
        "source: {title: Draft}\neffective: 2021-03-02\n"
        "rules:\n  max_entry_delay: {title: Entry, cite: §1, value: 30 s}\n",
        encoding="utf-8",
    )
    book = fwbrules.load("xetra", extra=[draft])
    days = measured(f"08:50:45,{GOOD}", ["2021-03-01", "2021-03-02"], book=book).days
    assert [day.totals.opening_auctions_quoted for day in days] == [1, 0]
    assert days[0].fingerprint != days[1].fingerprint
