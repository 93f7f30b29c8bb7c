"""A page for each source, the timeline that leads to them, and a page for each role."""

import re

import pytest

import fwbrules
from fwbrules.site.book_pages import book_pages
from fwbrules.site.edition import Edition
from fwbrules.site.page import flatten

THIRTEENTH = "fwb-exchange-rules-13th-amendment-ordinance"
SPONSOR = "designated-sponsor-at-a-glance.md"


def glance(page, day):
    parts = re.split(r'<div data-from="(.*?)" data-to="(.*?)"', page.split("fwb-glance")[1])[1:]
    dated = zip(parts[::3], parts[1::3], parts[2::3], strict=True)
    return "".join(text for first, last, text in dated if first <= day <= last)


def test_an_ordinance_is_one_page_with_its_stages_and_without_the_text_before_it(pages):
    site = pages("fwb")
    assert [path for path in site if "13th" in path] == [f"{THIRTEENTH}.md"]
    assert re.findall(r"^## Stage \d of 4\. (.*?) \{", site[f"{THIRTEENTH}.md"], re.M) == [
        "From 2015-11-26",
        "From 2015-11-30",
        "On the event “waiver granted”, not before 2015-12-01",
        "From 2015-12-03",
    ]
    assert re.findall(r"^## (.*?) \{", site["earlier-texts.md"], re.M) == [
        "By 2013-06-16",
        "By 2015-06-30",
    ]
    assert "[Text before the FWB Exchange Rules, 13th" in site["delisting.md"]


def test_parts_of_a_source_that_start_together_are_one_stage(pages):
    page = pages("xetra")["designated-sponsor-guide.md"]
    assert "Stage" not in page
    assert "Announced on 2019-12-19: Quote parameters" in page


def test_the_timeline_leads_to_each_stage_and_names_the_awaited_event(pages):
    site = pages("fwb")
    drawing = site["index.md"].split("<svg")[1].split("</figure>")[0]
    links = dict(re.findall(r'<a href="(.*?)">(.*?)</a>', drawing))
    assert len(links) == 7
    for address in links:
        path, _, anchor = address.replace(".html", ".md").partition("#")
        assert not anchor or f"{{#{anchor}}}" in site[path]
    unsure = {address for address, mark in links.items() if "dasharray" in mark}
    earlier = {"earlier-texts.html#stage-1", "earlier-texts.html#stage-2"}
    assert unsure == {*earlier, f"{THIRTEENTH}.html#stage-3"}
    assert "The Hessian exchange supervisor" in drawing


@pytest.mark.parametrize(("day", "is_tested"), [("2023-03-31", True), ("2023-04-01", False)])
def test_a_glance_has_the_figures_and_duties_of_its_role_and_day(pages, plain, day, is_tested):
    site = pages("xetra")
    sponsor = plain(glance(site[SPONSOR], day))
    maker = plain(glance(site["market-maker-at-a-glance.md"], day))
    assert ("Opening auctions" in sponsor.split("Fee reimbursement")[0]) is is_tested
    assert re.search(r"continuous trading reaches the minimum \(50\s%\)", maker)
    assert "can be reached throughout trading hours" in sponsor
    assert "Market Maker can be reached throughout trading hours" in maker
    assert "bound by: [Market Maker at a glance](market-maker" in site[SPONSOR]
    assert ("Minimum quote volume" in sponsor, "Minimum quote volume" in maker) == (True, False)
    assert "divide the minimum quote volume by the reference price" in sponsor


def test_a_glance_prints_legibly_on_one_sheet(visit, site):
    page = visit((site / "index.html").as_uri())
    page.emulate_media(media="print")
    sides = {}
    for file in site.glob("rules/*/*-at-a-glance.html"):
        page.goto(file.as_uri())
        size = page.locator(".fwb-glance").evaluate("each => getComputedStyle(each).fontSize")
        assert float(size.removesuffix("px")) * 72 / 96 > 7.99
        sides[file.name, file.parent.name] = page.pdf(format="A4").count(b"/Type /Page\n")
    assert sides.pop(("trading-venue-at-a-glance.html", "mifid")) == 2  # it has the tick table
    assert set(sides.values()) == {1}, sides


