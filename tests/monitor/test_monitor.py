"""The live monitor, on a day whose figures are worked out by hand."""

import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fwbrules

EXAMPLES = Path(__file__).parents[2] / "examples"
INSTRUMENTS = EXAMPLES / "logs/instruments.csv"
# Class 2 at 21.50 EUR: at most 3 % and at least 349 shares (Guide §4.2, §4.3).
SHARE, OTHER = "DE000EXAMP28", "DE000EXAMP10"
VALID = {"bid": "21.20", "bid_size": 349, "ask": "21.60", "ask_size": 349}
WIDE = {"bid": "21.20", "bid_size": 900, "ask": "21.90", "ask_size": 900}


def at(clock, day="2021-03-01"):
    return f"{day}T{clock}"


def codes(status):
    return {caveat.code for caveat in status.caveats}


@pytest.fixture
def monitor():
    return fwbrules.Monitor("xetra", INSTRUMENTS)


def test_before_any_quote_the_status_is_an_alarm_and_no_error(monitor):
    status = monitor.status(SHARE, at("09:10"))
    assert (status.valid, status.is_measured, status.phase) == (False, True, "continuous")
    assert [str(failure) for failure in status.failures] == ["no_quote: no two-sided quote stands"]
    assert (status.quoting_time, status.effective_trading_time) == (0, 600)
    # 8 h 28 min of continuous trading, of which a tenth may be lost.
    assert (status.continuous_rate, status.time_missable) == (0, 3048 - 600)
    assert (status.auctions, status.auctions_quoted) == (1, 0)
    assert status.volatility_interruptions is None
    assert "default_schedule" in codes(status)


def test_a_failing_quote_says_why_and_since_when(monitor):
    monitor.quote(at("08:40"), SHARE, **VALID)
    monitor.quote(at("09:06"), SHARE, **WIDE)
    monitor.quote(at("09:07"), SHARE, **WIDE | {"bid_size": 950})
    status = monitor.status(SHARE, at("09:08"))
    assert (status.valid, status.since) == (False, datetime(2021, 3, 1, 9, 6))
    assert list(map(str, status.failures)) == ["spread: 0.70 EUR, but must be at most 0.636 EUR"]
    assert (status.continuous_rate, status.opening_auctions_quoted) == (75, 1)


@pytest.mark.parametrize(
    "gone",
    [{"bid": None}, {"ask": 0}, {"bid": "0.00"}, {"ask_size": None}, {"bid": ""}, {"bid_size": ""}],
)
def test_an_empty_side_withdraws_the_quote(monitor, gone):
    monitor.quote(at("09:00"), SHARE, **VALID)
    monitor.quote(at("09:01"), SHARE, **VALID | gone)
    status = monitor.status(SHARE, at("09:02"))
    assert (status.valid, status.quoting_time, status.failures[0].name) == (False, 60, "no_quote")


def test_the_quote_and_the_rules_roll_over_with_the_day(monitor):
    monitor.quote(at("09:00", "2020-02-03"), SHARE, **WIDE)  # 3.3 %, where 4 % was allowed
    assert monitor.status(SHARE, at("10:00", "2020-02-03")).valid is True
    assert monitor.status(SHARE, at("10:00", "2020-02-04")).failures[0].name == "no_quote"
    monitor.quote(at("10:01", "2020-02-03"), SHARE, **WIDE)  # asking had not ended the day
    monitor.quote(at("09:00", "2020-02-04"), SHARE, **WIDE)
    assert monitor.status(SHARE, at("10:00", "2020-02-04")).failures[0].name == "spread"


def test_the_instruments_row_rolls_over_too(tmp_path):
    (listed := tmp_path / "instruments.csv").write_text(
        "isin,valid_from,liquidity_class,reference_price\n"
        "A,2021-03-01,3,21.50\nA,2021-03-02,2,21.50\n"
    )
    monitor = fwbrules.Monitor("xetra", listed)
    for day, valid in (("2021-03-01", True), ("2021-03-02", False)):
        monitor.quote(at("09:00", day), "A", **WIDE)
        assert monitor.status("A", at("09:01", day)).valid is valid


