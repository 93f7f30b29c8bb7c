"""`fwbrules diff`: what changes between two versions, and for which of one's own rows."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import TYPE_CHECKING, Annotated, Literal, TextIO

import typer
from rich.text import Text

from fwbrules.cli import options
from fwbrules.cli.status import BAD_INPUT, FINDING, OK, UNDETERMINED
from fwbrules.cli.table_options import print_warnings, reads_tables
from fwbrules.cli.terminal import destination, emit, emit_json, remark, text
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, excerpt
from fwbrules.instruments import read_instruments
from fwbrules.loading.load import load
from fwbrules.output import CsvWriter
from fwbrules.tables import TableOptions
from fwbrules.values.moments import named_date

if TYPE_CHECKING:
    from fwbrules.review import Diff, Impact
    from fwbrules.review.summary import Line

Form = Literal["text", "json", "markdown", "csv"]


@reads_tables
def diff(
    book: options.BookName,
    first: Annotated[
        str | None,
        typer.Argument(
            metavar="FROM", help="The earlier day; with --with, the draft's by default."
        ),
    ] = None,
    second: Annotated[
        str | None, typer.Argument(metavar="TO", help="The later day; FROM by default.")
    ] = None,
    drafts: options.Drafts = None,
    against: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="Another copy of the book, taken as the earlier side."),
    ] = None,
    rule: Annotated[
        str | None,
        typer.Option("--rule", metavar="RULE", help="Only this rule and those that it rests on."),
    ] = None,
    impact: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="List the rows whose answer to --rule changes."),
    ] = None,
    instruments: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="An instrument file that fills in each isin's inputs."),
    ] = None,
    events: options.Events = None,
    form: Annotated[
        Form, typer.Option("--format", help="The output's form; csv is for --impact.")
    ] = "text",
    output: options.Output = None,
    *,
    table_options: TableOptions,
) -> None:
    """Show what changes in meaning between two days, with a draft, or against another copy.

    Drafts apply to the later side only.

    Example: `fwbrules diff xetra 2020-02-03 2020-02-04`
    """
    from fwbrules import review

    if impact is not None and rule is None:
        raise InputError("--impact needs --rule, the rule that each row is to answer")
    if impact is None and (form == "csv" or instruments):
        raise InputError(f"{'--instruments' if instruments else '--format csv'} needs --impact")
    if first and second is None and not (drafts or against):
        raise InputError("give a second day, a draft (--with) or another copy (--against)")
    old, new = _sides(load(against or book), load(book, drafts), first, second, events)
    found: Diff | Impact
    if impact is not None and rule is not None:
        known = None
        if instruments:
            fallback = TableOptions(fallback=table_options)
            known = read_instruments(instruments, book=new.book, options=fallback)
            print_warnings(known.warnings)
        found = review.impact(old, new, rule, impact, instruments=known, options=table_options)
    else:
        found = review.diff(old, new) if rule is None else review.diff(old, new).about(rule)
    read = [impact, instruments, *options.book_files(old.book), *options.book_files(new.book)]
    with destination(output, read) as stream:
        _write(stream, found, form)
        stream.flush()
    print_warnings(_unseen(old, new, copies=against is not None))
    if isinstance(found, review.Impact):
        print_warnings(found.warnings)
        if form != "text" or output:
            remark("".join(f"error: {error}\n" for error in found.errors[:10]) + found.totals)
        raise typer.Exit(_status(found))
    raise typer.Exit(FINDING if found else OK)


def _sides(
    old: Book, new: Book, first: str | None, second: str | None, events: list[str] | None
) -> tuple[Rules, Rules]:
    dated = options.dated_events(events)
    for name in dated.keys() - old.events.keys() - new.events.keys():
        new.days({name: dated[name]})  # raises the error that lists the book's events
    old_events, new_events = ({e: dated[e] for e in dated if e in b.events} for b in (old, new))
    day = first or _start_of_drafts(new, new_events)
    return old.on(_day("FROM", day), events=old_events), new.on(
        _day("TO", second or day), events=new_events
    )


def _day(name: str, given: str | date) -> date | str:
    named_date(name, given, None)  # so that the message names the argument
    return given


def _start_of_drafts(book: Book, events: dict[str, str]) -> date:
    latest = book.on(book.days(events)[-1], events=events)
    starts = [c.effective.start(latest.events) for c in book.changes if c.draft and c.effective.day]
    if not starts:
        raise InputError("give the days to compare, as in: fwbrules diff BOOK FROM TO")
    return max(*starts, book.first_day or date.min)


def _unseen(old: Rules, new: Rules, *, copies: bool) -> Iterator[str]:
    """What the user probably wanted to see, and these two days do not show."""
    from fwbrules import review

    for change in new.book.changes:
        if change.draft and change.effective.start(new.events) > new.on:
            yield f"{excerpt(change.place.file, 200)} starts {change.effective}, after {new.on}"
    if not copies or old.on != new.on:
        return
    begin = max(side.book.days()[0] for side in (old, new))
    days = sorted({day for s in (old, new) for day in s.book.days(s.events) if day >= begin})
    differing = [
        str(day)
        for day in days
        if day != max(d for d in days if d <= new.on)
        and review.diff(*(side.book.on(day, events=side.events) for side in (old, new)))
    ]
    if differing:
        yield f"the two copies differ in the versions from {', '.join(differing)} as well"


def emit_lines(stream: TextIO, lines: Iterable["Line"]) -> None:
    joined = (Text.assemble(*(text(*piece) for piece in line)) for line in lines)
    if stream.isatty():
        emit(stream, *joined)
    else:  # without colour or wrapping there is nothing to render, and rows may be many
        stream.writelines(line.plain + "\n" for line in joined)


def _write(stream: TextIO, found: "Diff | Impact", form: Form) -> None:
    from fwbrules.review import Impact

    if form == "json":
        emit_json(stream, found.to_dict())
    elif form == "markdown":
        stream.write(found.to_markdown())
    elif form == "csv" and isinstance(found, Impact):
        writer = CsvWriter(stream)
        writer.writerow(["line", *found.header, "before", "after", "why"])
        writer.writerows(
            [row.line, *row.cells, row.old.text, row.new.text, "; ".join(row.why)] for row in found
        )
    else:
        emit_lines(stream, found.lines())


def _status(found: "Impact") -> int:
    if found.errors:
        return BAD_INPUT
    unsettled = any("undetermined" in (row.old.outcome, row.new.outcome) for row in found)
    return UNDETERMINED if unsettled or found.counts["never_answered"] else FINDING if found else OK