def test_a_glance_marks_a_draft_and_names_what_has_no_known_text(pages, plain, tmp_path):
    draft = tmp_path / "draft.yaml"
    draft.write_text(
        "source: {title: Plan}\neffective: 2026-01-01\nrepeals: {record_retention: no. 2}\n"
        "rules:\n  min_market_maker_rate: {title: Presence, cite: no. 1, value: 60 %}\n"
    )
    page = pages("xetra", [draft])["market-maker-at-a-glance.md"]
    assert re.search(r"Presence:\s+60\s%\s+Draft", plain(glance(page, "2026-01-01")))
    assert re.search(r"Repealed: Least time.* Draft", plain(glance(page, "2026-01-01")))
    assert "No known text: " in plain(glance(page, "2019-12-02"))


def test_the_list_of_amendments_names_the_topics_that_the_timeline_does(pages, plain):
    site = pages("xetra")
    dots = re.findall(r"<title>([\d-]+): (.*?)\. ([^.<]*): \d+ rules?</title>", site["index.md"])
    rows = [line for line in plain(site["history.md"]).splitlines() if line.startswith("| 20")]
    assert len(dots) > 20
    for day, source, topic in dots:
        assert any(f"| {day} | {source} |" in row and topic in row for row in rows), (day, topic)


def test_a_change_from_before_an_ordinance_does_not_stand_under_its_name(pages, plain):
    earlier = plain(pages("fwb")["earlier-texts.md"])
    assert "By 2015-06-30 – FWB Exchange Rules, 13th" not in earlier
    assert "The midpoint book" in earlier


def test_no_two_pages_of_an_own_book_have_one_name(example_book):
    titles = [page.title for page in flatten(book_pages(Edition(fwbrules.load(example_book))))]
    assert {"Notice 7/24", "Notice 7/24 (amendment)"} <= set(titles)
    assert len(set(titles)) == len(titles)


def test_the_market_makers_pages_lead_to_the_tick_and_to_each_other(site, pages):
    def links(path):
        article = (site / "rules" / path).read_text(encoding="utf-8").split("<article")[1]
        return set(re.findall(r'href="(.*?)"', article))

    sheet, tick = "market-maker-at-a-glance.html", "tick-sizes.html#tick_size"
    assert {f"../mifid/{tick}", f"../mifid/{sheet}", "market-makers.html"} <= links(
        f"xetra/{sheet}"
    )
    assert {f"../mifid/{tick}", sheet} <= links("xetra/market-makers.html")
    assert {tick, f"../xetra/{sheet}"} <= links(f"mifid/{sheet}")
    assert "the tick (in the book “mifid”)" in pages("xetra")["market-makers.md"]


@pytest.mark.parametrize("book", ["xetra", "fwb", "stuttgart", "mifid"])
def test_no_entry_of_a_sheet_breaks_off_at_a_colon(pages, plain, book):
    for path, page in pages(book).items():
        for entry in re.findall(r'<div class="fwb-entry".*?</div>', page, re.S):
            *_, last_words, _ = plain(entry).strip().split("\n\n")
            assert not last_words.endswith(":") or "data-table" in entry, (path, entry)


def test_the_sponsors_sheet_says_what_the_guide_does_of_auctions_ratings_and_the_xlm(pages, plain):
    sheet = plain(glance(pages("xetra")[SPONSOR], "2021-02-01"))
    for words in ("stood unbroken", "begins with A", "for the whole quarter", "without sponsors'"):
        assert words in sheet


def test_an_adopted_change_is_law_and_names_who_checked(pages, plain, shown, tmp_path):
    change = tmp_path / "circular.yaml"
    change.write_text(
        "source: {title: Circular 9/26}\neffective: 2026-01-05\nadopted: true\n"
        "verified_through: 2026-06-30\nverified_by: Compliance\n"
        "rules:\n  min_market_maker_rate: {title: Presence, cite: no. 1, value: 60 %}\n"
    )
    site = pages("xetra", [change])
    text = shown(site["market-makers.md"], "min_market_maker_rate", "2026-01-05")
    assert "Adopted This text is no part of the book. It comes from Circular 9/26" in text
    for path in (
        "market-makers.md",
        "market-maker-at-a-glance.md",
        "circular-9-26.md",
        "limits.md",
    ):
        assert "through 2026-06-30 by Compliance" in plain(site[path])
    assert not any("Draft" in page for page in site.values())
