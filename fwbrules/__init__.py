"""Exchange rules as versioned data, with an exact evaluator that cites its sources.

>>> import fwbrules
>>> rules = fwbrules.in_force("xetra", on="2021-01-08")
>>> print(rules.evaluate("min_quote_size", liquidity_class=2, reference_price="21.50"))
min_quote_size = 349 shares
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.failure import Failure
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError, NotInForce, RulebookError, Undetermined
from fwbrules.loading.load import in_force, load
from fwbrules.values.literals import Unknown
from fwbrules.values.period import Period
from fwbrules.version import __version__

__all__ = [
    "Book",
    "Caveat",
    "Error",
    "Failure",
    "InputError",
    "NotInForce",
    "Period",
    "Result",
    "RulebookError",
    "Rules",
    "Undetermined",
    "Unknown",
    "__version__",
    "diff",
    "impact",
    "in_force",
    "lint",
    "load",
    "read_instruments",
    "read_report",
]

# Imported on first use, so that a process which only evaluates starts quickly and without Polars.
_LAZY = {
    "diff": "fwbrules.review",
    "impact": "fwbrules.review",
    "lint": "fwbrules.linting",
    "read_instruments": "fwbrules.instruments",
    "read_report": "fwbrules.reports",
}

if TYPE_CHECKING:
    from fwbrules import frames as frames
    from fwbrules import reports as reports
    from fwbrules import review as review
    from fwbrules.instruments import read_instruments
    from fwbrules.linting import lint
    from fwbrules.reports import read_report
    from fwbrules.review import diff, impact
else:

    def __getattr__(name: str) -> object:
        if name in ("frames", "reports", "review"):
            return import_module(f"fwbrules.{name}")
        if name in _LAZY:
            return getattr(import_module(_LAZY[name]), name)
        raise AttributeError(f"module 'fwbrules' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
