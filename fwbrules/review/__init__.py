"""Reviewing an amendment: what it changes in the rules, and in the answers for one's own rows.

`diff` compares two versions: `rules` and `obligations` find what became of each, as `changes`. For
one rule, `differences` compares its two texts, with the help of `regions`, and gives `details`;
`witness` seeks inputs that show the change. `memo` puts all that to
a reader under its `memo_heading`, with `wording`, `overlay` and `examples` for each rule.

`impact` answers one's own rows under both versions, `causes` says why an answer changed, and
`impact_memo` puts that to a reader. `history`, `register` and `draft` stand on their own.
"""

from fwbrules.review.changes import Remark, RuleChange
from fwbrules.review.details import Detail
from fwbrules.review.diff import Diff
from fwbrules.review.impact import Impact, RowChange
from fwbrules.review.witness import Witness

__all__ = ["Detail", "Diff", "Impact", "Remark", "RowChange", "RuleChange", "Witness"]
