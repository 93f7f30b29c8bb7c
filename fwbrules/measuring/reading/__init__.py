"""From files and frames to validated rows.

`sources` opens the tables, whose columns are in `layouts`. The large ones are `logs`: they are read
in `batches`, typed by `validating` and `times`, and cut into days.
"""
