"""How a measurement is put to a reader, alike in the terminal and on the page."""

import shlex
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from math import ceil, floor

from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book
from fwbrules.measuring.resolution import SECOND
from fwbrules.plurals import some
from fwbrules.prose.document import Block, Grid, Heading, Inline, Items, Styled
from fwbrules.release import __version__
from fwbrules.values.literals import Unknown
from fwbrules.values.numbers import number_text, rounded
from fwbrules.xetra.measurement.facts import Day
from fwbrules.xetra.measurement.measurement import Measurement
from fwbrules.xetra.measurement.months import Month, Needs, Quarter
from fwbrules.xetra.measurement.months.margins import figures, margins, risk
from fwbrules.xetra.measurement.tabular import MONTH_VERDICTS, reasons

RATES = ("continuous", "auctions", "opening", "volatility", "passive")
_NEEDS = ("continuous %", "may miss auctions", "opening", "volatility", "passive %")
_TODAY = ("quoted", "of", "to come", "may lose, for the day", "for the month so far")
LOST = ("no quote", "too wide", "too small", "other", "worst day")
_LEVELS = {False: "the minimum", True: "the fee reimbursement"}
_WAIVERS = ("requirements_waived", "reimbursement_waived")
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
    """Within each, those at risk come first."""
    grouped = defaultdict(list)
    for month in sorted(months, key=lambda month: (month.month, risk(month))):
        grouped[month.month].append(month)
    return grouped


def heading(months: Sequence[Month], legend: str) -> str:
    last, left = max(each.date for each in months), max(each.remaining_days for each in months)
    so_far = f" up to {last}, with {left} exchange day{'s' * (left > 1)} left" if left else ""
    return f"{months[0].month}{so_far} ({legend})"


def label(month: Month) -> str:
    """The ISIN, with the role unless that is the sponsor's throughout."""
    if month.listing.role == "market_maker":
        return f"{month.isin} as Market Maker"
    return month.isin + " as sponsor" * month.role_changes


def rates(month: Month) -> list[str]:
    return [rate(figure) for figure in figures(month).values()]


def rated(month: Month) -> list[str]:
    """The two figures behind the rating."""
    return [rate(month.aqtb.figure), share(month.atwsbs.figure)]


def verdicts(month: Month) -> list[str]:
    """The minimum requirements, the fees and the rating."""
    met, fees = (
        {True: "yes", False: "no"}.get(answer.value, "?" if answer.reason else "")
        for answer in (month.requirements_met, month.fee_reimbursed)
    )
    is_waived = month.judged_as_sponsor(_WAIVERS[0]).value
    return ["waived" if is_waived else met, fees, rating(month.rating)]


def rating(answer: Answer) -> str:
    return "?" if answer.reason else answer.value or ""


def finding(month: Month, *, with_rates: bool = True) -> str:
    """What is missed or at its limit: for the minimum, then anything further for the fees."""
    parts, said = [], set[str]()
    for fees, level in _LEVELS.items():
        verdict = month.fee_reimbursed if fees else month.requirements_met
        found, missed = margins(month, fees=fees), []
        for name in (name for name in verdict.failures if name not in said):
            missed.append(name.replace("_", " "))
            if with_rates and (each := found.get(name)) and each.figure is not None:
                missed[-1] += f" ({rate(each.figure)} %, needs {number_text(each.threshold)})"
        spent = [name for name, each in found.items() if each.is_spent and name not in said]
        said.update(verdict.failures, spent)
        parts += [f"misses {level} in {', '.join(missed)}"] * bool(missed)
        parts += (f"may miss no further {n[:-1].replace('_', ' ')} for {level}" for n in spent)
    return "; ".join(parts)


def waivers(months: Sequence[Month]) -> Iterator[str]:
    concerned = defaultdict(list)
    for month in months:
        for rule in (rule for rule in _WAIVERS if month.judged_as_sponsor(rule).value):
            text = month.rules[rule]
            line = f"Waiver: {text.title} [{text.citation}]. {text.note or ''}"
            concerned[line.strip()].append(month.isin)
    for line, isins in concerned.items():
        yield line if len(isins) == len(months) else f"{line} ({some(isins, _NAMED)})"


