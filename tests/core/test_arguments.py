"""An argument of the wrong type is an `InputError`, for every public function and argument."""

import inspect
import pkgutil
from datetime import date
from pathlib import Path

import openpyxl
import polars as pl
import pytest

import api_page
import fwbrules
from fwbrules import exporting, frames, reports
from fwbrules.tables import TableOptions

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
DAY, RULE = "2021-01-08", "max_spread"
ROW = {"liquidity_class": 2, "reference_price": "21.50"}
BOOK = fwbrules.load("xetra")
RULES = BOOK.on(DAY)
REPORT = EXAMPLES / "reports/51RPTDS003XYZFR20210331.CSV"
ORDERS, TURNOVER = EXAMPLES / "order-books.csv", EXAMPLES / "turnover.csv"
LOGS = {name: EXAMPLES / f"logs/{name}.csv" for name in ("quotes", "instruments")}

WRONG = [None, 7, 1.5, True, b"x", "?", date.max, [7], [[]], {7: 7}, {"x": []}, BOOK, RULES]
# Flags are read by their truth, as Python reads any; `fallback` is set by the library alone.
UNCHECKED = {"strict", "both_roles", "lost_time", "skip_bad_rows", "title", "fallback"}


def changes():
    return fwbrules.diff(BOOK.on("2020-02-03"), RULES)


def report():
    return fwbrules.read_report(REPORT)


def measured():
    return frames.measure(**LOGS, until="2021-03-01")


# Each gives a function, and a right value for each argument that it requires.
CALLS = {
    "in_force": lambda: (fwbrules.in_force, "xetra", DAY),
    "load": lambda: (fwbrules.load, "xetra"),
    "Book.on": lambda: (BOOK.on, DAY),
    "Book.history": lambda: (BOOK.history,),
    "Book.days": lambda: (BOOK.days,),
    "Rules.evaluate": lambda: (RULES.evaluate, "min_continuous_rate"),
    "Rules.bind": lambda: (RULES.bind, RULE),
    "Rules.inputs": lambda: (RULES.inputs, RULE),
    "Rules.dependencies": lambda: (RULES.dependencies, RULE),
    "Rules.dependents": lambda: (RULES.dependents, RULE),
    "Rules[]": lambda: (RULES.__getitem__, RULE),
    "Rules.fingerprint_of": lambda: (RULES.fingerprint_of, RULE),
    "Rules.missing": lambda: (RULES.missing, RULE),
    "replay": lambda: (fwbrules.replay, RULES.evaluate(RULE, **ROW).to_dict()),
    "diff": lambda: (fwbrules.diff, RULES, RULES),
    "Diff.about": lambda: (changes().about, RULE),
    "Diff.to_markdown": lambda: (changes().to_markdown,),
    "impact": lambda: (fwbrules.impact, RULES, RULES, RULE, EXAMPLES / "typical-quotes.csv"),
    "lint": lambda: (fwbrules.lint, EXAMPLES / "example-book"),
    "read_instruments": lambda: (fwbrules.read_instruments, LOGS["instruments"]),
    "read_report": lambda: (fwbrules.read_report, REPORT),
    "reports.reconcile": lambda: (reports.reconcile, [report()]),
    "reports.compare": lambda: (reports.compare, report(), report()),
    "frames.evaluate": lambda: (frames.evaluate, "xetra", RULE, pl.DataFrame([ROW]), DAY),
    "frames.failures": lambda: (
        frames.failures,
        "xetra",
        "market_maker_requirements_met",
        pl.DataFrame({"continuous_rate": [48]}),
        DAY,
    ),
    "frames.measure": lambda: (frames.measure, *LOGS.values()),
    "Measurement.rows": lambda: (measured().rows,),
    "Measurement.frame": lambda: (measured().frame,),
    "frames.round_trip_cost": lambda: (frames.round_trip_cost, pl.read_csv(ORDERS).head(2), 1000),
    "frames.daily_xlm": lambda: (frames.daily_xlm, ORDERS, 1000),
    "frames.mean_xlm": lambda: (frames.mean_xlm, frames.daily_xlm(ORDERS, 1000)),
    "frames.average_turnover": lambda: (frames.average_turnover, TURNOVER, RULES),
    "frames.classify_liquidity": lambda: (
        frames.classify_liquidity,
        ORDERS,
        TURNOVER,
        "2021-02-01",
    ),
    "exporting.javascript": lambda: (exporting.javascript, BOOK),
    "TableOptions": lambda: (TableOptions,),
    "register": lambda: (fwbrules.register, "not_a_procedure"),
}


def outcome(function, arguments):
    """The error that the call raises, or None."""
    bound = inspect.BoundArguments(inspect.signature(function), arguments)
    try:
        function(*bound.args, **bound.kwargs)
    except Exception as error:
        return error
    return None


@pytest.mark.parametrize("name", CALLS)
def test_a_wrong_argument_is_an_input_error(name):
    function, *values = CALLS[name]()
    parameters = inspect.signature(function).parameters.values()
    names = [p.name for p in parameters if p.kind is not p.VAR_KEYWORD]
    right = dict(zip(names, values, strict=False))
    assert outcome(function, right) is None
    faults = []
    for argument in (name for name in names if name not in UNCHECKED):
        error = outcome(function, right | {argument: object()})
        if not isinstance(error, fwbrules.InputError):
            faults.append(f"{argument}=object(): {error!r}")
        for value in WRONG:  # each is right for some argument
            error = outcome(function, right | {argument: value})
            if not isinstance(error, fwbrules.Error | None):
                faults.append(f"{argument}={value!r}: {error!r}")
    assert not faults, "\n".join(faults)


def test_every_documented_function_is_tried():
    page = (ROOT / "docs/reference/api.md").read_text("utf-8")
    documented = [pkgutil.resolve_name(entry.name) for entry in api_page.entries(page)]
    tried = {call()[0] for call in CALLS.values()}
    assert [f.__name__ for f in documented if inspect.isfunction(f) and f not in tried] == []


def test_the_error_names_the_argument_and_what_it_takes():
    message = r"old must be the rules of a day, as in book.on\(day\) \(got <Book xetra"
    with pytest.raises(fwbrules.InputError, match=message):
        fwbrules.diff(BOOK, RULES)


def test_a_sheet_may_be_named_by_its_number(tmp_path):
    workbook = openpyxl.Workbook()
    second = workbook.create_sheet()
    second.append(["isin", "liquidity_class"])
    second.append(["DE000EXAMP28", 2])
    workbook.save(file := tmp_path / "list.xlsx")
    assert len(fwbrules.read_instruments(file, options=TableOptions(sheet=2))) == 1


def test_months_are_counted_up_to_the_end_of_the_calendar():
    rules = fwbrules.in_force(EXAMPLES / "example-book", on="2023-06-01")
    last = rules.evaluate("last_quoting_day", tier=2, notice_date="9999-11-30")
    assert last.value == date(9999, 12, 30)


def test_only_text_can_be_the_name_of_a_rule():
    assert not any(value in RULES for value in WRONG)


def test_a_refused_day_is_named_as_the_errors_input():
    with pytest.raises(fwbrules.InputError) as refused:
        BOOK.on("soon")
    assert refused.value.input == "on"
