"""Which time counts: the book's timetable, suspensions, excuses, and a change of the clocks."""

from datetime import datetime

import polars as pl
import pytest

from fwbrules import frames

VALID = "A,21.20,349,21.60,349"
HOUR = 3600
DAY = """
    time,phase,isin
    08:50,opening_auction,
    09:00,continuous,
    13:00,intraday_auction,
    13:02,continuous,
    17:00,closing_auction,
    17:05,closed,
"""


def reads_as_left_out(period):
    return any(caveat.rule == "excused_time_left_out" for caveat in period.caveats)


@pytest.mark.parametrize(
    ("on", "seconds", "openings"),
    [("2021-12-29", 30_480, 0), ("2021-12-30", 17_880, 0), ("2025-12-01", 30_480, 1)],
)
def test_the_default_timetable_is_that_of_the_day(measured, on, seconds, openings):
    totals = measured(f"08:55:30,{VALID}", [on], phases=None).days[0].totals
    assert (totals.effective_trading_time, totals.opening_auctions_quoted) == (seconds, openings)


@pytest.mark.parametrize(
    ("own", "hours", "auctions", "is_reading"),
    [
        (["11:00,suspended,A"], 2, 1, True),
        (["11:00,suspended,A", "15:00,continuous,A"], 4, 2, True),
        (["07:00,suspended,A"], 0, 0, True),
        (["07:00,suspended,A", "08:00,closed,A"], 8 - 1 / 30, 3, False),
    ],
)
def test_a_suspension_lasts_until_the_instruments_own_next_row(
    measured, own, hours, auctions, is_reading
):
    (day,) = measured(f"08:00,{VALID}", phases=DAY + "".join(f"    {row}\n" for row in own)).days
    assert (day.totals.effective_trading_time, day.totals.auctions) == (
        round(hours * HOUR),
        auctions,
    )
    assert reads_as_left_out(day) is is_reading


@pytest.mark.parametrize(
    ("start", "end", "is_reading"), [("10:00", "12:30", True), ("08:00", "09:00", False)]
)
def test_leaving_out_excused_time_is_a_reading(measured, start, end, is_reading):
    (month,) = measured(f"08:00,{VALID}", exclusions=f"{start},2021-03-01T{end},outage").months
    assert month.continuous_rate == 100
    assert reads_as_left_out(month) is reads_as_left_out(month.days[0]) is is_reading


@pytest.mark.parametrize(("on", "hours"), [("2021-03-28", 3), ("2021-10-31", 5)])
@pytest.mark.parametrize("form", ["csv", "naive", "utc"])
def test_durations_are_elapsed_time_across_a_clock_change(write_logs, on, hours, form):
    phases = "01:00,continuous\n23:45,closed"
    logs = write_logs(f"01:00,{VALID}\n05:00,A,,,,\n23:30,{VALID}", [on], phases=phases)
    if form != "csv":
        time = pl.Series([datetime.fromisoformat(f"{on}T{t}") for t in ("01:00", "05:00", "23:30")])
        utc = time.dt.replace_time_zone("Europe/Berlin").dt.convert_time_zone("UTC")
        logs["quotes"] = pl.read_csv(logs["quotes"]).with_columns(
            time=utc if form == "utc" else time
        )
    totals = frames.measure(**logs).days[0].totals
    assert totals.quoting_time == (hours + 0.25) * HOUR
    assert totals.effective_trading_time == (hours + 18.75) * HOUR


def test_why_shows_the_clock_on_the_day_that_it_changes(write_logs, run):
    logs = write_logs(f"01:00,{VALID}\n10:00,A,,,,", ["2021-03-28"])
    assert "10:00:00   17:00:00" in run(logs, "--why", "A", "2021-03-28").out


def test_a_t7_files_status_and_agency_are_caveats(tmp_path):
    file = tmp_path / "t7.csv"
    file.write_text(
        "Instrument Status;Instrument;ISIN;Mnemonic;Designated Sponsor Member ID;Price Range Value;"
        "Price Range Percentage;Minimum Quote Size;Instrument Type;Market Segment;"
        "Market Maker Member ID;Currency;Liquidity Class\n"
        "Inactive;TWO AG;DE000EXAMP28;EX2;ABCFR*XYZFR#;;3;349;CS;046;;EUR;2\n"
    )
    quotes = pl.DataFrame({"time": "2021-03-01T08:00", "isin": "DE000EXAMP28", "bid": 21.2})
    quotes = quotes.with_columns(bid_size=349, ask=21.6, ask_size=349)
    for member in ("ABCFR", "XYZFR"):
        (month,) = frames.measure(quotes, file, member=member).months
        assert (month.listing.role, month.continuous_rate) == ("sponsor", 100)
        assert {"agency", "not_active"} <= {caveat.code for caveat in month.caveats}