def suppositions(book: Book, days: Sequence[Day] = ()) -> Iterator[str]:
    """What stands above the figures if they are not those under the rules in force."""
    for draft in (change for change in book.changes if change.draft):
        yield (
            f"What-if: measured under the draft “{draft.source.title}” ({draft.place.file}), "
            "which is not in force."
        )
        rules = max(days, key=lambda day: day.date).rules if days else None
        if rules and not (
            draft.is_known(rules.known_on) and draft.effective.start(rules.events) <= rules.on
        ):
            yield "It does not apply on these days, so it moves no figure."
            continue
        supplied = defaultdict(set)
        for listing, rules in {day.listing: day.rules for day in days}.items():
            for name in (n for n, v in listing.inputs.items() if not isinstance(v, Unknown)):
                if name in rules and draft.rules.keys() & {name, *rules.dependencies(name)}:
                    supplied[name].add(listing.isin)
        for name, isins in supplied.items():
            who = some(sorted(isins), _NAMED)
            yield f"The draft does not move {name} where the instrument file supplies it: {who}."


def of_the_firm(months: Sequence[Month], *measured: Measurement) -> Iterator[Inline]:
    """A month's waivers, and the verdict on the firm as Market Maker under each measurement."""
    yield from (Styled(line, "warning") for line in waivers(months))
    words = {True: "met", False: "not met", None: "undetermined"}
    if (name := months[0].month) in measured[-1].market_maker_firm:
        outcomes = dict.fromkeys(words[each.market_maker_firm[name]] for each in measured)
        duty = "The firm's duty as Market Maker, in at least one security (§80(1))"
        yield f"{duty}: {' → '.join(outcomes)}"


def lost(month: Month) -> list[str]:
    """A row of `LOST`, which is empty if nothing is known to be lost."""
    times = [duration(Fraction(ns, SECOND)) if ns else "" for ns in month.totals.lost or ()]
    return [*times, str(worst_day(month))] if any(times) else []


def worst_day(month: Month) -> date:
    return max(month.days, key=lambda day: sum(day.totals.lost or ())).date


def why_command(months: Sequence[Month], command: Sequence[str]) -> str:
    """`command` names the inputs."""
    month = next(filter(lost, months), months[0])
    return shlex.join([*command, "--why", month.isin, str(worst_day(month))])


def outlook(months: Sequence[Month], *, only_today: bool = False) -> Iterator[Block]:
    """What the rest of the month, and of an unfinished day, must bring."""
    needed = [row for month in months if not only_today for row in needs(month)]
    today = [_today(month) for month in months if month.rest]
    for title, header, rows in (
        ("Still needed", ["for", *_NEEDS], needed),
        ("Today so far, against the minimum rate in continuous trading", _TODAY, today),
    ):
        cells: list[list[Inline]] = [
            [Styled(c, "bad") if c == "lost" else c for c in r] for r in rows
        ]
        if rows:
            yield from (Heading(3, title), Grid(["isin", *header], cells, right=len(_NEEDS)))


def needs(month: Month) -> Iterator[list[str]]:
    """A row for the minimum, and one for the reimbursement if that asks for more."""
    minimum, fees = month.needed_for_minimum, month.needed_for_reimbursement
    levels = {"minimum": minimum} | ({} if fees == minimum else {"fees": fees})
    for level, needed in levels.items():
        if needed != Needs():
            continuous, *counts, to_quote, passive = needed
            missable = ["" if n is None else "lost" if n < 0 else str(n) for n in counts]
            if to_quote:
                missable[-1] = f"needs {to_quote} more"
            yield [label(month), level, _needed(continuous), *missable, _needed(passive)]


def _today(month: Month) -> list[str]:
    """What may be lost is rounded down."""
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


def closing(*measured: Measurement) -> Iterator[Block]:
    """The end of a page: its notes, and what it rests on."""
    warnings = dict.fromkeys(f"warning: {text}" for each in measured for text in each.warnings)
    if listed := [*notes([month for each in measured for month in each.months]), *warnings]:
        yield from (Heading(2, "Notes"), Items(listed))
    prints = (", ".join(dict.fromkeys(day.fingerprint for day in each.days)) for each in measured)
    yield Styled(
        f"Measured by fwbrules {__version__} under the book “{measured[0].book.title}”, "
        f"fingerprint {' → '.join(prints)}. The exchange does not publish its algorithm; "
        "these figures rest on a reading of its guide.",
        "small",
    )


def quarter_notes(quarters: Sequence[Quarter]) -> Iterator[str]:
    if not quarters:
        yield "only a Designated Sponsor has a quarterly rating"
    for each in quarters:
        yield from (f"undetermined: {each.quarter} {text}" for text in reasons(each, ["rating"]))
    caveats = dict.fromkeys(caveat for each in quarters for caveat in each.caveats)
    yield from (f"Caveat, {caveat}" for caveat in caveats)
