"""How a month stands against the thresholds of an answer, and what the rest of it must bring."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from fwbrules.measuring.assessing import AUCTION_RATES, Measured
from fwbrules.measuring.periods import Month
from fwbrules.measuring.thresholds import Threshold, gives_verdict, threshold, waiver
from fwbrules.measuring.timetable import AUCTION_KINDS, timetable_of
from fwbrules.model.bodies import AllOf
from fwbrules.model.obligation import Feed
from fwbrules.values.quantity import Quantity

Needs = dict[str, Fraction | int | None]
"""By the name of its column. A rate above 100, or a count below 0, can no longer be reached."""

_INTERRUPTIONS = "volatility_interruptions"


class Margin(NamedTuple):
    """An input against the threshold that one answer sets for it, both in the input's unit."""

    figure: Fraction | None
    threshold: Threshold
    conditions: tuple[str, ...]
    """Those of the answer that read it."""
    is_missed: bool
    is_spent: bool
    """Whether it holds so far, but not after one more missed auction."""
    room: Fraction
    """The share of its leeway that is left, which makes unlike figures comparable."""


def tests_of(period: Measured) -> list[str]:
    """The yes/no answers that set thresholds: its verdicts, and then its incentives."""
    assessment = period.assessment
    verdicts = (rule for rule in assessment.answers if gives_verdict(period.rules, rule))
    return [*verdicts, *assessment.incentives]


def input_figure(period: Measured, name: str) -> Fraction | None:
    """The number that an input is given, in its own unit."""
    value = period.inputs[name]
    return Fraction(value.number) if isinstance(value, Quantity) else None


def margins(period: Measured, rule: str) -> dict[str, Margin]:
    """For each input for which the answer has a threshold."""
    found = {}
    needed = needs(period, rule) if isinstance(period, Month) else {}
    # The hours are not the firm's doing. With them known, a pooled rate sets a time to be quoted.
    hours = {n: period.inputs[n] for n in period.assessment.given_total("effective_trading_time")}
    for name, feed in period.assessment.inputs.items():
        if (limit := threshold(period.rules, period.terms, rule, name, **hours)) is None:
            continue
        figure = input_figure(period, name)
        is_missed = figure is not None and not limit.admits(figure)
        room = _room(figure, limit)
        kind = _auction_kind(feed)
        is_spent = (
            isinstance(period, Month)
            and kind is not None
            and needed.get(f"{kind}_missable") == 0
            and 0 <= room < 1
            and _has_more(period, kind)
        )
        found[name] = Margin(figure, limit, _readers(period, rule, name), is_missed, is_spent, room)
    return found


def _room(figure: Fraction | None, limit: Threshold) -> Fraction:
    """A high minimum rate has its leeway up to the whole, and any other figure its own size."""
    if figure is None:
        return Fraction(1)
    leeway = limit.number
    if limit.is_minimum and limit.unit.kind == "ratio" and 2 * limit.amount >= 1:
        leeway = (1 - limit.amount) / Fraction(limit.unit.scale)
    distance = figure - limit.number if limit.is_minimum else limit.number - figure
    return distance / (leeway or 1)


def _readers(period: Measured, rule: str, name: str) -> tuple[str, ...]:
    rules = period.rules
    if not isinstance(body := rules[rule].body, AllOf):
        return ()
    return tuple(
        condition.name
        for condition in body.conditions
        if any(
            read == name or (read in rules and name in rules.inputs(read))
            for read in condition.formula.names
        )
    )


def _auction_kind(feed: Feed) -> str | None:
    return AUCTION_RATES.get(feed.name) if feed.aggregate is None else None


def _has_more(month: Month, kind: str) -> bool:
    to_come = month.rest.auctions if month.rest else ()
    return bool(month.remaining_days or set(to_come).intersection(AUCTION_KINDS[kind]))


def risk(month: Month) -> tuple[object, ...]:
    """Sorts first what fails a verdict or may, then the incentives; within each, the least room."""
    incentives = month.assessment.incentives
    required, further = (
        [each for rule in rules for each in margins(month, rule).values()]
        for rules in (month.verdicts, incentives)
    )
    ranks = [
        month.requirements_met.passed is False,
        month.requirements_met.reason is not None,
        any(each.is_spent for each in required),
        any(month.answers[rule].value is False for rule in incentives),
        any(each.is_spent for each in further),
        True,
    ]
    at_stake = required if any(ranks[:3]) else required + further
    return ranks.index(True), sorted(each.room for each in at_stake)


