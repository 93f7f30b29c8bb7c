"""FWBRULES_CHROMIUM names the browser, and FWBRULES_SITE a site that is built already."""

import os
import re
import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from playwright.sync_api import expect

import fwbrules
from fwbrules.site.book_pages import book_pages
from fwbrules.site.build import build_site
from fwbrules.site.edition import Edition
from fwbrules.site.page import flatten

expect.set_options(timeout=30_000)  # which only a failing test, or a busy machine, waits for

ROOT = Path(__file__).parents[2]
OWN_BOOK = {
    "own/book.yaml": """
title: Own
pages: pages.yaml
verified_through: 2024-12-31
inputs:
  total: {title: Amount, unit: EUR}
  lots: {title: Lots, type: number, whole: true, from: 0}
""",
    "own/pages.yaml": "aliases: {max_spread: [Höchstspanne]}",
    "own/a.yaml": """
title: Fees
source: {title: Handbook}
effective: 2024-01-01
rules:
  gate: {title: The amount is allowed, cite: § 7 Abs. 1, formula: total > 0}
  fee: {title: Fee, cite: § 7 Abs. 2, formula: total * lots}
  rebate:
    title: Rebate
    cite: § 8
    requires: [lots <= lot_cap]
    formula: total / lots
    basis: inferred
    note: It follows lot_cap.
  lot_cap: {title: Most lots, cite: § 8, value: 9}
  max_spread: {title: Maximum spread, cite: § 2, value: 3 %}
""",
    "draft.yaml": """
source: {title: Notice 9}
effective: 2024-06-01
verified_through: 2025-06-30
repeals: {lot_cap: no. 3}
rules:
  fee: {title: Fee, cite: no. 1, formula: 2 * total * lots}
  tight: {title: Maximum spread of a spread product, cite: no. 2, new: true, formula: max_spread}
""",
}


@pytest.fixture(scope="session")
def pages():
    """A book's Markdown by page."""
    shipped = {}

    def generate(book, drafts=(), events=None):
        loaded = fwbrules.load(book, drafts)
        key = (loaded, str(events))
        if key not in shipped:
            entries = book_pages(Edition(loaded, events))
            shipped[key] = {page.path: page.markdown for page in flatten(entries)}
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


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    if built := os.environ.get("FWBRULES_SITE"):
        return Path(built).resolve()
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return folder


@pytest.fixture(scope="session")
def address(site):
    """The site is served from a sub-path."""
    handler = partial(QuietHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


@pytest.fixture(scope="module")
def contexts(browser):
    """One for each set of settings, since a new one costs more than most tests."""
    opened = {}
    yield opened
    for context in opened.values():
        context.close()


@pytest.fixture
def visit(browser, contexts):
    """Opens a page. Any error in the console, and any request to another host, fails the test."""
    faults, tabs = [], []

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    def open_page(url, **settings):
        size = settings.pop("viewport", {"width": 1280, "height": 800})
        if (key := str(settings)) not in contexts:
            contexts[key] = browser.new_context(**settings)
        tabs.append(page := contexts[key].new_page())
        page.set_viewport_size(size)
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), refuse)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(url)
        return page

    yield open_page
    for page in tabs:
        page.close()
    assert not faults


@pytest.fixture(params=[(1280, 800), (360, 700)], ids=["desktop", "phone"])
def screen(request):
    return {"viewport": dict(zip(["width", "height"], request.param, strict=True))}


@pytest.fixture(scope="session")
def own_site(tmp_path_factory):
    """Of a small book with a draft."""
    folder = tmp_path_factory.mktemp("own")
    (folder / "own").mkdir()
    for name, text in OWN_BOOK.items():
        (folder / name).write_text(text, encoding="utf-8")
    build_site(fwbrules.load(folder / "own", [folder / "draft.yaml"]), folder / "site")
    return folder / "site"
