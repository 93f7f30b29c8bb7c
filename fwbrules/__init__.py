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
from fwbrules.loading.books import in_force, load
from fwbrules.release import __version__
from fwbrules.values.literals import Unknown
from fwbrules.values.period import Period
from fwbrules.values.quantity import Quantity

__all__ = [
    "Absence",
    "Amendment",
    "Answer",
    "Book",
    "Bound",
    "Caveat",
    "Change",
    "Citation",
    "Error",
    "Failure",
    "Input",
    "InputError",
    "InputRead",
    "Instrument",
    "Instruments",
    "LiveStatus",
    "Monitor",
    "NoQuote",
    "NotInForce",
    "Obligation",
    "Outcome",
    "Period",
    "Quantity",
    "Range",
    "Ranges",
    "Replay",
    "Result",
    "Rule",
    "RulebookError",
    "Rules",
    "Source",
    "Step",
    "TableOptions",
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
    "register",
    "replay",
]

# Imported on first use, so that a process which only evaluates starts quickly and without Polars.
_LAZY = {
    "Absence": "fwbrules.engine.version",
    "Amendment": "fwbrules.model.change",
    "Answer": "fwbrules.engine.answer",
    "Bound": "fwbrules.engine.compiled.bound",
    "Change": "fwbrules.model.change",
    "Citation": "fwbrules.model.source",
    "Input": "fwbrules.model.inputs",
    "InputRead": "fwbrules.engine.result",
    "Instrument": "fwbrules.instruments",
    "Instruments": "fwbrules.instruments",
    "LiveStatus": "fwbrules.measuring.live.status",
    "Monitor": "fwbrules.monitor",
    "NoQuote": "fwbrules.measuring.live.status",
    "Obligation": "fwbrules.model.obligation",
    "Outcome": "fwbrules.model.procedures",
    "Range": "fwbrules.engine.solving.ranges",
    "Ranges": "fwbrules.engine.solving.ranges",
    "Replay": "fwbrules.replaying",
    "Rule": "fwbrules.model.rule",
    "Source": "fwbrules.model.source",
    "Step": "fwbrules.engine.explanation",
    "TableOptions": "fwbrules.tables.options",
    "diff": "fwbrules.review.diff",
    "impact": "fwbrules.review.impact",
    "lint": "fwbrules.linting",
    "read_instruments": "fwbrules.xetra.instruments",
    "read_report": "fwbrules.reports",
    "register": "fwbrules.model.procedures",
    "replay": "fwbrules.replaying",
}

if TYPE_CHECKING:
    from fwbrules import frames as frames
    from fwbrules import reports as reports
    from fwbrules import review as review
    from fwbrules.engine.answer import Answer
    from fwbrules.engine.compiled.bound import Bound
    from fwbrules.engine.explanation import Step
    from fwbrules.engine.result import InputRead
    from fwbrules.engine.solving.ranges import Range, Ranges
    from fwbrules.engine.version import Absence
    from fwbrules.instruments import Instrument, Instruments
    from fwbrules.linting import lint
    from fwbrules.measuring.live.status import LiveStatus, NoQuote
    from fwbrules.model.change import Amendment, Change
    from fwbrules.model.inputs import Input
    from fwbrules.model.obligation import Obligation
    from fwbrules.model.procedures import Outcome, register
    from fwbrules.model.rule import Rule
    from fwbrules.model.source import Citation, Source
    from fwbrules.monitor import Monitor
    from fwbrules.replaying import Replay, replay
    from fwbrules.reports import read_report
    from fwbrules.review.diff import diff
    from fwbrules.review.impact import impact
    from fwbrules.tables.options import TableOptions
    from fwbrules.xetra.instruments import read_instruments
else:

    def __getattr__(name: str) -> object:
        if name in ("frames", "reports", "review"):
            return import_module(f"fwbrules.{name}")
        if name in _LAZY:
            return getattr(import_module(_LAZY[name]), name)
        raise AttributeError(f"module 'fwbrules' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
