import textwrap
from pathlib import Path

import polars as pl
import pytest

from fwbrules import frames

MONTH = Path(__file__).parent / "month"
TABLES = ("quotes", "instruments", "phases", "trades", "market")
HEADERS = {
    "quotes": "time,isin,bid,bid_size,ask,ask_size",
    "instruments": "isin,liquidity_class,reference_price,segment,domestic",
    "phases": "time,phase",
    "trades": "time,isin,price,quantity,passive",
    "market": "date,isin,passive_value",
    "exclusions": "from,to,reason",
}
# Class 2 at 21.50 EUR: at most 3 % and at least 349 shares (Guide §4.2, §4.3).
DEFAULTS = {
    "instruments": "A,2,21.50,scale,true",
    "phases": """
        08:50,opening_auction
        09:00,continuous
        17:00,closing_auction
        17:05,closed
    """,
}


@pytest.fixture(scope="session")
def month():
    """The generated month's tables, by the names of `measure`'s arguments."""
    return {name: MONTH / f"{name}.csv.gz" for name in TABLES}


@pytest.fixture(scope="session")
def month_rows(month):
    return frames.measure(**month).frame("day")


@pytest.fixture(scope="session")
def month_quotes(month):
    return pl.read_csv(month["quotes"], infer_schema=False)


@pytest.fixture
def write_logs(tmp_path):
    """Writes each table. A header may be left out, and a row that begins with a time of day gets
    each of the days `on`. Instrument A trades continuously for eight hours unless told otherwise.
    """

    def write(quotes, on=("2021-03-01",), **tables):
        paths = {}
        for name, text in {**DEFAULTS, "quotes": quotes, **tables}.items():
            if text is None:
                continue
            rows = textwrap.dedent(text).strip().splitlines()
            has_header = rows and rows[0].split(",")[0] == HEADERS[name].split(",")[0]
            lines = [rows.pop(0) if has_header else HEADERS[name]]
            lines += [f"{day}T{row}" for day in on for row in rows if row[2:3] == ":"]
            lines += [row for row in rows if row[2:3] != ":"]
            paths[name] = tmp_path / f"{name}.csv"
            paths[name].write_text("\n".join(lines) + "\n", encoding="utf-8")
        return paths

    return write


@pytest.fixture
def measured(write_logs):
    def measure(quotes, on=("2021-03-01",), **given):
        tables = {name: given.pop(name) for name in HEADERS if name in given}
        return frames.measure(**write_logs(quotes, on, **tables), **given)

    return measure


@pytest.fixture
def run(cli):
    """`fwbrules measure` on the tables of a mapping."""

    def measure(tables, *options):
        named = [word for n, path in tables.items() if n != "quotes" for word in (f"--{n}", path)]
        return cli("measure", tables["quotes"], *named, *options)

    return measure
