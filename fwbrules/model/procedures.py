"""The algorithms that a rule can name as its `procedure`."""

from collections.abc import Callable, Mapping
from importlib import import_module
from inspect import signature
from typing import NamedTuple, Self, TypeVar

from fwbrules.errors import expect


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