@pytest.mark.parametrize(
    ("method", "arguments", "inputs", "message"),
    [
        ("quote", (at("09:04"), SHARE), WIDE, "lies before the event at 09:05:00"),
        ("quote", (at("09:06", "2021-02-26"), SHARE), WIDE, "2021-02-26 is over"),
        ("quote", (at("09:06", "2021-03-02"), SHARE), WIDE | {"bid": "x"}, "bid must be"),
        ("quote", (at("09:06"), SHARE), {"bid": -1}, "bid must be above 0"),
        ("quote", (at("09:06"), SHARE), WIDE | {"bid": float("nan")}, "bid must be"),
        ("quote", (at("09:06"), SHARE), WIDE | {"bid": pd.NA}, "bid must be a number"),
        ("quote", (at("09:06"), SHARE), WIDE | {"bid": Decimal("sNaN")}, "bid must be"),
        ("quote", (at("09:06"), SHARE), WIDE | {"bid": False}, "bid must be a number"),
        ("quote", (at("09:06", "2091-03-01"), SHARE), WIDE, "by this machine's clock it is only"),
        ("phase", (at("09:06", "2091-03-01"), "closed"), {}, "by this machine's clock it is only"),
        ("quote", (at("02:30", "2021-03-28"), SHARE), WIDE, "ambiguous or does not exist"),
        ("phase", (datetime(2021, 10, 31, 2, 30), "closed"), {}, "ambiguous or does not exist"),
        ("phase", (at("09:06"), pd.NA), {}, "no phase"),
        ("quote", (at("09:06"), SHARE), WIDE | {"acount": "M"}, "did you mean 'account'"),
        ("quote", (at("09:06"), SHARE), WIDE | {"account": "Q"}, "account must be"),
        ("quote", (at("09:06"), "XX"), WIDE, "not among the instruments"),
        ("quote", (at("09:06"), None), WIDE, "isin must be text"),
        ("quote", ("2021-03-01", SHARE), WIDE, "time must be a datetime"),
        ("quote", (1614585960, SHARE), WIDE, "time must be a datetime"),
        ("phase", (at("09:04"), "suspended"), {}, "lies before the event"),
        ("phase", (at("09:06"), "continous"), {}, "did you mean 'continuous'"),
        ("status", (SHARE, at("09:04")), {}, "lies before the event"),
    ],
)
def test_a_bad_or_late_event_is_refused_and_changes_nothing(
    monitor, method, arguments, inputs, message
):
    monitor.status(OTHER, at("09:00"))
    monitor.quote(at("09:05"), SHARE, **VALID)
    before = [monitor.status(isin, at("10:00")) for isin in (SHARE, OTHER)]
    with pytest.raises(fwbrules.InputError, match=message):
        getattr(monitor, method)(*arguments, **inputs)
    assert [monitor.status(isin, at("10:00")) for isin in (SHARE, OTHER)] == before


def test_instruments_need_not_be_in_order_with_each_other(monitor):
    monitor.quote(at("09:05"), SHARE, **VALID)
    monitor.quote(at("09:04"), OTHER, bid="47.40", bid_size=250, ask="47.80", ask_size=250)
    assert monitor.status(OTHER, at("09:05")).quoting_time == 60


def test_a_stressed_market_judges_the_standing_quote_again(monitor):
    day = "2025-11-03"  # from which stress doubles a sponsor's spread (Circular 049/25)
    monitor.phase(at("09:00", day), "continuous")
    monitor.quote(at("09:00", day), SHARE, **WIDE)
    monitor.phase(at("09:10", day), "continuous", SHARE, stressed=True)
    monitor.phase(at("09:15", day), "continuous", SHARE)
    assert monitor.status(SHARE, at("09:20", day)).quoting_time == 300


def test_phases_that_begin_late_say_so(monitor):
    monitor.phase(at("11:00"), "volatility_interruption", SHARE)
    assert "no_phases" in codes(monitor.status(SHARE, at("11:01")))
    assert monitor.status(OTHER, at("11:01")).effective_trading_time == 7260


