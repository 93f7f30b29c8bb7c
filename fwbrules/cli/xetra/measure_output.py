"""Writing a measurement as text, a table, JSON or a page."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import NamedTuple

from fwbrules.cli import results
from fwbrules.cli import status as statuses
from fwbrules.cli.run import Run
from fwbrules.cli.xetra.measure_options import LogOptions
from fwbrules.measuring.reading.layouts import AUCTION_KINDS
from fwbrules.measuring.resolution import SECOND
from fwbrules.prose.document import BREAK, Block, Grid, Heading, Inline, Styled, Tone, html
from fwbrules.release import __version__
from fwbrules.values.literals import for_json
from fwbrules.values.numbers import number_text
from fwbrules.xetra.measurement.measurement import Measurement
from fwbrules.xetra.measurement.months import Month
from fwbrules.xetra.measurement.months.margins import figures, margins
from fwbrules.xetra.measurement.plan import Request
from fwbrules.xetra.measurement.presenting import before_after, wording
from fwbrules.xetra.measurement.presenting.month_page import page
from fwbrules.xetra.measurement.presenting.wording import duration, rate, share, tally
from fwbrules.xetra.measurement.tabular import By, Rows
from fwbrules.xetra.measurement.what_if import WhatIf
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


class Writer(NamedTuple):
    """Writes a result in the form and to the file asked for, and gives the exit status."""

    run: Run
    logs: LogOptions

    def measurement(self, found: Measurement, by: By, command: list[str]) -> int:
        supposed = [*wording.suppositions(found.book, found.days)]
        bodies = {
            "day": _days(found),
            "month": _months(found, command),
            "quarter": _quarters(found),
        }
        notes = (
            wording.quarter_notes(found.quarters)
            if by == "quarter"
            else wording.notes(found.months)
        )
        document = chain((Styled(line, "warning") for line in supposed), bodies[by])
        told, table = [*supposed, *wording.waivers(found.months)], partial(found.rows, by)
        self._write([found], by, table, document, told, [*notes], lambda: page(found, command))
        return _status(self.run, found, by, self.logs.request)

    def comparison(self, found: WhatIf) -> int:
        def as_page() -> str:
            return html.page([*before_after.blocks(found, BREAK), *wording.closing(*sides)])

        sides, months = [found.old, found.new], found.old.months + found.new.months
        told, notes = [*before_after.caveats(found)], [*wording.notes(months)]
        table, document = partial(before_after.rows, found), before_after.blocks(found, " ")
        self._write(sides, "month", table, document, told, notes, as_page)
        if any(m.requirements_met.reason or self.logs.request.refuses(m.caveats) for m in months):
            return statuses.UNDETERMINED
        return statuses.FINDING if any(pair.turned for pair in found.pairs) else statuses.OK

    def why(self, why: Why) -> int:
        """A day's losses are no violation: the month decides."""
        lead, last = (why.day, why.isin), why.rules.fingerprint
        cells = [
            [*lead, why.clock(start), why.clock(end), Fraction(end - start, SECOND), *rest, last]
            for start, end, *rest in why.losses
        ]
        told, notes = [*wording.suppositions(self.logs.book)], [f"Caveat, {c}" for c in why.caveats]
        document = chain((Styled(line, "warning") for line in told), _losses(why))
        self._write([why], "stretch", lambda: Rows(_WHY_KINDS, iter(cells)), document, told, notes)
        is_unsure = any(UNDETERMINED in loss.causes for loss in why.losses)
        return statuses.UNDETERMINED * (is_unsure or self.logs.request.refuses(why.caveats))

    def _write(
        self,
        sides: Sequence[Measurement | Why],
        by: str,
        table: Callable[[], Rows],
        document: Iterable[Block],
        told: list[str],
        notes: list[str],
        as_page: Callable[[], str] = str,
    ) -> None:
        """`told` is what the document says itself, and `notes` what goes beside it."""
        book, said = self.logs.book, [*told, *notes]
        warnings = [*dict.fromkeys(text for side in sides for text in side.warnings)]
        *before, used = (
            [s.rules] if isinstance(s, Why) else [d.rules for d in s.days] for s in sides
        )
        self.run.rests_on(*used)
        self.run.rests_on(*chain(*before), before=True)
        delimiter, decimal = sides[-1].marks if self.run.form == "csv-as-input" else (",", ".")
        decimal = decimal or ("," if delimiter == ";" else ".")
        delimiter = delimiter or (";" if decimal == "," else ",")

        def data() -> dict[str, object]:
            kinds, cells = table()
            head = {"book": book.origin.label, "drafts": book.drafts, "by": by}
            rows = [dict(zip(kinds, map(results.plain, row), strict=True)) for row in cells]
            tail = {"rows": rows, "notes": said, "warnings": warnings, "version": __version__}
            return {**head, **for_json(self.logs.request.stance), **tail}

        results.write(
            self.run,
            document=document,
            remarks=notes,
            data=data,
            rows=results.Rows(*table(), delimiter, decimal, said),
            own={"html": lambda stream: stream.write(as_page())},
            shows_caveats=True,
        )


def _status(run: Run, measurement: Measurement, by: By, request: Request) -> int:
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
        run.remark(f"{failed:,} failed and {unsure:,} undetermined, so the exit status is 3")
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
    yield from wording.outlook(measurement.months, only_today=True)


def _months(measurement: Measurement, command: list[str]) -> Iterator[Block]:
    for months in wording.by_month(measurement.months).values():
        yield Heading(3, wording.heading(months, "rate/minimum in %"))
        yield _month_table(months)
        findings = [f"{wording.label(m)} {text}" for m in months if (text := wording.finding(m))]
        if lines := [*findings, *wording.of_the_firm(months, measurement)]:
            yield from ("", *lines)
        if lost := [[wording.label(m), *row] for m in months if (row := wording.lost(m))]:
            yield Heading(3, "Time lost in continuous trading")
            yield Grid(["isin", *wording.LOST], lost, right=len(wording.LOST))
            yield f"Each stretch of a day: {wording.why_command(months, command)}"
        yield from wording.outlook(months)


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
