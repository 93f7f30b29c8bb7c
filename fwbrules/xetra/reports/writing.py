"""Writing a report in the one documented form."""

from collections.abc import Iterable
from pathlib import Path

from fwbrules.output import AnyPath, CsvWriter, atomic_file
from fwbrules.xetra.reports.content import Report
from fwbrules.xetra.reports.forms import cell_text


def write_report(report: Report, folder: AnyPath, inputs: Iterable[AnyPath | None] = ()) -> Path:
    """Write `report` into `folder` under its proper name, whole or not at all.

    >>> from fwbrules import read_report
    >>> report = read_report("examples/reports/51RPTDS003XYZFR20210331.CSV")
    >>> path = write_report(report, getfixture("tmp_path"))
    >>> path.name, read_report(path) == report
    ('51RPTDS003XYZFR20210331.CSV', True)
    """
    member = "".join(filter(str.isalnum, report.member or ""))
    path = Path(folder, report.layout.file_name(member, report.day))
    header = {**report.header, "TRADING_DAY": f"{report.day:%Y%m%d}"}
    columns = report.columns
    with atomic_file(path, inputs) as stream:
        writer = CsvWriter(stream, ";")
        writer.writerows([header, header.values(), [column.name for column in columns]])
        writer.writerows([cell_text(c.figure, row[c.key]) for c in columns] for row in report.rows)
    return path
