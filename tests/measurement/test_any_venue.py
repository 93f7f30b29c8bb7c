"""Books other than xetra, and obligations laid over it. The scheme is that of examples/scheme."""

import ast
import csv
import io
import json
import re
import shutil
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import fwbrules
from fwbrules import InputError, frames
from fwbrules.model.bodies import AllOf
from fwbrules.model.obligation import MONTH_FIGURES, QUOTE_INPUTS
from fwbrules.values.units import UNITS

BOOK = "examples/scheme/book"
SCHEME = {name: f"examples/scheme/{name}.csv" for name in ("quotes", "instruments", "trades")}
XETRA = {name: f"examples/logs/{name}.csv" for name in ("quotes", "instruments", "phases")}
CONTRACT = ("--with", "examples/issuer-contract.yaml")
CONTRACTS = ("--instruments", "examples/issuer-contracts.csv")
LARGE, SMALL = "NO000EXAMP11", "NO000EXAMP29"
TIER = "isin,tier\nA,large"
TIGHT = "A,100,500,101,500"


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.out)))


@pytest.fixture
def amended(tmp_path):
    """The scheme's book with some of its text replaced."""

    def amend(*pairs):
        book = Path(shutil.copytree(BOOK, tmp_path / "book"))
        for old, new in pairs:
            (file,) = (each for each in book.iterdir() if old in each.read_text("utf-8"))
            file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
        return book

    return amend


@pytest.fixture
def fjord(measured):
    def measure(quotes, book=BOOK, **given):
        given = {"instruments": TIER, "phases": None} | given
        return measured(quotes, ["2026-04-01"], book=book, **given)

    return measure


def test_a_month_of_a_scheme_is_measured_from_its_book_alone():
    large, small = frames.measure(**SCHEME, book=BOOK).months
    # Of seven hours, the one loses 90 minutes on 2 of the 19 days, and the other on 5.
    assert [day.continuous_rate for day in large.days].count(Fraction(550, 7)) == 2
    assert [month.inputs["good_days"].number for month in (large, small)] == [17, 14]
    assert [month.requirements_met.passed for month in (large, small)] == [True, False]
    turnover = 120 * sum(10_000 + 500 * day for day in range(19))
    assert [month.answers["rebate"].value for month in (large, small)] == [turnover / 20_000, 0]
    assert not large.caveats


@pytest.mark.parametrize("by", ["day", "month"])
def test_the_shared_scheme_agrees_in_every_cell(shared, run, by):
    folder = shared / "scheme"
    tables = {name: folder / f"{name}.csv" for name in SCHEME}
    result = run(tables, "--book", folder / "book", "--by", by, "--format", "csv")
    expected = list(csv.DictReader(io.StringIO((folder / f"{by}s.csv").read_text("utf-8"))))
    found = {(row.get("date"), row["isin"]): row for row in rows_of(result)}
    assert (result.code, len(found)) == (1, len(expected))
    for wanted in expected:
        row = found[wanted.get("date"), wanted["isin"]]
        for name, cell in wanted.items():
            same = Decimal if re.fullmatch(r"[0-9.]+", cell) else str
            assert same(row[name]) == same(cell), (name, wanted)


@pytest.mark.parametrize("by", ["day", "month"])
def test_every_form_shows_the_answers_and_nothing_of_xetra(run, tmp_path, by):
    answer, options = f"{by}_met", ("--book", BOOK, "--by", by)
    rows = rows_of(run(SCHEME, *options, "--format", "csv"))
    assert {row[answer] for row in rows} == {"true", "false"}
    listed = json.loads(run(SCHEME, *options, "--format", "json").out)["rows"]
    run(SCHEME, *options, "-o", tmp_path / "out.xlsx")
    header = next(openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0].values)
    frame = frames.measure(**SCHEME, book=BOOK).frame(by)
    assert list(rows[0]) == list(listed[0]) == list(header) == frame.columns
    for form in ("text", "html", "csv"):
        said = "".join(run(SCHEME, *options, "--format", form)[1:])
        assert not re.search(r"(?i)xetra|sponsor|§80|\brating|reimburs|EUR\b", said)


def test_evidence_of_a_scheme_replays(run, cli, tmp_path):
    options = ("--book", BOOK, "--isin", SMALL, "--obligation", "liquidity_scheme")
    assert run(SCHEME, *options, "--evidence", tmp_path / "kept").code == 1
    assert cli("replay", tmp_path / "kept").code == 0


def test_a_quote_counts_from_the_opening_of_the_window_to_its_end(fjord):
    (day,) = fjord(f"08:00,{TIGHT}\n16:30,A,,,,").days
    assert (day.totals.effective_trading_time, day.continuous_rate) == (7 * 3600, 100)


def test_with_phases_only_continuous_trading_within_the_window_counts(fjord):
    phases = "09:00,continuous\n12:00,intraday_auction\n13:00,continuous\n17:00,closed"
    (day,) = fjord(f"12:00,{TIGHT}", phases=phases).days
    assert (day.totals.effective_trading_time, day.totals.quoting_time) == (21_600, 12_000)


