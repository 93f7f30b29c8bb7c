import datetime as dt
import gzip
import pickle
import re
import subprocess
import sys
from decimal import Decimal

import openpyxl
import pytest

import fwbrules
from fwbrules import InputError, read_report
from fwbrules.reports import QuotedDays, layouts, write_report
from fwbrules.tables import TableOptions

HEADER = "RPT_NAME;TRADING_DAY;MEMBER_ID;ADD_ID;MEMBER_NAME\n"
VALUES = "XETR RPTDS003;20210331;XYZFR;;Example Bank AG\n"
PAIRS = list(zip(HEADER.strip().split(";"), VALUES.strip().split(";"), strict=True))


def with_header(header):
    return lambda text: text.replace(HEADER + VALUES, header)


def flat(text):
    names, *rows = text.splitlines(keepends=True)[2:]
    return f"{HEADER.strip()};{names}" + "".join(f"{VALUES.strip()};{row}" for row in rows)


FORMS = {
    "name;value lines": with_header("".join(f"{n};{v}\n" for n, v in PAIRS)),
    "padded lines": with_header("".join(f"{n}:;{v};;;;;;;;;;;\n" for n, v in PAIRS)),
    "name: value lines": with_header("".join(f"{n}: {v}\n" for n, v in PAIRS)),
    "pairs in one line": with_header(";".join(f"{n};{v}" for n, v in PAIRS) + "\n"),
    "values alone": with_header(VALUES),
    "header in every row": flat,
    "a title and empty lines": lambda text: "Xetra\n\n" + text.replace("\n", "\n\n"),
    "decimal commas": lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text),
    "per cent signs": lambda text: re.sub(r"(\.\d\d)", r"\1 %", text),
    "lost zeros": lambda text: text.replace(".00;", ";").replace(".10;", ".1;"),
    "german dates": lambda text: text.replace("20210331", "31.03.2021"),
    "days as floats": lambda text: text.replace(";20210331;9", ";20210331.0;9"),
    "names with spaces": lambda text: re.sub(r"\w+_\S+", lambda m: spoken(m[0]), text),
    "commas": lambda text: text.replace(";", ","),
    "tabs and CRLF": lambda text: text.replace(";", "\t").replace("\n", "\r\n"),
    "a closing semicolon": lambda text: text.replace("\n", ";\n"),
    "a closing remark": lambda text: text + "*** END OF REPORT ***\n",
    "a small v": lambda text: text.replace(";V\n", "; v \n"),
}


def spoken(names):
    return names.replace("_", " ").title()


def altered(example, tmp_path, change, name="report.csv"):
    path = tmp_path / name
    path.write_bytes(change(example.read_text()).encode())
    return path


def test_cells_are_typed(example):
    report = read_report(example)
    assert dict(report.header) == {
        "RPT_NAME": "XETR RPTDS003",
        "TRADING_DAY": dt.date(2021, 3, 31),
        "MEMBER_ID": "XYZFR",
        "ADD_ID": None,
        "MEMBER_NAME": "Example Bank AG",
    }
    assert list(report.rows[1].values()) == [
        *("DE000EXAMP28", "EXB", "EXAMPLE TWO AG", 2, dt.date(2021, 3, 31)),
        *(Decimal("97.10"), Decimal("95.65"), None, Decimal("90.00"), Decimal("7.35")),
        *(QuotedDays(23, 23), "V", "V"),
    ]
    assert pickle.loads(pickle.dumps(report)) == report


def test_the_documented_form_is_written_back_unchanged(example, tmp_path):
    assert write_report(read_report(example), tmp_path).read_text() == example.read_text()


@pytest.mark.parametrize("form", FORMS)
def test_each_plausible_form_reads_the_same(example, tmp_path, form):
    path = altered(example, tmp_path, FORMS[form])
    assert path.read_bytes() != example.read_bytes()
    assert read_report(path) == read_report(example)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_gzip_do_not_matter(example, tmp_path, encoding):
    path = tmp_path / "report.csv.gz"
    path.write_bytes(gzip.compress(example.read_text().replace("Bank", "Börse").encode(encoding)))
    assert read_report(path).member_name == "Example Börse AG"


def test_without_a_header_the_file_name_says_whose_report_it_is(example, tmp_path):
    report = read_report(altered(example, tmp_path, with_header(""), example.name))
    assert (report.code, report.member, report.day) == ("RPTDS003", "XYZFR", dt.date(2021, 3, 31))


def test_without_a_header_or_a_name_the_columns_say_which_it_is(example, tmp_path):
    report = read_report(altered(example, tmp_path, with_header("")))
    assert (report.code, report.member, report.day) == ("RPTDS003", None, dt.date(2021, 3, 31))


def test_the_two_stress_reports_cannot_be_told_apart_by_their_columns(write, tmp_path):
    with pytest.raises(InputError, match="could be RPTMS100 or RPTMS200"):
        read_report(write("RPTMS100").rename(tmp_path / "stress.csv"))


@pytest.mark.parametrize("name", ["RPTMM001", "RPTMMO001", "RPTMMOO01"])
def test_repeated_names_are_taken_in_turn(write, tmp_path, name):
    text = write("RPTMM001").read_text().replace(";EUR;", ";USD;", 1)
    (path := tmp_path / "report.csv").write_text(f"RPT_NAME;XETR {name}\n{text}")
    (row,) = read_report(path).rows
    assert (row["TRAD_CRNCY"], row["TRAD_CRNCY_MTD"]) == ("USD", "EUR")


