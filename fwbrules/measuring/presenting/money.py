"""The answers that are amounts of money, added up over instruments and months."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fwbrules.engine.answer import Answer
from fwbrules.engine.inference import what_rules_give
from fwbrules.measuring.gaps import DAYS_MISSING
from fwbrules.measuring.periods import Month
from fwbrules.values.numbers import rounded
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import Unit

_CURRENCY_CODE = re.compile("[A-Z]{3}")
_TRADING_CURRENCY = "currency units"


def is_money(unit: Unit) -> bool:
    return unit.symbol == _TRADING_CURRENCY or bool(_CURRENCY_CODE.fullmatch(unit.symbol))


def money_answers(months: Sequence[Month]) -> dict[str, str]:
    """By rule, the title of each answer of a month or of a day that may be an amount of money."""
    found = {}
    for month in {(each.rules.version, each.obligation): each for each in months}.values():
        rules, gives = month.rules, what_rules_give(month.rules.version)
        for rule in (*month.obligation.month.asked, *month.obligation.day.asked):
            if rule in rules and any(isinstance(k, Unit) and is_money(k) for k in gives[rule]):
                found[rule] = rules[rule].title
    return found


def _answers(month: Month, rule: str) -> Iterator[Answer]:
    if rule in month.answers:
        yield month.answers[rule]
        return
    yield from (day.answers[rule] for day in month.days if rule in day.assessment.asked)
    lacks_days = any(gap.code == DAYS_MISSING for gap in month.open_gaps)
    if lacks_days and rule in month.obligation.day.asked:
        yield from (Answer(reason="not measured") for _ in month.coverage.missing)


class MoneyTotal(NamedTuple):
    """The exact sum in each currency, rounded once, and how many amounts are not in it."""

    amount: str
    undetermined: int

    @property
    def lacking(self) -> str:
        return f"+ {self.undetermined:,} undetermined" if self.undetermined else ""

    def __str__(self) -> str:
        return f"{self.amount} {self.lacking}".strip()


def total(months: Sequence[Month], rule: str) -> MoneyTotal:
    sums: dict[str, Fraction] = defaultdict(Fraction)
    undetermined = 0
    for month in months:
        for answer in _answers(month, rule):
            if answer.reason:
                undetermined += 1
            elif isinstance(amount := answer.exact, Quantity):
                currency = amount.unit.symbol
                if currency == _TRADING_CURRENCY:
                    currency = month.listing.currency or currency
                sums[currency] += Fraction(amount.number)
    parts = [f"{rounded(exact, 2):,} {currency}".strip() for currency, exact in sums.items()]
    return MoneyTotal(" + ".join(parts) or "–", undetermined)
