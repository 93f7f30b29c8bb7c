"""How a measurement is put to a reader, alike in the terminal and on the page."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor

from fwbrules.engine.answer import Answer
from fwbrules.plurals import some
from fwbrules.values.rounding import rounded
from fwbrules.xetra.measurement.months import Month, Needs, Quarter
from fwbrules.xetra.measurement.presenting.tabular import MONTH_VERDICTS, reasons

RATES = ("continuous", "auctions", "opening", "volatility", "passive")
NEEDS = ("continuous %", "may miss auctions", "opening", "volatility", "passive %")
TODAY = ("quoted", "of", "to come", "may lose, for the day", "for the month so far")
_NAMED = 3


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


def by_month(months: Iterable[Month]) -> dict[str, list[Month]]:
    grouped = defaultdict(list)
    for month in months:
        grouped[month.month].append(month)
    return grouped


def heading(months: Sequence[Month]) -> str:
    last, left = max(each.date for each in months), max(each.remaining_days for each in months)
    so_far = f" up to {last}, with {left} exchange day{'s' * (left > 1)} left" if left else ""
    return f"{months[0].month}{so_far} (rates in %)"


def label(month: Month) -> str:
    """The ISIN, with the role if the instrument has a row for each."""
    role = "sponsor" if month.listing.role == "sponsor" else "Market Maker"
    return f"{month.isin} as {role}" if month.role_changes else month.isin


def rates(month: Month) -> list[str]:
    totals = month.totals
    auctions = (totals.auction_rate, totals.opening_auction_rate, totals.volatility_rate)
    return [rate(figure) for figure in (month.continuous_rate, *auctions, month.passive_share)]


def verdict(answer: Answer) -> str:
    return {True: "yes", False: "no"}.get(answer.value, "?" if answer.reason else "")


def rating(answer: Answer) -> str:
    return "?" if answer.reason else answer.value or ""


def finding(month: Month) -> str | None:
    """The conditions that fail: those of the minimum, then any further ones of the fees."""
    minimum = month.requirements_met.failures
    fees = tuple(name for name in month.fee_reimbursed.failures if name not in minimum)
    parts = [
        f"{level} in {', '.join(failures).replace('_', ' ')}"
        for level, failures in (("the minimum", minimum), ("the fee reimbursement", fees))
        if failures
    ]
    return f"{label(month)} misses {'; '.join(parts)}" if parts else None


def firm_verdict(met: bool | None) -> str:
    outcome = {True: "met", False: "not met", None: "undetermined"}[met]
    return f"The firm's duty as Market Maker, in at least one security (§80(1)): {outcome}"


def needs(month: Month) -> Iterator[list[str]]:
    """A row of `NEEDS` for the minimum, and one for the reimbursement if that asks for more."""
    minimum, fees = month.needed_for_minimum, month.needed_for_reimbursement
    levels = {"minimum": minimum} | ({} if fees == minimum else {"fees": fees})
    for level, needed in levels.items():
        if needed != Needs():
            continuous, *counts, to_quote, passive = needed
            missable = ["" if n is None else "lost" if n < 0 else str(n) for n in counts]
            if to_quote:
                missable[-1] = f"needs {to_quote} more"
            yield [label(month), level, _needed(continuous), *missable, _needed(passive)]


def today(month: Month) -> list[str]:
    """A row of `TODAY`. What may be lost is rounded down."""
    day = month.days[-1]
    times = (day.totals.quoting_time, day.totals.effective_trading_time, day.remaining_time)
    missable = (
        "?" if time is None else "lost" if time < 0 else duration(Fraction(floor(time)))
        for time in (day.time_missable, month.time_missable)
    )
    return [label(month), *map(duration, times), *missable]


def _needed(figure: Fraction | None) -> str:
    return "lost" if figure is not None and figure > 100 else share(figure)


def notes(months: Sequence[Month]) -> Iterator[str]:
    """Each reason for an empty verdict, each exclusion and each caveat, once."""
    concerned: dict[str, dict[str, None]] = defaultdict(dict)
    for month in months:
        found = [f"undetermined: {reason}" for reason in reasons(month, MONTH_VERDICTS)]
        found += (f"excused: {excuse}" for excuse in month.excuses)
        found += (f"Caveat, {caveat}" for caveat in month.caveats)
        for note in found:
            concerned[note][month.isin] = None
    everyone = len({month.isin for month in months})
    for note, isins in concerned.items():
        yield note if len(isins) == everyone else f"{note} ({some([*isins], _NAMED)})"


def quarter_notes(quarters: Sequence[Quarter]) -> Iterator[str]:
    if not quarters:
        yield "only a Designated Sponsor has a quarterly rating"
    for each in quarters:
        yield from (f"undetermined: {each.quarter} {text}" for text in reasons(each, ["rating"]))
    caveats = dict.fromkeys(caveat for each in quarters for caveat in each.caveats)
    yield from (f"Caveat, {caveat}" for caveat in caveats)
