"""Days, months and a day's losses, as the tables that the terminal shows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from fwbrules.measuring.assessing import Measured
from fwbrules.measuring.needs import tests_of
from fwbrules.measuring.periods import Day, Month
from fwbrules.measuring.presenting import findings, grounds, wording
from fwbrules.measuring.presenting.outlook import outlook
from fwbrules.measuring.presenting.wording import duration, plain, rate, share, tally
from fwbrules.measuring.resolution import SECOND
from fwbrules.measuring.results import Performance
from fwbrules.measuring.timetable import AUCTION_KINDS
from fwbrules.measuring.why import Why
from fwbrules.plurals import some
from fwbrules.prose.document import Block, Grid, Heading, Inline, Styled

_FIRM = {True: "yes", False: "no", None: "?"}


def months(performance: Performance, command: Sequence[str]) -> Iterator[Block]:
    """`command` measures the same logs."""
    for section in wording.sections(performance.months):
        yield Heading(3, wording.heading(section, "figure/minimum, rates in %"))
        shown = wording.shown(section[0])
        rows = [
            [wording.label(month, short=True), *_cells(month, list(shown))] for month in section
        ]
        words = sum(_is_word(section[0], name) for name in shown)
        yield Grid(["instrument", *shown.values()], rows, right=len(shown) - words, tight=True)
        remarks = [f"{m.isin} {text}" for m in section if (text := findings.finding(m))]
        remarks += _empty_answers(section)
        yield from ("", *filter(None, [wording.headline(section)]), *remarks)
        yield from grounds.of_the_firm(section, performance)
        causes = wording.causes(section)
        lost_rows = ((wording.label(m, short=True), wording.lost(m, causes)) for m in section)
        if lost := [[label, *row] for label, row in lost_rows if row]:
            yield Heading(3, "Time lost in continuous trading, by cause")
            yield Grid(["instrument", *causes.values(), "worst day"], lost, right=len(causes) + 1)
            yield f"Each stretch of a day: {wording.why_command(section, command)}"
        yield from outlook(section)


def _empty_answers(months: Sequence[Month]) -> Iterator[str]:
    isins = defaultdict(list)
    for month in months:
        for reason in findings.empty_answers(month):
            isins[reason].append(month.isin)
    for reason, those in isins.items():
        yield f"{some(those)} {'has' if len(those) == 1 else 'have'} {reason}"


def _is_word(month: Month, name: str) -> bool:
    answer = wording.answer_of(month, name)
    return answer is not None and answer.figure is None


def _cells(period: Measured, names: Sequence[str]) -> Iterator[Inline]:
    """A verdict has its colour, and a figure its threshold."""
    margins, tests = wording.first_margins(period), tests_of(period)
    for name in names:
        text = wording.cell(period, name)
        if (answer := wording.answer_of(period, name)) is None:
            yield f"{text}/{wording.limit(margins[name])}" if text and name in margins else text
        elif text in ("?", "waived"):
            yield Styled(text, "warning")
        elif name in tests or name == wording.MET:
            is_good = answer.value if answer.passed is None else answer.passed
            yield Styled(text, "good" if is_good else "bad")
        else:
            yield text


def days(performance: Performance) -> Iterator[Block]:
    by_obligation = defaultdict(list)
    for day in performance.days:
        by_obligation[day.obligation.id].append(day)
    for own in by_obligation.values():
        if len(by_obligation) > 1:
            yield Heading(3, own[-1].obligation.title)
        yield _day_table(performance, own)
    for section in wording.sections(performance.months):
        yield from outlook(section, only_today=True)


def _day_table(performance: Performance, days: Sequence[Day]) -> Grid:
    """A column in which no day has anything is left out."""
    rows = [_day_cells(performance, day) for day in days]
    header = list(dict.fromkeys(name for row in rows for name in row))
    header = [name for name in header if any(row.get(name) for row in rows)]
    cells = [[row.get(name, "") for name in header] for row in rows]
    return Grid(header, cells, right=len(header) - 2, tight=True)


def _day_cells(performance: Performance, day: Day) -> dict[str, Inline]:
    totals = day.totals
    cells: dict[str, Inline] = {
        "date": str(day.date),
        "instrument": wording.label(day, short=True),
        "quoted": duration(totals.quoting_time),
        "of": duration(totals.effective_trading_time),
        "rate %": rate(day.continuous_rate),
        "spread %": share(totals.spread_percent, 3),
        "of limit %": share(totals.spread_ratio) if day.obligation.spread_limit else "",
    }
    if day.obligation.auction:
        tallies = (tally(*totals.counts(kind)) for kind in AUCTION_KINDS)
        cells.update(zip(("auctions", "opening", "volatility"), tallies, strict=True))
    cells["shares"] = "" if totals.traded_shares is None else str(totals.traded_shares)
    cells["passive %"] = rate(day.passive_share)
    cells["excused"] = duration(totals.excused_time) if day.excuses else ""
    shown = {
        name: text for name, text in wording.shown(day).items() if name in day.assessment.asked
    }
    cells.update(zip(shown.values(), _cells(day, list(shown)), strict=True))
    if day.obligation.one_instrument_suffices and day.verdicts:
        cells["by the firm"] = _FIRM[performance.firm_verdict(day)]
    return cells


def losses(why: Why) -> Iterator[Block]:
    for found in why.losses:
        lost, whole = (duration(Fraction(n, SECOND)) for n in (found.lost_ns, found.day.trading_ns))
        under = f" ({found.obligation.title})" if len(why.losses) > 1 else ""
        yield Heading(1, f"{why.isin} on {why.day}{under}: no valid quote for {lost} of {whole}")
        if found.day.excuses:
            excused = duration(Fraction(found.day.excused_ns, SECOND))
            yield f"excused for {excused}: {'; '.join(found.day.excuses)}"
        rows = [
            [
                why.clock(loss.start),
                why.clock(loss.end),
                plain(loss.phase),
                loss.detail,
                f"{loss.file}:{loss.line}" if loss.file else "",
            ]
            for loss in found.stretches
        ]
        yield Grid(["from", "to", "phase", "cause", "quote"], rows) if rows else "Nothing was lost."
