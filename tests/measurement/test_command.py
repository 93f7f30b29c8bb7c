"""`fwbrules measure`: its formats, `--why`, and its exit status."""

import csv
import io
import json
import re
import sys

import polars as pl
import pytest

from fwbrules import frames

GOOD = "A,21.20,349,21.60,349"
EXAMPLE = {name: f"examples/logs/{name}.csv" for name in ("quotes", "instruments", "phases")}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(
    ("start", "tables", "options", "code"),
    [
        ("08:00", {}, [], 0),
        ("12:00", {}, [], 1),
        ("12:00", {}, ["--role", "market_maker"], 0),
        ("08:00", {"phases": "09:00,continuous"}, [], 2),
        ("08:00", {"phases": None}, [], 3),
        ("08:00", {}, ["--strict"], 3),
        ("08:00", {}, ["--by", "quarter"], 3),
    ],
)
def test_the_exit_status_is_that_of_the_requirements(run, write_logs, start, tables, options, code):
    assert run(write_logs(f"{start},{GOOD}", **tables), *options).code == code


@pytest.mark.parametrize("by", ["day", "month", "quarter"])
def test_csv_json_and_frames_have_the_same_columns(run, by):
    rows = rows_of(run(EXAMPLE, "--by", by, "--format", "csv").out)
    listed = json.loads(run(EXAMPLE, "--by", by, "--format", "json").out)["rows"]
    frame = frames.measure(**EXAMPLE).frame(by)
    assert list(rows[0]) == list(listed[0]) == frame.columns
    assert len(rows) == len(listed) == len(frame)
    assert all(row["fingerprint"] for row in rows)
    assert run(EXAMPLE, "--by", by).out.count("\n") >= len(rows) + 2


def test_why_lists_each_lost_stretch_with_its_cause_and_line(run, write_logs):
    quotes = f"""
        09:30,{GOOD}
        10:00,A,21.20,349,21.90,349
        10:10,A,21.20,349,21.95,349
        10:30,A,21.20,300,21.90,349
        11:00,A,,,,
        17:02,{GOOD}
    """
    result = run(write_logs(quotes), "--why", "a", "2021-03-01", "--format", "csv")
    names = ("from", "to", "phase", "causes", "line")
    assert [tuple(row[name] for name in names) for row in rows_of(result.out)] == [
        ("08:50:00", "09:00:00", "opening_auction", "no_quote", ""),
        ("09:00:00", "09:30:00", "continuous", "no_quote", ""),
        ("10:00:00", "10:30:00", "continuous", "spread", "3"),
        ("10:30:00", "11:00:00", "continuous", "spread | bid_size", "5"),
        ("11:00:00", "17:00:00", "continuous", "withdrawn", "6"),
        ("17:00:00", "17:05:00", "closing_auction", "entry", "7"),
    ]


def test_why_accounts_for_all_that_a_day_lacks(run, month, month_rows):
    day = month_rows.sort("continuous_rate").row(3, named=True)
    losses = rows_of(run(month, "--why", day["isin"], day["date"], "--format", "csv").out)
    lost = sum(float(row["seconds"]) for row in losses if row["phase"] == "continuous")
    assert lost == pytest.approx(day["effective_trading_time"] - day["quoting_time"])
    missed = sum(row["phase"].endswith("_auction") for row in losses)
    assert missed == day["auctions"] - day["auctions_quoted"]


def test_why_refuses_a_day_that_is_not_measured(run):
    result = run(EXAMPLE, "--why", "DE000EXAMP10", "2021-03-09")
    assert (result.code, result.out) == (2, "")
    assert "DE000EXAMP10 has no phases on 2021-03-09" in result.err


def test_the_page_is_self_contained_and_puts_those_at_risk_first(run):
    page = run(EXAMPLE, "--format", "html").out
    assert re.findall(r'scope="row">(\w+)', page)[0] == "DE000EXAMP28"
    assert not re.search(r"<script|<link|src=|url\(", page)
    assert page.count('<td class="day') == 9


def test_users_text_stays_text(run, write_logs):
    instruments = "isin,name,max_spread,min_quote_size\nA,=<script>x</script>,3 %,1"
    exclusions = '2021-03-01T10:00,2021-03-01T11:00,"\x1b[31m""><b>"'
    paths = write_logs(f"08:00,{GOOD}", instruments=instruments, exclusions=exclusions)
    page = run(paths, "--format", "html").out
    assert "<script>" not in page and '"><b>' not in page
    assert rows_of(run(paths, "--format", "csv").out)[0]["name"].startswith("'=")
    assert "\x1b" not in "".join(run(paths)[1:])


def test_the_output_never_replaces_an_input(run, write_logs):
    paths = write_logs(f"08:00,{GOOD}")
    before = paths["phases"].read_text()
    assert run(paths, "--output", paths["phases"]).code == 2
    assert paths["phases"].read_text() == before


def test_a_terminal_shows_progress(run, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    run(EXAMPLE)
    assert "Measuring 3 days" in terminal.getvalue()


def test_a_real_day_agrees_with_a_plain_loop(shared, write_logs):
    real = pl.read_csv(shared / "data/quotes/amzn-2012-06-21.csv.gz", infer_schema=False)
    real = real.with_columns(
        (pl.col("time").cast(pl.Decimal(20, 9)) * 10**9).cast(pl.Int64),
        pl.col("bid", "ask").cast(pl.Decimal(10, 4)),
        pl.col("bid_size", "ask_size").cast(pl.Int64),
    )
    ends = [*real["time"][1:], 16 * 3600 * 10**9]
    valid_ns = sum(
        end - time
        for (time, bid, bid_size, ask, ask_size), end in zip(real.rows(), ends, strict=True)
        for small, large in [sorted((bid_size, ask_size))]
        if 100 * (ask - bid) <= 2 * bid and small >= 45 and large <= 2 * small
    )
    paths = write_logs(
        "", instruments="A,1,223.00,scale,false", phases="09:30,continuous\n16:00,closed"
    )
    quotes = real.with_columns(
        time=pl.datetime(2021, 3, 1, time_unit="ns") + pl.duration(nanoseconds="time"),
        isin=pl.lit("A"),
    )
    (day,) = frames.measure(**{**paths, "quotes": quotes}, timezone="America/New_York").days
    assert 0 < day.totals.quoting_ns == valid_ns < day.totals.trading_ns


def test_why_gives_its_caveats_and_warnings(run, write_logs):
    quotes = f"time,isin,bid,bid_size,ask,ask_size,account\n08:00,{GOOD},M\n09:00,{GOOD},"
    paths, why = write_logs(quotes, ["2030-03-01"], phases=None), ("--why", "A", "2030-03-01")
    result = run(paths, *why)
    assert result.code == 0
    for words in ("default_schedule", "beyond_verified", "quotes.csv:3: account is empty"):
        assert words in result.err
    assert len(json.loads(run(paths, *why, "--format", "json").out)["notes"]) == 2
    paths = write_logs(quotes, phases=None)
    assert run(paths, "--why", "A", "2021-03-01", "--strict").code == 3


def test_a_market_maker_loses_nothing_in_auctions(run, write_logs):
    two = "A,2,21.50,scale,true\nB,2,21.50,scale,true"  # one alone would get the issuer's report
    paths, role = write_logs(f"09:00,{GOOD}", instruments=two), ("--role", "market_maker")
    assert "Nothing was lost" in run(paths, *role, "--why", "A", "2021-03-01").out
    marked = '<td class="day clear missed'
    assert marked in run(paths, "--format", "html").out
    assert marked not in run(paths, *role, "--format", "html").out
