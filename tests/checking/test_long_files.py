"""A long file, judged in frames, gives all that it gives row by row."""

import random
import subprocess
import sys

import openpyxl
import pytest

import fwbrules
from fwbrules.checking import Questions

pl = pytest.importorskip("polars")

# Each column's usual cells, and its odd ones. `~` stands for the decimal mark.
DAYS = (
    ["2020-02-03", "2020-02-04", "10.03.2020", "2023-04-03 09:30", "2026-01-05"],
    ["2019-01-02", "x", "", "03/04/2021", "2021-01-08T23:30:00Z"],
)
NOTES = (
    ["", "Müller AG", '"a, b"', '"say ""no"""', "-3"],
    ["=1+1", "@x", '"a;=b"', " ", '"two\nlines"', '"open', '5" disk', '"A" shares', "\x1b[31m"],
)
QUOTES = {
    "date": DAYS,
    "note": NOTES,
    "liquidity_class": (["1", "2", "2", "LC3"], ["4", "", "9", " 2"]),
    "reference_price": (["21~50", "7~99", "21~836", "900"], ["20 EUR", "1.000", "1.200,5"]),
    "max_spread": ([""], ["3 %", "0~60 EUR", "3"]),
    "stressed_market": (["", "ja", "false"], ["perhaps"]),
    "bid": (["20", "20~00", '"20~1"'], ["19~9999999999999999999", "-1", "n/a", "0", "020"]),
    "ask (EUR)": (["20~6", "20~400", "21~2"], ["20~600000000000000001", "20.4", '"20,4"']),
    "bid_size": (["349", "348", "700", "1000"], ["0", "", "1e3"]),
    "ask_size": (["349", "698", "699", "1000"], ["1~5", ""]),
}
RATES = {
    "date": DAYS,
    "continuous_rate": (["90", "89~99", "0~93"], ["93 %", "101", ""]),
    "auction_rate (%)": (["0~95", "1", "0", ""], ["none"]),
    "opening_auction_rate": (["95", "79", ""], ["-"]),
    "volatility_rate": (["95", "79", ""], ["1~000"]),
}
NOTICES = {"date": DAYS, "notice_date": (["2020-12-23", "04.02.2020 14:00"], ["1999-01-04", ""])}
COMMAS = {"delimiter": ",", "mark": "."}
GERMAN = {"delimiter": ";", "mark": ",", "end": "\r\n", "encoding": "cp1252"}
TABS = {"delimiter": "\t", "mark": ".", "encoding": "utf-8-sig"}


def write(
    path, columns, rng, odd, *, delimiter, mark, end="\n", encoding="utf-8", width=400, rows=600
):
    """Rows made long by a last column, of which each cell is odd by the chance `odd`."""
    header = delimiter.join([*columns, "filler"])
    lines = [header]
    for _ in range(rows):
        cells = [
            rng.choice(rare if rng.random() < odd else usual) for usual, rare in columns.values()
        ]
        line = delimiter.join([*cells, "f" * width]).replace("~", mark)
        spoilt = ["", header, delimiter * len(cells), line + delimiter, line[:25], "\ufeff" + line]
        lines.append(rng.choice(spoilt) if rng.random() < odd else line)
    path.write_bytes(end.join(lines).encode(encoding, "ignore"))
    return path


@pytest.fixture
def both_ways(cli, monkeypatch):
    """Runs `check` in frames and row by row, and gives the output on which they agree."""

    def run(*arguments):
        with_polars = cli("check", *arguments)
        with monkeypatch.context() as patch:
            patch.setattr(Questions, "suits_frames", False)
            without = cli("check", *arguments)
        assert (with_polars.code, with_polars.err) == (without.code, without.err)
        for ours, theirs in zip(with_polars.out.split("\n"), without.out.split("\n"), strict=True):
            assert ours == theirs
        return without

    return run


@pytest.mark.parametrize("odd", [0, 0.005, 0.03])
@pytest.mark.parametrize(
    ("rule", "columns", "dialect", "more"),
    [
        ("valid_sponsor_quote", QUOTES, COMMAS, ["--on", "2021-01-08"]),
        ("valid_sponsor_quote", QUOTES, GERMAN, ["--problems"]),
        ("valid_sponsor_quote", QUOTES, TABS, ["--strict", "--decimal", "point"]),
        ("sponsor_spread_limit", QUOTES, GERMAN, ["--format", "csv-as-input"]),
        ("min_quote_size", QUOTES, COMMAS, []),
        ("sponsor_requirements_met", RATES, GERMAN, []),
        ("termination_date", NOTICES, COMMAS, []),
    ],
    ids=["quotes", "german", "strict", "two units", "one unit", "nullable", "a date"],
)
def test_both_paths_agree_on_messy_files(both_ways, tmp_path, rule, columns, dialect, more, odd):
    file = write(tmp_path / "rows.csv", columns, random.Random(f"{rule}{odd}"), odd, **dialect)
    run = both_ways("xetra", rule, file, "--format", "csv", *more)
    assert run.out.count("\n") > 100


