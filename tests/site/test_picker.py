"""The day of a page: in its address, on a phone and on paper."""

import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

PARTICIPATION = "rules/xetra/participation.html"


def status(page):
    return page.locator(".fwb-picker output")


def test_the_address_and_the_page_agree_after_back_and_forward(visit, address):
    page = visit(f"{address}{PARTICIPATION}?on=2023-03-31")
    contents = page.locator(".md-sidebar--secondary")
    contents.locator("a[href$='#min_auction_rate']").click()
    link = page.get_by_role("link", name="Link to this day")
    expect(link).to_have_attribute("href", re.compile(r"\?on=2023-03-31#min_auction_rate$"))
    page.get_by_role("button", name="Later").click()
    for move, day in ((page.go_back, "2023-03-31"), (page.go_forward, "2023-04-01")):
        move()
        expect(status(page)).to_contain_text(f"Showing the rules of {day}")
        expect(page.get_by_label("Rules in force on")).to_have_value(day)
        expect(link).to_have_attribute("href", page.url)
        assert f"?on={day}" in page.url


def test_a_day_shows_its_own_warnings(visit, address):
    page = visit(f"{address}rules/fwb/order-entry.html")
    gap, verified = "May be out of date", "Verified through 2015-12-03"
    for day, labels in {
        "2013-06-15": ["No text"],
        "2013-06-17": [],
        "2013-06-18": [gap],
        "2015-12-02": ["Awaiting an event"],
        "2015-12-04": [verified, "Awaiting an event"],
        "": [gap, verified, "Awaiting an event"],
    }.items():
        page.get_by_label("Rules in force on").fill(day)
        expect(page.locator(".fwb-notice:visible mark")).to_have_text(labels)


def test_a_link_to_a_rule_shows_the_day_and_the_warnings(visit, address, screen):
    page = visit(f"{address}rules/fwb/delisting.html#delisting_shortest_period", **screen)
    expect(status(page)).to_contain_text("latest version, of 2015-12-03")
    heading = page.locator("#delisting_shortest_period")
    for part in (status(page), heading, page.locator(".fwb-again").get_by_text("were replaced")):
        expect(part).to_be_in_viewport(ratio=1)
    bar = status(page).bounding_box()
    assert heading.bounding_box()["y"] >= bar["y"] + bar["height"] - 1
    marked = page.locator(".md-sidebar--secondary [aria-current=location]")
    expect(marked).to_have_attribute("href", re.compile("#delisting_shortest_period$"))


def test_earlier_steps_through_this_page_and_keeps_a_fold_open(visit, address, screen):
    page = visit(f"{address}rules/xetra/quote-parameters.html", **screen)
    page.locator("summary:visible", has_text="Inputs needed").first.click()
    page.get_by_role("button", name="Earlier").click()
    expect(status(page)).to_contain_text("2020-02-03")  # other pages changed five times since
    expect(page.locator("details[open] > summary:visible")).to_have_text(["Inputs needed"])
    expect(page.get_by_role("button", name="Earlier")).to_be_focused()


def test_a_day_that_does_not_exist_is_named_and_not_guessed(visit, address, screen):
    page = visit(f"{address}{PARTICIPATION}?on=2020-02-30", locale="en-US", **screen)
    expect(status(page)).to_contain_text("“2020-02-30” is not a day")
    page.get_by_label("Rules in force on").press_sequentially("02302021")
    expect(status(page)).to_contain_text("does not exist. No day is picked")
    page.get_by_label("Rules in force on").fill("2021-02-28")
    expect(status(page)).to_have_text("Showing the rules of 2021-02-28. Link to this day")


def test_the_focus_never_hides_under_the_picker(visit, address, screen):
    page = visit(f"{address}{PARTICIPATION}?on=2023-03-31", **screen)
    page.locator("article summary:visible").last.focus()
    in_sight = """() => document.activeElement.getBoundingClientRect().top
        >= document.querySelector(".fwb-picker output").getBoundingClientRect().bottom"""
    for _ in range(20):
        page.keyboard.press("Shift+Tab")
        page.wait_for_function(in_sight)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_a_printout_has_the_day_on_each_page_and_only_the_folds_opened(visit, address):
    page = visit(f"{address}rules/xetra/rating.html?on=2021-02-01")
    page.locator("summary:visible", has_text="Inputs needed").first.click()
    run = subprocess.run(["pdftotext", "-", "-"], input=page.pdf(format="A4"), capture_output=True)
    *sheets, _ = run.stdout.decode().split("\f")
    assert 3 <= len(sheets) <= 9
    assert all("Showing the rules of 2021-02-01" in sheet for sheet in sheets)
    assert "".join(sheets).count("Inputs needed") == 1
