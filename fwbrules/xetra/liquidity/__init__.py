"""From order books and daily turnover to the liquidity class.

A table is a file, a Polars or pandas frame, or a list of mappings.
"""
