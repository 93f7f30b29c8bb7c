"""The exchange's nine performance reports: their layouts; reading, writing and checking them."""

from fwbrules.reports.layout import Layout, header_fields, layouts

__all__ = ["Layout", "header_fields", "layouts"]
