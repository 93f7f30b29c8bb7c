"""Frames with the types that Arrow has."""

from datetime import UTC, datetime, timedelta

import pytest

import fwbrules

pl = pytest.importorskip("polars")
pa = pytest.importorskip("pyarrow")

RULE = "valid_auction_participation"
ROW = {"held_to_price_determination": True, "segment": "scale", "domestic": True}
DELAYS = [timedelta(seconds=60), timedelta(seconds=60, microseconds=1)]


@pytest.mark.parametrize("form", ["table", "reader", "polars", "pandas"])
def test_a_duration_is_its_seconds(form):
    table = pa.Table.from_pylist([{**ROW, "entry_delay": delay} for delay in DELAYS])
    make = {"reader": pa.Table.to_reader, "polars": pl.DataFrame, "pandas": pa.Table.to_pandas}
    found = fwbrules.frames.evaluate(
        "xetra", RULE, make.get(form, pa.table)(table), on="2021-03-01"
    )
    assert isinstance(found, pa.Table) == (form in ("table", "reader"))
    assert list(pl.Series(found["value"])) == [True, False]


def test_one_answer_takes_a_duration_too():
    rules = fwbrules.in_force("xetra", on="2021-03-01")
    assert [rules.evaluate(RULE, **ROW, entry_delay=each).value for each in DELAYS] == [True, False]


# 23:30 UTC on 3 February 2020 is the 4th in Frankfurt, when the limits changed.
@pytest.mark.parametrize(
    "day",
    [
        pa.array([datetime(2020, 2, 3, 23, 30, tzinfo=UTC)], pa.timestamp("us", "-03:30")),
        [1_580_772_600_000_000_000],
        [b"2020.02.04D00:30:00"],
    ],
)
def test_a_row_has_its_day_as_machines_write_it(day):
    table = pa.table({"day": day, "liquidity_class": [b"2"], "reference_price": [21.5]})
    found = fwbrules.frames.evaluate("xetra", "max_spread", table, on="day", extras=["fingerprint"])
    assert found["value"].to_pylist() == [3]
    assert found["fingerprint"].to_pylist() == [
        fwbrules.in_force("xetra", "2020-02-04").fingerprint
    ]
