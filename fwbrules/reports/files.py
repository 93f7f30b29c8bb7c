"""A report's file, from its header to its rows: read in whichever form it comes, written in one."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from itertools import islice, takewhile
from pathlib import Path, PurePath

from fwbrules import ceilings
from fwbrules.errors import InputError, excerpt
from fwbrules.output import AnyPath, CsvWriter, atomic_file, refuse_to_replace
from fwbrules.reports.layout import ReportColumn, ReportLayout, header_fields, layouts
from fwbrules.reports.report import (
    DRAFT_PREFIX,
    ColumnReader,
    Report,
    ReportRow,
    cell_text,
    table_kind,
)
from fwbrules.tables import OpenFile, Record, TableOptions, open_records
from fwbrules.tables.conventions import Conventions
from fwbrules.tables.header import Header
from fwbrules.tables.opening import several_sheets
from fwbrules.tables.options import is_total
from fwbrules.tables.records import Splitting
from fwbrules.values.dates import read_moment
from fwbrules.values.frozen import FrozenDict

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


def read_report(
    path: str | os.PathLike[str],
    *,
    options: TableOptions | None = None,
    skip_bad_rows: bool = False,
) -> Report:
    """One of the exchange's nine reports, as its header and typed rows.

    A count is an `int`, any other figure a `Decimal` (rates in per cent, times in seconds), and an
    empty cell is None. A flag or rating that `fwbrules report` could not determine is `"?"`.
    A row that cannot be read raises `InputError`, or with `skip_bad_rows` is
    left out and listed in `.skipped`.

    >>> import fwbrules
    >>> report = fwbrules.read_report("examples/reports/51RPTDS003XYZFR20210331.CSV")
    >>> report.header["RPT_NAME"], report.header["TRADING_DAY"]
    ('XETR RPTDS003', datetime.date(2021, 3, 31))
    >>> row = report.rows[0]
    >>> row["ISIN"], row["PARTIC_RATE_CONT_TRAD_IN_PERC_MTD"], row["VIOL_INCENTIVES"]
    ('DE000EXAMP10', Decimal('99.47'), None)
    """
    options = options or TableOptions()
    with open_records(path, options) as source:
        file = source.name
        heading = find_heading(source)
        header = header_values(heading, file)
        layout = find_layout(header["RPT_NAME"], heading, file)
        body = _Body(layout, heading, file, options)
    if body.skipped and not skip_bad_rows:
        raise body.skipped[0]
    return Report(
        layout,
        _day(header.get("TRADING_DAY"), body.rows, options, file),
        header["MEMBER_ID"].upper() if "MEMBER_ID" in header else None,
        tuple(body.rows),
        header.get("ADD_ID"),
        header.get("MEMBER_NAME"),
        file,
        tuple(body.warnings),
        tuple(body.skipped),
        header.get(DRAFT_FIELD),
        tuple(header.get(CAVEATS_FIELD, "").split()),
    )


def _day(stated: str | None, rows: list[ReportRow], options: TableOptions, file: str) -> date:
    in_rows: set[date] = {row["TRADING_DAY"] for row in rows if row.get("TRADING_DAY")}
    if stated is None:
        if not in_rows:
            raise InputError("neither the header nor the file's name gives the TRADING_DAY", file)
        return max(in_rows)
    try:
        readings = read_moment(stated, options.date_order).readings
    except ValueError as error:
        message = f"the header's TRADING_DAY {error} (got {excerpt(stated)})"
        raise InputError(message, file) from None
    days = set(map(date.fromisoformat, readings.values()))
    days = days & in_rows or days
    if len(days) > 1:
        message = f"the header's TRADING_DAY {excerpt(stated)} is ambiguous; give --date-order"
        raise InputError(message, file)
    return days.pop()


class _Body:
    """The rows below a heading, and what is amiss with them."""

    def __init__(
        self, layout: ReportLayout, heading: Header, file: str, options: TableOptions
    ) -> None:
        self._file, self._heading = file, heading
        self._names = _renamed(heading.record.cells, options.columns)
        self._width = max(place for place, name in enumerate(self._names, 1) if name.strip())
        self._places = places(layout, self._names)
        self.rows: list[ReportRow] = []
        self.skipped: list[InputError] = []
        self.warnings: list[str] = []
        self._check_columns(layout)
        records = list(self._records())
        kinds = {place: table_kind(column.figure) for column, place in self._places.items()}
        conventions = cache(lambda: Conventions(records, kinds, heading.splitting.delimiter))
        self._readers = [ColumnReader(*each, options, conventions) for each in self._places.items()]
        self._read(records)
        self._refuse_fractions(records)

    def _warn(self, text: str, line: int | None = None) -> None:
        self.warnings.append(str(InputError(text, self._file, line or self._heading.record.line)))

    def _check_columns(self, layout: ReportLayout) -> None:
        line = self._heading.record.line
        used = {*self._places.values(), *range(leading_fields(self._names))}
        others = [n.strip() for at, n in enumerate(self._names) if at not in used and n.strip()]
        known = {spelling(column.name) for column in layout.columns}
        if repeated := [name for name in others if spelling(name) in known]:
            message = f"the column {excerpt(repeated[0])} is repeated; rename or remove one"
            raise InputError(message, self._file, line)
        if layout.columns[0] not in self._places:
            raise InputError("the header lacks the column ISIN", self._file, line)
        if missing := [column.name for column in layout.columns if column not in self._places]:
            self._warn(f"these columns of {layout.code} are missing: {', '.join(missing)}")
        if others:
            self._warn(f"these columns are ignored: {excerpt(', '.join(others), 300)}")

    def _refuse_fractions(self, records: list[Record]) -> None:
        """A spreadsheet may have saved 93 % as 0.93, so small rates need their sign."""
        rates = {place for column, place in self._places.items() if column.figure.kind == "rate"}
        cells = (cell for r in records for at, cell in enumerate(r.cells) if at in rates)
        if _may_be_fractions(self.rows, self._places) and not any("%" in cell for cell in cells):
            message = "every rate lies between 0 and 1, so it may be a fraction or per cent"
            line = self._heading.record.line
            raise InputError(
                f"{message}; write 93 or 93 %, and 0.93 % with its sign", self._file, line
            )

    def _records(self) -> Iterator[Record]:
        """The records that are meant as rows: not the names again, nor a total or a remark."""
        for record in self._heading.records_below():
            filled = [cell.strip() for cell in record.cells if cell.strip()]
            is_remark = len(filled) == 1 and not filled[0].isalnum()
            if record.cells == self._heading.record.cells:
                self._warn("the column names are repeated here", record.line)
            elif not record.fault and (is_remark or is_total(filled[0])):
                self._warn(f"this line is not read as a row: {excerpt(filled[0])}", record.line)
            else:
                yield record

    def _read(self, records: list[Record]) -> None:
        lines: dict[tuple[object, ...], int] = {}
        for record in records:
            try:
                row = self._row(record)
            except InputError as error:
                self.skipped.append(InputError(str(error), self._file, record.line))
                continue
            self.rows.append(row)
            # Some ETPs trade in several currencies, which not every report tells apart.
            listing = row.isin, row.get("LICENSE_TYPE"), row.get("TRAD_CRNCY")
            if (first := lines.setdefault(listing, record.line)) != record.line:
                self._warn(f"{excerpt(row.isin)} already has a row, on line {first}", record.line)

    def _row(self, record: Record) -> ReportRow:
        line, cells = record.line, record.cells
        if record.fault:
            raise InputError(record.fault)
        if self._heading.splitting.delimiter is None:
            cells = cells + [""] * (self._width - len(cells))
        # The flags come last, so a row that is cut short would read as one without a violation.
        if len(cells) < self._width or "".join(cells[self._width :]).strip():
            raise InputError(
                f"the row has {len(cells)} cells and the header {self._width}, "
                "so cells may be shifted or lost"
            )
        values = {
            r.column.key: r.read(cells[r.place], line, r.place in record.numbers)
            for r in self._readers
        }
        if values["ISIN"] is None:
            raise InputError("ISIN is empty")
        return ReportRow(FrozenDict(values), line)


def _renamed(names: list[str], renamed: Mapping[str, str]) -> list[str]:
    ours = {spelling(theirs): name for name, theirs in renamed.items()}
    return [ours.get(spelling(name), name) for name in names]


def write_report(
    report: Report, folder: AnyPath, inputs: Iterable[AnyPath | None] = (), *, force: bool = False
) -> Path:
    """Write `report` into `folder` under its proper name, whole or not at all.

    A file of that name may be the exchange's own, so only `force` replaces it.

    >>> from fwbrules import read_report
    >>> report = read_report("examples/reports/51RPTDS003XYZFR20210331.CSV")
    >>> path = write_report(report, getfixture("tmp_path"))
    >>> path.name, read_report(path) == report
    ('51RPTDS003XYZFR20210331.CSV', True)
    """
    path = target_of(report, folder, inputs, force=force)
    header = {**report.header, "TRADING_DAY": f"{report.day:%Y%m%d}"}
    if report.draft:
        header[DRAFT_FIELD] = report.draft
    if report.caveats:
        header[CAVEATS_FIELD] = " ".join(report.caveats)
    with atomic_file(path) as stream:
        writer = CsvWriter(stream, ";")
        writer.writerows([header, header.values(), [column.name for column in report.columns]])
        writer.writerows(_cells(report))
    return path


def _cells(report: Report) -> Iterator[list[str]]:
    """Rates that all lie below 1 % get their sign, or they could be taken for fractions."""
    columns = report.columns
    needs_sign = _may_be_fractions(report.rows, columns)
    for row in report.rows:
        cells = [cell_text(column.figure, row[column.key]) for column in columns]
        for place, column in enumerate(columns):
            if needs_sign and column.figure.kind == "rate" and cells[place]:
                cells[place] += " %"
        yield cells


def _may_be_fractions(rows: Iterable[ReportRow], columns: Iterable[ReportColumn]) -> bool:
    keys = [column.key for column in columns if column.figure.kind == "rate"]
    return bool(0 < max((row[key] or 0 for row in rows for key in keys), default=0) <= 1)


def target_of(
    report: Report, folder: AnyPath, inputs: Iterable[AnyPath | None], *, force: bool
) -> Path:
    """Where `report` would be written, or an `InputError` if that would lose a file."""
    path = Path(folder, report.file_name)
    refuse_to_replace(path, inputs)
    if os.path.lexists(path) and not force:
        message = "this file exists, and may be the exchange's own report"
        raise InputError(f"{message}; choose another folder, or replace it with --force", str(path))
    return path
