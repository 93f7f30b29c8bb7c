"""Measuring one day.

A `job` holds its rows, and each instrument's `demands` and `trading_day`. `stretches` cuts the day
wherever a quote or a phase changes, and `validity` puts each quote to the rulebook. `quoting`,
`auctions` and `trading` count, and `outcomes` gathers their figures.
"""
