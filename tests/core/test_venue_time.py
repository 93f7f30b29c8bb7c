"""What a venue of one's own needs of time: durations on the clock, and its own closures."""

from datetime import date, time

import polars as pl
import pytest

import fwbrules

CLOCK = """
    opens: {title: Opens, cite: §1, value: 08:00}
    starts: {title: Starts, cite: §1, formula: opens + grace}
    turned: {title: Turned, cite: §1, formula: grace + opens}
    calls: {title: Calls, cite: §1, formula: opens - grace}
    late: {title: Late, cite: §1, formula: time_of(entered) > starts}
"""
INPUTS = """
    grace: {title: Grace, unit: minutes}
    entered: {title: Entered, type: datetime}
"""
NEXT_DAY = """
    next: {title: Next, cite: §1, inputs: {day: {title: Day, type: date}},
           formula: next_exchange_day(day)}
"""


@pytest.fixture
def clock(write_book):
    return write_book(CLOCK, INPUTS)


@pytest.mark.parametrize(
    ("rule", "grace", "expected"),
    [
        ("starts", "5", time(8, 5)),
        ("turned", "90 s", time(8, 1, 30)),
        ("calls", "1.5 hours", time(6, 30)),
        ("calls", "1 ms", time(7, 59, 59, 999_000)),
        ("calls", "8 hours", time(0)),
    ],
)
def test_a_duration_moves_a_time_of_day(clock, rule, grace, expected):
    rules = fwbrules.in_force(clock, on="2024-01-02")
    assert rules.evaluate(rule, grace=grace).value == expected
    assert rules.bind(rule)(grace=grace) == expected


@pytest.mark.parametrize(("rule", "grace"), [("starts", "16 hours"), ("calls", "481")])
def test_a_time_never_wraps_around_midnight(clock, rule, grace):
    with pytest.raises(fwbrules.InputError, match="leaves the range"):
        fwbrules.in_force(clock, on="2024-01-02").evaluate(rule, grace=grace)


def test_frames_move_a_time_alike(clock):
    rows = pl.DataFrame({"grace": [4, 5, 6], "entered": ["2024-01-02T08:05:00"] * 3})
    judged = fwbrules.frames.evaluate(clock, "late", rows, on="2024-01-02")
    assert judged["value"].to_list() == [True, False, False]


def test_solve_refuses_a_duration_that_moves_a_time(clock):
    rules = fwbrules.in_force(clock, on="2024-01-02")
    with pytest.raises(fwbrules.InputError, match="grace"):
        rules.solve("late", "grace", entered="2024-01-02T08:05:00")


def test_lint_takes_only_a_duration_for_a_time(write_book):
    assert not fwbrules.lint(write_book(CLOCK, INPUTS))
    assert fwbrules.lint(write_book(CLOCK, INPUTS.replace("minutes", "EUR")))


def with_settings(write_book, settings):
    rest = "verified_through: 2030-12-31\nsources: {text: {title: Text}}"
    return write_book(NEXT_DAY, book=f"title: Test\n{settings}\n{rest}\n")


def next_day(book, day):
    return fwbrules.in_force(book, on="2024-01-02").evaluate("next", day=day)


def test_a_book_lists_the_closures_of_a_venue_without_a_calendar(write_book):
    book = with_settings(write_book, "closures: {2024: [2024-05-06], 2025: []}")
    assert next_day(book, "2024-05-03").value == date(2024, 5, 7)
    assert next_day(book, "2024-12-31").value == date(2025, 1, 1)
    with pytest.raises(fwbrules.Undetermined, match="covers 2024 to 2025, not 2026"):
        next_day(book, "2025-12-31")


def test_closures_add_to_a_calendar_and_change_the_fingerprint(write_book):
    plain = next_day(with_settings(write_book, "calendar: XETR"), "2024-04-30")
    book = with_settings(write_book, "calendar: XETR\nclosures: {2024: [2024-05-02]}")
    closed = next_day(book, "2024-04-30")
    assert (plain.value, closed.value) == (date(2024, 5, 2), date(2024, 5, 3))
    assert plain.fingerprint != closed.fingerprint


@pytest.mark.parametrize(
    ("closures", "message"),
    [
        ("{2024: [2025-01-01]}", "book.yaml:2.*stands under the year 2024"),
        ("{2024: [], 2026: []}", "book.yaml:2.*lacks the year 2025"),
        ("{2024: [May]}", "book.yaml:2.*must be a date"),
        ("{soon: []}", "book.yaml:2.*must be a year"),
    ],
)
def test_a_faulty_list_of_closures_is_refused(write_book, closures, message):
    with pytest.raises(fwbrules.RulebookError, match=message):
        fwbrules.load(with_settings(write_book, f"closures: {closures}"))
