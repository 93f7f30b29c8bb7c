"""The exchange's nine performance reports: their layouts; reading, writing and checking them.

Nothing here needs Polars, though `reports_from` takes what a measurement gives.
"""

from fwbrules.xetra.reports.comparing import compare
from fwbrules.xetra.reports.content import QuotedDays, Report, Row
from fwbrules.xetra.reports.filling import reports_from
from fwbrules.xetra.reports.findings import Finding
from fwbrules.xetra.reports.layout import Layout, header_fields, layouts
from fwbrules.xetra.reports.reconciling import reconcile
from fwbrules.xetra.reports.report_files import read_report, write_report

__all__ = [
    "Finding",
    "Layout",
    "QuotedDays",
    "Report",
    "Row",
    "compare",
    "header_fields",
    "layouts",
    "read_report",
    "reconcile",
    "reports_from",
    "write_report",
]
