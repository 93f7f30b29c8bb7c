"""The one place where a command's result is written, in the form and to the file asked for."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import Literal, NamedTuple, TextIO, assert_never

from fwbrules.engine.answer import Answer
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules
from fwbrules.output import AnyPath, CsvWriter, atomic_file, printable
from fwbrules.prose.document import Block, html, markdown, terminal
from fwbrules.release import __version__
from fwbrules.tables.records import Exact
from fwbrules.values.numbers import rounded

Form = Literal["text", "markdown", "html", "json", "csv", "csv-as-input", "csv-de", "xlsx"]

_RAW_IN_JSON = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class Rows(NamedTuple):
    """A result as a table. `cells` may be a stream; `notes` are what no cell can hold.

    A workbook has `about` on its second sheet. There a `str` is text, unless it is `Exact`.
    """

    header: Iterable[str]
    cells: Iterable[Iterable[object]]
    delimiter: str = ","
    notes: Iterable[str] = ()
    about: Iterable[tuple[str, object]] = ()
    decimal: str = "."


class Copy(NamedTuple):
    """What `--evidence` keeps of a run, whichever form that writes."""

    json: TextIO
    document: list[Block]
    remarks: list[str]


COPY = ContextVar[Copy | None]("copy", default=None)


def about(
    book: Book, versions: Iterable[Rules], caveats: Iterable[object], before: Iterable[Rules] = ()
) -> Iterator[tuple[str, object]]:
    """What rows rest on, and what they are compared with. Both are read after the last row."""
    yield "book", f"{book.name}: {book.title}"
    yield from (("draft", draft) for draft in book.drafts)
    used, before = sorted(versions, key=lambda rules: rules.on), list(before)
    for side, by_day in (("", used), (", before", sorted(before, key=lambda rules: rules.on))):
        days = dict.fromkeys(rules.on for rules in by_day[:1] + by_day[-1:])
        names = ["day"] if len(days) == 1 else ["first day", "last day"]
        yield from ((name + side, day) for name, day in zip(names, days, strict=False))
        yield from dict.fromkeys(("fingerprint" + side, rules.fingerprint) for rules in by_day)
    yield from {("known on", rules.known_on) for rules in used if rules.known_on}
    yield from sorted({(f"event {n}", day) for rules in used for n, day in rules.events.items()})
    found = dict.fromkeys(map(str, chain(*(rules.caveats for rules in used + before), caveats)))
    yield from (("caveat", each) for each in found or ["none"])
    yield "written by", f"fwbrules {__version__}"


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
    if (copy := COPY.get()) and "json" not in (own or ()):
        print(json_text(data()), file=copy.json)
        copy.document.extend([*(document := list(document)), *(remarks := list(remarks))])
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
            case "csv" | "csv-as-input" | "csv-de":
                assert rows, "a command offers only the forms that it has"
                if form == "csv-de":
                    rows = rows._replace(delimiter=";", decimal=",")
                if form != "csv":
                    stream.write("\ufeff")  # without it, Excel takes UTF-8 for Windows-1252
                writer = CsvWriter(stream, rows.delimiter)
                writer.writerow(rows.header)
                writer.writerows([_in_csv(cell, rows.decimal) for cell in r] for r in rows.cells)
                notes = rows.notes
            case "xlsx":
                from fwbrules.cli import xlsx

                assert rows, "a command offers only the forms that it has"
                xlsx.write(stream.buffer, chain([rows.header], rows.cells), rows.about)
            case _:
                assert_never(form)
        stream.flush()
    for note in notes:
        remark(note)


def typed(answer: Answer, text: str) -> object:
    """The cell of an answer that reads as `text`."""
    if isinstance(answer.exact, bool) or type(answer.exact) is date:
        return answer.exact
    return text if answer.figure is None else Exact(text)


def plain(cell: object) -> object:
    """A table's cell as JSON has it."""
    if type(cell) is Fraction:
        return f"{rounded(cell, 6):f}"
    return cell.isoformat() if type(cell) is date else cell


def _in_csv(cell: object, decimal: str) -> object:
    if type(cell) is Fraction:
        return str(plain(cell)).replace(".", decimal)
    return " | ".join(cell) if type(cell) is tuple else cell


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
    if copy := COPY.get():
        copy.remarks.append(str(message))
