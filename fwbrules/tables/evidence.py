"""What the rest of a file says about a cell that can be read in two ways."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from fwbrules.tables.columns import Kind
from fwbrules.tables.dates import read_moment
from fwbrules.tables.numbers import read_number
from fwbrules.tables.records import Exact, Record

_REMEMBERED = 4_096
_POINT, _COMMA = frozenset("."), frozenset(",")


def decimal_marks(text: str) -> frozenset[str] | None:
    """The one decimal mark that fits `text`, if only one does."""
    try:
        readings = read_number(text).readings
    except ValueError:
        return None
    return frozenset(readings) if len(readings) == 1 else None


def date_orders(text: str) -> frozenset[str] | None:
    """The orders that fit `text`, if it is a date whose form leaves the order open."""
    try:
        readings = read_moment(text).readings
    except ValueError:
        return None
    return None if "" in readings else frozenset(readings)


class Evidence:
    """Which conventions fit every cell of the given records, column by column.

    `kinds` are the wanted columns by position. `point_is_usual` holds for comma-separated files
    and JSON, whose writers do not mark thousands with points.
    """

    def __init__(
        self, records: Iterable[Record], kinds: Mapping[int, Kind], *, point_is_usual: bool
    ) -> None:
        self._marks: dict[int, set[frozenset[str]]] = defaultdict(set)
        self._orders: dict[int, set[frozenset[str]]] = defaultdict(set)
        self._numbers = [place for place, kind in kinds.items() if kind == "number"]
        self._dates = [place for place, kind in kinds.items() if kind in ("date", "datetime")]
        self._kinds = kinds
        self._point_is_usual = point_is_usual
        self._has_odd_thousandths = False
        seen: set[tuple[int, str]] = set()
        for record in records:
            for cell in enumerate(record.cells):
                if cell not in seen and type(cell[1]) is not Exact:
                    seen.add(cell)
                    self._weigh(*cell)
            if len(seen) > _REMEMBERED:
                seen.clear()

    def _weigh(self, place: int, text: str) -> None:
        kind = self._kinds.get(place)
        if kind in ("number", None) and self._may_be_news(place, text):
            if marks := decimal_marks(text.strip()):
                self._marks[place].add(marks)
            elif kind and not self._has_odd_thousandths:
                _, _, fraction = text.strip().partition(".")
                self._has_odd_thousandths = fraction[:3].isdigit() and fraction[:3] != "000"
        is_open = kind in ("date", "datetime", None) and ("/" in text or "-" in text[:4])
        if is_open and (orders := date_orders(text.strip())):
            self._orders[place].add(orders)

    def _may_be_news(self, place: int, text: str) -> bool:
        """A lone point can only speak for the point, and that may be known already."""
        points, commas = text.count("."), text.count(",")
        if points + commas != 1:
            return points + commas > 1
        return (_POINT if points else _COMMA) not in self._marks[place]

    def decimal(self, place: int | None = None) -> str | None:
        """The decimal mark by the column's own cells, else by the other wanted columns."""
        for places in ([place], self._numbers):
            if found := [marks for at in places if at is not None for marks in self._marks[at]]:
                return _only(found)
        # `21.836` in such a file is a price; a lone `1.000` may still be a thousand.
        if self._point_is_usual and self._has_odd_thousandths:
            return "."
        return None

    def decimal_by_any_column(self, place: int) -> str | None:
        return self.decimal(place) or _only([m for found in self._marks.values() for m in found])

    def date_order(self, place: int) -> str | None:
        """The order by the column's own cells, else by the wanted dates, else by any."""
        for places in ([place], self._dates, list(self._orders)):
            if order := _only([orders for at in places for orders in self._orders[at]]):
                return order
        return None


def _only(fitting: list[frozenset[str]]) -> str | None:
    common = frozenset.intersection(*fitting) if fitting else frozenset()
    return next(iter(common)) if len(common) == 1 else None
