"""The one place where a command's result is written, in the form and to the file asked for."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, NamedTuple, TextIO, assert_never

from fwbrules.output import AnyPath, CsvWriter, atomic_file, printable
from fwbrules.prose.document import Block, html, markdown, terminal

Form = Literal["text", "markdown", "html", "json", "csv", "csv-as-input"]

_RAW_IN_JSON = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class Rows(NamedTuple):
    """A result as a table. `cells` may be a stream; `notes` are what no cell can hold."""

    header: Iterable[str]
    cells: Iterable[Iterable[object]]
    delimiter: str = ","
    notes: Iterable[str] = ()


def write_result(
    form: Form,
    output: Path | None,
    inputs: Iterable[AnyPath | None],
    *,
    document: Iterable[Block] = (),
    remarks: Iterable[str] = (),
    page: Iterable[Block] | None = None,
    data: Callable[[], object] = dict,
    rows: Rows | None = None,
    own: Mapping[Form, Callable[[TextIO], object]] | None = None,
) -> None:
    """Write one form of a result; a generator of any other is never run.

    `remarks` go with the text, to standard error. `page` is the `document` as Markdown and HTML
    word it, if that differs. `own` has the forms that the command streams itself.
    """
    notes: Iterable[str] = ()
    with destination(output, inputs) as stream:
        match form:
            case _ if own and form in own:
                own[form](stream)
            case "text":
                terminal.write(stream, document)
                notes = remarks
            case "markdown":
                print(markdown.render(page or document), file=stream)
            case "html":
                stream.write(html.page(page or document))
            case "json":
                print(json_text(data()), file=stream)
            case "csv" | "csv-as-input":
                assert rows, "a command offers only the forms that it has"
                if form == "csv-as-input":
                    stream.write("\ufeff")  # without it, Excel takes UTF-8 for Windows-1252
                writer = CsvWriter(stream, rows.delimiter)
                writer.writerow(rows.header)
                writer.writerows(rows.cells)
                notes = rows.notes
            case _:
                assert_never(form)
        stream.flush()
    for note in notes:
        remark(note)


@contextmanager
def destination(output: Path | None, inputs: Iterable[AnyPath | None] = ()) -> Iterator[TextIO]:
    """The file of `--output`, which may be none of `inputs`, or else standard output."""
    if output is None or str(output) == "-":
        yield sys.stdout
    else:
        with atomic_file(output, inputs) as stream:
            yield stream


def json_text(content: object, indent: int | None = 2) -> str:
    dumped = json.dumps(content, indent=indent, ensure_ascii=False)
    return _RAW_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", dumped)


def remark(message: object) -> None:
    """Anything that is not a result goes to standard error."""
    print(printable(str(message)), file=sys.stderr)
