"""Every form of a table gives the same result, and every fault is named with its place."""

import gzip
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import openpyxl
import pandas as pd
import polars as pl
import pytest

from fwbrules import InputError, Undetermined, frames, read_instruments
from fwbrules.tables import TableOptions

GOOD = "A,21.20,349,21.60,349"
T7 = "examples/t7-instruments.csv"
UNTIL = "2021-03-02"


@pytest.fixture(scope="module")
def expected(month):
    return frames.measure(**month, until=UNTIL).frame("day")


@pytest.fixture
def quotes(month_quotes):
    return month_quotes.filter(pl.col("time") < "2021-03-03")


@pytest.fixture(params=[0, 70_000], ids=["small", "large"])
def padding(request):
    """Empty lines, enough of which make a file one for Polars to scan."""
    return "\n" * request.param


def native(quotes, prices=pl.Float64, unit="us"):
    return quotes.with_columns(
        pl.col("time").str.to_datetime(time_unit=unit),
        pl.col("bid", "ask").cast(prices),
        pl.col("bid_size", "ask_size").cast(pl.Int32),
        pl.col("liquidity_provision_flag") == "true",
    )


def german(quotes):
    text = quotes.with_columns(
        pl.col("time").str.replace(r"(\d+)-(\d+)-(\d+)T(.*)\.", "$3.$2.$1 $4,"),
        pl.col("bid", "ask").str.replace(".", ",", literal=True),
        pl.col("bid_size", "ask_size").str.replace(r"(\d)(\d{3})$", "$1.$2"),
        pl.col("liquidity_provision_flag").replace({"true": "WAHR", "false": "FALSCH"}),
    ).write_csv(separator=";", line_terminator="\r\n")
    empty = ";" * (quotes.width - 1)
    return f"Börse\r\n\r\n{text.replace('bid_size', 'Bid Size')}{empty}\r\n".encode("cp1252")


def in_utc(quotes):
    times = pl.col("time").str.to_datetime().dt.offset_by("-1h").dt.to_string("%FT%T%.fZ")
    return quotes.with_columns(times).write_csv().encode()


FILES = {
    "german": german,
    "utc": in_utc,
    "utf-16": lambda q: q.write_csv(separator="\t").encode("utf-16"),
    "gzip": lambda q: gzip.compress(q.write_csv().encode()),
    "quoted": lambda q: (
        q.with_columns(note=pl.lit("a,\nb")).write_csv(quote_style="always").encode()
    ),
    "lone returns": lambda q: q.write_csv(line_terminator="\r").encode(),
    "joined": lambda q: (q[:300].write_csv() + "\n" + q[300:].write_csv()).encode(),
    "lower case": lambda q: q.write_csv().lower().replace("t0", "T0").replace("t1", "T1").encode(),
    "json lines": lambda q: q.write_ndjson().encode(),
}
FRAMES = {
    "text": lambda q: q,
    "lazy": lambda q: native(q).lazy(),
    "decimals": lambda q: native(q, pl.Decimal(18, 10), "ns"),
    "narrow floats": lambda q: native(q, pl.Float32, "ms"),
    "zoned": lambda q: native(q).with_columns(
        pl.col("time").dt.replace_time_zone("Europe/Berlin").dt.convert_time_zone("Asia/Tokyo")
    ),
    "by instrument": lambda q: (
        native(q).sort("isin", maintain_order=True).cast({"isin": pl.Categorical})
    ),
    "pandas": lambda q: pd.DataFrame(native(q).to_dict(as_series=False)).set_index("time"),
    "several": lambda q: [q[:200], native(q[200:])],
}


