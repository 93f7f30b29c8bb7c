"""The one place where a command's result is written, in the form and to the file asked for."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from fractions import Fraction
from functools import partial
from importlib.resources.abc import Traversable
from itertools import chain
from typing import NamedTuple, TextIO, assert_never

from fwbrules.cli import grounds
from fwbrules.cli.run import Form, Run
from fwbrules.engine.answer import Answer
from fwbrules.output import CsvWriter, NumberCell, atomic_file
from fwbrules.prose.document import Block, Styled, html, markdown, terminal
from fwbrules.values.numbers import rounded

# JSON may hold these characters as they are, but a terminal would obey them.
_RAW_IN_JSON = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_DECIMALS = 6  # of a fraction in a table
ADOPTED = "adopted"


class Rows(NamedTuple):
    """A result as a table. `cells` may be a stream; `notes` are what no cell can hold.

    In a workbook a `str` is always text, and a `NumberCell` a number.
    """

    header: Iterable[str]
    cells: Iterable[Iterable[object]]
    delimiter: str = ","
    decimal: str = "."
    notes: Iterable[str] = ()


def write(
    run: Run,
    *,
    document: Iterable[Block] = (),
    remarks: Iterable[str] = (),
    page: Iterable[Block] | None = None,
    data: Callable[[], Mapping[str, object]] = dict,
    rows: Rows | None = None,
    own: Mapping[Form, Callable[[TextIO], object]] | None = None,
    style: Traversable | None = None,
    shows_caveats: bool = False,
    shows_adopted: bool = False,
) -> None:
    """Write the form that the run asks for, with the run's grounds.

    `document` is the result as text, and `remarks` go with it. `page` is the result as Markdown
    and HTML, if that differs, and `style` its style sheet. `data` gives it as JSON, and `rows` as
    a table, which has a column for the caveats of each row. `own` has the forms that the command
    streams itself. A generator of any other form than the one asked for is never started.

    With `shows_caveats`, the text and the page word the drafts and caveats themselves, and with
    `shows_adopted` the adopted changes.
    """
    own = own or {}
    if rows and (adopted := adopted_cell(run)):
        cells = ([*row, adopted] for row in rows.cells)
        rows = rows._replace(header=[*rows.header, ADOPTED], cells=cells)
    if run.copy and "json" not in own:
        document, remarks = list(document), list(remarks)
        print(json_text(_with_grounds(run, data())), file=run.copy)
        run.copied_document = [*document, *remarks]
    closing = partial(grounds.as_lines, run, caveats=not shows_caveats, adopted=not shows_adopted)
    footer = (Styled(line, "warning") for line in closing(warnings=True))
    beside: Iterable[str] = ()  # what the form has no room for
    with destination(run) as stream:
        match run.form:
            case "text":
                if "text" in own:
                    own["text"](stream)
                terminal.write(stream, document)
                if stream is sys.stdout:  # whose reader sees standard error too
                    terminal.write(stream, (line for line in closing() if line not in run.messages))
                    beside = remarks
                else:
                    terminal.write(stream, chain(remarks, closing(warnings=True)))
            case "csv" | "csv-as-input" | "csv-de":
                if run.form in own:
                    own[run.form](stream)
                else:
                    assert rows, "a command offers only the forms that it has"
                    _write_csv(stream, run, rows)
                beside = chain(rows.notes if rows else (), grounds.as_lines(run, adopted=True))
            case form if form in own:
                own[form](stream)
            case "markdown":
                print(markdown.render(chain(page or document, footer)), file=stream)
            case "html":
                blocks = chain(page or document, footer)
                stream.write(html.page(blocks, style) if style else html.page(blocks))
            case "json":
                print(json_text(_with_grounds(run, data())), file=stream)
            case "xlsx":
                from fwbrules.cli import xlsx

                assert rows, "a command offers only the forms that it has"
                about = grounds.as_sheet(run, rows.notes)
                xlsx.write(stream.buffer, chain([rows.header], rows.cells), about)
            case _:
                assert_never(run.form)
        stream.flush()
    for note in beside:
        run.remark(note)


def adopted_cell(run: Run) -> str:
    """What each row of a table says under `ADOPTED`. If that is nothing, it has no such column."""
    return " | ".join(run.book.adopted_titles) if run.book else ""


def _with_grounds(run: Run, data: Mapping[str, object]) -> Mapping[str, object]:
    return {**data, "grounds": grounds.as_data(run)} if run.book else data


def _write_csv(stream: TextIO, run: Run, rows: Rows) -> None:
    if run.form == "csv-de":
        rows = rows._replace(delimiter=";", decimal=",")
    if run.form != "csv":
        stream.write("\ufeff")  # without it, Excel takes UTF-8 for Windows-1252
    writer = CsvWriter(stream, rows.delimiter)
    writer.writerow(rows.header)
    for cells in rows.cells:
        writer.writerow([_in_csv(cell, rows.decimal) for cell in cells])


def _in_csv(cell: object, decimal: str) -> object:
    if type(cell) is Fraction:
        return str(plain(cell)).replace(".", decimal)
    return " | ".join(cell) if type(cell) is tuple else cell


def typed(answer: Answer, text: str) -> object:
    """An answer as a workbook's cell: a truth value, a date, a number, or else its `text`."""
    if isinstance(answer.exact, bool) or type(answer.exact) is date:
        return answer.exact
    return text if answer.figure is None else NumberCell(text)


def plain(cell: object) -> object:
    """A table's cell as JSON has it."""
    if type(cell) is Fraction:
        return f"{rounded(cell, _DECIMALS):f}"
    return cell.isoformat() if type(cell) is date else cell


@contextmanager
def destination(run: Run) -> Iterator[TextIO]:
    """The file of `--output`, which may be none of the run's inputs, or else standard output."""
    if run.output is None or str(run.output) == "-":
        yield sys.stdout
    else:
        with atomic_file(run.output, run.inputs) as stream:
            yield stream


def json_text(content: object, indent: int | None = 2) -> str:
    dumped = json.dumps(content, indent=indent, ensure_ascii=False)
    return _RAW_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", dumped)
