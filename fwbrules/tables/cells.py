"""Turning the cells of one column into canonical text."""

import re
from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import assert_never

from fwbrules.errors import InputError, excerpt, suggestion
from fwbrules.tables.conventions import Conventions
from fwbrules.tables.numbers import read_number
from fwbrules.tables.options import Column, TableOptions, name_key, zone_named
from fwbrules.tables.records import NO_RESULT
from fwbrules.values.dates import read_duration, read_moment

TRUTHS = {
    **dict.fromkeys(("true", "t", "yes", "y", "wahr", "w", "ja", "j", "x"), "true"),
    **dict.fromkeys(("1", "1.0", "1,0"), "true"),
    **dict.fromkeys(("false", "f", "no", "n", "falsch", "nein", "0", "0.0", "0,0"), "false"),
}
_NUMBERED_WORD = re.compile(r"(?:lc|lk|(?:liquidity)?class|klasse)?0*([0-9]+)(?:[.,]0+)?")
TIME_UNITS = ("ms", "s", "minutes", "hours")
_RECALCULATE = "recalculate the workbook in a spreadsheet and save it"
_REMEMBERED = 16_384


def _no_conventions() -> Conventions:
    return Conventions([], {}, None)


class CellReader:
    """Reads one column, and remembers what it has seen of it.

    `conventions` surveys the whole file, so it is called only for a cell that needs it.
    """

    def __init__(
        self,
        column: Column,
        place: int,
        header_unit: str | None,
        options: TableOptions,
        conventions: Callable[[], Conventions] = _no_conventions,
    ) -> None:
        self.column = column
        self.place = place
        self.timezone = options.timezone
        """That of the times which state none."""
        self.known: dict[str, str] = {}
        """The canonical text of cells that were read before."""
        self.known_numbers: dict[str, str] = {}
        """The same for cells that the file stores as numbers."""
        self.marks: dict[str, int] = {}
        """The first line on which each decimal mark was beyond doubt."""
        self._header_unit = header_unit
        self._options = options
        self._fallback = options.fallback or options
        self._conventions = conventions
        spellings = {**column.synonyms, **{choice: choice for choice in column.choices}}
        self._words = {name_key(word): choice for word, choice in spellings.items()} | spellings

    @cached_property
    def settled_decimal(self) -> str | None:
        """The mark by which a cell such as 1.000 is read."""
        if self._options.decimal:
            return self._options.decimal
        return self._conventions().decimal_by_any_column(self.place) or self._fallback.decimal

    @cached_property
    def _settled_order(self) -> str | None:
        return self._conventions().date_order(self.place) or self._fallback.date_order

    def read(self, cell: str, line: int, is_number: bool = False) -> str:
        """The canonical text of `cell`, which is empty if the cell is.

        `is_number` says that the file stores the cell as a number.
        """
        text = cell.strip()
        try:
            value = self._canonical(text, line, is_number) if text else ""
        except ValueError as error:
            raise InputError(f"{self.column.name} {error} (got {excerpt(text)})") from None
        if len(cell) < 100:
            known = self.known_numbers if is_number else self.known
            if len(known) >= _REMEMBERED:
                known.clear()
            known[cell] = value
        return value

    def _canonical(self, text: str, line: int, is_number: bool) -> str:
        if text == NO_RESULT:
            raise InputError(
                f"{self.column.name} is a formula with no saved result; {_RECALCULATE}"
            )
        if self._words and (word := self._words.get(text) or self._words.get(name_key(text))):
            return word
        match self.column.kind:
            case "number" if (":" in text or text[0] == "P") and self.column.unit in TIME_UNITS:
                return self._with_unit(read_duration(text), "s")
            case "number":
                return self._number(text, line, "." if is_number else self._options.decimal)
            case "date" | "datetime":
                return self._moment(text)
            case "boolean":
                if text.lower() not in TRUTHS:
                    raise ValueError("must be true or false")
                return TRUTHS[text.lower()]
            case "word" if self._words:
                return self._numbered_word(text)
            case "word" | "text":
                return text
        assert_never(self.column.kind)

    def _numbered_word(self, text: str) -> str:
        found = _NUMBERED_WORD.fullmatch(name_key(text)) if len(text) < 100 else None
        if found and found[1] in self._words:
            return self._words[found[1]]
        choices = self.column.choices
        raise InputError(
            f"{self.column.name} must be one of {', '.join(choices)} (got {excerpt(text)})"
            + suggestion(text, choices)
        )

    def _number(self, text: str, line: int, mark: str | None) -> str:
        readings, unit = read_number(text)
        if mark is None:
            if len(readings) == 1:
                (mark,) = readings
                self.marks[mark] = min(line, self.marks.get(mark, line))
            elif readings["."] == readings[","]:
                mark = "."
            else:
                mark = self.settled_decimal
        if mark is None:
            point, comma = readings["."], readings[","]
            raise InputError(
                f"{self.column.name} is ambiguous: {excerpt(text)} is {point} with "
                f"--decimal point and {comma} with --decimal comma"
            )
        if mark not in readings:
            raise ValueError(
                f"must be a number with a decimal {'point' if mark == '.' else 'comma'}"
            )
        return self._with_unit(readings[mark], unit)

    def _with_unit(self, digits: str, unit: str | None) -> str:
        unit = unit or self._header_unit
        if unit and self.column.bare and unit != self.column.unit:
            wanted = f"in {self.column.unit}" if self.column.unit else "with no unit"
            raise ValueError(f"must be a number {wanted}, not in {excerpt(unit)}")
        return f"{digits} {unit}" if unit and not self.column.bare else digits

    def _moment(self, text: str) -> str:
        readings, time, offset = read_moment(text, self._options.date_order)
        days = set(readings.values())
        day = days.pop() if len(days) == 1 else readings.get(self._settled_order or "")
        if day is None:
            ways = " and ".join(f"{day} with --date-order {way}" for way, day in readings.items())
            raise InputError(f"{self.column.name} is ambiguous: {excerpt(text)} is {ways}")
        if self.column.kind == "datetime":
            if not time:
                return day
            if self.timezone and not offset:
                offset = _offset_in(self.timezone, f"{day}T{time}")
            return f"{day}T{time}{offset}"
        if offset:
            raise ValueError("must be a day, with no time zone")
        return day


def _offset_in(zone: str, moment: str) -> str:
    """The offset from UTC of a time on the clocks of `zone`. Raises `ValueError`."""
    local = datetime.fromisoformat(moment).replace(microsecond=0, tzinfo=zone_named(zone))
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        raise ValueError(f"falls where the clocks change in {zone}; write it with its offset")
    return local.isoformat()[len("YYYY-MM-DDTHH:MM:SS") :]
