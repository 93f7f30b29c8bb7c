"""The thresholds that a book's answers set for the figures, as `solve` finds them."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import ceil, floor
from typing import NamedTuple

from fwbrules.engine.answer import ask
from fwbrules.engine.inference import what_rules_give
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.measuring.terms import QuotingTerms, Settled, settled
from fwbrules.model.bodies import AllOf
from fwbrules.model.obligation import Assessment
from fwbrules.values.kinds import TRUTH
from fwbrules.values.literals import Unknown, Value
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import UNITS, Unit

_OPEN = Unknown("it may have any value")
_RATE = "continuous_rate"
_SHORT_AND_LONG = (3_600, 3_600_000)  # seconds; a minimum is a rate if it is the same share of both


class Threshold(NamedTuple):
    """The least that a figure must be, or the most that it may be, in the unit of its input."""

    number: Fraction
    is_minimum: bool
    is_included: bool
    unit: Unit

    def admits(self, figure: Fraction) -> bool:
        if figure == self.number:
            return self.is_included
        return (figure > self.number) == self.is_minimum

    @property
    def amount(self) -> Fraction:
        """In the base unit, in which 90 % is 0.9 and a minute is 60."""
        return self.number * Fraction(self.unit.scale)

    def least_count(self, whole: Fraction | int) -> int:
        """The smallest whole number that reaches this minimum, as a share of `whole`."""
        exact = self.amount * whole
        return ceil(exact) if self.is_included else floor(exact) + 1


def verdicts_of(rules: Rules, assessment: Assessment) -> list[str]:
    """Those of its answers that say whether the obligation is kept."""
    return [rule for rule in assessment.answers if gives_verdict(rules, rule)]


def gives_verdict(rules: Rules, rule: str) -> bool:
    return TRUTH in what_rules_give(rules.version)[rule] and rules.version.verdict(rule) != "none"


def threshold(
    rules: Rules, terms: QuotingTerms, rule: str, name: str, /, **known: Value
) -> Threshold | None:
    """Where the input `name` alone makes a yes/no rule fail, whatever the figures not `known`."""
    if rule not in rules or name not in rules.inputs(rule):
        return None
    others = dict.fromkeys(terms.obligation.filled - terms.inputs.keys(), _OPEN)
    return _solved(rules, rule, name, settled(rules, rule, {**terms.inputs, **others, **known}))


@lru_cache(maxsize=1024)
def _solved(rules: Rules, rule: str, name: str, inputs: Settled) -> Threshold | None:
    complies = rules[rule].verdict != "breach"
    try:
        ranges = rules.solve(rule, name, complies, **{n: v for n, v in inputs if n != name})
    except Error:
        return None
    # With the other figures open, the rule is undetermined wherever this one does not fail it.
    parts = sorted(
        (*ranges, *ranges.undetermined), key=lambda part: (part.lowest is not None, part.lowest)
    )
    if not parts:
        return None
    low, high, unit = parts[0], parts[-1], rules.inputs(rule)[name].units[0]
    if low.lowest is not None and low.lowest_set_by:
        return Threshold(Fraction(low.lowest), True, low.includes_lowest, unit)
    if high.highest is not None and high.highest_set_by:
        return Threshold(Fraction(high.highest), False, high.includes_highest, unit)
    return None


def waiver(rules: Rules, terms: QuotingTerms, rule: str) -> str | None:
    """The rule by which this one holds whatever the figures, if that is so."""
    body = rules[rule].body if rule in rules else None
    if not isinstance(body, AllOf) or body.unless is None or body.unless.text not in rules:
        return None
    return body.unless.text if ask(rules, body.unless.text, terms.inputs).value is True else None


def minimum_rate(rules: Rules, terms: QuotingTerms, assessment: Assessment) -> Fraction | None:
    """The `continuous_rate`, in per cent, below which a day or a month is not kept."""
    names = [name for name, feed in assessment.inputs.items() if feed.name == _RATE]
    names = [name for name in names if assessment.inputs[name].aggregate != "sum"]
    found = []
    for rule in verdicts_of(rules, assessment) if names else ():
        if waiver(rules, terms, rule):
            found.append(Fraction(0))
        limits = (threshold(rules, terms, rule, name) for name in names)
        found += (100 * each.amount for each in limits if each and each.is_minimum)
    return max(found, default=None)


def minimum_pooled_rate(
    rules: Rules, terms: QuotingTerms, assessment: Assessment
) -> Fraction | None:
    """The share of all the time measured, in per cent, for which a verdict asks a valid quote."""
    hours = assessment.given_total("effective_trading_time")
    found = []
    for rule, name in product(
        verdicts_of(rules, assessment), assessment.given_total("quoting_time")
    ):
        rates = set()
        for seconds in _SHORT_AND_LONG:
            known = dict.fromkeys(hours, Quantity.of(Fraction(seconds), UNITS["s"]))
            limit = threshold(rules, terms, rule, name, **known)
            rates.add(100 * limit.amount / seconds if limit and limit.is_minimum else None)
        if len(rates) == 1 and (rate := rates.pop()) is not None:
            found.append(rate)
    return max(found, default=None)


def daily_minimum_rate(rules: Rules, terms: QuotingTerms) -> Fraction | None:
    """A day for which the obligation sets none is held to the month's."""
    for assessment in (terms.obligation.day, terms.obligation.month):
        if (minimum := minimum_rate(rules, terms, assessment)) is not None:
            return minimum
        if (minimum := minimum_pooled_rate(rules, terms, assessment)) is not None:
            return minimum
    return None


def time_missable(
    minimum: Fraction,
    quoted: Fraction,
    measured: Fraction,
    to_come: Fraction,
    earlier_rates: Sequence[Fraction] = (),
) -> Fraction:
    """The seconds that a day may yet lose, for the mean of it and earlier days to reach `minimum`.

    >>> time_missable(*map(Fraction, (90, 95, 100, 100)))
    Fraction(15, 1)
    """
    rate = minimum * (len(earlier_rates) + 1) - sum(earlier_rates)
    lacking = rate / 100 * (measured + to_come) - quoted
    return to_come - max(lacking, Fraction(0))
