"""Writing results: to a file or standard output, as text, tables or JSON.

Everything here shows users' text as it is: no markup is read and no control character passes.
"""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from fwbrules.output import AnyPath, atomic_file, printable

_UNWRAPPED = 10_000  # off a terminal a row stays on one line, where grep finds it
_RAW_IN_JSON = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@contextmanager
def destination(output: Path | None, inputs: Iterable[AnyPath | None] = ()) -> Iterator[TextIO]:
    """The file of `--output`, which may be none of `inputs`, or else standard output."""
    if output is None or str(output) == "-":
        yield sys.stdout
    else:
        with atomic_file(output, inputs) as stream:
            yield stream


def text(content: object, style: str = "") -> Text:
    return Text(printable(str(content)), style)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], right: int = 0) -> Table:
    """A plain table; the last `right` columns hold figures."""
    grid = Table(box=box.SIMPLE_HEAD, show_header=any(header), show_edge=False, pad_edge=False)
    for position, name in enumerate(header):
        figures = position >= len(header) - right
        grid.add_column(text(name), justify="right" if figures else "left", overflow="fold")
    for row in rows:
        grid.add_row(*(cell if isinstance(cell, Text) else text(cell) for cell in row))
    return grid


def emit(stream: TextIO, *blocks: RenderableType) -> None:
    """Print each block on its own lines, in colour on a terminal."""
    console = Console(file=stream, width=None if stream.isatty() else _UNWRAPPED)
    with console.capture() as captured:
        for block in blocks:
            console.print(text(block) if isinstance(block, str) else block)
    stream.writelines(line.rstrip() + "\n" for line in captured.get().splitlines())


def json_text(content: object, indent: int | None = 2) -> str:
    dumped = json.dumps(content, indent=indent, ensure_ascii=False)
    return _RAW_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", dumped)


def emit_json(stream: TextIO, content: object) -> None:
    print(json_text(content), file=stream)


def remark(message: object) -> None:
    """Anything that is not a result goes to standard error."""
    print(printable(str(message)), file=sys.stderr)
