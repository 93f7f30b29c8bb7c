"""A book for other programs: as JavaScript that answers, as JSON with test vectors, or as types."""

import json
from collections.abc import Collection
from pathlib import Path

from fwbrules.engine.book import Book
from fwbrules.errors import expect
from fwbrules.exporting.description import description

_RUNTIME = Path(__file__).with_name("runtime")
# They are joined into one scope, in this order: a constant must stand before those made from it.
_SCRIPTS = (
    *("errors", "numbers", "quantities", "days", "values", "inputs"),
    *("evaluation", "failures", "missing", "sides", "answers"),
)
_NAMES = "{ evaluate, missing, declarations }"
# Objects without a prototype, so that a book may name something `constructor`.
_BARE_OBJECTS = (
    "(_, v) => (v && typeof v == 'object' && !Array.isArray(v) ? { __proto__: null, ...v } : v)"
)


def javascript(book: Book, variable: str | None = None, *, only: Collection[str] = ()) -> str:
    """An ES module; with `variable`, a classic script that sets the global of that name.

    With `only`, it holds just those rules and what they read.
    """
    expect("book", book, Book, "what fwbrules.load returns")
    expect("variable", variable, str | None, "the name of a global")
    expect("only", only, Collection, "a list of the ids of rules")
    only = [only] if isinstance(only, str) else only
    data = json.dumps(description(book, only), separators=(",", ":"))
    runtime = [(_RUNTIME / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS]
    code = "\n".join([f"const book = JSON.parse({_quoted(data)}, {_BARE_OBJECTS});\n", *runtime])
    if variable is None:
        return f"{code}\nexport {_NAMES};\n"
    enclosed = f'(() => {{\n"use strict";\n{code}\nreturn {_NAMES};\n}})()'
    return f"globalThis[{_quoted(variable)}] = {enclosed};\n"


def _quoted(text: str) -> str:
    """A string literal in ASCII, which cannot end a page's script element."""
    return json.dumps(text).replace("<", "\\u003c")
