"""The day of a page: in its address, on a phone and on paper."""

import re
import shutil
import subprocess
from datetime import UTC, datetime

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
        expect(link).to_have_attribute("href", re.compile(rf"\?on={day}"))
        assert f"?on={day}" in page.url


def test_a_day_shows_its_own_warnings(visit, address):
    page = visit(f"{address}rules/fwb/order-entry.html")
    gap, verified, old = "May be out of date", "Verified through 2015-12-03", "Not today's rules"
    for day, labels in {
        "2013-06-15": ["No text"],
        "2013-06-17": [old],
        "2013-06-18": [gap, old],
        "2015-12-02": [old, "Awaiting an event"],
        "2015-12-04": [old, verified, "Awaiting an event"],
        "": [gap, verified, "Awaiting an event"],
    }.items():
        page.get_by_label("Rules in force on").fill(day)
        expect(page.locator(".fwb-notice:visible mark")).to_have_text(labels)


def test_a_link_to_a_rule_shows_the_day_and_the_warnings(visit, address, screen):
    page = visit(f"{address}rules/fwb/delisting.html#delisting_shortest_period", **screen)
    expect(status(page)).to_contain_text("latest version, of 2015-12-03")
    heading = page.locator("#delisting_shortest_period")
    for part in (status(page), heading, page.locator(".fwb-again p:visible").first):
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


def printed(page):
    """The text of each sheet."""
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    run = subprocess.run(["pdftotext", "-", "-"], input=page.pdf(format="A4"), capture_output=True)
    return [" ".join(sheet.split()) for sheet in run.stdout.decode().split("\f")[:-1]]


def test_a_printout_has_the_day_on_each_page_and_only_the_folds_opened(visit, address):
    page = visit(f"{address}rules/xetra/rating.html?on=2021-02-01")
    page.locator("summary:visible", has_text="Inputs needed").first.click()
    sheets = printed(page)
    assert 3 <= len(sheets) <= 9
    assert all("Showing the rules of 2021-02-01" in sheet for sheet in sheets)
    assert "".join(sheets).count("Inputs needed") == 1


def test_today_is_the_day_in_the_books_zone_and_dates_a_printout(visit, address):
    page = visit("about:blank", timezone_id="America/New_York")
    page.clock.set_fixed_time(datetime(2026, 3, 1, 23, 30, tzinfo=UTC))
    page.goto(f"{address}rules/xetra/market-maker-at-a-glance.html")
    assert "Printed on 2026-03-02" in printed(page)[0]
    page.get_by_role("button", name="Today").click()
    expect(status(page)).to_contain_text("Showing the rules of 2026-03-02")


def test_the_link_to_a_day_is_copied_with_the_rule_in_view(visit, address):
    url = f"{address}{PARTICIPATION}?on=2023-03-31"
    page = visit(url, permissions=["clipboard-read", "clipboard-write"])
    page.locator("#min_auction_rate").evaluate("heading => heading.scrollIntoView()")
    link = page.get_by_role("link", name="Link to this day")
    expect(link).to_have_attribute("href", f"{url}#min_auction_rate")
    link.click()
    expect(status(page)).to_contain_text("Link copied")
    assert page.evaluate("navigator.clipboard.readText()") == f"{url}#min_auction_rate"
    expect(page.locator("#min_auction_rate")).to_be_in_viewport()


def test_an_amendment_prints_with_its_book_its_day_and_that_it_was_replaced(visit, address):
    page = visit(f"{address}rules/fwb/fwb-exchange-rules-13th-amendment-ordinance.html")
    sheets = printed(page)
    assert "These Exchange Rules were replaced" in sheets[0]
    for words in ("Frankfurt Stock Exchange", "from 2015-11-26", "Not today's rules"):
        assert all(words in sheet for sheet in sheets)