@pytest.mark.parametrize("form", FILES)
@pytest.mark.parametrize("size", [0, 70_000], ids=["small", "large"])
def test_files_as_people_save_them(month, quotes, expected, tmp_path, size, form):
    quotes = quotes.with_columns(remark=pl.lit("x" * (size // len(quotes)))) if size else quotes
    (path := tmp_path / "quotes").write_bytes(FILES[form](quotes))
    assert frames.measure(**{**month, "quotes": path}, until=UNTIL).frame("day").equals(expected)


def test_a_file_of_several_chunks_keeps_its_days_and_lines(month, quotes, expected, tmp_path):
    padded = quotes.with_columns(remark=pl.lit("x" * (20_000_000 // len(quotes))))
    padded.write_csv(path := tmp_path / "quotes.csv")
    assert frames.measure(**{**month, "quotes": path}, until=UNTIL).frame("day").equals(expected)
    pl.concat([padded, padded[-1].with_columns(isin=pl.lit("Z"))]).write_csv(path)
    with pytest.raises(InputError, match=rf"quotes\.csv:{len(quotes) + 2}: isin Z"):
        frames.measure(**{**month, "quotes": path}, until=UNTIL)


@pytest.mark.parametrize("form", FRAMES)
def test_frames_and_parquet(month, quotes, expected, form):
    given = {**month, "quotes": FRAMES[form](quotes)}
    given["instruments"] = pl.read_csv(month["instruments"], try_parse_dates=True)
    assert frames.measure(**given, until=UNTIL).frame("day").equals(expected)


def test_phases_and_trades_may_be_frames_too(month, expected):
    given = {name: pl.read_csv(path, try_parse_dates=True) for name, path in month.items()}
    given["trades"] = [given["trades"][:9], given["trades"][9:].cast(pl.String)]
    with ThreadPoolExecutor(1) as thread:
        assert frames.measure(**given, until=UNTIL, executor=thread).frame("day").equals(expected)


def test_a_folder_is_read_in_name_order_with_any_mix_of_files(month, quotes, expected, tmp_path):
    quotes[:3].write_csv(tmp_path / "1.csv")  # rows 3 and 4 have one time and ISIN
    native(quotes[3:300]).write_parquet(tmp_path / "2.parquet")
    workbook = openpyxl.Workbook()
    for row in [quotes.columns, *native(quotes[300:]).rows()]:
        workbook.active.append(row)
    workbook.save(tmp_path / "3.xlsx")
    (tmp_path / ".DS_Store").write_bytes(b"\0")
    assert (
        frames.measure(**{**month, "quotes": tmp_path}, until=UNTIL).frame("day").equals(expected)
    )


def test_a_quoted_comma_does_not_hide_a_short_row(write_logs, padding):
    paths = write_logs("")
    paths["quotes"].write_text(
        "time,isin,bid,bid_size,ask,note,ask_size\n"
        '2021-03-01T08:00:00,A,21.20,349,21.60,"a,b",349\n'
        f"2021-03-01T09:00:00,{GOOD}\n{padding}"
    )
    with pytest.raises(InputError, match=r"quotes\.csv:3: the row has 6 cells"):
        frames.measure(**paths)


def test_a_renamed_column_applies_where_a_table_has_it(write_logs):
    paths = write_logs(f"08:00,{GOOD}")
    paths["quotes"].write_text(f"ts,isin,Geld,bid_size,ask,ask_size\n2021-03-01T13:00,{GOOD}")
    columns = {"time": "ts", "bid": "Geld"}
    result = frames.measure(**paths, options=TableOptions(columns=columns))
    assert result.days[0].continuous_rate == 50
    with pytest.raises(InputError, match="account=Konto fits none"):
        frames.measure(**paths, options=TableOptions(columns={**columns, "account": "Konto"}))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2021-03-01T10:00:00,B,21.20,349,21.60,349", "isin B is not among the instruments"),
        ("2021-03-01T10:00:00,,21.20,349,21.60,349", "isin is empty"),
        (f",{GOOD}", "time is empty"),
        (f"2021-03-01,{GOOD}", "time must be a date and a time of day"),
        (f"2021-02-30T10:00:00,{GOOD}", "time must be a date"),
        (f"2921-03-01T10:00:00,{GOOD}", "time must be a date"),
        (f"2021-03-01T10:00:60,{GOOD}", "a time of day that exists"),
        (f"2021-10-31T02:30:00,{GOOD}", "is ambiguous in Europe/Berlin"),
        (f"2021-03-28T02:30:00,{GOOD}", "does not exist in Europe/Berlin"),
        (f"03/04/2021 10:00,{GOOD}", "--date-order"),
        (f"2021-03-02T10:00:00,{GOOD}", "A has no phases on 2021-03-02"),
        ("2021-03-01T10:00:00,A,n/a,349,21.60,349", "bid must be a number"),
        ("2021-03-01T10:00:00,A,-3.10,349,21.60,349", "bid must be a price from 0"),
        ("2021-03-01T10:00:00,A,1e30,349,21.60,349", "bid must be a price from 0"),
        ("2021-03-01T10:00:00,A,21.20,349.5,21.60,349", "bid_size must be a whole number"),
        ("2021-03-01T10:00:00,A,21.20,349", "cells may be shifted"),
        ("2021-03-01T10:00:00,A,21,20,349,21,60,349", "cells may be shifted"),
    ],
)
def test_a_faulty_quote_is_named_with_its_line(write_logs, padding, row, cause):
    paths = write_logs(f"08:00:00,{GOOD}")
    paths["quotes"].write_text(paths["quotes"].read_text() + f"\n{row}\n{padding}")
    with pytest.raises(InputError, match=rf"quotes\.csv:4: .*{re.escape(cause)}"):
        frames.measure(**paths)


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("bid", float("nan"), "bid must be a price"),
        ("ask_size", 0.5, "ask_size must be a whole number"),
        ("time", None, "time is empty"),
        ("time", datetime(2021, 10, 31, 2, 30), "ambiguous"),
        ("time", datetime(9999, 1, 1), "time must be a date"),
        ("account", "Z", "account must be one of"),
    ],
)
def test_a_faulty_row_of_a_frame_is_named_by_its_number(write_logs, column, cell, cause):
    good = {"time": datetime(2021, 3, 1, 8), "isin": "A", "account": "M"}
    good |= {"bid": 1.0, "ask": 2.0, "bid_size": 1.0, "ask_size": 1.0}
    paths = {**write_logs(""), "quotes": pl.DataFrame([good, {**good, column: cell}])}
    with pytest.raises(InputError, match=f"<quotes>:2: .*{cause}"):
        frames.measure(**paths)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"phases": "09:00,continuous"}, "phases.csv:2: this day ends in continuous"),
        ({"phases": "09:00,lunch"}, "phases.csv:2: phase must be one of"),
        ({"phases": None, "on": ["2021-03-06"]}, "quotes.csv:2: 2021-03-06 has no phases"),
        ({"quotes": "08:00,A,21.20,349,,\n08:00,A,,,21.60,349"}, "quotes.csv: no row has both"),
        ({"quotes": ""}, "quotes.csv: no row has both"),
        (
            {"instruments": "isin,valid_from\nA,2021-03-02"},
            "quotes.csv:2: .*listed from 2021-03-02",
        ),
        ({"instruments": "isin,valid_to\nA,2021-02-26"}, "quotes.csv:2: .*listed until 2021-02-26"),
        ({"instruments": "A,2,-1,scale,true"}, "instruments.csv:2: reference_price must be above"),
        ({"instruments": "A,7,1,scale,true"}, "instruments.csv:2: liquidity_class must be one of"),
        ({"trades": "10:00,A,20,10,"}, "trades.csv:2: passive is empty"),
        ({"trades": "10:00,A,20,10,true", "market": "2021-03-01,A,199"}, "market.csv:2: .*below"),
        ({"market": "2021-03-01,A,1\n2021-03-01,A,2"}, "market.csv:3: A has another value"),
        ({"exclusions": "2021-03-02,2021-03-01,why"}, "exclusions.csv:2: to must be later"),
        ({"timezone": "Mars/Olympus"}, "--timezone must be a zone"),
        ({"role": "broker"}, "role must be market_maker or sponsor"),
        ({"until": "2021-02-01"}, "no instrument is measured"),
    ],
)
def test_tables_that_do_not_fit_together_are_refused(measured, tables, message):
    with pytest.raises(InputError, match=message):
        measured(**{"quotes": f"08:00,{GOOD}", **tables})


