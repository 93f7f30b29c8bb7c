import random
from datetime import date
from decimal import Decimal, localcontext
from fractions import Fraction

import pandas as pd
import polars as pl
import pytest

import fwbrules
from fwbrules import InputError, Undetermined
from fwbrules.frames import (
    average_turnover,
    classify_liquidity,
    daily_xlm,
    mean_xlm,
    round_trip_cost,
)

MONTHS = ("2020-10", "2020-11", "2020-12", "2021-01")


def orders(*levels, **shared):
    return [dict(zip(("side", "price", "quantity"), each, strict=True)) | shared for each in levels]


def snapshot(time, half_spread, size=1000):
    """Around a mid of 100, so that the XLM is 200 bp for each euro of `half_spread`."""
    half = Decimal(half_spread)
    return orders(("buy", str(100 - half), size), ("sell", str(100 + half), size), time=time)


def turnover(amount, months=MONTHS):
    return [{"date": f"{m}-{day}", "turnover": amount} for m in months for day in range(11, 19)]


def classified(snapshots, traded, on="2021-02-01", **options):
    return classify_liquidity(snapshots, traded, on=on, accept=["days_missing"], **options)[None]


def steady(half_spread, months=MONTHS):
    return [row for month in months for row in snapshot(f"{month}-15 10:00", half_spread)]


@pytest.mark.parametrize(("volume", "cost"), [(10_000, "21.5258"), ("25000 EUR", "31.1747")])
def test_bmws_opening_book(shared, volume, cost):
    found = round_trip_cost(shared / "data/books/bmw-2022-02-02-open.csv", volume)
    assert round(found, 4) == Decimal(cost)


@pytest.mark.parametrize("form", [list, pl.DataFrame, pl.LazyFrame, pd.DataFrame])
def test_the_order_walks_through_the_book(form):
    book = orders(("sell", 10.3, 900), ("buy", 9.9, 1000), ("sell", 10.1, 400))
    # 1,000 shares: bought at a mean of 10.22 and sold at 9.90, around a mid of 10.
    with localcontext(prec=2):
        assert round_trip_cost(form(book), 10_000) == 320


def test_a_file_from_a_german_spreadsheet(tmp_path):
    (path := tmp_path / "book.csv").write_text(
        "Side;Price;Quantity\nKauf;9,90 €;1.000\nVerkauf;10,10 €;1.000\n", encoding="cp1252"
    )
    assert round_trip_cost(path, 10_000) == 200


def test_a_book_that_is_too_thin_gives_none():
    assert round_trip_cost(snapshot("", 1, size=100), 10_000) == 200
    assert round_trip_cost(snapshot("", 1, size=100), "10000.01") is None
    assert round_trip_cost(orders(("buy", 99, 1000)), 10_000) is None


def test_sponsors_orders_are_left_out():
    book = orders(("buy", 99, 500), ("sell", 101, 500), sponsor=False)
    assert round_trip_cost(book + orders(("sell", 100, 500), sponsor=True), 10_000) == 200


@pytest.mark.parametrize(
    ("book", "volume", "message"),
    [
        (orders(("buy", 101, 5), ("sell", 99, 5)), 1, "the book is crossed"),
        (orders(("buy", 9, 5), ("sell", 0, 5)), 1, "<frame>:2: price must be above 0"),
        (orders(("buy", 9, -5)), 1, "<frame>:1: quantity must be at least 0"),
        (orders(("long", 9, 5)), 1, "<frame>:1: side must be one of buy, sell"),
        (orders(("buy", float("nan"), 5)), 1, "price must be a number"),
        ([{"side": "buy", "price": 9}], 1, "lacks the column quantity"),
        (orders(("buy", 9, 5)), 0, "volume must be an amount above 0 EUR"),
        (orders(("buy", 9, 5)), "5 %", "volume must be an amount above 0 EUR"),
        (42, 1, "neither a file nor a frame"),
    ],
)
def test_bad_input_is_named(book, volume, message):
    with pytest.raises(InputError, match=message):
        round_trip_cost(book, volume)


