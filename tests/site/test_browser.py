"""The built site in Chromium.

FWBRULES_CHROMIUM names the browser, and FWBRULES_SITE a site that is built already.
"""

import json
import os
import re
import subprocess
import sys
from functools import partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import unquote, urljoin, urlsplit

import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
SPREADS = "rules/xetra/quote-parameters.html"
MARKUP = 'Zed </title><script>go()</script> a|b {{ x }} *c* [d](e) &amp; "q" `t` {: .k}'
NO_INDEX = {"config": {"lang": ["en"], "separator": " ", "pipeline": [], "fields": {}}, "docs": []}


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if built := os.environ.get("FWBRULES_SITE"):
        return Path(built).resolve()
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return folder


@pytest.fixture(scope="module")
def address(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=site)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def visit(browser):
    """Opens a page. Any error in the console, and any request to another host, fails the test."""
    faults, contexts = [], []

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    def open_page(url, searches=False, **settings):
        contexts.append(context := browser.new_context(**settings))
        context.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), refuse)
        if not searches:  # indexing the whole site takes a page most of its time
            context.route("**/search_index.json", lambda route: route.fulfill(json=NO_INDEX))
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


def class_2(page):
    """Its maximum spread from 8.00 EUR, in each grid that shows."""
    return page.locator("tr:visible", has_text="≥ 8.00 EUR").locator("td:nth-child(3)")


def search(page, query):
    """The first section of each page found, and the folded ones below it."""
    box = page.get_by_role("textbox", name="Search")
    box.fill("")
    box.click()
    expect(page.locator(".md-search-result__meta")).to_have_text(
        "Type to start searching", timeout=30_000
    )
    box.fill(query)
    box.press("End")
    results = page.locator("a.md-search-result__link[href*='#']")
    expect(results.first).to_be_attached()
    return results


def test_picking_a_day_takes_class_2_from_4_to_3_per_cent(visit, address):
    page = visit(address + SPREADS)
    page.get_by_label("Rules in force on").fill("2020-02-03")
    expect(class_2(page)).to_have_text(["4 %"])
    assert page.url.endswith("?on=2020-02-03")
    page.get_by_label("Rules in force on").fill("2020-02-04")
    expect(class_2(page)).to_have_text(["3 %"])
    page.get_by_role("button", name="Earlier").click()
    expect(class_2(page)).to_have_text(["4 %"])


def test_a_shared_day_follows_the_reader_through_the_manual_and_the_search(visit, address):
    page = visit(f"{address}rules/xetra/rating.html?on=2020-02-03", searches=True)
    page.locator(".md-tabs").get_by_role("link", name="Reference").click()
    page.wait_for_url("**/reference/commands.html?on=2020-02-03")
    search(page, "maximum spread").first.click()
    page.wait_for_url(f"**/{SPREADS}?on=2020-02-03#max_spread")
    expect(class_2(page)).to_have_text(["4 %"])
    page.get_by_text("2 versions").first.click()
    page.get_by_role("link", name="2020-02-04", exact=True).first.click()
    expect(class_2(page)).to_have_text(["3 %"])


def test_the_search_finds_a_title_an_abbreviation_a_section_and_a_repealed_rule(visit, address):
    page = visit(address + SPREADS, searches=True)
    for query, target in {
        "maximum spread": f"{SPREADS}#max_spread",
        "XLM": "rules/xetra/liquidity.html#",
        "§46": "rules/fwb/delisting.html#",
        "min_quote_size": f"{SPREADS}#min_quote_size",
        "quote_size_step": f"{SPREADS}#quote_size_step",  # repealed
        "freezes executions": "rules/fwb/block-agents.html#",  # only in a repealed text
        "§ 46": "rules/fwb/delisting.html#",
    }.items():
        expect(search(page, query).first).to_have_attribute("href", re.compile(re.escape(target)))


def test_a_day_shows_its_own_caveats(visit, address):
    page = visit(f"{address}rules/fwb/order-entry.html")
    for day, labels in {
        "2013-06-15": ["No text"],
        "2013-06-17": [],
        "2013-06-18": ["Gap"],
        "2015-12-02": ["Awaiting an event"],
        "2015-12-04": ["Gap", "Beyond verified", "Awaiting an event"],
    }.items():
        page.get_by_label("Rules in force on").fill(day)
        expect(page.locator(".fwb-notice:visible mark")).to_have_text(labels)


