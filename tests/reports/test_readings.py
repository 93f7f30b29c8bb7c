"""Where the sources allow two readings, ours is never reported as the exchange's error."""

from pathlib import Path

import pytest

from fwbrules import read_report
from fwbrules.frames import measure
from fwbrules.reports import compare, reconcile, reports_from

LOGS = Path(__file__).parents[2] / "examples/logs"
TABLES = {name: LOGS / f"{name}.csv" for name in ("instruments", "phases", "trades", "market")}
RATING = "Single Rating B version"


def stress(day_minutes, month_minutes, flag=""):
    """A Market Maker's minutes quoted: of 60 on the day and 180 in the month, against 60 %."""
    cells = {"licence": "MM", "month__stress_violation": flag}
    for period, quoted, held in (("day", day_minutes, 60), ("month", month_minutes, 180)):
        cells[f"{period}__stressed_time"] = str(held * 60)
        cells[f"{period}__stressed_quoting_time"] = str(quoted * 60)
        cells[f"{period}__stressed_rate"] = f"{100 * quoted / held:.2f}"
    return cells


def found_in(findings, column):
    (found,) = (each for each in findings if each.column == column)
    return found.outcome, any("may judge the day" in caveat.text for caveat in found.caveats)


@pytest.fixture
def report(cli, tmp_path):
    def run(*options):
        named = [word for name, path in TABLES.items() for word in (f"--{name}", path)]
        rest = ("--member", "XYZFR", "--on", "2021-03-03", "--force", "--output", tmp_path / "out")
        done = cli("report", LOGS / "quotes.csv", *named, *options, *rest)
        return {each.code: each for each in map(read_report, done.out.split())}, done.err

    return run


@pytest.mark.parametrize(
    ("day", "month", "flag", "expected"),
    [
        (60, 60, "", ("not_checkable", True)),
        (60, 60, "V", ("agrees", True)),
        (0, 120, "V", ("not_checkable", True)),
        (0, 60, "", ("disagreement", False)),
        (60, 180, "V", ("disagreement", False)),
        (60, 180, "", ("agrees", False)),
    ],
)
def test_the_stress_flag_may_judge_the_day(write, day, month, flag, expected):
    theirs = read_report(write("RPTMS100", **stress(day, month, flag)))
    flag = "V" if month < 108 else ""
    ours = read_report(write("RPTMS100", folder="a", **stress(day, month, flag)))
    assert found_in(reconcile([theirs]), "VIOL") == expected
    assert found_in(compare(theirs, ours), "VIOL") == expected


def test_the_command_names_the_reading_behind_a_flag_that_agrees(write, cli):
    done = cli("reconcile", write("RPTMS100", **stress(60, 60, "V")))
    assert (done.code, "may judge the day" in done.out) == (0, True)


@pytest.mark.parametrize(
    ("hours", "ratio", "outcome"), [(178, "89.00", "not_checkable"), (190, "95.00", "disagreement")]
)
def test_a_rating_may_begin_with_b_below_ninety(
    write, instruments, reconciled, hours, ratio, outcome
):
    figures = {"month__quoting_time": f"{hours}:00:00", "month__time_ratio": ratio}
    low = {"month__rating": "BB", "month__rating_without_plus": "BB"}
    theirs, ours = write("RPTDS002", **figures, **low), write("RPTDS002", folder="a", **figures)
    for more in ((write("RPTDS003"), "--instruments", instruments), ("--against", ours)):
        assert reconciled(theirs, *more)[1][RATING]["outcome"] == outcome


@pytest.mark.parametrize(("days", "agrees"), [("3/3", True), ("2/3", False), ("3/22", False)])
def test_the_days_so_far_are_the_same_figure_as_the_months(write, days, agrees):
    ours = read_report(write("RPTDS003", "20210303", month__quoted_days="3/23"))
    theirs = read_report(write("RPTDS003", "20210303", "a", month__quoted_days=days))
    assert (found_in(compare(theirs, ours), "QUOTED_DAYS/TRD_DAYS")[0] == "agrees") is agrees


def test_quoted_days_are_written_out_of_the_whole_month(report):
    assert str(report()[0]["RPTDS003"].rows[0]["QUOTED_DAYS/TRD_DAYS"]) == "3/23"


def test_the_stress_flag_needs_the_rate_only_where_it_can_decide(report):
    reports, warnings = report()
    assert reports["RPTMS100"].rows[0]["VIOL"] == "N"
    assert "RPTMS200" not in warnings
    assert "DE000EXAMP10" not in warnings


def test_sponsored_instruments_count_for_the_market_maker(report, tmp_path):
    own = tmp_path / "mm.csv"
    own.write_text("isin,role,liquidity_class,reference_price\nDE000EXAMP36,market_maker,2,21.50\n")
    tables = TABLES | {"instruments": [TABLES["instruments"], own]}
    assert measure(LOGS / "quotes.csv", **tables).market_maker_firm == {"2021-03": True}
    listed = report("--instruments", own)[0]["RPTMM001"]
    assert [row["VIOL"] for row in listed.rows] == [None, None, None, "V"]
    assert listed == report("--instruments", own, "--role", "market_maker")[0]["RPTMM001"]


def test_months_measured_in_one_role_say_what_their_reports_lack():
    months = measure(LOGS / "quotes.csv", **TABLES).months
    assert "both_roles" in reports_from(months, "XYZFR", months[0].date)[0].warnings[-1]


def test_excused_time_is_a_warning_of_the_report(report, tmp_path):
    excused = tmp_path / "excused.csv"
    excused.write_text("from,to,reason\n2021-03-02T10:00,2021-03-02T12:30,outage\n")
    assert "read as left out" in report("--exclusions", excused)[1]
