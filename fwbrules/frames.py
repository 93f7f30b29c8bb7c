"""Rules over whole tables, at the speed of Polars. Needs the `frames` extra.

>>> import fwbrules, polars as pl
>>> rates = pl.DataFrame({"continuous_rate": [50.0, 49.99]})
>>> rule = "market_maker_requirements_met"
>>> fwbrules.frames.evaluate("xetra", rule, rates, on="2021-01-08")["value"].to_list()
[True, False]
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fwbrules.errors import MissingExtra as MissingExtra
from fwbrules.errors import require_polars

__all__ = [
    "DailyXlm",
    "Day",
    "Liquidity",
    "MeanXlm",
    "Measurement",
    "Performance",
    "Quarter",
    "RatedMonth",
    "Tabulated",
    "average_turnover",
    "classify_liquidity",
    "daily_xlm",
    "evaluate",
    "failures",
    "mean_xlm",
    "measure",
    "round_trip_cost",
]

require_polars()

# Imported on first use, so that each job loads only its own part.
_LAZY = {
    "DailyXlm": "xetra.liquidity.xlm",
    "Day": "measuring.periods",
    "Liquidity": "xetra.liquidity.classes",
    "MeanXlm": "xetra.liquidity.xlm",
    "Measurement": "xetra.measurement",
    "Performance": "measuring.results",
    "Quarter": "xetra.ratings",
    "RatedMonth": "xetra.ratings",
    "Tabulated": "measuring.columns",
    "average_turnover": "xetra.liquidity.classes",
    "classify_liquidity": "xetra.liquidity.classes",
    "daily_xlm": "xetra.liquidity.xlm",
    "evaluate": "columnar.frame",
    "failures": "columnar.failures",
    "mean_xlm": "xetra.liquidity.xlm",
    "measure": "xetra.measurement",
    "round_trip_cost": "xetra.liquidity.xlm",
}

if TYPE_CHECKING:
    from fwbrules.columnar.failures import failures
    from fwbrules.columnar.frame import evaluate
    from fwbrules.measuring.columns import Tabulated
    from fwbrules.measuring.periods import Day
    from fwbrules.measuring.results import Performance
    from fwbrules.xetra.liquidity.classes import Liquidity, average_turnover, classify_liquidity
    from fwbrules.xetra.liquidity.xlm import DailyXlm, MeanXlm, daily_xlm, mean_xlm, round_trip_cost
    from fwbrules.xetra.measurement import Measurement, measure
    from fwbrules.xetra.ratings import Quarter, RatedMonth
else:

    def __getattr__(name: str) -> object:
        if name in _LAZY:
            return getattr(import_module(f"fwbrules.{_LAZY[name]}"), name)
        raise AttributeError(f"module 'fwbrules.frames' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
