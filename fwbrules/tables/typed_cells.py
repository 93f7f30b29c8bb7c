"""A row's cells as what they were read as, for an output that has types."""

import re
from datetime import date, datetime

from fwbrules.output import NumberCell
from fwbrules.tables.table import Row, Table

# Excel has no zones and no microseconds.
_MOMENT = re.compile(r"[-0-9]{10}T[0-9:]+(\.[0-9]{1,3}0*)?")
_DAY = re.compile(r"[-0-9]{10}")


def typed_cells(table: Table, row: Row) -> list[object]:
    """Each number as a `NumberCell`, each day or time as such, and all else as text."""
    cells: list[object] = [
        NumberCell(cell) if place in row.numbers else cell for place, cell in enumerate(row.cells)
    ]
    for reader in table.readers:
        text, kind = row.values.get(reader.column.name, ""), reader.column.kind
        if kind == "number" and text:
            cells[reader.place] = NumberCell(text)
        elif kind in ("date", "datetime") and _DAY.fullmatch(text):
            cells[reader.place] = date.fromisoformat(text)
        elif kind == "datetime" and _MOMENT.fullmatch(text):
            cells[reader.place] = datetime.fromisoformat(text)
    return cells
