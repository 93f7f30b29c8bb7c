"""Measuring any book's obligations: from a firm's logs to the figures that its rules judge.

These say what is asked, and need no Polars:

- `listings`: which instruments there are;
- `terms`: what an obligation asks of one of them on one day;
- `timetable`: which time counts, and which auctions are held;
- `thresholds`: the minimum that a rule sets for a figure.

Logs then flow one way. `reading` cuts them into days, `plan` makes a job of each, and `day`
measures it into `totals`. `periods` has the days and months, and `assessing` puts them to the book,
unless one of the `gaps` in the data could change the answer. `needs` says what the rest of a month
must bring. `run` drives all that, and gives the `results`, whose `columns` are those of every
table. `why` explains one day, `what_if` compares a month without and with drafts, and `presenting`
words them for a reader.
"""
