"""Pages, their names, and the few marks that Markdown has no syntax for."""

import html
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from fwbrules.prose.markup import one_line

DISCLAIMER = (
    "This is not legal advice. The pages restate their sources in other words, and only the "
    "sources bind: for the German exchanges, the German texts."
)


class Page(NamedTuple):
    path: str
    title: str
    """Plain text, for the navigation."""
    markdown: str
    search: Literal["first", "usual", "never"] = "usual"


class Section(NamedTuple):
    """A heading of the navigation."""

    title: str
    entries: Sequence["Page | Section"]


def flatten(entries: Iterable[Page | Section]) -> Iterator[Page]:
    for entry in entries:
        yield from flatten(entry.entries) if isinstance(entry, Section) else (entry,)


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


def blocks(*parts: str | None) -> str:
    """Paragraphs, lists and tables, one below the other."""
    return "\n\n".join(filter(None, parts))


def bullets(items: Iterable[str], mark: str = "-") -> str:
    return "\n".join(f"{mark} {item}" for item in items)


def capitalised(markdown: str) -> str:
    """
    >>> capitalised("*the market is stressed*")
    '*The market is stressed*'
    """
    return re.sub(r"^(?:\\\[|[*\[])*[a-z]", lambda start: start[0].upper(), markdown)


def mark(label: str, kind: Literal["reading", "unknown", "caveat", "draft", "absent"]) -> str:
    return f'<mark class="fwb-{kind}">{label}</mark>'


READING, UNKNOWN = mark("Reading", "reading"), mark("unknown", "unknown")
DRAFT, REPEALED = mark("Draft", "draft"), mark("Repealed", "absent")


def html_text(text: object) -> str:
    """Plain text on one line, for a place where Markdown is not read."""
    return html.escape(one_line(text))


def small(markdown: str) -> str:
    return f"<small>{markdown}</small>"


def element(tag: str, attributes: str, markdown: str) -> str:
    return f'<{tag} {attributes} markdown="1">\n\n{markdown}\n\n</{tag}>'


def alternative(label: str, markdown: str) -> str:
    """One of two texts of a rule."""
    return element("div", 'class="fwb-alternative"', f"**{label}**\n\n{markdown}")


def folded(summary: str, markdown: str) -> str:
    """A part that the reader opens. The search leaves it out, so a rule is found by its text."""
    content = f"<summary>{html_text(summary)}</summary>\n\n{markdown}"
    return element("details", 'class="fwb-more" data-search-exclude="true"', content)
