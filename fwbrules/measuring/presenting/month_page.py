"""One self-contained page: each month's verdicts and its days as a heat map."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from importlib.resources import files

from fwbrules.measuring.needs import margins, tests_of
from fwbrules.measuring.periods import Day, Month, has_duty_in_auctions
from fwbrules.measuring.presenting import wording
from fwbrules.measuring.results import Performance
from fwbrules.measuring.thresholds import daily_minimum_rate
from fwbrules.prose.document import Block, Code, Grid, Group, Heading, Html, Styled, html

STYLE = files(__package__) / "month_page.css"

_FAR_BELOW = 10  # points; only a shade of the map hangs on it
_CALLS = {"auctions": "auctions", "interruptions": "volatility_interruptions"}
_KEY = f"""<p><span class="key clear">well above the minimum</span>
<span class="key near">just above or on it</span> <span class="key below">below</span>
<span class="key far">more than {_FAR_BELOW} points below</span>
<span class="key blank">no rate</span> <span class="key blank missed">an auction was missed</span>
<span class="key blank excused">with excused time</span></p>"""
_NO_DAY = '<td class="unmeasured"></td>'


def blocks(performance: Performance, command: Sequence[str]) -> Iterator[Block]:
    """`command` measures the same logs."""
    sections = wording.sections(performance.months)
    supposed = wording.suppositions(performance.book, performance.days)
    warnings = [Styled(line, "warning") for line in supposed]
    period = " to ".join(dict.fromkeys((sections[0][0].month, sections[-1][0].month)))
    title = f"Quoting performance, {period}"
    heading = Heading(1, f"What-if: {title}" if warnings else title)
    parts = (part for months in sections for part in _section(performance, months, command))
    yield from (heading, *warnings, *parts, *wording.closing(performance))


def _tag(name: str, content: object, kind: str = "", title: str = "") -> str:
    return html.element(name, html.inline(str(content)), {"class": kind, "title": title})


def _table(kind: str, header: Iterable[str], rows: Iterable[Iterable[str]]) -> Html:
    body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
    head = f"<thead><tr><th>instrument</th>{''.join(header)}</tr></thead>"
    return Html(
        f'<div class="wide"><table class="{kind}">{head}<tbody>{body}</tbody></table></div>'
    )


def _section(
    performance: Performance, months: Sequence[Month], command: Sequence[str]
) -> Iterator[Block]:
    yield Heading(2, wording.heading(months, "rates in %"))
    yield f"{wording.headline(months)} Those at risk come first."
    yield from wording.of_the_firm(months, performance)
    shown = {n: text for n, text in wording.shown(months[0]).items() if not _is_detail(months, n)}
    header = [
        *(_tag("th", text, _kind(months[0], name)) for name, text in shown.items()),
        _tag("th", "what is missed", "finding"),
    ]
    yield _table("verdicts", header, (_verdicts(month, list(shown)) for month in months))

    yield Heading(3, "Each day in continuous trading, and the time lost by cause")
    yield Html(_KEY)
    calendar, causes = performance.days_of_month(months[0].date), wording.causes(months)
    dates = sorted({*calendar, *(day.date for month in months for day in month.days)})
    header = [_tag("th", day.day, "day", day.isoformat()) for day in dates]
    header += (_tag("th", text) for text in (*causes.values(), "worst day"))
    yield _table("days", header, (_days(month, dates, causes) for month in months))
    yield "To list each lost stretch of a day with its cause, name its ISIN and date:"
    yield Code(wording.why_command(months, command))
    for block in wording.outlook(months):
        yield Group("div", {"class": "wide"}, [block]) if isinstance(block, Grid) else block


def _kind(month: Month, name: str) -> str:
    return "" if wording.answer_of(month, name) is None else "answer"


def _is_detail(months: Sequence[Month], name: str) -> bool:
    """A rate that a rule works out, as one behind a grade. The page has no room for it."""
    answers = (wording.answer_of(month, name) for month in months)
    return any(each is not None and each.text.endswith("%") for each in answers)


def _verdicts(month: Month, names: Sequence[str]) -> Iterator[str]:
    name = _tag("small", month.listing.name) if month.listing.name else ""
    yield f'<th scope="row">{html.inline(month.isin)}{name}</th>'
    for name in names:
        text = wording.cell(month, name)
        if (answer := wording.answer_of(month, name)) is None:
            yield _figure(month, name, text)
        elif name in month.assessment.incentives:
            kind = "verdict costly" if answer.value is False else "verdict"
            yield _tag("td", text, kind, answer.reason or "")
        else:
            kind = "verdict failed" if answer.passed is False else "verdict"
            yield _tag("td", text, kind, answer.reason or "")
    yield _tag("td", wording.finding(month, with_figures=False), "finding")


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
    asks = "".join(_tag("small", f"{level} {number}") for number, level in asked.items())
    return html.element("td", html.inline(text or "–") + asks, {"class": mark})


def _days(month: Month, dates: Sequence[date], causes: Iterable[str]) -> Iterator[str]:
    yield _tag("th", month.isin)
    days = {day.date: day for day in month.days}
    yield from (_day(days[day]) if day in days else _NO_DAY for day in dates)
    yield from (_tag("td", text) for text in wording.lost(month, causes))


def _day(day: Day) -> str:
    totals, rate = day.totals, day.continuous_rate
    counts = {name: totals.counts(kind) for name, kind in _CALLS.items() if day.obligation.auction}
    title = [
        f"{day.date}: {wording.rate(rate) + ' %' if rate is not None else 'no rate'}",
        *(f"{name} {wording.tally(*each)}" for name, each in counts.items()),
        *(f"excused: {excuse}" for excuse in day.excuses),
        *filter(None, [day.doubt]),
    ]
    kinds = ["day", _shade(rate, daily_minimum_rate(day.rules, day.terms) or Fraction(0))]
    is_missed = any(quoted not in (None, held) for held, quoted in counts.values())
    if is_missed and has_duty_in_auctions(day.obligation):
        kinds.append("missed")
    if day.excuses:
        kinds.append("excused")
    no_rate = "?" if totals.quoting_ns is None else "–"
    shown = no_rate if rate is None else str(int(rate))
    return _tag("td", shown, " ".join(kinds), "; ".join(title))


def _shade(rate: Fraction | None, minimum: Fraction) -> str:
    if rate is None:
        return "blank"
    if rate < minimum:
        return "far" if rate < minimum - _FAR_BELOW else "below"
    return "near" if rate < (minimum + 100) / 2 else "clear"
