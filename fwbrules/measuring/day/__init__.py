"""Measuring one day, on any machine.

A `job` holds all that is needed. `rows` reads its quotes, `stretches` cuts the day wherever a quote
or a phase changes, and `validity` puts each quote to the book. `quoting`, `auctions` and `trades`
count, and `outcomes` gathers their figures.
"""
