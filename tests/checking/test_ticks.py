"""The tick tables of the exchange's file, and its inputs to the book `mifid`."""

import csv
import io
import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import fwbrules

EXAMPLES = Path(__file__).parents[2] / "examples"
T7, CLOSES = EXAMPLES / "t7-ticks.csv", EXAMPLES / "closes.csv"
SHARE, ETF = "DE000EXAMP28", "IE000EXAMP85"


@pytest.fixture
def altered(tmp_path):
    """The example file with other cells in the row of `SHARE`, which is on line 5."""

    def altered(cells):
        rows = [line.split(";") for line in T7.read_text().splitlines()]
        for header, cell in cells.items():
            rows[4][rows[2].index(header)] = cell
        (tmp_path / "t7.csv").write_text("\n".join(map(";".join, rows)))
        return tmp_path / "t7.csv"

    return altered


@pytest.fixture
def audit(cli):
    def audit(*arguments):
        run = cli("audit", *arguments, "--format", "json")
        return run.code, json.loads(run.out)

    return audit


def test_each_book_gets_its_own_inputs():
    instruments = fwbrules.read_instruments(T7, book="mifid")
    assert dict(instruments[SHARE]) == {
        "product": "equity",
        "max_spread": "3 %",
        "liquidity_band": 4,
        "liquid_market": False,
        "large_in_scale_threshold": 100_000,
    }
    assert "liquidity_band" not in instruments[ETF]
    assert set(fwbrules.read_instruments(T7)[SHARE]) <= set(fwbrules.load("xetra").inputs)


@pytest.mark.parametrize(
    ("isin", "price", "tick"),
    [
        (SHARE, 0, "0.0001"),
        (SHARE, 19.99, "0.01"),
        (SHARE, Fraction(59999, 3000), "0.01"),
        (SHARE.lower(), "20 EUR", "0.02"),
        (SHARE, 10**11, "50"),
        (ETF, Decimal(100), "0.005"),
        (ETF, "99.999 USD", "0.001"),
    ],
)
def test_a_tick_holds_from_the_previous_limit_to_below_its_own(isin, price, tick):
    assert fwbrules.read_instruments(T7).tick(isin, price) == Decimal(tick)


@pytest.mark.parametrize(
    ("file", "isin", "price", "message"),
    [
        (T7, SHARE, -1, "price must be at least 0 EUR"),
        (T7, ETF, "20 EUR", "price must be at least 0 USD"),
        (T7, SHARE, None, "price must be a number"),
        (T7, "DE000EXAMP99", 20, "DE000EXAMP99 is not in"),
        (T7, None, 20, "isin must be text"),
        (EXAMPLES / "t7-instruments.csv", SHARE, 20, "has no tick table"),
    ],
)
def test_a_tick_that_cannot_be_given_is_refused(file, isin, price, message):
    with pytest.raises(fwbrules.InputError, match=message):
        fwbrules.read_instruments(file).tick(isin, price)


def test_a_table_with_decimal_commas_reads_the_same(tmp_path, audit):
    file = tmp_path / "t7.csv"
    text = T7.read_text().replace(".", ",").replace("30,07,", "30.07.")
    file.write_text(text.replace(";2000;", ";2.000;"))
    assert fwbrules.read_instruments(file).tick(SHARE, 2000) == 2
    assert audit(file)[0] == 0


def test_a_bad_cell_spoils_only_what_rests_on_it(altered):
    instruments = fwbrules.read_instruments(
        altered({"Tick Size 9": "n/a", "Pre-trade LIS Value": "n/a"})
    )
    assert instruments[SHARE]["max_spread"] == "3 %"
    with pytest.raises(fwbrules.InputError, match=r"csv:5: Tick Size 9 must be a number"):
        instruments.tick(SHARE, 1)


def test_limits_shows_the_tick_at_the_close(cli, altered):
    def ticks(file):
        run = cli("limits", file, "--closes", CLOSES, "--format", "csv")
        return run.code, [row["tick"] for row in csv.DictReader(io.StringIO(run.out))]

    assert ticks(T7) == (0, ["0.01", "0.02", ""])
    assert ticks(altered({"Tick Size 9": "0"})) == (2, ["0.01", "", ""])


def test_only_the_regulations_bands_are_audited(audit):
    code, found = audit(T7)
    assert (code, found["ticks_checked"], found["findings"]) == (0, 2, [])
    assert audit(EXAMPLES / "t7-instruments.csv")[1]["ticks_checked"] == 0


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"Tick Size 9": "0.01"}, "have 0.01 from a price of 20, but band 4 has 0.02"),
        ({"Tick Size 9": "0.05"}, "has 0.02 from a price of 20 [RTS 11"),
        ({"Upper Price Limit 8": "25"}, "have 0.02 from a price of 25"),
        ({"Upper Price Limit Max": "0.15"}, "have 0.0001 from a price of 0.15"),
        ({"Upper Price Limit 8": "5"}, "Upper Price Limit 8 must be above 10"),
        ({"Upper Price Limit 19": "100000"}, "Tick Size 20 must be a number"),
        ({"Tick Size 20": "100"}, "Upper Price Limit 20 must be a number"),
        ({"Tick Size 1": ""}, "Tick Size 1 must be a number"),
        ({"Tick Size Band": "ESMA_LB3"}, "but band 3 has"),
    ],
)
def test_one_altered_cell_is_found(audit, altered, cells, reason):
    code, found = audit(altered(cells))
    (finding,) = found["findings"]
    assert (code, finding["isin"], finding["line"], found["consistent"]) == (1, SHARE, 5, 2)
    assert reason in finding["reason"]


@pytest.mark.parametrize(("file", "day", "rows"), [("07", "07-30", 2326), ("12", "12-28", 2007)])
def test_the_published_tables_are_the_regulations(audit, shared, file, day, rows):
    path = shared / f"data/instruments/t7-xetr-2021-{file}.csv.gz"
    _, found = audit(path, "--on", f"2021-{day}")
    assert found["ticks_checked"] == rows
    assert [each for each in found["findings"] if "tick" in each["reason"].lower()] == []
