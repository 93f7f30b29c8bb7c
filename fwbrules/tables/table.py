"""A table: the rows below the header, each with canonical values or its own error."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from fwbrules.errors import InputError
from fwbrules.plurals import counted
from fwbrules.tables import ambiguities
from fwbrules.tables.cells import CellReader
from fwbrules.tables.conventions import Conventions
from fwbrules.tables.delimited import Lines, delimited_records
from fwbrules.tables.header import HeaderNames, find_header, is_most, second_header
from fwbrules.tables.opening import OpenFile, open_records
from fwbrules.tables.options import DAY_HEADERS, Column, TableOptions
from fwbrules.tables.records import Record, Splitting

_FIRST_ROWS = 200
_DAY = Column("date", aliases=(*DAY_HEADERS, "day"))
_TIME_OF_DAY = re.compile(r"\s*(?:0D|0 days )?(?=\d\d?:)")  # as kdb+ and pandas write it, too
_SECONDS = re.compile(r"([0-9]{1,5})(\.[0-9]+)? s")  # a duration that the file stores as such
_ISIN_LENGTH = 12
_WHOLE_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")
_LABELS = ("reason", "name", "mnemonic")  # whose words change no figure
_MIDNIGHT = re.compile(r"[T ]00:00(:00(\.0+)?)?$")


class Row(NamedTuple):
    """A row. `values` has the canonical text of each wanted cell that is filled and readable.

    `cells` are as in the file: one for each name of the header, unless the row is misshapen.
    """

    line: int
    cells: list[str]
    values: dict[str, str]
    error: InputError | None
    numbers: frozenset[int] = frozenset()
    """The places of the cells that the file stores as numbers."""
    omitted: frozenset[int] = frozenset()
    """The places of the cells that are left out, which is not the same as empty or `null`."""


class Table:
    """An open table. It may be iterated more than once; memory does not grow with its length.

    It raises `InputError` at once if the file as a whole is ambiguous. A header that is one of the
    `other_names` is known to mean something else, and so is no slip for a wanted column.
    """

    def __init__(
        self,
        source: OpenFile,
        columns: Sequence[Column],
        options: TableOptions,
        other_names: Collection[str] = (),
    ) -> None:
        self._other_names = other_names
        self.source = source
        self._options = options
        self._names = HeaderNames(columns, options.columns)
        self._found = find_header(source, self._names, options.fallback)
        cells = self._found.record.cells
        width = max(place for place, cell in enumerate(cells, 1) if cell.strip())
        matches = {name: each[0] for name, each in self._found.matches.items()}
        self.name = source.name
        self.columns = self._names.columns
        self.header = [cell.strip() for cell in cells[:width]]
        self.width = len(cells)
        """The number of cells in the header's line, counting empty ones at its end."""
        self.delimiter = self._found.splitting.delimiter
        self.header_line = self._found.record.line
        self.preamble = self._found.above
        self.positions = {name: match.place for name, match in matches.items()}
        """The place of each wanted column that the file has."""
        self.units = {name: match.unit for name, match in matches.items() if match.unit}
        """The units that the header states."""
        self.readers = [
            CellReader(
                column,
                self.positions[column.name],
                self.units.get(column.name),
                options,
                lambda: self._conventions,
            )
            for column in self.columns
            if column.name in matches
        ]
        # Where every row must have a moment, its day may stand in a column of its own.
        self._clocks = [
            r.place for r in self.readers if r.column.kind == "datetime" and r.column.required
        ]
        days = HeaderNames([_DAY], options.columns).matches(cells) if self._clocks else {}
        self.day_place = days["date"][0].place if days else None
        self._first_repeated_header: int | None = None
        self._first_short_row: int | None = None
        # Where an empty cell says something, a cell that is cut off must not pass for one.
        needed = (r for r in self.readers if r.column.required or "none" in r.column.choices)
        self._least_width = max([2, *(reader.place + 1 for reader in needed)])
        if source.cut_line:
            source.keep_cut_line(self._is_whole(source.cut_line))
        self._doubts = ambiguities.examine(self)

    def __iter__(self) -> Iterator[Row]:
        return self._rows(self._found.records_below())

    @cached_property
    def first_line(self) -> int | None:
        """That of the first row. Reading a cell may survey the whole file, so it is avoided."""
        record = next(self._found.records_below(), None)
        if record and not self._names.matches(record.cells):
            return record.line
        return next((row.line for row in self), None)

    def records(self) -> Iterator[Record]:
        """The records below the header that have a cell for each of its names, as they stand."""
        for record in self._found.records_below():
            cells, fault = self._reshaped(record)
            if not fault:
                yield record._replace(cells=cells)

    def rows_in(self, lines: Lines) -> Iterator[Row]:
        """The rows in some of the lines below the header of a CSV file."""
        return self.rows_of(delimited_records(lines, self.delimiter or ","))

    def rows_of(self, records: Iterator[Record]) -> Iterator[Row]:
        """The rows in some of the records below the header."""
        return self._rows(Splitting(lambda: records, self.name).records())

    def _rows(self, records: Iterator[Record]) -> Iterator[Row]:
        width = len(self.header)
        readers = [(r.column.name, r.place, r.known, r.known_numbers, r.read) for r in self.readers]
        for record in records:
            line, cells, fault, numbers, omitted = record
            if fault or len(cells) != width:
                cells, fault = self._reshaped(record)
            values: dict[str, str] = {}
            if not fault:
                dated = cells if self.day_place is None else self._dated(cells, self.day_place)
                for name, place, known, known_numbers, read in readers:
                    cell, is_number = dated[place], place in numbers
                    value = known_numbers.get(cell) if is_number else known.get(cell)
                    if value is None:
                        try:
                            value = read(cell, line, is_number)
                        except InputError as error:
                            fault = f"{fault}; {error}" if fault else str(error)
                    if value:
                        values[name] = value
            if (fault or cells == self.header) and self._is_header_again(record):
                continue
            if len(record.cells) < len(cells) and self.delimiter:
                self._first_short_row = self._first_short_row or line
                omitted = frozenset(range(len(record.cells), width))
            located = InputError(fault, self.name, line) if fault else None
            yield Row(line, cells, values, located, numbers, omitted)

    def _dated(self, cells: list[str], day_place: int) -> list[str]:
        """The cells, with the row's day put before each bare time of day."""
        dated = cells.copy()
        for place in self._clocks:
            if time := _time_of_day(cells[place]):
                dated[place] = f"{_MIDNIGHT.sub('', cells[day_place])} {time}"
        return dated

    def _is_whole(self, line: str) -> bool:
        """Whether a last line without a line end cannot have lost anything that is read."""
        if self.delimiter is None:
            return False
        record = next(delimited_records(iter([(0, line)]), self.delimiter))
        if record.fault or len(record.cells) < len(self.header):
            return False
        last = len(self.header) - 1
        column = next((reader.column for reader in self.readers if reader.place == last), None)
        if len(record.cells) > len(self.header) or (column is None and last != self.day_place):
            return True
        cell = record.cells[last].strip().lower()
        if column is None or not cell:
            return False
        if column.name == "isin":
            return len(cell) == _ISIN_LENGTH
        if column.kind == "date":
            return _WHOLE_DATE.fullmatch(cell) is not None
        if column.kind == "text":
            return column.name in _LABELS
        words = ("true", "false") if column.kind == "boolean" else column.choices
        return [word for word in words if word.startswith(cell)] == [cell]

    def _reshaped(self, record: Record) -> tuple[list[str], str | None]:
        """The cells, one for each name of the header, or why they cannot be matched to them."""
        cells, width = record.cells, len(self.header)
        if record.fault or len(cells) == width:
            return cells, record.fault
        has_surplus = bool("".join(cells[width:]).strip())
        delimiter = self.delimiter
        if not has_surplus and (delimiter is None or self._may_have(len(cells))):
            return cells[:width] + [""] * (width - len(cells)), None
        count = counted(len(cells), "cell")
        fault = f"the row has {count} and the header {width}, so cells may be shifted"
        if len(cells) < width:
            return cells, f"{fault}; give every column a cell, even an empty one"
        if delimiter is None:
            return cells, f"{fault}; give every column a name"
        return cells, f"{fault}; put quotation marks around a cell that holds {delimiter!r}"

    def _may_have(self, length: int) -> bool:
        """Whether, by the file's habit, optional cells are left off or empty ones added."""
        if length < len(self.header):
            return length >= self._least_width and self._rows_end_early
        return length <= self.width or self._rows_overhang

    @cached_property
    def _rows_end_early(self) -> bool:
        """Whether that is the file's habit. A lone short row was cut, or has lost a cell."""
        short = whole = 0
        for record in self._found.records_below():
            if len(record.cells) >= len(self.header):
                whole += 1
            elif len(record.cells) >= self._least_width:
                short += 1
            if short > 1:
                return True
        return not whole

    @cached_property
    def _rows_overhang(self) -> bool:
        first = islice(self._found.records_below(), _FIRST_ROWS)
        return all(row.cells[len(self.header) :] == [""] for row in first if not row.fault)

    def _is_header_again(self, record: Record) -> bool:
        """Joined files repeat their header. In another order it would shift all later rows."""
        found = self._names.matches(record.cells)
        places = {name: each[0].place for name, each in found.items()}
        units = {name: each[0].unit for name, each in found.items() if each[0].unit}
        if (places, units) == (self.positions, self.units):
            self._first_repeated_header = self._first_repeated_header or record.line
            return True
        if is_most(len(places), len(self.positions)):
            raise second_header(self.name, record.line)
        return False

    def _survey(self, rows: int | None) -> Conventions:
        """The conventions that the first `rows` show, or all of them."""
        return Conventions(
            islice(self.records(), rows),
            {reader.place: reader.column.kind for reader in self.readers},
            "," if self.source.format == "jsonl" else self.delimiter,
        )

    @cached_property
    def _conventions(self) -> Conventions:
        return self._survey(None)

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark, if an option or the first rows settle it."""
        return self._options.decimal or self._survey(_FIRST_ROWS).decimal()

    def other_readers(self, columns: Sequence[Column]) -> list[CellReader]:
        """Readers for those of some more columns that the header has. The rows never use them."""
        found = HeaderNames(columns, {}).matches(self.header)
        matched = [(column, found[column.name][0]) for column in columns if column.name in found]
        return [
            CellReader(column, match.place, match.unit, self._options, lambda: self._conventions)
            for column, match in matched
        ]

    def near_miss(self, column: Column) -> str | None:
        """The unused header that may be meant as `column`."""
        return self._found.near_miss(column.name, column.aliases, self._other_names)

    @property
    def warnings(self) -> list[str]:
        """What is odd about the file, as far as the rows read so far show, each with its place."""
        own = (str(InputError(text, self.name, line)) for line, text in self._oddities())
        return [*self.source.warnings, *own]

    def _oddities(self) -> Iterator[tuple[int | None, str]]:
        for doubt in self._doubts:
            yield self.header_line, doubt
        if self.source.cut_line and not self.source.keeps_cut_line:
            yield None, "the last line has no line end, so it may be cut and is left out"
        point, comma = (
            min((r.marks[mark] for r in self.readers if mark in r.marks), default=0)
            for mark in ".,"
        )
        if point and comma:
            doubt = f"line {point} has a decimal point and line {comma} a decimal comma"
            yield max(point, comma), f"{doubt}; --decimal allows only one"
        if line := self._first_repeated_header:
            yield line, "the header is repeated here, and is not read as a row"
        if line := self._first_short_row:
            doubt = "this is the first row with fewer cells than the header"
            yield line, f"{doubt}; the last cells of such a row are read as empty"


def _time_of_day(cell: str) -> str | None:
    """The clock's reading, if the cell is a bare time of day or a duration since midnight."""
    if start := _TIME_OF_DAY.match(cell):
        return cell[start.end() :]
    if duration := _SECONDS.fullmatch(cell):
        minutes, seconds = divmod(int(duration[1]), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}{duration[2] or ''}"
    return None


@contextmanager
def open_table(
    given: object, columns: Sequence[Column], options: TableOptions | None = None
) -> Iterator[Table]:
    """Open a file, `-` or a frame, and find the header that names `columns`.

    >>> path = getfixture("tmp_path") / "closes.csv"
    >>> _ = path.write_text("isin,close\\nDE000EXAMP10,21.836\\n")
    >>> with open_table(path, [Column("close", "number")]) as table:
    ...     table.decimal, [row.values for row in table]
    ('.', [{'close': '21.836'}])
    """
    options = options or TableOptions()
    with open_records(given, options) as source:
        yield Table(source, columns, options)
