"""How a measurement is put to a reader, alike in the terminal and on the page."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from math import ceil, floor

from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book
from fwbrules.measuring.columns import reasons
from fwbrules.measuring.needs import Margin, columns_of_needs, margins, needs, risk, tests_of
from fwbrules.measuring.periods import Day, Measured, Month
from fwbrules.measuring.resolution import SECOND
from fwbrules.measuring.results import Performance
from fwbrules.measuring.thresholds import waiver
from fwbrules.model.obligation import MONTH_FIGURES
from fwbrules.plurals import counted, some
from fwbrules.prose.document import Block, Grid, Heading, Inline, Items, Styled
from fwbrules.release import __version__
from fwbrules.values.literals import Unknown
from fwbrules.values.numbers import number_text, rounded
from fwbrules.values.quantity import Quantity

MET = "requirements_met"
"""Stands for the days' verdicts in a month that has none of its own."""
_TODAY = ("quoted", "of", "to come", "may lose, for the day", "for the month so far")
_NAMED = 3
_TRUTHS = {True: "yes", False: "no"}
_OUTCOMES = {True: "met", False: "not met", None: "undetermined"}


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
    last, left = max(each.date for each in months), max(each.remaining_days for each in months)
    so_far = f" up to {last}, with {counted(left, 'exchange day')} left" if left else ""
    return f"{months[0].obligation.title}, {months[0].month}{so_far} ({legend})"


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


def _number(quantity: Quantity, is_better_lower: bool) -> str:
    """A rate in per cent and a count are bare, as the headings say what they are."""
    number, unit = Fraction(quantity.number), quantity.unit
    if unit.dimension == (("s", 1),):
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


def limit(margin: Margin) -> str:
    number = number_text(margin.threshold.number)
    return number if margin.threshold.is_minimum else f"max {number}"


def finding(month: Month, *, with_figures: bool = True) -> str:
    """What is missed or at its limit: for the first verdict, then anything further."""
    parts, said = [], set[str]()
    for rule in tests_of(month):
        answer, found = month.answers[rule], margins(month, rule)
        what = level(month, rule)
        what = "the minimum" if what == "minimum" else f"the conditions for {what}"
        missed = [
            plain(name) + (_shortfall(month, name, found) if with_figures else "")
            for name in answer.failures
            if name not in said
        ]
        if missed:
            parts.append(f"misses {what} in {', '.join(missed)}")
        elif answer.passed is False and not answer.failures and rule in month.verdicts:
            parts.append(f"misses “{month.rules[rule].title}”")
        spent = [name for each in found.values() if each.is_spent for name in each.conditions]
        for name in (name for name in spent if name not in said):
            parts.append(f"may miss no further {plain(name).removesuffix('s')} for {what}")
        said.update(answer.failures, spent)
    if not month.verdicts:
        failed = [
            day for day in month.days if day.verdicts and day.requirements_met.passed is False
        ]
        if failed:
            parts.append(f"misses it on {some([str(day.date) for day in failed], _NAMED)}")
    return "; ".join(parts)


def _shortfall(month: Month, condition: str, found: dict[str, Margin]) -> str:
    for name, margin in found.items():
        if margin.is_missed and condition in margin.conditions:
            unit = " %" if margin.threshold.unit.symbol == "%" else ""
            asks = "needs" if margin.threshold.is_minimum else "may be at most"
            return f" ({cell(month, name)}{unit}, {asks} {number_text(margin.threshold.number)})"
    return ""


def headline(months: Sequence[Month]) -> str:
    """For each yes/no answer: how many instruments have a yes, a no, and neither."""
    parts = []
    for name, text in shown(months[0]).items():
        if name == MET or name in tests_of(months[0]):
            counts = Counter(cell(month, name) for month in months)
            yes = counts["yes"] + counts["waived"]
            parts.append(f"{text}: {yes} yes, {counts['no']} no, {counts['?']} undetermined")
    is_unfinished = any(month.remaining_days or month.rest for month in months)
    start = "So far, of" if is_unfinished else "Of"
    return f"{start} {counted(len(months), 'instrument')}, {'; '.join(parts)}." if parts else ""


def waivers(months: Sequence[Month]) -> Iterator[str]:
    concerned = defaultdict(list)
    for month in months:
        found = (waiver(month.rules, month.terms, rule) for rule in tests_of(month))
        for rule in dict.fromkeys(filter(None, found)):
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


def of_the_firm(months: Sequence[Month], *sides: Performance) -> Iterator[Inline]:
    """A section's waivers, and the verdict on the firm under each side."""
    yield from (Styled(line, "warning") for line in waivers(months))
    if (obligation := months[0].obligation).one_instrument_suffices:
        outcomes = dict.fromkeys(_OUTCOMES[each.firm_verdict(months[0])] for each in sides)
        duty = f"The firm's duty, for which one instrument suffices [{obligation.citation}]"
        yield f"{duty}: {' → '.join(outcomes)}"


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