def test_a_window_may_differ_by_instrument(fjord, amended):
    by_tier = "table: {rows: tier, values: {large: 16:20, small: 12:20}}"
    book, instruments = amended(("value: 16:20", by_tier)), f"{TIER}\nB,small"
    days = fjord(f"08:00,{TIGHT}", book, instruments=instruments).days
    assert [day.totals.effective_trading_time / 3600 for day in days] == [7, 3]


def test_a_book_without_hours_borrows_none(fjord, amended):
    book = amended(("    from: duty_starts\n    to: duty_ends\n", ""))
    with pytest.raises(InputError, match=r"has no hours.*--phases"):
        fjord(f"08:00,{TIGHT}", book)
    assert fjord(f"08:00,{TIGHT}", book, phases="10:00,continuous\n11:00,closed").days


def test_a_column_of_the_log_goes_before_the_instruments_row(fjord):
    wide = "A,100,500,102,500"
    quotes = f"time,isin,bid,bid_size,ask,ask_size,tier\n09:00,{wide},small\n10:20,{wide},"
    assert fjord(quotes).days[0].totals.quoting_time == 3600


def test_the_days_before_a_scheme_begins_are_not_missing(amended):
    book = amended(("effective: 2026-01-02", "effective: 2026-04-09"))
    large, _ = frames.measure(**SCHEME, book=book, since="2026-04-09").months
    assert (large.requirements_met.value, large.whole_month, large.caveats) == (False, False, ())


def test_a_voided_day_is_neither_met_nor_missed(run, tmp_path):
    (tmp_path / "void.csv").write_text("from,to,reason\n2026-04-01,2026-04-01,outage\n")
    tables = SCHEME | {"exclusions": tmp_path / "void.csv"}
    large, _ = rows_of(run(tables, "--book", BOOK, "--format", "csv"))
    assert (large["good_days"], large["month_met"]) == ("16", "true")


def test_an_unfinished_month_says_how_many_days_must_still_count(run):
    options = ("--book", BOOK, "--until", "2026-04-14T12:20", "--format", "csv")
    large, _ = rows_of(run(SCHEME, *options))
    # 6 of 7 days count so far, and 12 are to come. A day may lose 15 % of seven hours.
    assert (large["good_days_needed"], large["good_days_missable"]) == ("10", "2")
    assert Decimal(large["time_missable"]) == 3780


def test_a_month_is_not_failed_for_days_that_may_still_count():
    large, small = frames.measure(**SCHEME, book=BOOK, until="2026-04-24").months
    # With 4 days to come, 13 and 11 count of the 16 that are needed.
    assert "the month is not over" in large.requirements_met.reason
    assert (large.answers["rebate"].value, large.unknown_inputs) == (None, ("good_days",))
    assert (small.requirements_met.value, small.answers["rebate"].value) == (False, 0)


def test_why_names_the_conditions_of_the_books_own_rule(run):
    losses = rows_of(run(SCHEME, "--book", BOOK, "--why", SMALL, "2026-04-07", "--format", "csv"))
    assert [(row["from"], row["causes"]) for row in losses] == [
        ("10:00:00", "size"),
        ("10:45:00", "spread"),
    ]


def test_a_draft_of_a_scheme_is_compared(run, tmp_path):
    draft = tmp_path / "draft.yaml"
    rule = "min_presence: {title: Minimum presence, cite: no. 1, value: 75 %}"
    draft.write_text(f"source: {{title: Notice}}\neffective: 2026-04-01\nrules:\n  {rule}\n")
    result = run(SCHEME, "--book", BOOK, "--with", draft, "--compare", "--format", "csv")
    small, large = rows_of(result)
    assert (small["turned"], small["responsible"]) == ("month_met | rebate", "min_presence")
    assert (large["turned"], result.code) == ("", 1)
    assert "draft" in small["caveats_new"] and "draft" not in small["caveats_old"]


def test_a_contract_is_measured_beside_the_sponsors_duty(run):
    alone = rows_of(run(XETRA, "--format", "csv"))
    rows = rows_of(run(XETRA, *CONTRACT, *CONTRACTS, "--format", "csv"))
    (contract,) = (row for row in rows if row["obligation"] == "contract")
    sponsors = [row["continuous_rate"] for row in rows if row is not contract]
    assert sponsors == [row["continuous_rate"] for row in alone]
    # The contract takes the 300 shares that cost the sponsor 45 minutes.
    assert Decimal(contract["quoting_time"]) - Decimal(alone[1]["quoting_time"]) == 45 * 60
    assert (contract["isin"], contract["contract_met"]) == ("DE000EXAMP28", "true")
    picked = run(XETRA, *CONTRACT, *CONTRACTS, "--obligation", "contract")
    assert picked.code == 0
    assert re.search(r"no quote +spread +worst day", picked.out)


