"""`fwbrules measure --compare`: the same logs without and with the drafts."""

import io
from contextlib import redirect_stderr
from dataclasses import replace
from itertools import chain
from pathlib import Path

from fwbrules.cli import results, status
from fwbrules.cli.options import warn_of_idle_drafts
from fwbrules.cli.table_options import print_warnings
from fwbrules.cli.xetra.measure_options import LogOptions
from fwbrules.cli.xetra.measure_output import as_json, as_table
from fwbrules.engine.book import Book
from fwbrules.errors import InputError
from fwbrules.prose.document import BREAK, Block, Heading, Items
from fwbrules.xetra.measurement.measurement import Measurement
from fwbrules.xetra.measurement.presenting import before_after, wording
from fwbrules.xetra.measurement.what_if import WhatIf


def compare(
    logs: LogOptions, since: str | None, until: str | None, form: results.Form, output: Path | None
) -> int:
    for file in logs.files:
        if file == "-" or Path(file).is_fifo():
            raise InputError("--compare reads each table more than once, so it needs a file", file)

    def measure(book: Book) -> Measurement:
        request = replace(logs.request, book=book)
        with redirect_stderr(io.StringIO()):  # each run would repeat the warnings
            return replace(logs, request=request, book=book).measure(since=since, until=until)

    warn_of_idle_drafts(logs.book, None, logs.request.stance.get("known_on"))
    found = WhatIf(logs.book, measure)
    print_warnings(warnings := [*dict.fromkeys(found.old.warnings + found.new.warnings)])
    months = found.old.months + found.new.months
    notes, rows = [*wording.notes(months)], before_after.rows(found)
    all_notes = [*before_after.caveats(found), *notes]
    footer: list[Block] = [Heading(2, "Notes"), Items(notes + warnings)] * bool(notes + warnings)
    results.write_result(
        form,
        output,
        logs.files,
        document=before_after.blocks(found, " "),
        remarks=notes,
        page=chain(before_after.blocks(found, BREAK), footer),
        data=lambda: as_json(logs, "month", before_after.rows(found), all_notes, warnings),
        rows=as_table(found.new, form, rows, all_notes, found.old.days),
    )
    if any(m.requirements_met.reason or logs.request.refuses(m.caveats) for m in months):
        return status.UNDETERMINED
    return status.FINDING if any(pair.turned for pair in found.pairs) else status.OK