def test_a_day_before_the_book_is_undetermined(measured):
    with pytest.raises(Undetermined, match=r"quotes\.csv:2: xetra has no rules for 2012-06-21"):
        measured(f"08:00,{GOOD}", ["2012-06-21"], phases=None)


def test_trades_that_cannot_be_measured_get_a_warning(measured):
    trades = "10:00,B,20,10,true\n2021-03-05T10:00,A,20,10,true"
    unknown, idle = measured(f"08:00,{GOOD}", trades=trades).warnings
    assert "trades.csv:2: isin B is not among" in unknown
    assert "trades.csv:3: 2021-03-05 is not measured" in idle


def test_phases_of_a_mistyped_isin_get_a_warning(measured):
    phases = "time,isin,phase\n09:00,,continuous\n10:00,AA,suspended\n17:00,,closed"
    (warning,) = measured(f"08:00,{GOOD}", phases=phases).warnings
    assert "phases.csv:3: isin AA is not among the instruments" in warning


def test_a_members_mandates_and_roles_come_from_the_published_file(write_logs):
    paths = {**write_logs("08:00,DE000EXAMP28,21.20,349,21.836,349"), "instruments": T7}
    months = frames.measure(**paths, member="xyzfr").months
    assert {month.isin: (month.listing.role, month.continuous_rate) for month in months} == {
        "DE000EXAMP10": ("sponsor", 0),
        "DE000EXAMP28": ("sponsor", 100),
        "DE000EXAMP51": ("market_maker", 0),
        "IE000EXAMP77": ("sponsor", 0),
    }
    assert [month.isin for month in frames.measure(**paths).months] == ["DE000EXAMP28"]
    paths = {**write_logs("08:00,DE000EXAMP36,3.20,1500,3.30,1500"), "instruments": T7}
    with pytest.raises(InputError, match=r"quotes\.csv:2: XYZFR has no mandate in DE000EXAMP36"):
        frames.measure(**paths, member="XYZFR")


