"""The arguments and options that several commands share."""

import functools
import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import typer

from fwbrules.cli.run import Run
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import Error, InputError, excerpt
from fwbrules.loading.books import load
from fwbrules.loading.files import shipped_books
from fwbrules.model.inputs import Input
from fwbrules.tables import TableOptions

Returned = TypeVar("Returned")
_DOTTED_DAY = re.compile(r"^\s*(\d\d?)\.(\d\d?)\.(\d{4}),?(?=[ T]|$)")


def iso_day(typed: str | None) -> str | None:
    """Where dots divide a date, the day comes first.

    >>> iso_day("8.1.2021"), iso_day("2021-01-08")
    ('2021-01-08', '2021-01-08')
    """
    return typed and _DOTTED_DAY.sub(lambda day: f"{day[3]}-{day[2]:0>2}-{day[1]:0>2}", typed)


def is_today(typed: str) -> bool:
    return typed.strip().lower() == "today"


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


_BOOK = typer.Argument(
    metavar="BOOK", help="A shipped book's name, a folder or a pack.", autocompletion=complete_book
)
_RULE = typer.Argument(metavar="RULE", help="The id of a rule.", autocompletion=complete_rule)
_ON = day_option("--on", "The day whose rules apply.")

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
    typer.Option(
        "--accept",
        metavar="CODE",
        help="A gap in the data to overlook, or a caveat that may pass under --strict.",
    ),
]
Drafts = Annotated[
    list[Path] | None,
    typer.Option(
        "--with", metavar="DRAFT.yaml", help="A draft or adopted change to lay on the book."
    ),
]
Strict = Annotated[
    bool, typer.Option("--strict", help="Give no answer that has a caveat, other than `draft`.")
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write to this file. Without --format, its suffix picks the form.",
    ),
]
FORMAT = typer.Option("--format", help="The output's form.")
TextOrJson = Annotated[Literal["text", "json"], FORMAT]


def as_meant(typed: str, declared: Input | None) -> str | None:
    """An input as people type it: a date may have dots, and a number a decimal comma."""
    if declared and declared.kind == "number" and "," in typed:
        from fwbrules.tables.numbers import read_number

        with suppress(ValueError):
            readings, unit = read_number(typed.strip())
            if list(readings) == [","]:
                return f"{readings[',']} {unit or ''}".rstrip()
    return iso_day(typed) if declared and declared.kind in ("date", "datetime") else typed


def typed_inputs(
    words: Iterable[str] | None, declared: Mapping[str, Input]
) -> dict[str, str | None]:
    """The inputs that `name=value` words give."""
    return {name: as_meant(text, declared.get(name)) for name, text in pairs(words).items()}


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
    command: Callable[..., Returned], name: str | None, gather: Callable[..., object]
) -> Callable[..., Returned]:
    """Give `command` the options that are the parameters of `gather`.

    On each call `gather` makes one value of them, which `command` gets as its parameter `name`,
    if there is one.
    """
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
        if name:
            given[name] = gathered
        return command(**given)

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
    """Give `--event` and `--known-on` to a command that shows rules and gives no answers."""
    return gathering(command, "stance", _knowledge)


def rules_or_latest(run: Run, book: Book, on: str | None) -> tuple[Rules, str]:
    """The rules of a day, or else of the latest version, and a heading that says which."""
    rules = book.on(date.max if on is None else on, **run.stance)
    run.warn_of_idle_drafts(rules.on)
    if on is not None:
        run.rests_on(rules)
        return rules, f"as in force on {rules.when}"
    known = (change for change in book.changes if change.is_known(rules.known_on))
    day = max([book.days()[0], *(change.effective.start(rules.events) for change in known)])
    start = "which is undated" if day == date.min else f"from {day}"
    if rules.known_on:
        start += f", as known on {rules.known_on}"
    latest = book.on(day, **run.stance)
    run.rests_on(latest)
    return latest, f"the latest version, {start} (--on picks a day)"


def _table_option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading tables")


def _table_options(
    decimal: Annotated[
        str | None,
        _table_option("--decimal", "point|comma", "The decimal mark, if 1.000 is ambiguous."),
    ] = None,
    date_order: Annotated[
        str | None,
        _table_option(
            "--date-order",
            "dmy|mdy|ymd",
            "The order of day, month and year, if 03/04/2021 is ambiguous.",
        ),
    ] = None,
    delimiter: Annotated[
        str | None, _table_option("--delimiter", "MARK", "comma, semicolon, tab or one character.")
    ] = None,
    encoding: Annotated[
        str | None,
        _table_option(
            "--encoding", "NAME", "The text's encoding, such as utf-8, utf-16 or cp1252."
        ),
    ] = None,
    sheet: Annotated[
        str | None, _table_option("--sheet", "NAME", "The sheet of a workbook, by name or number.")
    ] = None,
    column: Annotated[
        list[str] | None,
        _table_option("--column", "OURS=THEIRS", "Read a column under another name."),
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
