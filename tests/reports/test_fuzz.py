"""Whatever a file holds, the outcome is a result or an `fwbrules.Error`."""

from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import fwbrules
from fwbrules.reports import compare, layouts, reconcile, write_report

AWKWARD = [
    *("", " ", '"', "\n", "-", "0", "1", "100", "100.01", "1.000", "1,5", "9" * 99, "1e99", "-0"),
    *("1e-99", "93 %", "5 EUR", "00:00:00", "999999:59:59", "0/0", "99/1", "V", "N", "MM", "AA+e"),
    *("00010101", "0001-01-01", "9999-12-31", "20191101", "20200203", "03/04/2021", "²", "٣"),
    *("ISIN", "RPT_NAME", "TRADING_DAY", "XETR RPTDS002", "MEMBER_ID: x", "=1+1", "\x1b[31m"),
]
CELLS = st.sampled_from(AWKWARD) | st.text(max_size=8)
EDITS = st.lists(st.tuples(st.sampled_from([0, 1, 1, 2, 3, 3, 3, 3]), st.integers(0, 50), CELLS))
# The fixtures only name files, which each example writes anew.
reusing_files = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


@reusing_files
@given(code=st.sampled_from(sorted(layouts())), edits=EDITS)
def test_altered_reports_are_read_and_reconciled_or_refused(write, instruments, code, edits):
    path = write(code)
    original = fwbrules.read_report(path)
    header = ["RPT_NAME;TRADING_DAY;MEMBER_ID", f"{code};20210331;XYZFR"]
    rows = [line.split(";") for line in header + path.read_text().splitlines()]
    for row, place, cell in edits[:4]:
        rows[row][place % len(rows[row])] = cell
    path.write_bytes("\n".join(map(";".join, rows)).encode())
    try:
        report = fwbrules.read_report(path, skip_bad_rows=True)
    except fwbrules.Error:
        return
    findings = reconcile([report, original], fwbrules.read_instruments(instruments))
    assert all(each.cause for each in findings if each.outcome != "agrees")
    assert all(each.outcome != "disagreement" for each in compare(report, report))
    with suppress(fwbrules.Error):
        write_report(report, path.parent)


@reusing_files
@given(start=st.integers(0, 700), length=st.integers(0, 200), noise=st.binary(max_size=20))
def test_damaged_bytes_give_a_report_or_an_error(example, tmp_path, start, length, noise):
    data = example.read_bytes()
    (path := tmp_path / "report.csv").write_bytes(data[:start] + noise + data[start + length :])
    with suppress(fwbrules.Error):
        assert len(fwbrules.read_report(path).rows) <= 4


def test_a_file_that_does_not_exist_is_an_error(tmp_path):
    with pytest.raises(fwbrules.InputError, match="cannot read this file"):
        fwbrules.read_report(tmp_path / "none.csv")
