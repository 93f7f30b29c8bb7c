import decimal
import random
import subprocess
import sys
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest

import fwbrules
from fwbrules.columnar.answers import verdicts
from fwbrules.frames import evaluate

BOOK, RULE, DAY = fwbrules.load("xetra"), "valid_sponsor_quote", "2021-01-08"
# Guide §4.2, §4.3: at most 3 % of the bid, and at least 349 shares.
QUOTE = {"liquidity_class": 2, "reference_price": 21.5, "bid": 21.2, "ask": 21.836}
QUOTE |= {"bid_size": 349, "ask_size": 349}


def quotes(**columns):
    return pl.DataFrame(QUOTE | columns)


def judged(frame, rule=RULE, **options):
    return evaluate(BOOK, rule, frame, **{"on": DAY} | options)


def test_the_input_is_kept_and_four_columns_are_added():
    frame = quotes(note=["a", "b", "c"], ask=[21.836, 21.9, -1.0], ask_size=[349, 300, 349])
    found = judged(frame)
    assert found.drop("value", "failures", "error", "caveats").equals(frame)
    assert found.select("value", "failures", "error").rows() == [
        (True, [], None),
        (False, ["spread", "ask_size"], None),
        (None, [], "ask must be above 0 EUR (got -1.0)"),
    ]


@pytest.mark.parametrize(
    "dtype",
    [pl.Float64, pl.Float32, pl.String, pl.Categorical, pl.Decimal(9, 4), pl.Decimal(38, 20)],
    ids=str,
)
def test_each_type_of_price_is_exact_without_the_single_evaluator(asked, dtype):
    asks = pl.Series(["21.836", "21.8361", "21.8359"]).cast(dtype)
    assert judged(quotes(ask=asks))["value"].to_list() == [True, False, True]
    assert asked == []


@pytest.mark.parametrize("dtype", [pl.Int16, pl.UInt16, pl.UInt64, pl.Int128, pl.Float64], ids=str)
def test_each_type_of_size_and_class_is_read(asked, dtype):
    frame = quotes(ask_size=[348, 698, 699]).cast({"ask_size": dtype, "liquidity_class": dtype})
    assert judged(frame)["failures"].to_list() == [["ask_size"], [], ["comparable_size"]]
    assert asked == []


def test_floats_that_are_short_stay_fast_and_their_neighbours_are_never_rounded(asked):
    rng = random.Random(6)
    bids = [Decimal(rng.randint(1, 10**8)) / 10**4 for _ in range(300)]
    asks = np.array([float(bid * Decimal("1.03")) for bid in bids])
    assert judged(quotes(bid=list(map(float, bids)), ask=asks))["value"].all()
    assert asked == []
    above = quotes(bid=list(map(float, bids)), ask=np.nextafter(asks, np.inf))
    assert not judged(above)["value"].any()


@pytest.mark.parametrize("dtype", [pl.String, pl.Decimal(38, 30)], ids=str)
def test_excess_decimals_fall_back_once_for_equal_rows(asked, dtype):
    asks = pl.Series(["21.836", *["21.836000000000000000000001"] * 5]).cast(dtype)
    assert judged(quotes(ask=asks))["value"].to_list() == [True] + [False] * 5
    assert len(asked) == 1


def test_huge_and_odd_numbers_get_the_single_answer():
    frame = quotes(
        bid=[1e30, 1e30, 1e-30, float("inf"), float("nan"), 21.2],
        ask=[1.03e30, 1.031e30, 1.03e-30, 1.0, 1.0, 21.3],
        ask_size=[349] * 5 + [2**63 - 1],
    )
    found = judged(frame)
    assert found["value"].to_list() == [True, False, True, None, None, False]
    assert all("bid must be a finite number" in error for error in found["error"][3:5])


def test_only_the_rows_that_would_overflow_fall_back(write_book, asked):
    book = write_book(
        "p: {title: P, cite: s, formula: x * x * x * x}", "x: {title: X, type: number}"
    )
    numbers = [2, -3, 10**6, 10**17]
    found = evaluate(book, "p", pl.DataFrame({"x": numbers}), on="2024-06-03")
    assert found["value"].to_list() == [number**4 for number in numbers]
    assert len(asked) == 1