def columns_of_needs(name: str, feed: Feed) -> dict[str, type]:
    """What can be said to be needed of one of a month's inputs, with the type of each."""
    if kind := _auction_kind(feed):
        if kind == _INTERRUPTIONS:
            return {f"{kind}_missable": int, f"{kind}_needed": int}
        return {f"{kind}_missable": int}
    if feed.aggregate == "count":
        return {f"{name}_needed": int, f"{name}_missable": int}
    return {f"{name}_needed": Fraction} if feed.aggregate else {}


def needs(month: Month, rule: str) -> Needs:
    """What the rest of an unfinished month must bring for one of its yes/no answers."""
    if not (month.remaining_days or month.rest) or waiver(month.rules, month.terms, rule):
        return {}
    found: Needs = {}
    for name, feed in month.assessment.inputs.items():
        if columns := columns_of_needs(name, feed):
            limit = threshold(month.rules, month.terms, rule, name)
            if limit and limit.is_minimum:
                found.update(zip(columns, _needed(month, name, feed, limit), strict=False))
    return found


def _needed(
    month: Month, name: str, feed: Feed, limit: Threshold
) -> Iterator[Fraction | int | None]:
    """The cells of `columns_of_needs`, as far as they are known."""
    if (kind := _auction_kind(feed)) == _INTERRUPTIONS:
        yield from _interruptions(month, limit)
    elif kind:
        yield _missable(month, kind, limit)
    elif (figure := input_figure(month, name)) is None:
        if feed.name == "continuous_rate" and month.totals.quoting_ns == 0:
            yield _mean_needed(month, feed, limit)  # no time has been measured yet
    elif feed.aggregate == "count":
        needed = max(0, limit.least_count(1) - int(figure))
        yield from (needed, month.days_open(feed.name) - needed)
    elif feed.aggregate == "sum":
        yield max(Fraction(0), limit.number - figure)
    else:
        yield _mean_needed(month, feed, limit)


def _mean_needed(month: Month, feed: Feed, limit: Threshold) -> Fraction | None:
    """The mean that the remaining days must reach. The rest of today counts for the time quoted."""
    daily = [Fraction(each.amount) for each in month.daily(feed.name) if isinstance(each, Quantity)]
    days, left = len(daily) + month.remaining_days, Fraction(month.remaining_days)
    if feed.name == "continuous_rate" and (to_come := month.remaining_time):
        so_far = month.days[-1].totals.effective_trading_time
        part = to_come / (to_come + so_far)
        left += part
        if so_far:
            daily[-1] *= 1 - part
        else:
            days += 1
    if not left:
        return None
    return max(Fraction(0), (limit.amount * days - sum(daily)) / left) / Fraction(limit.unit.scale)


def _missable(month: Month, kind: str, limit: Threshold) -> int | None:
    (held, quoted), phases = month.totals.counts(kind), AUCTION_KINDS[kind]
    if held is None or quoted is None:
        return None
    a_day = timetable_of(month.rules).auctions_a_day(month.terms, phases)
    if a_day is None:  # without a timetable, as many as there have been
        a_day = max(day.totals.counts(kind)[0] or 0 for day in month.days)
    coming = month.remaining_days * a_day
    coming += sum(phase in phases for phase in month.rest.auctions) if month.rest else 0
    return min(coming, quoted + coming - limit.least_count(held + coming))


def _interruptions(month: Month, limit: Threshold) -> tuple[int | None, int | None]:
    """How many may be missed, and how many must be quoted. Nobody knows how many will come."""
    (held, quoted), share = month.totals.counts(_INTERRUPTIONS), limit.amount
    if not share or held is None or quoted is None:
        return None, None
    if (shortfall := share * held - quoted) <= 0:
        return floor(-shortfall / share), 0
    return 0, ceil(shortfall / (1 - share)) if share < 1 else None
