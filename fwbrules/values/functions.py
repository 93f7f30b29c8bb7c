"""The functions of a formula.

Each is one `Function`, which says how to compute it, what it takes and gives, and its wording.
"""

import math
import operator
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from fwbrules.values import numbers
from fwbrules.values.calendar import Calendar
from fwbrules.values.kinds import (
    DAY,
    MOMENT,
    NUMBER,
    PERIOD,
    TIME,
    TIMES,
    TRUTH,
    WORD,
    Kind,
    Wanted,
)
from fwbrules.values.literals import Value
from fwbrules.values.operations import mismatch, multiply, negate, ordering
from fwbrules.values.period import Period, add_months
from fwbrules.values.quantity import Mismatch, Quantity, shared_unit

_ONE_DAY = timedelta(days=1)
_PLACES = {"first": 0, "second": 1, "third": 2, "fourth": 3, "last": -1}
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = "January February March April May June July August September October November December"
MONTHS = _MONTHS.split()


def day_in(year: int, words: object) -> date:
    """The day of that year which the words name. No holiday moves it.

    >>> str(day_in(2025, "first Monday of April")), str(day_in(2024, "last day of February"))
    ('2025-04-07', '2024-02-29')
    """
    match str(words).split():
        case [place, kind, "of", month] if (
            place in _PLACES and kind in ("day", *WEEKDAYS) and month in MONTHS
        ):
            last = add_months(date(year, 1, 31), MONTHS.index(month))
            days = (last.replace(day=number + 1) for number in range(last.day))
            fitting = [day for day in days if kind in ("day", WEEKDAYS[day.weekday()])]
            return fitting[_PLACES[place]]
    raise Mismatch("needs a day of the year, such as 'first Monday of April' or 'last day of May'")


def _extreme(beats: Callable[[Any, Any], bool]) -> Callable[..., Value]:
    """`min` or `max`. Of equal values, the first is kept."""
    values_beat = ordering(beats)

    def pick(best: Value, *others: Value) -> Value:
        for other in others:
            if type(best) is Quantity and type(other) is Quantity:
                unit = best.unit if best.unit is other.unit else shared_unit(best, other)
                if beats(other.amount, best.amount):
                    best = other
                if best.unit is not unit:
                    best = Quantity(best.amount, unit)
            elif values_beat(other, best):
                best = other
        return best

    return pick


def _quantity(value: Value) -> Quantity:
    if type(value) is Quantity:
        return value
    raise mismatch("calculate with", value)


def _absolute(value: Value) -> Quantity:
    quantity = _quantity(value)
    return negate(quantity) if quantity.amount < 0 else quantity


def _rounding(to_whole: Callable[[numbers.Number], int]) -> Callable[[Value], Quantity]:
    def rounded(value: Value) -> Quantity:
        quantity = _quantity(value)
        return Quantity.of(Decimal(to_whole(quantity.number)), quantity.unit)

    return rounded


def _amount(limit: Value, base: Value) -> Quantity:
    """A limit as an absolute amount: a percentage is taken of `base`, and any other stays."""
    if type(limit) is Quantity and limit.unit.kind == "ratio":
        return multiply(limit, base)
    return _quantity(limit)


def _multiple_of(value: Value, step: Value) -> bool:
    a, b = _quantity(value), _quantity(step)
    shared_unit(a, b)
    return numbers.is_whole(numbers.divide(a.amount, b.amount))


def _day(value: Value) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    raise mismatch("count days from", value)


def _time_of(value: Value) -> time:
    if isinstance(value, datetime):
        return value.time()
    raise mismatch("take the time of", value)


def required_calendar(calendar: Calendar | None) -> Calendar:
    if calendar is None:
        raise Mismatch("counts exchange days, but book.yaml names no calendar")
    return calendar


def _shift(calendar: Calendar | None, day: Value, period: Value, sign: int = 1) -> date:
    """The day that lies a period after `day`, or with `sign` -1 before it."""
    if not isinstance(period, Period):
        raise mismatch("count days by", period)
    count, unit = period.base
    if unit == "exchange day":
        return required_calendar(calendar).shift(_day(day), sign * count)
    if unit == "day":
        return _day(day) + _ONE_DAY * sign * count
    try:
        return add_months(_day(day), sign * count)
    except ValueError:
        raise OverflowError from None


def _next_month(day: Value) -> date:
    return _shift(None, _day(day).replace(day=1), Period(1, "month"))


def _next_exchange_day(calendar: Calendar | None, day: Value) -> date:
    return required_calendar(calendar).shift(_day(day), 1)


def _is_exchange_day(calendar: Calendar | None, day: Value) -> bool:
    return required_calendar(calendar).is_open(_day(day))


