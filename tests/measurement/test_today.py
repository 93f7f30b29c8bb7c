"""A day up to a moment, on logs that are still being written."""

import io
from datetime import UTC, datetime
from fractions import Fraction

import pytest

from fwbrules import InputError, frames
from fwbrules.measuring.needs import needs

VALID = "A,21.20,349,21.60,349"
MINIMUM = "sponsor_requirements_met"
NOON = "2021-03-01T12:00"
LIVE = "08:50,opening_auction\n09:00,continuous"
HALF_AN_HOUR_LOST = f"08:00,{VALID}\n10:00,A,,,,\n10:30,{VALID}\n14:00,A,,,,"


@pytest.mark.parametrize("until", [NOON, "2021-03-01T11:00Z", datetime(2021, 3, 1, 11, tzinfo=UTC)])
def test_the_day_is_measured_up_to_the_moment(measured, until):
    trades = "11:00,A,21.2,5,true\n13:00,A,21.2,7,true"
    (day,) = measured(HALF_AN_HOUR_LOST, trades=trades, until=until).days
    totals = day.totals
    assert (totals.quoting_time, totals.effective_trading_time) == (9000, 10_800)
    assert (totals.auctions, totals.auctions_quoted, totals.traded_shares) == (1, 1, 5)
    # A tenth of eight hours may be lost, and half an hour is.
    assert (day.remaining_time, day.time_missable) == (18_000, 2880 - 1800)
    assert "day_unfinished" in {caveat.code for caveat in day.caveats}


@pytest.mark.parametrize("until", ["2021-03-01", "2021-03-01T18:00", datetime(2021, 3, 1)])
def test_a_day_that_is_over_has_no_rest(measured, until):
    (day,) = measured(HALF_AN_HOUR_LOST, until=until).days
    assert (day.totals.effective_trading_time, day.time_missable) == (28_800, None)


def test_the_month_may_lose_what_earlier_days_have_saved(measured):
    (month,) = measured(
        f"08:00,{VALID}", ["2021-03-01", "2021-03-02"], until="2021-03-02T12:00"
    ).months
    assert (month.days[-1].time_missable, month.time_missable) == (2880, 5760)
    assert needs(month, MINIMUM)["auctions_missable"] == 6  # of 2 + 2 + 21 × 3


@pytest.mark.parametrize(("role", "seconds"), [("sponsor", -4320), ("market_maker", 7200)])
def test_a_day_can_be_lost_already(measured, role, seconds):
    assert measured(f"11:00,{VALID}", role=role, until=NOON).days[0].time_missable == seconds


def test_a_bad_morning_does_not_lose_the_last_day(measured):
    (month,) = measured(f"09:30,{VALID}", ["2021-03-31"], until="2021-03-31T10:00").months
    assert needs(month, MINIMUM)["continuous_rate_needed"] == Fraction(720 - 50, 7)


def test_no_more_can_be_lost_than_is_left(measured):
    assert measured(f"08:00,{VALID}", until="2021-03-01T16:50").days[0].time_missable == 600


def test_phases_that_are_still_written_go_on_by_the_timetable(measured):
    phases = f"{LIVE}\n11:59,volatility_interruption"
    (day,) = measured(f"08:00,{VALID}", phases=phases, until=NOON).days
    assert (day.totals.volatility_interruptions, round(day.remaining_time)) == (0, 19_680)
    with pytest.raises(InputError, match="must be closed"):
        measured(f"08:00,{VALID}", phases=LIVE, until="2021-03-01T19:00")


def test_a_line_that_is_cut_anywhere_is_left_out(write_logs):
    logs = write_logs(f"08:00,{VALID}")
    whole, line = logs["quotes"].read_bytes(), f"2021-03-01T11:00,{VALID}".encode()
    for tail in (line[:8], line[:19], line[:-1], line + "€".encode()[:1]):
        logs["quotes"].write_bytes(whole + tail)
        found = frames.measure(**logs, until=NOON)
        assert found.days[0].continuous_rate == 100
        assert "may be cut" in found.warnings[0]


def test_a_cut_line_on_standard_input_is_left_out(write_logs, monkeypatch):
    logs = write_logs(f"08:00,{VALID}")
    piped = io.BytesIO(logs.pop("quotes").read_bytes() + b"2021-03-01T11:00,A,21.2,349,21.6,3")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(piped)))
    assert frames.measure("-", **logs, until=NOON).days[0].continuous_rate == 100


def test_the_command_says_what_may_still_be_lost(write_logs, run):
    logs = write_logs(HALF_AN_HOUR_LOST)
    for by in ("day", "month"):
        assert "5:00:00 0:18:00 0:18:00" in " ".join(
            run(logs, "--until", NOON, "--by", by).out.split()
        )
    assert "0:30:00 of 3:00:00" in run(logs, "--until", NOON, "--why", "A", "2021-03-01").out


def test_a_moment_that_changes_nothing_gets_a_warning(measured):
    (warning,) = measured(f"08:00,{VALID}", until="2021-03-02T12:00").warnings
    assert "2021-03-02" in warning


def test_since_refuses_a_time_that_it_would_not_heed(measured):
    with pytest.raises(InputError, match="since takes a day without a time, such as 2021-03-01"):
        measured(f"08:00,{VALID}", since=NOON)
