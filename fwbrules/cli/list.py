"""`fwbrules list`: the books, or the rules of one."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from textwrap import wrap
from typing import Annotated, Any, Literal

import typer

from fwbrules.cli import options
from fwbrules.cli.results import Rows, about, write_result
from fwbrules.engine.book import Book
from fwbrules.engine.standing import Stance
from fwbrules.errors import InputError
from fwbrules.loading.books import load
from fwbrules.loading.files import shipped_books
from fwbrules.model.roles import Roles
from fwbrules.prose.document import Block, Grid, Heading, Styled
from fwbrules.prose.presentation import spoken
from fwbrules.review.register import COLUMNS, register
from fwbrules.values.literals import for_json

Entry = dict[str, Any]

_WIDTH = 100
_ONLY = {"role": "For the role: {}", "topic": "In topics named: {}", "search": "With the words: {}"}


@options.takes_knowledge
def list_(
    book: options.OptionalBookName = None,
    on: options.OptionalOn = None,
    role: options.Role = None,
    topic: Annotated[
        str, typer.Option(metavar="TEXT", help="Only the topics whose title has this.")
    ] = "",
    search: Annotated[
        str, typer.Option(metavar="WORDS", help="Only the rules that have all these words.")
    ] = "",
    drafts: options.Drafts = None,
    form: Annotated[Literal["text", "csv", "csv-de", "json", "xlsx"], options.FORMAT] = "text",
    output: options.Output = None,
    *,
    stance: Stance,
) -> None:
    """List the shipped books, or the rules of one. As CSV or XLSX that is a register of duties.

    Example: `fwbrules list xetra --role market_maker`
    """
    if not book and (on or drafts or role or topic or search or any(stance.values())):
        raise InputError(
            "--on, --known-on, --event, --with, --role, --topic and --search need a BOOK"
        )
    books = [load(book, drafts)] if book else [load(name) for name in shipped_books()]
    if book:
        rules, version = options.rules_or_latest(books[0], on, stance)
        entries, header = [*register(rules, role, topic, search)], list(COLUMNS)
        asked = {"role": role and Roles(rules.book).titles[role], "topic": topic, "search": search}
        only = [(name, given) for name, given in asked.items() if given]
        content: Entry = {"book": rules.book.name, "on": rules.on, "rules": entries}
        own = ["some rules have their own, in their rows"] * any(e["caveats"] for e in entries)
        basis = [*only, *about(rules.book, [rules], own)]
        remarks = [f"caveat, {caveat}" for caveat in rules.caveats]
        lead = [f"{rules.book.title}: {version}", *(_ONLY[name].format(t) for name, t in only)]
        document: Iterable[Block] = _by_topic(lead, entries)
    else:
        entries, remarks = list(map(_book, books)), []
        content, header = {"books": entries}, list(entries[0])
        basis = [("book", f"{each.name}: {each.title}") for each in books]
        cells = [[str(cell or "") for cell in entry.values()] for entry in entries]
        document = [Grid([*map(spoken, header)], cells)]
    write_result(
        form,
        output,
        [file for each in books for file in options.book_files(each)],
        document=document,
        remarks=remarks,
        data=lambda: for_json(content),
        rows=Rows(header, map(dict.values, entries), notes=remarks, about=basis),
    )


def _book(book: Book) -> Entry:
    return {
        "book": book.name,
        "title": book.title,
        "from": book.first_day or "undated",
        "verified_through": book.verified_through,
        "rules": len(book.rule_names),
    }


def _by_topic(lead: list[str], entries: list[Entry]) -> Iterator[Block]:
    yield from (line for text in lead for line in _wrapped(text))
    yield from () if entries else ("", "No rule fits.")
    for topic, members in groupby(entries, itemgetter("topic")):
        yield Heading(2, "\n".join(_wrapped(topic)))
        for entry in members:
            said = entry["in_words"] if entry["kind"] in ("value", "duty") else ""
            told = f"{said} [{entry['citation']}]".lstrip() if entry["citation"] else entry["kind"]
            yield from _wrapped(f"{entry['rule']}: {entry['title']}")
            yield from (Styled(line, "quiet") for line in _wrapped(told, "    "))


def _wrapped(text: str, indent: str = "") -> list[str]:
    return wrap(text, _WIDTH, initial_indent=indent, subsequent_indent="    ")
