"""Markdown in which text stays text, alike for GitHub and for Python-Markdown."""

import re
from collections.abc import Iterable, Sequence

from fwbrules.output import printable

_MARKUP = re.compile(
    r"""
      [\\`*\[\]{}|~$^]
    | (?<![^\W_])_ | _(?![^\W_])    # within a word, as in max_spread, it is no emphasis
    | <(?![ =] ) | <(?==\S)         # a comparison is no tag
    | &(?=\#?\w+;)                  # an entity
    | \#(?=\#*$)                    # the end of a heading
    | (?<==)=(?=\S) | (?<=\+)\+     # highlighting and keys
    | :(?=[a-z_+-][\w+-]*:)         # an emoji
    | ^[-+\#>=:!?/]                 # the start of a block
    """,
    re.VERBOSE,
)
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?= |$)")
_BACKSLASHED = "\\`*_[]{}#+-!"  # those that both dialects let a backslash escape
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}


def one_line(text: object) -> str:
    """Without line breaks or control characters, and not yet escaped."""
    return printable(" ".join(str(text).split()))


def _escaped(found: re.Match[str]) -> str:
    mark = found[0]
    return f"\\{mark}" if mark in _BACKSLASHED else _ENTITIES.get(mark, f"&#{ord(mark)};")


def escape(text: object) -> str:
    r"""Text on one line that shows as typed, in a paragraph, a heading, a list or a table.

    >>> print(escape("max_spread <= 3 % (§4.2)"))
    max_spread <= 3 % (§4.2)
    >>> print(escape("<script> *a* | [b]"))
    &lt;script> \*a\* &#124; \[b\]
    """
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKUP.sub(_escaped, one_line(text)))


def code(text: object) -> str:
    """A name or a formula in the type of code.

    >>> print(code("ask - bid <= limit"), code("a | b"))
    `ask - bid <= limit` <code>a &#124; b</code>
    """
    line = one_line(text)
    if re.search(r"[`|{}\\]", line) or not line:  # the dialects differ on these within backticks
        return "<code>" + re.sub(r"[^\w ]|_", lambda mark: f"&#{ord(mark[0])};", line) + "</code>"
    return f"`{line}`"


def link(label: str, url: str | None) -> str:
    """`label`, which is Markdown, linked to `url` if that is a web address.

    >>> link("Guide", "https://example.org/a (1)"), link("Guide", "javascript:go()")
    ('[Guide](https://example.org/a%20%281%29)', 'Guide')
    """
    from urllib.parse import quote

    if not url or not url.lower().startswith(("https://", "http://")):
        return label
    return f"[{label}]({quote(url, safe=':/?#&=%+@,;', errors='replace')})"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], right: int = 0) -> str:
    """A table of cells that are Markdown already; the last `right` columns hold figures.

    >>> print(table(["class", "limit"], [["1", "2 %"]], right=1))
    | class | limit |
    |---|--:|
    | 1 | 2 % |
    """
    rule = "|" + "---|" * (len(header) - right) + "--:|" * right
    first, *others = ("| " + " | ".join(row) + " |" for row in (header, *rows))
    return "\n".join([first, rule, *others])
