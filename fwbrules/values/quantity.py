"""An exact number with its unit."""

import re
from decimal import Decimal
from fractions import Fraction

from fwbrules.errors import excerpt, suggestion
from fwbrules.values import numbers
from fwbrules.values.numbers import Number
from fwbrules.values.units import BARE, UNITS, Unit, common, find_unit

_WRITTEN = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)\s*(.*)", re.DOTALL)


class Mismatch(Exception):
    """Values that do not go together. The evaluator adds the rule and the line."""


class Quantity:
    """An exact number with its unit. It prints as a rulebook writes it, and serves as an input.

    `number` is in its own unit, which `unit.symbol` names. `amount` is in the base unit (2 % is
    0.02), so amounts that go together compare directly.

    Treat it as immutable; it is not a frozen dataclass because that takes thrice as long to make.

    >>> parse_quantity("2 %") == parse_quantity("200 bp")
    True
    """

    __slots__ = ("amount", "unit")

    def __init__(self, amount: Number, unit: Unit) -> None:
        self.amount = amount
        self.unit = unit

    @classmethod
    def of(cls, number: Number, unit: Unit) -> "Quantity":
        """So many of `unit`."""
        return cls(number if unit.is_base else numbers.multiply(number, unit.scale), unit)

    @property
    def number(self) -> Number:
        """How many of its own unit it is."""
        if self.unit.is_base:
            return self.amount
        scale = self.unit.scale
        if scale < 1 and isinstance(self.amount, Decimal):
            return numbers.EXACT.scaleb(self.amount, -scale.adjusted())
        return numbers.divide(self.amount, scale)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Quantity)
            and self.amount == other.amount
            and common(self.unit, other.unit) is not None
        )

    def __hash__(self) -> int:
        return hash(self.amount)

    def __str__(self) -> str:
        return f"{numbers.number_text(self.number)} {self.unit.symbol}".rstrip()

    def __repr__(self) -> str:
        return f"Quantity('{self}')"


def shared_unit(a: Quantity, b: Quantity) -> Unit:
    """The unit in which two quantities are added or compared. Raises `Mismatch`."""
    unit = common(a.unit, b.unit)
    if unit is None:
        raise Mismatch(f"mixes {a} with {b}")
    if not unit.is_base:
        for side in (a, b):
            # 90 could be 90 % or 9000 %, and 1 a minute or a second. Of a ratio, 1 is the whole.
            if side.unit is BARE and side.amount not in ((0, 1) if unit.kind == "ratio" else (0,)):
                raise Mismatch(f"mixes {a} with {b}: give {side} its unit in a rule of its own")
    return unit


def split_number(text: str) -> tuple[Number, str] | None:
    """The leading number of a text and the words after it, or None if it has none."""
    found = _WRITTEN.fullmatch(text.strip())
    if found is None:
        return None
    if re.match(r"[,.'’]?[0-9]", found[2]):
        raise ValueError("must be written with a decimal point and no thousands marks")
    return numbers.admit(found[1]), " ".join(found[2].split())


def parse_quantity(text: str) -> Quantity:
    """A quantity such as `2.5 %`; without a unit it is `BARE`. Raises `ValueError`."""
    split = split_number(text)
    if split is None:
        raise ValueError("must be a number")
    return with_unit(*split)


def with_unit(number: Decimal | Fraction, spelling: str) -> Quantity:
    unit = find_unit(spelling) if spelling else BARE
    if unit is None:
        raise ValueError(f"has the unknown unit '{excerpt(spelling)}'{suggestion(spelling, UNITS)}")
    return Quantity.of(number, unit)