def test_a_null_is_not_supplied_so_equities_and_etfs_mix(asked):
    frame = quotes(
        product=[None, "etf", "etf"],
        max_spread=[None, "1.5 %", "0.636 EUR"],
        min_quote_size=[None, 100, 350],
    )
    assert judged(frame)["failures"].to_list() == [[], ["spread"], ["bid_size", "ask_size"]]
    assert asked == []


def test_a_null_is_none_where_the_input_is_nullable():
    month = {"continuous_rate": 95, "opening_auction_rate": 100, "volatility_rate": 100}
    frame = pl.DataFrame(month | {"auction_rate": [None, 10.0]})
    assert judged(frame, "sponsor_requirements_met")["value"].to_list() == [True, False]
    left_out = judged(frame.drop("auction_rate"), "sponsor_requirements_met")
    assert "needs the input auction_rate" in left_out["error"][0]


@pytest.mark.parametrize("dtype", [pl.String, pl.Date, pl.Datetime, pl.Categorical], ids=str)
def test_each_row_meets_the_rules_of_its_day(dtype):
    days = pl.Series(["2020-02-04", "2020-02-03", None, "2001-01-01", "2020-02-05"])
    days = days.str.to_date().cast(dtype) if dtype.is_temporal() else days.cast(dtype)
    found = judged(quotes(day=days), "max_spread", on="day", extras=["caveats", "error_type"])
    assert found["value"].to_list() == [3, 4, None, None, 3]
    assert found["error_type"].to_list() == [None, None, "InputError", "Undetermined", None]
    assert [len(caveats) for caveats in found["caveats"]] == [0, 1, 0, 0, 0]


def test_an_aware_time_is_read_in_the_books_zone():
    times = [datetime(2020, 2, 3, hour, 30, tzinfo=UTC) for hour in (22, 23)]
    for frame in (quotes(time=times), pd.DataFrame(QUOTE | {"time": times})):
        assert list(judged(frame, "max_spread", on="time")["value"]) == [4, 3]


def test_a_rule_without_inputs_has_an_answer_for_each_day():
    frame = pl.DataFrame({"day": [date(2025, 11, 2), date(2025, 11, 3), date(2025, 11, 2)]})
    assert judged(frame, "sponsor_stress_factor", on="day")["value"].to_list() == [1, 2, 1]


def test_a_value_of_mixed_units_comes_with_its_unit():
    found = judged(quotes(reference_price=[8.0, 7.99]), "max_spread", extras=["text"])
    assert found.select("value", "unit", "text").rows() == [
        (3, "%", "3 %"),
        (Decimal("0.24"), "EUR", "0.24 EUR"),
    ]


def test_a_lazy_frame_stays_lazy(tmp_path):
    quotes(ask=[21.836, 21.9]).write_csv(tmp_path / "quotes.csv")
    lazy = judged(pl.scan_csv(tmp_path / "quotes.csv"))
    quotes(ask=[21.9, 21.836, 22.0]).write_csv(tmp_path / "quotes.csv")
    assert lazy.filter(~pl.col("value")).select("ask").collect()["ask"].to_list() == [21.9, 22.0]
    assert judged(quotes().lazy(), "min_quote_size").collect()["value"].to_list() == [349]


def test_an_empty_frame_gets_the_same_columns():
    assert judged(quotes().clear()).schema == judged(quotes()).schema
    assert list(judged(pd.DataFrame(columns=list(QUOTE))).columns) == judged(quotes()).columns


def test_pandas_keeps_its_index_and_reads_nan_as_missing():
    columns = {
        "ask": [Decimal("21.836"), Decimal("21.837"), None],
        "bid": [Fraction(106, 5), "21.20 EUR", 21.2],
        "min_quote_size": [np.nan, 350, np.nan],
        "stressed_market": pd.array([True, None, False], dtype="boolean"),
        "product": pd.Categorical(["equity", None, "equity"]),
    }
    frame = pd.DataFrame(QUOTE | columns, index=["x", "x", "a"])
    before = frame.copy()
    found = judged(frame)
    assert frame.equals(before) and found[frame.columns].equals(before)
    assert found["value"].tolist() == [True, False, False]
    assert found["failures"].tolist() == [[], ["spread", "bid_size", "ask_size"], ["two_sided"]]


