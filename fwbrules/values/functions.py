"""The functions of a formula. Each raises `Mismatch` for values that it cannot take."""

import math
import operator
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from fwbrules.values import numbers
from fwbrules.values.calendar import Calendar
from fwbrules.values.literals import Value
from fwbrules.values.operations import mismatch, multiply, negate, ordering
from fwbrules.values.period import Period, add_months
from fwbrules.values.quantity import Mismatch, Quantity, shared_unit

_DAY = timedelta(days=1)


def _extreme(beats: Callable[[Any, Any], bool]) -> Callable[..., Value]:
    values_beat = ordering(beats)

    def pick(best: Value, *others: Value) -> Value:
        for other in others:
            if type(best) is Quantity and type(other) is Quantity:
                unit = best.unit if best.unit is other.unit else shared_unit(best, other)
                best = other if beats(other.amount, best.amount) else best
                best = best if best.unit is unit else Quantity(best.amount, unit)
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
    if not isinstance(period, Period):
        raise mismatch("count days by", period)
    count, unit = period.base
    if unit == "exchange day":
        return required_calendar(calendar).shift(_day(day), sign * count)
    if unit == "day":
        return _day(day) + _DAY * sign * count
    try:
        return add_months(_day(day), sign * count)
    except ValueError:
        raise OverflowError from None


def _last_day_of(calendar: Calendar | None, first_day: Value, period: Value) -> date:
    """The end of a period that starts with the beginning of a day (BGB §§187(2), 188(2), (3))."""
    first = _day(first_day)
    if isinstance(period, Period) and period.base[1] == "month":
        end = _shift(calendar, first, period)
        return end - _DAY if end.day == first.day else end
    return _shift(calendar, first - _DAY, period)


class Function(NamedTuple):
    call: Callable[..., Value]
    arguments: int | None
    """How many it takes; None for two or more."""
    takes_calendar: bool = False


FUNCTIONS = {
    "min": Function(_extreme(operator.lt), None),
    "max": Function(_extreme(operator.gt), None),
    "abs": Function(_absolute, 1),
    "ceil": Function(_rounding(math.ceil), 1),
    "floor": Function(_rounding(math.floor), 1),
    "amount": Function(_amount, 2),
    "multiple_of": Function(_multiple_of, 2),
    "date_of": Function(_day, 1),
    "time_of": Function(_time_of, 1),
    "next_day": Function(lambda day: _day(day) + _DAY, 1),
    "after": Function(_shift, 2, True),
    "before": Function(lambda calendar, day, period: _shift(calendar, day, period, -1), 2, True),
    "last_day_of": Function(_last_day_of, 2, True),
    "next_exchange_day": Function(
        lambda cal, day: required_calendar(cal).shift(_day(day), 1), 1, True
    ),
    "is_exchange_day": Function(
        lambda cal, day: required_calendar(cal).is_open(_day(day)), 1, True
    ),
}
