"""How far each rate of a month lies from what the rules ask, and so the month's risk."""

from fractions import Fraction
from typing import NamedTuple

from fwbrules.measuring.reading.layouts import AUCTION_KINDS
from fwbrules.xetra.measurement.facts import MINIMUM_RATES
from fwbrules.xetra.measurement.months.month import Month

# By the condition that tests it. Its thresholds are the rules min_RATE and reimbursement_RATE.
RATES = {
    "continuous": "continuous_rate",
    "auctions": "auction_rate",
    "opening_auctions": "opening_auction_rate",
    "volatility_interruptions": "volatility_rate",
    "passive_share": "passive_share",
}


class Margin(NamedTuple):
    """A rate against the threshold of one level: the minimum requirements, or the fees."""

    figure: Fraction | None
    threshold: Fraction
    is_missed: bool
    is_spent: bool
    """Whether it holds so far, but not after one more missed auction."""
    room: Fraction
    """The share of its leeway that is left, which makes unlike rates comparable."""


def figures(month: Month) -> dict[str, Fraction | None]:
    rates = {condition: month.rates[name] for condition, name in RATES.items()}
    return {condition: r if isinstance(r, Fraction) else None for condition, r in rates.items()}


def margins(month: Month, *, fees: bool) -> dict[str, Margin]:
    """For each condition that has a threshold."""
    rules = {} if fees else {"continuous": MINIMUM_RATES[month.listing.role]}
    if month.listing.role == "sponsor":
        rules = {c: f"{'reimbursement' if fees else 'min'}_{RATES[c]}" for c in [*RATES][:-1]}
        rules |= {"passive_share": "min_passive_share"} if fees else {}
    verdict = month.fee_reimbursed if fees else month.requirements_met
    needs = month.needed_for_reimbursement if fees else month.needed_for_minimum
    found, measured = {}, figures(month)
    for condition, rule in rules.items():
        if (threshold := month.ask(rule).figure) is None:
            continue
        figure, is_missed, is_spent = measured[condition], condition in verdict.failures, False
        leeway = threshold if condition == "passive_share" else 100 - threshold
        room = Fraction(1) if figure is None else (figure - threshold) / (leeway or 1)
        if condition in AUCTION_KINDS and not is_missed:
            missable = getattr(needs, f"{condition}_missable")
            is_spent = missable == 0 and room < 1 and _has_more(month, condition)
        found[condition] = Margin(figure, threshold, is_missed, is_spent, room)
    return found


def _has_more(month: Month, kind: str) -> bool:
    to_come = month.rest.auctions if month.rest else ()
    return bool(month.remaining_days or set(to_come).intersection(AUCTION_KINDS[kind]))


def risk(month: Month) -> tuple[object, ...]:
    """Sorts first what misses the minimum or may, then the fees; within each, the least room."""
    minimum, fees = (margins(month, fees=each).values() for each in (False, True))
    ranks = [
        month.requirements_met.value is False,
        month.requirements_met.value is None,
        any(each.is_spent for each in minimum),
        month.fee_reimbursed.value is False,
        any(each.is_spent for each in fees),
        True,
    ]
    rank = ranks.index(True)
    at_stake = minimum if any(ranks[:3]) else (*minimum, *fees)
    return rank, sorted(each.room for each in at_stake)
