"""The kinds of value that an expression can have, and what operators and functions make of them."""

import ast
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, time
from typing import TypeAlias

from fwbrules.linting.dimensions import Measure, measure
from fwbrules.model.inputs import Input
from fwbrules.prose.voice import listed
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.period import Period
from fwbrules.values.quantity import Quantity

Kind: TypeAlias = Measure | str
Kinds: TypeAlias = frozenset[Kind]
"""Empty where nothing is known: `none`, `unknown`, a procedure, or a fault already reported."""
Operation: TypeAlias = Callable[[Kind, Kind], Kind | None]
"""None where the two do not go together."""

ANYTHING: Kinds = frozenset()
TRUTH, WORD, LIST, MAPPING = "true or false", "a word", "a list", "a mapping"
DAY, MOMENT, TIME, PERIOD = "a date", "a datetime", "a time of day", "a period"
NUMBER = "a number"

_OF_TYPES = {bool: TRUTH, str: WORD, tuple: LIST, date: DAY, datetime: MOMENT, time: TIME}
_OF_INPUTS = {"boolean": TRUTH, "text": WORD, "list": LIST, "date": DAY, "datetime": MOMENT}
_DAYS = (DAY, MOMENT)

# What each argument of a function may be, and what it gives.
CALENDAR_FUNCTIONS: dict[str, tuple[tuple[tuple[str, ...], ...], str]] = {
    "date_of": ((_DAYS,), DAY),
    "time_of": (((MOMENT,),), TIME),
    "next_day": ((_DAYS,), DAY),
    "next_exchange_day": ((_DAYS,), DAY),
    "is_exchange_day": ((_DAYS,), TRUTH),
    **dict.fromkeys(("after", "before", "last_day_of"), ((_DAYS, (PERIOD,)), DAY)),
}


def of_values(values: Iterable[Value]) -> Kinds:
    known = (value for value in values if value is not None and not isinstance(value, Unknown))
    return frozenset(map(_of_value, known))


def _of_value(value: Value) -> Kind:
    if isinstance(value, Quantity):
        return measure(value.unit)
    if isinstance(value, Mapping | Period):
        return PERIOD if isinstance(value, Period) else MAPPING
    return _OF_TYPES.get(type(value), WORD)


def of_input(declared: Input) -> Kinds:
    if declared.kind == "number":
        return frozenset(map(measure, declared.units))
    if declared.kind == "choice":
        return of_values(declared.choices)
    return frozenset([_OF_INPUTS[declared.kind]])


def in_words(kinds: Iterable[Kind]) -> str:
    return listed(sorted(set(map(str, kinds))), "or")


def _numeric(operation: Callable[[Measure, Measure], Kind | None]) -> Operation:
    def apply(a: Kind, b: Kind) -> Kind | None:
        return operation(a, b) if isinstance(a, Measure) and isinstance(b, Measure) else None

    return apply


summed = _numeric(Measure.plus)
amount = _numeric(lambda limit, base: limit.times(base) if limit.is_ratio else limit)


def alike(a: Kind, b: Kind) -> Kind | None:
    return a if a == b else summed(a, b)


def strangers(found: Kinds, wanted: Kinds) -> list[Kind]:
    """Those of `found` that are like none of `wanted`."""
    return [kind for kind in found if not any(alike(kind, other) for other in wanted)]


def ordered(a: Kind, b: Kind) -> Kind | None:
    return a if a == b and a in (DAY, MOMENT, TIME, PERIOD) else summed(a, b)


ARITHMETIC: dict[type[ast.operator], Operation] = {
    ast.Add: lambda a, b: WORD if a == b == WORD else summed(a, b),
    ast.Sub: summed,
    ast.Mult: _numeric(Measure.times),
    ast.Div: _numeric(Measure.over),
}