def test_a_procedure_runs_row_by_row():
    rules = fwbrules.in_force("stuttgart", on="2024-06-03")
    rule = next(r for r in rules if any(i.kind == "list" for i in rules.inputs(r).values()))
    given = rules[rule].examples[0].given
    frame = pl.from_dicts([{n: list(v) if isinstance(v, tuple) else v for n, v in given.items()}])
    found = evaluate("stuttgart", rule, frame, on=rules.on)
    assert found["value"].to_list() == [rules.evaluate(rule, **given).value]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rule": "max_sprad"}, "did you mean 'max_spread'"),
        ({"rule": "max_sprad", "on": "date"}, "did you mean 'max_spread'"),
        ({"on": "dat"}, "or the name of a column .*did you mean 'date'"),
        ({"on": "date", "events": {"x": DAY}}, "no event 'x'"),
        ({"extras": ["units"]}, "no extra column 'units'"),
        ({"frame": [QUOTE]}, "must be a Polars, pandas or Arrow frame"),
        ({"frame": quotes(value=1)}, "already has a column 'value'"),
    ],
)
def test_a_mistake_in_the_call_is_raised(options, message):
    with pytest.raises(fwbrules.InputError, match=message):
        judged(**{"frame": quotes(date=DAY)} | options)


def test_the_callers_decimal_context_changes_nothing():
    traps = list(decimal.getcontext().traps)
    frame = quotes(ask=[21.836, 21.837], bid=[Decimal("21.20")] * 2)
    with decimal.localcontext(decimal.Context(prec=1, Emax=1, Emin=-1, traps=traps)):
        assert judged(frame)["value"].to_list() == [True, False]
        assert judged(frame, "min_quote_size")["value"].to_list() == [349, 349]


def test_verdicts_read_each_instruments_settled_limits(asked):
    rules = BOOK.on(DAY)
    limits = [("3 %", 349), ("0.10 EUR", 349), ("3 %", fwbrules.Unknown())]
    settled = [rules.parse(RULE, {"max_spread": s, "min_quote_size": n}) for s, n in limits]
    frame = quotes(instrument=[0, 1, 2, 2, 0], bid=2120, ask=[2183, 2183, 2183, 2184, None])
    found = verdicts(
        rules, RULE, frame, by="instrument", settled=settled, places={"bid": 2, "ask": 2}
    )
    assert found.to_list() == [True, False, None, False, None]
    assert asked == []


def test_verdicts_fall_back_and_refuse_a_bad_cell():
    asks = [21.836000000000002, 21.835999999999995]
    assert verdicts(BOOK.on(DAY), RULE, quotes(ask=asks)).to_list() == [False, True]
    with pytest.raises(fwbrules.InputError, match="ask must be above 0"):
        verdicts(BOOK.on(DAY), RULE, quotes(ask=[21.3, 0.0]))


def run_without(module, code):
    script = f"import sys; sys.modules[{module!r}] = None\nimport fwbrules\n{code}"
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


def test_without_polars_the_extra_is_named():
    run = run_without(
        "polars",
        "try: fwbrules.frames\n"
        "except fwbrules.Error as error: print(isinstance(error, ImportError), error)",
    )
    assert run.stdout.startswith("True") and 'pip install ".[frames]"' in run.stdout


def test_pandas_needs_no_pyarrow():
    run = run_without(
        "pyarrow",
        f"import pandas; frame = pandas.DataFrame({QUOTE | {'day': [DAY], 'product': 'equity'}})\n"
        f"print(fwbrules.frames.evaluate('xetra', {RULE!r}, frame, on='day')['value'][0])\n"
        "book = pandas.DataFrame({'side': ['buy', 'sell'], 'price': [99, 101], 'quantity': 500})\n"
        "print(fwbrules.frames.round_trip_cost(book, 10_000))",
    )
    assert (run.stdout, run.stderr) == ("True\n200\n", "")


