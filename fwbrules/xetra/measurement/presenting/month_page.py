"""One self-contained page: each month's instruments by days as a heat map, those at risk first."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from importlib.resources import files
from string import Template

from fwbrules.prose.document import html
from fwbrules.release import __version__
from fwbrules.xetra import days_of_month
from fwbrules.xetra.measurement.facts import Day
from fwbrules.xetra.measurement.measurement import Measurement
from fwbrules.xetra.measurement.months import Month
from fwbrules.xetra.measurement.presenting import wording
from fwbrules.xetra.measurement.reading.layouts import AUCTION_KINDS

_MINIMUM = {"sponsor": "min_continuous_rate", "market_maker": "min_market_maker_rate"}
_FAR_BELOW = 10  # points; only a shade of the map hangs on it
_CONDITIONS = ("continuous", *AUCTION_KINDS, "passive_share")
_CALLS = {"auctions": "auctions", "interruptions": "volatility_interruptions"}
_NO_DAY = '<td class="unmeasured"></td>'


def page(measurement: Measurement) -> str:
    months = wording.by_month(measurement.months)
    sections = [part for each in months.values() for part in _section(measurement, each)]
    notes = [*wording.notes(measurement.months), *(f"warning: {w}" for w in measurement.warnings)]
    if notes:
        sections += ["<h2>Notes</h2><ul>", *(_tag("li", note) for note in notes), "</ul>"]
    first, last = min(months), max(months)
    fingerprints = dict.fromkeys(day.fingerprint for day in measurement.days)
    template = files(__package__).joinpath("month_page.html").read_text(encoding="utf-8")
    return Template(template).substitute(
        period=first if first == last else f"{first} to {last}",
        far_below=_FAR_BELOW,
        sections="\n".join(sections),
        book=html.inline(measurement.book.title),
        fingerprints=", ".join(fingerprints),
        version=__version__,
    )


def _tag(name: str, content: object, kind: str = "", title: str = "") -> str:
    return html.element(name, html.inline(str(content)), {"class": kind, "title": title})


def _table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
    head = f"<thead><tr>{''.join(header)}</tr></thead>"
    return f'<div class="wide"><table>{head}<tbody>\n{body}\n</tbody></table></div>'


def _minimum(period: Month | Day) -> Fraction:
    return period.ask(_MINIMUM[period.listing.role]).figure or Fraction(0)


def _risk(month: Month) -> tuple[int, bool, Fraction]:
    """Failing first, then undetermined, then unreimbursed; within each, the smallest margin."""
    verdict = {False: 0, None: 1, True: 2}[month.requirements_met.value]
    margin = (month.continuous_rate or 0) - _minimum(month)
    return verdict, month.fee_reimbursed.value is not False, margin


def _section(measurement: Measurement, months: Sequence[Month]) -> Iterator[str]:
    months = sorted(months, key=_risk)
    verdicts = [month.requirements_met.value for month in months]
    unsure = f"; {verdicts.count(None)} undetermined" if None in verdicts else ""
    yield _tag("h2", wording.heading(months))
    yield _tag(
        "p", f"{verdicts.count(True)} of {len(months)} meet the minimum requirements{unsure}."
    )
    if (name := months[0].month) in measurement.market_maker_firm:
        yield _tag("p", wording.firm_verdict(measurement.market_maker_firm[name]) + ".")
    calendar = days_of_month(measurement.book, months[0].date)
    dates = sorted({*calendar, *(day.date for month in months for day in month.days)})
    header = [
        _tag("th", "instrument", "words"),
        *(_tag("th", day.day, "day", day.isoformat()) for day in dates),
        *(_tag("th", name) for name in (*wording.RATES, "met", "fees", "rating")),
    ]
    yield _table(header, (_row(month, dates) for month in months))
    if needed := [row for month in months for row in wording.needs(month)]:
        yield _tag("h3", "Still needed")
        rows = [["instrument", "for", *wording.NEEDS], *needed]
        cells = [
            [_tag("td" if n else "th", cell, _needs_class(at, cell)) for at, cell in enumerate(row)]
            for n, row in enumerate(rows)
        ]
        yield _table(cells[0], cells[1:])


def _needs_class(position: int, cell: str) -> str:
    return "words" if position < 2 else "failed" if cell == "lost" else ""


def _row(month: Month, dates: Sequence[date]) -> Iterator[str]:
    name = _tag("small", month.listing.name) if month.listing.name else ""
    yield f'<th class="words" scope="row">{html.inline(wording.label(month))}{name}</th>'
    days, minimum = {day.date: day for day in month.days}, _minimum(month)
    yield from (_cell(days[day], minimum) if day in days else _NO_DAY for day in dates)
    failing = dict.fromkeys(month.fee_reimbursed.failures, "costly")
    failing.update(dict.fromkeys(month.requirements_met.failures, "failed"))
    for condition, figure in zip(_CONDITIONS, wording.rates(month), strict=True):
        yield _tag("td", figure, failing.get(condition, ""))
    for answer, kind in ((month.requirements_met, "failed"), (month.fee_reimbursed, "costly")):
        kind = kind if answer.value is False else ""
        yield _tag("td", wording.verdict(answer), kind, answer.reason or ", ".join(answer.failures))
    yield _tag("td", wording.rating(month.rating), "", month.rating.reason or "")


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