def test_what_is_picked_must_exist(run):
    assert "did you mean 'sponsor'" in run(XETRA, "--obligation", "sponsr").err
    assert "isin DE1 is not among the instruments" in run(XETRA, "--isin", "de1").err
    assert "states no obligations" in run(XETRA, "--book", "fwb").err
    assert "role must be market_maker or sponsor" in run(XETRA, "--role", "boss").err


def test_an_instrument_is_picked_from_a_larger_log(measured):
    quotes = "08:00,A,20,349,20.45,349\n08:00,UNLISTED,1,1,2,1"
    (month,) = measured(quotes, isins=["a"]).months
    assert (month.isin, month.continuous_rate) == ("A", 100)


def test_the_daily_presence_is_judged_for_each_instrument_and_for_the_firm(run, write_logs):
    quotes = "2021-03-01T13:00,A,20,1,20.10,1\n2021-03-02T13:01,A,20,1,20.10,1"
    instruments = "isin,max_spread\nA,3 %\nB,3 %"
    logs = write_logs(quotes, ["2021-03-01", "2021-03-02"], instruments=instruments)
    options = ("--book", "mifid", "--by", "day", "--format", "csv")
    result = run(logs, *options)
    verdicts = [(r["daily_presence_met"], r["firm_daily_presence_met"]) for r in rows_of(result)]
    assert verdicts == [("true", "true"), ("false", "false"), ("false", "true"), ("false", "false")]
    assert result.code == 1
    # Of one instrument it cannot be said that the firm has failed.
    picked = rows_of(run(logs, *options, "--isin", "B"))
    assert [row["firm_daily_presence_met"] for row in picked] == ["", ""]
    assert "the firm's duty is met" not in result.err
    first_day = run(logs, *options, "--until", "2021-03-01")
    assert first_day.code == 1 and "the firm's duty is met" in first_day.err


@pytest.mark.parametrize(
    "text",
    [
        "repeals: {intraday_call_start: no. 1, intraday_call_end: no. 1}",
        "rules: {intraday_call_start: {title: Start, cite: no. 1, value: none}}",
    ],
)
def test_a_draft_may_do_without_the_intraday_auction(measured, tmp_path, text):
    draft = tmp_path / "draft.yaml"
    draft.write_text(f"source: {{title: Circular}}\neffective: 2021-03-01\n{text}\n")
    book = fwbrules.load("xetra", extra=[draft])
    (day,) = measured("08:00,A,20,349,20.45,349", phases=None, book=book).days
    assert (day.totals.effective_trading_time, day.totals.auctions) == (8.5 * 3600, 2)
    assert "draft" in {caveat.code for caveat in day.caveats}


def test_the_package_names_no_rule_role_condition_or_currency():
    forbidden = {symbol for symbol in UNITS if re.fullmatch("[A-Z]{3}", symbol)}
    for book in map(fwbrules.load, ("xetra", "mifid")):
        forbidden |= {*book.rule_names, *book.obligation_names, *book.written_roles}
        bodies = (text.body for text in book.texts if isinstance(text.body, AllOf))
        forbidden |= {condition.name for body in bodies for condition in body.conditions}
    # Some books use the names of our own figures, columns and phases for their conditions.
    forbidden -= {*MONTH_FIGURES, *QUOTE_INPUTS, "account", "continuous", "stressed", "member"}
    for file in Path(fwbrules.__file__).with_name("measuring").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(file.read_text("utf-8"))))
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and type(n.value) is str]
        words = {word for text in texts for word in re.findall(r"\w+_\w+|\b[A-Z]{3}\b", text)}
        assert not forbidden & {*texts, *words}, file


def test_the_guide_shows_the_files_that_it_measures(tmp_path):
    files = [*Path(BOOK).iterdir(), Path(CONTRACT[1]), *map(Path, SCHEME.values())]
    written = "".join(file.read_text("utf-8") for file in files)
    written += Path("examples/issuer-contracts.csv").read_text("utf-8")
    pages = Path("docs/guides/scheme.md"), Path("docs/guides/contract.md")
    guide = "".join(page.read_text("utf-8") for page in pages)
    blocks = re.findall(r"```(?:yaml|text)\n(.*?)```", guide, re.DOTALL)
    inputs, rules = (block for block in blocks if block not in written)

    # Those two are its variation, with a short day and a pooled rate.
    shutil.copytree(BOOK, book := tmp_path / "book")
    with (book / "book.yaml").open("a", encoding="utf-8") as settings:
        settings.write(inputs)
    change = f"source: scheme\neffective: 2026-02-02\nrules:\n{rules}"
    (book / "variation.yaml").write_text(change, "utf-8")
    first = fwbrules.frames.measure(**SCHEME, book=book).days[0]
    assert first.totals.effective_trading_time == 220 * 60  # from 09:20 to 13:00
    assert first.ask("monthly_presence", quoted=9, measured=10).text == "90 %"
