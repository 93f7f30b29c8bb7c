"""A rule for every row of a frame. Needs the `frames` extra.

`frame` and `failures` take the calls. `answers` splits the rows by the version of their rules.
`inputs` hands their columns to the compiler, `expressions` turns its tree into Polars expressions,
and `compiled` reads the results back as answers.
"""

from fwbrules.errors import require_polars

require_polars()
