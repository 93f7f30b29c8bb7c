"""Rules over whole tables, at the speed of Polars. Needs the `frames` extra.

>>> import fwbrules, polars as pl
>>> rates = pl.DataFrame({"continuous_rate": [50.0, 49.99]})
>>> rule = "market_maker_requirements_met"
>>> fwbrules.frames.evaluate("xetra", rule, rates, on="2021-01-08")["value"].to_list()
[True, False]
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from fwbrules.errors import Error

__all__ = [
    "Measurement",
    "average_turnover",
    "classify_liquidity",
    "daily_xlm",
    "evaluate",
    "mean_xlm",
    "measure",
    "round_trip_cost",
]


class MissingExtra(Error, ImportError):
    """An optional part of the library is used but not installed."""


if find_spec("polars") is None:
    raise MissingExtra(
        'this needs the frames extra: run pip install ".[frames]" in your clone of fwbrules'
    )

# Imported on first use, so that each job loads only its own part.
_LAZY = {
    **dict.fromkeys(__all__, "fwbrules.frames.liquidity"),
    "Measurement": "fwbrules.frames.measurement.measurement",
    "evaluate": "fwbrules.frames.columnar",
    "measure": "fwbrules.frames.measurement.run",
}

if TYPE_CHECKING:
    from fwbrules.frames.columnar import evaluate
    from fwbrules.frames.liquidity import (
        average_turnover,
        classify_liquidity,
        daily_xlm,
        mean_xlm,
        round_trip_cost,
    )
    from fwbrules.frames.measurement.measurement import Measurement
    from fwbrules.frames.measurement.run import measure
else:

    def __getattr__(name: str) -> object:
        if name in _LAZY:
            return getattr(import_module(_LAZY[name]), name)
        raise AttributeError(f"module 'fwbrules.frames' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
