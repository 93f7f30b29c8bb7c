"""The plain rows of a CSV file: those that Polars reads as `fwbrules.tables` would."""

from collections.abc import Iterator
from contextlib import suppress

import polars as pl

from fwbrules import ceilings
from fwbrules.columnar.distinct import distinct
from fwbrules.columnar.scanning import NotPlain, csv_cells, csv_chunks, whole_rows
from fwbrules.errors import InputError
from fwbrules.tables import Table
from fwbrules.tables.cells import CellReader
from fwbrules.tables.options import is_total

ROW, _PLAIN = "the row", "is plain"  # no input can have a name with a space
_NEVER = r"\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069;"
_HARMLESS = rf'^(?:-[0-9][0-9.,]*|[^{_NEVER}\s"=+\-@＝＋－＠][^{_NEVER}]*)$'
"""A cell that is neither trimmed on its way in nor escaped on its way out."""
_NUMBERS = {
    ".": r"(?:0|[1-9][0-9]*)(?:\.[0-9]+)?",
    ",": r"(?:0|[1-9][0-9]*|[1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,[0-9]+)?",
}
_LONGEST_NUMBER = 15  # up to here, a float's shortest repr is the very number that was written
_UNMARKED = r'[^.,"\r\n{}]*'
_AMBIGUOUS = r"^[1-9][0-9]{0,2}[.,][0-9]{3}$"
_FRACTION = r"^(?:0(?:[.][0-9]*)?|1(?:[.]0*)?)$"


class PlainRows:
    """Reads a table's chunks, in order. Numbers stay text if their trailing `zeros_matter`."""

    def __init__(self, table: Table, *, zeros_matter: bool) -> None:
        self._zeros_matter = zeros_matter
        self._table = table
        self._mark = table.decimal or ("," if table.delimiter == ";" else ".")
        self._numbers = [reader for reader in table.readers if reader.column.kind == "number"]
        self._borrowed = 0
        """How many more lines may belong to a cell whose quotation mark is open."""
        self._is_tidy = self._numbers_are("")
        if table.decimal and (self._is_tidy or self._numbers_are(_UNMARKED)):
            for reader in self._numbers:  # with no other mark in the file, they need no survey
                reader.settled_decimal = self._mark

    def _numbers_are(self, otherwise: str) -> bool:
        """Whether, in the whole file, each cell of a number column is plain or `otherwise`."""
        table, number = self._table, _NUMBERS[self._mark]
        mark = rf"\x{ord(table.delimiter or ','):02x}"
        cells = [rf'(?:[^"\r\n{mark}]*|(?:"[^"\r\n]*")+)'] * table.width
        for reader in self._numbers:
            cells[reader.place] = rf'(?:{number}|"(?:{number})?"|{otherwise.format(mark)})'
        rows = rf"^(?:(?:{mark.join(cells)})?\r?\n)*$"
        with suppress(NotPlain, pl.exceptions.PolarsError):  # the pattern may be too large
            chunks = (pl.Series([chunk.decode()]) for chunk in csv_chunks(table))
            return self._mark != table.delimiter and all(c.str.contains(rows)[0] for c in chunks)
        return False

    def read(self, chunk: bytes) -> tuple[int, pl.DataFrame]:
        """The number of lines, and the plain rows: the cells, each column's values, and `ROW`.

        Raises `NotPlain` if even the lines are in doubt.
        """
        cells = self._cells(chunk)
        values, fit = [], [self._is_unchanged(place) for place in range(cells.width)]
        for reader in self._table.readers:
            if reader in self._numbers:
                values.append(self._number(reader))
            else:
                values.append(pl.lit(_each_spelling(reader, cells[:, reader.place])))
                fit.append(values[-1].is_not_null() | pl.nth(reader.place).is_null())
        is_plain = (
            pl.all_horizontal(fit).fill_null(True)
            & pl.any_horizontal(pl.all().is_not_null())
            & pl.first().ne_missing(self._table.header[0])
        )
        row = pl.int_range(pl.len(), dtype=pl.UInt32).alias(ROW)
        rows = cells.lazy().with_columns(*values, row, is_plain.alias(_PLAIN)).collect()
        return len(cells), rows.filter(_PLAIN)

    def _cells(self, chunk: bytes) -> pl.DataFrame:
        """A row for each line, which is empty unless the line is sure to be a whole row."""
        step = ceilings.CELL_LENGTH
        is_long = any(chunk.find(b"\n", at, at + step) < 0 for at in range(0, len(chunk), step))
        has_lone_return = b"\r" in chunk and chunk.count(b"\r") != chunk.count(b"\r\n")
        if is_long or has_lone_return or b"\x1a" in chunk:
            raise NotPlain
        if self._borrowed <= 0:
            with suppress(NotPlain):
                return csv_cells(chunk, self._table)
        lines = chunk.decode().split("\n")[:-1]
        for at, is_whole in enumerate(pl.Series(lines).str.contains(whole_rows(self._table))):
            if not is_whole and '"' in lines[at]:
                self._borrowed = ceilings.ROW_LINES
            if not is_whole or self._borrowed > 0:
                lines[at] = ""
                self._borrowed -= 1
        return csv_cells("\n".join([*lines, ""]).encode(), self._table)

    def _is_unchanged(self, place: int) -> pl.Expr:
        cell = pl.nth(place)
        if place >= len(self._table.header):
            return cell.is_null()
        reader = next((each for each in self._numbers if each.place == place), None)
        if reader is None:
            return cell.str.contains(_HARMLESS)
        is_number = cell.str.len_bytes() <= _LONGEST_NUMBER
        if not self._is_tidy:
            is_number &= cell.str.contains(f"^{_NUMBERS[self._mark]}$")
        if self._table.decimal and reader.settled_decimal == self._mark:
            return is_number
        return is_number & ~cell.str.contains(_AMBIGUOUS)

    def _number(self, reader: CellReader) -> pl.Expr:
        number = pl.nth(reader.place)
        if self._mark == ",":
            number = number.str.replace_all(".", "", literal=True)
            number = number.str.replace(",", ".", literal=True)
        unit = self._table.units.get(reader.column.name)
        if unit not in (None, reader.column.unit):
            number += f" {unit}"
        elif not self._zeros_matter:  # which is quicker to scale, and as exact
            number = number.cast(pl.Float64, strict=False)
        return number.alias(reader.column.name)

    def lessons(self) -> Iterator[pl.Expr]:
        """The kinds of rows of which the table must read the first, for its warnings."""
        for reader in self._numbers:
            cell, name = pl.col(str(reader.place)), reader.column.name
            if not any(self._mark in each.marks for each in self._numbers):
                yield cell.str.contains("[.,]") & ~cell.str.contains(_AMBIGUOUS)
            if self._table.units.get(name, reader.column.unit) == "%":
                yield cell.str.contains("[1-9]")
                yield ~cell.str.contains(_FRACTION.replace(".", self._mark))


def _each_spelling(reader: CellReader, cells: pl.Series) -> pl.Series:
    """The canonical text of each cell, or null if it has none."""
    positions, spellings = distinct(cells)
    values: list[str | None] = [None] * len(spellings)
    for at, spelling in enumerate(spellings):
        with suppress(InputError):
            if spelling and not is_total(spelling):
                values[at] = reader.read(spelling, 0)
    return pl.Series(reader.column.name, values, pl.String).gather(positions)
