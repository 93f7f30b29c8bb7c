"""What `Rules.solve` gives: ranges of one input, which may be kept to a grid."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import Any

from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError, excerpt
from fwbrules.model.inputs import Input
from fwbrules.values.conversion import plain_number
from fwbrules.values.numbers import Number, add, divide, is_whole, multiply, to_decimal
from fwbrules.values.quantity import Quantity

_HAIR = Decimal("1e-20")  # how far inside an end that is not included its step is looked up
_MOST_TRIES = 1_000


@dataclass(frozen=True)
class Range:
    """A stretch of values. A bound is None if there is none, and a `Fraction` if no decimal is."""

    lowest: Number | None
    highest: Number | None
    includes_lowest: bool
    includes_highest: bool
    lowest_set_by: str | None
    """The condition that sets it, or else the rule; None at the end of what the input accepts."""
    highest_set_by: str | None
    unit: str | None
    reason: str | None
    """Of a part that is undetermined, why."""

    def __contains__(self, value: object) -> bool:
        if (number := value if isinstance(value, Number) else plain_number(value)) is None:
            raise InputError(f"one range takes a bare number (got {excerpt(value)})")
        low, high = self.lowest, self.highest
        above = low is None or number > low or (self.includes_lowest and number == low)
        below = high is None or number < high or (self.includes_highest and number == high)
        return above and below

    def __str__(self) -> str:
        if self.lowest == self.highest:
            ends = {"exactly": self.lowest}
        else:
            ends = {
                "from" if self.includes_lowest else "above": self.lowest,
                "up to" if self.includes_highest else "to below": self.highest,
            }
        words = (f"{side} {_text(end, self.unit)}" for side, end in ends.items() if end is not None)
        text = " ".join(words).removeprefix("to ") or "any value"
        return f"{text}: {self.reason}" if self.reason else text


@dataclass(frozen=True, repr=False)
class Ranges:
    """The values for which a rule is known to give what was asked; false if there is none.

    >>> import fwbrules
    >>> fwbrules.in_force("xetra", on="2021-01-08").solve("quoting_time_grade", "aqtb", "A")
    <Ranges aqtb: from 90 %>
    """

    ranges: tuple[Range, ...]
    """From low to high; iterating gives them too."""
    undetermined: tuple[Range, ...]
    """Where the rules give no answer. Each such part is also a caveat."""
    caveat_ranges: Mapping[Caveat, tuple[Range, ...]]
    """Where each caveat holds."""
    failures: tuple[str, ...]
    """If the rule holds nowhere: the conditions that fail throughout, or else in turns."""
    reason: str
    """What to say if there is no value."""
    _input: Input
    _steps: tuple[Any, ...]

    @property
    def lowest(self) -> Number | None:
        return self.ranges[0].lowest if self.ranges else None

    @property
    def highest(self) -> Number | None:
        return self.ranges[-1].highest if self.ranges else None

    @property
    def unit(self) -> str | None:
        return self._input.units[0].symbol or None

    @property
    def caveats(self) -> tuple[Caveat, ...]:
        """Those of any value, in a range or not: leaving a value out rests on the rules too."""
        return tuple(self.caveat_ranges)

    def snap(self, step: object | Callable[[Decimal], object]) -> "Ranges":
        """Keep the multiples of a number, or of what a function gives for each value."""
        grid = replace(self, _steps=(*self._steps, step if callable(step) else self._size(step)))
        return replace(grid, ranges=tuple(filter(None, map(grid._snapped, self.ranges))))

    def _snapped(self, part: Range) -> Range | None:
        for side, inward in (("lowest", 1), ("highest", -1)):
            if getattr(part, side) is not None:
                if (end := self._outermost(part, inward)) is None:
                    return None
                part = replace(part, **{side: end, f"includes_{side}": True})  # type: ignore[arg-type]
        return part

    def _outermost(self, part: Range, inward: int) -> Number | None:
        """The first value on the grid from one end. A new step on the way restarts the search."""
        ends: Any = (part.lowest, part.highest)[::inward]

        def step_near(end: Number, inward: int) -> Number:
            return self._step(end if end in part else add(end, _HAIR.copy_sign(inward)))

        def next_multiple(step: Number) -> Number:
            count = inward * divide(at, step)
            whole = math.ceil(count) if at == ends[0] and at in part else math.floor(count) + 1
            return multiply(Decimal(inward * whole), step)

        at, steps = ends[0], [step_near(ends[0], inward)]
        for _ in range(_MOST_TRIES):
            at = (min if inward > 0 else max)(map(next_multiple, steps))
            step = step_near(at if at in part else ends[1], -inward)
            if step not in steps:
                at, steps = ends[0], [*steps, step]
            elif at not in part or is_whole(divide(at, step)):
                return at if at in part else None
        raise InputError(f"found no value near {ends[0]} that is a multiple of its own step")

    def _step(self, number: Number) -> Number:
        """The least common multiple of all steps at a value."""
        sizes = (self._size(s(to_decimal(number))) if callable(s) else s for s in self._steps)
        return reduce(lambda a, b: multiply(a, Decimal(divide(b, a).numerator)), sizes)

    def _size(self, step: object) -> Number:
        if (size := self._number("a step", step)) <= 0:
            raise InputError(f"a step must be above 0 (got {excerpt(step)})")
        return size

    def _number(self, name: str, given: object) -> Number:
        read = Input(name, "number", self._input.place, units=self._input.units).parse(given)
        if not isinstance(read, Quantity):
            raise InputError(f"{name} must be a number (got {excerpt(given)})")
        return read.number

    def __contains__(self, value: object) -> bool:
        number = self._number(self._input.name, value)
        within = any(number in part for part in self.ranges)
        return within and (not self._steps or is_whole(divide(number, self._step(number))))

    def __iter__(self) -> Iterator[Range]:
        return iter(self.ranges)

    def __len__(self) -> int:
        return len(self.ranges)

    def __str__(self) -> str:
        text = ", or ".join(map(str, self.ranges)) or self.reason
        return "; ".join([text, *(f"undetermined {part}" for part in self.undetermined)])

    def __repr__(self) -> str:
        return f"<Ranges {self._input.name}: {self}>"


def _text(number: Number, unit: str | None) -> str:
    exact = f"{number} (about {float(number):.8g})" if type(number) is Fraction else f"{number:f}"
    return f"{exact} {unit}" if unit else exact