@pytest.mark.parametrize(
    "last",
    ["", "continuous_rate,date,note\n", "2021-01-08,5,a\r2021-01-08,6,b\n\x1a", "x" * 1_100_000],
    ids=["none", "another header", "old line ends", "an endless line"],
)
def test_both_paths_agree_on_a_fault_in_a_later_chunk(both_ways, tmp_path, last):
    row = f"2021-01-08,50,{'n' * 20_000}\n"
    rows = row * 400 + '2021-01-08,49,"a\n' + row[:20] * 2 + "\n" + row * 50
    (file := tmp_path / "rows.csv").write_text("date,continuous_rate,note\n" + rows + last)
    run = both_ways("xetra", "market_maker_requirements_met", file, "--format", "csv")
    assert run.out.count("true") == 450


def test_a_late_decimal_comma_makes_an_early_number_ambiguous(both_ways, tmp_path):
    rows = "50.5;\n50.500;\n" + f"50;{'n' * 500}\n" * 500 + "50,5;\n"
    (file := tmp_path / "rows.csv").write_text("continuous_rate;note\n" + rows)
    rule = "market_maker_requirements_met"
    run = both_ways("xetra", rule, file, "--on", "2021-01-08", "--format", "csv")
    assert "rows.csv:3: continuous_rate is ambiguous" in run.err


def test_a_computed_amount_has_the_same_digits_on_both_paths(both_ways, tmp_path):
    header = "paid_in,reserves,withdrawals,owner_loans,excess_debt,note\n"
    rows = f"60000,5000,8000,4000,0,{'n' * 2_000}\n60000.50,0,0,0,0,\n" * 120
    (file := tmp_path / "rows.csv").write_text(header + rows)
    run = both_ways("fwb", "admission_equity", file, "--on", "2015-12-02", "--format", "csv")
    assert [line.split(",")[6] for line in run.out.splitlines()[-2:]] == ["53000", "60000.50"]


@pytest.mark.parametrize(
    ("rule", "columns"), [("valid_sponsor_quote", QUOTES), ("sponsor_requirements_met", RATES)]
)
def test_both_paths_agree_in_text(both_ways, tmp_path, rule, columns):
    rng = random.Random(rule)
    file = write(tmp_path / "rows.csv", columns, rng, 0.005, **COMMAS, width=1, rows=10_500)
    assert "Caveat" in both_ways("xetra", rule, file, "--problems").out


def test_a_long_file_is_checked_without_polars(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "polars", None)
    (file := tmp_path / "rows.csv").write_text("continuous_rate,note\n" + f"50,{'n' * 999}\n" * 300)
    run = cli("check", "xetra", "market_maker_requirements_met", file, "--on", "2021-01-08")
    assert (run.code, run.out.count("true")) == (0, 300)


TIMES = [
    "2020-02-03T23:59:59.5",
    "2020-02-03 23:30:00Z",
    "2020-02-04T00:10:00+02:00",
    "20200203-23:00:00.123",
    "04.02.2020 9:00:01,5",
    "1580770800",
    "1580770799999",
    "2020-02-04",
]
LISTED = {
    "date": ([*TIMES, "2021-07-30", "2021-07-30", "2021-08-02"], ["2020-02-30T09:00:00", ""]),
    "isin": (["DE000EXAMP28", "de000examp10", "IE000EXAMP77"], ["", "DE000EXAMP99", "Total"]),
    "min_quote_size": (["", "", "", "350"], ["x"]),
    "max_spread": (["", "", "3 %"], ["3"]),
    "unknown_inputs": ([""], ["bid_size", "max_spread | account"]),
    **{name: QUOTES[name] for name in ("bid", "ask (EUR)", "bid_size", "ask_size")},
}


