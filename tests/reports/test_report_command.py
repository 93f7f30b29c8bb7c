"""From logs to reports and back, through the command line."""

import csv
import gzip
import json
import shutil
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pytest

from fwbrules import read_report
from fwbrules.cli import main
from fwbrules.frames import measure
from fwbrules.reports import layouts, reports_from

SPONSORS = set(layouts())
MARKET_MAKERS = {"RPTMM001", "RPTMS100", "RPTMS200"}
TABLES = ("instruments", "phases", "trades", "market")
MONTH = Path(__file__).parents[1] / "measurement/month"
MINIMUM = "VIOL_MINIMUM_REQUIREMENTS"


def arguments(folder, output, day, tables=TABLES):
    named = [word for table in tables for word in (f"--{table}", folder / f"{table}.csv")]
    given = [folder / "quotes.csv", *named, "--member", "XYZFR", "--on", day, "--output", output]
    return ["report", *map(str, given)]


def reports_in(folder):
    return {report.code: report for report in map(read_report, folder.iterdir())}


def disagreements(done):
    found = json.loads(done.out)["findings"]
    return [(each["isin"], each["column"]) for each in found if each["outcome"] == "disagreement"]


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    """The generated month's logs and expected figures."""
    folder = tmp_path_factory.mktemp("month")
    for packed in MONTH.glob("*.gz"):
        (folder / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    return folder


@pytest.fixture(scope="module")
def written(month, tmp_path_factory):
    """The generated month's reports, in a folder for each role."""
    root = tmp_path_factory.mktemp("reports")
    for role in ("sponsor", "market_maker"):
        given = arguments(month, root / role, "2021-03-31")
        assert main([*given, "--role", role, "--min-stressed-rate", "76"]) == 0
    return root


@pytest.mark.parametrize(
    ("role", "codes"), [("sponsor", SPONSORS), ("market_maker", MARKET_MAKERS)]
)
def test_the_reports_that_apply_are_written_and_read_back_equal(month, written, role, codes):
    names = {path.name for path in (written / role).iterdir()}
    assert names == {f"51{code}XYZFR20210331.CSV" for code in codes}
    tables = {name: month / f"{name}.csv" for name in ("quotes", *TABLES)}
    months = measure(**tables, role=role, both_roles=True).months
    made = reports_from(months, "XYZFR", months[0].date, min_stressed_rate=Decimal(76))
    assert reports_in(written / role) == {report.code: report for report in made}


def test_all_nine_reconcile_with_no_disagreement(cli, month, written):
    instruments = "--instruments", month / "instruments.csv"
    done = cli("reconcile", *written.iterdir(), *instruments, "--format", "json")
    # The one equity whose maximum spread went from an amount to a percentage and back.
    left = {(each["outcome"], each["isin"]) for each in json.loads(done.out)["findings"]}
    assert left == {("not_checkable", "DE000EXAMP28")}
    for path in written.glob("*/*"):
        assert disagreements(cli("reconcile", path, "--format", "json")) == []


def test_the_compliance_reports_match_the_expected_month(month, written):
    with (month / "months.csv").open() as stream:
        expected = {row["isin"]: row for row in csv.DictReader(stream)}
    reports = reports_in(written / "sponsor")
    assert len(reports["RPTDS003"].rows) + len(reports["RPTDS013"].rows) == len(expected)
    for report in (reports["RPTDS003"], reports["RPTDS013"]):
        for row in report.rows:
            for column in report.columns:
                if column.figure.kind == "rate":
                    rate = Decimal(expected[row.isin][column.figure.name])
                    assert row[column.key] == rate.quantize(Decimal("0.01"), ROUND_HALF_UP)
    for row in reports["RPTDS002"].rows:
        verdicts = expected[row.isin]
        assert (row[MINIMUM] is None) == (verdicts["requirements_met"] == "true")
        assert (row["VIOL_INCENTIVES"] is None) == (verdicts["fee_reimbursed"] == "true")
        assert (row["Single Rating B version"] or "") == verdicts["rating"]


@pytest.mark.parametrize(
    ("code", "old", "new", "found"),
    [
        ("RPTDS003", ";22/23;V;V", ";22/23;;V", ("DE000EXAMP36", MINIMUM)),
        ("RPTDS003", ";98.55;", ";98.65;", ("DE000EXAMP10", "PARTIC_RATE_ALL_AUCT_IN_PERC_MTD")),
        ("RPTDS002", ";AA;AA", ";AA;AB", ("DE000EXAMP10", "Single Rating B version")),
        ("RPTDS011", ";86.25;", ";87.25;", ("IE000EXAMP50", "QTD/ETT_IN_PERC")),
        ("RPTMS100", ";23/23;N", ";23/23;V", ("DE000EXAMP10", "VIOL")),
    ],
)
def test_one_altered_cell_is_found(cli, month, written, tmp_path, code, old, new, found):
    theirs = shutil.copytree(written / "sponsor", tmp_path / "theirs")
    (path,) = theirs.glob(f"*{code}*")
    path.write_text(path.read_text().replace(old, new, 1))
    instruments = "--instruments", month / "instruments.csv"
    assert disagreements(cli("reconcile", theirs, *instruments, "--format", "json")) == [found]
    done = cli("reconcile", theirs, "--against", written / "sponsor", "--format", "json")
    assert (done.code, disagreements(done)) == (1, [found])


@pytest.fixture
def logs(tmp_path):
    """Two days of one equity, whose limit is 0.24 EUR on the first and 3 % on the second."""
    days = ("2021-03-01", "2021-03-02")
    phases = {"08:50": "opening_auction,", "09:00": "continuous,true", "10:00": "continuous,"}
    phases |= {"17:00": "closing_auction,", "17:05": "closed,"}
    tables = {
        "instruments": [
            "isin,valid_from,liquidity_class,reference_price,segment,domestic,name,currency",
            f"DE000EXAMP28,{days[0]},2,7.50,scale,true,Müller; Söhne,EUR",
            f"DE000EXAMP28,{days[1]},2,10.00,scale,true,Müller; Söhne,EUR",
        ],
        "phases": ["time,phase,stressed"]
        + [
            f"{day} {time},{p}{'false' * p.endswith(',')}"
            for day in days
            for time, p in phases.items()
        ],
        "quotes": [
            "time,isin,bid,bid_size,ask,ask_size",
            f"{days[0]} 08:45,DE000EXAMP28,8.00,1000,8.20,1200",
            f"{days[1]} 08:45,DE000EXAMP28,8.00,1000,8.20,1200",
            f"{days[1]} 09:00,DE000EXAMP28,,,,",
            f"{days[1]} 09:30,DE000EXAMP28,8.00,1000,8.20,1200",
        ],
        "trades": [
            "time,isin,price,quantity,passive,account",
            f"{days[1]} 09:45,DE000EXAMP28,8.20,100,true,M",
            f"{days[1]} 12:00,DE000EXAMP28,8.00,50,false,M",
            f"{days[1]} 12:00,DE000EXAMP28,8.00,7,true,P",
        ],
        "market": ["date,isin,passive_value"] + [f"{day},DE000EXAMP28,10250" for day in days],
    }
    for name, lines in tables.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return tmp_path


def test_each_kind_of_column_is_filled(cli, logs):
    given = arguments(logs, logs / "out", "2021-03-02")
    done = cli(*given, "--min-stressed-rate", "75,5 %", "--member-name", "A Bank", "--add-id", "X")
    reports = reports_in(logs / "out")
    assert (done.code, set(reports)) == (
        0,
        {"RPTDS001", "RPTDS002", "RPTDS003", "RPTMS100", "RPTMM001"},
    )
    assert (reports["RPTDS001"].member_name, reports["RPTDS001"].add_id) == ("A Bank", "X")
    expected = {
        "RPTDS001": {
            "INSTRUMENT_NAME": "Müller; Söhne",
            "QUOTING_TIME_PER_DAY": 27_000,
            "QTD/ETT_IN_PERC": Decimal("93.75"),
            "SPREAD_FORMAT": "P",
            "CT_ATWS": Decimal("2.5"),
            "CT_AQV_UNITS_ASK": 1200,
            "CT_NUM_UNITS_DS": 150,
            "CT_TRADED_VALUE_DS": 1220,
            "NUM_UNITS_MEMBER": 157,
            "P-VOL_EUR_DS_": 820,
            "PASSIVE_VOLUME_SHARE_IN_PERC": 8,
            "VIOL_INCENTIVES": None,
        },
        "RPTDS002": {
            "NUM_ALL_AUCT_MTD": 4,
            "EFF_TRD_TIME_(ETT)_MTD": 57_600,
            "QUOTED_DAYS/TRD_DAYS": (2, 23),
            MINIMUM: None,
            "VIOL_INCENTIVES": "V",
            "Single Rating A version": "AC",
        },
        "RPTMS100": {
            "MIN_PART_RATE_SMC_IN_%": Decimal("75.5"),
            "QUOT_RATE_SMC_IN_PERC": 50,
            "NUM_UNITS_MM": 100,
            "QUOT_RATE_SMC_IN_PERC_MTD": 75,
            "VIOL": "V",
        },
    }
    for code, cells in expected.items():
        assert {name: reports[code].rows[0][name] for name in cells} == cells


def test_the_daily_reports_settle_a_rating_and_check_the_months_sums(cli, logs):
    out, instruments = logs / "out", ("--instruments", logs / "instruments.csv")
    cli(*arguments(logs, out, "2021-03-02"), "--min-stressed-rate", "60")
    assert "needs RPTDS001 of each day" in cli("reconcile", out, *instruments).out
    cli(*arguments(logs, out, "2021-03-01"), "--min-stressed-rate", "60")
    assert cli("reconcile", out, *instruments).code == 0
    path = out / "51RPTDS003XYZFR20210302.CSV"
    path.write_text(path.read_text("utf-8").replace("96.88", "98.88"), "utf-8")
    done = cli("reconcile", out, *instruments)
    assert (done.code, "it is the mean of the daily reports" in done.out) == (1, True)


def test_what_was_not_given_stays_empty_and_is_never_taken_for_a_pass(cli, logs):
    done = cli(*arguments(logs, logs / "out", "2021-03-02", tables=["instruments"]))
    (row,) = reports_in(logs / "out")["RPTDS002"].rows
    assert (row["NUM_VOL_INTER_MTD"], row["CT_NUM_TRADES_DS_MTD"], row[MINIMUM]) == (
        None,
        None,
        "?",
    )
    assert f"RPTDS002: {MINIMUM} is undetermined (?) for DE000EXAMP28" in done.err
    assert "give --min-stressed-rate" in done.err
    assert "no trades table" in done.out + done.err
    done = cli("reconcile", logs / "out", "--format", "json")
    assert (done.code, disagreements(done)) == (3, [])


@pytest.mark.parametrize(
    ("further", "message"),
    [
        (["--member", "../X"], "--member must be letters and digits"),
        (["--on", "2021-03-06"], "nothing was measured on 2021-03-06"),
        (["--on", "soon"], "--on must be a date"),
        (["--min-stressed-rate", "150"], "must be at most 100 %"),
        (["--min-stressed-rate", "75", "--book", "fwb"], "needs a book like xetra"),
    ],
)
def test_bad_usage_writes_nothing(cli, logs, further, message):
    done = cli(*arguments(logs, logs / "out", "2021-03-02"), *further)
    assert (done.code, (logs / "out").exists()) == (2, False)
    assert message in done.err


def test_no_report_replaces_an_input(cli, logs):
    trades = (logs / "trades.csv").rename(logs / "51RPTDS003XYZFR20210302.CSV")
    done = cli(*arguments(logs, logs, "2021-03-02", ["instruments"]), "--trades", trades)
    assert (done.code, list(logs.glob("51*"))) == (2, [trades])


def test_reports_in_the_folder_are_replaced_only_by_force(cli, logs):
    (logs / "out").mkdir()
    theirs = logs / "out/51RPTDS003XYZFR20210302.CSV"
    theirs.write_text("the exchange's own")
    given = [*arguments(logs, logs / "out", "2021-03-02"), "--min-stressed-rate", "60"]
    done = cli(*given)
    assert (done.code, list((logs / "out").iterdir())) == (2, [theirs])
    assert (theirs.read_text(), "--force" in done.err) == ("the exchange's own", True)
    assert (cli(*given, "--force").code, read_report(theirs).code) == (0, "RPTDS003")


def test_reports_under_a_draft_are_marked_in_name_and_content(cli, logs):
    (draft := logs / "draft.yaml").write_text(
        "source: {title: Circular 9/21}\neffective: 2021-03-01\n"
        "rules:\n  max_size_divergence: {title: Divergence, cite: §1, value: 10 %}\n"
    )
    cli(*arguments(logs, logs / "out", "2021-03-02"), "--with", draft)
    assert {path.name[:8] for path in (logs / "out").iterdir()} == {"DRAFT-51"}
    renamed = next((logs / "out").glob("*RPTDS003*")).rename(logs / "renamed.csv")
    assert read_report(renamed).draft == "Circular 9/21"
    caveats = json.loads(cli("reconcile", renamed, "--format", "json").out)["caveats"]
    assert any(each["code"] == "draft" and "Circular 9/21" in each["text"] for each in caveats)


def test_without_the_market_the_incentive_flag_is_counted_as_undetermined(cli, logs):
    (logs / "quotes.csv").write_text(
        "time,isin,bid,bid_size,ask,ask_size\n"
        + "".join(f"2021-03-0{day} 08:45,DE000EXAMP28,8.00,1000,8.20,1200\n" for day in (1, 2))
    )
    done = cli(*arguments(logs, logs / "out", "2021-03-02", TABLES[:-1]))
    (row,) = reports_in(logs / "out")["RPTDS003"].rows
    assert (done.code, row[MINIMUM], row["VIOL_INCENTIVES"]) == (3, None, "?")
    assert "4 without a violation, 0 with one, 4 undetermined" in done.err
