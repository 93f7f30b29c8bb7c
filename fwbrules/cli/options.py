"""The arguments and options that several commands share."""

import functools
import inspect
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, get_args, get_type_hints

import typer

from fwbrules.cli.results import remark
from fwbrules.engine.book import Book, Day
from fwbrules.engine.rules import Rules
from fwbrules.engine.standing import Stance
from fwbrules.errors import Error, InputError, excerpt
from fwbrules.loading.books import load
from fwbrules.loading.files import shipped_books
from fwbrules.model.change import Change
from fwbrules.model.inputs import Input
from fwbrules.tables import TableOptions

Returned = TypeVar("Returned")
_FORMS = {".csv": "csv", ".json": "json", ".md": "markdown", ".html": "html", ".htm": "html"}
_FORMS[".xlsx"] = "xlsx"
_OTHER_FORMATS = re.compile(
    r"\.(xls[xmb]?|docx?|pptx?|od[stp]|rtf|pdf|png|svg|zip|gz"
    r"|parquet|arrow|feather|xml|jsonl|ndjson|ya?ml)"
)
_DOTTED_DAY = re.compile(r"^\s*(\d\d?)\.(\d\d?)\.(\d{4}),?(?=[ T]|$)")


def iso_day(typed: str | None) -> str | None:
    """Where dots divide a date, the day comes first.

    >>> iso_day("8.1.2021"), iso_day("2021-01-08")
    ('2021-01-08', '2021-01-08')
    """
    return typed and _DOTTED_DAY.sub(lambda day: f"{day[3]}-{day[2]:0>2}-{day[1]:0>2}", typed)


def day_option(name: str, text: str) -> Any:
    return typer.Option(name, metavar="DATE", help=text, callback=iso_day)


def complete_book(incomplete: str) -> list[str]:
    return [name for name in shipped_books() if name.startswith(incomplete)]


def complete_rule(ctx: typer.Context, incomplete: str) -> list[str]:
    try:
        names = load(ctx.params.get("book") or ctx.args[0]).rule_names
    except (Error, IndexError):
        return []
    return sorted(name for name in names if name.startswith(incomplete))


def _form_by_suffix(ctx: typer.Context, output: Path | None) -> Path | None:
    """`--output answers.csv` makes csv the default of `--format`. A form it lacks is refused."""
    suffix = output.suffix.lower() if output else ""
    assert ctx.command.callback
    written = get_args(get_type_hints(inspect.unwrap(ctx.command.callback))["form"])
    if (form := _FORMS.get(suffix)) in written:
        ctx.default_map = {"form": form}
    elif form or _OTHER_FORMATS.fullmatch(suffix):
        known = ", ".join([".txt", *(each for each in _FORMS if _FORMS[each] in written)])
        raise InputError(f"this command cannot write {suffix}; use one of {known}", str(output))
    return output


_BOOK = typer.Argument(
    metavar="BOOK", help="A shipped book's name, a folder or a pack.", autocompletion=complete_book
)
_RULE = typer.Argument(metavar="RULE", help="The id of a rule.", autocompletion=complete_rule)
_ON = day_option("--on", "The day whose rules apply, as YYYY-MM-DD.")

BookName = Annotated[str, _BOOK]
OptionalBookName = Annotated[str | None, _BOOK]
RuleName = Annotated[str, _RULE]
OptionalRuleName = Annotated[str | None, _RULE]
Role = Annotated[
    str | None,
    typer.Option(
        "--role", metavar="ROLE", help="Only what binds this role, and what that rests on."
    ),
]
On = Annotated[str, _ON]
OptionalOn = Annotated[str | None, _ON]
Events = Annotated[
    list[str] | None,
    typer.Option("--event", metavar="NAME=DATE", help="The day of an event that a change awaits."),
]
KnownOn = Annotated[
    str | None, day_option("--known-on", "Use only the changes announced by this day.")
]
Accept = Annotated[
    list[str] | None,
    typer.Option("--accept", metavar="CODE", help="A caveat that may pass under --strict."),
]
Drafts = Annotated[
    list[Path] | None,
    typer.Option("--with", metavar="DRAFT.yaml", help="A draft to lay on top of the book."),
]
Strict = Annotated[bool, typer.Option("--strict", help="Treat any caveat as undetermined.")]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write here, whole or not at all. Its suffix sets the default of --format.",
        callback=_form_by_suffix,
        is_eager=True,
    ),
]
FORMAT = typer.Option("--format", help="The output's form.")
TextOrJson = Annotated[Literal["text", "json"], FORMAT]


def as_meant(typed: str, declared: Input | None) -> str | None:
    """A date with dots, or a number whose comma can only be the decimal mark."""
    if declared and declared.kind == "number" and "," in typed:
        from fwbrules.tables.numbers import read_number

        with suppress(ValueError):
            readings, unit = read_number(typed.strip())
            if list(readings) == [","]:
                return f"{readings[',']} {unit or ''}".rstrip()
    return iso_day(typed) if declared and declared.kind in ("date", "datetime") else typed


