"""A document as Markdown in which text stays text, alike for GitHub and for Python-Markdown."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import assert_never

from fwbrules.output import printable
from fwbrules.prose import document as doc
from fwbrules.prose.document import html

_MARKUP = re.compile(
    r"""
      [\\`*\[\]{}|~$^]
    | (?<![^\W_])_ | _(?![^\W_])    # within a word, as in max_spread, it is no emphasis
    | <(?![ =] ) | <(?==\S)         # a comparison is no tag
    | &(?=\#?\w+;)                  # an entity
    | \#(?=\#*\ ?$)                 # the end of a heading
    | (?<==)=(?=\S) | (?<=\+)\+     # highlighting and keys
    | :(?=[a-z_+-][\w+-]*:)         # an emoji
    """,
    re.VERBOSE,
)
_BLOCK_START = re.compile(r"^[-+#>=:!?/]")
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?= |$)")
_BACKSLASHED = "\\`*_[]{}#+-!"  # those that both dialects let a backslash escape
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
_TONES = {
    "strong": "**{}**",
    "worse": "**{}**",
    "better": "**{}**",
    "emphasis": "*{}*",
    "small": "<small>{}</small>",
}
_FOLD = {"class": "fwb-more", "data-search-exclude": "true"}  # a rule is found by its own text


def render(blocks: Iterable[doc.Block], level: int = 1) -> str:
    """`level` is that of the highest headings."""
    return "\n\n".join(filter(None, (_block(block, level) for block in blocks)))


def inline(content: doc.Inline) -> str:
    r"""On one line that shows as typed, in a paragraph, a heading, a list or a table.

    >>> print(inline("max_spread <= 3 % (§4.2)"))
    max_spread <= 3 % (§4.2)
    >>> print(inline(("<script> *a* | [b] ", doc.Code("a <= b"), " ", doc.Code("a | b"))))
    &lt;script> \*a\* &#124; \[b\] `a <= b` <code>a &#124; b</code>
    """
    written, spans = "", list(_spans(content))
    if spans and isinstance(spans[-1], str):
        spans[-1] = spans[-1].rstrip()
    for span in spans:
        part = _span(span)
        if isinstance(span, str) and not written:
            part = _LIST_NUMBER.sub(r"\1\\\2", _BLOCK_START.sub(_escaped, part.lstrip()))
        elif part.startswith("[") and written.endswith("!"):  # which would make a link an image
            written += "<!---->"
        written += part
    return written


def _spans(content: doc.Inline) -> Iterator[doc.Span]:
    """Neighbouring texts as one, since markup could lie across their seam."""
    if not isinstance(content, tuple):
        yield content
        return
    flat = (span for part in content for span in _spans(part))
    for is_text, spans in groupby(flat, lambda span: isinstance(span, str)):
        if is_text:
            yield "".join(map(str, spans))
        else:
            yield from spans


def _span(span: doc.Span) -> str:
    match span:
        case str():
            return _MARKUP.sub(_escaped, printable(re.sub(r"[^\S\u202f]+", " ", span)))
        case doc.Styled(content, tone):
            return _TONES.get(tone, "{}").format(inline(content))
        case doc.Code(text):
            return _code(printable(" ".join(text.split())))
        case doc.Link(content, address):
            return f"[{inline(content)}]({address})"
        case doc.Mark():
            return html.inline(span)
        case doc.Html(source) | doc.Markdown(source):
            return source
    assert_never(span)


def _escaped(found: re.Match[str]) -> str:
    mark = found[0]
    return f"\\{mark}" if mark in _BACKSLASHED else _ENTITIES.get(mark, f"&#{ord(mark)};")


def _code(line: str) -> str:
    if re.search(r"[`|{}\\]", line) or not line:  # the dialects differ on these within backticks
        return "<code>" + re.sub(r"[^\w ]|_", lambda mark: f"&#{ord(mark[0])};", line) + "</code>"
    return f"`{line}`"


def _block(block: doc.Block, level: int) -> str:
    match block:
        case doc.Heading(depth, content, anchor):
            marks = "#" * min(level + depth - 1, 6)
            heading = f"{marks} {inline(content)}"
            return f"{heading} {{#{anchor}}}" if anchor else heading
        case doc.Paragraph(content, classes):
            return f"{inline(content)}\n{{.{' .'.join(classes)}}}"
        case doc.Items():
            return "\n".join(_items(block))
        case doc.Grid(header, rows, right):
            rule = "|" + "---|" * (len(header) - right) + "--:|" * right
            first, *others = (f"| {' | '.join(map(inline, row))} |" for row in (header, *rows))
            return "\n".join([first, rule, *others])
        case doc.Indented(inner):
            return render(inner, level)
        case doc.Fold(summary, inner):
            lead = doc.Html(html.element("summary", html.text(summary)))
            return _block(doc.Group("details", _FOLD, [lead, *inner]), level)
        case doc.Group(tag, attributes, inner):
            content = f"\n\n{render(inner, level)}\n\n"
            return html.element(tag, content, {**attributes, "markdown": "1"})
    return inline(block)


def _items(block: doc.Items) -> Iterator[str]:
    for item in block.items:
        if isinstance(item, doc.Items):
            yield from (f"    {line}" for line in _items(item))
        else:
            yield f"{'1.' if block.numbered else '-'} {inline(item)}"
