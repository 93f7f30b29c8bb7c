"""A rule for every row of a frame.

`cells` hands columns to the compiler, `expressions` turns its tree into exact Polars expressions,
`answers` runs them, `judging` asks the single evaluator about the rows that are left, and `results`
makes columns of the answers.
"""

from fwbrules.frames.columnar.frame import evaluate
from fwbrules.frames.columnar.judging import verdicts

__all__ = ["evaluate", "verdicts"]
