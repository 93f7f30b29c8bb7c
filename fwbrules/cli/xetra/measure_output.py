"""Writing a measurement as text, a table, JSON or a page, and the exit status that follows."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import NamedTuple

from fwbrules.cli import results
from fwbrules.cli.run import Run
from fwbrules.cli.status import FINDING, OK, UNDETERMINED
from fwbrules.engine.answer import codes
from fwbrules.measuring import why as explaining
from fwbrules.measuring.columns import Tabulated
from fwbrules.measuring.periods import Month
from fwbrules.measuring.plan import Request
from fwbrules.measuring.presenting import before_after, grounds, month_page, terminal
from fwbrules.measuring.presenting.markup import STYLE
from fwbrules.measuring.resolution import SECOND
from fwbrules.measuring.what_if import WhatIf
from fwbrules.prose.document import BREAK, Block, Styled
from fwbrules.release import __version__
from fwbrules.values.literals import for_json
from fwbrules.xetra import quarter_page
from fwbrules.xetra.measurement import By, Measurement

_WHY_KINDS = {
    **dict.fromkeys(("date", "isin", "from", "to"), str),
    "seconds": Fraction,
    "phase": str,
    "causes": tuple,
    **dict.fromkeys(("detail", "file"), str),
    "line": int,
    "fingerprint": str,
    "obligation": str,
    "caveats": tuple,
}


class Writer(NamedTuple):
    """Writes a result in the form and to the file asked for, and notes the run's exit status."""

    run: Run
    request: Request

    def measurement(self, found: Measurement, by: By, command: Sequence[str]) -> None:
        self.run.rests_on(*(day.rules for day in found.days))
        rows = found.quarters if by == "quarter" else found.months
        for row in rows:
            self.run.carry(row.caveats)
        supposed = [*grounds.suppositions(found.book, found.days)]
        body: Iterable[Block]
        if by == "quarter":
            body, notes = [quarter_page.grid(found.quarters)], quarter_page.notes(found.quarters)
            page = quarter_page.page(found)
        else:
            body = terminal.days(found) if by == "day" else terminal.months(found, command)
            notes, page = grounds.notes(found.months), month_page.blocks(found, command)
        self._write(
            by,
            partial(found.rows, by),
            document=chain((Styled(line, "warning") for line in supposed), body),
            told=[*supposed, *grounds.waivers(found.months)],
            notes=[*notes, *grounds.readings(found)],
            warnings=found.warnings,
            marks=found.marks,
            page=page,
        )
        self._note_status(found, by)

    def _note_status(self, found: Measurement, by: By) -> None:
        """That of the obligations' verdicts, whatever the rows cover."""
        statuses = [self._status(month) for month in found.months]
        if by == "quarter":
            statuses += (UNDETERMINED for each in found.quarters if each.rating.reason)
        missed = [month for month in found.months if month.requirements_met.passed is False]
        failed = len(missed)
        if failed and (unsure := statuses.count(UNDETERMINED)):
            self.run.remark(
                f"{failed:,} failed and {unsure:,} undetermined, so the exit status is 3"
            )
        elif failed and all(found.firm_verdict(month) for month in missed):
            self.run.remark(
                "the firm's duty is met, as one instrument suffices; the exit status follows each "
                "instrument"
            )
        self.run.found(*statuses)

    def _status(self, month: Month) -> int:
        if self.request.refuses(month.caveats):
            return UNDETERMINED
        judged = [month] if month.verdicts else [day for day in month.days if day.verdicts]
        answers = [each.answers[rule] for each in judged for rule in each.verdicts]
        if any(answer.reason for answer in (*answers, month.requirements_met)):
            return UNDETERMINED
        return FINDING if month.requirements_met.passed is False else OK

    def comparison(self, found: WhatIf[Measurement]) -> None:
        old, new, months = found.old, found.new, found.old.months + found.new.months
        self.run.rests_on(*(day.rules for day in new.days))
        self.run.rests_on(*(day.rules for day in old.days), before=True)
        for pair in found.pairs:
            self.run.carry(dict.fromkeys(pair.old.caveats + pair.new.caveats))
        self._write(
            "month",
            lambda: before_after.rows(found, old.layout("month"), new.layout("month")),
            document=before_after.blocks(found, " "),
            told=[*before_after.caveats(found)],
            notes=[*grounds.notes(months), *grounds.readings(new)],
            warnings=[*dict.fromkeys(old.warnings + new.warnings)],
            marks=new.marks,
            page=chain(
                before_after.blocks(found, BREAK),
                before_after.legend(found),
                grounds.closing(old, new),
            ),
        )
        is_refused = any(self.request.refuses(month.caveats) for month in months)
        if is_refused or any(map(before_after.is_undetermined, found.pairs)):
            self.run.found(UNDETERMINED)
        elif any(pair.turned for pair in found.pairs) or any(found.unpaired):
            self.run.found(FINDING)

    def why(self, why: explaining.Why) -> None:
        """A day's losses are no violation: the month decides."""
        caveats = dict.fromkeys(caveat for each in why.losses for caveat in each.caveats)
        self.run.rests_on(why.rules)
        self.run.carry(caveats)
        cells = [
            [
                *(why.day, why.isin, why.clock(start), why.clock(end)),
                *(Fraction(end - start, SECOND), *rest),
                *(why.rules.fingerprint, each.obligation.id, codes(each.caveats)),
            ]
            for each in why.losses
            for start, end, *rest in each.stretches
        ]
        told = [*grounds.suppositions(self.request.book)]
        self._write(
            "stretch",
            lambda: Tabulated(_WHY_KINDS, iter(cells)),
            document=chain((Styled(line, "warning") for line in told), terminal.losses(why)),
            told=told,
            notes=[f"Caveat, {caveat}" for caveat in caveats],
            warnings=why.warnings,
            marks=why.marks,
        )
        causes = {cause for each in why.losses for loss in each.stretches for cause in loss.causes}
        if explaining.UNDETERMINED in causes or self.request.refuses(caveats):
            self.run.found(UNDETERMINED)

    def _write(
        self,
        by: str,
        table: Callable[[], Tabulated],
        *,
        document: Iterable[Block],
        told: list[str],
        notes: list[str],
        warnings: Sequence[str],
        marks: tuple[str | None, str | None],
        page: Iterable[Block] | None = None,
    ) -> None:
        """`told` is what the document says itself, and `notes` what goes beside it."""
        book, said = self.request.book, [*told, *notes]
        delimiter, decimal = marks if self.run.form == "csv-as-input" else (",", ".")
        decimal = decimal or ("," if delimiter == ";" else ".")
        delimiter = delimiter or (";" if decimal == "," else ",")

        def data() -> dict[str, object]:
            kinds, cells = table()
            head = {"book": book.origin.label, "drafts": book.drafts, "by": by}
            rows = [dict(zip(kinds, map(results.plain, row), strict=True)) for row in cells]
            tail = {"rows": rows, "notes": said, "warnings": warnings, "version": __version__}
            return {**head, **for_json(self.request.stance), **tail}

        results.write(
            self.run,
            document=document,
            remarks=notes,
            page=page,
            style=STYLE if by != "stretch" else None,
            data=data,
            rows=results.Rows(*table(), delimiter, decimal, said),
            shows_caveats=True,
        )
