"""A row's cells together with what they were read as, for an output that has types."""

import re
from datetime import date, datetime

from fwbrules.tables.table import Row, Table

# Excel has no zones and no microseconds.
_MOMENT = re.compile(r"[-0-9]{10}(T[0-9:]+(\.[0-9]{1,3}0*)?)?")


class Exact(str):
    """A number with a decimal point, and perhaps a unit."""

    __slots__ = ()


class Read(str):
    """A cell as in the file, which means `value`."""

    value: Exact | date


def as_stored(row: Row) -> list[str]:
    return [Exact(cell) if place in row.numbers else cell for place, cell in enumerate(row.cells)]


def as_read(table: Table, row: Row) -> list[str]:
    cells = as_stored(row)
    for reader in table.readers:
        text, kind = row.values.get(reader.column.name, ""), reader.column.kind
        if text and (
            kind == "number" or (kind in ("date", "datetime") and _MOMENT.fullmatch(text))
        ):
            cell = cells[reader.place] = Read(cells[reader.place])
            parse = Exact if kind == "number" else (datetime if "T" in text else date).fromisoformat
            cell.value = parse(text)
    return cells