def test_a_time_with_a_zone_is_moved_and_answered_in_that_zone(monitor):
    monitor.quote("2021-03-01T08:00:00.000000001Z", SHARE, **VALID)
    status = monitor.status(SHARE, datetime(2021, 3, 1, 8, 1, tzinfo=UTC))
    assert status.quoting_time == Decimal("59.999999999")
    assert status.at - status.since == timedelta(minutes=1)


def test_a_simulation_of_days_to_come_is_not_held_to_the_clock(monitor):
    for day in ("2091-03-01", "2091-03-02"):
        monitor.quote(at("09:00", day), SHARE, **VALID)
        assert monitor.status(SHARE, at("09:01", day)).quoting_time == 60
    assert monitor.status(SHARE).at == datetime(2091, 3, 2, 8, tzinfo=UTC)


def test_no_quote_overtakes_a_status_of_the_present(monitor):
    before = datetime.now(UTC)
    assert before <= monitor.status(SHARE).at <= datetime.now(UTC)
    monitor.quote(ahead := before + timedelta(minutes=1), SHARE, **VALID)
    status = monitor.status(SHARE)
    assert (status.valid, status.at.timestamp()) == (True, ahead.timestamp())


def test_time_is_counted_as_it_elapses_when_the_clocks_change(tmp_path):
    (listed := tmp_path / "instruments.csv").write_text("isin,max_spread\nA,3 %\n")
    monitor = fwbrules.Monitor("mifid", listed)
    monitor.phase("2021-10-31T01:00", "continuous")
    monitor.quote("2021-10-31T02:30+01:00", "A", **VALID)  # the second half past two
    status = monitor.status("A", "2021-10-31T04:00")
    assert (status.effective_trading_time, status.quoting_time) == (4 * 3600, 90 * 60)


def test_the_values_of_numpy_and_pandas_are_taken(monitor):
    monitor.phase(np.datetime64("2021-03-01T09:00"), "continuous", stressed=np.False_)
    prices, size = {"bid": np.float64(21.2), "ask": np.float32(21.6)}, np.int64(349)
    monitor.quote(pd.Timestamp("2021-03-01 09:00"), SHARE, **prices, bid_size=size, ask_size=size)
    assert monitor.status(SHARE, pd.Timestamp("2021-03-01 08:01", tz="UTC")).quoting_time == 60


def test_an_empty_further_input_takes_its_default_as_in_a_log(monitor):
    monitor.quote(at("09:00"), SHARE, **VALID, account="", liquidity_provision_flag="")
    assert monitor.status(SHARE, at("09:01")).quoting_time == 60


def test_there_is_no_verdict_while_it_is_not_known_whether_the_obligation_applies(tmp_path):
    (contract := tmp_path / "contract.yaml").write_text("""
        source: {title: Contract}
        effective: 2021-01-04
        rules:
          under_contract:
            {title: Under contract, cite: §1, new: true, formula: segment == "scale"}
        obligations:
          contract: {title: Quoting, cite: §2, applies: under_contract, valid: valid_sponsor_quote}
    """)
    (listed := tmp_path / "list.csv").write_text("isin,liquidity_class,reference_price\nA,2,21.5\n")
    monitor = fwbrules.Monitor(fwbrules.load("xetra", [contract]), listed, obligation="contract")
    status = monitor.status("A", at("09:01"))
    assert status.valid is None
    assert "it is not known whether it applies" in status.reason


def test_the_exchanges_file_without_a_member_says_that_all_of_it_is_monitored():
    monitor = fwbrules.Monitor("xetra", EXAMPLES / "t7-instruments.csv")
    assert any("every instrument of the exchange's file" in each for each in monitor.warnings)


def test_a_limit_that_is_not_known_gives_no_verdict(tmp_path):
    (listed := tmp_path / "instruments.csv").write_text("isin,product\nA,etf\n")
    monitor = fwbrules.Monitor("xetra", listed)
    monitor.quote(at("09:00"), "A", **VALID)
    status = monitor.status("A", at("09:01"))
    assert (status.valid, status.continuous_rate, status.time_missable) == (None, None, None)
    assert status.reason


