"""One self-contained page: each month's verdicts and its days as a heat map."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from importlib.resources import files

from fwbrules.prose.document import Block, Code, Grid, Group, Heading, Html, Styled, html
from fwbrules.values.numbers import number_text
from fwbrules.xetra import days_of_month
from fwbrules.xetra.measurement.facts import MINIMUM_RATES, Day
from fwbrules.xetra.measurement.measurement import Measurement
from fwbrules.xetra.measurement.months import Month
from fwbrules.xetra.measurement.months.margins import Margin, figures, margins
from fwbrules.xetra.measurement.presenting import wording

_FAR_BELOW = 10  # points; only a shade of the map hangs on it
_CALLS = {"auctions": "auctions", "interruptions": "volatility_interruptions"}
_MISSED = ("failed", "costly", "")  # the classes of a missed minimum, of missed fees, of a rating
_KEY = f"""<p><span class="key clear">well above the minimum</span>
<span class="key near">just above or on it</span> <span class="key below">below</span>
<span class="key far">more than {_FAR_BELOW} points below</span>
<span class="key blank">no rate</span> <span class="key blank missed">an auction was missed</span>
<span class="key blank excused">with excused time</span></p>"""
_NO_DAY = '<td class="unmeasured"></td>'


def page(measurement: Measurement, command: Sequence[str]) -> str:
    """`command` measures the same logs."""
    months = wording.by_month(measurement.months)
    supposed = [
        Styled(s, "warning") for s in wording.suppositions(measurement.book, measurement.days)
    ]
    period = " to ".join(dict.fromkeys((min(months), max(months))))
    title = Heading(1, f"{'What-if: ' * bool(supposed)}Quoting performance, {period}")
    sections = (part for each in months.values() for part in _section(measurement, each, command))
    blocks = title, *supposed, *sections, *wording.closing(measurement)
    return html.page(blocks, files(__package__) / "month_page.css")


def _tag(name: str, content: object, kind: str = "", title: str = "") -> str:
    return html.element(name, html.inline(str(content)), {"class": kind, "title": title})


def _table(kind: str, header: Iterable[str], rows: Iterable[Iterable[str]]) -> Html:
    body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
    head = f"<thead><tr><th>instrument</th>{''.join(header)}</tr></thead>"
    return Html(
        f'<div class="wide"><table class="{kind}">{head}<tbody>{body}</tbody></table></div>'
    )


def _section(
    measurement: Measurement, months: Sequence[Month], command: Sequence[str]
) -> Iterator[Block]:
    verdicts = [month.requirements_met.value for month in months]
    unsure = f"; {verdicts.count(None)} undetermined" if None in verdicts else ""
    met = f"{verdicts.count(True)} of {len(months)} meet the minimum requirements{unsure}"
    paid = sum(month.fee_reimbursed.value is True for month in months)
    so_far = "So far, " * any(month.remaining_days or month.rest is not None for month in months)
    yield Heading(2, wording.heading(months, "rates in %"))
    yield f"{so_far}{met}; {paid} earn the fee reimbursement. Those at risk come first."
    yield from wording.of_the_firm(months, measurement)
    header = [_tag("th", name) for name in ("met", "fees", "rating", *wording.RATES)]
    header.append(_tag("th", "what is missed", "finding"))
    yield _table("verdicts", header, map(_verdicts, months))

    yield from (
        Heading(3, "Each day in continuous trading, and the time lost by cause"),
        Html(_KEY),
    )
    calendar = days_of_month(measurement.book, months[0].date)
    dates = sorted({*calendar, *(day.date for month in months for day in month.days)})
    header = [_tag("th", day.day, "day", day.isoformat()) for day in dates]
    header += (_tag("th", name) for name in wording.LOST)
    yield _table("days", header, (_days(month, dates) for month in months))
    yield "To list each lost stretch of a day with its cause, name its ISIN and date:"
    yield Code(wording.why_command(months, command))
    for block in wording.outlook(months):
        yield Group("div", {"class": "wide"}, [block]) if isinstance(block, Grid) else block


def _verdicts(month: Month) -> Iterator[str]:
    name = _tag("small", month.listing.name) if month.listing.name else ""
    yield f'<th scope="row">{html.inline(wording.label(month))}{name}</th>'
    answers = month.requirements_met, month.fee_reimbursed, month.rating
    for answer, text, kind in zip(answers, wording.verdicts(month), _MISSED, strict=True):
        yield _tag("td", text, f"verdict {kind * (answer.value is False)}", answer.reason or "")
    minimum, fees = (margins(month, fees=each) for each in (False, True))
    for condition, figure in figures(month).items():
        levels = {"min": minimum.get(condition), "fees": fees.get(condition)}
        found = {level: each for level, each in levels.items() if each}
        asked = {each.threshold: level for level, each in reversed(found.items())}
        asks = "".join(_tag("small", f"{asked[n]} {number_text(n)}") for n in reversed(asked))
        marks = (_mark(each, kind) for each, kind in zip(levels.values(), _MISSED, strict=False))
        mark = {"class": next(filter(None, marks), "")}
        yield html.element("td", (wording.rate(figure) or "–") + asks, mark)
    yield _tag("td", wording.finding(month, with_rates=False), "finding")


def _mark(margin: Margin | None, missed: str) -> str:
    return "" if margin is None else missed if margin.is_missed else "spent" * margin.is_spent


def _days(month: Month, dates: Sequence[date]) -> Iterator[str]:
    yield _tag("th", wording.label(month))
    days = {day.date: day for day in month.days}
    minimum = month.ask(MINIMUM_RATES[month.listing.role]).figure or Fraction(0)
    yield from (_cell(days[day], minimum) if day in days else _NO_DAY for day in dates)
    yield from (_tag("td", cell) for cell in wording.lost(month))


def _cell(day: Day, minimum: Fraction) -> str:
    totals, rate = day.totals, day.continuous_rate
    counts = {name: totals.counts(kind) for name, kind in _CALLS.items()}
    title = [
        f"{day.date}: {wording.rate(rate) + ' %' if rate is not None else 'no rate'}",
        *(f"{name} {wording.tally(*each)}" for name, each in counts.items()),
        *(f"excused: {excuse}" for excuse in day.excuses),
        *filter(None, [day.doubt]),
    ]
    is_missed = any(quoted not in (None, held) for held, quoted in counts.values())
    is_missed &= day.listing.role == "sponsor"  # a Market Maker has no duty in auctions
    marks = " missed" * is_missed + " excused" * bool(day.excuses)
    shown = int(rate) if rate is not None else "?" if totals.quoting_ns is None else "–"
    return _tag("td", shown, f"day {_shade(rate, minimum)}{marks}", "; ".join(title))


def _shade(rate: Fraction | None, minimum: Fraction) -> str:
    if rate is None:
        return "blank"
    if rate < minimum:
        return "far" if rate < minimum - _FAR_BELOW else "below"
    return "near" if rate < (minimum + 100) / 2 else "clear"
