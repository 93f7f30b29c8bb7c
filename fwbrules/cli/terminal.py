"""What `check` writes with."""

from fwbrules.cli.results import destination, json_text, remark

__all__ = ["destination", "json_text", "remark"]