@pytest.mark.parametrize(
    "more",
    [[], ["--accept", "stale_limits", "--timezone", "UTC"], ["--format", "text", "--problems"]],
    ids=["stale", "accepted", "text"],
)
def test_both_paths_agree_with_an_instrument_file(both_ways, tmp_path, pytestconfig, more):
    file = write(tmp_path / "rows.csv", LISTED, random.Random(1), 0.02, **COMMAS)
    t7 = pytestconfig.rootpath / "examples/t7-instruments.csv"
    run = both_ways(
        "xetra", "valid_sponsor_quote", file, "--instruments", t7, "--format=csv", *more
    )
    assert "stale_limits" in run.out


@pytest.mark.parametrize("rule", ["valid_sponsor_quote", "min_quote_size", "sponsor_spread_limit"])
def test_both_paths_agree_on_a_folder_of_parquet(both_ways, tmp_path, rule):
    rng = random.Random(rule)

    def cells(*choices):
        return rng.choices(choices, k=60)

    frame = pl.DataFrame(
        {
            "date": pl.Series(cells(*TIMES[:1], "2020-02-04T09:00:00.0", None)).str.to_datetime(),
            "note": cells("a,b", "=1+1", "", None, 'say "no"'),
            "liquidity_class": cells(2, 2, 3, 9, None),
            "reference_price": cells(21.5, 7.99, 900.0, 1e-7),
            "bid": cells(21.2, 21.2, 21.0, 0.0, None, -1.0),
            "ask": cells(21.6, 21.836, 21.837),
            "bid_size": cells(349, 348, 0),
            "ask_size": cells(349, 699),
            "stressed_market": cells(True, False, None),
        }
    )
    (folder := tmp_path / "rows").mkdir()
    frame.write_parquet(folder / "1.parquet")
    others = {"date": pl.Date, "ask": pl.Float32, "bid": pl.Decimal(9, 3), "ask_size": pl.String}
    frame.cast(others).write_parquet(folder / "2.parquet")
    zoned = pl.col("date").dt.replace_time_zone("UTC")
    frame.with_columns(zoned, ask=float("nan")).drop("bid").write_parquet(folder / "3.parquet")
    for more in ([], ["--timezone", "Asia/Tokyo", "--on", "2021-01-08"]):
        assert both_ways("xetra", rule, folder, "--format", "csv", *more).out.count("\n") == 181


def test_both_paths_write_the_same_workbook(both_ways, cli, tmp_path):
    file = write(tmp_path / "rows.csv", QUOTES, random.Random(2), 0.02, **GERMAN)
    check = "xetra", "valid_sponsor_quote", file, "-o"
    cli("check", *check, tmp_path / "frames.xlsx")
    both_ways(*check, tmp_path / "rows.xlsx")
    frames, rows = (
        [list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / name)]
        for name in ("frames.xlsx", "rows.xlsx")
    )
    assert frames == rows and len(rows[0]) > 500


def test_both_paths_give_the_same_impact(tmp_path, monkeypatch):
    file = write(tmp_path / "rows.csv", QUOTES, random.Random(3), 0.02, **COMMAS)
    book = fwbrules.load("xetra")
    asked = book.on("2020-02-03"), book.on("2020-02-04"), "valid_sponsor_quote", file
    in_frames = fwbrules.impact(*asked)
    monkeypatch.setattr(Questions, "suits_frames", False)
    singly = fwbrules.impact(*asked)
    assert (in_frames.to_dict(), in_frames.caveats) == (singly.to_dict(), singly.caveats)
    assert singly.rows and singly.errors


def test_only_a_long_file_waits_for_polars(tmp_path):
    def imports_polars(count):
        (file := tmp_path / "rows.csv").write_text("continuous_rate\n" + "50\n" * count)
        check = ["check", "xetra", "market_maker_requirements_met", file, "--on", "2021-01-08"]
        command = [sys.executable, "-X", "importtime", "-m", "fwbrules", *check, "--format", "csv"]
        return b" polars" in subprocess.run(command, capture_output=True, check=True).stderr

    assert (imports_polars(10), imports_polars(100_000)) == (False, True)


@pytest.mark.parametrize("rows", [1, 600])
def test_the_word_false_is_no_failure(cli, write_book, tmp_path, rows):
    word = "word: {title: Word, cite: §1, formula: \"'false' if x > 0 else 'true'\"}"
    book = write_book(word, "x: {title: X, unit: EUR}")
    (file := tmp_path / "rows.csv").write_text("x,note\n" + f"1,{'n' * 400}\n" * rows)
    run = cli("check", book, "word", file, "--on", "2024-06-01", "--format", "csv")
    assert (run.code, run.out.count(",false,")) == (0, rows)
    assert f"{rows} answered" in run.err