def test_each_day_counts_alike_and_thin_books_count_as_missing():
    rows = [
        *snapshot("2021-01-04 10:00", "0.5"),
        *snapshot("2021-01-04 10:01", "1.5"),
        *snapshot("2021-01-04 10:02", "1", size=1),
        *snapshot("2021-01-05 10:00", "2"),
        {"time": "2021-01-05 10:01"},
    ]
    days = daily_xlm(rows[::-1], 10_000)
    assert [(day.xlm, day.snapshots, day.missing) for day in days] == [(200, 3, 1), (400, 2, 1)]
    assert mean_xlm(days) == (300, 40)


def test_days_are_cut_in_frankfurt():
    (day,) = daily_xlm(snapshot("2021-01-04T19:00:00-05:00", 1), 10_000)
    assert day.date == date(2021, 1, 5)


def test_each_month_loses_its_three_busiest_and_three_quietest_days():
    amounts = {"01": [0, 1, 2, 10, 20, 900, 901, 902], "02": [3, 4, 5, 60, 70, 80, 90]}
    rows = [
        {"date": f"2021-{month}-{11 + day}", "turnover": amount}
        for month, each in amounts.items()
        for day, amount in enumerate(each)
    ]
    assert average_turnover(rows, fwbrules.in_force("xetra", on="2021-03-01")) == {None: 30}


def test_a_day_with_two_turnovers_is_refused():
    with pytest.raises(InputError, match="2020-10-11 already has a turnover"):
        classified(steady(1), turnover(1) * 2)


@pytest.mark.parametrize(
    ("half_spread", "amount", "expected"),
    [
        ("0.5", "2500000", 4),
        ("0.5", "2499999.99", 1),
        ("0.500001", "2500000", 2),
        ("2.5", "0", 2),
        ("2.500001", "0", 3),
    ],
)
def test_the_class_on_and_beside_each_limit(half_spread, amount, expected):
    assert classified(steady(half_spread), turnover(amount)).liquidity_class.value == expected


@pytest.mark.parametrize(("sound", "expected"), [(9, 3), (10, 1)])
def test_a_tenth_of_missing_observations_makes_an_equity_illiquid(sound, expected):
    rows = [
        row
        for month in MONTHS
        for minute in range(sound + 1)
        for row in snapshot(f"{month}-15 10:{minute:02}", "0.1", size=1000 if minute else 1)
    ]
    assert classified(rows, turnover(1)).liquidity_class.value == expected


def test_the_class_is_reviewed_monthly_and_the_category_quarterly():
    rows = steady("0.1") + steady("9", ["2021-02", "2021-03"]) + steady("50", ["2021-04"])
    found = classified(rows, turnover(1), on="2021-04-20")
    assert found.category_window == (date(2020, 10, 1), date(2021, 1, 31))
    assert found.class_window == (date(2021, 1, 1), date(2021, 3, 31))
    assert (found.inputs["xlm_25k"], found.inputs["xlm_10k"]) == (20, Fraction(3620, 3))


def test_a_month_without_data_leaves_undetermined_only_what_needs_it():
    found = classified(steady("0.1"), turnover(9_000_000, MONTHS[1:]))
    with pytest.raises(Undetermined, match="no turnover for 2020-10"):
        found.liquidity_class  # noqa: B018
    assert any("no turnover on" in warning for warning in found.warnings)
    assert classified(steady(1), turnover(1, MONTHS[1:])).liquidity_class.value == 2


def test_missing_days_withhold_the_class_unless_they_are_accepted():
    days = fwbrules.load("xetra").calendar.between(date(2020, 10, 1), date(2021, 1, 31))
    books = [row for day in days for row in snapshot(f"{day} 10:00", 1)]
    traded = [{"date": day, "turnover": 1} for day in days]
    assert classify_liquidity(books, traded, on="2021-02-01")[None].liquidity_class.value == 2
    found = classify_liquidity(books[:-2], traded, on="2021-02-01")[None]
    with pytest.raises(Undetermined, match=r"no order book on 1 of .* accept days_missing"):
        found.liquidity_class  # noqa: B018
    assert classified(books[:-2], traded).liquidity_class.value == 2


def test_volumes_windows_and_dropped_days_come_from_the_rulebook(tmp_path):
    figures = {
        "xlm_class_volume": "200000 EUR",
        "category_window": "1 month",
        "turnover_busiest_days_dropped": "0",
    }
    (draft := tmp_path / "draft.yaml").write_text(
        "source: {title: Draft}\neffective: 2021-01-01\nrules:\n"
        + "".join(f"  {k}: {{title: T, cite: §1, value: {v}}}\n" for k, v in figures.items())
    )
    traded = [{"date": f"2021-01-{11 + day}", "turnover": day} for day in range(5)]
    found = classified(steady(1), traded, book=fwbrules.load("xetra", extra=[draft]))
    assert (found.inputs["xlm_10k_missing"], found.inputs["average_turnover"]) == (100, 3.5)


