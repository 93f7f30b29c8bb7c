"""`fwbrules limits`: what each instrument's quotes must keep to, and what changed overnight."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Annotated, Literal

import typer

from fwbrules.cli import options
from fwbrules.cli.options import reads_tables
from fwbrules.cli.results import Rows, write
from fwbrules.cli.run import Run
from fwbrules.cli.status import BAD_INPUT, FINDING, UNDETERMINED, status_of
from fwbrules.cli.xetra import instrument_options
from fwbrules.cli.xetra.instrument_options import given_day, read_beside, read_files
from fwbrules.engine.answer import codes
from fwbrules.engine.rules import Stance
from fwbrules.errors import InputError
from fwbrules.instruments import Instruments
from fwbrules.loading.books import load
from fwbrules.output import NumberCell
from fwbrules.plurals import counted
from fwbrules.prose.document import Block, Grid
from fwbrules.tables import TableOptions
from fwbrules.values.literals import describe, for_json
from fwbrules.values.numbers import number_text
from fwbrules.values.quantity import Quantity
from fwbrules.xetra.instruments.limits import LimitChange, LimitsFile, QuoteLimits, changes

_FIELDS = (
    *("isin", "mnemonic", "name", "currency", "member_roles", "max_spread", "min_quote_size"),
    *("basis", "caveats", "fingerprint", "error", "status", "tick"),
    *("max_spread_number", "max_spread_unit", "stressed_for"),
    *("stressed_spread", "stressed_spread_number", "stressed_spread_unit"),
    *("max_size_divergence", "valid_from", "valid_to"),
)
_FIGURES = (
    *("max_spread", "max_spread_number", "stressed_spread", "stressed_spread_number"),
    *("min_quote_size", "max_size_divergence", "tick"),
)
_SHOWN_AS_TEXT = (
    *("isin", "mnemonic", "name", "currency", "member_roles", "max_spread", "stressed_spread"),
    *("min_quote_size", "tick", "basis", "status", "caveats", "error"),
)
_CHANGE_FIELDS = ("isin", "name", "currency", "change", "what", "old", "new", "caveats")


@reads_tables
@options.takes_stance
def limits(
    file: instrument_options.File,
    on: Annotated[
        str | None, options.day_option("--on", "The day of the limits; by default, the file's.")
    ] = None,
    closes: instrument_options.ClosesFile = None,
    member: Annotated[
        str | None, typer.Option(metavar="ID", help="Keep only this member's mandates.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="OLD", help="List only what changed since this file.")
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
    With --closes, the first also gives the tick at each close. The exit status is 3 if --on lies
    outside the file's week. With --against it is 1 if anything changed.

    Example: `fwbrules limits t7-xetr-allTradableInstruments.csv --member XYZFR --format csv`
    """
    loaded = load(book, drafts)
    run = Run(form, output, loaded, stance, [file, closes, against])
    run.about.append(("file", file))
    instruments, prices = read_files(run, file, closes, loaded, table_options)
    day = given_day(on, loaded) or instruments.on
    run.name_drafts(day)
    new = LimitsFile(instruments, prices.prices, day, loaded, stance)
    if new.rules is not None:
        run.rests_on(new.rules)
    if prices.errors or instruments.skipped:
        run.found(BAD_INPUT)

    if against is None:
        if member:
            instruments.mandates(member)  # refuses an ID that has none
        _write_limits(run, new, member)
    else:
        earlier = read_beside(run, against, loaded, table_options)
        old = LimitsFile(earlier, {}, _day_of(earlier) or day, loaded, stance)
        if member and not (earlier.published and old.limits(member)):
            instruments.mandates(member)
        _write_changes(run, old, new, member)
    run.exit()


def _day_of(file: Instruments) -> date | None:
    """The day that a file states, or on which the latest of its rows begins."""
    return file.on or max((row.valid_from for row in file.listings if row.valid_from), default=None)


def _write_limits(run: Run, file: LimitsFile, member: str | None) -> None:
    instruments, found = file.instruments, file.limits(member)
    rows = [_row(each, instruments) for each in found]
    for skipped in instruments.skipped:
        error = str(InputError(skipped.reason, instruments.file, skipped.line))
        rows.append(dict.fromkeys(_FIELDS) | {"isin": skipped.isin, "error": error})
    for each in found:
        run.carry(each.caveats)
        if each.error:
            run.found(status_of(each.error))
    _warn_of_limits(run, file, found)

    counts = dict.fromkeys(("with_limits", "without_limits", "undetermined", "error"), 0)
    counts |= Counter(map(_outcome, found))
    counts["error"] += len(instruments.skipped)
    data = {"file": instruments.file, "on": file.day, **run.stance}
    write(
        run,
        document=_limits_text(file, found, rows),
        data=lambda: for_json({**data, "instruments": rows}) | {"counts": counts},
        rows=Rows(_FIELDS, ([_cell(name, row[name]) for name in _FIELDS] for row in rows)),
    )
    run.remark(
        f"{counted(len(rows), 'row')}: {counts['with_limits']:,} with limits, "
        f"{counts['without_limits']:,} with a placeholder or no spread, "
        f"{counts['undetermined']:,} undetermined, {counts['error']:,} with an error"
    )