def test_several_instrument_files_are_merged_by_isin(write_logs, tmp_path):
    on = ["2021-08-02", "2021-08-03"]
    own = "isin,enlight\nDE000EXAMP28,true"
    paths = write_logs("08:00,DE000EXAMP28,20,349,20.10,349", on, instruments=own)
    later = tmp_path / "later.csv"
    with open(T7) as earlier:  # noqa: PTH123
        later.write_text(earlier.read().replace("30.07.2021", "03.08.2021").replace("349", "350"))
    result = frames.measure(**{**paths, "instruments": [paths["instruments"], later, T7]})
    assert [day.continuous_rate for day in result.days] == [100, 0]
    assert result.days[0].listing.inputs["enlight"] is True
    assert result.days[0].listing.mnemonic == "EX2"


@pytest.mark.parametrize(
    ("bid", "ask", "rate"),
    [(100, 103, 100), (21.2, 21.836, 100), (21.2, 21.836000000000002, 0), (None, None, None)],
)
def test_a_float_is_read_by_its_shortest_digits(write_logs, bid, ask, rate):
    row = {"time": datetime(2021, 3, 1, 8), "isin": "A", "bid_size": 349, "ask_size": 349}
    paths = {**write_logs(""), "quotes": pd.DataFrame([{**row, "bid": bid, "ask": ask}])}
    paths["instruments"] = read_instruments(paths["instruments"])
    if rate is None:
        with pytest.raises(InputError, match="<quotes>: no row has both"):
            frames.measure(**paths)
    else:
        assert frames.measure(**paths).days[0].continuous_rate == rate


def test_a_real_published_file_gives_a_members_mandates(shared, write_logs):
    file = shared / "data/instruments/t7-xetr-2021-07.csv.gz"
    share = next(each for each in read_instruments(file).values() if each.members["sponsor"])
    size = share["min_quote_size"]
    paths = write_logs(f"08:00,{share.isin},10,{size},10.001,{size}", ["2021-07-30"])
    months = frames.measure(
        **{**paths, "instruments": file},
        member=share.members["sponsor"][0],
        accept=["days_missing"],
    ).months
    assert [month.isin for month in months if month.continuous_rate] == [share.isin]
    assert all(month.requirements_met.value is not None for month in months)


@pytest.mark.parametrize(
    ("header", "cell"), [("Liquidity Provision Indicator", "false"), ("account_type", "P")]
)
def test_columns_that_decide_whether_a_quote_counts_have_other_names(measured, header, cell):
    quotes = f"time,isin,bid,bid_size,ask,ask_size,{header}\n08:00,A,20,349,20.45,349,{cell}"
    assert measured(quotes).days[0].continuous_rate == 0


def test_a_row_for_one_instrument_is_not_taken_for_all(measured):
    quote = "08:00,A,20,349,20.45,349"
    tables = {
        "instruments": "A,2,21.50,scale,true\nB,2,21.50,scale,true",
        "phases": "time,phase,instrument\n09:00,continuous,\n16:00,suspended,B\n17:00,closed,",
        "exclusions": "from,to,reason,ISIN_CODE\n2021-03-01T09:00,2021-03-01T11:00,outage,B",
    }
    hours = [day.totals.effective_trading_time / 3600 for day in measured(quote, **tables).days]
    assert hours == [8, 5]
    (warning,) = measured(quote, phases=tables["phases"].replace("instrument", "Papier")).warnings
    assert "phases.csv:1: there is no column isin" in warning and "'Papier'" in warning
    tables["exclusions"] = tables["exclusions"].replace("ISIN_CODE", "Papier")
    with pytest.raises(InputError, match=r"exclusions.csv:2: B is in a column that is not read"):
        measured(quote, **tables)


def test_an_exclusion_between_two_midnights_says_which_day_it_leaves_out(measured):
    quote, midnight = "08:00,A,20,349,20.45,349", "2021-03-0{}T00:00:00".format
    (warning,) = measured(quote, exclusions=f"{midnight(1)},{midnight(2)},void").warnings
    assert "exclusions.csv:2: this ends as 2021-03-02 begins" in warning
    assert not measured(quote, exclusions="2021-03-01,2021-03-02,void").warnings
    with pytest.raises(InputError, match="a date without a time stands for the whole day"):
        measured(quote, exclusions=f"{midnight(1)},{midnight(1)},void")


def test_a_fault_of_a_frames_header_names_no_line(write_logs):
    logs = write_logs("08:00,A,20,349,20.45,349")
    logs["quotes"] = pl.read_csv(logs["quotes"]).with_columns(acount=pl.lit("P"))
    with pytest.raises(InputError, match=r"^<quotes>: the column 'acount' may be meant"):
        frames.measure(**logs)
