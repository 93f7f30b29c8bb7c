"""Sentences in Markdown: a fact in italics, a figure in bold, and a rule as a link."""

from collections.abc import Callable

from fwbrules.engine.book import Book
from fwbrules.prose.document import Link, Mark, Styled
from fwbrules.prose.document.markdown import inline
from fwbrules.prose.voice import Voice, typeset
from fwbrules.site.page import DRAFT, READING, UNKNOWN


class MarkdownVoice(Voice):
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
