import html
import io
import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from fwbrules.prose.document import (
    Code,
    Fold,
    Grid,
    Heading,
    Indented,
    Items,
    Link,
    Styled,
    markdown,
    terminal,
)
from fwbrules.prose.document import html as html_document

PIECES = [*"\\`*_[]{}()|~$^<>&#=+-:!?/.;\"' a1", "<script>", "{{", "&amp;", "1. ", "<!--", "a@b.c"]
FRAMES = ["{}", "- {}", "## {}", "| h |\n|---|\n| {} |"]


@pytest.fixture(scope="module", params=["github", "python-markdown"])
def render(request):
    if request.param == "github":
        return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render
    converter = pytest.importorskip("markdown").Markdown(extensions=["extra", "admonition"])
    return lambda text: converter.reset().convert(text)


@settings(max_examples=150)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=8).map("".join).filter(str.strip))
@example("<script>alert(1)</script> | {{ x }} *a* [b](c) `d`")
def test_text_shows_as_typed(render, text):
    for frame in FRAMES:
        for written in (markdown.inline(text), markdown.inline(Code(text))):
            page = render(frame.format(written)).split("</thead>")[-1]
            tags = "p|ul|li|h2|table|tbody|tr|td"
            if written == markdown.inline(Code(text)):
                tags += "|code"
            shown = re.sub(rf"</?({tags})>", "", page)
            assert "<" not in shown
            assert "{{" not in written
            assert html.unescape(shown).strip() == " ".join(text.split())


def test_ordinary_text_stays_readable_as_source():
    text = "Guide §4.2 (class 2), from 8.00 EUR: 4 % → 3 %; max_spread >= bid & ask < 2 - 1"
    assert markdown.inline(text) == text


HOSTILE = "<b>*x*\x1b"
EVERY_BLOCK = [
    Heading(1, HOSTILE),
    ("Wow!", Link(HOSTILE, "a.md"), Styled(HOSTILE, "strong"), Code(HOSTILE)),
    Items([HOSTILE, Items([HOSTILE]), HOSTILE], numbered=True),
    Fold(HOSTILE, [Grid([HOSTILE, "n"], [[HOSTILE, "2"]], right=1)]),
    Indented([HOSTILE]),
]


def test_text_stays_text_in_every_block_of_a_page():
    page = html_document.page(EVERY_BLOCK)
    assert page.count("&lt;b&gt;*x*\\x1b") == 12
    assert "<b>" not in page
    assert '<td class="figure">2</td>' in page


def test_text_stays_text_in_every_block_of_markdown(render):
    page = render(markdown.render(EVERY_BLOCK))
    assert not re.search("<b>|<em>|<img|\x1b", page)


def test_a_terminal_shows_every_block_and_no_control_character():
    terminal.write(stream := io.StringIO(), EVERY_BLOCK)
    lines = stream.getvalue().replace("<b>*x*\\x1b", "T").splitlines()
    assert lines[:6] == ["T", "Wow!TTT", "1. T", "  - T", "2. T", "T:"]
    assert [line.split() for line in (lines[6], *lines[8:])] == [["T", "n"], ["T", "2"], ["T"]]
