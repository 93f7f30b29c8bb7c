"""From files and frames to validated rows.

`sources` opens the tables, whose columns are in `layouts`. The large ones are `logs`, which are
typed by `validating` and `times` and cut into days; the small ones are `side_tables`. `guards`
refuses a log that is not what it seems.
"""
