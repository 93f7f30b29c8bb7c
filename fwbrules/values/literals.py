"""Values: how a rulebook writes them, and how callers and readers get them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from fwbrules.values.dates import to_date, to_datetime
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.numbers import number_text, to_decimal
from fwbrules.values.period import Period, make_period
from fwbrules.values.quantity import Quantity, split_number, with_unit


@dataclass(frozen=True)
class Unknown:
    """A value that is not known. Reading it makes an answer undetermined, for this reason.

    It is the `unknown` of a rulebook, and a caller may give it for an input.
    """

    reason: str = "the sources do not say"


Value: TypeAlias = (
    "Quantity | Period | bool | str | date | time | Unknown"
    " | tuple[Value, ...] | Mapping[str, Value] | None"
)

_KEYWORDS: dict[str, Value] = {
    "true": True,
    "false": False,
    "none": None,
    "null": None,
    "unknown": Unknown(),
}
_TIME = re.compile(r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


@lru_cache(maxsize=1024)  # a book repeats its figures and words
def parse_literal(text: str) -> Value:
    """The value that a rulebook writes so. Raises `ValueError`.

    >>> [parse_literal(text) for text in ("2.5 %", "3 months", "none", "A")]
    [Quantity('2.5 %'), Period(3, 'month'), None, 'A']
    """
    text = text.strip()
    if not text:
        raise ValueError("must not be empty; write none or unknown")
    if text.lower() in _KEYWORDS:
        return _KEYWORDS[text.lower()]
    if _DATE.match(text):
        return to_date(text) if _DATE.fullmatch(text) else to_datetime(text)
    if clock := _TIME.fullmatch(text):
        try:
            return time(int(clock[1]), int(clock[2]), int(clock[3] or 0))
        except ValueError:
            raise ValueError("must be a time of day") from None
    if split := split_number(text):
        return make_period(*split) or with_unit(*split)
    return text


def describe(value: object) -> str:
    """A value as a rulebook would write it.

    >>> describe((parse_literal("14:00"), True, None))
    '[14:00, true, none]'
    """
    match value:
        case Quantity() | str():
            return str(value)
        case None | bool():
            return str(value).lower()
        case Unknown():
            return "unknown"
        case Decimal() | Fraction():
            return number_text(value)
        case time(second=0, microsecond=0):
            return value.isoformat("minutes")
        case date() | time():
            return value.isoformat()
        case Mapping():
            return "{" + ", ".join(f"{key}: {describe(item)}" for key, item in value.items()) + "}"
        case tuple() | list():
            return "[" + ", ".join(map(describe, value)) + "]"
    return str(value)


def for_caller(value: Value) -> Any:
    """A value as `Result` gives it: each quantity is a `Decimal` in its own unit."""
    if isinstance(value, Quantity):
        return to_decimal(value.number)
    if isinstance(value, tuple):
        return tuple(map(for_caller, value))
    if isinstance(value, dict):
        return FrozenDict({key: for_caller(item) for key, item in value.items()})
    return value


def innermost(value: Any) -> Iterator[Any]:
    """All that a list or a mapping holds, however deep; of anything else, itself."""
    if isinstance(value, Mapping):
        value = tuple(value.values())
    if isinstance(value, tuple):
        for item in value:
            yield from innermost(item)
    else:
        yield value


def unit_of(value: Value) -> str | None:
    """The symbol of a quantity's unit; None for a plain number and for any other value."""
    return (value.unit.symbol or None) if isinstance(value, Quantity) else None


def for_json(value: object) -> Any:
    """A caller's value as JSON holds it: numbers, dates and periods are strings."""
    if value is None or type(value) in (str, bool):
        return value
    if isinstance(value, Decimal):
        return number_text(value)
    if isinstance(value, Mapping):
        return {str(key): for_json(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [for_json(item) for item in value]
    return describe(value)


def for_record(value: Value) -> Any:
    """`for_json` of the value as a caller gets it, so a quantity is its bare number."""
    if type(value) is Quantity:
        return number_text(value.number)
    return for_json(for_caller(value))
