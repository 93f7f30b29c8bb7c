"""A document as one self-contained page, which runs no script and fetches nothing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from importlib.resources import files
from importlib.resources.abc import Traversable
from string import Template
from typing import assert_never

from fwbrules.output import printable
from fwbrules.prose import document as doc

_STYLE = files(__package__) / "page.css"
_TAGS = {"strong": "strong", "emphasis": "em", "small": "small"}


def page(blocks: Iterable[doc.Block], style: Traversable = _STYLE) -> str:
    """Its first heading, which must be plain text, is its title."""
    blocks = list(blocks)
    title = next((block.content for block in blocks if isinstance(block, doc.Heading)), "")
    template = Template((files(__package__) / "page.html").read_text("utf-8"))
    return template.substitute(
        title=inline(title), style=style.read_text("utf-8"), body=render(blocks)
    )


def render(blocks: Iterable[doc.Block]) -> str:
    return "\n".join(_block(block) for block in blocks if block)


def text(content: object) -> str:
    """Plain text on one line."""
    return escape(printable(" ".join(str(content).split())))


def element(tag: str, inner: str, attributes: Mapping[str, str] | None = None) -> str:
    """`inner` is markup already. An empty attribute is left out."""
    given = (attributes or {}).items()
    written = "".join(f' {name}="{text(value)}"' for name, value in given if value)
    return f"<{tag}{written}>{inner}</{tag}>"


def inline(content: doc.Inline) -> str:
    match content:
        case str(words) | doc.Markdown(words):
            return escape(printable(words))
        case tuple():
            return "".join(map(inline, content))
        case doc.Styled(inner, tone):
            return element(_TAGS.get(tone, "span"), inline(inner), {"class": tone})
        case doc.Code(words):
            return element("code", inline(words))
        case doc.Link(inner, address):
            return element("a", inline(inner), {"href": address})
        case doc.Mark(label, kind):
            return element("mark", inline(label), {"class": f"fwb-{kind}"})
        case doc.Html(source):
            return source
    assert_never(content)


def _block(block: doc.Block) -> str:
    match block:
        case doc.Heading(level, content, anchor):
            return element(f"h{min(level, 6)}", inline(content), {"id": anchor})
        case doc.Paragraph(content, classes):
            return element("p", inline(content), {"class": " ".join(classes)})
        case doc.Items(items, numbered):
            return element("ol" if numbered else "ul", "".join(map(_item, items)))
        case doc.Grid(header, rows, right):
            body = "\n".join(element("tr", "".join(_cells("td", row, right))) for row in rows)
            head = element("tr", "".join(_cells("th", header, right)))
            return element("table", element("thead", head) + element("tbody", body))
        case doc.Indented(inner):
            return element("div", render(inner), {"class": "indented"})
        case doc.Fold(summary, inner):
            return element("details", element("summary", text(summary)) + render(inner))
        case doc.Group(tag, attributes, inner):
            return element(tag, render(inner), attributes)
        case doc.Html(source):
            return source
    return element("p", inline(block))


def _item(item: doc.Inline | doc.Items) -> str:
    """An item's end tag is optional, and without it a list that follows lies within the item."""
    return _block(item) if isinstance(item, doc.Items) else f"<li>{inline(item)}"


def _cells(tag: str, row: Sequence[doc.Inline], right: int) -> Iterator[str]:
    for position, cell in enumerate(row):
        kind = ""
        if position >= len(row) - right:
            kind = "figure"
        elif tag == "td" and isinstance(cell, str) and len(cell) <= doc.NEVER_WRAPPED:
            kind = "short"
        yield element(tag, inline(cell), {"class": kind})
