"""The built site in Chromium."""

import json
import re
import tomllib
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlencode, urljoin, urlsplit
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
SPREADS = "rules/xetra/quote-parameters.html"
MARKUP = 'Zed </title><script>go()</script> a|b {{ x }} *c* [d](e) &amp; "q" `t` {: .k}'


def class_2(page):
    """Its maximum spread from 8.00 EUR, in each grid that shows."""
    return page.locator("tr:visible", has_text="≥ 8.00 EUR").locator("td:nth-child(3)")


def search(page, query):
    """The first section of each page found, and the folded ones below it."""
    box = page.get_by_role("textbox", name="Search")
    box.fill("")
    box.click()
    expect(page.locator(".md-search-result__meta")).to_have_text("Type to start searching")
    box.fill(query)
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
    page = visit(f"{address}rules/xetra/rating.html?on=2020-02-03")
    page.locator(".md-tabs").get_by_role("link", name="Reference").click()
    page.wait_for_url("**/reference/commands.html?on=2020-02-03")
    search(page, "maximum spread").first.click()
    page.wait_for_url(f"**/{SPREADS}?on=2020-02-03#max_spread")
    expect(class_2(page)).to_have_text(["4 %"])
    page.get_by_text("2 versions").first.click()
    page.get_by_role("link", name="2020-02-04", exact=True).first.click()
    expect(class_2(page)).to_have_text(["3 %"])


def test_the_search_puts_the_rule_first(visit, address):
    page = visit(address + SPREADS)
    for query, target in {
        "maximum spread": f"{SPREADS}#max_spread",
        "spreads": f"{SPREADS}#max_spread",
        "XLM:": "rules/xetra/liquidity.html#",
        "§46": "rules/fwb/delisting.html#",
        "§70(4)": "rules/fwb/block-agents.html#",
        "§ 46 Abs. 1": "rules/fwb/delisting.html#delisting_conditions",
        "Section 46(1)": "rules/fwb/delisting.html#delisting_conditions",
        "2015-11-30": "13th-amendment-ordinance.html#stage-2",
        "min_quote_size": f"{SPREADS}#min_quote_size",
        "§46(1)": "rules/fwb/delisting.html#delisting_conditions",
        "quote_size_step": f"{SPREADS}#quote_size_step",  # repealed
        "freezes executions": "rules/fwb/block-agents.html#",  # only in a repealed text
    }.items():
        expect(search(page, query).first).to_have_attribute("href", re.compile(re.escape(target)))
    search(page, "Circular 049/25")
    page.keyboard.press("Enter")
    page.wait_for_url("**/*circular-049-25.html*")


def test_the_search_of_an_own_book_with_a_draft(visit, own_site, screen):
    page = visit((own_site / "index.html").as_uri(), **screen)
    if screen["viewport"]["width"] < 900:
        page.locator(".md-header__button[for=__search]").click()
    for query, rule in {
        "maximum spread": "max_spread",
        "§ 7 Abs. 2": "fee",
        "Hoechstspanne": "max_spread",
        "§7(1)": "gate",
    }.items():
        expect(search(page, query).first).to_have_attribute("href", re.compile(f"#{rule}$"))


@pytest.mark.parametrize("day", ["2020-02-04", "4.2.2020"])
def test_a_day_finds_the_amendment_that_starts_on_it(visit, address, day):
    page = visit(address + SPREADS)
    search(page, day)
    first = page.locator("a.md-search-result__link").first
    expect(first).to_have_attribute("href", re.compile("designated-sponsor-guide.html"))


def test_a_snippet_that_rests_on_a_draft_is_marked(visit, own_site):
    page = visit((own_site / "index.html").as_uri())
    expect(search(page, "fee").first).to_contain_text("With a draft")
    expect(search(page, "§7(1)").first).not_to_contain_text("With a draft")


def test_on_a_phone_a_hit_on_the_open_page_comes_into_view(visit, address):
    page = visit(address + SPREADS, viewport={"width": 360, "height": 700})
    page.mouse.wheel(0, 300)
    page.locator(".md-header__button[for=__search]").click()
    search(page, "quote_size_cap").first.click()
    expect(page.locator("body")).not_to_have_attribute("data-md-scrolllock", "")
    expect(page.locator("#quote_size_cap")).to_be_in_viewport()


