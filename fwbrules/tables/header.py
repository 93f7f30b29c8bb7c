"""Finding the header: the first row that names the most wanted columns."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice, takewhile
from typing import NamedTuple

from fwbrules import ceilings
from fwbrules.errors import InputError, excerpt
from fwbrules.tables.numbers import unit_name
from fwbrules.tables.opening import OpenFile, several_sheets
from fwbrules.tables.options import Column, TableOptions, name_key
from fwbrules.tables.records import Record, Splitting

_WITH_UNIT = re.compile(r"(.+?) *(?:[(\[](?:in )?([^()\[\]]+)[)\]]|(?: in )?([%€])| in (EUR|bp))")
_REMARK = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")
_WORD = re.compile(r"[^\W_]+")
_LONGEST_NAME = 200
_SHORTEST_START = 6


class Match(NamedTuple):
    """A header cell that names a column. A lower `rank` is a better name for it."""

    rank: int
    place: int
    unit: str | None


class HeaderNames:
    """The headers by which the wanted columns go."""

    def __init__(self, columns: Sequence[Column], renamed: Mapping[str, str]) -> None:
        theirs = {name_key(ours): name for ours, name in renamed.items()}
        # An empty name says that the file has no such column.
        self.columns = [c for c in columns if c.required or theirs.get(name_key(c.name)) != ""]
        self.renamed = {
            column.name: name
            for column in self.columns
            if (name := theirs.get(name_key(column.name)))
        }
        self._by_key: dict[str, tuple[int, Column]] = {}
        for column in self.columns:
            if column.name in self.renamed:
                ranked = [(-1, self.renamed[column.name])]
            else:
                ranked = list(enumerate((column.name, *column.aliases)))
            for rank, name in ranked:
                key = name_key(name)
                if key not in self._by_key or rank < self._by_key[key][0]:
                    self._by_key[key] = rank, column

    def matches(self, cells: Sequence[str]) -> dict[str, list[Match]]:
        """By column, the cells that name it, the best first."""
        found: dict[str, list[Match]] = {}
        for place, cell in enumerate(cells):
            if not cell or len(cell) > _LONGEST_NAME:
                continue
            unit = None
            entry = self._by_key.get(name_key(cell))
            if entry is None and (parts := _WITH_UNIT.fullmatch(" ".join(cell.split()))):
                entry = self._by_key.get(name_key(parts[1]))
                unit = unit_name((parts[2] or parts[3] or parts[4]).strip())
            if entry and (unit is None or entry[1].kind == "number"):
                found.setdefault(entry[1].name, []).append(Match(entry[0], place, unit))
        return {name: sorted(each, key=lambda match: match[:2]) for name, each in found.items()}


@dataclass(frozen=True)
class Header:
    """Where the table begins, and where each wanted column is."""

    splitting: Splitting
    above: list[Record]
    record: Record
    matches: dict[str, list[Match]]

    def records_below(self) -> Iterator[Record]:
        return islice(self.splitting.records(), len(self.above) + 1, None)

    def near_miss(
        self, name: str, aliases: Iterable[str] = (), other_names: Iterable[str] = ()
    ) -> str | None:
        """An unused header that may be meant as `name`, and is none of the `other_names`."""
        used = {match.place for each in self.matches.values() for match in each}
        taken = set(map(name_key, other_names))
        unused = (
            cell
            for place, cell in enumerate(self.record.cells)
            if place not in used and name_key(_REMARK.sub("", cell)) not in taken
        )
        return near_miss(name, unused, aliases)


def is_most(count: int, of: int) -> bool:
    """Whether so many columns are more than chance: over half, and not just one."""
    return count > max(1, of // 2)


def second_header(file: str, line: int) -> InputError:
    message = "a second header has other columns than the first; split the file here"
    return InputError(message, file, line)


def near_miss(name: str, headers: Iterable[str], aliases: Iterable[str] = ()) -> str | None:
    """The header that is a slip away from `name`, only its start, or it with more words.

    >>> near_miss("stressed_market", ["isin", "Stressed"])
    'Stressed'
    >>> near_miss("date", ["Datum (TT.MM.JJJJ)"], aliases=["datum"])
    'Datum (TT.MM.JJJJ)'
    """
    by_key = {name_key(cell): cell.strip() for cell in headers if len(cell) <= _LONGEST_NAME}
    wanted = name_key(name)
    names, words = {wanted, *map(name_key, aliases)}, _words(name)
    near = [key for key in by_key if is_slip(key, name)]
    near += [key for key in by_key if len(key) >= _SHORTEST_START and wanted.startswith(key)]
    near += [
        key
        for key, cell in by_key.items()
        if name_key(_REMARK.sub("", cell)) in names or (len(words) > 1 and words <= _words(cell))
    ]
    return excerpt(by_key[near[0]]) if near else None


def is_slip(header: str, name: str) -> bool:
    """Whether `header` differs from `name` by no more than a slip of the keyboard."""
    key, wanted = name_key(header), name_key(name)
    if key[:-2].startswith(wanted):  # `product_id` is another column than `product`
        return False
    return bool(get_close_matches(wanted, [key], cutoff=0.85))


def _words(name: str) -> set[str]:
    return set(_WORD.findall(name.casefold()))


def find_header(source: OpenFile, names: HeaderNames, fallback: TableOptions | None) -> Header:
    """The header, under the splitting that fits it best. Raises if none does, or several do."""
    candidates = [
        header for splitting in source.splittings if (header := _best_row(splitting, names, source))
    ]
    if not candidates:
        raise InputError("the file is empty", source.name)
    most = max(len(header.matches) for header in candidates)
    best = [header for header in candidates if len(header.matches) == most]
    if not most:
        header = max(best, key=lambda header: len(header.record.cells))
        wanted = excerpt(", ".join(column.name for column in names.columns), 300)
        got = header.record.fault or f"got {excerpt(', '.join(header.record.cells), 100)}"
        message = f"no header names any of the columns {wanted} ({got})"
        raise InputError(message, source.name, header.record.line)
    if chosen := [header for header in best if _is_advised(header.splitting, fallback)]:
        best = chosen
    elif source.format == "xlsx":  # one column more must not hide the other months' sheets
        best = [h for h in candidates if len(h.matches) == most or _rivals(h.matches, most, names)]
    header = _only_one(best, source)
    _refuse_faults(header, names, source)
    if _follows_a_table(header, candidates, names):
        raise second_header(source.name, header.record.line)
    return header


def _is_advised(splitting: Splitting, fallback: TableOptions | None) -> bool:
    """Whether the options that were given for another file name this delimiter or sheet."""
    if fallback is None:
        return False
    if splitting.delimiter:
        return splitting.delimiter == fallback.delimiter
    return splitting.sheet is not None and splitting.sheet == fallback.sheet


def _rivals(matches: Mapping[str, object], most: int, names: HeaderNames) -> bool:
    """Whether a row would serve as the header, were there not one that names `most` columns."""
    required = (column.name for column in names.columns if column.required)
    return is_most(len(matches), most) and all(name in matches for name in required)


def _follows_a_table(header: Header, candidates: list[Header], names: HeaderNames) -> bool:
    """Whether what stands above the header is no title, but another header and its rows."""
    if len(header.above) < 2:
        return False
    splittings = [
        each.splitting for each in candidates if each.splitting.sheet == header.splitting.sheet
    ]
    return any(
        _rivals(names.matches(record.cells), len(header.matches), names)
        for splitting in splittings
        for record in takewhile(lambda row: row.line < header.above[-1].line, splitting.records())
    )


def _best_row(splitting: Splitting, names: HeaderNames, source: OpenFile) -> Header | None:
    """The first of the top rows that names the most wanted columns."""
    rows = 1 if source.format in ("jsonl", "parquet") else ceilings.ROWS_ABOVE_HEADER + 1
    head: list[Record] = []
    best = None
    for record in islice(splitting.records(), rows):
        matches = {} if record.fault else names.matches(record.cells)
        if best is None or len(matches) > len(best.matches):
            best = Header(splitting, head.copy(), record, matches)
        if len(best.matches) == len(names.columns):
            break
        head.append(record)
    return best


def _only_one(best: list[Header], source: OpenFile) -> Header:
    if source.format == "xlsx" and len(best) > 1:
        raise several_sheets([header.splitting for header in best], source.name)
    # A header of one cell fits any delimiter. The first, a semicolon, keeps `21,50` whole.
    divided = [header for header in best if len(header.record.cells) > 1]
    if len(divided) > 1:
        marks = " or ".join(repr(header.splitting.delimiter) for header in divided)
        message = f"the delimiter could be {marks}; say which with --delimiter"
        raise InputError(message, source.name, divided[0].record.line)
    return (divided or best)[0]


def _refuse_faults(header: Header, names: HeaderNames, source: OpenFile) -> None:
    file = source.name
    for name, (first, *others) in header.matches.items():
        if others and others[0].rank == first.rank:
            raise InputError(
                f"columns {first.place + 1} and {others[0].place + 1} are both named {name}; "
                "rename or remove one",
                file,
                header.record.line,
            )
    missing = [
        names.renamed.get(column.name, column.name)
        for column in names.columns
        if (column.required or column.name in names.renamed) and column.name not in header.matches
    ]
    if missing:
        slips = [(header.near_miss(name), name) for name in missing]
        hints = "".join(f"; is '{near}' meant to be {name}?" for near, name in slips if near)
        if names.matches(list(source.partition)).keys() & missing:
            hints += "; only Parquet and Arrow files take a column from the name of a folder"
        noun = "column" if len(missing) == 1 else "columns"
        message = f"the header lacks the {noun} {', '.join(missing)}{hints}"
        raise InputError(message, file, header.record.line)
