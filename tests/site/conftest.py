import re

import pytest

import fwbrules
from fwbrules.site.book_pages import book_pages
from fwbrules.site.page import flatten


@pytest.fixture(scope="session")
def pages():
    """A book's Markdown by page."""
    shipped = {}

    def generate(book, drafts=(), events=None):
        loaded = fwbrules.load(book, drafts)
        key = (loaded, str(events))
        if key not in shipped:
            shipped[key] = {p.path: p.markdown for p in flatten(book_pages(loaded, events))}
        return shipped[key]

    return generate


@pytest.fixture(scope="session")
def plain():
    """Markdown as it reads."""

    def read(markdown):
        text = re.sub(r"(?<!\\)\[((?:\\.|[^\[\]\\])*)\]\([^)]*\)", r"\1", markdown)
        return re.sub(r"<[a-z/][^>]*>|\*|\\", "", text)

    return read


@pytest.fixture(scope="session")
def shown(plain):
    """What a page shows of a rule on a day."""

    def on(page, rule, day):
        part = page.split(f"{{#{rule}}}\n")[1].split("\n## ")[0]
        dated = re.findall(r'<section data-from="(.*?)" data-to="(.*?)"(.*?)</section>', part, re.S)
        (text,) = [text for first, last, text in dated if first <= day <= last]
        return plain(text.partition(">")[2])

    return on
