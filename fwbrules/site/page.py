"""Pages, their names, and the marks, phrases and voice that they share."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from fwbrules.engine.book import Book
from fwbrules.model.source import Source
from fwbrules.prose.document import Block, Group, Inline, Link, Mark, Styled, markdown, web_link
from fwbrules.prose.document.markdown import inline
from fwbrules.prose.voice import Voice, typeset

DISCLAIMER = (
    "This is not legal advice. The pages restate their sources in other words, and only the "
    "sources bind. Where a source is a translation, its original binds."
)
READING, UNKNOWN = Mark("Reading", "reading"), Mark("unknown", "unknown")
DRAFT, REPEALED = Mark("Draft", "draft"), Mark("Repealed", "absent")
ADOPTED = Mark("Adopted", "absent")
START_UNKNOWN = Mark("Start unknown", "caveat")
UNSEARCHED = {"data-search-exclude": "true"}


class Page(NamedTuple):
    path: str
    title: str
    """Plain text, for the navigation."""
    blocks: Sequence[Block]

    @property
    def markdown(self) -> str:
        return markdown.render(self.blocks)


class Section(NamedTuple):
    """A heading of the navigation."""

    title: str
    entries: Sequence["Page | Section"]


def flatten(entries: Iterable[Page | Section]) -> Iterator[Page]:
    for entry in entries:
        if isinstance(entry, Section):
            yield from flatten(entry.entries)
        else:
            yield entry


def file_name(title: str, taken: set[str]) -> str:
    """A name for a page that is not among `taken`, and is added to them.

    >>> taken = {"index.md"}
    >>> file_name("Börse: Issuers' reports", taken), file_name("../Index", taken)
    ('borse-issuers-reports.md', 'index-2.md')
    """
    letters = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    stem = "-".join(re.findall("[a-z0-9]+", letters.lower().replace("'", "")))[:80] or "page"
    name, count = f"{stem}.md", 1
    while name in taken:
        count += 1
        name = f"{stem}-{count}.md"
    taken.add(name)
    return name


def distinct_title(title: str, kind: str, taken: set[str]) -> str:
    """A title for a page that is not among `taken`, whatever its capitals, and is added to them.

    >>> distinct_title("Fee Schedule", "amendment", {"Fee schedule"})
    'Fee Schedule (amendment)'
    """
    while title.casefold() in map(str.casefold, taken):
        title = f"{title} ({kind})"
    taken.add(title)
    return title


def marked(content: Inline, mark: Mark, applies: bool = True) -> Inline:
    return (content, " ", mark) if applies else content


def small(*content: Inline) -> Styled:
    return Styled(content, "small")


def published(source: Source) -> Inline:
    day = f", published {source.published}" if source.published else ""
    return web_link(source.title, source.url), day


def for_print(book: str, about: str) -> Group:
    """What a printout must say of itself: its book, and in each page's margin what it is about."""
    return Group("div", {"class": "fwb-printed", "data-about": about} | UNSEARCHED, [book])


def alternative(label: str, blocks: Iterable[Block]) -> Group:
    """One of two texts of a rule."""
    return Group("div", {"class": "fwb-alternative"}, [Styled(label, "strong"), *blocks])


class MarkdownVoice(Voice):
    """Writes Markdown: a fact in italics, a figure in bold, and a rule as a link."""

    unknown, reading, draft = inline(UNKNOWN), inline(READING), inline(DRAFT)

    def __init__(self, book: Book, href: Callable[[str], str]) -> None:
        super().__init__(book)
        self._href = href

    def text(self, text: str) -> str:
        return inline(text)

    def number(self, text: str) -> str:
        return inline(typeset(text))

    def strong(self, written: str) -> str:
        return f"**{written}**"

    def fact(self, title: str) -> str:
        return inline(Styled(title, "emphasis"))

    def rule(self, name: str, title: str) -> str:
        return inline(Link(title, self._href(name)))

    def absence(self, label: str) -> str:
        return inline(Mark(label, "absent"))
