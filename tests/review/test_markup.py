import html
import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from fwbrules.prose import markup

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
        for written in (markup.escape(text), markup.code(text)):
            page = render(frame.format(written)).split("</thead>")[-1]
            tags = "p|ul|li|h2|table|tbody|tr|td" + "|code" * (written == markup.code(text))
            shown = re.sub(rf"</?({tags})>", "", page)
            assert "<" not in shown
            assert "{{" not in written
            assert html.unescape(shown).strip() == " ".join(text.split())


def test_ordinary_text_stays_readable_as_source():
    text = "Guide §4.2 (class 2), from 8.00 EUR: 4 % → 3 %; max_spread >= bid & ask < 2 - 1"
    assert markup.escape(text) == text