@pytest.mark.parametrize("cell", ["190:00:00", "684000", "684.000,0", "7 days, 22:00:00"])
def test_a_time_is_read_as_seconds(write, cell):
    (row,) = read_report(write("RPTDS002", month__quoting_time=cell)).rows
    assert row["QUOTING_TIME_MTD"] == 684_000


@pytest.mark.parametrize("cell", ["202103", "2021-03", "03/2021", "3.2021", "Mrz 21", "01.03.2021"])
def test_a_month_is_read_however_it_is_spelt(write, cell):
    assert read_report(write("RPTMS100", month=cell)).rows[0]["CURRENT_MONTH"] == "2021-03"


def test_a_workbook_with_real_dates_times_and_percentages(write, tmp_path):
    source = write("RPTMS100")
    names, cells = (line.split(";") for line in source.read_text().splitlines())
    real = {"20210331": dt.date(2021, 3, 31), "01:00:00": dt.timedelta(hours=1), "75.00": 0.75}
    real["00:45:00"] = dt.time(0, 45)
    workbook = openpyxl.Workbook()
    workbook.active.append(names)
    workbook.active.append([real.get(cell, cell or None) for cell in cells])
    workbook.active.cell(2, cells.index("75.00") + 1).number_format = "0.00%"
    workbook.save(source.with_suffix(".xlsx"))
    assert read_report(source.with_suffix(".xlsx")) == read_report(source)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("98.55", "high", r":4: PARTIC_RATE_ALL_AUCT_IN_PERC_MTD must be a number \(got high\)"),
        ("98.55", "-1", ":4: PARTIC_RATE_ALL_AUCT_IN_PERC_MTD must not be negative"),
        ("98.55", "1e999999999", ":4: .* exponent"),
        (";V;V", ";V;X", r":5: VIOL_INCENTIVES must be one of V \(got X\)"),
        (";V;V", ";V", ":5: the row has 12 cells and the header 13"),
        ("EXB", "EX;B", ":5: the row has 14 cells"),
        ("DE000EXAMP28", "", ":5: ISIN is empty"),
        ("SHORT_CODE", "VIOL_INCENTIVES", ":3: the column VIOL_INCENTIVES is repeated"),
        ("RPTDS003", "RPTDS004", "RPTDS004 is none of the reports"),
        ("RPTDS003", "RPTDS001", ":3: these are not the columns of RPTDS001"),
        ("20210331;XYZFR", "soon;XYZFR", "the header's TRADING_DAY must be a date"),
        ("ISIN", "WKN", "no row names ISIN"),
    ],
)
def test_a_fault_is_named_with_its_place(example, tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_report(altered(example, tmp_path, lambda text: text.replace(old, new)))


def test_an_ambiguous_number_needs_the_option(tmp_path, write):
    path = write("RPTDS002", month__auction_shares="1.000")
    path.write_text(re.sub(r"\.(\d\d|\d{4});", ";", path.read_text()))
    with pytest.raises(InputError, match="NUM_UNITS_DS_ALL_AUCT_MTD is ambiguous"):
        read_report(path)
    (row,) = read_report(path, options=TableOptions(decimal="comma")).rows
    assert row["NUM_UNITS_DS_ALL_AUCT_MTD"] == 1000


def test_a_bad_row_can_be_left_out(example, tmp_path):
    path = altered(example, tmp_path, lambda text: text.replace("98.55", "high"))
    report = read_report(path, skip_bad_rows=True)
    assert ([row.line for row in report.rows], report.skipped[0].line) == ([5, 6, 7], 4)


def test_a_missing_column_is_absent_and_not_empty(example, tmp_path):
    report = read_report(altered(example, tmp_path, lambda t: t.replace("VIOL_INC", "BONUS_INC")))
    assert "VIOL_INCENTIVES" not in report.rows[0]
    assert "missing: VIOL_INCENTIVES" in report.warnings[0]
    assert "ignored: BONUS_INCENTIVES" in report.warnings[1]


def test_rates_that_all_look_like_fractions_need_their_sign(example, tmp_path):
    path = altered(example, tmp_path, lambda text: re.sub(r"\d+\.(\d\d)", r"0.\1", text))
    with pytest.raises(InputError, match="may be a fraction or per cent"):
        read_report(path)
    report = read_report(altered(example, tmp_path, lambda t: re.sub(r"\d+\.(\d\d)", r"0.\1%", t)))
    assert report.rows[0]["PARTIC_RATE_CONT_TRAD_IN_PERC_MTD"] == Decimal("0.47")
    assert read_report(write_report(report, tmp_path)) == report


def test_reading_and_reconciling_need_no_polars(example):
    program = (
        "import sys; sys.modules['polars'] = None\n"
        "from fwbrules.cli import main\n"
        f"sys.exit(main(['reconcile', {str(example)!r}]))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, "8 checks" in done.stdout) == (3, True)
    assert fwbrules.read_report is read_report


def test_between_semicolons_a_lone_comma_is_a_decimal_mark(tmp_path):
    names = ";".join(column.name for column in layouts()["RPTDS013"].columns)
    path = tmp_path / "51RPTDS013XYZFR20210331.CSV"
    path.write_text(f"{names}\nIE000EXAMP50;;;20210331;100;100;100;82,591;22/23;\n")
    assert read_report(path).rows[0]["PARTIC_RATE_CONT_TRAD_IN_PERC_MTD"] == Decimal("82.591")
