"""Reading a list of instruments: a table of ISINs and of the book's inputs for each."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from operator import attrgetter

from fwbrules.engine.book import Book
from fwbrules.errors import InputError, excerpt
from fwbrules.instruments.instrument import Instrument, Instruments, Skipped
from fwbrules.model.inputs import Input
from fwbrules.plurals import some
from fwbrules.tables import Column, Table, TableOptions, name_key, open_records
from fwbrules.tables.inputs import columns_for
from fwbrules.tables.options import is_total
from fwbrules.values.frozen import FrozenDict

ISIN = Column("isin", required=True)
CLOSE_HEADERS = ("close", "closing price", "schlusskurs")
_SKIPPED_NAMED = 5
_CURRENCY_CODE = re.compile("[A-Z]{3}")
_DESCRIPTION = (
    ISIN,
    Column("name", is_sought=False),
    Column("mnemonic", is_sought=False),
    Column("currency"),
    Column("valid_from", "date"),
    Column("valid_to", "date"),
    Column("role"),
)


def read_list(given: object, book: Book, options: TableOptions | None = None) -> Instruments:
    """The instruments of a file or frame with the column `isin`, and others named as inputs."""
    options = options or TableOptions()
    inputs = [
        replace(column, aliases=CLOSE_HEADERS) if column.name == "reference_price" else column
        for column in columns_for(declared_inputs(book).values())
        if column.name != ISIN.name
    ]
    names = {column.name for column in inputs}
    described = [column for column in _DESCRIPTION if column.name not in names]
    with open_records(given, options) as source:
        table = Table(source, [*described, *inputs], options, other_names=book.rule_names)
        return gather(table, _rows(table, names, _role_spellings(book)), book)


def declared_inputs(book: Book) -> dict[str, Input]:
    """The book's inputs, and those that a rule declares for itself, each as first declared."""
    found = dict(book.inputs)
    for text in book.texts:
        for name, declared in text.inputs.items():
            found.setdefault(name, declared)
    return found


def _role_spellings(book: Book) -> dict[str, str]:
    """Each role by its id, by its title, and by the initials of a title of several words."""
    spellings = {}
    for role, written in book.written_roles.items():
        words = str(written.text("title")).split()
        if len(words) > 1:
            spellings[name_key("".join(word[0] for word in words))] = str(role)
        spellings[name_key(" ".join(words))] = str(role)
    return spellings | {name_key(role): str(role) for role in book.written_roles}


def _rows(
    table: Table, inputs: Collection[str], roles: dict[str, str]
) -> Iterator[Instrument | Skipped]:
    for row in table:
        values = row.values
        isin = values["isin"].upper() if "isin" in values else None
        if row.error or isin is None:
            yield Skipped(row.line, isin, row.error.message if row.error else "isin is empty")
            continue
        role = values.get("role")
        yield Instrument(
            isin,
            row.line,
            FrozenDict({name: value for name, value in values.items() if name in inputs}),
            name=values.get("name"),
            mnemonic=values.get("mnemonic"),
            currency=values.get("currency", "").upper() or None,
            valid_from=_day(values.get("valid_from")),
            valid_to=_day(values.get("valid_to")),
            role=roles.get(name_key(role), role) if role else None,
        )


def _day(cell: str | None) -> date | None:
    return date.fromisoformat(cell) if cell else None


def gather(table: Table, entries: Iterable[Instrument | Skipped], book: Book) -> Instruments:
    """The rows of a table by ISIN. An instrument with a row in doubt is left out altogether."""
    by_isin: dict[str, list[Instrument]] = {}
    faults: list[Skipped] = []
    remarks = []
    for entry in entries:
        if is_total(entry.isin):
            remarks.append(f"{table.name}:{entry.line}: this row is a total, and no instrument")
        elif isinstance(entry, Skipped):
            faults.append(entry)
        else:
            by_isin.setdefault(entry.isin, []).append(entry)
    if not by_isin and not faults:
        raise InputError("the file lists no instrument", table.name)

    unreadable = {entry.isin: entry.line for entry in faults}
    kept = {}
    left_out: list[Skipped] = []
    for isin, rows in by_isin.items():
        rows.sort(key=lambda row: row.valid_from or date.min)
        if isin in unreadable:  # an earlier row must not stand in for a later one
            why = f"its row on line {unreadable[isin]} is unreadable"
            left_out += (Skipped(row.line, isin, why) for row in rows)
        elif contradiction := _contradiction(rows):
            faults += (Skipped(row.line, isin, contradiction) for row in rows)
        else:
            kept[isin] = tuple(rows)

    inactive = [row for rows in kept.values() for row in rows if row.status]
    if inactive:
        named = [f"{row.isin} ({excerpt(row.status)})" for row in inactive]
        remarks.append(f"{table.name}: not active: {some(named)}")
    skipped = sorted(faults + left_out, key=attrgetter("line"))
    return Instruments(
        table.name,
        published=False,
        on=None,
        columns=frozenset(table.positions),
        rows=FrozenDict(kept),
        skipped=tuple(skipped),
        warnings=(*table.warnings, *remarks, *_skipped_warnings(skipped, table.name)),
        first_fault=min(faults, key=attrgetter("line"), default=None),
        currency=_currency(book),
        timezone=book.timezone,
    )


def _skipped_warnings(skipped: Sequence[Skipped], file: str) -> Iterator[str]:
    for row in skipped[:_SKIPPED_NAMED]:
        subject = excerpt(row.isin) if row.isin else "this row"
        yield f"{file}:{row.line}: {subject} is skipped: {row.reason}"
    if len(skipped) > _SKIPPED_NAMED:
        yield f"{file}: {len(skipped):,} rows are skipped in all"


def _contradiction(rows: Sequence[Instrument]) -> str | None:
    first: dict[object, Instrument] = {}
    for other in rows:
        one = first.setdefault((other.currency, other.valid_from), other)
        if (one.inputs, one.valid_to, one.role) != (other.inputs, other.valid_to, other.role):
            return f"lines {one.line} and {other.line} disagree on the same instrument and day"
    return None


def _currency(book: Book) -> str | None:
    """The first that the book's inputs name."""
    symbols = (unit.symbol for declared in book.inputs.values() for unit in declared.units)
    return next(filter(_CURRENCY_CODE.fullmatch, symbols), None)
