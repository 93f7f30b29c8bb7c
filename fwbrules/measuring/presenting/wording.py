"""How a measurement is put to a reader, alike in the terminal and on the page."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor
from typing import NamedTuple

from fwbrules.engine.answer import Answer
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.inference import what_rules_give
from fwbrules.measuring.assessing import Measured
from fwbrules.measuring.gaps import DAYS_MISSING, LOG_ENDS_EARLY, STALE_LIMITS
from fwbrules.measuring.needs import Margin, margins, risk, tests_of
from fwbrules.measuring.periods import Day, Month
from fwbrules.measuring.presenting.money import money_answers, total
from fwbrules.measuring.resolution import SECOND
from fwbrules.measuring.thresholds import waiver
from fwbrules.model.obligation import MONTH_FIGURES
from fwbrules.plurals import counted
from fwbrules.prose.terms import title_of
from fwbrules.prose.voice import Voice
from fwbrules.values.functions import MONTHS
from fwbrules.values.literals import Unknown
from fwbrules.values.numbers import number_text, rounded
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import UNITS

MET = "requirements_met"
"""Stands for the days' verdicts in a month that has none of its own."""
FEW = 3
"""How many instruments or days a sentence names."""
_SHORT_NAME = 24
_TIME = (("s", 1),)
_TRUTHS = {True: "yes", False: "no"}


def rate(figure: Fraction | None, decimals: int = 2) -> str:
    """Rounded down, so that a rate which misses its minimum never seems to reach it.

    >>> rate(Fraction("89.999"))
    '89.99'
    """
    return "" if figure is None else str(rounded(figure, decimals, floor))


def share(figure: Fraction | None, decimals: int = 2) -> str:
    """Rounded up, for figures of which less is better."""
    return "" if figure is None else str(rounded(figure, decimals, ceil))


def duration(seconds: Fraction | None) -> str:
    if seconds is None:
        return ""
    whole = round(seconds)
    return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


def tally(held: int | None, quoted: int | None) -> str:
    return "?" if held is None else f"{'?' if quoted is None else quoted}/{held}"


def plain(name: str) -> str:
    return name.replace("_", " ")


def short_name(period: Measured) -> str:
    """The instrument's name, cut to fit into a table."""
    name = period.listing.name or ""
    return name if len(name) <= _SHORT_NAME else f"{name[: _SHORT_NAME - 1]}…"


def label(period: Measured, *, short: bool = False) -> str:
    """The instrument's ISIN, and its name if it has one."""
    name = short_name(period) if short else period.listing.name
    return f"{period.isin} ({name})" if name else period.isin


def title(period: Measured, name: str) -> str:
    """That of a rule or an input, for a reader who knows no identifier."""
    if name in period.assessment.inputs:
        return title_of(period.declared(name))
    return period.rules[name].title if name in period.rules else plain(name)


def condition_title(period: Measured, rule: str, condition: str) -> str:
    return period.rules.book.choice_titles.get(rule, {}).get(condition) or plain(condition)


voice_of = lru_cache(maxsize=4)(Voice)


def sections(months: Iterable[Month]) -> list[list[Month]]:
    """Those of each month and obligation. Within each, those at risk come first."""
    grouped = defaultdict(list)
    for month in months:
        grouped[month.month, month.obligation.id].append(month)
    ordered = sorted(grouped.values(), key=lambda each: (each[0].month, _place(each[0])))
    return [sorted(each, key=risk) for each in ordered]


def _place(month: Month) -> int:
    return list(month.rules.obligations).index(month.obligation.id)


def heading(months: Sequence[Month], legend: str) -> str:
    return f"{months[0].obligation.title}, {months[0].month}{_so_far(months)} ({legend})"


def month_in_words(months: Sequence[Month]) -> str:
    """Their calendar month, in words."""
    day = months[0].date
    return f"{MONTHS[day.month - 1]} {day.year}{_so_far(months)}"


