"""Writing a measurement as text, CSV, JSON or a page."""

from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction
from typing import Any, TextIO

from rich.console import RenderableType
from rich.text import Text

from fwbrules.cli import status as statuses
from fwbrules.cli.terminal import emit, emit_json, remark, table, text
from fwbrules.engine.answer import Answer
from fwbrules.output import CsvWriter
from fwbrules.release import __version__
from fwbrules.values.rounding import rounded
from fwbrules.xetra.measurement.measurement import Measurement
from fwbrules.xetra.measurement.months import Month
from fwbrules.xetra.measurement.presenting import wording
from fwbrules.xetra.measurement.presenting.tabular import By, Rows
from fwbrules.xetra.measurement.presenting.wording import counted, duration, rate, share
from fwbrules.xetra.measurement.reading.times import clock
from fwbrules.xetra.measurement.totals import SECOND
from fwbrules.xetra.measurement.why import UNDETERMINED, Why

_WHY_KINDS = {
    **dict.fromkeys(("date", "isin", "from", "to"), str),
    "seconds": Fraction,
    "phase": str,
    "causes": tuple,
    **dict.fromkeys(("detail", "file"), str),
    "line": int,
    "fingerprint": str,
}


def write(stream: TextIO, measurement: Measurement, by: By, form: str) -> None:
    if form == "html":
        from fwbrules.xetra.measurement.presenting.month_page import page

        stream.write(page(measurement))
        return
    if by == "quarter":
        notes = list(wording.quarter_notes(measurement.quarters))
    else:
        notes = list(wording.notes(measurement.months))
    if form == "json":
        head = {"book": measurement.book.name, "drafts": measurement.book.drafts, "by": by}
        tail = {"notes": notes, "warnings": measurement.warnings, "version": __version__}
        emit_json(stream, {**head, "rows": _json_rows(measurement.rows(by)), **tail})
        return
    if form == "csv":
        _write_csv(stream, measurement.rows(by))
    else:
        emit(stream, *{"day": _days, "month": _months, "quarter": _quarters}[by](measurement))
    for note in notes:
        remark(note)


def status(measurement: Measurement, by: By, strict: bool) -> int:
    """That of the months' minimum requirements, whatever the rows cover."""
    found = [
        statuses.UNDETERMINED
        if month.requirements_met.reason or (strict and month.caveats)
        else statuses.FINDING * (not month.requirements_met.value)
        for month in measurement.months
    ]
    if by == "quarter":
        found += (statuses.UNDETERMINED for each in measurement.quarters if each.rating.reason)
    return statuses.worst(found)


def _write_csv(stream: TextIO, rows: Rows) -> None:
    writer = CsvWriter(stream)
    writer.writerow(rows.kinds)
    for row in rows.cells:
        writer.writerow(" | ".join(cell) if type(cell) is tuple else _plain(cell) for cell in row)


def _json_rows(rows: Rows) -> list[dict[str, Any]]:
    return [dict(zip(rows.kinds, map(_plain, row), strict=True)) for row in rows.cells]


def _plain(cell: object) -> object:
    if type(cell) is Fraction:
        return f"{rounded(cell, 6):f}"
    return cell.isoformat() if type(cell) is date else cell


def _days(measurement: Measurement) -> Iterator[RenderableType]:
    header = ["date", "isin", "quoted", "of", "rate %", "spread %", "of limit %"]
    header += ["auctions", "opening", "volatility", "shares", "passive %"]
    has_excuses = any(day.excuses for day in measurement.days)
    rows = (
        [
            day.date,
            day.isin,
            duration(totals.quoting_time),
            duration(totals.effective_trading_time),
            rate(day.continuous_rate),
            share(totals.spread_percent, 3),
            share(totals.spread_ratio),
            counted(totals.auctions_quoted, totals.auctions),
            counted(totals.opening_auctions_quoted, totals.opening_auctions),
            counted(totals.volatility_interruptions_quoted, totals.volatility_interruptions),
            "" if totals.traded_shares is None else totals.traded_shares,
            rate(day.passive_share),
            *[duration(totals.excused_time) if day.excuses else ""] * has_excuses,
        ]
        for day in measurement.days
        for totals in [day.totals]
    )
    header += ["excused"] * has_excuses
    yield table(header, rows, right=len(header) - 2, tight=True)


def _months(measurement: Measurement) -> Iterator[RenderableType]:
    for number, (name, months) in enumerate(wording.by_month(measurement.months).items()):
        yield from [""] * bool(number)
        yield text(wording.heading(months), "bold")
        yield _month_table(months)
        findings = list(filter(None, map(wording.finding, months)))
        if name in measurement.market_maker_firm:
            findings.append(wording.firm_verdict(measurement.market_maker_firm[name]))
        yield from ("", *findings) if findings else ()
        if needed := [row for month in months for row in wording.needs(month)]:
            yield from ("", text("Still needed", "bold"))
            yield table(["isin", "for", *wording.NEEDS], needed, right=len(wording.NEEDS))


def _month_table(months: Iterable[Month]) -> RenderableType:
    header = ["isin", "met", "fees", "rating", *wording.RATES, "AQTB", "ATWSBS"]
    rows = (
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
    )
    return table(header, rows, right=len(header) - 4, tight=True)


def _verdict(answer: Answer) -> Text:
    return text(wording.verdict(answer), {True: "green", False: "red"}.get(answer.value, "yellow"))


def _quarters(measurement: Measurement) -> Iterator[RenderableType]:
    rows = (
        [
            each.quarter,
            wording.rating(each.rating),
            len(each.equities),
            rate(each.compliant_share),
            rate(each.mean_aqtb),
            share(each.mean_atwsbs),
        ]
        for each in measurement.quarters
    )
    yield table(["quarter", "rating", "equities", "compliant %", "AQTB", "ATWSBS"], rows, right=4)


def write_why(stream: TextIO, why: Why, form: str) -> None:
    cells = [
        [why.day, why.isin, clock(start), clock(end), Fraction(end - start, SECOND), *rest]
        for start, end, *rest in why.losses
    ]
    rows = Rows(_WHY_KINDS, ([*row, why.fingerprint] for row in cells))
    notes = [f"Caveat, {caveat}" for caveat in why.caveats]
    if form == "json":
        emit_json(stream, {"rows": _json_rows(rows), "notes": notes, "warnings": why.warnings})
        return
    if form == "csv":
        _write_csv(stream, rows)
    else:
        emit(stream, *_losses(why))
    for note in notes:
        remark(note)


def _losses(why: Why) -> Iterator[RenderableType]:
    lost, whole = (duration(Fraction(ns, SECOND)) for ns in (why.lost_ns, why.timeline.trading_ns))
    yield text(f"{why.isin} on {why.day}: no valid quote for {lost} of {whole}", "bold")
    if why.timeline.excuses:
        excused = duration(Fraction(why.timeline.excused_ns, SECOND))
        yield f"excused for {excused}: {'; '.join(why.timeline.excuses)}"
    rows = [
        [
            clock(loss.start),
            clock(loss.end),
            loss.phase.replace("_", " "),
            loss.detail,
            f"{loss.file}:{loss.line}" if loss.file else "",
        ]
        for loss in why.losses
    ]
    yield table(["from", "to", "phase", "cause", "quote"], rows) if rows else "Nothing was lost."


def why_status(why: Why, strict: bool) -> int:
    """A day's losses are no violation: the month decides."""
    is_unsure = any(UNDETERMINED in loss.causes for loss in why.losses)
    return statuses.UNDETERMINED if is_unsure or (strict and why.caveats) else statuses.OK
