"""A rule for every row of a frame. Needs the `frames` extra.

`frame` takes the call and `days` splits the rows by version. `givens` hands columns to the compiler
(through `scaling` or `distinct`), `expressions` turns its tree into expressions, and `running`
runs them. `judging` asks the single evaluator about the rows that are left, and `results` makes
columns of the answers.
"""

from fwbrules.errors import require_polars

require_polars()
