"""Opening the inputs: a file, a folder, a frame, or several of them."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from io import BufferedReader
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, NamedTuple, cast

from fwbrules.errors import InputError, excerpt
from fwbrules.measuring.reading.layouts import CLOSED, Layout
from fwbrules.tables import Column, OpenFile, Row, Table, TableOptions, name_key, open_records
from fwbrules.tables.folders import files_in
from fwbrules.tables.options import is_total
from fwbrules.tables.parquet import saved
from fwbrules.tables.records import CHUNK

Given = Any
"""A path, a Polars or pandas frame, or a list of them."""


class File(NamedTuple):
    name: str
    path: Path
    is_frame: bool = False
    """Its `path` is a copy in the scratch folder."""


class Inputs:
    """Opens the tables of one measurement, and gathers their warnings."""

    def __init__(self, options: TableOptions, scratch: Path) -> None:
        self.scratch = scratch
        self.warnings: list[str] = []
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
        return [File(str(path), path) for path in files_in(Path(name))]

    def whole_lines(self, file: File) -> File:
        """A copy of a text file that may be growing, without a last line that may be cut."""
        if file.is_frame or not (
            file.name == "-" or (os.access(file.path, os.R_OK) and file.path.is_file())
        ):
            return file
        with nullcontext(sys.stdin.buffer) if file.name == "-" else file.path.open("rb") as stream:
            head = cast(BufferedReader, stream).peek()
            if b"\0" in head or b"\n" not in head or head.lstrip().startswith(b"["):
                return file
            copy = Path(mkdtemp(dir=self.scratch), "log")
            with copy.open("wb") as spool:
                while chunk := stream.read(CHUNK) + stream.readline():
                    whole, end, tail = chunk.rpartition(b"\n")
                    # The close that ends a table of phases shows itself to be whole.
                    if tail.strip() and CLOSED.encode() not in tail:
                        spool.write(whole + end)
                        text = "the last line has no line end, so it may be cut and is left out"
                        self.warnings.append(str(InputError(text, file.name)))
                        break
                    spool.write(chunk)
        return File(file.name, copy, is_frame=True)

    @contextmanager
    def source(self, file: File, *, main: bool = False) -> Iterator[tuple[OpenFile, TableOptions]]:
        """A file with its options. Those given bind the `main` table and advise the others."""
        options = self._options if main else TableOptions(fallback=self._options)
        given, name = (file.path, file.name) if file.is_frame else (file.name, None)
        with open_records(given, options, name) as source:
            yield source, replace(options, columns=self._renamed(source, options))

    def _renamed(self, source: OpenFile, options: TableOptions) -> dict[str, str]:
        """The `--column` pairs whose header this file has."""
        pairs, found = self._options.columns, {}
        if pairs:
            probe = [Column(theirs) for theirs in dict.fromkeys(pairs.values())]
            with suppress(InputError):
                found = Table(source, probe, replace(options, columns={})).positions
        return {ours: theirs for ours, theirs in pairs.items() if theirs in found}

    def table(self, source: OpenFile, layout: Layout, options: TableOptions) -> Table:
        table = Table(source, layout.columns, options)
        self.note_used(options, list(table.positions))
        return table

    def readable(self, table: Table, layout: Layout) -> Iterator[Row]:
        """The rows but for a spreadsheet's totals. Raises for one that cannot be read."""
        for row in table:
            if layout.filled[0] not in row.values and any(is_total(c.strip()) for c in row.cells):
                self.warnings.append(
                    str(InputError("this total is left out", table.name, row.line))
                )
            elif row.error:
                raise row.error
            else:
                yield row

    def rows(self, given: Given, layout: Layout) -> Iterator[tuple[str, Row]]:
        """Each row of a small table, with its file. Raises for one that cannot be read."""
        for file in self.files(given, layout.name):
            with self.source(file) as (source, options):
                table = self.table(source, layout, options)
                for row in self.readable(table, layout):
                    for name in layout.filled:
                        if name not in row.values:
                            raise InputError(f"{name} is empty", table.name, row.line)
                    yield table.name, row
                self.warnings += table.warnings

    def note_used(self, options: TableOptions, columns: Sequence[str]) -> None:
        read = set(map(name_key, columns))
        for ours in options.columns:
            if name_key(ours) in read:
                self._unused.pop(ours, None)

    def refuse_unused_columns(self) -> None:
        for ours, theirs in self._unused.items():
            raise InputError(f"--column {excerpt(ours)}={excerpt(theirs)} fits none of the tables")