def test_pandas_without_an_input_column_keeps_its_rows():
    found = judged(pd.DataFrame({"note": ["a", "b"]}), "max_size_divergence")
    assert found["value"].tolist() == [50, 50]


def test_half_precision_floats_are_refused():
    with pytest.raises(fwbrules.InputError, match="bid holds 16-bit floats"):
        judged(quotes().cast({"bid": pl.Float16}))


@pytest.mark.parametrize("kind", [pd.Categorical, pd.arrays.SparseArray])
def test_wrapped_32_bit_floats_of_pandas_mean_their_shortest_repr(kind):
    asks = kind(np.array([21.836, 21.837, np.nan], np.float32))
    found = judged(pd.DataFrame(QUOTE | {"ask": asks}))
    assert found["value"].tolist() == [True, False, False]


def test_a_verdict_is_boolean_in_pandas_even_if_no_row_has_one():
    frame = pd.DataFrame(QUOTE | {"bid": [-1]})
    assert judged(frame)["value"].dtype == judged(frame[:0])["value"].dtype == "boolean"


def test_pandas_columns_of_several_levels_are_refused():
    frame = pd.DataFrame({(name, "last"): [cell] for name, cell in QUOTE.items()})
    with pytest.raises(fwbrules.InputError, match="several levels"):
        judged(frame)


def test_a_value_with_many_trailing_zeros_is_not_lost(write_book):
    book = write_book("same: {title: Same, cite: s, formula: a}", "a: {title: A, unit: EUR}")
    cells = [f"{10**20}.5{'0' * 25}", "100", "0", "1e-17"]
    found = evaluate(book, "same", pl.DataFrame({"a": cells}), on="2024-06-03")
    assert found["value"].to_list() == list(map(Decimal, cells))


@pytest.mark.parametrize("slip", ["stresed_market", "Stressed Market", "stressed"])
def test_a_column_that_is_a_slip_away_from_an_input_is_refused(slip):
    with pytest.raises(fwbrules.InputError, match=f"'{slip}' may be meant as stressed_market"):
        judged(quotes(**{slip: True}))


@pytest.mark.filterwarnings("error")
def test_other_columns_are_kept_without_a_word():
    others = {
        "isin": "",
        "liquidity": "high",
        "spread": 1,
        "product_id": 1,
        "bid_size2": 1,
        "continuous_rate": 1,
    }
    assert judged(quotes(**others))["value"].item()


def test_microseconds_taken_for_milliseconds_are_refused():
    days = pl.Series([1_610_100_000 * 10**6]).cast(pl.Datetime("ms"))
    with pytest.raises(fwbrules.InputError, match="day has a year outside"):
        judged(quotes(day=days), on="day")


def test_a_named_pandas_index_is_read_like_a_column():
    days = pd.to_datetime(["2025-10-31", "2025-11-03"])  # stress widens the limit from the second
    frame = pd.DataFrame(QUOTE | {"ask": 22, "date": days, "stressed_market": True})
    frame = frame.set_index(["date", "stressed_market"])
    found = evaluate(BOOK, RULE, frame, on="date")
    assert found["value"].tolist() == [False, True]
    assert found.index.equals(frame.index)


@pytest.mark.parametrize("kind", ["date32", "date64"])
def test_pandas_days_may_be_pyarrow_dates(kind):
    pytest.importorskip("pyarrow")
    days = pd.array([date(2021, 1, 8), None], dtype=f"{kind}[pyarrow]")
    found = evaluate(BOOK, RULE, pd.DataFrame(QUOTE | {"date": days}), on="date")
    assert found["value"].tolist() == [True, pd.NA]


def test_undecodable_text_in_pandas_is_only_its_rows_error():
    asks = pd.Series(["21.836", "21.8\udc80"], dtype=object)
    assert judged(pd.DataFrame(QUOTE | {"ask": asks}))["value"].tolist() == [True, pd.NA]