def _so_far(months: Sequence[Month]) -> str:
    last, left = max(each.date for each in months), max(each.remaining_days for each in months)
    return f" up to {last}, with {counted(left, 'exchange day')} left" if left else ""


def span(months: Sequence[Month]) -> str:
    """The first and the last of their calendar months."""
    names = [month.month for month in months]
    return " to ".join(dict.fromkeys((min(names), max(names))))


def shown(period: Measured) -> dict[str, str]:
    """The answers and inputs that a reader sees of a period, each with its heading."""
    assessment, headings = period.assessment, period.obligation.headings
    own = [*assessment.asked, *assessment.inputs]
    found = {name: text for name, text in headings.items() if name in own}
    if not headings:
        found = {name: plain(name) for name in own}
    if isinstance(period, Month) and not period.verdicts:
        is_judged = any(day.verdicts for day in period.days)
        found = {**({MET: "met every day"} if is_judged else {}), **found}
        found = found if assessment.inputs else {**found, "continuous_rate": "mean rate"}
    return found


def answer_of(period: Measured, name: str) -> Answer | None:
    """The answer that is shown under a name; None if that is a figure."""
    if name == MET and isinstance(period, Month):
        return period.requirements_met
    return period.answers.get(name)


def cell(period: Measured, name: str) -> str:
    """One of the things `shown`. A number is rounded towards the worse side."""
    if (answer := answer_of(period, name)) is not None:
        if answer.reason:
            return "?"
        if name in period.verdicts and waiver(period.rules, period.terms, name):
            return "waived"
        value = None if answer.value is None else answer.exact
    elif name in period.inputs:
        feed = period.assessment.inputs[name]
        is_measured = feed.name not in MONTH_FIGURES or period.figure(feed.name) is not None
        value = period.inputs[name] if is_measured else None
    else:
        return rate(period.continuous_rate)
    if isinstance(value, bool):
        return _TRUTHS[value]
    if isinstance(value, Quantity):
        return _number(value, _is_better_lower(period, name))
    return "" if value is None or answer is None else answer.text


def with_unit(period: Measured, name: str) -> str:
    """The cell of an input, where no heading says that it is in per cent."""
    text, value = cell(period, name), period.inputs[name]
    if isinstance(value, Unknown):
        return "?"
    is_rate = isinstance(value, Quantity) and value.unit.symbol == "%"
    return f"{text} %" if text and is_rate else text


def is_detail(month: Month, name: str) -> bool:
    """A rate that a rule works out and no verdict reads. A page has no room for it."""
    if name not in month.answers or UNITS["%"] not in what_rules_give(month.rules.version)[name]:
        return False
    return not any(name in month.rules.dependencies(rule) for rule in month.verdicts)


def gaps_in_quoting(day: Day) -> list[Caveat]:
    """The gaps in the data that leave the day's presence in doubt."""
    return [
        gap for gap in day.open_gaps if gap.code in (DAYS_MISSING, LOG_ENDS_EARLY, STALE_LIMITS)
    ]


def _number(quantity: Quantity, is_better_lower: bool) -> str:
    """A rate in per cent and a count are bare, as the headings say what they are."""
    number, unit = Fraction(quantity.number), quantity.unit
    if unit.dimension == _TIME:
        return duration(Fraction(quantity.amount))
    if number.denominator == 1 and not unit.dimension and unit.kind != "ratio":
        return str(number)
    text = share(number) if is_better_lower else rate(number)
    return text if unit.symbol in ("%", "") or unit.kind == "shares" else f"{text} {unit.symbol}"


def _is_better_lower(period: Measured, name: str) -> bool:
    """So is a spread, and whatever is worked out from one."""
    feeds = period.assessment.inputs
    read = [name] if name in feeds else period.rules.inputs(name)
    return any(each in feeds and feeds[each].name.startswith("spread_") for each in read)


def level(period: Measured, rule: str) -> str:
    """What a yes/no answer's thresholds are for, in a word or two."""
    if rule in period.verdicts[:1]:
        return "minimum"
    return period.obligation.headings.get(rule) or plain(rule)


