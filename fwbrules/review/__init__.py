"""Reviewing an amendment: what it changes in the rules, and in the answers for one's own rows."""

from fwbrules.review.comparison import Diff
from fwbrules.review.detail import Detail
from fwbrules.review.effects import Impact, RowChange
from fwbrules.review.rows import impact
from fwbrules.review.rule_changes import RuleChange
from fwbrules.review.versions import diff
from fwbrules.review.witness import Witness

__all__ = ["Detail", "Diff", "Impact", "RowChange", "RuleChange", "Witness", "diff", "impact"]
