"""Logs as systems write them, and those that cannot be taken at their word."""

import errno
from datetime import datetime, timedelta

import polars as pl
import pytest

from fwbrules import InputError, frames
from fwbrules.tables import Table

VALID = "A,21.20,349,21.60,349"
ACCOUNTS = "time,isin,bid,bid_size,ask,ask_size,account\n"
SIDES = "time,isin,side,price,size,account\n"
HOUR = 3600


def every_ten_minutes(up_to):
    return "".join(f"{h:02}:{m}0,{VALID}\n" for h in range(8, up_to) for m in range(6))


@pytest.mark.parametrize(
    ("quotes", "until", "is_cut"),
    [
        (every_ten_minutes(11), None, True),
        (every_ten_minutes(11), "2021-03-01T14:00", True),
        (every_ten_minutes(11), "2021-03-01T11:00", False),
        (every_ten_minutes(17), None, False),
        (every_ten_minutes(11) + "11:00,A,,,,", None, False),
        (f"08:00,{VALID}", None, False),
    ],
)
def test_a_busy_log_that_falls_silent_has_a_caveat(measured, quotes, until, is_cut):
    (month,) = measured(quotes, until=until).months
    assert ("log_ends_early" in {caveat.code for caveat in month.caveats}) is is_cut


def test_a_mostly_one_sided_log_has_a_warning(measured):
    half = "09:00,A,21.2,349,,\n09:00,A,,,21.6,349\n"
    assert "one-sided" in measured(f"{half}10:00,{VALID}").warnings[0]
    assert not measured(f"09:00,A,,,,\n09:30,A,,,,\n10:00,{VALID}").warnings


@pytest.mark.parametrize(
    ("rows", "hours"),
    [
        (f"10:00,{VALID},M2\n13:00,A,,,,,M1", 8),  # one takes over before the other withdraws
        (f"10:00,{VALID},M2\n11:00,A,,,,,m2", 8),
        ("10:00,A,21.20,1,21.60,1,M2\n13:00,A,,,,,M1", 4),
        (f"10:00,{VALID},M2\n13:00,A,,,,,", 4),  # a row without an account is one of both
        (f"10:00,{VALID},P1\n13:00,A,,,,,M1", 4),
    ],
)
def test_each_account_has_its_own_quote_and_any_valid_one_counts(measured, rows, hours):
    trades = "time,isin,price,quantity,passive,account\n11:00,A,21.2,5,true,M2"
    totals = measured(f"{ACCOUNTS}08:00,{VALID},M1\n{rows}", trades=trades).days[0].totals
    assert (totals.quoting_time, totals.traded_shares) == (hours * HOUR, 5)


def test_of_two_valid_quotes_the_tighter_gives_the_spread(measured):
    quotes = f"{ACCOUNTS}08:00,A,20,349,20.20,349,M1\n13:00,A,20,349,20.40,349,M2"
    assert measured(quotes).days[0].totals.spread_percent == 1


def test_the_sides_of_two_accounts_make_no_quote_together(measured):
    rows = "08:00,A,buy,21.20,349,M1\n08:00,A,sell,21.60,349,M2\n15:00,A,sell,21.60,349,M1"
    assert measured(SIDES + rows).days[0].totals.quoting_time == 2 * HOUR


def test_each_row_may_replace_one_side(measured):
    rows = """\
12:00,A,ask,21.8360000001,349,M
08:00,A,buy,21.20,349,M
10:00,A,sell,21.60,349,M
11:00,A,sell,,,P
13:00,A,sell,21.836,349,M
14:00,A,buy,0,0,M
16:00,A,BID,21.20,400,M"""
    days = measured(SIDES + rows, ["2021-03-01", "2021-03-02"], timezone="Europe/Berlin").days
    assert [day.totals.quoting_time for day in days] == [4 * HOUR] * 2
    with pytest.raises(InputError, match="no row has both"):
        measured(f"{SIDES}08:00,A,buy,21.20,349,M")


def test_a_row_of_totals_is_left_out(measured):
    found = measured(
        f"08:00,{VALID}\nTotal,,21.2,349,21.6,349",
        instruments="A,2,21.50,scale,true\nTotal,,21.50,,",
        trades="11:00,A,21.2,5,true\n,Total,,5,",
        market="2021-03-01,A,1060\nSumme,,1060",
    )
    assert [(day.isin, day.passive_share) for day in found.days] == [("A", 10)]
    assert len(found.warnings) == 4


def test_the_timezone_may_differ_by_table(write_logs, run):
    logs = write_logs(f"09:00,{VALID}")
    assert frames.measure(**logs, timezone={"quotes": "UTC"}).days[0].continuous_rate == 87.5
    assert "87.50" in run(logs, "--timezone", "phases=Europe/Berlin", "--timezone", "UTC").out
    assert "names no table" in run(logs, "--timezone", "qoutes=UTC").err


def test_a_full_scratch_folder_is_named(measured, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(pl.DataFrame, "write_ipc_stream", fail)
    with pytest.raises(InputError, match=r"fwbrules-.*TMPDIR"):
        measured(f"08:00,{VALID}")


TIME = pl.col("time")
UTC = TIME.dt.replace_time_zone("Europe/Berlin")
SPELLINGS = {
    "nanoseconds": {"time": UTC.dt.epoch("ns")},
    "milliseconds": {"time": UTC.dt.epoch("ms")},
    "seconds": {"time": UTC.dt.to_string("%s%.3f")},
    "kdb": {"time": TIME.dt.to_string("%Y.%m.%dD%T%.9f")},
    "fix": {"time": UTC.dt.convert_time_zone("UTC").dt.to_string("%Y%m%d-%T%.3f")},
    "two columns": {"date": TIME.dt.date(), "time": TIME.dt.time()},
    "german columns": {"date": TIME.dt.to_string("%d.%m.%Y"), "time": TIME.dt.to_string("%T%.3f")},
}


@pytest.mark.parametrize("form", ["csv", "parquet"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_large_log_is_scanned_however_it_spells_its_times(
    write_logs, monkeypatch, spelling, form
):
    logs, start, rows = write_logs(""), datetime(2021, 3, 1, 8), 4000
    times = [start + timedelta(milliseconds=8123 * n) for n in range(rows)]
    quotes = pl.DataFrame({"time": times, "ask": [21.6, 21.7, 21.9, 21.8] * (rows // 4)})
    quotes = quotes.with_columns(isin=pl.lit("A"), bid=21.2, bid_size=349, ask_size=349)
    expected = frames.measure(**logs | {"quotes": quotes}).days[0].totals
    quotes, path = (
        quotes.with_columns(**SPELLINGS[spelling]),
        logs["quotes"].with_suffix(f".{form}"),
    )
    if form == "csv":
        quotes.write_csv(path)
    else:
        padding = pl.int_range(rows).cast(pl.String).str.zfill(20)
        quotes = quotes.with_columns(pl.col("isin").cast(pl.Binary), note=padding)
        quotes.write_parquet(path, compression="uncompressed")
    read, by_row = [], Table.__iter__
    monkeypatch.setattr(Table, "__iter__", lambda table: read.append(table.name) or by_row(table))
    assert frames.measure(**logs | {"quotes": path}).days[0].totals == expected
    assert str(path) not in read
