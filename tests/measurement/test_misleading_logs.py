"""A log that is not what it seems gives the right figure or a refusal."""

import bz2
import gzip
import zlib

import polars as pl
import pytest

from fwbrules import InputError, frames
from fwbrules.tables import TableOptions

VALID, GONE = "A,21.20,349,21.60,349", "A,,,,"
QUOTES = "time,isin,bid,bid_size,ask,ask_size"
TRADES = "time,isin,price,quantity,passive"
NOON = "2021-03-01T12:00"


def rate(measurement):
    return measurement.days[0].continuous_rate


@pytest.mark.parametrize(
    ("column", "standing", "ended"),
    [
        ("Event Type", "NEW", "DELETE"),
        ("state", "aktiv", "gelöscht"),
        ("MsgType", "S", "Z"),
        ("Order Action", "new", "cancel"),
        ("feed_msg", "Quote", "QuoteCancel"),
        ("cancelled", "0", "1"),
        ("is_active", "true", "false"),
    ],
)
def test_a_cancellation_does_not_pass_for_a_quote(measured, column, standing, ended):
    log = f"{QUOTES},{column}\n08:00,{VALID},{standing}\n13:00,"
    with pytest.raises(InputError, match=f":3: .*'{ended}', so this row may be a cancellation"):
        measured(f"{log}{VALID},{ended}")
    assert rate(measured(f"{log}{GONE},{ended}")) == 50


@pytest.mark.parametrize(
    ("column", "cell"), [("type", "DS"), ("order_type", "D"), ("product_type", "Reverse bond")]
)
def test_a_column_of_another_meaning_marks_no_cancellation(measured, column, cell):
    assert rate(measured(f"{QUOTES},{column}\n08:00,{VALID},{cell}")) == 100


def test_a_cancelled_trade_does_not_count(measured):
    trades = f"{TRADES},status\n10:00,A,21.2,5,true,filled\n10:01,A,21.2,5,true,Busted"
    with pytest.raises(InputError, match=r"trades\.csv:3: status is 'Busted'"):
        measured(f"08:00,{VALID}", trades=trades)


def test_orders_are_refused_unless_they_are_said_to_replace_each_other(measured):
    log = "time,isin,side,price,quantity,ClOrdID\n08:00,A,B,21.2,349,7\n08:00,A,S,21.6,349,8"
    with pytest.raises(InputError, match="log of orders"):
        measured(log)
    assert rate(measured(log, options=TableOptions(columns={"order_id": ""}))) == 100


def test_an_unknown_side_is_refused_by_name(measured):
    with pytest.raises(InputError, match=r":2: side must be one of buy, sell \(got 0\)"):
        measured("time,isin,side,price,quantity\n08:00,A,0,21.2,349")


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_a_log_that_runs_backwards_is_read_unless_rows_share_a_time(write_logs, form):
    def measure(rows):
        logs = write_logs(rows)
        if form == "parquet":
            logs["quotes"] = pl.read_csv(logs["quotes"], try_parse_dates=True)
        return frames.measure(**logs)

    assert rate(measure(f"13:00,{GONE}\n13:00,{GONE}\n08:00,{VALID}")) == 50
    with pytest.raises(InputError, match="runs backwards"):
        measure(f"13:00,{VALID}\n13:00,{GONE}\n08:00,{VALID}")


def test_a_log_and_an_earlier_copy_in_another_form_are_refused(write_logs, tmp_path):
    logs = write_logs(f"08:00,{VALID}", trades="10:00,A,21.2,5,true\n11:00,A,21.2,7,true")
    trades = pl.read_csv(logs["trades"], try_parse_dates=True)
    (folder := tmp_path / "all").mkdir()
    trades.write_csv(folder / "today.csv")
    trades.head(1).write_parquet(folder / "morning.parquet")
    with pytest.raises(InputError, match=r"today\.csv: this repeats rows of .*morning\.parquet"):
        frames.measure(**logs | {"trades": folder})
    trades.tail(1).write_csv(folder / "today.csv")
    assert frames.measure(**logs | {"trades": folder}).days[0].totals.traded_shares == 12


@pytest.mark.parametrize(
    ("table", "content"),
    [
        ("exclusions", "from,to,reason,isin\n2021-03-01,2021-03-01,outage,\\N"),
        ("trades", "10:00,null,21.2,5,true"),
    ],
)
def test_a_word_for_no_value_is_blamed_on_its_own_file(measured, table, content):
    with pytest.raises(InputError, match=rf"{table}\.csv:2: isin is .* word for no value"):
        measured(f"08:00,{VALID}", **{table: content})