def test_on_a_phone_a_long_table_keeps_its_headings(visit, address):
    page = visit(f"{address}rules/mifid/tick-sizes.html", viewport={"width": 360, "height": 560})
    table = page.locator("[data-table='tick_size 0']:visible")
    table.locator("td").last.scroll_into_view_if_needed()
    expect(table.locator("th").last).to_be_in_viewport(ratio=0.9)
    expect(table.locator("tr").last.locator("td").first).to_be_in_viewport(ratio=0.9)


@pytest.mark.parametrize("name", ["mifid/tick-sizes", "xetra/designated-sponsor-guide"])
def test_a_table_says_when_more_columns_lie_to_its_side(visit, address, name):
    page = visit(f"{address}rules/{name}.html", viewport={"width": 360, "height": 560})
    wrapper = page.locator(".md-typeset__scrollwrap:visible").first
    expect(wrapper).to_have_class("md-typeset__scrollwrap fwb-cut")
    assert "more columns" in wrapper.evaluate("each => getComputedStyle(each, '::before').content")
    page.set_viewport_size({"width": 1920, "height": 900})
    expect(wrapper).to_have_class("md-typeset__scrollwrap")


@pytest.mark.parametrize("width", [1280, 1920])
def test_no_table_of_an_amendment_is_cut_off_on_a_wide_screen(visit, address, width):
    url = f"{address}rules/xetra/designated-sponsor-guide.html"
    page = visit(url, viewport={"width": width, "height": 900})
    scrolling = """() => [...document.querySelectorAll("table, .md-typeset__scrollwrap")]
        .filter((each) => each.scrollWidth > each.clientWidth + 1).length"""
    assert page.evaluate(scrolling) == 0


def test_the_copy_button_takes_what_one_types(visit, address):
    page = visit(f"{address}guides/reports.html", permissions=["clipboard-read", "clipboard-write"])
    for shown, typed in {
        "--phases": r"fwbrules .*\\\n( .*\\\n)* .*",
        "read_report(": r"(?s)(?!.*>>>)import fwbrules\n.*",
    }.items():
        block = page.locator(".highlight", has_text=shown).first
        block.get_by_title("Copy to clipboard").click()
        copied = page.evaluate("navigator.clipboard.readText()")
        assert re.fullmatch(typed, copied)
        assert len(copied.splitlines()) < len(block.inner_text().strip().splitlines())


def test_a_guide_offers_the_files_that_it_reads(visit, address, site):
    page = visit(f"{address}guides/site.html")
    link = page.get_by_role("link", name="draft-circular.yaml")
    served = page.request.get(link.evaluate("link => link.href")).body()
    assert served == (ROOT / "examples/draft-circular.yaml").read_bytes()
    assert ZipFile(site / "examples.zip").read("examples/draft-circular.yaml") == served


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
            "title": f"{text} book",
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
    topic, source = sorted((tmp_path / "out").glob("zed*.html"), key=lambda file: len(file.name))
    amendment = visit(source.as_uri())
    expect(amendment.locator(".fwb-alternative").first).to_contain_text(text)
    expect(amendment.locator("article :is(h3, h4)", has_text="Zed").first).to_have_text(text + "¶")
    page = visit(topic.as_uri())
    assert page.title() == f"{text} - {text} book"
    for place in (".md-nav--primary .md-nav__link--active", ".md-nav--secondary a", "article th"):
        expect(page.locator(place).first).to_have_text(text)
    expect(page.locator("article h2").first).to_have_text(text + "¶")
    expect(page.locator("article svg text").first).to_contain_text(text[:50])
    expect(page.locator("article em").first).to_contain_text(text[1:])
    page.goto(page.url + "?" + urlencode({"fits.price": text, "limit.price": "1,5"}))
    expect(page.locator("[data-rule=limit] .fwb-result")).to_have_text(f"{text}: 2 EUR")
    expect(page.locator("[data-rule=fits]").get_by_label(text, exact=True)).to_have_value(text)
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


def test_the_theme_still_has_the_hooks_that_the_search_stands_on(site):
    """`search.js` takes the place of a private part of Material 9, hence the bound."""
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    (wanted,) = (each for each in extras["optional-dependencies"]["docs"] if "material" in each)
    assert wanted.endswith(",<10")
    page = (site / "index.html").read_text("utf-8")
    assert page.index("assets/search.js") < page.index("assets/javascripts/bundle.")
    assert re.search(r'"search": "assets/javascripts/workers/search\.', page)
