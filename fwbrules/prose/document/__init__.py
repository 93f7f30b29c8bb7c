"""What is put to a reader, as data. `terminal`, `markdown` and `html` each render it.

A document is a sequence of blocks. A `str` is always text, so no builder escapes anything.

>>> from fwbrules.prose.document import markdown
>>> print(markdown.render([Heading(1, "<Limits>"), ("At most ", Styled("3 %", "strong"))]))
# &lt;Limits>
<BLANKLINE>
At most **3 %**
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias
from urllib.parse import quote

Tone = Literal[
    "strong", "emphasis", "small", "quiet", "accent", "warning", "bad", "good", "worse", "better"
]


@dataclass(frozen=True)
class Styled:
    content: "Inline"
    tone: Tone


@dataclass(frozen=True)
class Code:
    """A name or a formula."""

    text: str


@dataclass(frozen=True)
class Link:
    """The address is trusted: one from a book goes through `web_link`."""

    content: "Inline"
    address: str


@dataclass(frozen=True)
class Mark:
    """A badge."""

    label: str
    kind: Literal["reading", "unknown", "caveat", "draft", "absent"]


@dataclass(frozen=True)
class Html:
    """Markup that this library wrote, such as a chart. A terminal shows `text`."""

    source: str
    text: str = ""


@dataclass(frozen=True)
class Markdown:
    """Markdown that this library wrote. The other renderers show it as text."""

    source: str


Span: TypeAlias = str | Styled | Code | Link | Mark | Html | Markdown
Inline: TypeAlias = Span | tuple["Inline", ...]

BREAK = Html("<br>", "\n")
NEVER_WRAPPED = 16  # characters of a cell: a figure with its unit


@dataclass(frozen=True)
class Heading:
    level: int
    content: Inline
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    """One with the classes of a style sheet; any other is just its inline content."""

    content: Inline
    classes: Sequence[str]


@dataclass(frozen=True)
class Items:
    """A list. One within it belongs to the item before."""

    items: Sequence["Inline | Items"]
    numbered: bool = False


@dataclass(frozen=True)
class Grid:
    """A table whose last `right` columns hold figures. `tight` fits many on a screen."""

    header: Sequence[Inline]
    rows: Sequence[Sequence[Inline]]
    right: int = 0
    tight: bool = False


@dataclass(frozen=True)
class Indented:
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Fold:
    """A part that the reader opens."""

    summary: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Group:
    """An element of a page around some blocks."""

    tag: str
    attributes: Mapping[str, str]
    blocks: Sequence["Block"]


Block: TypeAlias = Inline | Heading | Paragraph | Items | Grid | Indented | Fold | Group
"""An empty text is a blank line in a terminal, and nothing on a page."""


def joined(separator: Inline, items: Iterable[Inline]) -> tuple[Inline, ...]:
    """The items that are not empty, with `separator` between them."""
    return tuple(part for item in items if item for part in (separator, item))[1:]


def web_link(content: Inline, url: str | None) -> Inline:
    """`content`, linked to `url` if that is a web address.

    >>> web_link("Guide", "https://example.org/a (1)").address, web_link("Guide", "javascript:go()")
    ('https://example.org/a%20%281%29', 'Guide')
    """
    if not url or not url.lower().startswith(("https://", "http://")):
        return content
    return Link(content, quote(url, safe=":/?#&=%+@,;", errors="replace"))