def test_phases_of_one_instrument_do_not_pass_for_those_of_all(measured):
    phases = "time,phase,paper\n09:00,continuous,DE000EXAMP10\n17:00,closed,DE000EXAMP10"
    with pytest.raises(InputError, match="'paper' names one"):
        measured(f"08:00,{VALID}", phases=phases)


def test_a_fix_time_is_in_utc_down_to_picoseconds(measured):
    (day,) = measured(f"20210301-12:00:00.000000001999,{VALID}").days
    assert day.totals.quoting_ns == 4 * 3600 * 10**9 - 1


def still_being_packed(data):
    packer = zlib.compressobj(wbits=31)
    return packer.compress(data) + packer.flush(zlib.Z_SYNC_FLUSH)


GROWING = {
    "utf-16, cut within a letter": lambda text: text.encode("utf-16")[:-1],
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "packed utf-16": lambda text: gzip.compress(text.encode("utf-16")),
    "open gzip": lambda text: still_being_packed(text.encode()),
}


@pytest.mark.parametrize("form", GROWING)
def test_a_cut_line_is_left_out_in_every_encoding_and_packing(write_logs, form):
    logs = write_logs(f"08:00,{VALID}\n11:00,{VALID}")
    logs["quotes"].write_bytes(GROWING[form](logs["quotes"].read_text().rstrip()[:-1]))
    found = frames.measure(**logs, until=NOON)
    assert rate(found) == 100
    assert "may be cut" in found.warnings[0]


@pytest.mark.parametrize(
    ("columns", "end", "expected"),
    [("reason,isin", "outage,", 50), ("isin,reason", "A,outage", 100)],
)
def test_a_last_exclusion_counts_only_if_it_is_whole(write_logs, columns, end, expected):
    logs = write_logs(f"10:30,{VALID}", exclusions="")
    logs["exclusions"].write_text(f"from,to,{columns}\n2021-03-01 09:00,2021-03-01 10:30,{end}")
    assert rate(frames.measure(**logs, until=NOON)) == expected


def test_an_error_names_the_last_line_that_was_left_out(write_logs):
    logs = write_logs(f"08:00,{VALID}")
    logs["instruments"].write_text("isin,liquidity_class,reference_price\nB,2,9\nA,2,21.50")
    with pytest.raises(InputError, match=r"last line of .*instruments.csv is left out"):
        frames.measure(**logs, until=NOON)


def test_prices_in_cents_are_refused_but_a_stub_quote_is_not(measured):
    with pytest.raises(InputError, match=r"quotes\.csv:2: the prices of A are at least 98 times"):
        measured("08:00,A,2120,349,2160,349")
    with pytest.raises(InputError, match=r"trades\.csv:2: the prices of A are at most 1/101 of"):
        measured(f"08:00,{VALID}", trades="10:00,A,0.212,5,true")
    assert rate(measured("08:00,A,0.01,349,9999,349")) == 0


def test_quotes_in_another_zone_are_refused_until_a_zone_is_named(measured):
    quotes = f"10:50,{VALID}\n19:05,{GONE}"
    with pytest.raises(InputError, match=r"from 10:50 to 19:05 .* --timezone quotes=UTC"):
        measured(quotes)
    assert rate(measured(quotes, timezone={"quotes": "Europe/Moscow"})) == 100
    assert rate(measured(quotes, timezone="Europe/Berlin")) < 80


def test_local_times_that_were_saved_as_utc_are_refused_too(measured):
    quotes = f"08:50Z,{VALID}\n17:05Z,{GONE}"
    with pytest.raises(InputError, match=r"from 09:50 to 18:05 .* correct the zone"):
        measured(quotes)
    assert rate(measured(quotes, timezone="Europe/Berlin")) < 90


def test_the_index_that_pandas_saves_raises_no_doubt(write_logs):
    logs = write_logs(f"08:00,{VALID}")
    clean = frames.measure(**logs)
    for name in ("quotes", "phases"):
        header, *rows = logs[name].read_text().splitlines()
        numbered = [f"{number},{row}\n" for number, row in enumerate(rows)]
        logs[name].write_text("".join([f",{header}\n", *numbered]))
    found = frames.measure(**logs)
    assert found.frame("day").equals(clean.frame("day"))
    assert found.warnings == clean.warnings
