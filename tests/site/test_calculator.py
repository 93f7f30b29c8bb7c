"""The calculator on a rule's page. The expected figures are those of the sources."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

SPREADS = "rules/xetra/quote-parameters.html"


def link(page, rule, on, **inputs):
    query = {"on": on} | {f"{rule}.{name}": text for name, text in inputs.items()}
    return f"{page}?{urlencode(query)}#{rule}"


def calculator(page, rule):
    box = page.locator(f"[data-rule={rule}]")
    return box, box.get_by_role("status")


def test_by_keyboard_from_an_empty_form_to_an_answer_and_its_link(visit, address, screen):
    page = visit(f"{address}{SPREADS}?on=2020-02-04", **screen)
    box, answer = calculator(page, "max_spread")
    box.get_by_text("Calculate").press("Enter")
    expect(answer).to_contain_text("Still needed: Reference price; Liquidity class.")
    for typed in ("21,50", "2"):
        page.keyboard.press("Tab")
        page.keyboard.type(typed)
    expect(answer).to_contain_text("Maximum spread: 3 %")
    expect(answer).to_contain_text("Kind of product: equity")
    expect(answer).to_contain_text("Designated Sponsor Guide §4.2")
    expect(box.locator("label:visible")).to_have_text(["Reference price", "Liquidity class"])
    expect(page.locator("td.fwb-hit")).to_have_text(["3 %"])
    assert page.evaluate("document.documentElement.scrollWidth") <= screen["viewport"]["width"]

    sent = visit(box.get_by_role("link").evaluate("link => link.href"), **screen)
    expect(calculator(sent, "max_spread")[1]).to_contain_text("Maximum spread: 3 %")
    expect(calculator(sent, "max_spread")[1]).to_be_in_viewport()


def test_the_answer_follows_the_day_and_the_history(visit, address):
    inputs = {"reference_price": "21.50", "liquidity_class": 2}
    page = visit(address + link(SPREADS, "max_spread", "2020-02-04", **inputs))
    box, answer = calculator(page, "max_spread")
    page.locator(".md-sidebar--secondary a[href$='#min_quote_size']").click()
    page.get_by_role("button", name="Earlier").click()
    expect(answer).to_contain_text("On 2020-02-03 Maximum spread: 4 %")
    expect(answer).to_contain_text("Reading")
    expect(page.locator("td.fwb-hit")).to_have_text(["4 %"])
    page.get_by_label("Rules in force on").fill("2001-01-01")
    expect(answer).to_contain_text("has no rules for 2001-01-01")
    page.go_back()
    expect(answer).to_contain_text("On 2020-02-04 Maximum spread: 3 %")

    box.get_by_label("Reference price").fill("-1")
    expect(box.get_by_label("Reference price")).to_have_accessible_description(
        "EUR Must be above 0 EUR (got -1)."
    )
    expect(answer).not_to_contain_text("%")
    expect(page.locator(".fwb-hit")).to_have_count(0)
    box.get_by_role("button", name="Clear").click()
    assert page.url.endswith("?on=2020-02-04#max_spread")


def test_each_failure_has_its_limit_and_its_citation(visit, site):
    quote = {"bid": "21,20", "ask": "21,90", "bid_size": 300, "ask_size": 400}
    limits = {"max_spread": "3 %", "min_quote_size": 349}
    file = (site / "rules/xetra/valid-quotes.html").as_uri()
    page = visit(link(file, "valid_sponsor_quote", "2026-01-05", **quote, **limits))
    box, answer = calculator(page, "valid_sponsor_quote")
    failures = answer.locator(".fwb-failures li")
    expect(failures).to_contain_text(["0.70 EUR, but must be at most 0.636 EUR", "at least 349"])
    expect(failures).to_contain_text(["§4.2", "§4.3"])
    expect(answer).to_contain_text("verified through 2025-12-01")
    box.get_by_label("Unit of Published maximum spread").select_option("EUR")
    expect(failures).to_have_count(1)


def test_a_failure_is_named_by_a_title(visit, site):
    quote = {"bid": 20, "ask": "20,1", "bid_size": 400, "ask_size": 900, "account": "P"}
    quote |= {"liquidity_provision_flag": "false", "max_spread": "3 %", "min_quote_size": 349}
    file = (site / "rules/xetra/valid-quotes.html").as_uri()
    page = visit(link(file, "valid_sponsor_quote", "2026-01-05", **quote))
    expect(calculator(page, "valid_sponsor_quote")[1].locator(".fwb-failures li")).to_contain_text(
        [
            "Difference between the sizes: 500 shares, but must be at most 450 shares.",
            "Account: Proprietary (P), but must be market maker (M).",
            "The liquidity provision flag is set: no.",
        ]
    )


def test_numbers_are_read_as_people_write_them_or_not_at_all(visit, own_site):
    page = visit(link((own_site / "fees.html").as_uri(), "fee", "2024-01-01", lots=1))
    box, answer = calculator(page, "fee")
    for field, typed, shown in [
        ("Amount", "0,125", "Fee: 0.125 EUR"),
        ("Amount", "1.234,5", "Fee: 1\u202f234.5 EUR"),
        ("Amount", "2,500,000", "Fee: 2\u202f500\u202f000 EUR"),
        ("Amount", "-20\u202f000 EUR", "Fee: -20\u202f000 EUR"),
        ("Amount", "EUR 21.50", "Fee: 21.50 EUR"),
        ("Amount", "€1.234,5", "Fee: 1\u202f234.5 EUR"),
        ("Amount", "USD 21.50", "Please correct: Amount"),
        ("Amount", "2,500", "Please correct: Amount"),
        ("Amount", "1,2,3", "Please correct: Amount"),
        ("Amount", "3 shares", "Please correct: Amount"),
        ("Amount", "0.1", "Fee: 0.1 EUR"),
        ("Lots", "3", "Fee: 0.3 EUR"),
        ("Lots", "3.000", "Fee: 300.0 EUR"),
        ("Lots", "1,5", "Please correct: Lots"),
    ]:
        box.get_by_label(field).fill(typed)
        expect(answer).to_contain_text(shown)


def test_an_answer_under_a_draft_says_so(visit, own_site):
    file = (own_site / "fees.html").as_uri()
    page = visit(link(file, "fee", "2024-05-31", lots=1, total=5).replace("#", "&gate.total=1#"))
    _, answer = calculator(page, "fee")
    expect(answer).to_contain_text("On 2024-05-31 Fee: 5 EUR")
    page.get_by_role("button", name="Later").click()
    expect(answer).to_contain_text("Fee: 10 EURDraft Notice 9 is a draft, not law.")
    expect(calculator(page, "gate")[1]).not_to_contain_text("Draft")


def test_a_links_inputs_are_never_used_unseen(visit, address):
    inputs = {"reference_price": 9, "liquidity_class": "<b>7</b>", "colour": "red"}
    box, answer = calculator(
        visit(address + link(SPREADS, "max_spread", "2021-02-01", **inputs)), "max_spread"
    )
    expect(box.get_by_label("Liquidity class")).to_have_value("<b>7</b>")
    expect(answer).to_contain_text("Please correct: Liquidity class")
    expect(answer).to_contain_text("does not read them on this day: Colour")
    expect(box.locator("b")).to_have_count(0)


def test_a_rule_that_awaits_an_event_asks_for_its_day(visit, address):
    rule, order = "order_type_allowed", {"order_type": "volume_discovery", "model": "continuous"}
    page = visit(address + link("rules/fwb/order-entry.html", rule, "2016-02-01", **order))
    box, answer = calculator(page, rule)
    expect(answer).to_contain_text("depends on an event")
    for day, shown in {"2016-01-04": "yes", "2016-03-01": "no"}.items():
        box.get_by_label("Day of the awaited event").fill(day)
        expect(answer.locator(".fwb-result strong")).to_have_text(shown)


def test_a_procedure_says_that_it_cannot_be_run(visit, site):
    pages = (site / "rules/stuttgart").glob("*.html")
    (file,) = (f for f in pages if '<h2 id="auction_price">' in f.read_text(encoding="utf-8"))
    page = visit(file.as_uri())
    expect(page.get_by_text("is a procedure, which cannot be run").first).to_be_visible()
    expect(page.locator("[data-rule=auction_price]")).to_have_count(0)


def test_a_refusal_and_a_reading_are_told_without_identifier_or_formula(visit, own_site):
    file = (own_site / "fees.html").as_uri()
    page = visit(link(file, "rebate", "2024-02-01", total=6, lots=10))
    box, answer = calculator(page, "rebate")
    expect(answer).to_contain_text(
        "“Rebate” requires that the lots is at most the most lots (9) "
        "(got “Lots”: 10, “Most lots”: 9)."
    )
    box.get_by_label("Lots").fill("0")
    expect(answer).to_contain_text("divides by zero with “Lots”: 0, “Most lots”: 9, “Amount”: 6")
    box.get_by_label("Lots").fill("2")
    expect(answer).to_contain_text("Rebate: 3 EUR")
    expect(answer).to_contain_text("Reading “Rebate”: It follows “Most lots”.")
    page.get_by_role("button", name="Later").click()
    expect(answer).to_contain_text("“Most lots” is not in force on this day.")
    answer.get_by_role("link").click()
    page.wait_for_url("**/fees.html?on=2024-06-01#lot_cap")


def test_a_draft_does_not_move_how_far_the_book_is_verified(visit, own_site):
    page = visit(link((own_site / "fees.html").as_uri(), "gate", "2025-01-01", total=5))
    expect(page.locator(".fwb-picker output")).to_contain_text("Verified through 2024-12-31")
    expect(calculator(page, "gate")[1]).to_contain_text("Own is verified through 2024-12-31")


QUOTES = "rules/xetra/valid-quotes.html"
WIDE_QUOTE = {"bid": 20, "ask": 21, "bid_size": 400, "ask_size": 400, "reference_price": 20}


def test_a_quote_asks_for_the_class_and_folds_what_lies_behind_it(visit, address):
    page = visit(f"{address}{QUOTES}?on=2021-02-01")
    box, answer = calculator(page, "valid_sponsor_quote")
    box.get_by_text("Calculate").click()
    expect(box.locator("label:visible")).to_have_text(
        ["Bid limit", "Ask limit", "Bid size", "Ask size", "Reference price", "Liquidity class"]
    )
    expect(answer).not_to_contain_text("XLM")
    box.get_by_text("Other figures").click()
    for label in ("XLM for the class", "Published maximum spread"):
        expect(box.get_by_label(label).first).to_be_visible()


def test_a_class_can_be_worked_out_in_the_fold_and_the_answer_names_its_facts(visit, address):
    page = visit(address + link(SPREADS, "max_spread", "2021-02-01", reference_price=20))
    box, answer = calculator(page, "max_spread")
    box.get_by_text("Other figures").click()
    box.get_by_label("XLM for the category").fill("20")
    box.get_by_label("Smoothed daily turnover").fill("9000000")
    box.get_by_text("Other figures").click()
    expect(answer).to_contain_text("Maximum spread: 2 %It rests on:Liquidity class: 4")
    expect(answer).to_contain_text("Also entered – XLM for the category (4-month mean): 20 bp")


def test_a_changed_default_stays_in_the_answer_when_its_fold_is_closed(visit, address):
    rule = "valid_sponsor_quote"
    page = visit(address + link(QUOTES, rule, "2025-11-03", **WIDE_QUOTE, liquidity_class=2))
    box, answer = calculator(page, rule)
    expect(answer.locator(".fwb-result strong")).to_have_text("no")
    box.get_by_text("Inputs that have a default").click()
    box.get_by_label("The market is stressed").select_option("yes")
    box.get_by_text("Inputs that have a default").click()
    expect(answer.locator(".fwb-result strong")).to_have_text("yes")
    page.emulate_media(media="print")
    expect(answer.get_by_text("The market is stressed: yes")).to_be_visible()


def test_a_linked_answer_opens_in_view_on_a_phone(visit, address):
    rule = "valid_sponsor_quote"
    url = address + link(QUOTES, rule, "2021-02-01", **WIDE_QUOTE, liquidity_class=2)
    page = visit(url, viewport={"width": 360, "height": 640})
    expect(calculator(page, rule)[1].locator(".fwb-result")).to_be_in_viewport(ratio=1)


def test_a_choice_that_an_earlier_text_lacks_keeps_its_title(visit, address):
    rule = "delisting_notice_period"
    page = visit(
        address + link("rules/fwb/delisting.html", rule, "2015-11-26", ground="takeover_2b")
    )
    page.get_by_role("button", name="Earlier").click()
    box, _ = calculator(page, rule)
    expect(box.locator("option:checked")).to_have_text("Stock Exchange Act §39(2) no. 2(b)")
    expect(box).to_contain_text("The text of this day has no such choice.")
    expect(box).not_to_contain_text("_")


@pytest.mark.parametrize(
    ("page", "rule", "inputs", "reason"),
    [
        (
            "mifid/tick-sizes",
            "price_on_tick",
            {"price": "21.51", "liquidity_band": 4},
            "Smallest tick allowed: 0.02 EUR",
        ),
        (
            "mifid/tick-sizes",
            "quote_on_tick",
            {"bid": "19.99", "ask": "20.01", "liquidity_band": 4},
            "Smallest tick allowed: 0.02 EUR",
        ),
        (
            "xetra/rating",
            "single_rating",
            {"liquidity_class": 4, "segment": "scale"},
            "A rating of category A equities is ordered: no",
        ),
        (
            "xetra/rating",
            "single_rating",
            {"liquidity_class": 2, "segment": "scale", "sponsor_requirements_met": "false"},
            "The month's requirements were met: no",
        ),
    ],
)
def test_a_no_or_a_none_has_its_reason(visit, address, page, rule, inputs, reason):
    opened = visit(address + link(f"rules/{page}.html", rule, "2021-02-01", **inputs))
    expect(calculator(opened, rule)[1].locator(".fwb-reasons")).to_contain_text(reason)


def test_a_time_on_the_clock_is_read_unless_the_verdict_hangs_on_its_unit(visit, address):
    times = {"quoting_time": "5:15", "effective_trading_time": "10:30"}
    page = visit(
        address + link("rules/mifid/market-making.html", "continuous_rate", "2021-02-01", **times)
    )
    box, answer = calculator(page, "continuous_rate")
    expect(answer.locator(".fwb-result strong")).to_have_text("50 %")
    expect(box).to_contain_text("Read as 10 h 30 min.")

    rule, facts = (
        "valid_auction_participation",
        {"held_to_price_determination": "true", "domestic": "true"},
    )
    page = visit(
        address + link("rules/xetra/auctions.html", rule, "2021-02-01", **facts, entry_delay="0:45")
    )
    box, answer = calculator(page, rule)
    expect(box).to_contain_text("This could be hours or minutes. Write 0:45:00 or 0:00:45.")
    box.get_by_label("Time from the start of the call").fill("0:00:45")
    expect(answer.locator(".fwb-result strong")).to_have_text("yes")


def test_a_date_that_decides_the_text_moves_the_page_to_its_day(visit, address):
    rule = "delisting_effective_date"
    page = visit(
        address + link("rules/fwb/delisting.html", rule, "2015-11-26", ground="domestic_listing")
    )
    box, answer = calculator(page, rule)
    box.get_by_label("Day on which the revocation was published").fill("2015-11-20")
    expect(page.get_by_label("Rules in force on")).to_have_value("2015-11-20")
    expect(answer.locator(".fwb-result strong")).to_have_text("2015-11-20")
    page.get_by_role("button", name="Later").click()
    expect(answer.locator(".fwb-result")).to_have_count(0)
    answer.get_by_role("button", name="Go to 2015-11-20").click()
    expect(answer.locator(".fwb-result strong")).to_have_text("2015-11-20")

    bands = "rules/mifid/setting-the-liquidity-band.html"
    page = visit(address + link(bands, "band_start", "2026-01-05", published_on="2022-02-28"))
    expect(calculator(page, "band_start")[1]).to_contain_text("applies: 2022-04-01")


def test_a_yes_that_is_a_breach_shows_as_one_and_a_fact_as_neither(visit, address):
    rule = "order_to_trade_exceeded"
    counts = {"order_count": 5000, "transaction_count": 10, "max_number_ratio": 100}
    page = visit(
        address + link("rules/mifid/order-to-trade-ratio.html", rule, "2021-02-01", **counts)
    )
    _, answer = calculator(page, rule)
    expect(answer.locator(".fwb-result")).to_contain_text("yes Breach")
    expect(answer).to_have_attribute("data-tone", "failed")

    rule = "entry_delay_limited"
    page = visit(address + link("rules/xetra/auctions.html", rule, "2021-02-01", product="etf"))
    expect(calculator(page, rule)[1]).to_have_attribute("data-tone", "fact")


def test_readings_with_one_reason_are_told_once(visit, address):
    rule = "valid_sponsor_quote"
    page = visit(address + link(QUOTES, rule, "2020-02-03", **WIDE_QUOTE, liquidity_class=2))
    warnings = calculator(page, rule)[1].locator(".fwb-warning")
    expect(warnings).to_contain_text(["“Maximum spread”, “Minimum quote size”"])
    expect(warnings).to_have_count(1)


def test_what_is_still_needed_is_named_in_the_order_of_the_fields(visit, address):
    rule = "valid_sponsor_quote"
    page = visit(address + link("rules/xetra/valid-quotes.html", rule, "2021-02-01", bid_size=400))
    expect(calculator(page, rule)[1]).to_contain_text("needed: Bid limit; Ask limit; Ask size;")


def test_no_grade_is_given_that_hangs_on_the_unit_of_a_time_on_the_clock(visit, address):
    rule = "quoting_time_grade"
    times = {"quoting_time": "7:00:00", "effective_trading_time": "8:30:00", "bonus_time": "10:30"}
    page = visit(address + link("rules/xetra/rating.html", rule, "2021-02-01", **times))
    box, answer = calculator(page, rule)
    expect(answer).to_contain_text("Please correct: Rating bonus.")
    box.get_by_label("Rating bonus", exact=True).fill("0:10:30")
    expect(answer.locator(".fwb-result strong")).to_have_text("B")  # 7:10:30 is 84 % of 8:30


def test_a_rule_that_is_applied_twice_says_to_which_figure(visit, address):
    rule, quote = "quote_on_tick", {"bid": "21.52", "ask": "21.60", "liquidity_band": 3}
    page = visit(address + link("rules/mifid/tick-sizes.html", rule, "2021-02-01", **quote))
    expect(calculator(page, rule)[1].locator(".fwb-reasons li")).to_have_text(
        [
            "The price lies on a tick: no (Smallest tick allowed: 0.05 EUR; Price: 21.52 EUR)",
            "The price lies on a tick: yes (Smallest tick allowed: 0.05 EUR; Price: 21.60 EUR)",
        ]
    )
