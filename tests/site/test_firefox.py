"""A site that is opened from a disk, in the Firefox that is installed."""

import os
import shutil
import socket

import pytest
from marionette_driver import By, Wait
from marionette_driver.marionette import Marionette


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    path = shutil.which("firefox-esr") or shutil.which("firefox")
    if not path:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("no firefox on PATH")
    log = tmp_path_factory.mktemp("firefox") / "gecko.log"
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    driver = Marionette(bin=path, port=port, headless=True, gecko_log=str(log))
    driver.start_session()
    driver.set_window_rect(width=1280, height=800)
    yield driver
    driver.cleanup()


def find(firefox, selector):
    return Wait(firefox, 30).until(lambda _: firefox.find_elements(By.CSS_SELECTOR, selector))[0]


def wait_for_text(firefox, selector, text):
    Wait(firefox, 30).until(lambda _: text in find(firefox, selector).text, message=f"no '{text}'")


def test_the_picker_and_a_calculator(firefox, own_site):
    firefox.navigate((own_site / "fees.html").as_uri() + "?on=2024-02-01")
    find(firefox, "[data-rule=fee] > summary").click()
    find(firefox, "[name='fee.total']").send_keys("EUR 21,50")
    find(firefox, "[name='fee.lots']").send_keys("2")
    wait_for_text(firefox, "[data-rule=fee] .fwb-answer", "Fee: 43.00 EUR")
    find(firefox, ".fwb-picker [name=later]").click()
    wait_for_text(firefox, "[data-rule=fee] .fwb-answer", "Fee: 86.00 EUR")
    assert "on=2024-06-01" in firefox.get_url()
    assert find(firefox, ".fwb-picker [name=on]").get_property("value") == "2024-06-01"


def test_the_search_leads_to_a_rule_on_the_picked_day(firefox, own_site):
    firefox.navigate((own_site / "index.html").as_uri() + "?on=2024-02-01")
    find(firefox, ".md-search__input").click()
    find(firefox, ".md-search__input").send_keys("Section 7(1)")
    wait_for_text(firefox, ".md-search-result__link[href*='#']", "The amount is allowed")
    find(firefox, ".md-search-result__link[href*='#']").click()
    wait_for_text(firefox, "article h1", "Fees")
    assert firefox.get_url().endswith("fees.html?on=2024-02-01#gate")
