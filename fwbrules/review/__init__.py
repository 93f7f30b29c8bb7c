"""Reviewing an amendment: what it changes in the rules, and in the answers for one's own rows.

`diff` compares two versions rule by rule. For each rule, `differences` compares its two texts,
with the help of `regions`, and gives `details`; `witness` seeks inputs that show the change.
`obligations` compares what is measured, and `stages` joins several diffs. `memo` puts all that to
a reader, with `wording`, `overlay` and `examples` for each rule. `history`, `impact`, `register`
and `draft` are the other things that one does with an amendment.
"""

from fwbrules.review.changes import Remark, RuleChange
from fwbrules.review.details import Detail
from fwbrules.review.diff import Diff
from fwbrules.review.impact import Impact, RowChange
from fwbrules.review.witness import Witness

__all__ = ["Detail", "Diff", "Impact", "Remark", "RowChange", "RuleChange", "Witness"]