def _warn_of_limits(run: Run, file: LimitsFile, found: Sequence[QuoteLimits]) -> None:
    stated = [each for each in found if each.basis != "derived"]
    if file.rules is None:
        run.warn(
            f"{file.instruments.file} does not state its day; "
            "name it with --on to get the stressed spread and the size divergence"
        )
    elif stated and any(change.draft for change in file.rules.book.changes):
        rows = counted(len(stated), "row")
        run.warn(f"a draft does not move the spread and size that the file states in {rows}")
    if any({"principal", "agent"} & set(each.member_roles) for each in found):
        run.warn("that A is the principal and B the agent of the file's A*B is inferred (Guide §6)")


def _outcome(limits: QuoteLimits) -> str:
    if limits.error:
        return "undetermined" if status_of(limits.error) == UNDETERMINED else "error"
    return "without_limits" if limits.max_spread is None else "with_limits"


def _row(limits: QuoteLimits, file: Instruments) -> dict[str, object]:
    row, error = limits.instrument, limits.error
    size, divergence = limits.min_quote_size, limits.max_size_divergence
    # With its week, the table cannot pass for the limits of another when it is read again.
    week = file.week if limits.basis == "published" else None
    cells: dict[str, object] = {
        "isin": row.isin,
        "mnemonic": row.mnemonic,
        "name": row.name,
        "currency": row.currency,
        "member_roles": limits.member_roles,
        "min_quote_size": None if size is None else number_text(size.number),
        "basis": limits.basis,
        "caveats": codes(limits.caveats),
        "fingerprint": limits.fingerprint,
        "error": str(InputError(error.message, file.file, row.line)) if error else None,
        "status": row.status,
        "tick": None if limits.tick is None else f"{limits.tick:f}",
        "stressed_for": limits.role,
        **_spread_cells("max_spread", limits.max_spread),
        **_spread_cells("stressed_spread", limits.stressed_spread),
        "max_size_divergence": None if divergence is None else describe(divergence),
        "valid_from": week.first if week else None,
        "valid_to": week.last if week else None,
    }
    return {name: cells[name] for name in _FIELDS}


def _spread_cells(name: str, spread: Quantity | None) -> dict[str, str | None]:
    """A spread is a percentage or an amount, so its number is of no use without its unit."""
    if spread is None:
        return dict.fromkeys((name, f"{name}_number", f"{name}_unit"))
    return {
        name: describe(spread),
        f"{name}_number": number_text(spread.number),
        f"{name}_unit": spread.unit.symbol,
    }


def _cell(name: str, value: object) -> object:
    if isinstance(value, tuple):
        return " ".join(value)
    return NumberCell(str(value)) if value and name in _FIGURES else value


def _grid(names: Sequence[str], rows: Sequence[Mapping[str, object]]) -> Grid:
    """Without the columns that are empty throughout."""
    shown = [name for name in names if any(row[name] for row in rows)]
    return Grid(shown, [[str(_cell(name, row[name]) or "") for name in shown] for row in rows])


def _limits_text(
    file: LimitsFile, found: Sequence[QuoteLimits], rows: Sequence[Mapping[str, object]]
) -> Iterator[Block]:
    yield _grid(_SHOWN_AS_TEXT, rows)
    week = file.instruments.week
    if week and any(each.basis == "published" for each in found):
        yield f"The published limits hold from {week.first} to {week.last}."
    divergences = (each.max_size_divergence for each in found)
    for divergence in dict.fromkeys(describe(each) for each in divergences if each is not None):
        yield f"A quote's two sizes may differ by {divergence} of the larger."


def _write_changes(run: Run, old: LimitsFile, new: LimitsFile, member: str | None) -> None:
    if old.day and new.day and old.day > new.day:
        message = f"this file is of {old.day}, so it is not older than {new.instruments.file}"
        raise InputError(f"{message}; --against takes the older one", old.instruments.file)
    found = list(changes(old, new, member))
    if old.rules is not None:
        run.rests_on(old.rules, before=True)
    run.about.append(("against", old.instruments.file))
    if old.instruments.skipped:
        run.found(BAD_INPUT)
    for change in found:
        run.carry(change.caveats)
        run.found(UNDETERMINED if change.kind == "undetermined" else FINDING)

    kinds = {(each.instrument.isin, each.instrument.currency): each.kind for each in found}
    listed = {(each.instrument.isin, each.instrument.currency) for each in new.limits(member)}
    counts = dict.fromkeys(("changed", "added", "removed", "undetermined"), 0)
    counts |= Counter[str](kinds.values())
    counts["unchanged"] = len(listed - kinds.keys())
    rows = list(map(_change_row, found))
    whose = f"Mandates of {member.strip().upper()}" if member else "Instruments"
    summary = ", ".join(f"{count:,} {kind}" for kind, count in counts.items())
    headline = f"{whose}, from {_named(old)} to {_named(new)}: {summary}"
    data = {
        "file": new.instruments.file,
        "on": new.day,
        "against": old.instruments.file,
        "against_on": old.day,
        **run.stance,
    }
    write(
        run,
        document=[headline, _grid(_CHANGE_FIELDS, rows)] if rows else [headline],
        data=lambda: for_json({**data, "changes": rows}) | {"counts": counts},
        rows=Rows(
            _CHANGE_FIELDS,
            ([_cell(*item) for item in row.items()] for row in rows),
            notes=[headline],
        ),
    )


def _named(file: LimitsFile) -> str:
    name = file.instruments.file
    return f"{name} ({file.day})" if file.day else name


def _change_row(change: LimitChange) -> dict[str, object]:
    row = change.instrument
    cells = row.isin, row.name, row.currency, change.kind, change.what, change.old, change.new
    return dict(zip(_CHANGE_FIELDS, (*cells, codes(change.caveats)), strict=True))
