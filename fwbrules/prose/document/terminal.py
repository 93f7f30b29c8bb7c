"""A document as lines of text, in colour on a terminal. No control character passes."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import TextIO, assert_never

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from fwbrules.output import printable
from fwbrules.prose import document as doc

Line = list[tuple[str, str]]
"""Each piece is a text and its style."""

_UNWRAPPED = 10_000  # off a terminal a row stays on one line, where grep finds it
_STYLES: dict[doc.Tone, str] = {
    "strong": "bold",
    "emphasis": "italic",
    "small": "dim",
    "quiet": "dim",
    "accent": "cyan",
    "warning": "yellow",
    "bad": "red",
    "good": "green",
    "worse": "bold red",
    "better": "bold green",
}


def write(stream: TextIO, blocks: Iterable[doc.Block]) -> None:
    console = Console(file=stream, width=None if stream.isatty() else _UNWRAPPED)
    for indent, part in _parts(blocks):
        if isinstance(part, doc.Grid):
            shown: Iterable[Text] = _table(console, part, console.width - indent)
        elif console.is_terminal:
            shown = _text(part).wrap(console, console.width - indent)
        else:  # without colour or wrapping there is nothing to draw, and lines may be many
            shown = map(Text, printable("".join(piece for piece, _ in part)).split("\n"))
        for line in shown:
            line.pad_left(indent)
            line.rstrip()
            if console.is_terminal:
                console.print(line, soft_wrap=True)
            else:
                stream.write(f"{line.plain}\n")


def lines(blocks: Iterable[doc.Block]) -> Iterator[Line]:
    for indent, part in _parts(blocks):
        if isinstance(part, doc.Grid):
            rows = _table(Console(), part, _UNWRAPPED)
            yield from ([((" " * indent + row.plain).rstrip(), "")] for row in rows)
        else:
            yield [(" " * indent, ""), *part] if indent else part


def plain(blocks: Iterable[doc.Block]) -> str:
    return "\n".join("".join(text for text, _ in line) for line in lines(blocks))


def _parts(blocks: Iterable[doc.Block], indent: int = 0) -> Iterator[tuple[int, Line | doc.Grid]]:
    for position, block in enumerate(blocks):
        match block:
            case doc.Heading(level, content):
                title = _line(content, "bold")
                if position and level > 1:
                    yield indent, []
                yield indent, title
                if level == 2:
                    yield indent, [("=" * sum(len(text) for text, _ in title), "")]
            case doc.Paragraph(content):
                yield indent, _line(content)
            case doc.Items():
                yield from _parts(_listed(block), indent)
            case doc.Grid():
                yield indent, block
            case doc.Indented(inner):
                yield from _parts(inner, indent + 2)
            case doc.Fold(summary, inner):
                yield from _parts([f"{summary}:", doc.Indented(inner)], indent)
            case doc.Group():
                yield from _parts(block.blocks, indent)
            case _:
                yield indent, _line(block)


def _listed(block: doc.Items) -> Iterator[doc.Block]:
    number = 0
    for item in block.items:
        if isinstance(item, doc.Items):
            yield doc.Indented([item])
        else:
            number += 1
            yield f"{number}. " if block.numbered else "- ", item


def _line(content: doc.Inline, style: str = "") -> Line:
    match content:
        case str(text) | doc.Code(text) | doc.Markdown(text) | doc.Html(_, text):
            return [(text, style)] if text else []
        case tuple():
            return [piece for part in content for piece in _line(part, style)]
        case doc.Styled(inner, tone):
            return _line(inner, _STYLES[tone])
        case doc.Link(inner):
            return _line(inner, style)
        case doc.Mark(label):
            return [(f"[{label}]", _STYLES["warning"])]
    assert_never(content)


def _text(line: Line) -> Text:
    return Text.assemble(*((printable(text), style) for text, style in line))


def _table(console: Console, grid: doc.Grid, room: int) -> Iterator[Text]:
    """The lines of a table. Its prose wraps to fit, but an ISIN or a figure is never split."""
    header = [_text(_line(cell, "bold")) for cell in grid.header]
    rows = [[_text(_line(cell)) for cell in row] for row in grid.rows]
    gap = Text(" " if grid.tight else "   ")
    widths = _widths(header, rows, room - len(gap) * (len(header) - 1))

    def drawn(row: list[Text]) -> Iterator[Text]:
        cells = [_wrapped(console, cell, width) for cell, width in zip(row, widths, strict=False)]
        for line in zip_longest(*cells):
            pieces = [piece or Text() for piece in line]
            for position, (piece, width) in enumerate(zip(pieces, widths, strict=False)):
                pad = piece.pad_left if position >= len(header) - grid.right else piece.pad_right
                piece.rstrip()
                pad(width - piece.cell_len)
            yield gap.join(pieces)

    if any(header):
        yield from drawn(header)
        yield Text("─" * (sum(widths) + len(gap) * (len(widths) - 1)))
    yield from (line for row in rows for line in drawn(row))


def _wrapped(console: Console, cell: Text, width: int) -> Iterable[Text]:
    if cell.cell_len <= width and "\n" not in cell:
        return [cell]
    cell.plain = cell.plain.replace(" → ", "\n→ ")  # and not between a figure and its unit
    return cell.wrap(console, width)


def _widths(header: list[Text], rows: list[list[Text]], room: int) -> list[int]:
    """The width of each column: the one with the most to spare shrinks until all fit."""
    columns = list(zip_longest(header, *rows, fillvalue=Text()))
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
    return cell.cell_len if cell.cell_len <= doc.NEVER_WRAPPED else _longest_word(cell)
