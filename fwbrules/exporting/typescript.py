"""`export --to dts`: TypeScript declarations for the JavaScript module."""

import json
from collections.abc import Collection, Iterable, Iterator
from importlib.resources import files

from fwbrules.engine.book import Book
from fwbrules.engine.caveat import CODES, GAP_CODES
from fwbrules.exporting import signatures
from fwbrules.exporting.signatures import OneWord, RuleSignature, Types
from fwbrules.model.inputs import Input
from fwbrules.values import kinds
from fwbrules.values.literals import describe

_TAKES = {
    "number": "Numeric",
    "boolean": "boolean",
    "text": "string",
    "date": "Day",
    "datetime": "Moment",
    "list": "Entries",
}
_GIVES = {
    kinds.TRUTH: "boolean",
    kinds.LIST: "unknown[]",
    kinds.MAPPING: "Record<string, unknown>",
    signatures.ANYTHING: "unknown",
    signatures.NONE: "null",
}
"""All else is a string, as in a record: a number, a day, a time or a period."""


def typescript(book: Book, only: Collection[str] = ()) -> str:
    """The declarations that every book shares, then this book's events and rules."""
    lines = [
        files(__package__).joinpath("module.d.mts").read_text(encoding="utf-8"),
        f"export type CaveatCode = {_union(map(json.dumps, CODES + GAP_CODES))};",
        "",
        f"export type EventName = {_union(map(json.dumps, book.events))};",
        "",
        _comment(f"The rules of {book.title or book.name}."),
        "export interface Rules {",
    ]
    for signature in signatures.signatures(book, only):
        lines += [f"  {line}" for line in _rule(signature)]
    return "\n".join([*lines, "}", ""])


def _rule(signature: RuleSignature) -> Iterator[str]:
    rule = signature.latest
    yield _comment(f"{rule.title} ({rule.citation})")
    yield f"{rule.id}: {{"
    if signature.inputs:
        yield "  inputs: {"
        for name, declarations in signature.inputs.items():
            latest = declarations[-1]
            yield f"    {_comment(f'{latest.title}: {latest.accepts}')}"
            yield f"    {name}?: {_union(t for each in declarations for t in _takes(each))};"
        yield "  };"
    else:
        yield "  inputs: Record<string, never>;"
    yield f"  value: {_gives(signature.gives)};"
    yield "};"


def _takes(declared: Input) -> Iterator[str]:
    for choice in declared.choices:
        text = describe(choice)
        if isinstance(choice, bool | None):
            yield json.dumps(choice)
        elif not isinstance(choice, str) and text.removeprefix("-").isdecimal():
            yield from (text, json.dumps(text))  # an answer gives a number as text
        else:
            yield json.dumps(text)
    if not declared.choices:
        yield _TAKES[declared.kind]
    if declared.takes_none:
        yield "null"


def _gives(types: Types) -> str:
    words = sorted(json.dumps(each.word) for each in types if isinstance(each, OneWord))
    others = sorted(_GIVES.get(each, "string") for each in types if isinstance(each, str))
    return _union([*words, *others])


def _union(types: Iterable[str]) -> str:
    return " | ".join(dict.fromkeys(types)) or "never"


def _comment(text: str) -> str:
    """A book's text stays text: it can neither end the comment nor hold a tag."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    escaped = printable.replace("*/", r"*\/").replace("@", r"\@")
    return f"/** {escaped} */"
