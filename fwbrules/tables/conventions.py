"""A file's decimal mark and its order of day and month, as all its cells together show them.

This is what settles a cell that can be read in two ways, such as `1.000` or `03/04/2021`.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import islice, zip_longest

from fwbrules.tables.numbers import read_number
from fwbrules.tables.options import Kind
from fwbrules.tables.records import Record
from fwbrules.values.dates import read_moment

_ROWS_AT_ONCE = 500
# Numbers that differ only in these digits say the same, so each shape is read once.
_SHAPE = str.maketrans("23456789", "11111111")


class Conventions:
    """Which conventions fit every cell of the given records, column by column.

    `kinds` are the wanted columns by position. Between commas a decimal point is usual, and
    between semicolons, which exist to keep the comma free, a decimal comma.
    """

    def __init__(
        self, records: Iterable[Record], kinds: Mapping[int, Kind], delimiter: str | None
    ) -> None:
        self._marks: dict[int, set[str]] = defaultdict(set)
        self._orders: dict[int, set[frozenset[str]]] = defaultdict(set)
        self._numbers = [place for place, kind in kinds.items() if kind == "number"]
        self._dates = [place for place, kind in kinds.items() if kind in ("date", "datetime")]
        self._usual = {",": ".", ";": ","}.get(delimiter or "")
        self._before_thousandths: set[str] = set()
        rows = map(_written_cells, records)
        while chunk := list(islice(rows, _ROWS_AT_ONCE)):
            for place, cells in enumerate(zip_longest(*chunk, fillvalue="")):
                texts = set(cells)
                if place in self._numbers or place not in kinds:
                    self._weigh_numbers(place, texts)
                if place in self._dates or place not in kinds:
                    self._weigh_dates(place, texts)

    def _weigh_numbers(self, place: int, texts: set[str]) -> None:
        for shape in set("\0".join(texts).translate(_SHAPE).split("\0")):
            if "." not in shape and "," not in shape:
                continue
            with suppress(ValueError):
                readings = read_number(shape.strip()).readings
                if len(readings) == 1:
                    self._marks[place].update(readings)
                elif place in self._numbers:  # 21.836 looks like a price, and 1.000 does not
                    self._before_thousandths.update(
                        mark
                        for mark, digits in readings.items()
                        if digits.partition(".")[2].strip("0")
                    )

    def _weigh_dates(self, place: int, texts: set[str]) -> None:
        for text in texts:
            if "/" in text or "-" in text[:4]:
                with suppress(ValueError):
                    if "" not in (readings := read_moment(text.strip()).readings):
                        self._orders[place].add(frozenset(readings))

    def decimal(self, place: int | None = None) -> str | None:
        """The decimal mark by the column's own cells, the other wanted ones, or the file's kind."""
        own_marks = set() if place is None else self._marks[place]
        marks = own_marks or self._marks_in(self._numbers)
        if marks:
            return min(marks) if len(marks) == 1 else None
        # A quoted "21,836" between commas may be either, so it undoes what 1.500 suggests.
        if "," in self._before_thousandths:
            return "," if self._usual == "," else None
        return "." if self._usual == "." and self._before_thousandths else None

    def decimal_by_any_column(self, place: int) -> str | None:
        """As `decimal`, but the columns that are not read may settle what stays open.

        They may hold section numbers or lists, so they never overrule the usual mark.
        """
        marks = self._marks_in(list(self._marks))
        is_clear = len(marks) == 1 and self._usual in (None, *marks)
        return self.decimal(place) or (marks.pop() if is_clear else None)

    def _marks_in(self, places: Iterable[int]) -> set[str]:
        return {mark for place in places for mark in self._marks[place]}

    def date_order(self, place: int) -> str | None:
        """The order by the column's own cells, else by the wanted dates, else by any."""
        for places in ([place], self._dates, list(self._orders)):
            fitting = [orders for at in places for orders in self._orders[at]]
            if fitting and len(common := frozenset.intersection(*fitting)) == 1:
                return min(common)
        return None


def _written_cells(record: Record) -> list[str]:
    """A cell that is stored as a number shows nothing of how its neighbours are written."""
    if not record.numbers:
        return record.cells
    return ["" if place in record.numbers else cell for place, cell in enumerate(record.cells)]
