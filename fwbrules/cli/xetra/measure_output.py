"""Writing a measurement as text, CSV, JSON or a page."""

from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import Any

from fwbrules.cli import results
from fwbrules.cli import status as statuses
from fwbrules.engine.answer import Answer
from fwbrules.prose.document import Block, Grid, Heading, Inline, Styled, Tone
from fwbrules.release import __version__
from fwbrules.values.rounding import rounded
from fwbrules.xetra.measurement.measurement import Measurement
from fwbrules.xetra.measurement.months import Month
from fwbrules.xetra.measurement.plan import Request
from fwbrules.xetra.measurement.presenting import wording
from fwbrules.xetra.measurement.presenting.month_page import page
from fwbrules.xetra.measurement.presenting.tabular import By, Rows
from fwbrules.xetra.measurement.presenting.wording import duration, rate, share, tally
from fwbrules.xetra.measurement.reading.layouts import AUCTION_KINDS
from fwbrules.xetra.measurement.totals import SECOND
from fwbrules.xetra.measurement.why import UNDETERMINED, Why

_TONES: dict[object, Tone] = {True: "good", False: "bad"}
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
    measurement: Measurement, by: By, form: results.Form, output: Path | None, inputs: list[str]
) -> None:
    if by == "quarter":
        notes = list(wording.quarter_notes(measurement.quarters))
    else:
        notes = list(wording.notes(measurement.months))
    head = {"book": measurement.book.origin.label, "drafts": measurement.book.drafts, "by": by}
    tail = {"notes": notes, "warnings": measurement.warnings, "version": __version__}
    rows = measurement.rows(by)
    results.write_result(
        form,
        output,
        inputs,
        document={"day": _days, "month": _months, "quarter": _quarters}[by](measurement),
        remarks=notes,
        data=lambda: {**head, "rows": _json_rows(rows), **tail},
        rows=_flat(rows, notes),
        own={"html": lambda stream: stream.write(page(measurement))},
    )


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


def _flat(rows: Rows, notes: list[str]) -> results.Rows:
    cells = ([" | ".join(c) if type(c) is tuple else _plain(c) for c in row] for row in rows.cells)
    return results.Rows(rows.kinds, cells, notes=notes)


def _json_rows(rows: Rows) -> list[dict[str, Any]]:
    return [dict(zip(rows.kinds, map(_plain, row), strict=True)) for row in rows.cells]


def _plain(cell: object) -> object:
    if type(cell) is Fraction:
        return f"{rounded(cell, 6):f}"
    return cell.isoformat() if type(cell) is date else cell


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


def _months(measurement: Measurement) -> Iterator[Block]:
    for name, months in wording.by_month(measurement.months).items():
        yield Heading(3, wording.heading(months))
        yield _month_table(months)
        findings = list(filter(None, map(wording.finding, months)))
        if name in measurement.market_maker_firm:
            findings.append(wording.firm_verdict(measurement.market_maker_firm[name]))
        yield from ("", *findings) if findings else ()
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
            _verdict(month.requirements_met),
            _verdict(month.fee_reimbursed),
            wording.rating(month.rating),
            *wording.rates(month),
            rate(month.aqtb.figure),
            share(month.atwsbs.figure),
        ]
        for month in months
    ]
    return Grid(header, rows, right=len(header) - 4, tight=True)


def _verdict(answer: Answer) -> Styled:
    return Styled(wording.verdict(answer), _TONES.get(answer.value, "warning"))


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


def write_why(why: Why, form: results.Form, output: Path | None, inputs: list[str]) -> None:
    cells = [
        [why.day, why.isin, why.clock(start), why.clock(end), Fraction(end - start, SECOND), *rest]
        for start, end, *rest in why.losses
    ]
    rows = Rows(_WHY_KINDS, ([*row, why.fingerprint] for row in cells))
    notes = [f"Caveat, {caveat}" for caveat in why.caveats]
    results.write_result(
        form,
        output,
        inputs,
        document=_losses(why),
        remarks=notes,
        data=lambda: {"rows": _json_rows(rows), "notes": notes, "warnings": why.warnings},
        rows=_flat(rows, notes),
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
