"""Writing a measurement as text, a table, JSON or a page."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from fwbrules.cli import results
from fwbrules.cli import status as statuses
from fwbrules.cli.xetra.measure_options import LogOptions
from fwbrules.prose.document import Block, Grid, Heading, Inline, Styled, Tone
from fwbrules.release import __version__
from fwbrules.values.literals import for_json
from fwbrules.values.numbers import number_text
from fwbrules.xetra.measurement.facts import Day
from fwbrules.xetra.measurement.measurement import Measurement
from fwbrules.xetra.measurement.months import Month
from fwbrules.xetra.measurement.months.margins import figures, margins
from fwbrules.xetra.measurement.plan import Request
from fwbrules.xetra.measurement.presenting import wording
from fwbrules.xetra.measurement.presenting.month_page import page
from fwbrules.xetra.measurement.presenting.tabular import By, Rows
from fwbrules.xetra.measurement.presenting.wording import duration, rate, share, tally
from fwbrules.xetra.measurement.reading.layouts import AUCTION_KINDS
from fwbrules.xetra.measurement.totals import SECOND
from fwbrules.xetra.measurement.why import UNDETERMINED, Why

_TONES: dict[object, Tone] = {"yes": "good", "no": "bad"}
_WHY_KINDS = {
    **dict.fromkeys(("date", "isin", "from", "to"), str),
    "seconds": Fraction,
    "phase": str,
    "causes": tuple,
    **dict.fromkeys(("detail", "file"), str),
    "line": int,
    "fingerprint": str,
}


def write(
    measurement: Measurement,
    by: By,
    form: results.Form,
    output: Path | None,
    logs: LogOptions,
    command: list[str],
) -> None:
    if by == "quarter":
        notes = list(wording.quarter_notes(measurement.quarters))
    else:
        notes = list(wording.notes(measurement.months))
    supposed = [*wording.suppositions(measurement.book, measurement.days)]
    waived = wording.waivers(measurement.months) if form.startswith(("csv", "xlsx")) else ()
    bodies = {"day": _days, "month": partial(_months, command=command), "quarter": _quarters}
    body: Any = bodies[by]
    results.write_result(
        form,
        output,
        logs.files,
        document=chain((Styled(line, "warning") for line in supposed), body(measurement)),
        remarks=notes,
        data=lambda: as_json(logs, by, measurement.rows(by), notes, measurement.warnings),
        rows=as_table(measurement, form, measurement.rows(by), [*supposed, *waived, *notes]),
        own={"html": lambda stream: stream.write(page(measurement, command))},
    )


def as_json(
    logs: LogOptions, by: str, table: Rows, notes: list[str], warnings: Sequence[str]
) -> dict[str, object]:
    head = {"book": logs.book.origin.label, "drafts": logs.book.drafts, "by": by}
    rows = [dict(zip(table.kinds, map(results.plain, row), strict=True)) for row in table.cells]
    tail = {"rows": rows, "notes": notes, "warnings": warnings, "version": __version__}
    return {**head, **for_json(logs.request.stance), **tail}


def as_table(
    measurement: Measurement,
    form: results.Form,
    rows: Rows,
    notes: list[str],
    before: Iterable[Day] = (),
) -> results.Rows:
    used, earlier = ((day.rules for day in days) for days in (measurement.days, before))
    caveats = [*notes, *measurement.warnings]
    about = results.about(measurement.book, used, caveats, earlier)
    return _marked(results.Rows(*rows, notes=notes, about=about), form, measurement.marks)


def _marked(rows: results.Rows, form: results.Form, marks: Iterable[str | None]) -> results.Rows:
    delimiter, decimal = marks if form == "csv-as-input" else (",", ".")
    decimal = decimal or ("," if delimiter == ";" else ".")
    return rows._replace(delimiter=delimiter or (";" if decimal == "," else ","), decimal=decimal)


def status(measurement: Measurement, by: By, request: Request) -> int:
    """That of the months' minimum requirements, whatever the rows cover."""
    found = [
        statuses.UNDETERMINED
        if month.requirements_met.reason or request.refuses(month.caveats)
        else statuses.FINDING * (not month.requirements_met.value)
        for month in measurement.months
    ]
    if by == "quarter":
        found += (statuses.UNDETERMINED for each in measurement.quarters if each.rating.reason)
    failed = sum(month.requirements_met.value is False for month in measurement.months)
    if failed and (unsure := found.count(statuses.UNDETERMINED)):
        results.remark(f"{failed:,} failed and {unsure:,} undetermined, so the exit status is 3")
    return statuses.worst(found)


def _days(measurement: Measurement) -> Iterator[Block]:
    header = ["date", "isin", "quoted", "of", "rate %", "spread %", "of limit %"]
    header += ["auctions", "opening", "volatility", "shares", "passive %"]
    has_excuses = any(day.excuses for day in measurement.days)
    rows = [
        [
            str(day.date),
            day.isin,
            duration(totals.quoting_time),
            duration(totals.effective_trading_time),
            rate(day.continuous_rate),
            share(totals.spread_percent, 3),
            share(totals.spread_ratio),
            *(tally(*totals.counts(kind)) for kind in AUCTION_KINDS),
            "" if totals.traded_shares is None else str(totals.traded_shares),
            rate(day.passive_share),
            *[duration(totals.excused_time) if day.excuses else ""] * has_excuses,
        ]
        for day in measurement.days
        for totals in [day.totals]
    ]
    header += ["excused"] * has_excuses
    yield Grid(header, rows, right=len(header) - 2, tight=True)
    yield from _today(measurement.months)


