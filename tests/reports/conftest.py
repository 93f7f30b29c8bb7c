import json
from pathlib import Path

import pytest

from fwbrules.reports import layouts

# A class 2 equity that meets every requirement in a month of 23 days, by figure.
GOOD = {
    "isin": "DE000EXAMP28",
    "liquidity_class": "2",
    "licence": "DS",
    "currency": "EUR",
    "min_market_maker_rate": "50.00",
    "min_stressed_rate": "60.00",
    "month.auctions": "69",
    "month.auctions_quoted": "66",
    "month.auction_rate": "95.65",
    "month.opening_auctions": "23",
    "month.opening_auctions_quoted": "22",
    "month.opening_auction_rate": "95.65",
    "month.volatility_interruptions": "5",
    "month.volatility_interruptions_quoted": "4",
    "month.volatility_rate": "80.00",
    "month.effective_trading_time": "200:00:00",
    "month.quoting_time": "190:00:00",
    "month.time_ratio": "95.00",
    "month.continuous_rate": "95.10",
    "month.spread_percent": "2.3400",  # 78 % of the class's 3 %: grade B
    "month.auction_shares": "0",
    "month.volatility_shares": "0",
    "month.continuous_shares": "0",
    "month.passive_share": "6.00",
    "month.quoted_days": "23/23",
    "month.stressed_time": "01:00:00",
    "month.stressed_quoting_time": "00:45:00",
    "month.stressed_rate": "75.00",
    "month.rating_without_plus": "AB",
    "month.rating": "AB",
}


@pytest.fixture(scope="session")
def example():
    return Path(__file__).parents[2] / "examples/reports/51RPTDS003XYZFR20210331.CSV"


@pytest.fixture
def write(tmp_path):
    """Writes a one-row report of `GOOD` figures. `month__rating="AA"` changes `month.rating`."""

    def write(code, day="20210331", folder="", **changes):
        figures = GOOD | {"trading_day": day}
        figures |= {name.replace("__", "."): cell for name, cell in changes.items()}
        columns = layouts()[code].columns
        path = tmp_path / folder / f"51{code}XYZFR{day}.CSV"
        path.parent.mkdir(exist_ok=True)
        names = ";".join(column.name for column in columns)
        cells = ";".join(figures.get(column.address, "") for column in columns)
        path.write_text(f"{names}\n{cells}\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def instruments(tmp_path):
    path = tmp_path / "instruments.csv"
    path.write_text(
        "isin,liquidity_class,reference_price,segment,domestic\nDE000EXAMP28,2,25.00,scale,true\n"
    )
    return path


@pytest.fixture
def reconciled(cli):
    """The exit status of `reconcile`, and its findings by column."""

    def run(*arguments):
        done = cli("reconcile", *arguments, "--format", "json")
        assert done.out, done.err
        return done.code, {each["column"]: each for each in json.loads(done.out)["findings"]}

    return run
