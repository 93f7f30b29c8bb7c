"""How an algorithm written in Python becomes the body of a rule."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

from fwbrules.errors import excerpt
from fwbrules.values.calendar import Calendar
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.functions import required_calendar
from fwbrules.values.literals import Value
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import BARE


class Outcome(NamedTuple):
    """What a procedure returns: its value, and a sentence for each step that decided it."""

    value: object
    steps: tuple[str, ...] = ()


Algorithm = TypeVar("Algorithm", bound=Callable[..., Outcome])

_REGISTERED: dict[str, Callable[..., Outcome]] = {}


def register(name: str) -> Callable[[Algorithm], Algorithm]:
    """Make a pure function available as `procedure: name`.

    It gets exact numbers in base units (`int`, else `Decimal` or `Fraction`), and the book's
    calendar for a parameter named `calendar`.
    """

    def decorate(algorithm: Algorithm) -> Algorithm:
        _REGISTERED[name] = algorithm
        return algorithm

    return decorate


def registered() -> Mapping[str, Callable[..., Outcome]]:
    import_module("fwbrules.procedures")
    return _REGISTERED


def parameters(name: str) -> list[str]:
    """The parameters that a rule must fill."""
    return [parameter for parameter in _all_parameters(name) if parameter != "calendar"]


def takes_calendar(name: str) -> bool:
    return "calendar" in _all_parameters(name)


def _all_parameters(name: str) -> list[str]:
    from inspect import signature

    return list(signature(registered()[name]).parameters)


def run_procedure(name: str, arguments: Mapping[str, Value], calendar: Calendar | None) -> Outcome:
    algorithm = registered()[name]
    given = {parameter: _bare(value) for parameter, value in arguments.items()}
    if takes_calendar(name):
        given["calendar"] = required_calendar(calendar)
    try:
        value, steps = algorithm(**given)
    except (TypeError, LookupError, AttributeError, ValueError) as error:
        # The inputs were valid, so the rule declares them otherwise than the algorithm needs.
        raise Mismatch(f"does not fit the procedure {name}: {excerpt(repr(error), 200)}") from error
    return Outcome(_typed(value), tuple(steps))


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
