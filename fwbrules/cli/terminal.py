"""Writing results: to a file or standard output, as text, tables or JSON.

Everything here shows users' text as it is: no markup is read and no control character passes.
"""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple, TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.table import Table
from rich.text import Text

from fwbrules.errors import InputError
from fwbrules.output import AnyPath, atomic_file, printable

_UNWRAPPED = 10_000  # off a terminal a row stays on one line, where grep finds it
_NEVER_WRAPPED = 16  # a figure with its unit
_RAW_IN_JSON = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@contextmanager
def destination(output: Path | None, inputs: Iterable[AnyPath | None] = ()) -> Iterator[TextIO]:
    """The file of `--output`, which may be none of `inputs`, or else standard output."""
    if output is None or str(output) == "-":
        yield sys.stdout
    elif output.suffix.lower() in (".xlsx", ".xls", ".parquet"):
        raise InputError(
            "results are written as text; use --format csv and a .csv name", str(output)
        )
    else:
        with atomic_file(output, inputs) as stream:
            yield stream


def text(content: object, style: str = "") -> Text:
    return Text(printable(str(content)), style)


def table(
    header: Sequence[str], rows: Iterable[Sequence[object]], right: int = 0, *, tight: bool = False
) -> RenderableType:
    """A plain table; the last `right` columns hold figures. `tight` fits many on a screen."""
    cells = [[cell if isinstance(cell, Text) else text(cell) for cell in row] for row in rows]
    return _WholeWords([text(name) for name in header], cells, right, padding=0 if tight else 1)


class _WholeWords(NamedTuple):
    """A table that wraps its prose to fit, but runs over rather than split an ISIN or a figure."""

    header: list[Text]
    rows: list[list[Text]]
    right: int
    padding: int

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        grid = Table(
            box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, self.padding)
        )
        gap = 1 + 2 * self.padding
        grid.show_header = any(self.header)
        widths = self._widths(options.max_width - gap * (len(self.header) - 1))
        for position, (name, width) in enumerate(zip(self.header, widths, strict=True)):
            figures = position >= len(self.header) - self.right
            grid.add_column(name, justify="right" if figures else "left", width=width)
        for row in self.rows:
            grid.add_row(*row)
        yield from console.render(grid, options.update_width(sum(widths) + gap * len(widths)))

    def _widths(self, room: int) -> list[int]:
        columns = list(zip_longest(self.header, *self.rows, fillvalue=Text()))
        widths = [max(cell.cell_len for cell in column) for column in columns]
        least = [max(_longest_word(name), *map(_narrowest, cells), 0) for name, *cells in columns]
        while sum(widths) > room and widths != least:
            loosest = max(range(len(widths)), key=lambda n: widths[n] - least[n])
            excess = sum(widths) - room
            widths[loosest] = max(least[loosest], widths[loosest] - 1 - excess // len(widths))
        return widths


def _longest_word(cell: Text) -> int:
    return max(map(cell_len, cell.plain.split()), default=0)


def _narrowest(cell: Text) -> int:
    return cell.cell_len if cell.cell_len <= _NEVER_WRAPPED else _longest_word(cell)


def emit(stream: TextIO, *blocks: RenderableType) -> None:
    """Print each block on its own lines, in colour on a terminal."""
    console = Console(file=stream, width=None if stream.isatty() else _UNWRAPPED)
    with console.capture() as captured:
        for block in blocks:
            console.print(text(block) if isinstance(block, str) else block, crop=False)
    stream.writelines(line.rstrip() + "\n" for line in captured.get().splitlines())


def emit_lines(stream: TextIO, lines: Iterable[Iterable[tuple[str, str]]]) -> None:
    """Print lines whose pieces are each a text and its style."""
    joined = (Text.assemble(*(text(*piece) for piece in line)) for line in lines)
    if stream.isatty():
        emit(stream, *joined)
    else:  # without colour or wrapping there is nothing to render, and rows may be many
        stream.writelines(line.plain + "\n" for line in joined)


def json_text(content: object, indent: int | None = 2) -> str:
    dumped = json.dumps(content, indent=indent, ensure_ascii=False)
    return _RAW_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", dumped)


def emit_json(stream: TextIO, content: object) -> None:
    print(json_text(content), file=stream)


def remark(message: object) -> None:
    """Anything that is not a result goes to standard error."""
    print(printable(str(message)), file=sys.stderr)