def outlook(months: Sequence[Month], *, only_today: bool = False) -> Iterator[Block]:
    """What the rest of the month, and of an unfinished day, must bring in one section."""
    if not only_today:
        headings = _headings_of_needs(months)
        rows = [row for month in months for row in still_needed(month, headings)]
        yield from _grid("Still needed", ["for", *headings.values()], rows, len(headings))
    rows = [_today(month) for month in months if month.rest]
    title = "Today so far, against the minimum rate in continuous trading"
    yield from _grid(title, _TODAY, rows, len(_TODAY))


def _grid(title: str, header: Iterable[str], rows: list[list[str]], right: int) -> Iterator[Block]:
    if rows:
        cells: list[list[Inline]] = [
            [Styled(text, "bad") if text == "lost" else text for text in row] for row in rows
        ]
        yield from (Heading(3, title), Grid(["isin", *header], cells, right=right))


def _headings_of_needs(months: Sequence[Month]) -> dict[str, str]:
    """By input, for those of which some month needs something."""
    needed = {name for month in months for rule in tests_of(month) for name in needs(month, rule)}
    found = {}
    for name, feed in months[0].assessment.inputs.items():
        if needed.intersection(columns := columns_of_needs(name, feed)):
            text = months[0].obligation.headings.get(name) or plain(name)
            unit = months[0].declared(name).units[0].symbol
            is_missable = next(iter(columns)).endswith("_missable")
            found[name] = f"may miss {text}" if is_missable else f"{text} {unit}".strip()
    return found


def still_needed(month: Month, inputs: Iterable[str]) -> Iterator[list[str]]:
    """A row for each yes/no answer that asks for something else than the one before it."""
    before: object = {}
    for rule in tests_of(month):
        if (needed := needs(month, rule)) and needed != before:
            before = needed
            yield [month.isin, level(month, rule), *(_need(month, n, needed) for n in inputs)]


def _need(month: Month, name: str, needed: dict[str, Fraction | int | None]) -> str:
    feed = month.assessment.inputs[name]
    first, *second = (needed.get(column) for column in columns_of_needs(name, feed))
    if first is None:
        return ""
    if feed.aggregate == "count":
        return "lost" if (second[0] or 0) < 0 else f"{first} more"
    if feed.aggregate is None:
        if second and second[0]:
            return f"needs {second[0]} more"
        return "lost" if first < 0 else str(first)
    is_rate = feed.name in MONTH_FIGURES and MONTH_FIGURES[feed.name].unit == "%"
    is_lost = is_rate and first * Fraction(month.declared(name).units[0].scale) > 1
    return "lost" if is_lost and feed.aggregate == "mean" else share(Fraction(first))


def _today(month: Month) -> list[str]:
    """What may be lost is rounded down."""
    day = month.days[-1]
    times = (day.totals.quoting_time, day.totals.effective_trading_time, day.remaining_time)
    return [month.isin, *map(duration, times), _missable(day), _missable(month)]


def _missable(period: Day | Month) -> str:
    if (time := period.time_missable) is None:
        return "?"
    return "lost" if time < 0 else duration(Fraction(floor(time)))


def notes(months: Sequence[Month]) -> Iterator[str]:
    """Each reason for an empty answer, each exclusion and each caveat, once."""
    concerned: dict[str, dict[str, None]] = defaultdict(dict)
    for month in months:
        found = [f"undetermined: {reason}" for reason in reasons(month)]
        found += (f"excused: {excuse}" for excuse in month.excuses)
        found += (f"Caveat, {caveat}" for caveat in month.caveats)
        for note in found:
            concerned[note][month.isin] = None
    everyone = len({month.isin for month in months})
    for note, isins in concerned.items():
        yield note if len(isins) == everyone else f"{note} ({some([*isins], _NAMED)})"


def readings(performance: Performance) -> Iterator[str]:
    """What the book says of the way in which it measures, each note once."""
    obligations = {month.obligation: None for month in performance.months}
    citations = defaultdict(list)
    for each in obligations:
        citations[each.note].append(f"{each.title} [{each.citation}]")
    for note, measured in citations.items():
        yield f"Measured: {'; '.join(dict.fromkeys(measured))}. {note or ''}".strip()


def method(*sides: Performance) -> Iterator[str]:
    """What was measured, with its citation, and by which rules."""
    yield from readings(sides[-1])
    prints = (", ".join(dict.fromkeys(day.fingerprint for day in each.days)) for each in sides)
    book = f"the book “{sides[0].book.title}”, fingerprint {' → '.join(prints)}"
    yield f"Measured by fwbrules {__version__} under {book}."


def closing(*sides: Performance) -> Iterator[Block]:
    """The end of a page: its notes, and what it rests on."""
    warnings = dict.fromkeys(f"warning: {text}" for each in sides for text in each.warnings)
    if listed := [*notes([month for each in sides for month in each.months]), *warnings]:
        yield from (Heading(2, "Notes"), Items(listed))
    yield Styled(" ".join(method(*sides)), "small")
