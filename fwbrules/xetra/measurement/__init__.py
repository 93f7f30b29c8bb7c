"""From a firm's own logs to the figures that the `xetra` rules judge.

Data flows one way, through four packages:

1. `reading` turns files and frames into validated rows, cut into days;
2. `day` measures one day, on any machine;
3. `months` adds the days up, and puts months and quarters to the rulebook;
4. `presenting` gives the rows of `tabular` as words and a page.

`run` drives them: `plan` makes a job of each day, `executing` runs the jobs, and `measurement` is
the result. `why` explains one day. All of them share `facts` and `totals`.
"""

from fwbrules.errors import require_polars

require_polars()
