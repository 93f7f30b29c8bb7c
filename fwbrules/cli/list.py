"""`fwbrules list`: the books, or the rules of one."""

from typing import Annotated, Literal

import typer

from fwbrules.cli import options
from fwbrules.cli.results import Rows, about, write_result
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules
from fwbrules.engine.standing import Stance
from fwbrules.errors import InputError
from fwbrules.loading.files import shipped_books
from fwbrules.loading.load import load
from fwbrules.prose.document import Block, Grid
from fwbrules.prose.presentation import kind, spoken
from fwbrules.values.literals import for_json

Entry = dict[str, object]


@options.takes_knowledge
def list_(
    book: options.OptionalBookName = None,
    on: options.OptionalOn = None,
    drafts: options.Drafts = None,
    form: Annotated[
        Literal["text", "csv", "json", "xlsx"], typer.Option("--format", help="The output's form.")
    ] = "text",
    output: options.Output = None,
    *,
    stance: Stance,
) -> None:
    """List the shipped books, or the rules of one book."""
    if not book and (on or drafts or any(stance.values())):
        raise InputError("--on, --known-on, --event and --with need a BOOK")
    books = [load(book, drafts)] if book else [load(name) for name in shipped_books()]
    if book:
        rules, version = options.rules_or_latest(books[0], on, stance)
        entries = [_rule(rules, name) for names in rules.book.topics.values() for name in names]
        heading = [f"{rules.book.title}: {version}", ""]
        content: Entry = {"book": rules.book.name, "on": rules.on, "rules": entries}
        basis = [*about(rules.book, [rules], ())]
    else:
        entries, heading = list(map(_book, books)), []
        content = {"books": entries}
        basis = [("book", f"{each.name}: {each.title}") for each in books]
    header = [spoken(name) for name in entries[0]] if entries else []
    grid = Grid(header, [[str(cell or "") for cell in entry.values()] for entry in entries])
    read = [file for each in books for file in options.book_files(each)]
    rows = Rows(entries[0] if entries else ["rule"], map(dict.values, entries), about=basis)
    document: list[Block] = [*heading, grid]
    write_result(form, output, read, document=document, data=lambda: for_json(content), rows=rows)


def _book(book: Book) -> Entry:
    return {
        "book": book.name,
        "title": book.title,
        "from": book.first_day or "undated",
        "verified_through": book.verified_through,
        "rules": len(book.rule_names),
    }


def _rule(rules: Rules, name: str) -> Entry:
    if name in rules:
        rule = rules[name]
        return {
            "rule": name,
            "kind": kind(rule.body),
            "title": rule.title,
            "citation": rule.citation,
        }
    title = next(entry.rules[name].title for entry in rules.book.history(name) if entry.rules)
    return {"rule": name, "kind": rules.absent[name].label, "title": title, "citation": None}