def pairs(words: Iterable[str] | None, form: str = "NAME=VALUE") -> dict[str, str]:
    """`name=value` words as a mapping.

    >>> pairs(["bid=21.20"])
    {'bid': '21.20'}
    """
    found: dict[str, str] = {}
    for word in words or ():
        name, equals, value = word.partition("=")
        if not (name and equals):
            raise InputError(f"'{excerpt(word)}' must be written as {form}")
        if name in found:
            raise InputError(f"{excerpt(name)} is given twice")
        found[name] = value
    return found


def dated_events(events: Iterable[str] | None) -> dict[str, str]:
    return {name: iso_day(day) or "" for name, day in pairs(events, "NAME=DATE").items()}


def gathering(
    command: Callable[..., Returned], name: str, gather: Callable[..., object]
) -> Callable[..., Returned]:
    """`command` with the options of `gather` in place of its parameter `name`, which they make."""
    shared = inspect.signature(gather).parameters
    own = inspect.signature(command, eval_str=True).parameters
    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for parameter in (*own.values(), *shared.values())
        if parameter.name != name
    ]

    @functools.wraps(command)
    def with_options(**given: Any) -> Returned:
        gathered = gather(**{each: given.pop(each) for each in shared if each in given})
        return command(**given, **{name: gathered})

    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options


def _knowledge(events: Events = None, known_on: KnownOn = None) -> Stance:
    return Stance(events=dated_events(events), known_on=known_on)


def _stance(
    events: Events = None, known_on: KnownOn = None, strict: Strict = False, accept: Accept = None
) -> Stance:
    return _knowledge(events, known_on) | Stance(strict=strict, accept=accept or ())


def takes_stance(command: Callable[..., Returned]) -> Callable[..., Returned]:
    """Give a command `--event`, `--known-on`, `--strict` and `--accept`, gathered in `stance`."""
    return gathering(command, "stance", _stance)


def takes_knowledge(command: Callable[..., Returned]) -> Callable[..., Returned]:
    """The first two alone, for a command that shows rules and gives no answers."""
    return gathering(command, "stance", _knowledge)


def book_files(book: Book) -> list[str]:
    """The files that a book was read from: no output may replace one."""
    return [book.file, *(change.place.file for change in book.changes)]


def warn_of_idle_drafts(
    book: Book, last_day: date | None, known_on: Day | None = None
) -> list[Change]:
    """Else a draft that changes nothing yet would look harmless. Returns those that apply."""
    known_on, applied = book.on(date.max, known_on=known_on).known_on, []
    for change in (change for change in book.changes if change.draft):
        if not change.is_known(known_on):
            remark(f"warning: {change.place.file} is left out: it is known from {change.announced}")
        elif last_day and last_day < (start := change.effective.start({})):
            remark(f"warning: {change.place.file} has no effect before {start}, so none here")
        else:
            applied.append(change)
    return applied


def name_drafts(book: Book, last_day: date | None, known_on: Day | None = None) -> None:
    """Else an answer that reads a draft's figure would pass for one of the book."""
    for draft in warn_of_idle_drafts(book, last_day, known_on):
        remark(f"What-if: answered under the draft “{draft.source.title}” ({draft.place.file}).")


def rules_or_latest(book: Book, on: str | None, stance: Stance) -> tuple[Rules, str]:
    """The rules of a day, or else of the latest version, and a heading that says which."""
    rules = book.on(date.max if on is None else on, **stance)
    warn_of_idle_drafts(book, rules.on, rules.known_on)
    if on is not None:
        return rules, f"as in force on {rules.when}"
    starts = (c.effective.start(rules.events) for c in book.changes if c.is_known(rules.known_on))
    day = max([book.days()[0], *starts])
    start = "which is undated" if day == date.min else f"from {day}"
    start += f", as known on {rules.known_on}" * bool(rules.known_on)
    return book.on(day, **stance), f"the latest version, {start} (--on picks a day)"


# The options of every command that reads a table.


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading tables")


def _table_options(
    decimal: Annotated[
        str | None, _option("--decimal", "point|comma", "The decimal mark, which settles 1.000.")
    ] = None,
    date_order: Annotated[
        str | None, _option("--date-order", "dmy|mdy|ymd", "Settles 03/04/2021.")
    ] = None,
    delimiter: Annotated[
        str | None, _option("--delimiter", "MARK", "comma, semicolon, tab or one character.")
    ] = None,
    encoding: Annotated[
        str | None, _option("--encoding", "NAME", "Such as utf-8, utf-16 or cp1252.")
    ] = None,
    sheet: Annotated[
        str | None, _option("--sheet", "NAME", "The sheet of a workbook, by name or number.")
    ] = None,
    column: Annotated[
        list[str] | None, _option("--column", "OURS=THEIRS", "Read a column under another name.")
    ] = None,
) -> TableOptions:
    columns = pairs(column, "OURS=THEIRS")
    return TableOptions(decimal, date_order, delimiter, encoding, sheet, columns)


def reads_tables(command: Callable[..., Returned]) -> Callable[..., Returned]:
    """Give a command `--decimal` and its kin, gathered in its parameter `table_options`.

    >>> @reads_tables
    ... def count(file: str, *, table_options: TableOptions) -> None:
    ...     print(file, table_options.decimal)
    >>> count(file="quotes.csv", decimal="comma")
    quotes.csv ,
    """
    return gathering(command, "table_options", _table_options)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        remark(f"warning: {warning}")
