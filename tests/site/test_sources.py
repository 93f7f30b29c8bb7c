"""A page for each source, the timeline that leads to them, and a page for each role."""

import re

import pytest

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
