"""The exchange's nine performance reports: their layouts; reading, writing and checking them.

Nothing here needs Polars, though `reports_from` takes what a measurement gives.
"""

from fwbrules.reports.comparing import compare
from fwbrules.reports.filling import reports_from
from fwbrules.reports.findings import Finding
from fwbrules.reports.layout import Layout, header_fields, layouts
from fwbrules.reports.model import QuotedDays, Report, Row
from fwbrules.reports.reading import read_report
from fwbrules.reports.reconciling import reconcile
from fwbrules.reports.writing import write_report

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