def test_a_stale_instrument_file_withholds_the_verdict_unless_it_is_accepted():
    for accept, valid in (((), None), (["stale_limits"], True)):
        monitor = fwbrules.Monitor("xetra", EXAMPLES / "t7-instruments.csv", accept=accept)
        monitor.quote(at("09:00", "2021-09-01"), SHARE, **VALID)
        status = monitor.status(SHARE, at("09:01", "2021-09-01"))
        assert (status.valid, status.quoting_time) == (valid, 60)
        assert "stale_limits" in codes(status)


def test_a_draft_rides_on_the_status_and_strict_withholds_it():
    book = fwbrules.load("xetra", [EXAMPLES / "draft-circular.yaml"])
    for strict, valid in ((False, True), (True, None)):
        monitor = fwbrules.Monitor(book, INSTRUMENTS, strict=strict)
        monitor.quote(
            at("09:00", "2026-03-02"), SHARE, **VALID | {"bid_size": 999, "ask_size": 999}
        )
        status = monitor.status(SHARE, at("09:01", "2026-03-02"))
        assert status.valid is valid
        assert {"draft", "beyond_verified"} <= codes(status)


def test_one_of_several_obligations_must_be_picked():
    book = fwbrules.load("xetra", [EXAMPLES / "issuer-contract.yaml"])
    files = [INSTRUMENTS, EXAMPLES / "issuer-contracts.csv"]
    (isin, *_) = fwbrules.Monitor(book, files, obligation="contract").isins("2021-03-01")
    with pytest.raises(fwbrules.InputError, match="pick one with obligation="):
        fwbrules.Monitor(book, files).status(isin, at("09:00"))


def test_a_book_without_hours_borrows_none(tmp_path):
    (listed := tmp_path / "instruments.csv").write_text("isin,max_spread\nA,3 %\n")
    monitor = fwbrules.Monitor("mifid", listed)
    monitor.quote(at("09:00"), "A", **VALID)
    status = monitor.status("A", at("10:00"))
    assert (status.effective_trading_time, "no_phases" in codes(status)) == (0, True)
    monitor.phase(at("10:00"), "continuous")
    status = monitor.status("A", at("10:01"))
    assert (status.continuous_rate, status.time_missable, status.auctions) == (100, None, None)


def feed(monitor, isin, seconds):
    for second in seconds:
        time = datetime(2021, 3, 1, 9) + timedelta(seconds=second)
        monitor.quote(time, isin, **(WIDE if second % 2 else VALID))


def test_memory_does_not_grow_with_the_quotes(monitor):
    feed(monitor, SHARE, range(100))
    tracemalloc.start()
    feed(monitor, SHARE, range(100, 3000))
    grown, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert grown < 20_000


def test_threads_may_each_feed_their_instruments(tmp_path):
    isins = [f"I{number}" for number in range(8)]
    rows = "".join(f"{isin},2,21.50\n" for isin in isins)
    (listed := tmp_path / "instruments.csv").write_text(
        f"isin,liquidity_class,reference_price\n{rows}"
    )
    monitor = fwbrules.Monitor("xetra", listed)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda isin: feed(monitor, isin, range(600)), isins))
    assert {monitor.status(isin, at("09:10")).quoting_time for isin in isins} == {300}


def test_it_needs_no_polars():
    script = f"""
import sys, fwbrules
monitor = fwbrules.Monitor("xetra", {str(INSTRUMENTS)!r})
monitor.quote("2021-03-01T09:00", "{SHARE}", **{VALID})
print(monitor.status("{SHARE}", "2021-03-01T09:01").valid, "polars" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == [
        "True",
        "False",
    ]


def test_strict_lets_an_accepted_caveat_about_the_instrument_pass(tmp_path):
    published = (EXAMPLES / "t7-instruments.csv").read_text(encoding="utf-8")
    (listed := tmp_path / "t7.csv").write_text(published.replace("Active;", "Inactive;"), "utf-8")
    for accept, valid in (((), None), (["not_active"], True)):
        monitor = fwbrules.Monitor("xetra", listed, strict=True, accept=accept)
        monitor.quote(at("09:00", "2021-07-30"), SHARE, **VALID)
        status = monitor.status(SHARE, at("09:01", "2021-07-30"))
        assert (status.valid, "not_active" in codes(status)) == (valid, True)