def _months(measurement: Measurement, command: list[str]) -> Iterator[Block]:
    for name, months in wording.by_month(measurement.months).items():
        yield Heading(3, wording.heading(months, "rate/minimum in %"))
        yield _month_table(months)
        findings = [f"{wording.label(m)} {text}" for m in months if (text := wording.finding(m))]
        findings += wording.waivers(months)
        if name in measurement.market_maker_firm:
            findings.append(wording.firm_verdict(measurement.market_maker_firm[name]))
        yield from ("", *findings) if findings else ()
        if lost := [[wording.label(m), *row] for m in months if (row := wording.lost(m))]:
            yield Heading(3, "Time lost in continuous trading")
            yield Grid(["isin", *wording.LOST], lost, right=len(wording.LOST))
            yield f"Each stretch of a day: {wording.why_command(months, command)}"
        if needed := [row for month in months for row in wording.needs(month)]:
            yield Heading(3, "Still needed")
            yield Grid(["isin", "for", *wording.NEEDS], needed, right=len(wording.NEEDS))
        yield from _today(months)


def _today(months: Iterable[Month]) -> Iterator[Block]:
    if rows := [wording.today(month) for month in months if month.rest]:
        yield Heading(3, "Today so far, against the minimum rate in continuous trading")
        yield Grid(["isin", *wording.TODAY], rows, right=len(wording.TODAY))


def _month_table(months: Iterable[Month]) -> Block:
    header = ["isin", "met", "fees", "rating", *wording.RATES, "AQTB", "ATWSBS"]
    rows: list[list[Inline]] = [
        [
            wording.label(month),
            *(Styled(text, _TONES.get(text, "warning")) for text in wording.verdicts(month)[:2]),
            wording.rating(month.rating),
            *_rates(month),
            *wording.rated(month),
        ]
        for month in months
    ]
    return Grid(header, rows, right=len(header) - 4, tight=True)


def _rates(month: Month) -> Iterator[str]:
    """Each with its minimum; the passive share has one only for the fees."""
    asked = margins(month, fees=False)
    asked |= {n: each for n, each in margins(month, fees=True).items() if n == "passive_share"}
    for name, figure in figures(month).items():
        minimum = f"/{number_text(asked[name].threshold)}" if name in asked else ""
        yield "" if figure is None else rate(figure) + minimum


def _quarters(measurement: Measurement) -> Iterator[Block]:
    rows = [
        [
            each.quarter,
            wording.rating(each.rating),
            str(len(each.equities)),
            rate(each.compliant_share),
            rate(each.mean_aqtb),
            share(each.mean_atwsbs),
        ]
        for each in measurement.quarters
    ]
    yield Grid(["quarter", "rating", "equities", "compliant %", "AQTB", "ATWSBS"], rows, right=4)


def write_why(why: Why, logs: LogOptions, form: results.Form, output: Path | None) -> None:
    cells = [
        [why.day, why.isin, why.clock(start), why.clock(end), Fraction(end - start, SECOND), *rest]
        for start, end, *rest in why.losses
    ]
    cells = [[*row, why.rules.fingerprint] for row in cells]
    notes = [f"Caveat, {caveat}" for caveat in why.caveats]
    supposed = [*wording.suppositions(logs.book)]
    about = results.about(logs.book, [why.rules], [*why.caveats, *why.warnings])
    table = results.Rows(_WHY_KINDS, cells, notes=supposed + notes, about=about)
    results.write_result(
        form,
        output,
        logs.files,
        document=chain((Styled(line, "warning") for line in supposed), _losses(why)),
        remarks=notes,
        data=lambda: as_json(logs, "stretch", Rows(_WHY_KINDS, iter(cells)), notes, why.warnings),
        rows=_marked(table, form, why.marks),
    )


def _losses(why: Why) -> Iterator[Block]:
    lost, whole = (duration(Fraction(ns, SECOND)) for ns in (why.lost_ns, why.timeline.trading_ns))
    yield Heading(1, f"{why.isin} on {why.day}: no valid quote for {lost} of {whole}")
    if why.timeline.excuses:
        excused = duration(Fraction(why.timeline.excused_ns, SECOND))
        yield f"excused for {excused}: {'; '.join(why.timeline.excuses)}"
    rows = [
        [
            why.clock(loss.start),
            why.clock(loss.end),
            loss.phase.replace("_", " "),
            loss.detail,
            f"{loss.file}:{loss.line}" if loss.file else "",
        ]
        for loss in why.losses
    ]
    yield Grid(["from", "to", "phase", "cause", "quote"], rows) if rows else "Nothing was lost."


def why_status(why: Why, request: Request) -> int:
    """A day's losses are no violation: the month decides."""
    is_unsure = any(UNDETERMINED in loss.causes for loss in why.losses)
    return statuses.UNDETERMINED if is_unsure or request.refuses(why.caveats) else statuses.OK
