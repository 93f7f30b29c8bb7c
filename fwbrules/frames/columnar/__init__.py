"""A rule for every row of a frame.

`frame` takes the call and `days` splits the rows by version. `cells` hands columns to the compiler
(through `scaling` or `distinct`), `expressions` turns its tree into expressions and `answers`
runs them. `judging` asks the single evaluator about the rows that are left, and `results` makes
columns of the answers.
"""

from fwbrules.frames.columnar.frame import evaluate
from fwbrules.frames.columnar.judging import verdicts

__all__ = ["evaluate", "verdicts"]