def test_a_day_that_does_not_exist_is_named_and_not_guessed(visit, address):
    page = visit(f"{address}{SPREADS}?on=2020-02-30")
    expect(page.locator(".fwb-picker output")).to_contain_text("“2020-02-30” is not a day")


def test_without_javascript_every_version_shows(visit, address):
    page = visit(f"{address}{SPREADS}?on=2020-02-03", java_script_enabled=False)
    expect(class_2(page)).to_have_text(["3 %", "4 %"])
    expect(page.locator(".fwb-picker")).to_be_hidden()


def test_a_phone_and_a_printout_show_the_picked_day(visit, address):
    page = visit(f"{address}{SPREADS}?on=2020-02-03", viewport={"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.emulate_media(media="print")
    expect(class_2(page)).to_have_text(["4 %"])
    expect(page.get_by_text("Showing the rules of 2020-02-03")).to_be_visible()
    expect(page.get_by_text("Not legal advice")).to_be_visible()
    expect(page.get_by_role("button", name="Later")).to_be_hidden()


def test_a_books_text_shows_as_typed_in_a_site_opened_from_disk(visit, cli, tmp_path):
    text, book = MARKUP, tmp_path / "book"
    bands = {"from 2 EUR": "3 EUR", "from 1 EUR": "2 EUR", "otherwise": "1 EUR"}
    common = {"title": text, "cite": text, "note": text}
    rules = {
        "limit": {**common, "table": {"rows": "price", "values": bands}},
        "fits": {**common, "basis": "inferred", "formula": "price <= limit"},
        "duty": {**common, "duty": text},
    }
    files = {
        "book": {
            "title": text,
            "note": text,
            "verified_through": "2024-12-31",
            "sources": {"s": {"title": text, "note": text}},
            "inputs": {"price": {"title": text, "unit": "EUR"}},
            "gaps": [{"from": "2024-01-05", "to": "2024-01-06", "note": text}],
        },
        "a": {"title": text, "source": "s", "effective": "2024-01-01", "rules": rules},
        "b": {
            "source": "s",
            "effective": "2024-02-01",
            "rules": {"duty": {**common, "duty": "No."}},
        },
    }
    book.mkdir()
    for name, content in files.items():
        (book / f"{name}.yaml").write_text(json.dumps(content))
    assert cli("site", book, "--output", tmp_path / "out").code == 0

    for file in sorted((tmp_path / "out").glob("*.html")):
        assert "<script>go" not in file.read_text(encoding="utf-8")
    for file in (tmp_path / "out").glob("2024-02*.html"):
        amendment = visit(file.as_uri())
        expect(amendment.locator(".fwb-alternative").first).to_contain_text(text)
        expect(amendment.locator("article h3")).to_have_text(text + "¶")
    page = visit(next((tmp_path / "out").glob("zed*.html")).as_uri())
    assert page.title() == f"{text} - {text}"
    for place in (".md-nav--primary .md-nav__link--active", ".md-nav--secondary a", "article th"):
        expect(page.locator(place).first).to_have_text(text)
    expect(page.locator("article h2").first).to_have_text(text + "¶")
    expect(page.locator("article svg text").first).to_contain_text(text[:50])
    expect(page.locator("article em").first).to_contain_text(text[1:])
    expect(search(page, "zed").first.locator("h2")).to_have_text(text)


class Links(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.ids, self.links, self.loaded = set(), set(), set()
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name == "id":
                self.ids.add(value)
            elif name in ("href", "src"):
                (self.links if tag == "a" else self.loaded).add(value)


def test_no_link_is_broken_and_nothing_loads_from_another_host(site):
    pages = {f"/{file.relative_to(site).as_posix()}": Links(file) for file in site.rglob("*.html")}
    broken = []
    for path, page in pages.items():
        for link in page.links | page.loaded:
            target = urlsplit(urljoin(path, link))
            if target.scheme or target.netloc:
                fine = link not in page.loaded
            elif target.fragment and target.path in pages:
                fine = unquote(target.fragment) in pages[target.path].ids
            else:
                fine = (site / target.path.lstrip("/")).exists()
            broken += [] if fine else [f"{path}: {link}"]
    assert len(pages) > 80
    assert not broken


def test_the_schema_lies_at_the_root(site):
    assert (site / "schema.json").read_bytes() == (
        ROOT / "fwbrules/loading/schema.json"
    ).read_bytes()
