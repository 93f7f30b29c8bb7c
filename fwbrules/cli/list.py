"""`fwbrules list`: the books, or the rules of one."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from textwrap import wrap
from typing import Annotated, Any, Literal

import typer

from fwbrules.cli import options
from fwbrules.cli.results import Rows, write
from fwbrules.cli.run import Run, book_files
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Stance
from fwbrules.errors import InputError
from fwbrules.loading.books import load
from fwbrules.loading.files import shipped_books
from fwbrules.model.roles import Roles
from fwbrules.prose.document import Block, Grid, Heading, Styled
from fwbrules.prose.presentation import spoken
from fwbrules.review.register import COLUMNS, obligations_register, register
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
    if not book:
        _list_books(Run(form, output))
        return
    loaded = load(book, drafts)
    run = Run(form, output, loaded, stance)
    rules, version = options.rules_or_latest(run, loaded, on)
    of_rules = list(register(rules, role, topic, search))
    of_obligations = list(obligations_register(rules, role, topic, search))
    entries = [*of_rules, *of_obligations]
    data = {"book": loaded.name, "on": rules.on, "rules": of_rules, "obligations": of_obligations}
    filters = {"role": role and Roles(loaded).titles[role], "topic": topic, "search": search}
    lead = [f"{loaded.title}: {version}"]
    for name, given in filters.items():
        if given:
            run.about.append((name, given))
            lead.append(_ONLY[name].format(given))
    for entry in entries:  # a row that is copied elsewhere keeps the doubts about its day
        own = [entry["caveats"]] if entry["caveats"] else []
        entry["caveats"] = " | ".join([*map(str, rules.caveats), *own])
    notes = []
    if form == "xlsx" and any(entry["caveats"] for entry in entries):
        notes.append("each rule has its own in its row")
    write(
        run,
        document=_by_topic(lead, entries),
        data=lambda: for_json(data),
        rows=Rows(COLUMNS, map(dict.values, entries), notes=notes),
    )


def _list_books(run: Run) -> None:
    entries = []
    for book in map(load, shipped_books()):
        entries.append(_book(book))
        run.inputs += book_files(book)
        run.about.append(("book", f"{book.name}: {book.title}"))
    header = list(entries[0])
    cells = [[str(cell or "") for cell in entry.values()] for entry in entries]
    write(
        run,
        document=[Grid([spoken(name) for name in header], cells)],
        data=lambda: for_json({"books": entries}),
        rows=Rows(header, map(dict.values, entries)),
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
    for text in lead:
        yield from _wrapped(text)
    if not entries:
        yield from ("", "No rule fits.")
    for topic, members in groupby(entries, itemgetter("topic")):
        yield Heading(2, "\n".join(_wrapped(topic)))
        for entry in members:
            yield from _wrapped(f"{entry['rule']}: {entry['title']}")
            yield from (Styled(line, "quiet") for line in _wrapped(_gist(entry), "    "))


def _gist(entry: Entry) -> str:
    """A figure or a duty with its citation; of any other rule, the citation or why it has none."""
    if not entry["citation"]:
        return str(entry["kind"])
    if entry["kind"] in ("value", "duty"):
        return f"{entry['in_words']} [{entry['citation']}]"
    return f"[{entry['citation']}]"


def _wrapped(text: str, indent: str = "") -> list[str]:
    return wrap(text, _WIDTH, initial_indent=indent, subsequent_indent="    ")
