"""What stands above a report's rows: which report it is, whose, of which day, and its columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from pathlib import PurePath

from fwbrules import ceilings
from fwbrules.errors import InputError, excerpt
from fwbrules.reports.layout import ReportColumn, ReportLayout, header_fields, layouts
from fwbrules.reports.report import DRAFT_PREFIX
from fwbrules.tables import OpenFile, Record
from fwbrules.tables.header import Header
from fwbrules.tables.opening import several_sheets
from fwbrules.tables.records import Splitting

DRAFT_FIELD, CAVEATS_FIELD = "UNDER_DRAFT", "CAVEATS"
"""What the header of a report that we write may have beyond the exchange's five fields."""

# The description is a scan, which also has RPTMMO001 and RPTMMOO01.
_CODE = re.compile(r"RPT[ _]?([A-Z]{2})(?:O(?=[0-9O]{3}))?([0-9O]{3})", re.IGNORECASE)
_FILE_NAME = re.compile(r"RPT[A-Z]{2}[0-9]{3}[ _]?([A-Z0-9]{1,20}?)[ _]?(20[0-9]{6})(?![0-9])")
_NAMED_VALUE = re.compile(r"([A-Za-z_ ]{1,20})[:=](.*)", re.DOTALL)


def spelling(name: str) -> str:
    """What all spellings of a name share: its letters and digits."""
    return "".join(filter(str.isalnum, name)).casefold()


def find_heading(source: OpenFile) -> Header:
    found = [heading for splitting in source.splittings if (heading := _heading(splitting))]
    if not found:
        message = "this is none of the exchange's reports: no row names ISIN and other columns"
        raise InputError(message, source.name)
    if source.format == "xlsx" and len(found) > 1:
        raise several_sheets([heading.splitting for heading in found], source.name)
    return max(found, key=lambda heading: len(heading.record.cells))


def _heading(splitting: Splitting) -> Header | None:
    above: list[Record] = []
    for record in islice(splitting.records(), ceilings.ROWS_ABOVE_HEADER + 1):
        if not record.fault and len(record.cells) > 1 and "isin" in map(spelling, record.cells):
            return Header(splitting, above, record, {})
        above.append(record)
    return None


def header_values(heading: Header, file: str) -> dict[str, str]:
    """The header's fields, however they are laid out; the file's name makes up for some."""
    rows = [[cell.strip() for cell in record.cells] for record in heading.above]
    if inline := leading_fields(heading.record.cells):
        first = next(heading.records_below(), None)
        rows += [heading.record.cells[:inline], first.cells[:inline] if first else []]
    stated = dict(_named_values(rows)) or _bare_values(rows)
    name = PurePath(file).name.upper()
    implied = {"RPT_NAME": name}
    if name.startswith(DRAFT_PREFIX):
        implied[DRAFT_FIELD] = "a draft"
    if found := _FILE_NAME.search(name):
        implied |= {"MEMBER_ID": found[1], "TRADING_DAY": found[2]}
    return implied | {field: value.strip() for field, value in stated.items() if value.strip()}


def leading_fields(names: Sequence[str]) -> int:
    """How many of the first columns repeat the header in each row."""
    fields = list(takewhile(bool, map(_field, names)))
    return len(fields) if len(fields) > 1 else 0


def _field(cell: str) -> str | None:
    names = (*header_fields(), DRAFT_FIELD, CAVEATS_FIELD)
    return next((name for name in names if spelling(name) == spelling(cell)), None)


def _named_values(rows: list[list[str]]) -> Iterator[tuple[str, str]]:
    """Values that stand below their names, beside them, or in one cell as `NAME: value`."""
    for cells, below in zip(rows, [*rows[1:], []], strict=False):
        fields = [_field(cell) for cell in cells]
        after = [*cells[1:], ""]
        is_row_of_names = sum(map(bool, fields)) == sum(map(bool, cells)) > 1
        for cell, field, value in zip(cells, fields, below if is_row_of_names else after):  # noqa: B905
            if field and not _field(value):
                yield field, value
            elif (named := _NAMED_VALUE.fullmatch(cell)) and (field := _field(named[1])):
                yield field, named[2]


def _bare_values(rows: list[list[str]]) -> dict[str, str]:
    """Values without names, in the described order, along one row or down the first column."""
    for start, cells in enumerate(rows):
        if _CODE.search(cells[0]):
            values = cells if any(cells[1:]) else [row[0] for row in rows[start:]]
            if not values[1:] or not values[1][:1].isdigit():
                return {"RPT_NAME": values[0]}
            # An empty line is no record, so down a column an empty ADD_ID would shift the name.
            whole = values is cells or len(values) >= len(header_fields())
            return dict(zip(header_fields(), values if whole else values[:3], strict=False))
    return {}


def find_layout(stated: str, heading: Header, file: str) -> ReportLayout:
    """The layout that `stated` names, else the only one that the columns fit best."""
    names = heading.record
    if found := _CODE.search(stated):
        code = f"RPT{found[1].upper()}{found[2].upper().replace('O', '0')}"
        if code not in layouts():
            raise InputError(f"{code} is none of the reports {', '.join(layouts())}", file)
        best = [layouts()[code]]
    else:
        misfits = {code: _misfit(layout, names.cells) for code, layout in layouts().items()}
        best = [layouts()[code] for code, n in misfits.items() if n == min(misfits.values())]
    if 2 * len(places(best[0], names.cells)) <= len(best[0].columns):
        what = best[0].code if found else "any of the exchange's reports"
        got = excerpt(", ".join(names.cells), 100)
        raise InputError(f"these are not the columns of {what} (got {got})", file, names.line)
    if len(best) > 1:
        codes = " or ".join(layout.code for layout in best)
        raise InputError(f"this could be {codes}; put the right one in the file's name", file)
    return best[0]


def _misfit(layout: ReportLayout, names: Sequence[str]) -> int:
    return len(layout.columns) - 2 * len(places(layout, names))


def places(layout: ReportLayout, names: Sequence[str]) -> dict[ReportColumn, int]:
    """Where each column stands, in the layout's order. A name that repeats is taken in turn."""
    free: dict[str, list[int]] = {}
    for place, name in islice(enumerate(names), leading_fields(names), None):
        free.setdefault(spelling(name), []).append(place)
    found = {}
    for column in layout.columns:
        # pandas saves the second column of a name as NAME.1.
        for name in (column.name, column.key, f"{column.name}.1"):
            if free.get(spelling(name)):
                found[column] = free[spelling(name)].pop(0)
                break
    return found
