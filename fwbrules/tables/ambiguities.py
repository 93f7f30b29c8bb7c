"""Tables in which every cell can be read, and which may still mean something else than they say.

Each is refused as it is opened, with the cause and what settles it.
"""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING

from fwbrules.errors import InputError, excerpt
from fwbrules.tables.cells import TIME_UNITS, CellReader
from fwbrules.tables.header import HeaderNames, is_most, is_slip
from fwbrules.tables.numbers import read_number
from fwbrules.tables.options import Column, TableOptions, is_total
from fwbrules.tables.records import NO_RESULT

if TYPE_CHECKING:
    from fwbrules.tables.table import Table

_FIRST_ROWS = 200
_OF_OUR_RESULTS = "fingerprint"  # a column of the tables that we write
_SECONDS_A_DAY = 86_400


def examine(table: "Table") -> list[str]:
    """Raise if the table is ambiguous. Return the doubts that its own cells lay to rest."""
    _refuse_row_above_header(table)
    doubts = list(_absent_columns(table))
    _refuse_fractions(table)
    if table.source.format == "xlsx":
        for reader in table.readers:
            if reader.column.unit in TIME_UNITS and reader.column.name not in table.units:
                _refuse_shares_of_a_day(table, reader)
    return doubts


def _refusal(table: "Table", text: str) -> InputError:
    return InputError(text, table.name, table.header_line)


def _fits(column: Column, cell: str) -> bool:
    """Whether the cell could be one of `column`, under any decimal mark or order of a date."""
    for decimal, date_order in (("point", "mdy"), ("comma", "dmy")):
        options = TableOptions(decimal=decimal, date_order=date_order)
        try:
            CellReader(column, 0, None, options).read(cell, 0)
        except InputError:
            continue
        return True
    return False


def _refuse_row_above_header(table: "Table") -> None:
    """Sorting a sheet with its header moves rows above it. A title does not fit the columns."""
    typed = [reader for reader in table.readers if reader.column.kind != "text"]
    for record in table.preamble:
        cells = {place: cell.strip() for place, cell in enumerate(record.cells) if cell.strip()}
        if not is_most(len(cells), len(table.header)) or any(map(is_total, cells.values())):
            continue
        fits = [_fits(r.column, cells[r.place]) for r in typed if r.place in cells]
        if fits.count(True) > fits.count(False):
            found = (
                f"this looks like a row, but the header is below it, on line {table.header_line}"
            )
            raise InputError(f"{found}; move the header to the top", table.name, record.line)


def _absent_columns(table: "Table") -> Iterator[str]:
    """An optional column that is not found takes its default, so it must not be there unseen."""
    in_folders = HeaderNames(table.columns, {}).matches(list(table.source.partition))
    for column in table.columns:
        name = column.name
        if name in table.positions or not column.is_sought:
            continue
        or_else = f"or say with --column {name}= that there is no such column"
        if name in in_folders:
            cause = f"only Parquet and Arrow files take {name} from the name of a folder"
            raise _refusal(table, f"{cause}; add the column to the file, {or_else}")
        if NO_RESULT in table.header:
            cause = "the name of a column is a formula with no saved result"
            raise _refusal(table, f"{cause}; recalculate the workbook in a spreadsheet and save it")
        near = table.near_miss(column)
        if near is None or (_OF_OUR_RESULTS in table.header and not is_slip(near, name)):
            continue
        if is_slip(near, name) or _holds_cells_of(table, near, column):
            remedy = f'rename it, read it with --column "{name}={near}", {or_else}'
            raise _refusal(table, f"the column '{near}' may be meant as {name}; {remedy}")
        yield f"the column '{near}' is ignored, as it does not hold values of {name}"


def _holds_cells_of(table: "Table", header: str, column: Column) -> bool:
    """Whether the first filled cell under `header` fits `column`. An empty column may."""
    place = [excerpt(cell) for cell in table.header].index(header)
    cells = (record.cells[place] for record in islice(table.records(), _FIRST_ROWS))
    return _fits(column, next((cell for cell in cells if cell.strip()), ""))


@lru_cache(maxsize=4096)
def _bare_number(cell: str) -> Decimal | None:
    """The least that a cell may mean, if it is a number without a unit."""
    try:
        readings, unit = read_number(cell.strip())
    except ValueError:
        return None
    return None if unit else min(abs(Decimal(digits)) for digits in readings.values())


def _refuse_fractions(table: "Table") -> None:
    """A bare 0.93 is 0.93 % only in a column that has some number above 1. Else it may be 93 %.

    Another rate proves nothing, as each may come from another system. Our own are all in per cent.
    """
    unsettled = {
        reader.place: reader.column.name
        for reader in table.readers
        if reader.column.unit == "%" and not reader.column.bare
        if reader.column.name not in table.units
    }
    if not unsettled or _OF_OUR_RESULTS in table.header:
        return
    fractions: dict[int, str] = {}
    for record in table.records():
        for place in list(unsettled):
            number = _bare_number(record.cells[place])
            if number and number > 1:
                del unsettled[place]
            elif number:
                fractions.setdefault(place, record.cells[place].strip())
        if not unsettled:
            return
    for place, name in unsettled.items():
        if place in fractions:
            raise _refusal(
                table,
                f"{name} lies wholly between 0 and 1, so {excerpt(fractions[place])} may be per "
                f"cent or a fraction of 1; name the column '{name} (%)' if it is in per cent, or "
                "else multiply it by 100",
            )


def _refuse_shares_of_a_day(table: "Table", reader: CellReader) -> None:
    """A spreadsheet counts time in days, and pandas saves 45 seconds as a bare 0.00052."""
    example = None
    are_whole_seconds = are_below_one = True
    has_endless_digits = False
    for record in table.records():
        number = _bare_number(record.cells[reader.place]) if reader.place in record.numbers else 0
        if not number:
            continue
        is_endless = number != round(number, 9) if number < 10**9 else False
        if number >= 1 and not is_endless:
            return
        seconds = float(number) * _SECONDS_A_DAY
        example = example or record.cells[reader.place]
        are_whole_seconds &= abs(seconds - round(seconds)) < 1e-4
        are_below_one &= number < 1
        has_endless_digits |= is_endless
    if example and (are_whole_seconds or (are_below_one and has_endless_digits)):
        name, unit = reader.column.name, reader.column.unit
        raise _refusal(
            table,
            f"{name} seems to hold shares of a day, such as {example}; give its cells a format "
            f"of time, such as [h]:mm:ss, or name the column '{name} ({unit})' if that is its unit",
        )
