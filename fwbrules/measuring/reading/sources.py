"""Opening the inputs: a file, a folder, a frame, or several of them."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, NamedTuple

from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.reading import guards
from fwbrules.measuring.reading.layouts import Layout
from fwbrules.plurals import some
from fwbrules.tables import Column, OpenFile, Row, Table, TableOptions, name_key, open_records
from fwbrules.tables.folders import contents
from fwbrules.tables.header import HeaderNames, find_header
from fwbrules.tables.options import is_total
from fwbrules.tables.parquet import saved

Given = Any
"""A path, a Polars or pandas frame, or a list of them."""


class File(NamedTuple):
    name: str
    path: Path
    is_frame: bool = False
    """Its `path` is a copy in the scratch folder."""


class Inputs:
    """Opens the tables of one measurement, and gathers their warnings.

    If the logs are growing, other programs may still be writing their last lines.
    """

    def __init__(self, options: TableOptions, scratch: Path, is_growing: bool = False) -> None:
        self.is_growing = is_growing
        self.scratch = scratch
        self.warnings: list[str] = []
        self._cut_short: list[str] = []
        """The files, other than the quotes, whose last line is left out."""
        self._options = options
        self._unused = dict(options.columns)

    def files(self, given: Given, table: str) -> list[File]:
        """The files of `given`; those of a folder in name order."""
        if isinstance(given, list | tuple) and given:
            files = [file for each in given for file in self.files(each, table)]
            return list({os.path.realpath(file.path): file for file in files}.values())
        if not isinstance(given, str | os.PathLike):
            name, path = f"<{table}>", Path(mkdtemp(dir=self.scratch), table)
            return [File(name, saved(given, path, name), is_frame=True)]
        name = os.fspath(given)
        if name == "-" or not os.path.isdir(name):  # noqa: PTH112 (Path.is_dir may raise)
            return [File(name, Path(name))]
        paths, warnings = contents(Path(name))
        self.warnings += warnings
        return [File(str(path), path) for path in paths]

    @contextmanager
    def source(self, file: File, *, main: bool = False) -> Iterator[tuple[OpenFile, TableOptions]]:
        """A file with its options. Those given bind the `main` table and advise the others."""
        options = self._options if main else TableOptions(fallback=self._options)
        given, name = (file.path, file.name) if file.is_frame else (file.name, None)
        with open_records(given, options, name, is_growing=self.is_growing) as source:
            try:
                yield source, replace(options, columns=self._renamed(source, options))
            finally:
                if source.cut_line and not source.keeps_cut_line and not main:
                    self._cut_short.append(source.name)

    @contextmanager
    def naming_cut_lines(self) -> Iterator[None]:
        """An instrument or a phase may be missing only because its line was left out."""
        try:
            yield
        except InputError as error:
            if self._cut_short:
                error.message += (
                    f"; the last line of {some(self._cut_short)} is left out, as it has no line "
                    "end: add one if the line is whole"
                )
            raise

    def _renamed(self, source: OpenFile, options: TableOptions) -> dict[str, str]:
        """The `--column` pairs whose header this file has, and those that deny a column."""
        pairs = self._options.columns
        found = headers_among([theirs for theirs in pairs.values() if theirs], source, options)
        return {ours: theirs for ours, theirs in pairs.items() if theirs in found or not theirs}

    def table(self, source: OpenFile, layout: Layout, options: TableOptions) -> Table:
        table = Table(source, layout.columns, options)
        self.note_used(options, [column.name for column in layout.columns])
        return table

    def is_wanted(self, row: Row, table: Table, layout: Layout) -> bool:
        """False for a spreadsheet's row of totals. Raises for a row that cannot be read."""
        if layout.filled[0] not in row.values and any(is_total(c.strip()) for c in row.cells):
            self.warnings.append(str(InputError("this total is left out", table.name, row.line)))
            return False
        if row.error:
            raise row.error
        return True

    def rows(self, given: Given, layout: Layout) -> Iterator[tuple[str, Row]]:
        """Each row of a small table, with its file. Raises for one that cannot be read."""
        for file in self.files(given, layout.name):
            with self.source(file) as (source, options):
                table = self.table(source, layout, options)
                for row in table:
                    if not self.is_wanted(row, table, layout):
                        continue
                    for name in layout.filled:
                        if name not in row.values:
                            raise InputError(f"{name} is empty", table.name, row.line)
                    guards.refuse_word_for_nothing(row.values.get("isin", ""), table.name, row.line)
                    yield table.name, row
                self.warnings += table.warnings

    def note_used(self, options: TableOptions, columns: Sequence[str]) -> None:
        read = set(map(name_key, columns))
        for ours in options.columns:
            if name_key(ours) in read:
                self._unused.pop(ours, None)

    def refuse_unused_columns(self) -> None:
        if self._unused:
            ours, theirs = next(iter(self._unused.items()))
            raise InputError(f"--column {excerpt(f'{ours}={theirs}', 120)} fits none of the tables")


def headers_among(names: Sequence[str], source: OpenFile, options: TableOptions) -> set[str]:
    """Those of `names` that a file's header has."""
    if names:
        sought = HeaderNames([Column(name) for name in dict.fromkeys(names)], {})
        with suppress(InputError):
            return set(find_header(source, sought, options.fallback).matches)
    return set()
