"""A measurement as one self-contained page.

Each month has its verdicts and a heat map of its days. With a single instrument, each is a sheet
for the issuer instead. Several months open with a summary.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby

from fwbrules.measuring.assessing import has_duty_in_auctions
from fwbrules.measuring.needs import margins, tests_of
from fwbrules.measuring.periods import Day, Month
from fwbrules.measuring.presenting import findings, grounds, wording
from fwbrules.measuring.presenting.issuer_report import sheet
from fwbrules.measuring.presenting.markup import instrument, table, tag
from fwbrules.measuring.presenting.outlook import outlook
from fwbrules.measuring.presenting.summary import summary
from fwbrules.measuring.results import Performance
from fwbrules.measuring.thresholds import daily_minimum_rate
from fwbrules.prose.document import Block, Code, Grid, Group, Heading, Html, Styled, html

_FAR_BELOW = 10  # points; only a shade of the map hangs on it
_CALLS = {"auctions": "auctions", "interruptions": "volatility_interruptions"}
_KEY = {
    "clear": "well above the minimum",
    "near": "just above or on it",
    "below": "below",
    "far": f"more than {_FAR_BELOW} points below",
    "blank": "no rate, or in doubt",
    "blank missed": "an auction was missed",
    "blank excused": "with excused time",
}


def blocks(performance: Performance, command: Sequence[str]) -> Iterator[Block]:
    """`command` measures the same logs."""
    sections = wording.sections(performance.months)
    supposed = list(grounds.suppositions(performance.book, performance.days))
    is_one_month = sections[0][0].month == sections[-1][0].month
    period = wording.span(performance.months)
    is_report = len({month.isin for month in performance.months}) == 1
    if is_report:
        period = wording.month_in_words(performance.months) if is_one_month else period
        title = f"Quoting report for {wording.label(performance.months[-1])}, {period}"
    else:
        title = f"Quoting performance, {period}"
    yield Heading(1, f"What-if: {title}" if supposed else title)
    yield from (Styled(line, "warning") for line in supposed)
    if not is_one_month:
        yield summary(sections, for_issuer=is_report)
    if is_report:
        for _, own in groupby(sections, lambda months: months[0].month):
            months = [month for (month,) in own]
            yield sheet(months, None if is_one_month else wording.month_in_words(months))
    else:
        for section in sections:
            yield from _section(performance, section, command)
    yield from grounds.closing(performance, for_issuer=is_report)


def _section(
    performance: Performance, months: Sequence[Month], command: Sequence[str]
) -> Iterator[Block]:
    yield Heading(2, wording.heading(months, "rates in %"))
    yield f"{wording.headline(months)} Those at risk come first."
    yield from grounds.of_the_firm(months, performance)
    first = months[0]
    shown = {n: text for n, text in wording.shown(first).items() if not wording.is_detail(first, n)}
    head = [tag("th", text) for text in ("instrument", *shown.values())]
    head.append(tag("th", "what is missed", "finding"))
    yield table("verdicts", [head], (_verdicts(month, shown) for month in months))

    yield Heading(3, "Each day's presence in per cent, and the time lost by cause")
    has_auctions = has_duty_in_auctions(months[0].obligation)
    kinds = [kind for kind in _KEY if has_auctions or "missed" not in kind]
    yield Html(html.element("p", " ".join(tag("span", _KEY[k], f"key {k}") for k in kinds)))
    calendar, causes = performance.days_of_month(months[0].date), wording.causes(months)
    dates = sorted({*calendar, *(day.date for month in months for day in month.days)})
    head = [tag("th", "instrument"), *(tag("th", day.day, "day", str(day)) for day in dates)]
    head += (tag("th", text) for text in (*causes.values(), "worst day"))
    yield table("days", [head], (_days(month, dates, causes) for month in months))
    yield "To list each lost stretch of a day with its cause, name its ISIN and date:"
    yield Code(wording.why_command(months, command))
    for block in outlook(months):
        yield Group("div", {"class": "wide"}, [block]) if isinstance(block, Grid) else block


def _verdicts(month: Month, names: Iterable[str]) -> Iterator[str]:
    yield instrument(month.listing)
    for name in names:
        text = wording.cell(month, name)
        if (answer := wording.answer_of(month, name)) is None:
            yield _figure(month, name, text)
            continue
        kind = "verdict"
        if name in month.assessment.incentives:
            kind += " costly" if answer.value is False else ""
        elif answer.passed is False:
            kind += " failed"
        yield tag("td", text or "–", kind, answer.reason or "")
    remarks = [findings.finding(month, with_figures=False), *findings.empty_answers(month)]
    yield tag("td", "; ".join(filter(None, remarks)), "finding")


def _figure(month: Month, name: str, text: str) -> str:
    """With each different threshold that an answer sets for it."""
    asked: dict[str, str] = {}
    mark = ""
    for rule in tests_of(month):
        if margin := margins(month, rule).get(name):
            level = wording.level(month, rule)
            if level == "minimum":
                level = "min" if margin.threshold.is_minimum else ""
            asked.setdefault(wording.limit(margin), level)
            if margin.is_missed:
                mark = mark or ("failed" if rule in month.verdicts else "costly")
            elif margin.is_spent:
                mark = mark or "spent"
    asks = "".join(tag("small", f"{level} {number}") for number, level in asked.items())
    return html.element("td", html.inline(text or "–") + asks, {"class": mark})


def _days(month: Month, dates: Sequence[date], causes: Iterable[str]) -> Iterator[str]:
    yield tag("th", wording.label(month, short=True), title=month.listing.name or "")
    days = {day.date: day for day in month.days}
    for on in dates:
        if on in days:
            yield _day(days[on])
        elif on in month.coverage.missing:
            yield tag("td", "?", "day blank", f"{on}: not measured")
        else:
            yield tag("td", "", "unmeasured")
    yield from (tag("td", text) for text in wording.lost(month, causes))


def _day(day: Day) -> str:
    totals, rate = day.totals, day.continuous_rate
    counts = {name: totals.counts(kind) for name, kind in _CALLS.items() if day.obligation.auction}
    gaps = wording.gaps_in_quoting(day)
    title = [
        f"{day.date}: {wording.rate(rate) + ' %' if rate is not None else 'no rate'}",
        *(f"{name} {wording.tally(*each)}" for name, each in counts.items()),
        *(f"excused: {excuse}" for excuse in day.excuses),
        *(gap.text for gap in gaps),
        *filter(None, [day.doubt]),
    ]
    minimum = daily_minimum_rate(day.rules, day.terms) or Fraction(0)
    kinds = ["day", "blank" if gaps else _shade(rate, minimum)]
    is_missed = any(quoted not in (None, held) for held, quoted in counts.values())
    if is_missed and has_duty_in_auctions(day.obligation):
        kinds.append("missed")
    if day.excuses:
        kinds.append("excused")
    no_rate = "?" if totals.quoting_ns is None else "–"
    shown = no_rate if rate is None else str(int(rate))
    return tag("td", shown, " ".join(kinds), "; ".join(title))


def _shade(rate: Fraction | None, minimum: Fraction) -> str:
    if rate is None:
        return "blank"
    if rate < minimum:
        return "far" if rate < minimum - _FAR_BELOW else "below"
    return "near" if rate < (minimum + 100) / 2 else "clear"
