"""Running a procedure: values go in as bare numbers, and come back typed."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fwbrules.errors import excerpt
from fwbrules.model.registry import Outcome, register, registered, takes_calendar
from fwbrules.values.calendar import Calendar
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.functions import required_calendar
from fwbrules.values.literals import Value
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import BARE

__all__ = ["Outcome", "register", "run_procedure"]


def run_procedure(name: str, arguments: Mapping[str, Value], calendar: Calendar | None) -> Outcome:
    algorithm = registered()[name]
    given = {parameter: _bare(value) for parameter, value in arguments.items()}
    if takes_calendar(name):
        given["calendar"] = required_calendar(calendar)
    try:
        value, steps = outcome = algorithm(**given)
    except (TypeError, LookupError, AttributeError, ValueError) as error:
        # The inputs were valid, so the rule declares them otherwise than the algorithm needs.
        raise Mismatch(f"does not fit the procedure {name}: {excerpt(repr(error), 200)}") from error
    return Outcome(_typed(value), tuple(steps), inferred=getattr(outcome, "inferred", None))


def _bare(value: Value) -> Any:
    if type(value) is Quantity:
        top, bottom = value.amount.as_integer_ratio()
        return top if bottom == 1 else value.amount
    if type(value) is tuple:
        return tuple(map(_bare, value))
    if isinstance(value, dict):
        return {key: _bare(item) for key, item in value.items()}
    return value


def _typed(value: Any) -> Any:
    if type(value) in (int, Decimal, Fraction):
        return Quantity(Decimal(value) if type(value) is int else value, BARE)
    if isinstance(value, tuple | list):
        return tuple(map(_typed, value))
    if isinstance(value, dict):
        return FrozenDict({key: _typed(item) for key, item in value.items()})
    if isinstance(value, float):
        raise Mismatch("got a float from its procedure")
    return value
