"""From order books and daily turnover to the liquidity class.

A table is a file, a Polars or pandas frame, or a list of mappings.
"""

from fwbrules.frames.liquidity.classifying import classify_liquidity
from fwbrules.frames.liquidity.turnover import average_turnover
from fwbrules.frames.liquidity.xlm import daily_xlm, mean_xlm, round_trip_cost

__all__ = ["average_turnover", "classify_liquidity", "daily_xlm", "mean_xlm", "round_trip_cost"]
