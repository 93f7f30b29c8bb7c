"""`fwbrules limits`: each instrument's maximum spread and minimum size."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Annotated, Any, Literal

import typer

from fwbrules.cli import options
from fwbrules.cli.options import reads_tables
from fwbrules.cli.results import Rows, write
from fwbrules.cli.run import Run
from fwbrules.cli.status import BAD_INPUT, status_of
from fwbrules.cli.xetra import instrument_options
from fwbrules.cli.xetra.instrument_options import read_files, required_day
from fwbrules.engine.answer import codes
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import InputError
from fwbrules.instruments import Instrument, Instruments
from fwbrules.loading.books import load
from fwbrules.output import NumberCell
from fwbrules.prose.document import Grid
from fwbrules.tables import TableOptions
from fwbrules.values.literals import for_json
from fwbrules.xetra.instruments.limits import LIMITS, Limits, limits_of

_NAMES = ("isin", "mnemonic", "name", "currency", "member_roles")
_FIELDS = (*_NAMES, *Limits._fields, "status", "tick")
_FIGURES = (*LIMITS, "tick")


@reads_tables
@options.takes_stance
def limits(
    file: instrument_options.File,
    on: instrument_options.On = None,
    closes: instrument_options.ClosesFile = None,
    member: Annotated[
        str | None, typer.Option(metavar="ID", help="Keep only this member's mandates.")
    ] = None,
    book: instrument_options.BookOption = "xetra",
    drafts: options.Drafts = None,
    form: Annotated[Literal["text", "csv", "json", "xlsx"], options.FORMAT] = "text",
    output: options.Output = None,
    *,
    table_options: TableOptions,
    stance: Stance,
) -> None:
    """List each instrument's maximum spread and minimum size, for a quoting engine.

    FILE is Deutsche Börse's T7 instrument file, or a table of isin, liquidity_class and close.
    With --closes, the first also gives the tick at each close.

    Example: `fwbrules limits t7-xetr-allTradableInstruments.csv --member XYZFR --format csv`
    """
    loaded = load(book, drafts)
    loaded.on(date.max, **stance)  # a misspelt option is no fault of a row
    run = Run(form, output, loaded, stance, [file, closes])
    instruments, prices, day = read_files(run, file, closes, on, loaded, table_options)

    @cache
    def rules() -> Rules:
        return loaded.on(required_day(day, instruments), **stance)

    if prices.errors or instruments.skipped:
        run.found(BAD_INPUT)
    rows = []
    for instrument in _chosen(instruments, member, day):
        close = prices.prices.get(instrument.isin)
        found = limits_of(instrument, close, rules, published=instruments.published)
        tick = None
        if close and instrument.tick_table and instrument is instruments[instrument.isin]:
            try:
                tick = f"{instruments.tick(instrument.isin, close):f}"
            except InputError as fault:
                found = found._replace(error=found.error or fault)
        run.carry(found.caveats)
        if found.error:
            run.found(status_of(found.error))
        rows.append(_row(instrument, found, member, instruments.file) | {"tick": tick})
    for line, isin, reason in instruments.skipped:
        error = str(InputError(reason, instruments.file, line))
        rows.append(dict.fromkeys(_FIELDS) | {"isin": isin, "error": error})
    cells = (
        [NumberCell(c) if c and n in _FIGURES else _cell(c) for n, c in r.items()] for r in rows
    )
    if rules.cache_info().currsize:
        run.rests_on(rules())
    else:
        run.about += [("day", day), ("fingerprint", "none: the limits are the published ones")]
    run.about.append(("file", file))
    write(
        run,
        document=_grid(rows),
        data=lambda: for_json({"file": instruments.file, "on": day, **stance, "instruments": rows}),
        rows=Rows(_FIELDS, cells),
    )
    if unset := sum(not (row["error"] or row["max_spread"]) for row in rows):
        share = f"{unset:,} of {len(rows):,} rows"
        run.remark(f"{share} have a placeholder or nothing for their spread")
    if any({"principal", "agent"} & set(row["member_roles"] or ()) for row in rows):
        run.remark(
            "that A is the principal and B the agent of the file's A*B is inferred (Guide §6)",
        )
    if errors := [row["error"] for row in rows if row["error"]]:
        share = f"{len(errors):,} of {len(rows):,} rows"
        run.remark(f"{share} have an error in place of their limits, such as {errors[0]}")
    run.exit()


def _chosen(instruments: Instruments, member: str | None, day: date | None) -> Iterator[Instrument]:
    """The member's instruments, or all that are valid on the day."""
    if member is not None:
        yield from instruments.mandates(member)
    elif instruments.published:
        yield from instruments.listings
    else:
        on = required_day(day, instruments)
        rows = [row for isin in instruments for row in instruments.valid_on(isin, on)]
        if instruments and not rows:
            raise InputError(f"no row is valid on {on}", instruments.file)
        yield from rows


def _row(instrument: Instrument, found: Limits, member: str | None, file: str) -> dict[str, Any]:
    return {
        "isin": instrument.isin,
        "mnemonic": instrument.mnemonic,
        "name": instrument.name,
        "currency": instrument.currency,
        "member_roles": instrument.roles(member) if member else (),
        **found._asdict(),
        "caveats": codes(found.caveats),
        "error": found.error and str(InputError(found.error.message, file, instrument.line)),
        "status": instrument.status,
    }


def _grid(rows: list[dict[str, Any]]) -> Iterator[Grid]:
    shown = [name for name in _FIELDS if name != "fingerprint" and any(row[name] for row in rows)]
    yield Grid(shown, [[_cell(row[name]) for name in shown] for row in rows])


def _cell(value: str | tuple[str, ...] | None) -> str:
    return " ".join(value) if isinstance(value, tuple) else value or ""