@pytest.mark.parametrize(
    ("rule", "value", "message"),
    [
        ("category_review_months", "[Feb]", "must name months"),
        ("category_review_months", "[February, Mai]", "must name months"),
        ("category_review_months", "none", "must name months"),
        ("category_window", "4", "must be a number of months"),
        ("xlm_class_volume", "0 EUR", "must be an amount above 0 EUR"),
        ("xlm_class_volume", "none", "must be a number"),
        ("turnover_busiest_days_dropped", "-1", "must be a whole number from 0"),
        ("turnover_quietest_days_dropped", "1.5", "must be a whole number from 0"),
        ("turnover_quietest_days_dropped", "none", "must be a whole number from 0"),
    ],
)
def test_a_drafts_figure_that_cannot_be_measured_with_is_named(tmp_path, rule, value, message):
    (draft := tmp_path / "draft.yaml").write_text(
        "source: {title: Draft}\neffective: 2021-01-01\n"
        f"rules:\n  {rule}: {{title: T, cite: §1, value: {value}}}\n"
    )
    with pytest.raises(InputError, match=f"{rule} {message}"):
        classified(steady(1), turnover(1), book=fwbrules.load("xetra", extra=[draft]))


def test_a_mean_over_many_prices_is_still_judged():
    chance, rows = random.Random(1), []
    for month in MONTHS:
        for minute in range(500):
            bid, time = chance.randrange(10**7, 2 * 10**7), f"{minute // 60}:{minute % 60:02}"
            levels = ("buy", f"{bid}e-5", 200), ("buy", "99", 999), ("sell", f"{bid + 999}e-5", 999)
            rows += orders(*levels, time=f"{month}-15 {time}")
    assert classified(rows, turnover(1)).liquidity_class.value == 1


@pytest.mark.parametrize("kind", [list, pl.DataFrame, pd.DataFrame])
def test_text_in_a_frame_has_a_decimal_point(kind):
    book = kind(orders(("buy", "99.875", 500), ("sell", "100.125", 500)))
    assert round_trip_cost(book, 10_000) == 25


def test_a_pandas_column_may_mix_kinds_of_numbers():
    book = pd.DataFrame(orders(("buy", Decimal("99.9"), 500), ("sell", 100.1, "500")))
    assert round_trip_cost(book, 10_000) == 20


def test_pandas_times_with_a_zone_count_on_their_frankfurt_day():
    books = pd.DataFrame(snapshot(pd.Timestamp("2021-01-14 23:30Z"), "0.5"))
    (day,) = daily_xlm(books.set_index("time"), 10_000)
    assert (day.date, day.xlm) == (date(2021, 1, 15), 100)


def test_filler_on_weekends_and_holidays_is_left_out():
    rules = fwbrules.in_force("xetra", on="2021-05-03")
    days = pd.DatetimeIndex(rules.book.calendar.between(date(2021, 4, 1), date(2021, 4, 30)))
    traded = pd.DataFrame({"turnover": 3_000_000}, days.rename("date")).resample("D").sum()
    assert average_turnover(traded, rules) == {None: 3_000_000}
    empty = [{"time": f"2021-04-0{day} 10:01"} for day in range(1, 6)]
    assert mean_xlm(daily_xlm(snapshot("2021-04-01 10:00", 1) + empty, 10_000)) == (200, 50)


def test_a_misspelt_column_is_refused():
    with pytest.raises(InputError, match="'sponser' may be meant as sponsor"):
        round_trip_cost(orders(("buy", 99, 500), sponser=True), 10_000)


def test_several_books_do_not_pass_for_one():
    with pytest.raises(InputError, match="<frame>:2: a second isin"):
        round_trip_cost(orders(("buy", 99, 5), isin="A") + orders(("buy", 9, 5), isin="B"), 1)
    with pytest.raises(InputError, match="<frame>:3: a second time"):
        round_trip_cost(steady(1), 10_000)
