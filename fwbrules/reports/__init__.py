"""The exchange's nine performance reports: their layouts; reading, writing and checking them.

Nothing here needs Polars, though `reports_from` takes what a measurement gives.
"""

from fwbrules.reports.comparing import compare
from fwbrules.reports.files import read_report, write_report
from fwbrules.reports.filling import reports_from
from fwbrules.reports.findings import Finding
from fwbrules.reports.layout import ReportLayout, header_fields, layouts
from fwbrules.reports.reconciling import reconcile
from fwbrules.reports.report import QuotedDays, Report, ReportRow

__all__ = [
    "Finding",
    "QuotedDays",
    "Report",
    "ReportLayout",
    "ReportRow",
    "compare",
    "header_fields",
    "layouts",
    "read_report",
    "reconcile",
    "reports_from",
    "write_report",
]