def _last_day_of(calendar: Calendar | None, first_day: Value, period: Value) -> date:
    """The end of a period that starts with the beginning of a day (BGB §§187(2), 188(2), (3))."""
    first = _day(first_day)
    if isinstance(period, Period) and period.base[1] == "month":
        end = _shift(calendar, first, period)
        return end - _ONE_DAY if end.day == first.day else end
    return _shift(calendar, first - _ONE_DAY, period)


class Function(NamedTuple):
    """A function that a formula may call."""

    call: Callable[..., Value]
    """Raises `Mismatch` for values that it cannot take."""
    takes: tuple[Wanted, ...]
    """For each argument, the kinds of value that it may be."""
    gives: Kind | None
    """None if that depends on the arguments, as a unit does: `call` is then tried on samples."""
    words: str
    """How a page words a call: `{0}` is the first argument, and `{all}` a list of them all."""
    idioms: Mapping[str, str] = {}
    """Better words where the first argument is a `difference` (of `{0}` and `{1}`) or a
    `percentage`, or where the arguments are `many`, `times` or `many times`."""
    takes_calendar: bool = False
    """Whether `call` gets the book's calendar before the arguments."""
    repeats: bool = False
    """Whether it takes two or more, pair by pair, in an order that does not count."""

    @property
    def arguments(self) -> int | None:
        """How many it takes; None if it takes two or more."""
        return None if self.repeats else len(self.takes)


_A_NUMBER = (NUMBER,)
_A_DAY = (DAY, MOMENT)
_ORDERED = (NUMBER, *TIMES, PERIOD)
_TWO_NUMBERS = (_A_NUMBER, _A_NUMBER)
_DAY_AND_PERIOD = (_A_DAY, (PERIOD,))
_by_calendar = partial(Function, takes_calendar=True)


def _choosing(
    beats: Callable[[Any, Any], bool], of_two: str, of_many: str, of_two_times: str, of_times: str
) -> Function:
    """`min` or `max`, with the adjectives that word it for two or more numbers, and for times."""
    idioms = {
        "many": f"the {of_many} of {{all}}",
        "times": f"the {of_two_times} of {{all}}",
        "many times": f"the {of_times} of {{all}}",
    }
    words = f"the {of_two} of {{all}}"
    return Function(_extreme(beats), (_ORDERED, _ORDERED), None, words, idioms, repeats=True)


FUNCTIONS = {
    "min": _choosing(operator.lt, "smaller", "smallest", "earlier", "earliest"),
    "max": _choosing(operator.gt, "larger", "largest", "later", "latest"),
    "abs": Function(
        _absolute,
        (_A_NUMBER,),
        None,
        "the size of {0}, whatever its sign",
        {"difference": "the difference between {0} and {1}"},
    ),
    "ceil": Function(_rounding(math.ceil), (_A_NUMBER,), None, "{0}, rounded up to a whole number"),
    "floor": Function(
        _rounding(math.floor), (_A_NUMBER,), None, "{0}, rounded down to a whole number"
    ),
    "amount": Function(
        _amount, _TWO_NUMBERS, None, "{0} (a percentage is of {1})", {"percentage": "{0} of {1}"}
    ),
    "multiple_of": Function(_multiple_of, _TWO_NUMBERS, TRUTH, "{0} is a whole multiple of {1}"),
    "date_of": Function(_day, (_A_DAY,), DAY, "the day of {0}"),
    "time_of": Function(_time_of, ((MOMENT,),), TIME, "the clock time of {0}"),
    "next_day": Function(lambda day: _day(day) + _ONE_DAY, (_A_DAY,), DAY, "the day after {0}"),
    "next_month": Function(_next_month, (_A_DAY,), DAY, "the first day of the month after {0}"),
    "next_year": Function(
        lambda day: _next_month(_day(day).replace(month=12)),
        (_A_DAY,),
        DAY,
        "the first day of the year after {0}",
    ),
    "day_in_year": Function(
        lambda words, day: day_in(_day(day).year, words),
        ((WORD,), _A_DAY),
        DAY,
        "{0} in the year of {1}",
    ),
    "after": _by_calendar(_shift, _DAY_AND_PERIOD, DAY, "{0} plus {1}"),
    "before": _by_calendar(partial(_shift, sign=-1), _DAY_AND_PERIOD, DAY, "{0} minus {1}"),
    "last_day_of": _by_calendar(
        _last_day_of, _DAY_AND_PERIOD, DAY, "the last day of {1}, starting with {0}"
    ),
    "next_exchange_day": _by_calendar(
        _next_exchange_day, (_A_DAY,), DAY, "the first exchange day after {0}"
    ),
    "is_exchange_day": _by_calendar(
        _is_exchange_day, (_A_DAY,), TRUTH, "{0} falls on an exchange day"
    ),
}
