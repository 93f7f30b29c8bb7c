"""Reviewing an amendment: what it changes in the rules, and in the answers for one's own rows."""

from fwbrules.review.changes import RuleChange
from fwbrules.review.details import Detail
from fwbrules.review.diff import Diff
from fwbrules.review.impact import Impact, RowChange
from fwbrules.review.witness import Witness

__all__ = ["Detail", "Diff", "Impact", "RowChange", "RuleChange", "Witness"]