def first_margins(period: Measured) -> dict[str, Margin]:
    """For each input, that of the first answer which has a threshold for it."""
    found: dict[str, Margin] = {}
    for rule in tests_of(period):
        found = margins(period, rule) | found
    return found


def threshold_text(margin: Margin) -> str:
    """Its bare number, or a time as the cells have it."""
    threshold = margin.threshold
    if threshold.unit.dimension == _TIME:
        return duration(Fraction((ceil if threshold.is_minimum else floor)(threshold.amount)))
    return number_text(threshold.number)


def limit(margin: Margin) -> str:
    number = threshold_text(margin)
    return number if margin.threshold.is_minimum else f"max {number}"


def demand(margin: Margin) -> str:
    """Such as: at least 90 %."""
    threshold = margin.threshold
    if threshold.is_included:
        bound = "at least" if threshold.is_minimum else "at most"
    else:
        bound = "above" if threshold.is_minimum else "below"
    symbol = "" if threshold.unit.dimension == _TIME else threshold.unit.symbol
    return f"{bound} {threshold_text(margin)} {symbol}".strip()


class Counts(NamedTuple):
    """How many instruments comply with a yes/no answer, how many do not, and how many may."""

    yes: int
    no: int
    undetermined: int


def complies(answer: Answer) -> bool | None:
    """Its verdict, or for an incentive, which has none, whether it is earned."""
    return answer.exact is True if answer.passed is None and not answer.reason else answer.passed


def counted_answers(months: Sequence[Month]) -> dict[str, str]:
    """The yes/no answers of one section, each with a heading under which a yes is good."""
    first, found = months[0], {}
    for name, text in shown(first).items():
        if name == MET:
            found[name] = text
        elif name in tests_of(first):
            is_breach = first.rules.version.verdict(name) == "breach"
            found[name] = f"free of {text}" if is_breach else text
    return found


def counts(months: Sequence[Month], name: str) -> Counts:
    answers = [answer for month in months if (answer := answer_of(month, name)) is not None]
    found = Counter(complies(each) for each in answers if each.reason or each.value is not None)
    return Counts(found[True], found[False], found[None])


def headline(months: Sequence[Month]) -> str:
    """For each yes/no answer its three counts, and for each answer in money its total."""
    parts = []
    for name, text in counted_answers(months).items():
        yes, no, undetermined = counts(months, name)
        parts.append(f"{text}: {yes} yes, {no} no, {undetermined} undetermined")
    is_unfinished = any(month.remaining_days or month.rest for month in months)
    start = "So far, of" if is_unfinished else "Of"
    sentences = (
        [f"{start} {counted(len(months), 'instrument')}, {'; '.join(parts)}."] if parts else []
    )
    for rule, what in money_answers(months).items():
        sentences.append(f"{what}, in all: {total(months, rule)}.")
    return " ".join(sentences)


def causes(months: Sequence[Month]) -> dict[str, str]:
    """Those for which any of the months has lost time, each with its heading."""
    lost = Counter[str]()
    for month in months:
        lost.update(month.totals.lost or {})
    titles = months[0].rules.book.choice_titles.get(months[0].terms.quote_rule, {})
    return {cause: titles.get(cause) or plain(cause) for cause, time in lost.items() if time}


def lost(month: Month, causes: Iterable[str]) -> list[str]:
    """The time lost for each cause, and the worst day; nothing if no time is known to be lost."""
    found = month.totals.lost or {}
    times = [duration(Fraction(found[c], SECOND)) if found.get(c) else "" for c in causes]
    return [*times, str(worst_day(month))] if any(times) else []


def worst_day(month: Month) -> date:
    return max(month.days, key=lambda day: sum((day.totals.lost or {}).values())).date


def why_command(months: Sequence[Month], command: Sequence[str]) -> str:
    """`command` names the inputs."""
    month = next((each for each in months if any((each.totals.lost or {}).values())), months[0])
    return shlex.join([*command, "--why", month.isin, str(worst_day(month))])
