"""The algorithms that a rule can name as its `procedure`: how they are registered and called."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from inspect import signature
from typing import Any, NamedTuple, Self, TypeVar

from fwbrules.errors import excerpt, expect
from fwbrules.values.calendar import Calendar
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.functions import required_calendar
from fwbrules.values.literals import Value
from fwbrules.values.quantity import Mismatch, Quantity
from fwbrules.values.units import BARE


class _ValueAndSteps(NamedTuple):
    value: object
    steps: tuple[str, ...] = ()


class Outcome(_ValueAndSteps):
    """What a procedure returns: its value, and a sentence for each step that decided it.

    `inferred` says whether a reading decided the value. Left out, the rule's `basis` says so.
    """

    inferred: bool | None = None

    def __new__(
        cls, value: object, steps: tuple[str, ...] = (), *, inferred: bool | None = None
    ) -> Self:
        outcome = super().__new__(cls, value, steps)
        outcome.inferred = inferred
        return outcome


Algorithm = TypeVar("Algorithm", bound=Callable[..., Outcome])

_REGISTERED: dict[str, Callable[..., Outcome]] = {}


def register(name: str) -> Callable[[Algorithm], Algorithm]:
    """Make a pure function available as `procedure: name`.

    It gets exact numbers in base units (`int`, else `Decimal` or `Fraction`), and the book's
    calendar for a parameter named `calendar`.
    """
    expect("name", name, str, 'text, as in @register("name")')

    def decorate(algorithm: Algorithm) -> Algorithm:
        _REGISTERED[name] = algorithm
        return algorithm

    return decorate


def registered() -> Mapping[str, Callable[..., Outcome]]:
    """Every procedure by its name, those of the shipped books included."""
    import_module("fwbrules.procedures")
    return _REGISTERED


def parameters(name: str) -> list[str]:
    """The parameters that a rule must fill."""
    return [each for each in signature(registered()[name]).parameters if each != "calendar"]


def takes_calendar(name: str) -> bool:
    return "calendar" in signature(registered()[name]).parameters


def run_procedure(name: str, arguments: Mapping[str, Value], calendar: Calendar | None) -> Outcome:
    """Call a registered algorithm. Values go in as bare numbers, and come back typed."""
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
