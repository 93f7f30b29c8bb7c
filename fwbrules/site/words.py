"""A book's own words on its pages: summaries, steps, introductions and terms."""

import re
from collections.abc import Callable, Iterator, Sequence

from fwbrules.loading.pages import REFERENCE, written_for
from fwbrules.prose.document import (
    Block,
    Grid,
    Heading,
    Inline,
    Items,
    Link,
    Markdown,
    Styled,
    html,
    markdown,
)
from fwbrules.prose.terms import Terms
from fwbrules.site.edition import Edition

_ELSEWHERE = re.compile(r"\[([^\[\]]+)\]\((\w+):(\w+)\)")
"""`[words](book:name)` leads to a rule or a role of another book."""


def linked(edition: Edition, text: str, behind: Callable[[str], str] = lambda _: "") -> Inline:
    """`text`, with each `[words](rule)` as a link that is followed by `behind(rule)`."""
    first, *rest = REFERENCE.split(text)
    parts = [_linked_elsewhere(edition, first)]
    for words, name, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        if name in edition.book.rule_names:
            parts.append(Markdown(edition.voice.rule(name, words) + behind(name)))
        else:  # `known_on` has left it out
            parts.append(words)
        parts.append(_linked_elsewhere(edition, after))
    return tuple(parts)


def _linked_elsewhere(edition: Edition, text: str) -> Inline:
    """A site that lacks the other book names it instead."""
    first, *rest = _ELSEWHERE.split(text)
    parts: list[Inline] = [first]
    for start in range(0, len(rest), 4):
        words, book, name, after = rest[start : start + 4]
        other = edition.neighbours.get(book)
        if other is None:
            parts.append(f"{words} (in the book “{book}”)")
        elif name in other.role_pages:
            parts.append(Link(words, f"../{book}/{other.role_pages[name].address}"))
        else:
            parts.append(Link(words, f"../{book}/{other.href(name)}"))
        parts.append(after)
    return tuple(parts)


def summary(edition: Edition, terms: Terms) -> list[Block]:
    """A rule's summary, with the day's figures. Empty if it was written for another text."""
    texts = written_for(edition.book, terms.rule, edition.words.summaries)
    said = [linked(edition, text, terms.filled_in) for text in texts]
    if len(said) > 1:
        return [said[0], Items(said[1:])]
    return [*said]


def steps(edition: Edition, terms: Terms) -> list[Block]:
    """A procedure's steps. Empty if they were written for another text."""
    texts = written_for(edition.book, terms.rule, edition.words.steps)
    if not texts:
        return []
    return [Items([linked(edition, text, terms.filled_in) for text in texts], numbered=True)]


def glossary(edition: Edition, blocks: Sequence[Block]) -> Iterator[Block]:
    """The terms that `blocks` use, as a table, and as a tooltip wherever one stands."""
    page = markdown.render(blocks)
    terms = sorted(edition.words.terms.items(), key=lambda term: term[0].casefold())
    used = [(t, text) for t, text in terms if re.search(rf"\b{re.escape(t)}s?\b", page, re.I)]
    if used:
        yield Heading(2, "Terms on this page", anchor="terms-on-this-page")
        yield Grid(
            ["Term", "Meaning"], [(Styled(t, "strong"), linked(edition, m)) for t, m in used]
        )
    for term, meaning in used:
        if re.fullmatch(r"[A-Z][\w -]*", term):  # a common word would underline half the page
            tip = " ".join(REFERENCE.sub(r"\1", meaning).split())
            yield Markdown(f"*[{term}]: {html.text(tip)}")
